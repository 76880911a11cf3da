//! Univariate polynomials over any field, as sparse interpolation needs them, and their factors over ℤ.
//!
//! A polynomial is its coefficients from the constant term up. Everything is built on
//! [`Ring::polynomial_products`](crate::Ring::polynomial_products), and so is quasi-linear over the
//! word-size fields, which multiply by number-theoretic transforms. M(n) is the cost of one product.

// For the crates of this workspace; it may change.
#[doc(hidden)]
pub mod dense;
mod factor;
mod recurrence;
mod roots;
mod vandermonde;

pub use factor::{Power, factor};
#[doc(hidden)]
pub use factor::{factor_degrees, roots_in_field, square_free_parts};
pub use recurrence::Recurrence;
pub use roots::distinct_roots;
pub use vandermonde::Vandermonde;
#[doc(hidden)]
pub use vandermonde::power_sums;

/// Replaces the coefficients of a polynomial by its values at the powers of ω, the
/// [root of unity](crate::PrimeField::root_of_unity) whose order is their number, and returns ω.
///
/// The value at ωᵏ stands at the index whose bits are those of k in reverse. If there is no such root, nothing changes.
pub fn evaluate_at_roots_of_unity(field: &crate::PrimeField, values: &mut [u64]) -> Option<u64> {
    let root = field.root_of_unity(values.len() as u64)?;
    values.iter_mut().for_each(|value| *value = crate::Ring::canonical(field, *value));
    crate::word::kernel::evaluate_at_roots(field, values);
    Some(root)
}
