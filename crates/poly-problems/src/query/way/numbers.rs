//! What totals are computed in: integers, or floats.

use poly_arith::{Integers, Ring};
use poly_enum::engine::Solutions;

use crate::Error;
use crate::float::{Float, Floats, Rounded};
use crate::program::{Program, Run, Total};

type Totals<E> = Result<Option<Vec<Total<E>>>, Error>;

pub(in crate::query) trait Numbers: Ring<Elem: 'static> + Copy + 'static {
    type Integers: Integers;

    fn integers(self) -> Self::Integers;

    /// The image of an exact count.
    fn of_count(self, count: <Self::Integers as Ring>::Elem) -> Self::Elem;

    /// As [`Program::total`].
    fn by_program(self, program: &Program, run: Run, weights: Option<&[Self::Elem]>) -> Totals<Self::Elem>;

    /// As [`Solutions::marginals`].
    fn marginals(
        self,
        solutions: &Solutions,
        weights: Option<&[Self::Elem]>,
    ) -> Option<(Self::Elem, Vec<Self::Elem>)>;

    fn of_natural(self, count: u128) -> Self::Elem {
        self.of_count(self.integers().natural(count))
    }
}

impl<Z: Integers> Numbers for Z {
    type Integers = Z;

    fn integers(self) -> Z {
        self
    }

    fn of_count(self, count: Z::Elem) -> Z::Elem {
        count
    }

    fn by_program(self, program: &Program, run: Run, weights: Option<&[Z::Elem]>) -> Totals<Z::Elem> {
        program.total(run, &self, weights)
    }

    fn marginals(
        self,
        solutions: &Solutions,
        weights: Option<&[Z::Elem]>,
    ) -> Option<(Z::Elem, Vec<Z::Elem>)> {
        solutions.marginals(&self, weights)
    }
}

impl<Z: Integers, T: Rounded> Numbers for Floats<Z, T> {
    type Integers = Z;

    fn integers(self) -> Z {
        self.integers
    }

    fn of_count(self, count: Z::Elem) -> T {
        T::of_real(Float::of_integer(&self.integers, &count))
    }

    fn by_program(self, program: &Program, run: Run, weights: Option<&[T]>) -> Totals<T> {
        program.rounded_total(run, weights)
    }

    fn marginals(self, solutions: &Solutions, weights: Option<&[T]>) -> Option<(T, Vec<T>)> {
        solutions.marginals_in(&self, weights)
    }
}
