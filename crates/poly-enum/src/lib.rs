#![doc = include_str!("../README.md")]

mod adapters;
mod algorithm;
mod black_box;
mod check;
pub mod engine;
mod error;
mod expression;
mod options;
pub mod paper;
mod pencil;
mod sampling;
pub mod sparse;
mod term;

pub use adapters::{Counted, Restricted, Subtracted};
pub use algorithm::{Algorithm, Class};
pub use black_box::{BlackBox, from_fn};
pub use error::Error;
pub use expression::{Expression, ScaledPencil};
pub use options::{InterpolationOptions, InterpolationOptions as Options, Points};
pub use pencil::Pencil;
pub use poly_linalg::Form;
pub use term::{Monomial, Term, Terms};
