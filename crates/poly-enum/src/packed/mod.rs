//! Whole polynomials, with each monomial packed into a few words.

pub(crate) mod block;
pub(crate) mod circle;
pub(crate) mod layout;

use std::ops::ControlFlow;

pub use block::{PackedTerms, Renderer};
pub use layout::BitField;
use layout::{Layout, MonomialValues};
use poly_arith::{Fraction, Integers, PrimeField, Ring};
use rand::Rng;

use crate::lift::{Coefficients, ExpandedCoefficient, Lifted};
use crate::term::RationalTerms;
use crate::threads::{CHUNK, Threads};
use crate::{Algorithm, BlackBox, Error, InterpolationOptions, Monomial, Term, check};

/// A list of monomials.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Monomials {
    pub(crate) layout: Layout,
    /// `layout.words` words for each.
    pub(crate) keys: Vec<u64>,
}

impl Monomials {
    pub(crate) fn len(&self) -> usize {
        self.keys.len() / self.layout.words
    }

    #[inline]
    pub(crate) fn key(&self, index: usize) -> &[u64] {
        &self.keys[index * self.layout.words..][..self.layout.words]
    }

    #[inline]
    pub(crate) fn powers(&self, index: usize) -> impl Iterator<Item = (u32, u64)> {
        self.layout.powers(self.key(index))
    }
}

/// The terms of a polynomial modulo a prime.
pub(crate) struct Residues {
    pub(crate) monomials: Monomials,
    pub(crate) residues: Vec<u64>,
}

/// The black box, with the options and the threads of one run.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) black_box: &'a dyn BlackBox<PrimeField>,
    pub(crate) options: &'a InterpolationOptions,
    pub(crate) threads: &'a Threads,
}

impl Run<'_> {
    /// Whether these monomials, with the residue that `residue` gives for each index, add up to the box.
    pub(crate) fn agrees(
        self,
        field: &PrimeField,
        monomials: &Monomials,
        residue: &(impl Fn(usize) -> u64 + Sync),
        epsilon: f64,
        rng: &mut dyn Rng,
    ) -> Result<bool, Error> {
        let Monomials { layout, keys } = monomials;
        let sum_at = |point: &[u64]| {
            let values = MonomialValues::new(field, layout, point);
            let sums = self.threads.map(keys.chunks(CHUNK * layout.words).enumerate(), |(chunk, keys)| {
                let terms = keys.chunks_exact(layout.words).zip(chunk * CHUNK..);
                terms.fold(0, |sum, (key, index)| field.add(&sum, &values.times(residue(index), key)))
            });
            sums.iter().fold(0, |total, sum| field.add(&total, sum))
        };
        check::agrees(field, &self.black_box, self.options.total_degree, epsilon, rng, sum_at)
    }
}

/// How an expression is expanded.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// By multiplying out, with each minor of a matrix computed once.
    Minors,
    /// By interpolation.
    Interpolation(Algorithm),
    /// By dense arithmetic in one or two variables. Only [`interpolate`](crate::interpolate) uses it.
    Dense,
}

/// All terms of a polynomial over ℚ. A term takes a word for its coefficient, unless that is long, and a word for
/// every 64 bits of its exponents.
#[derive(Debug, Clone)]
pub struct Expanded<Z: Integers> {
    method: Method,
    monomials: Monomials,
    coefficients: Coefficients<Z::Elem>,
}

impl<Z: Integers> Expanded<Z> {
    /// Leaves out the monomials whose coefficient is zero.
    pub(crate) fn new(method: Method, lifted: Lifted<Monomials, Z::Elem>) -> Self {
        let Lifted { form: mut monomials, mut coefficients } = lifted;
        if (0..coefficients.len()).any(|index| coefficients.is_zero(index)) {
            let kept = (0..coefficients.len()).filter(|&index| !coefficients.is_zero(index));
            monomials.keys = kept.flat_map(|index| monomials.key(index)).copied().collect();
            coefficients.drop_zeros();
        }
        Self { method, monomials, coefficients }
    }

    /// The method that found it.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The number of terms.
    pub fn terms(&self) -> usize {
        self.coefficients.len()
    }

    /// The coefficient of each term, in order.
    pub fn coefficients(&self) -> impl Iterator<Item = ExpandedCoefficient<'_, Z::Elem>> {
        self.coefficients.iter()
    }

    /// The variables of the term with this index, ascending, each with its positive exponent. Like indexing, it
    /// panics if there is no such term.
    #[inline]
    pub fn powers(&self, index: usize) -> impl Iterator<Item = (u32, u64)> {
        self.monomials.powers(index)
    }

    pub(crate) fn to_terms(&self, integers: &Z) -> RationalTerms<Z::Elem> {
        let terms = self.coefficients().enumerate();
        terms
            .map(|(index, coefficient)| {
                (Monomial::new(self.powers(index)), coefficient.to_fraction(integers))
            })
            .collect()
    }

    /// Gives each term to `visitor` in the general form, until it breaks.
    pub(crate) fn visit(
        &self,
        integers: &Z,
        visitor: impl FnMut(Term<Fraction<Z::Elem>>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let term = |(index, coefficient): (usize, ExpandedCoefficient<Z::Elem>)| Term {
            coefficient: coefficient.to_fraction(integers),
            monomial: Monomial::new(self.powers(index)),
        };
        self.coefficients().enumerate().map(term).try_for_each(visitor)
    }
}
