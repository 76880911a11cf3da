//! The one type of answer. It counts, streams and nests its terms, in whichever form a method has left them.

mod deferred;
mod edge_packer;
mod nested;
mod pencil;
mod product;
mod shard;
mod streamed;
mod summary;
mod term;

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use deferred::{Deferred, DeferredRun, DeferredVisitor, Form};
pub use nested::Nested;
use nested::Part;
use pencil::PencilRun;
use poly_arith::{Fraction, Integers};
pub(crate) use product::Factor;
use rand::Rng;
use shard::ShardFilter;
pub(crate) use streamed::{BlockVisitor, Streamed};
pub use summary::Summary;
pub use term::TermVisitor;
use term::{Finishing, HeldTerm, Number, Tally, WithList, signed};

use crate::engine::{EngineOptions, Progress};
use crate::input::{Task, Want};
use crate::modulus::Modulus;
use crate::term::SignedTerms;
use crate::{Error, Expanded, InterpolationOptions, Monomial, ScaledPencil, Term};

/// A polynomial or a quotient, as [`interpolate`](crate::interpolate) gives it. Exponents are negative where an expression
/// divides by a monomial. Modulo a prime, coefficients are residues from 1 on.
///
/// It may be [lazy](Self::is_lazy), so that each of its operations is a run. They take that run's counters and random source.
pub struct Polynomial<'a, Z: Integers> {
    integers: Z,
    terms: Terms<'a, Z>,
    /// The terms are still to be reduced by this, and divided by `divisor`.
    modulus: Option<Modulus<Z>>,
    divisor: Monomial,
    /// There is one if the terms of other shards are still to be dropped.
    filter: Option<ShardFilter>,
    denominator: Option<Box<Self>>,
    /// The number of an expression's variables.
    variables: usize,
    want: Want,
    options: InterpolationOptions,
    summary: Mutex<Summary>,
}

/// The forms in which a method may leave the terms.
pub(crate) enum Terms<'a, Z: Integers> {
    Listed(Listed<Z::Elem>),
    Packed(Expanded<Z>),
    Streamed(Streamed<Z>),
    Pencil(Arc<ScaledPencil<Z>>),
    /// Of this many variables.
    Deferred(Box<Deferred<'a, Z::Elem>>, usize),
    Product(Vec<Factor<'a, Z>>),
}

pub(crate) struct Listed<E>(Vec<HeldTerm<E>>);

impl<E: Clone> FromIterator<Term<Fraction<E>>> for Listed<E> {
    fn from_iter<I: IntoIterator<Item = Term<Fraction<E>>>>(terms: I) -> Self {
        Self(terms.into_iter().map(HeldTerm::of).collect())
    }
}

impl<Z: Integers> std::fmt::Debug for Polynomial<'_, Z> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Polynomial").field("summary", &self.summary()).finish_non_exhaustive()
    }
}

impl<'a, Z: Integers> Polynomial<'a, Z> {
    /// The answer to a task, from the terms of its numerator.
    pub(crate) fn new(task: &Task<Z>, terms: Terms<'a, Z>, summary: Summary) -> Self {
        let (is_reduced, is_divided) = match &terms {
            Terms::Listed(_) | Terms::Deferred(..) => (true, false),
            Terms::Pencil(_) => (false, true),
            Terms::Packed(_) | Terms::Product(_) => (false, false),
            Terms::Streamed(streamed) => (streamed.is_reduced, false),
        };
        let has_other_shards = task.is_sharded() && !matches!(terms, Terms::Streamed(_));
        let filter = task
            .input
            .formula()
            .filter(|_| has_other_shards)
            .map(|formula| ShardFilter::new(formula, task.shard));
        let divisor = task.input.formula().filter(|_| !is_divided).map(|formula| formula.divisor().clone());
        Self {
            integers: task.input.integers,
            terms,
            modulus: task.input.modulus.clone().filter(|_| !is_reduced),
            divisor: divisor.unwrap_or_default(),
            filter,
            denominator: None,
            variables: task.input.names().len(),
            want: task.want,
            options: task.options.clone(),
            summary: Mutex::new(summary),
        }
    }

    /// From terms that need no more work, each a coefficient and its powers.
    pub(crate) fn of_terms(
        terms: impl IntoIterator<Item = (Fraction<Z::Elem>, Vec<(u32, i64)>)>,
        variables: usize,
        options: &InterpolationOptions,
        summary: Summary,
    ) -> Self {
        let held = |(coefficient, powers)| HeldTerm { coefficient: Number::Long(coefficient), powers };
        Self {
            integers: Z::default(),
            terms: Terms::Listed(Listed(terms.into_iter().map(held).collect())),
            modulus: None,
            divisor: Monomial::default(),
            filter: None,
            denominator: None,
            variables,
            want: Want::Terms,
            options: options.clone(),
            summary: Mutex::new(summary),
        }
    }

    /// Each coefficient with its powers, by ascending variable.
    pub(crate) fn all_terms(&self, rng: &mut dyn Rng) -> Result<SignedTerms<Z::Elem>, Error> {
        let terms = self.first_terms(usize::MAX, &self.options.progress, rng)?.into_iter();
        Ok(terms.map(|term| (term.coefficient.get().to_fraction(&self.integers), term.powers)).collect())
    }

    pub(crate) fn over(self, denominator: Self) -> Self {
        Self { denominator: Some(Box::new(denominator)), ..self }
    }

    /// The terms of a method that packs them.
    pub(crate) fn into_expanded(self, rng: &mut dyn Rng) -> Result<Option<Expanded<Z>>, Error> {
        match self.terms {
            Terms::Packed(expanded) => Ok(Some(expanded)),
            Terms::Streamed(streamed) => streamed.collect(&self.options, rng).map(Some),
            _ => Ok(None),
        }
    }

    /// That of a quotient in lowest terms, whose first term has the coefficient 1. The other functions are then about the
    /// numerator.
    pub fn denominator(&self) -> Option<&Self> {
        self.denominator.as_deref()
    }

    /// Whether it has a denominator that is not 1.
    pub fn is_proper_quotient(&self) -> bool {
        matches!(self.denominator(), Some(Self { terms: Terms::Listed(Listed(terms)), .. }) if !terms[0].powers.is_empty())
    }

    /// Whether its terms are found only as they are asked for, and may be too many to hold.
    pub fn is_lazy(&self) -> bool {
        const FEW_ENOUGH_TO_HOLD: f64 = 2e7;
        match &self.terms {
            Terms::Listed(_) | Terms::Packed(_) => false,
            Terms::Streamed(streamed) => streamed.terms > FEW_ENOUGH_TO_HOLD,
            _ => true,
        }
    }

    /// How it was found.
    pub fn summary(&self) -> Summary {
        let mut summary = self.summary.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if let Terms::Product(factors) = &self.terms {
            for own in factors.iter().map(|factor| factor.polynomial.summary()) {
                summary.calls += own.calls;
                summary.point_bits = summary.point_bits.max(own.point_bits);
                summary.report.absorb(&own.report);
            }
        }
        summary
    }

    /// Gives each term to `visitor`. The result is `Continue` after all of them, and `Break` if the visitor stopped it.
    ///
    /// # Errors
    /// Those of the method, if it is lazy. The terms given out before may then be wrong.
    pub fn visit(
        &self,
        progress: &Arc<Progress>,
        rng: &mut dyn Rng,
        visitor: &mut impl TermVisitor<Z::Elem>,
    ) -> Result<ControlFlow<()>, Error> {
        let Some(filter) = &self.filter else { return self.visit_all_shards(progress, rng, visitor) };
        if matches!(self.terms, Terms::Deferred(..)) {
            visitor.expect_delays();
        }
        let in_shard: &mut product::Visitor<Z::Elem> = &mut |coefficient, powers| match filter.accepts(powers)
        {
            true => visitor.visit(coefficient, powers.iter().copied()),
            false => ControlFlow::Continue(()),
        };
        self.visit_all_shards(progress, rng, &mut WithList::new(in_shard))
    }

    fn visit_all_shards(
        &self,
        progress: &Arc<Progress>,
        rng: &mut dyn Rng,
        visitor: &mut impl TermVisitor<Z::Elem>,
    ) -> Result<ControlFlow<()>, Error> {
        let visitor =
            &mut Finishing { modulus: self.modulus.as_ref(), divisor: &self.divisor, inner: visitor };
        match &self.terms {
            Terms::Listed(Listed(terms)) => Ok(terms
                .iter()
                .try_for_each(|term| visitor.visit(term.coefficient.get(), term.powers.iter().copied()))),
            Terms::Packed(expanded) => {
                Ok(expanded.coefficients().enumerate().try_for_each(|(index, coefficient)| {
                    visitor.visit(
                        coefficient,
                        expanded.powers(index).map(|(variable, exponent)| (variable, exponent as i64)),
                    )
                }))
            }
            Terms::Streamed(streamed) => streamed.visit(&self.options_with(progress), rng, visitor),
            Terms::Pencil(scaled) => {
                let (flow, report) = self.pencil_run(scaled, progress).visit(rng, visitor)?;
                self.record(|summary| summary.report = report);
                Ok(flow)
            }
            Terms::Deferred(run, _) => Ok(self.run(run, Form::Terms, progress, rng, visitor)?.flow),
            Terms::Product(factors) => {
                if factors.iter().any(|factor| matches!(factor.polynomial.terms, Terms::Deferred(..))) {
                    visitor.expect_delays();
                }
                product::visit(&self.integers, factors, progress, rng, &mut |coefficient, powers| {
                    visitor.visit(coefficient, powers.iter().copied())
                })
            }
        }
    }

    /// The number of terms, without visiting them where that is possible.
    ///
    /// # Errors
    /// Those of the method, if it is lazy.
    pub fn count(&self, progress: &Arc<Progress>, rng: &mut dyn Rng) -> Result<Z::Elem, Error> {
        let (z, mut tally) = (&self.integers, Tally(0));
        match &self.terms {
            _ if self.filter.is_some() => _ = self.visit(progress, rng, &mut tally)?,
            Terms::Streamed(streamed) if self.modulus.is_none() => {
                tally.0 = streamed.count_all(&self.options_with(progress), rng)?;
            }
            Terms::Packed(expanded) if self.modulus.is_none() => tally.0 = expanded.terms() as u64,
            Terms::Product(factors) => {
                let mut counts = factors.iter().map(|factor| factor.polynomial.count(progress, rng));
                return counts.try_fold(z.one(), |product, count| Ok(z.mul(&product, &count?)));
            }
            Terms::Deferred(run, _) => {
                if let Some(diagram) = self.run(run, Form::DiagramIfFound, progress, rng, &mut tally)?.diagram
                {
                    return Ok(diagram.terms(z));
                }
            }
            other => {
                if let Terms::Pencil(scaled) = other
                    && let Some((count, report)) = self.pencil_run(scaled, progress).count(rng)?
                {
                    self.record(|summary| summary.report = report);
                    return Ok(count);
                }
                let _ = self.visit(progress, rng, &mut tally)?;
            }
        }
        Ok(z.natural(tally.0.into()))
    }

    /// Nested sums and products, if it has such a form. Otherwise `visitor` gets the terms.
    ///
    /// # Errors
    /// Those of the method, if it is lazy.
    pub fn nest(
        &self,
        progress: &Arc<Progress>,
        rng: &mut dyn Rng,
        visitor: &mut impl TermVisitor<Z::Elem>,
    ) -> Result<Option<Nested<Z>>, Error> {
        let parts = match &self.terms {
            _ if self.filter.is_some() => None,
            Terms::Pencil(scaled) => self.pencil_run(scaled, progress).parts(rng)?,
            Terms::Product(factors) => Some(product::parts(factors, progress, rng)?),
            Terms::Deferred(run, variables) => {
                let visitor =
                    &mut Finishing::<Z, _> { modulus: None, divisor: &self.divisor, inner: visitor };
                let Some(diagram) = self.run(run, Form::DiagramIfFound, progress, rng, visitor)?.diagram
                else {
                    return Ok(None);
                };
                let terms =
                    (0..*variables as u32).map(|variable| HeldTerm::new(Number::Word(1), [(variable, 1)]));
                Some(vec![Part { diagram: Some(diagram), terms: terms.collect() }])
            }
            Terms::Listed(_) | Terms::Packed(_) | Terms::Streamed(_) => None,
        };
        let Some(mut parts) = parts else { return self.visit(progress, rng, visitor).map(|_| None) };
        if self.divisor.total_degree() > 0 {
            parts.push(Part {
                diagram: None,
                terms: vec![HeldTerm::new(Number::Word(1), signed(&self.divisor, -1))],
            });
        }
        Ok(Some(Nested { integers: self.integers, parts }))
    }

    /// The same with all its terms in memory, so that it no longer needs its box.
    ///
    /// # Errors
    /// Those of the method, if it is lazy.
    pub fn listed(
        &self,
        progress: &Arc<Progress>,
        rng: &mut dyn Rng,
    ) -> Result<Polynomial<'static, Z>, Error> {
        let terms = self.first_terms(usize::MAX, progress, rng)?;
        let denominator =
            self.denominator().map(|denominator| denominator.listed(progress, rng)).transpose()?;
        Ok(Polynomial {
            integers: self.integers,
            terms: Terms::Listed(Listed(terms)),
            modulus: None,
            divisor: Monomial::default(),
            filter: None,
            denominator: denominator.map(Box::new),
            variables: self.variables,
            want: self.want,
            options: self.options.clone(),
            summary: Mutex::new(self.summary()),
        })
    }

    fn first_terms(
        &self,
        limit: usize,
        progress: &Arc<Progress>,
        rng: &mut dyn Rng,
    ) -> Result<Vec<HeldTerm<Z::Elem>>, Error> {
        let mut terms = Vec::new();
        let _ = self.visit_listed(progress, rng, &mut |coefficient, powers| {
            terms.push(HeldTerm::new(Number::new(coefficient), powers.iter().copied()));
            if terms.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(terms)
    }

    /// As `visit`, with one instance for all closures.
    fn visit_listed(
        &self,
        progress: &Arc<Progress>,
        rng: &mut dyn Rng,
        visitor: &mut product::Visitor<Z::Elem>,
    ) -> Result<ControlFlow<()>, Error> {
        self.visit(progress, rng, &mut WithList::new(visitor))
    }

    fn pencil_run<'r>(&'r self, scaled: &'r ScaledPencil<Z>, progress: &Arc<Progress>) -> PencilRun<'r, Z> {
        let InterpolationOptions { epsilon, memory, result_memory, threads, time_gaps, .. } = self.options;
        let progress = progress.clone();
        let options = EngineOptions {
            epsilon,
            memory,
            matrix_memory: result_memory,
            prime: None,
            threads,
            time_gaps,
            progress,
        };
        PencilRun {
            integers: self.integers,
            scaled,
            variables: self.variables,
            modulus: self.modulus.as_ref(),
            options,
        }
    }

    fn run(
        &self,
        run: &Deferred<Z::Elem>,
        form: Form,
        progress: &Arc<Progress>,
        rng: &mut dyn Rng,
        visitor: &mut impl TermVisitor<Z::Elem>,
    ) -> Result<DeferredRun<Z::Elem>, Error> {
        visitor.expect_delays();
        let ended = run(form, &self.options_with(progress), rng, &mut |coefficient, monomial| {
            visitor.visit(coefficient, signed(monomial, 1))
        })?;
        self.record(|summary| summary.clone_from(&ended.summary));
        Ok(ended)
    }

    fn options_with(&self, progress: &Arc<Progress>) -> InterpolationOptions {
        InterpolationOptions { progress: progress.clone(), ..self.options.clone() }
    }

    fn record(&self, change: impl FnOnce(&mut Summary)) {
        change(&mut self.summary.lock().unwrap_or_else(PoisonError::into_inner));
    }
}
