//! The permanent of a small dense matrix.

pub(crate) mod ryser;
