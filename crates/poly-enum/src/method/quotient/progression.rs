//! The values of a polynomial at the directions of a fan: from its terms, and back to them.

use poly_arith::Field;

use super::Polynomial;
use super::lines::Fan;
use crate::probing::dense;
use crate::{Error, Monomial};

/// Gives the values of known terms, line after line.
pub(super) struct Progression<E> {
    /// Each term's value on the next line, and its factor from one line to the next.
    shares: Vec<E>,
    nodes: Vec<E>,
}

impl<E: Clone> Progression<E> {
    pub(super) fn new<F: Field<Elem = E>>(
        field: &F,
        polynomial: &Polynomial<E>,
        fan: &Fan<E>,
        line: usize,
    ) -> Self {
        let of_term = |(monomial, coefficient): (&Monomial, &E)| {
            let node = monomial.evaluate(field, &fan.ratio);
            let first = field.mul(coefficient, &monomial.evaluate(field, &fan.start));
            (field.mul(&first, &field.pow(&node, line as u64)), node)
        };
        let (shares, nodes) = polynomial.iter().map(of_term).unzip();
        Self { shares, nodes }
    }

    pub(super) fn next<F: Field<Elem = E>>(&mut self, field: &F) -> E {
        let mut sum = field.zero();
        for (share, node) in self.shares.iter_mut().zip(&self.nodes) {
            sum = field.add(&sum, share);
            *share = field.mul(share, node);
        }
        sum
    }
}

/// The polynomial with these monomials that has these values on the first lines, one for each.
pub(super) fn fit<F: Field>(
    field: &F,
    monomials: Vec<Monomial>,
    fan: &Fan<F::Elem>,
    values: &[F::Elem],
) -> Result<Polynomial<F::Elem>, Error> {
    let values = &values[..monomials.len()];
    dense::with_values(field, monomials, &fan.start, &fan.ratio, values).ok_or(Error::Unlucky)
}
