//! Univariate polynomials over any field, as sparse interpolation needs them.
//!
//! A polynomial is its coefficients from the constant term up. Everything is built on
//! [`Ring::polynomial_products`](crate::Ring::polynomial_products), and so is quasi-linear over the
//! word-size fields, which multiply by number-theoretic transforms. M(n) is the cost of one product.

pub(crate) mod dense;
mod recurrence;
mod roots;
mod vandermonde;

pub use recurrence::Recurrence;
pub use roots::distinct_roots;
pub use vandermonde::Vandermonde;
