//! The shortest linear recurrence of a sequence that arrives in blocks.
//!
//! A step of Berlekamp and Massey's algorithm multiplies two polynomials by a 2×2 matrix that depends on one
//! discrepancy. As in the half-GCD, the matrix of many steps is the product of those of their two halves.

use super::dense::{reversed, trimmed};
use crate::Field;
use crate::ring::SHORT;

/// The rows [[a, b], [c, d]] of a matrix of polynomials.
type Steps<E> = [Vec<E>; 4];

/// A sequence and its shortest recurrence. A block of k values after n costs O(M(n) + M(k)·log k).
#[derive(Debug, Clone)]
pub struct Recurrence<E> {
    values: Vec<E>,
    /// The connection polynomial, and the last one before it grew, shifted and scaled to discrepancy 1.
    pair: [Vec<E>; 2],
    order: usize,
}

impl<E: Clone> Recurrence<E> {
    /// The recurrence of the empty sequence.
    pub fn new<F: Field<Elem = E>>(field: &F) -> Self {
        Self { values: Vec::new(), pair: [vec![field.one()], vec![field.zero(), field.one()]], order: 0 }
    }

    /// The sequence so far.
    pub fn values(&self) -> &[E] {
        &self.values
    }

    /// The order of the recurrence. Twice as many values determine it.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The monic characteristic polynomial, of degree [`order`](Self::order).
    pub fn polynomial<F: Field<Elem = E>>(&self, field: &F) -> Vec<E> {
        let mut connection = self.pair[0].clone();
        connection.resize(self.order + 1, field.zero());
        reversed(&connection)
    }

    /// Appends a block of values.
    pub fn extend<F: Field<Elem = E>>(&mut self, field: &F, block: &[E]) {
        let start = self.values.len();
        self.values.extend_from_slice(block);
        let [current, previous] = &self.pair;
        let reach = current.len().max(previous.len()).min(start);
        let discrepancies = field.polynomial_products(
            &[current, previous],
            &[&self.values[start - reach..]],
            1,
            reach..reach + block.len(),
        );
        let steps = steps(field, [&discrepancies[0], &discrepancies[1]], start, &mut self.order);
        self.pair = product(field, &steps, &[current, previous]);
    }
}

/// `steps` times the matrix with these columns, row by row.
fn product<F: Field, const ENTRIES: usize>(
    field: &F,
    steps: &Steps<F::Elem>,
    columns: &[&[F::Elem]; ENTRIES],
) -> [Vec<F::Elem>; ENTRIES] {
    let rows = steps.each_ref().map(Vec::as_slice);
    let length = rows.iter().map(|entry| entry.len()).max().unwrap_or(0)
        + columns.iter().map(|entry| entry.len()).max().unwrap_or(0);
    let mut entries = field.polynomial_products(&rows, columns, 2, 0..length.saturating_sub(1));
    std::array::from_fn(|index| trimmed(field, std::mem::take(&mut entries[index])))
}

/// The matrix of the steps from `position` on, given the pair's discrepancies there.
fn steps<F: Field>(
    field: &F,
    discrepancies: [&[F::Elem]; 2],
    position: usize,
    order: &mut usize,
) -> Steps<F::Elem> {
    let length = discrepancies[0].len();
    if length <= SHORT {
        return single_steps(field, discrepancies, position, order);
    }
    let half = length / 2;
    let first = steps(field, discrepancies.map(|sequence| &sequence[..half]), position, order);
    let later =
        field.polynomial_products(&first.each_ref().map(Vec::as_slice), &discrepancies, 2, half..length);
    let second = steps(field, [&later[0], &later[1]], position + half, order);
    product(field, &second, &[0, 2, 1, 3].map(|entry| &first[entry][..]))
}

fn single_steps<F: Field>(
    field: &F,
    discrepancies: [&[F::Elem]; 2],
    position: usize,
    order: &mut usize,
) -> Steps<F::Elem> {
    let backwards = discrepancies.map(reversed);
    let (mut current, mut previous) = ([vec![field.one()], Vec::new()], [Vec::new(), vec![field.one()]]);
    for step in 0..backwards[0].len() {
        let part =
            |side: usize| field.dot(&current[side], &backwards[side][backwards[side].len() - 1 - step..]);
        let discrepancy = field.add(&part(0), &part(1));
        let grows = (2 * *order <= position + step).then(|| field.inverse(&discrepancy)).flatten();
        for (current, previous) in current.iter_mut().zip(&mut previous) {
            let scaled =
                grows.as_ref().map(|inverse| current.iter().map(|entry| field.mul(entry, inverse)).collect());
            if !field.is_zero(&discrepancy) {
                current.resize(current.len().max(previous.len()), field.zero());
                field.add_scaled(current, &field.neg(&discrepancy), previous);
            }
            *previous = scaled.unwrap_or_else(|| std::mem::take(previous));
            previous.insert(0, field.zero());
        }
        *order = if grows.is_some() { position + step + 1 - *order } else { *order };
    }
    let ([a, b], [c, d]) = (current, previous);
    [a, b, c, d].map(|entry| trimmed(field, entry))
}
