#![doc = include_str!("../README.md")]
#![warn(missing_debug_implementations)]

mod characteristic;
mod error;
pub mod integer;
mod lu;
mod matrix;
#[doc(hidden)]
pub mod parallel;
mod pfaffian;
pub mod rational;
mod short_entries;
mod small;
mod sparse;

pub use characteristic::characteristic_polynomial;
pub use error::Error;
pub use lu::{determinant, inverse, rank, solve};
pub use matrix::Matrix;
pub use pfaffian::pfaffian;
pub use sparse::{Elimination, Form, SparseMatrix, permutation_is_odd};
