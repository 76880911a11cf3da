//! Black boxes made from black boxes.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use poly_arith::{Field, Ring};

use crate::black_box::{Ask, advanced};
use crate::options::Progress;
use crate::threads::Threads;
use crate::{BlackBox, Error, Term};

/// P_L: the box with every variable outside a set L replaced by zero.
#[derive(Debug, Clone)]
pub struct Restricted<B> {
    inner: B,
    kept: Vec<u32>,
}

impl<B> Restricted<B> {
    /// Keeps the variables in `support`.
    pub fn new(inner: B, support: &[u32]) -> Self {
        let mut kept = support.to_vec();
        kept.sort_unstable();
        Self { inner, kept }
    }
}

impl<R: Ring, B: BlackBox<R>> BlackBox<R> for Restricted<B> {
    fn variables(&self) -> usize {
        self.inner.variables()
    }

    fn evaluate(&self, ring: &R, point: &[R::Elem]) -> Result<R::Elem, Error> {
        let kept = |(value, variable): (&R::Elem, u32)| {
            if self.kept.binary_search(&variable).is_ok() { value.clone() } else { ring.zero() }
        };
        self.inner.evaluate(ring, &point.iter().zip(0..).map(kept).collect::<Vec<_>>())
    }
}

/// P − Q, for a box P and explicit terms Q: the paper's `subtract`. A call costs one of P and O(|Q|·D) products.
#[derive(Debug, Clone)]
pub struct Subtracted<B, E> {
    inner: B,
    terms: Vec<Term<E>>,
}

impl<B, E> Subtracted<B, E> {
    /// `inner` minus `terms`. A term with a variable that `inner` lacks makes every call an error.
    pub fn new(inner: B, terms: Vec<Term<E>>) -> Self {
        Self { inner, terms }
    }

    /// Subtracts one more term.
    pub fn push(&mut self, term: Term<E>) {
        self.terms.push(term);
    }

    pub(crate) fn inner(&self) -> &B {
        &self.inner
    }

    fn minus_terms<R: Ring<Elem = E>>(&self, ring: &R, value: E, point: &[E]) -> Result<E, Error>
    where
        E: Clone,
    {
        let point: Vec<E> = point.iter().map(|value| ring.canonical(value.clone())).collect();
        let mut rest = value;
        for Term { coefficient, monomial } in &self.terms {
            if let Some(&(variable, _)) =
                monomial.powers().last().filter(|last| last.0 as usize >= point.len())
            {
                return Err(Error::Invalid(format!(
                    "a subtracted term has the variable {variable}, but the point has {} coordinates",
                    point.len()
                )));
            }
            let product = monomial.evaluate(ring, &point);
            if !ring.is_zero(&product) {
                rest = ring.sub(&rest, &ring.mul(&ring.canonical(coefficient.clone()), &product));
            }
        }
        Ok(rest)
    }
}

impl<R: Ring, B: BlackBox<R>> BlackBox<R> for Subtracted<B, R::Elem> {
    fn variables(&self) -> usize {
        self.inner.variables()
    }

    fn evaluate(&self, ring: &R, point: &[R::Elem]) -> Result<R::Elem, Error> {
        self.minus_terms(ring, self.inner.value_at(ring, point)?, point)
    }

    fn evaluate_batch(&self, ring: &R, points: &[Vec<R::Elem>]) -> Result<Vec<R::Elem>, Error> {
        let values = self.inner.values_at(ring, points)?;
        values.into_iter().zip(points).map(|(value, point)| self.minus_terms(ring, value, point)).collect()
    }
}

/// A box that counts its calls and the size of their points. Lend it to an algorithm by reference.
#[derive(Debug)]
pub struct Counted<B> {
    inner: B,
    calls: AtomicU64,
    point_bits: AtomicU64,
}

impl<B> Counted<B> {
    /// Starts counting at zero.
    pub fn new(inner: B) -> Self {
        Self { inner, calls: AtomicU64::new(0), point_bits: AtomicU64::new(0) }
    }

    /// The points evaluated so far.
    pub fn calls(&self) -> u64 {
        self.calls.load(Relaxed)
    }

    /// The size of the largest coordinate so far, as [`Field::size_in_bits`] measures it.
    pub fn point_bits(&self) -> u64 {
        self.point_bits.load(Relaxed)
    }

    /// Counts the calls and measures the points, unless the box refused them without evaluating.
    fn record<F: Field, T>(
        &self,
        field: &F,
        calls: usize,
        points: &[impl AsRef<[F::Elem]>],
        reply: &Result<T, Error>,
    ) {
        if matches!(reply, Err(Error::Invalid(_))) {
            return;
        }
        let sizes = points.iter().flat_map(AsRef::as_ref).map(|value| field.size_in_bits(value));
        self.calls.fetch_add(calls as u64, Relaxed);
        self.point_bits.fetch_max(sizes.max().unwrap_or(0), Relaxed);
    }
}

impl<F: Field, B: BlackBox<F>> BlackBox<F> for Counted<B> {
    fn variables(&self) -> usize {
        self.inner.variables()
    }

    fn evaluate(&self, field: &F, point: &[F::Elem]) -> Result<F::Elem, Error> {
        let reply = self.inner.evaluate(field, point);
        self.record(field, 1, &[point], &reply);
        reply
    }

    fn evaluate_batch(&self, field: &F, points: &[Vec<F::Elem>]) -> Result<Vec<F::Elem>, Error> {
        let reply = self.inner.evaluate_batch(field, points);
        self.record(field, points.len(), points, &reply);
        reply
    }

    /// Only the first and the last point are measured.
    fn evaluate_geometric(
        &self,
        field: &F,
        start: &[F::Elem],
        ratio: &[F::Elem],
        count: usize,
    ) -> Result<Vec<F::Elem>, Error> {
        let reply = self.inner.evaluate_geometric(field, start, ratio, count);
        if let Some(steps) = count.checked_sub(1) {
            self.record(field, count, &[start, &advanced(field, start, ratio, steps)], &reply);
        }
        reply
    }

    fn certain_degree(&self) -> Option<u64> {
        self.inner.certain_degree()
    }
}

/// Spreads each batch over the threads of a run, and reports the calls as progress.
pub(crate) struct Spread<'a, R: Ring> {
    inner: &'a (dyn BlackBox<R> + Sync),
    pub(crate) threads: Threads,
    progress: &'a Progress,
}

impl<'a, R: Ring> Spread<'a, R> {
    pub(crate) fn new(
        inner: &'a (dyn BlackBox<R> + Sync),
        options: &'a crate::InterpolationOptions,
    ) -> Result<Self, Error> {
        Ok(Self { inner, threads: Threads::new(options)?, progress: &options.progress })
    }

    /// The values of `count` calls, from those of each range of them. Progress shows after each range.
    fn in_parts(
        &self,
        count: usize,
        part: impl Fn(Range<usize>) -> Result<Vec<R::Elem>, Error> + Sync,
    ) -> Result<Vec<R::Elem>, Error> {
        const LONGEST_PART: usize = 1 << 15;
        let length = count.div_ceil(self.threads.count()).clamp(1, LONGEST_PART);
        let starts: Vec<usize> = (0..count).step_by(length).collect();
        let mut values = Vec::with_capacity(count);
        // In rounds, so that an error ends the work soon and the parts take little memory beside the whole.
        for round in starts.chunks(if self.threads.count() > 1 { 8 * self.threads.count() } else { 1 }) {
            self.progress.proceed()?;
            for outcome in self.threads.map(round, |&start| part(start..count.min(start + length))) {
                let done = outcome?;
                self.progress.calls.fetch_add(done.len() as u64, Relaxed);
                values.extend(done);
            }
        }
        Ok(values)
    }
}

impl<R: Ring> BlackBox<R> for Spread<'_, R> {
    fn variables(&self) -> usize {
        self.inner.variables()
    }

    fn certain_degree(&self) -> Option<u64> {
        self.inner.certain_degree()
    }

    fn evaluate(&self, ring: &R, point: &[R::Elem]) -> Result<R::Elem, Error> {
        self.progress.proceed()?;
        self.progress.calls.fetch_add(1, Relaxed);
        self.inner.evaluate(ring, point)
    }

    fn evaluate_batch(&self, ring: &R, points: &[Vec<R::Elem>]) -> Result<Vec<R::Elem>, Error> {
        self.in_parts(points.len(), |range| self.inner.evaluate_batch(ring, &points[range]))
    }

    fn evaluate_geometric(
        &self,
        ring: &R,
        start: &[R::Elem],
        ratio: &[R::Elem],
        count: usize,
    ) -> Result<Vec<R::Elem>, Error> {
        self.in_parts(count, |range| {
            self.inner.evaluate_geometric(
                ring,
                &advanced(ring, start, ratio, range.start),
                ratio,
                range.len(),
            )
        })
    }
}

/// The values of some calls, or their error.
type Values<R> = Result<Vec<<R as Ring>::Elem>, Error>;

/// A box whose calls all pass through a closure. That gets the ring, the number of calls, and the means to make them.
pub(crate) struct Watched<'a, R: Ring, W> {
    inner: &'a dyn BlackBox<R>,
    watch: W,
}

impl<'a, R: Ring, W: Fn(&R, usize, &dyn Fn() -> Values<R>) -> Values<R>> Watched<'a, R, W> {
    pub(crate) fn new(inner: &'a dyn BlackBox<R>, watch: W) -> Self {
        Self { inner, watch }
    }
}

impl<R: Ring, W: Fn(&R, usize, &dyn Fn() -> Values<R>) -> Values<R>> BlackBox<R> for Watched<'_, R, W> {
    fn variables(&self) -> usize {
        self.inner.variables()
    }

    fn evaluate(&self, ring: &R, point: &[R::Elem]) -> Result<R::Elem, Error> {
        Ok((self.watch)(ring, 1, &|| Ok(vec![self.inner.evaluate(ring, point)?]))?.swap_remove(0))
    }

    fn evaluate_batch(&self, ring: &R, points: &[Vec<R::Elem>]) -> Values<R> {
        (self.watch)(ring, points.len(), &|| self.inner.evaluate_batch(ring, points))
    }

    fn evaluate_geometric(&self, ring: &R, start: &[R::Elem], ratio: &[R::Elem], count: usize) -> Values<R> {
        (self.watch)(ring, count, &|| self.inner.evaluate_geometric(ring, start, ratio, count))
    }
}
