//! The procedures of Y. Strozecki, *Enumeration of the Monomials of a Polynomial and Related Complexity
//! Classes*, on any black box.
//!
//! Throughout, n is the number of variables, D the total degree, t the number of terms and ε the error.

mod delay;
mod leading;
mod tree;

pub use delay::delay;
