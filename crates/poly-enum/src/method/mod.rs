//! The ways to find terms.

pub(crate) mod interpolator;
pub(crate) mod minors;
pub mod paper;
pub(crate) mod projections;
pub mod quotient;
pub mod sparse;
