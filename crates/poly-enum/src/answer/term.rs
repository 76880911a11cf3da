//! Terms as an answer gives them out, and as it keeps them.

use std::ops::ControlFlow;

use poly_arith::{Fraction, Integers, Rationals, Ring};

use crate::lift::ExpandedCoefficient;
use crate::modulus::Modulus;
use crate::packed::PackedTerms;
use crate::{BitField, Monomial, Renderer, Term};

/// Takes the terms of a [`Polynomial`](super::Polynomial), whose integers have the type `E`.
pub trait TermVisitor<E>: Send {
    /// Takes one term. Its monomial is the product of the `powers`, each a variable and an exponent. They come in no order,
    /// a variable may repeat, and an exponent may be negative.
    fn visit(
        &mut self,
        coefficient: ExpandedCoefficient<E>,
        powers: impl Iterator<Item = (u32, i64)>,
    ) -> ControlFlow<()>;

    /// Is offered several terms at once, where a method has them in that form. If it declines, as it does by default, it
    /// gets them one by one.
    fn visit_packed(&mut self, _terms: PackedTerms) -> Option<ControlFlow<()>> {
        None
    }

    /// Is asked, before packed terms with these fields come from several threads, for the part of its work that each thread
    /// can do for itself. The result comes with the terms, as [`PackedTerms::text`].
    fn renderer(&self, _fields: &[BitField]) -> Option<Renderer> {
        None
    }

    /// Is told that there may be a wait before each further term.
    fn expect_delays(&mut self) {}
}

/// The powers of a monomial, times `sign`.
pub(super) fn signed(monomial: &Monomial, sign: i64) -> impl Iterator<Item = (u32, i64)> {
    monomial.powers().iter().map(move |&(variable, exponent)| (variable, sign * exponent as i64))
}

/// A closure as a visitor. It gets the powers as a list.
pub(super) struct WithList<C> {
    closure: C,
    powers: Vec<(u32, i64)>,
}

impl<C> WithList<C> {
    pub(super) fn new<E>(closure: C) -> Self
    where
        C: FnMut(ExpandedCoefficient<E>, &[(u32, i64)]) -> ControlFlow<()>,
    {
        Self { closure, powers: Vec::new() }
    }
}

impl<E, C: FnMut(ExpandedCoefficient<E>, &[(u32, i64)]) -> ControlFlow<()> + Send> TermVisitor<E>
    for WithList<C>
{
    fn visit(
        &mut self,
        coefficient: ExpandedCoefficient<E>,
        powers: impl Iterator<Item = (u32, i64)>,
    ) -> ControlFlow<()> {
        self.powers.clear();
        self.powers.extend(powers);
        (self.closure)(coefficient, &self.powers)
    }
}

/// Counts terms.
pub(super) struct Tally(pub(super) u64);

impl<E> TermVisitor<E> for Tally {
    fn visit(&mut self, _: ExpandedCoefficient<E>, _: impl Iterator<Item = (u32, i64)>) -> ControlFlow<()> {
        self.0 += 1;
        ControlFlow::Continue(())
    }
}

/// Reduces each term and divides it by a monomial, before it passes it on. It drops those that the modulus makes zero.
pub(super) struct Finishing<'a, Z: Integers, V> {
    pub(super) modulus: Option<&'a Modulus<Z>>,
    pub(super) divisor: &'a Monomial,
    pub(super) inner: &'a mut V,
}

impl<Z: Integers, V> Finishing<'_, Z, V> {
    fn changes_nothing(&self) -> bool {
        self.modulus.is_none() && self.divisor.powers().is_empty()
    }
}

impl<Z: Integers, V: TermVisitor<Z::Elem>> TermVisitor<Z::Elem> for Finishing<'_, Z, V> {
    #[inline(always)]
    fn visit(
        &mut self,
        coefficient: ExpandedCoefficient<Z::Elem>,
        powers: impl Iterator<Item = (u32, i64)>,
    ) -> ControlFlow<()> {
        let long;
        let coefficient = match (self.modulus, coefficient) {
            (None, coefficient) => coefficient,
            (Some(modulus), coefficient) => {
                let word = if let ExpandedCoefficient::Word(word) = coefficient {
                    modulus.reduce_word(word)
                } else {
                    None
                };
                long =
                    word.is_none().then(|| modulus.unit(&coefficient.to_fraction(&Z::default()))).flatten();
                match (word, &long) {
                    (Some(word @ 1..), _) => ExpandedCoefficient::Word(word),
                    (_, Some(long)) => ExpandedCoefficient::Long(long),
                    _ => return ControlFlow::Continue(()),
                }
            }
        };
        self.inner.visit(coefficient, powers.chain(signed(self.divisor, -1)))
    }

    fn visit_packed(&mut self, terms: PackedTerms) -> Option<ControlFlow<()>> {
        self.changes_nothing().then(|| self.inner.visit_packed(terms))?
    }

    fn renderer(&self, fields: &[BitField]) -> Option<Renderer> {
        self.changes_nothing().then(|| self.inner.renderer(fields))?
    }

    fn expect_delays(&mut self) {
        self.inner.expect_delays();
    }
}

/// A coefficient that is kept.
#[derive(Debug, Clone)]
pub(super) enum Number<E> {
    Word(i64),
    Long(Fraction<E>),
}

impl<E: Clone> Number<E> {
    pub(super) fn new(coefficient: ExpandedCoefficient<E>) -> Self {
        match coefficient {
            ExpandedCoefficient::Word(word) => Self::Word(word),
            ExpandedCoefficient::Long(fraction) => Self::Long(fraction.clone()),
        }
    }

    pub(super) fn get(&self) -> ExpandedCoefficient<'_, E> {
        match self {
            Self::Word(word) => ExpandedCoefficient::Word(*word),
            Self::Long(fraction) => ExpandedCoefficient::Long(fraction),
        }
    }

    #[inline]
    pub(super) fn times<Z: Integers<Elem = E>>(&self, integers: &Z, other: &Self) -> Self {
        let q = Rationals(*integers);
        Self::Long(match (self, other) {
            (Self::Word(a), Self::Word(b)) => match a.checked_mul(*b) {
                Some(product) => return Self::Word(product),
                None => q.whole(integers.mul(&integers.integer(*a), &integers.integer(*b))),
            },
            (Self::Long(a), Self::Long(b)) => q.mul(a, b),
            (Self::Long(long), Self::Word(word)) | (Self::Word(word), Self::Long(long)) => {
                q.mul(long, &q.integer(*word))
            }
        })
    }
}

/// A term that is kept. Its exponents may be negative.
#[derive(Debug, Clone)]
pub(super) struct HeldTerm<E> {
    pub(super) coefficient: Number<E>,
    /// By ascending variable.
    pub(super) powers: Vec<(u32, i64)>,
}

impl<E: Clone> HeldTerm<E> {
    pub(super) fn new(coefficient: Number<E>, powers: impl IntoIterator<Item = (u32, i64)>) -> Self {
        let mut powers: Vec<_> = powers.into_iter().collect();
        powers.sort_unstable();
        powers.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            earlier.1 += if is_same { later.1 } else { 0 };
            is_same
        });
        powers.retain(|&(_, exponent)| exponent != 0);
        Self { coefficient, powers }
    }

    pub(super) fn of(term: Term<Fraction<E>>) -> Self {
        Self { coefficient: Number::Long(term.coefficient), powers: signed(&term.monomial, 1).collect() }
    }

    /// The same with the variable `numbers[v]` for each variable v.
    pub(super) fn renumbered(mut self, numbers: &[u32]) -> Self {
        self.powers.iter_mut().for_each(|(variable, _)| *variable = numbers[*variable as usize]);
        self
    }
}
