//! The methods that use only the values of a polynomial. The [`Interpolator`] runs them, when their terms are asked for.

use std::cell::LazyCell;

use poly_arith::{Fraction, Integers, PrimeField, Rationals, Ring};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::interpolator::{Answer, Interpolator, Request};
use super::offer::{
    About, Cost, Estimate, Method, NO_POLYNOMIAL, Offer, Outcome, Refusal, Rivals, is_best_over_rationals,
    primes,
};
use crate::answer::{DeferredRun, DeferredVisitor, Form, Polynomial, Summary, Terms};
use crate::engine::Report;
use crate::input::{Input, Task, Want};
use crate::lift::ExpandedCoefficient;
use crate::modulus::Modulus;
use crate::{Algorithm, BlackBox, Counted, Error, Expression, InterpolationOptions, Term};

/// The algebra of the sparse algorithms for each call.
const OWN_NANOSECONDS: f64 = 12e3;
/// The same for the diagram.
const DIAGRAM_NANOSECONDS: f64 = 500.0;

impl Method for Algorithm {
    fn about(&self) -> About {
        About { name: self.name(), summary: self.summary(), needs_expression: false }
    }

    fn offer<'t, 'a, Z: Integers>(&self, task: &'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal> {
        task.input.black_box().ok_or(NO_POLYNOMIAL)?;
        let algorithm = match *self {
            Self::BenOrTiwari if task.options.terms.is_some() && task.input.modulus.is_none() => {
                Self::BenOrTiwariDeterministic
            }
            named => named,
        };
        let cost =
            if task.input.is_sparse && *self == Self::BenOrTiwari { Cost::Least } else { Cost::ByNameOnly };
        Ok(Offer::new(cost, move |_, _| deferred(task, Some(algorithm), Request::Terms)))
    }
}

/// Ben-Or/Tiwari and the diagram by turns, or the diagram alone if only it has a chance.
pub(super) struct Turns;

impl Method for Turns {
    fn about(&self) -> About {
        About { name: "ben-or-tiwari and diagram by turns", summary: "", needs_expression: false }
    }

    fn offer<'t, 'a, Z: Integers>(&self, task: &'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal> {
        const BYTES_PER_TERM: f64 = 400.0;
        /// Arithmetic in an extension field, which a small modulus needs, is so much slower.
        const SMALL_FIELD: f64 = 30.0;
        const TIMES_THE_PATIENCE: f64 = 5.0;
        const TOO_MANY_TO_LIST: f64 = 1e9;
        task.input.black_box().ok_or(NO_POLYNOMIAL)?;
        let Some(polynomial) = task.input.polynomial() else {
            let is_all_wanted = !matches!(task.want, Want::First(_));
            return Ok(Offer::new(if is_all_wanted { Cost::Least } else { Cost::ByNameOnly }, |_, _| {
                deferred(task, None, Request::Terms)
            }));
        };
        // A diagram may be tiny however many terms it has, so no other method gets more than a few times the patience.
        let is_huge = polynomial.uncombined_terms() > TOO_MANY_TO_LIST;
        let for_diagram = match task.want {
            Want::Nested => Some(0.0),
            Want::Count => Some(3e7),
            _ => is_huge.then_some(3e8),
        };
        let for_diagram = for_diagram.filter(|_| is_multilinear(polynomial));
        // And far fewer terms may be left modulo a prime than over ℚ.
        let patience = for_diagram.or((!is_best_over_rationals(task)).then_some(1e9));
        let needs_diagram =
            matches!(task.want, Want::Nested | Want::Count) && is_huge && for_diagram.is_some();
        let algorithm = needs_diagram.then_some(Algorithm::Diagram);
        let of_term = LazyCell::new(move || {
            let rounds = match &task.input.modulus {
                Some(Modulus::Word(field)) if field.modulus() > 1 << 30 => 1.0,
                Some(_) => SMALL_FIELD,
                None => primes(task),
            };
            let nanoseconds = 2.0 * rounds * (OWN_NANOSECONDS + polynomial.nanoseconds_per_call());
            let is_held = patience.is_none() && !is_multilinear(polynomial);
            let bytes = BYTES_PER_TERM + polynomial.least_coefficient_bytes(&task.input.integers);
            Estimate { nanoseconds, bytes: if is_held { bytes } else { 0.0 } }
        });
        let longest = for_diagram.map_or(f64::INFINITY, |patience| TIMES_THE_PATIENCE * patience);
        let estimate = move |terms| {
            let Estimate { nanoseconds, bytes } = of_term.times(terms);
            Estimate { nanoseconds: nanoseconds.min(longest), bytes }
        };
        Ok(Offer::new(Cost::BySize { estimate: Box::new(estimate), patience }, move |_, _| {
            deferred(task, algorithm, Request::Terms)
        }))
    }
}

/// The diagram if the polynomial is multilinear, and otherwise Klivans/Spielman.
pub(super) struct FirstTerms;

impl Method for FirstTerms {
    fn about(&self) -> About {
        About { name: "diagram or klivans-spielman, term by term", summary: "", needs_expression: false }
    }

    fn offer<'t, 'a, Z: Integers>(&self, task: &'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal> {
        /// Calls before the first term, for each unit of the total degree, and calls for each further term.
        const CALLS_PER_DEGREE: f64 = 40.0;
        const CALLS_PER_TERM: f64 = 30.0;
        const LONGEST_ESTIMATE: f64 = 3e9;
        task.input.black_box().ok_or(NO_POLYNOMIAL)?;
        let Want::First(limit) = task.want else {
            return Err(Refusal("this method needs a limit on the terms"));
        };
        let run = |_: Option<&dyn Rivals>, _: &mut dyn Rng| deferred(task, None, Request::FirstTerms);
        let Some(polynomial) = task.input.polynomial() else { return Ok(Offer::new(Cost::Least, run)) };
        let calls = CALLS_PER_DEGREE * polynomial.total_degree() as f64 + CALLS_PER_TERM * limit as f64;
        let rounds = if task.input.modulus.is_none() { primes(task) } else { 1.0 };
        let own = if is_multilinear(polynomial) { DIAGRAM_NANOSECONDS } else { OWN_NANOSECONDS };
        let nanoseconds = calls * rounds * (own + polynomial.nanoseconds_per_call());
        // The first terms may well have short coefficients, so only the time of one prime is put at stake.
        let patience = Some(LONGEST_ESTIMATE.min(nanoseconds / rounds / 4.0));
        let estimate = Box::new(move |_| Estimate { nanoseconds, bytes: 0.0 });
        Ok(Offer::new(Cost::BySize { estimate, patience }, run))
    }
}

/// It only guides the plan, so its test needs no fresh point.
fn is_multilinear(polynomial: &Expression) -> bool {
    polynomial.is_multilinear(&mut Xoshiro256PlusPlus::seed_from_u64(0))
}

/// The answer that runs an algorithm, or without one the interpolator's choice for this request.
pub(crate) fn deferred<'a, Z: Integers>(
    task: &Task<'a, Z>,
    algorithm: Option<Algorithm>,
    request: Request,
) -> Outcome<'a, Z> {
    let Some(black_box) = task.input.black_box() else { return Ok(None) };
    let (input, variables) = (task.input.clone(), BlackBox::<PrimeField>::variables(black_box));
    let run =
        move |form, options: &InterpolationOptions, rng: &mut dyn Rng, visitor: DeferredVisitor<Z::Elem>| {
            let request = if form == Form::DiagramIfFound { Request::Diagram } else { request };
            run(&input, Interpolator::new(algorithm, request), options, rng, visitor)
        };
    let summary = Summary { method: algorithm.map_or("auto", Algorithm::name), ..Summary::default() };
    Ok(Some(vec![Polynomial::new(task, Terms::Deferred(Box::new(run), variables), summary)]))
}

fn run<Z: Integers>(
    input: &Input<Z>,
    interpolator: Interpolator,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
    visitor: DeferredVisitor<Z::Elem>,
) -> Result<DeferredRun<Z::Elem>, Error> {
    let black_box =
        Counted::new(input.black_box().ok_or_else(|| Error::Invalid("the input is no polynomial".into()))?);
    let q = Rationals(input.integers);
    let mut long =
        |term: Term<Fraction<Z::Elem>>| visitor(ExpandedCoefficient::Long(&term.coefficient), &term.monomial);
    let answer = match &input.modulus {
        None => interpolator.over_rationals(&q, &black_box, options, rng, &mut long)?,
        Some(Modulus::Big(field)) => {
            let mut whole =
                |Term { coefficient, monomial }| long(Term { coefficient: q.whole(coefficient), monomial });
            let answer = interpolator.over_field(field, &black_box, options, rng, &mut whole)?;
            with_fractions(answer, |residue| q.whole(residue.clone()))
        }
        Some(Modulus::Word(field)) => {
            let mut word =
                |term: Term<u64>| visitor(ExpandedCoefficient::Word(term.coefficient as i64), &term.monomial);
            let answer = interpolator.modulo(field, &black_box, options, rng, &mut word)?;
            with_fractions(answer, |&residue| q.integer(residue as i64))
        }
    };
    let summary = Summary {
        method: answer.algorithm.name(),
        class: Some(answer.algorithm.class()),
        calls: black_box.calls(),
        point_bits: black_box.point_bits(),
        report: Report::bounded_by(options.epsilon),
    };
    Ok(DeferredRun { flow: answer.flow, diagram: answer.diagram, summary })
}

fn with_fractions<E: Clone, T>(answer: Answer<E>, fraction: impl Fn(&E) -> T) -> Answer<T> {
    let diagram = answer.diagram.and_then(|diagram| diagram.try_map(|weight| Some(fraction(weight))));
    Answer { algorithm: answer.algorithm, flow: answer.flow, diagram }
}
