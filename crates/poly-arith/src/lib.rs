#![doc = include_str!("../README.md")]

mod backend;
mod error;
mod extension;
mod kernel;
mod rational;
mod ring;
mod univariate;
mod word;

pub use backend::Integers;
#[cfg(feature = "num-bigint")]
pub use backend::NumBigint;
pub use error::Error;
pub use extension::Extension;
pub use rational::{Fraction, Rationals};
pub use ring::{Field, Ring, Rows};
pub use word::{Montgomery, PrimeField, is_prime};
