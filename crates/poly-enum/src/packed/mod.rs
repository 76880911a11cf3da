//! Whole polynomials at about a microsecond a term, with each monomial packed into a few words.
//!
//! | module | job |
//! |---|---|
//! | `projections` | finds the terms of any box modulo a prime, by cyclic projections |
//! | `arithmetic` | multiplies an expression out modulo a prime, with determinants by shared minors |
//! | `lift` | turns such images into rational coefficients, and checks them against the box |
//! | `choose` | picks between the two methods for an expression |

mod choose;
pub(crate) mod layout;
pub(crate) mod lift;

use std::ops::ControlFlow;

pub(crate) use crate::method::projections::{
    over_field as projections_over_field, over_rationals as projections_over_rationals,
};
use layout::Layout;
use poly_arith::{Fraction, Integers, PrimeField, Rationals, Ring};

use crate::{Algorithm, Monomial, Term};

/// The terms of a polynomial modulo a prime, in no particular order.
pub(crate) struct Image {
    pub(crate) field: PrimeField,
    pub(crate) layout: Layout,
    /// `layout.words` words for each term.
    pub(crate) keys: Vec<u64>,
    pub(crate) residues: Vec<u64>,
}

/// How an expression is expanded.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// By multiplying out, with each minor of a matrix computed once.
    Minors,
    /// By interpolation.
    Interpolation(Algorithm),
}

/// A coefficient of an [`Expanded`] polynomial.
#[derive(Debug, PartialEq, Eq)]
pub enum ExpandedCoefficient<'a, E> {
    /// An integer that fits a word.
    Word(i64),
    /// Any other.
    Long(&'a Fraction<E>),
}

/// All terms of a polynomial over ℚ. A term takes a word for its coefficient, unless that is long, and a word for
/// every 64 bits of its exponents.
#[derive(Debug, Clone)]
pub struct Expanded<Z: Integers> {
    method: Method,
    pub(crate) layout: Layout,
    pub(crate) keys: Vec<u64>,
    /// `LONG` stands for the next of `long`.
    words: Vec<i64>,
    long: Vec<Fraction<Z::Elem>>,
}

const LONG: i64 = i64::MIN;

impl<Z: Integers> Expanded<Z> {
    /// The method that found it.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The number of terms.
    pub fn terms(&self) -> usize {
        self.words.len()
    }

    /// The coefficient of each term, in order.
    pub fn coefficients(&self) -> impl Iterator<Item = ExpandedCoefficient<'_, Z::Elem>> {
        let mut long = self.long.iter();
        self.words.iter().map(move |&word| match word {
            LONG => ExpandedCoefficient::Long(long.next().expect("each mark has its coefficient")),
            _ => ExpandedCoefficient::Word(word),
        })
    }

    /// The variables of the term with this index, ascending, each with its positive exponent. Like indexing, it
    /// panics if there is no such term.
    #[inline]
    pub fn powers(&self, index: usize) -> impl Iterator<Item = (u32, u64)> {
        self.layout.powers(&self.keys[index * self.layout.words..][..self.layout.words])
    }

    /// Gives each term to `visitor` in the general form, until it breaks.
    pub(crate) fn visit(
        &self,
        q: &Rationals<Z>,
        visitor: impl FnMut(Term<Fraction<Z::Elem>>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let term = |(index, coefficient)| Term {
            coefficient: match coefficient {
                ExpandedCoefficient::Word(word) => q.integer(word),
                ExpandedCoefficient::Long(fraction) => Fraction::clone(fraction),
            },
            monomial: Monomial::new(self.powers(index)),
        };
        self.coefficients().enumerate().map(term).try_for_each(visitor)
    }
}
