//! What values along one geometric sequence of points tell about a box. Several methods build on it.

pub(crate) mod buckets;
pub(crate) mod degrees;
pub(crate) mod dense;
pub(crate) mod rational;
