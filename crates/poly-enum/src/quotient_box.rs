use poly_arith::{Extension, Field};

use crate::Error;

/// The value of each output at one point, or `None` at a pole.
pub type Reply<E> = Option<Vec<E>>;

/// One or more quotients of polynomials that can only be evaluated, all by the same call.
pub trait QuotientBox<F: Field> {
    /// The length of every point.
    fn variables(&self) -> usize;

    /// The number of values in a reply.
    fn outputs(&self) -> usize;

    /// The reply at each point. Coordinates may be zero, so poles do occur.
    ///
    /// # Errors
    /// Usually [`Error::BlackBox`], which ends the run.
    fn replies(&self, field: &F, points: &[Vec<F::Elem>]) -> Result<Vec<Reply<F::Elem>>, Error>;

    /// How many calls it can make at once. Batches are filled up to a multiple of this with points that will probably
    /// be needed.
    fn parallel_calls(&self) -> usize {
        1
    }

    /// The same box over the extensions of a prime field, if it has values there. Only those tell x^p from x.
    fn in_extensions(&self) -> Option<&dyn QuotientBox<Extension>> {
        None
    }
}
