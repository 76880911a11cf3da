//! The values of a polynomial at the directions of a fan: from its terms, and back to them.

use poly_arith::Field;

use super::Polynomial;
use super::lines::Fan;
use crate::sparse::dense;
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

/// Berlekamp and Massey's algorithm, one value at a time, so that no call is made beyond the one that confirms it.
pub(super) struct Race<E> {
    pub(super) values: Vec<E>,
    /// The characteristic polynomial, by ascending power.
    pub(super) current: Vec<E>,
    /// The one before its degree last grew, divided by the discrepancy then, and the number of values before that.
    previous: Vec<E>,
    grown_at: Option<usize>,
}

impl<E: Clone> Race<E> {
    pub(super) fn new<F: Field<Elem = E>>(field: &F) -> Self {
        Self { values: Vec::new(), current: vec![field.one()], previous: vec![field.one()], grown_at: None }
    }

    pub(super) fn terms(&self) -> usize {
        self.current.len() - 1
    }

    /// Whether a value has followed the recurrence without having shaped it.
    pub(super) fn is_won(&self) -> bool {
        self.values.len() > 2 * self.terms()
    }

    pub(super) fn push<F: Field<Elem = E>>(&mut self, field: &F, value: E) {
        let (index, order) = (self.values.len(), self.terms());
        self.values.push(value);
        let discrepancy = field.dot(&self.current, &self.values[index - order..]);
        if field.is_zero(&discrepancy) {
            return;
        }
        let new_order = order.max(index + 1 - order);
        let before = (new_order > order).then(|| self.current.clone());
        self.current.splice(..0, vec![field.zero(); new_order - order]);
        let since = self.grown_at.map_or(index + 1, |grown_at| index - grown_at);
        let offset = new_order + 1 - since - self.previous.len();
        field.add_scaled(&mut self.current[offset..], &field.neg(&discrepancy), &self.previous);
        if let Some((before, inverse)) =
            before.and_then(|before| Some((before, field.inverse(&discrepancy)?)))
        {
            self.previous = before.iter().map(|entry| field.mul(entry, &inverse)).collect();
            self.grown_at = Some(index);
        }
    }
}
