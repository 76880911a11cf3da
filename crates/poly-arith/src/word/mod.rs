//! Prime fields whose elements fit one word.

pub(crate) mod kernel;
mod montgomery;
mod primality;
mod prime_field;
mod ring_operations;
mod word_field;

pub use montgomery::Montgomery;
pub use primality::is_prime;
pub use prime_field::PrimeField;
pub(crate) use word_field::WordField;
