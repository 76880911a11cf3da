//! A quotient in one variable from its values, with degrees that are not known.

use poly_arith::Field;
use poly_arith::univariate::dense;

/// Values of a function of one variable.
pub(crate) struct Samples<E> {
    /// The polynomial that has those values, and the one that vanishes at their nodes.
    pub(crate) through: Vec<E>,
    pub(crate) vanishing: Vec<E>,
}

impl<E: Clone> Samples<E> {
    pub(crate) fn new<F: Field<Elem = E>>(field: &F) -> Self {
        Self { through: Vec::new(), vanishing: vec![field.one()] }
    }

    /// Fails if the node has a value already.
    pub(crate) fn push<F: Field<Elem = E>>(&mut self, field: &F, node: &E, value: &E) -> Option<()> {
        let at = |polynomial: &[E]| dense::value(field, polynomial, node);
        let correction = field.div(&field.sub(value, &at(&self.through)), &at(&self.vanishing))?;
        self.through.push(field.zero());
        field.add_scaled(&mut self.through, &correction, &self.vanishing);
        let before = self.vanishing.clone();
        self.vanishing.insert(0, field.zero());
        field.add_scaled(&mut self.vanishing, &field.neg(node), &before);
        Some(())
    }
}

/// Whether these values at the powers of `base` are clearly those of a quotient that is no polynomial.
pub(crate) fn is_proper_quotient<F: Field>(field: &F, base: &F::Elem, values: &[F::Elem]) -> bool {
    /// So many values must fit the quotient without being needed for it.
    const SPARE_VALUES: usize = 8;
    let (mut samples, nodes) =
        (Samples::new(field), std::iter::successors(Some(field.one()), |node| Some(field.mul(node, base))));
    let found = nodes.zip(values).try_for_each(|(node, value)| samples.push(field, &node, value));
    let sides = found.and_then(|()| short_quotient(field, samples.vanishing, samples.through));
    sides.is_some_and(|[above, below]| {
        below.len() > 1 && above.len() + below.len() + SPARE_VALUES <= values.len()
    })
}

/// A quotient with the values of `remainder` at the zeros of `previous` that is determined by fewer of them. Euclid's
/// algorithm meets all candidates.
pub(crate) fn short_quotient<F: Field>(
    field: &F,
    mut previous: Vec<F::Elem>,
    mut remainder: Vec<F::Elem>,
) -> Option<[Vec<F::Elem>; 2]> {
    let points = previous.len() - 1;
    let (mut previous_factor, mut factor) = (Vec::new(), vec![field.one()]);
    loop {
        while remainder.pop_if(|top| field.is_zero(top)).is_some() {}
        if remainder.len().max(1) + factor.len() <= points && (!remainder.is_empty() || factor.len() == 1) {
            return Some([remainder, factor]);
        }
        let scale = field.neg(&field.inverse(remainder.last()?)?);
        previous_factor.resize(previous.len() - remainder.len() + factor.len(), field.zero());
        while let Some(offset) = previous.len().checked_sub(remainder.len()) {
            let multiple = field.mul(&previous.pop()?, &scale);
            field.add_scaled(&mut previous[offset..], &multiple, &remainder[..remainder.len() - 1]);
            field.add_scaled(&mut previous_factor[offset..], &multiple, &factor);
        }
        std::mem::swap(&mut previous, &mut remainder);
        std::mem::swap(&mut previous_factor, &mut factor);
    }
}
