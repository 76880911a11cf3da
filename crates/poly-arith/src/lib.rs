#![doc = include_str!("../README.md")]
#![warn(missing_debug_implementations)]

mod backend;
mod big_prime_field;
mod crt;
mod error;
mod extension;
mod logarithm;
mod rational;
mod reconstruction;
mod registers;
mod ring;
mod sorting;
pub mod univariate;
mod word;

#[cfg(feature = "gmp")]
pub use backend::Gmp;
pub use backend::Integers;
#[cfg(feature = "num-bigint")]
pub use backend::NumBigint;
pub use big_prime_field::BigPrimeField;
pub use crt::Crt;
pub use error::Error;
pub use extension::Extension;
pub use logarithm::Logarithm;
pub use rational::{Fraction, Rationals};
pub use registers::{Combination, Registers};
pub use ring::{Field, Ring, Rows};
#[doc(hidden)]
pub use sorting::LeanSort;
pub use word::{Montgomery, PrimeField, is_prime};
