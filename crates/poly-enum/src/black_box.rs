use poly_arith::Ring;

use crate::Error;

/// A polynomial that can only be evaluated. The ring is an argument, so one box can serve many primes.
pub trait BlackBox<R: Ring> {
    /// The number of variables, which is the length of every point.
    fn variables(&self) -> usize;

    /// The value at `point`.
    ///
    /// # Errors
    /// Usually [`Error::BlackBox`]; the algorithm that called stops and passes it on.
    fn evaluate(&self, ring: &R, point: &[R::Elem]) -> Result<R::Elem, Error>;

    /// The values at several points, in order. Override it where a call has a fixed cost.
    ///
    /// # Errors
    /// As [`evaluate`](Self::evaluate).
    fn evaluate_batch(&self, ring: &R, points: &[Vec<R::Elem>]) -> Result<Vec<R::Elem>, Error> {
        points.iter().map(|point| self.evaluate(ring, point)).collect()
    }

    /// The values at the `count` points whose coordinates are `start[i]·ratio[i]ʲ`, for j from 0 up. Override it where
    /// that is cheaper than writing the points out.
    ///
    /// # Errors
    /// As [`evaluate`](Self::evaluate).
    fn evaluate_geometric(
        &self,
        ring: &R,
        start: &[R::Elem],
        ratio: &[R::Elem],
        count: usize,
    ) -> Result<Vec<R::Elem>, Error> {
        in_batches(self, ring, start, ratio, count)
    }

    /// A bound on the total degree that is certain, unlike those that a caller states in
    /// [`InterpolationOptions`](crate::InterpolationOptions). With one, the final check can be cheaper in a small field.
    fn certain_degree(&self) -> Option<u64> {
        None
    }
}

/// [`BlackBox::evaluate_geometric`] by batches of points.
pub(crate) fn in_batches<R: Ring>(
    black_box: &(impl BlackBox<R> + ?Sized),
    ring: &R,
    start: &[R::Elem],
    ratio: &[R::Elem],
    count: usize,
) -> Result<Vec<R::Elem>, Error> {
    let batch = ((1 << 18) / (ratio.len() + 1)).clamp(2, 4096);
    let (mut point, mut values) = (start.to_vec(), Vec::with_capacity(count.min(1 << 20)));
    while values.len() < count {
        let step = |_| {
            let next = point.iter().zip(ratio).map(|(value, factor)| ring.mul(value, factor)).collect();
            std::mem::replace(&mut point, next)
        };
        let points: Vec<_> = (0..batch.min(count - values.len())).map(step).collect();
        values.extend(black_box.values_at(ring, &points)?);
    }
    Ok(values)
}

/// The point of a geometric sequence after this many steps.
pub(crate) fn advanced<R: Ring>(
    ring: &R,
    start: &[R::Elem],
    ratio: &[R::Elem],
    steps: usize,
) -> Vec<R::Elem> {
    start.iter().zip(ratio).map(|(value, factor)| ring.mul(value, &ring.pow(factor, steps as u64))).collect()
}

fn checked<R: Ring>(ring: &R, values: Vec<R::Elem>, points: usize) -> Result<Vec<R::Elem>, Error> {
    if values.len() != points {
        return Err(Error::BlackBox(format!("it gave {} values for {points} points", values.len())));
    }
    Ok(values.into_iter().map(|value| ring.canonical(value)).collect())
}

/// How the algorithms call a box: its replies are counted and made canonical before they are used.
pub(crate) trait Ask<R: Ring>: BlackBox<R> {
    fn value_at(&self, ring: &R, point: &[R::Elem]) -> Result<R::Elem, Error> {
        Ok(ring.canonical(self.evaluate(ring, point)?))
    }

    fn values_at(&self, ring: &R, points: &[Vec<R::Elem>]) -> Result<Vec<R::Elem>, Error> {
        checked(ring, self.evaluate_batch(ring, points)?, points.len())
    }

    fn values_along(
        &self,
        ring: &R,
        start: &[R::Elem],
        ratio: &[R::Elem],
        count: usize,
    ) -> Result<Vec<R::Elem>, Error> {
        checked(ring, self.evaluate_geometric(ring, start, ratio, count)?, count)
    }
}

impl<R: Ring, B: BlackBox<R> + ?Sized> Ask<R> for B {}

pub(crate) fn wrong_length(coordinates: usize, variables: usize) -> Error {
    Error::Invalid(format!("the point has {coordinates} coordinates, not {variables}"))
}

impl<R: Ring, B: BlackBox<R> + ?Sized> BlackBox<R> for &B {
    fn variables(&self) -> usize {
        (**self).variables()
    }
    fn evaluate(&self, ring: &R, point: &[R::Elem]) -> Result<R::Elem, Error> {
        (**self).evaluate(ring, point)
    }
    fn evaluate_batch(&self, ring: &R, points: &[Vec<R::Elem>]) -> Result<Vec<R::Elem>, Error> {
        (**self).evaluate_batch(ring, points)
    }
    fn evaluate_geometric(
        &self,
        ring: &R,
        start: &[R::Elem],
        ratio: &[R::Elem],
        count: usize,
    ) -> Result<Vec<R::Elem>, Error> {
        (**self).evaluate_geometric(ring, start, ratio, count)
    }
    fn certain_degree(&self) -> Option<u64> {
        (**self).certain_degree()
    }
}

/// The black box that a closure evaluates.
pub fn from_fn<R: Ring, C: Fn(&R, &[R::Elem]) -> R::Elem>(variables: usize, closure: C) -> impl BlackBox<R> {
    Closure { variables, closure }
}

struct Closure<C> {
    variables: usize,
    closure: C,
}

impl<R: Ring, C: Fn(&R, &[R::Elem]) -> R::Elem> BlackBox<R> for Closure<C> {
    fn variables(&self) -> usize {
        self.variables
    }
    fn evaluate(&self, ring: &R, point: &[R::Elem]) -> Result<R::Elem, Error> {
        if point.len() < self.variables {
            return Err(wrong_length(point.len(), self.variables));
        }
        Ok(ring.canonical((self.closure)(ring, point)))
    }
}
