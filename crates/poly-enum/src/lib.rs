#![doc = include_str!("../README.md")]
#![warn(missing_debug_implementations)]

mod adapters;
mod algorithm;
mod arithmetic;
mod black_box;
mod check;
pub mod engine;
mod error;
mod expression;
mod interpolator;
mod options;
mod packed;
pub mod paper;
mod pencil;
pub mod quotient;
mod sampling;
pub mod sparse;
mod term;
mod threads;

pub use adapters::{Counted, Restricted, Subtracted};
pub use algorithm::{Algorithm, Class};
pub use arithmetic::{Arithmetic, Number, Numbers, from_arithmetic};
pub use black_box::{BlackBox, from_fn};
pub use error::Error;
pub use expression::{Expression, Formula, Note, RationalExpression, ScaledPencil};
pub use interpolator::{Answer, Interpolator, Request};
pub use options::{InterpolationOptions, InterpolationOptions as Options, Points};
pub use packed::{Expanded, ExpandedCoefficient, Method};
pub use pencil::Pencil;
pub use poly_linalg::Form;
pub use term::{Monomial, Term, Terms};
