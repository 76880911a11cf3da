//! Keeps only the number of terms of each subproblem, in a memo that threads share.

use std::sync::atomic::Ordering::Relaxed;

use poly_arith::Field;

use super::{Entry, Store};
use crate::engine::Progress;
use crate::engine::check_points::{CheckPoints, Values};
use crate::engine::counter::Counter;
use crate::engine::search::memo::{Evictable, Memo};

/// The number of terms of a polynomial, and its values at the check points.
#[derive(Clone)]
pub(crate) struct Tally<N, E> {
    pub(crate) count: N,
    pub(crate) values: Values<E>,
    work: u64,
    count_bytes: usize,
}

impl<N, E> Evictable for Tally<N, E> {
    fn work(&mut self) -> &mut u64 {
        &mut self.work
    }

    fn heap_bytes(&self) -> usize {
        self.count_bytes + if self.values.spilled() { size_of::<E>() * self.values.capacity() } else { 0 }
    }
}

pub(crate) struct CountStore<'a, Z: Counter, F: Field> {
    integers: Z,
    memo: &'a Memo<Tally<Z::Elem, F::Elem>>,
    progress: &'a Progress,
    pub(crate) evictions: u64,
}

impl<'a, Z: Counter, F: Field> CountStore<'a, Z, F> {
    pub(crate) fn new(integers: Z, memo: &'a Memo<Tally<Z::Elem, F::Elem>>, progress: &'a Progress) -> Self {
        Self { integers, memo, progress, evictions: 0 }
    }

    fn tally(count: Z::Elem, values: Values<F::Elem>) -> Tally<Z::Elem, F::Elem> {
        Tally { count, values, work: 0, count_bytes: 0 }
    }

    fn remember(
        &mut self,
        entry: Entry<F>,
        count: Z::Elem,
        values: Values<F::Elem>,
    ) -> Tally<Z::Elem, F::Elem> {
        /// What the allocator adds to the digits.
        const OVERHEAD: usize = 32;
        let count_bytes = OVERHEAD + self.integers.length(&count) as usize / 8;
        let tally = Tally { count, values, work: entry.work, count_bytes };
        if self.memo.insert_evicting(entry.key, tally.clone()) {
            self.evictions += 1;
            self.progress.evictions.fetch_add(1, Relaxed);
        }
        tally
    }
}

impl<Z: Counter, F: Field> Store<F> for CountStore<'_, Z, F> {
    type Value = Tally<Z::Elem, F::Elem>;
    type Arm = Self::Value;

    fn recall(&self, key: u128) -> Option<Self::Value> {
        self.memo.get(key)
    }

    fn arm(
        &mut self,
        points: &CheckPoints<F>,
        weight: F::Elem,
        edges: &[u32],
        child: Option<Self::Value>,
    ) -> Self::Arm {
        let values = points.each(|index| {
            let weight = child
                .as_ref()
                .map_or(weight.clone(), |child| points.field.mul(&weight, &child.values[index]));
            points.term(index, weight, edges)
        });
        Self::tally(child.map_or_else(|| self.integers.number(1), |child| child.count), values)
    }

    /// Adding the choices up again is cheaper than remembering them.
    fn choices(&mut self, entry: Entry<F>, choices: impl Iterator<Item = (u32, F::Elem)>) -> Self::Value {
        let points = entry.check_points;
        let (mut count, mut values) = (0, points.each(|_| points.field.zero()));
        for (edge, weight) in choices {
            count += 1;
            for (index, sum) in values.iter_mut().enumerate() {
                *sum = points.field.add(sum, &points.term(index, weight.clone(), &[edge]));
            }
        }
        Self::tally(self.integers.number(count), values)
    }

    fn product(&mut self, entry: Entry<F>, [a, b]: [Self::Value; 2]) -> Self::Value {
        let points = entry.check_points;
        let values = points.each(|index| points.field.mul(&a.values[index], &b.values[index]));
        self.remember(entry, self.integers.product(&a.count, &b.count), values)
    }

    fn sum(&mut self, entry: Entry<F>, first: Option<Self::Arm>, last: Self::Arm) -> Option<Self::Value> {
        let Some(first) = first else { return Some(self.remember(entry, last.count, last.values)) };
        let points = entry.check_points;
        let values = points.each(|index| points.field.add(&first.values[index], &last.values[index]));
        Some(self.remember(entry, self.integers.sum(&first.count, &last.count), values))
    }
}
