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

    /// A bound on the total degree that is certain, unlike those that a caller states in
    /// [`InterpolationOptions`](crate::InterpolationOptions). With one, the final check can be cheaper in a small field.
    fn certain_degree(&self) -> Option<u64> {
        None
    }
}

/// How the algorithms call a box: its replies are counted and made canonical before they are used.
pub(crate) trait Ask<R: Ring>: BlackBox<R> {
    fn value_at(&self, ring: &R, point: &[R::Elem]) -> Result<R::Elem, Error> {
        Ok(ring.canonical(self.evaluate(ring, point)?))
    }

    fn values_at(&self, ring: &R, points: &[Vec<R::Elem>]) -> Result<Vec<R::Elem>, Error> {
        let values = self.evaluate_batch(ring, points)?;
        if values.len() != points.len() {
            return Err(Error::BlackBox(format!(
                "it gave {} values for {} points",
                values.len(),
                points.len()
            )));
        }
        Ok(values.into_iter().map(|value| ring.canonical(value)).collect())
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
