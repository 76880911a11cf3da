#![doc = include_str!("../README.md")]

mod black_box;
mod check;
pub mod engine;
mod error;
mod options;
pub mod paper;
mod pencil;
mod sampling;
mod term;

pub use black_box::{BlackBox, from_fn};
pub use error::Error;
pub use options::{Options, Points};
pub use pencil::Pencil;
pub use poly_linalg::Form;
pub use term::{Monomial, Term};
