//! The terms of a determinant or Pfaffian, which the fast engine finds as they are asked for.

use std::cmp::Ordering;
use std::ops::ControlFlow;

use poly_arith::{Fraction, Integers};
use rand::Rng;

use super::edge_packer::EdgePacker;
use super::nested::Part;
use super::term::{HeldTerm, Number, TermVisitor};
use crate::engine::{self, EngineOptions, Factored, Report, Semiring};
use crate::lift::ExpandedCoefficient;
use crate::modulus::Modulus;
use crate::{Error, ScaledPencil};

/// A pencil with the settings of one run.
pub(super) struct PencilRun<'a, Z: Integers> {
    pub(super) integers: Z,
    pub(super) scaled: &'a ScaledPencil<Z>,
    pub(super) variables: usize,
    pub(super) modulus: Option<&'a Modulus<Z>>,
    pub(super) options: EngineOptions,
}

impl<Z: Integers> PencilRun<'_, Z> {
    /// The terms over ℚ.
    pub(super) fn visit(
        &self,
        rng: &mut dyn Rng,
        visitor: &mut impl TermVisitor<Z::Elem>,
    ) -> Result<(ControlFlow<()>, Report), Error> {
        let (scaled, integers) = (self.scaled, &self.integers);
        let mut listing = engine::list(scaled.pencil(), &self.options, rng)?;
        let of_edges: Vec<&[(u32, i64)]> = self.edges().map(|edge| scaled.term(Some(edge)).1).collect();
        let (of_edges, common) = (&of_edges[..], scaled.term(None).1);
        let mut packer = EdgePacker::new(of_edges, common, self.variables);
        let accept_word = |edges: &[u32], in_pencil: i64| {
            let powers = monomial(of_edges, common, edges);
            let Some(word) = scaled.word_coefficient(edges, in_pencil) else {
                let long = scaled.coefficient(edges, &integers.integer(in_pencil));
                return visitor.visit(ExpandedCoefficient::Long(&long), powers);
            };
            if let Some(flow) =
                packer.as_mut().and_then(|packer| visitor.visit_packed(packer.term(word, edges)))
            {
                return flow;
            }
            packer = None;
            visitor.visit(ExpandedCoefficient::Word(word), powers)
        };
        let flow = match listing.visit_word_terms(accept_word)? {
            Some(flow) => flow,
            None => {
                visitor.expect_delays();
                listing.visit_terms(integers, |edges, in_pencil| {
                    let coefficient = scaled.coefficient(edges, in_pencil);
                    visitor.visit(ExpandedCoefficient::Long(&coefficient), monomial(of_edges, common, edges))
                })?
            }
        };
        Ok((flow, listing.certify()?))
    }

    /// The number of terms, unless the modulus calls for the whole diagram and that does not fit the memory.
    pub(super) fn count(&self, rng: &mut dyn Rng) -> Result<Option<(Z::Elem, Report)>, Error> {
        let z = &self.integers;
        let may_vanish = |modulus: &&Modulus<Z>| {
            self.scaled.pencil().coefficient_bits() + 1 >= z.bits(&modulus.prime()) || self.terms().is_none()
        };
        let Some(modulus) = self.modulus.filter(may_vanish) else {
            return engine::count(z, self.scaled.pencil(), &self.options, rng).map(Some);
        };
        let Some(diagram) = self.diagram(rng)? else { return Ok(None) };
        let lowest = LowestValuation { integers: *z, prime: modulus.prime() };
        let of_term = |edge: Option<u32>| lowest.of(self.scaled.term(edge).0);
        let sum = diagram.fold(&lowest, |weight| lowest.of(weight), |edge| of_term(Some(edge)));
        // No coefficient has the prime in its denominator, so those that survive have the lowest valuation, which is 0.
        let count = match lowest.times(&sum, &of_term(None)) {
            Some(Terms { valuation: 0, count }) => count,
            _ => z.zero(),
        };
        Ok(Some((count, Report::bounded_by(self.options.epsilon))))
    }

    /// The diagram and the common factor, unless it does not fit the memory or the modulus makes a part of it vanish.
    pub(super) fn parts(&self, rng: &mut dyn Rng) -> Result<Option<Vec<Part<Z::Elem>>>, Error> {
        let Some(mut terms) = self.terms() else { return Ok(None) };
        let common = Part { diagram: None, terms: terms.split_off(terms.len() - 1) };
        let diagram = self.diagram(rng)?.and_then(|diagram| diagram.try_map(|weight| self.reduced(weight)));
        Ok(diagram.map(|diagram| vec![Part { diagram: Some(diagram), terms }, common]))
    }

    fn diagram(&self, rng: &mut dyn Rng) -> Result<Option<Factored<Fraction<Z::Elem>>>, Error> {
        match engine::factor(&self.integers, self.scaled.pencil(), &self.options, rng) {
            Err(Error::MemoryLimit(_)) => Ok(None),
            diagram => diagram.map(Some),
        }
    }

    fn edges(&self) -> std::ops::Range<u32> {
        0..self.scaled.pencil().edges() as u32
    }

    /// The term that each edge stands for, and last the common factor, unless the modulus makes one zero or undefined.
    fn terms(&self) -> Option<Vec<HeldTerm<Z::Elem>>> {
        let term = |edge: Option<u32>| {
            let (coefficient, powers) = self.scaled.term(edge);
            Some(HeldTerm::new(Number::Long(self.reduced(coefficient)?), powers.iter().copied()))
        };
        self.edges().map(Some).chain([None]).map(term).collect()
    }

    fn reduced(&self, value: &Fraction<Z::Elem>) -> Option<Fraction<Z::Elem>> {
        self.modulus.map_or_else(|| Some(value.clone()), |modulus| modulus.unit(value))
    }
}

#[inline(always)]
fn monomial<'a>(
    of_edges: &'a [&'a [(u32, i64)]],
    common: &'a [(u32, i64)],
    edges: &'a [u32],
) -> impl Iterator<Item = (u32, i64)> {
    edges.iter().flat_map(|&edge| of_edges[edge as usize]).chain(common).copied()
}

/// Counts the terms whose coefficients have the fewest factors of a prime.
struct LowestValuation<Z: Integers> {
    integers: Z,
    prime: Z::Elem,
}

#[derive(Clone)]
struct Terms<N> {
    valuation: i64,
    count: N,
}

impl<Z: Integers> LowestValuation<Z> {
    fn of(&self, coefficient: &Fraction<Z::Elem>) -> Option<Terms<Z::Elem>> {
        let z = &self.integers;
        let divided = |value: &Z::Elem| {
            z.div_rem(value, &self.prime).filter(|(_, rest)| z.is_zero(rest)).map(|(quotient, _)| quotient)
        };
        let factors = |value: &Z::Elem| std::iter::successors(divided(value), divided).count() as i64;
        (!z.is_zero(coefficient.numerator())).then(|| Terms {
            valuation: factors(coefficient.numerator()) - factors(coefficient.denominator()),
            count: z.one(),
        })
    }
}

impl<Z: Integers> Semiring for LowestValuation<Z> {
    type Value = Option<Terms<Z::Elem>>;

    fn empty_sum(&self) -> Self::Value {
        None
    }

    fn empty_product(&self) -> Self::Value {
        Some(Terms { valuation: 0, count: self.integers.one() })
    }

    fn plus(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let (Some(first), Some(second)) = (a, b) else { return a.clone().or_else(|| b.clone()) };
        Some(match first.valuation.cmp(&second.valuation) {
            Ordering::Less => first.clone(),
            Ordering::Greater => second.clone(),
            Ordering::Equal => Terms { count: self.integers.add(&first.count, &second.count), ..*first },
        })
    }

    fn times(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let (a, b) = (a.as_ref()?, b.as_ref()?);
        Some(Terms { valuation: a.valuation + b.valuation, count: self.integers.mul(&a.count, &b.count) })
    }
}
