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
mod lift;
mod method;
mod options;
mod packed;
mod pencil;
mod probing;
mod quotient_box;
mod sampling;
mod term;
mod threads;

pub use adapters::{Counted, Restricted, Subtracted};
pub use algorithm::{Algorithm, Class};
pub use arithmetic::{Arithmetic, Number, Numbers, from_arithmetic};
pub use black_box::{BlackBox, from_fn};
pub use error::Error;
pub use expression::{Expression, Formula, Note, RationalExpression, ScaledPencil};
pub use lift::ExpandedCoefficient;
pub use method::interpolator::{Answer, Interpolator, Request};
pub use method::{paper, quotient, sparse};
pub use options::{InterpolationOptions, InterpolationOptions as Options, Points};
pub use packed::{Expanded, Method};
pub use pencil::Pencil;
pub use poly_linalg::Form;
pub use term::{Monomial, Term, Terms};
