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
        Ok((self.closure)(ring, point))
    }
}
