//! What a method tells the planner.

use poly_arith::Integers;
use rand::Rng;

use crate::adapters::Spread;
use crate::answer::{Polynomial, Summary, Terms};
use crate::check::WITHIN_BOUNDS;
use crate::engine::Report;
use crate::expression::magnitude;
use crate::input::Task;
use crate::packed::{self, Run};
use crate::{Error, Expanded};

/// A method's name, and what a user should know to choose it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct About {
    /// As [`Goal::method`](crate::Goal::method) takes it.
    pub name: &'static str,
    /// One line. It is empty for the methods that only the planner can choose.
    pub summary: &'static str,
    /// Whether it reads an expression, and so takes no box.
    pub needs_expression: bool,
}

pub(crate) trait Method {
    fn about(&self) -> About;

    /// What it would cost and how it is run, or else why it does not apply. It makes no call of an outside box.
    fn offer<'t, 'a, Z: Integers>(&self, task: &'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal>;
}

/// Why a method does not apply, for a user who has asked for it.
pub(crate) struct Refusal(pub(crate) &'static str);

pub(crate) const NO_POLYNOMIAL: Refusal = Refusal("this algorithm takes one polynomial, and no quotient");

/// One for each output, or none if the method has given up.
pub(crate) type Outcome<'a, Z> = Result<Option<Vec<Polynomial<'a, Z>>>, Error>;

type Start<'t, 'a, Z> = dyn Fn(Option<&dyn Rivals>, &mut dyn Rng) -> Outcome<'a, Z> + 't;

pub(crate) struct Offer<'t, 'a, Z: Integers> {
    pub(crate) cost: Cost<'t>,
    /// Only a trial gets rivals, and none if it was asked for by name.
    pub(crate) run: Box<Start<'t, 'a, Z>>,
}

impl<'t, 'a, Z: Integers> Offer<'t, 'a, Z> {
    pub(crate) fn new(
        cost: Cost<'t>,
        run: impl Fn(Option<&dyn Rivals>, &mut dyn Rng) -> Outcome<'a, Z> + 't,
    ) -> Self {
        Self { cost, run: Box::new(run) }
    }
}

pub(crate) enum Cost<'t> {
    /// The planner does not choose it.
    ByNameOnly,
    /// Where it applies, no other method is better.
    Least,
    /// It cannot foresee its time, but gives up once its [`Rivals`] are better.
    Trial,
    BySize {
        /// From the number of terms.
        estimate: Box<dyn Fn(f64) -> Estimate + 't>,
        /// It may be fast however many terms there are. They are then worth estimating only for these nanoseconds.
        patience: Option<f64>,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    pub(crate) nanoseconds: f64,
    /// What it must hold at once.
    pub(crate) bytes: f64,
}

impl Estimate {
    pub(crate) fn times(self, factor: f64) -> Self {
        Self { nanoseconds: factor * self.nanoseconds, bytes: factor * self.bytes }
    }
}

/// The other methods, as a trial sees them.
pub(crate) trait Rivals {
    /// Whether each costs more than the trial's `whole` run as far as it can see, of which it has `spent` these nanoseconds.
    fn are_worse(&self, whole: Estimate, spent: f64) -> Result<bool, Error>;

    /// Takes the trial's own estimate of the terms, which may spare another.
    fn expect_terms(&self, terms: f64);
}

/// About how many primes the coefficients over ℚ may need.
pub(crate) fn primes<Z: Integers>(task: &Task<Z>) -> f64 {
    task.input
        .polynomial()
        .map_or(1.0, |polynomial| 1.0 + (magnitude::coefficient_bits(&polynomial.gates) / 50.0).floor())
}

/// Whether to find the terms over ℚ, even if they are wanted modulo a prime. Long coefficients take too many primes.
pub(crate) fn is_best_over_rationals<Z: Integers>(task: &Task<Z>) -> bool {
    const MAX_BITS_TO_REDUCE: u64 = 1 << 12;
    task.input.modulus.is_none()
        || task
            .input
            .polynomial()
            .is_some_and(|polynomial| polynomial.coefficient_bits() <= MAX_BITS_TO_REDUCE)
}

/// Runs a method that calls the box and gives packed terms.
pub(crate) fn run_packed<'a, Z: Integers>(
    task: &Task<'a, Z>,
    about: About,
    expand: impl FnOnce(Run) -> Result<Option<Expanded<Z>>, Error>,
) -> Outcome<'a, Z> {
    let Some(black_box) = task.input.black_box() else { return Ok(None) };
    let options = task.certain_options();
    let calls_before = options.progress.calls();
    let spread = Spread::new(&black_box, &options)?;
    let Some(expanded) = expand(Run { black_box: &spread, options: &options, threads: &spread.threads })?
    else {
        return Ok(None);
    };
    packed_answer(task, about, expanded, options.progress.calls() - calls_before)
}

/// Holds the terms to the bounds that the caller has stated.
pub(crate) fn packed_answer<'a, Z: Integers>(
    task: &Task<'a, Z>,
    about: About,
    expanded: Expanded<Z>,
    calls: u64,
) -> Outcome<'a, Z> {
    if task.has_stated_bounds() && breaks_a_stated_bound(task, &expanded) {
        return Err(WITHIN_BOUNDS.broken());
    }
    let summary = Summary {
        method: about.name,
        class: if let packed::Method::Interpolation(algorithm) = expanded.method() {
            Some(algorithm.class())
        } else {
            None
        },
        calls,
        point_bits: if calls > 0 { 62 } else { 0 },
        report: Report::bounded_by(task.options.epsilon),
    };
    Ok(Some(vec![Polynomial::new(task, Terms::Packed(expanded), summary)]))
}

fn breaks_a_stated_bound<Z: Integers>(task: &Task<Z>, expanded: &Expanded<Z>) -> bool {
    let (input, options) = (&task.input, &task.options);
    let mut terms = 0;
    for (index, coefficient) in expanded.coefficients().enumerate() {
        if input
            .modulus
            .as_ref()
            .is_some_and(|modulus| modulus.unit(&coefficient.to_fraction(&input.integers)).is_none())
        {
            continue;
        }
        terms += 1;
        let exponents = || expanded.powers(index).map(|(_, exponent)| exponent);
        let exceeds = |value: u64, bound: Option<u64>| bound.is_some_and(|bound| value > bound);
        if exceeds(terms, options.terms)
            || exceeds(exponents().max().unwrap_or(0), options.degree)
            || exceeds(exponents().sum(), options.total_degree)
        {
            return true;
        }
    }
    false
}
