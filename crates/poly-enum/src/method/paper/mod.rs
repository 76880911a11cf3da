//! The procedures of Y. Strozecki, *Enumeration of the Monomials of a Polynomial and Related Complexity
//! Classes*, on any black box.
//!
//! Throughout, n is the number of variables, D the total degree, t the number of terms and ε the error.
//! Counts of calls leave out those of [`InterpolationOptions::check`](crate::InterpolationOptions::check). A finite field needs
//! more than 2D elements; [`Algorithm::modulo`](crate::Algorithm::modulo) extends one that has fewer.

mod amplify;
mod another_solution;
mod degree_two;
mod delay;
mod find_monomial;
mod identity;
mod incremental;
mod leading;
mod monotone;
mod one_call;
#[cfg(feature = "parallel")]
mod parallel;
mod tree;

pub use amplify::amplify;
pub use another_solution::{another_solution, from_another_solution};
pub use degree_two::{degree_two, find_degree_two_monomial};
pub use delay::delay;
pub use find_monomial::find_monomial;
pub use identity::not_zero;
pub use incremental::incremental;
pub use leading::{coefficient, not_zero_improved};
pub use monotone::{monotone, monotone_incremental};
pub use one_call::one_call;
#[cfg(feature = "parallel")]
pub use parallel::delay_parallel;
