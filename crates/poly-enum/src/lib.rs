#![doc = include_str!("../README.md")]
#![warn(missing_debug_implementations)]

mod adapters;
mod algorithm;
mod answer;
mod arithmetic;
mod black_box;
mod check;
pub mod engine;
mod error;
mod expression;
mod input;
mod lift;
mod method;
mod modulus;
mod options;
mod packed;
mod pencil;
mod plan;
mod primitive;
mod probing;
mod quotient_box;
mod sampling;
mod term;
mod threads;

pub use adapters::{Counted, Restricted, Subtracted};
pub use algorithm::{Algorithm, Class};
pub use answer::{Nested, Polynomial, Summary, TermVisitor};
pub use arithmetic::{Arithmetic, Number, Numbers, from_arithmetic};
pub use black_box::{BlackBox, from_fn};
pub use error::Error;
pub use expression::{Expression, Formula, Note, RationalExpression, ScaledPencil};
pub use input::{Input, OutsideBox, Shard, Want};
pub use lift::ExpandedCoefficient;
pub use method::interpolator::{Answer, Interpolator, Request};
pub use method::methods;
pub use method::offer::About;
pub use method::{paper, quotient, sparse};
pub use modulus::Modulus;
#[doc(hidden)]
pub use options::InterpolationOptions as Options;
pub use options::{InterpolationOptions, Points};
pub use packed::{BitField, Expanded, Method, PackedTerms, Renderer};
pub use pencil::Pencil;
pub use plan::{Factorization, Goal, factor, interpolate};
pub use poly_linalg::Form;
pub use term::{Monomial, Term, Terms};
