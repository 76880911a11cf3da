//! A box along a geometric sequence of points.
//!
//! At the points start·ratioʲ, a term c·m contributes c·m(start)·m(ratio)ʲ. Terms with the same node m(ratio)
//! cannot be told apart, and form a bucket whose sum is that of their c·m(start).

use poly_arith::Field;
use poly_arith::univariate::{Recurrence, Vandermonde, distinct_roots};
use rand::Rng;

use crate::black_box::{Ask, advanced};
use crate::check::WITHIN_BOUNDS;
use crate::sampling::is_cramped;
use crate::{BlackBox, Error};

/// Appends the values at the next `count` points, and moves `point` past them.
pub(crate) fn walk<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    point: &mut Vec<F::Elem>,
    ratio: &[F::Elem],
    count: usize,
) -> Result<Vec<F::Elem>, Error> {
    let values = black_box.values_along(field, point, ratio, count)?;
    *point = advanced(field, point, ratio, count);
    Ok(values)
}

/// The recurrence of the values, by early termination; `None` if its order passes `limit`.
pub(crate) fn recurrence<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    start: &[F::Elem],
    ratio: &[F::Elem],
    limit: u64,
) -> Result<Option<Recurrence<F::Elem>>, Error> {
    recurrence_unless(field, black_box, start, ratio, limit, |_| false)
}

/// The same, which also gives up as soon as `stops` says so of the values so far.
pub(crate) fn recurrence_unless<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    start: &[F::Elem],
    ratio: &[F::Elem],
    limit: u64,
    mut stops: impl FnMut(&[F::Elem]) -> bool,
) -> Result<Option<Recurrence<F::Elem>>, Error> {
    // Values that the recurrence must predict. Stopping too early is caught later, so few are needed.
    let margin = if is_cramped(field) { 4 } else { 1 };
    let (mut recurrence, mut point) = (Recurrence::new(field), start.to_vec());
    loop {
        let (length, needed) = (recurrence.values().len(), 2 * recurrence.order() + margin);
        if recurrence.order() as u64 > limit || length >= needed {
            return Ok((recurrence.order() as u64 <= limit).then_some(recurrence));
        }
        if stops(recurrence.values()) {
            return Ok(None);
        }
        // Blocks in proportion to the length keep the work quasi-linear, and waste at most 1 call in 40.
        recurrence
            .extend(field, &walk(field, black_box, &mut point, ratio, (needed - length).max(length / 40))?);
    }
}

pub(crate) struct Buckets<E> {
    pub(crate) ratio: Vec<E>,
    pub(crate) nodes: Vec<E>,
    system: Vandermonde<E>,
}

/// Buckets, and their sums at the start that revealed them.
pub(crate) type Discovery<E> = (Buckets<E>, Vec<E>);

impl<E: Clone + Eq + std::hash::Hash> Buckets<E> {
    /// The buckets with known nodes, unless two are equal.
    pub(crate) fn with_nodes<F: Field<Elem = E>>(field: &F, ratio: Vec<E>, nodes: Vec<E>) -> Option<Self> {
        Some(Self { system: Vandermonde::new(field, &nodes)?, ratio, nodes })
    }

    /// Finds t buckets from about 2t calls. More than `limit` is an error, and bad luck gives `None`.
    pub(crate) fn discover<F: Field<Elem = E>>(
        field: &F,
        black_box: &impl BlackBox<F>,
        (start, ratio): (&[E], Vec<E>),
        limit: u64,
        rng: &mut dyn Rng,
    ) -> Result<Option<Discovery<E>>, Error> {
        let recurrence =
            recurrence(field, black_box, start, &ratio, limit)?.ok_or_else(|| WITHIN_BOUNDS.broken())?;
        Ok(Self::of_recurrence(field, ratio, &recurrence, rng))
    }

    /// The same from the recurrence of the values.
    pub(crate) fn of_recurrence<F: Field<Elem = E>>(
        field: &F,
        ratio: Vec<E>,
        recurrence: &Recurrence<E>,
        rng: &mut dyn Rng,
    ) -> Option<Discovery<E>> {
        let buckets =
            Self::with_nodes(field, ratio, distinct_roots(field, &recurrence.polynomial(field), rng)?)?;
        let sums = buckets.system.solve(field, &recurrence.values()[..buckets.nodes.len()])?;
        Some((buckets, sums))
    }

    /// The sums at another start, from t + 1 calls; `None` if the last shows that a bucket is missing.
    pub(crate) fn sums<F: Field<Elem = E>>(
        &self,
        field: &F,
        black_box: &impl BlackBox<F>,
        start: &[E],
    ) -> Result<Option<Vec<E>>, Error> {
        Ok(self
            .system
            .solve(field, &walk(field, black_box, &mut start.to_vec(), &self.ratio, self.nodes.len() + 1)?))
    }

    /// For each known term its bucket, if there is one with its node.
    pub(crate) fn of_terms<'a, F: Field<Elem = E>>(
        &self,
        field: &F,
        known: impl IntoIterator<Item = (&'a crate::Monomial, &'a E)>,
    ) -> Vec<Bucketed<'a, E>> {
        let index: std::collections::HashMap<&E, usize> = self.nodes.iter().zip(0..).collect();
        let with_bucket = |(monomial, coefficient): (&'a crate::Monomial, &'a E)| {
            Some((*index.get(&monomial.evaluate(field, &self.ratio))?, monomial, coefficient))
        };
        known.into_iter().filter_map(with_bucket).collect()
    }
}

pub(crate) type Bucketed<'a, E> = (usize, &'a crate::Monomial, &'a E);

/// The sums at `start` of what is left after the known terms.
pub(crate) fn less<F: Field>(
    field: &F,
    mut sums: Vec<F::Elem>,
    known: &[Bucketed<F::Elem>],
    start: &[F::Elem],
) -> Vec<F::Elem> {
    for &(bucket, monomial, coefficient) in known {
        sums[bucket] = field.sub(&sums[bucket], &field.mul(coefficient, &monomial.evaluate(field, start)));
    }
    sums
}
