//! The determinant of a tridiagonal matrix, by the recurrence of its leading minors.

use poly_arith::Ring;

use super::Image;
use super::pattern::Pattern;
use crate::Error;
use crate::method::dense::univariate::{Shifted, nanoseconds_of_product, product};

/// The time, if the matrix is tridiagonal.
pub(super) fn nanoseconds(pattern: &Pattern) -> Option<f64> {
    let is_tridiagonal = pattern.entries.iter().all(|entry| entry.row.abs_diff(entry.column) <= 1);
    let length = pattern.span.end.div_ceil(2);
    let products = pattern
        .entries
        .iter()
        .map(|entry| nanoseconds_of_product(pattern.spans[entry.polynomial].len(), length) / 2.0);
    is_tridiagonal.then(|| products.sum())
}

/// The coefficients from the constant term up.
pub(super) fn determinant(image: &Image) -> Result<Vec<u64>, Error> {
    let field = image.field;
    // For each index, its entry on the diagonal, and the two that join it to the index before.
    let mut bands = vec![[Shifted::default(); 3]; image.pattern.order];
    for entry in &image.pattern.entries {
        let band = usize::from(entry.row != entry.column) + usize::from(entry.row < entry.column);
        bands[entry.row.max(entry.column)][band] = image.polynomials[entry.polynomial];
    }
    let (mut previous, mut current) = (Vec::new(), vec![1]);
    for [diagonal, below, above] in bands {
        image.progress.proceed()?;
        let mut next = vec![0; diagonal.low];
        next.extend(product(field, diagonal.coefficients, &current));
        let crossed = product(field, &product(field, below.coefficients, above.coefficients), &previous);
        let low = below.low + above.low;
        next.resize(next.len().max(low + crossed.len()), 0);
        next[low..].iter_mut().zip(&crossed).for_each(|(own, other)| *own = field.sub(own, other));
        previous = std::mem::replace(&mut current, next);
    }
    Ok(current)
}
