//! The settings of the algorithms for black boxes, and those of the engine.

mod engine;

use std::num::NonZeroU64;
use std::sync::Arc;

pub use engine::{EngineOptions, Progress, Report};

use crate::Error;

/// Asking for more threads gives this many.
pub(crate) const MAX_THREADS: usize = 256;

/// What is known of a black box, and how to probe it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct InterpolationOptions {
    /// The largest accepted chance that a run succeeds with a wrong result. Default 10⁻⁹.
    pub epsilon: f64,
    /// A bound d on the degree in each variable.
    pub degree: Option<u64>,
    /// A bound D on the total degree.
    pub total_degree: Option<u64>,
    /// A bound T on the number of terms.
    pub terms: Option<u64>,
    /// A bound C such that every coefficient is below 2^C in absolute value.
    pub coefficient_bits: Option<u64>,
    /// A common denominator of the coefficients, for [`one_call`](crate::paper::one_call). Default 1.
    pub denominator: NonZeroU64,
    /// Threads for the algorithms that can use several, given the feature `parallel`. At most 256 are
    /// started. Default 1.
    pub threads: usize,
    /// Bytes for the subproblems that [`Algorithm::Diagram`](crate::Algorithm::Diagram) remembers. Default 1 GiB.
    pub memory: u64,
    /// Bytes for a result that is held whole, or for the matrices of the engine. An input that is estimated to need more is
    /// refused. Default: no limit.
    pub result_memory: Option<u64>,
    /// Whether calls are known to be slow. An [`Interpolator`](crate::Interpolator) then does not time them to choose its
    /// algorithm, so the same seed leads to the same calls. Default false.
    pub has_slow_calls: bool,
    /// As [`EngineOptions::time_gaps`], for a run that the engine does. Default false.
    pub time_gaps: bool,
    /// Counters that the run updates, for another thread to watch.
    pub progress: Arc<Progress>,
    /// How random points are drawn. Default: small over ℚ, large over a finite field.
    pub points: Option<Points>,
    /// Whether to test the algorithm's assumptions, and to compare a complete run with the box at a fresh
    /// point. These calls use large points whatever `points` says. Default true. The modular
    /// algorithms of [`sparse`](crate::sparse) always compare, since that is how they know when to stop.
    pub check: bool,
    /// Which sequence of calls a seed leads to on an outside box. Saved replies are found again only under the number that
    /// they were made with. Under 1, quotients are never found by their denominators, and fractions take more primes. Default 2.
    pub call_sequence: u32,
    /// Whether some coefficient is already known to pass the limit.
    pub(crate) has_too_long_coefficient: bool,
}

impl Default for InterpolationOptions {
    fn default() -> Self {
        Self {
            epsilon: 1e-9,
            degree: None,
            total_degree: None,
            terms: None,
            coefficient_bits: None,
            denominator: NonZeroU64::MIN,
            threads: 1,
            memory: 1 << 30,
            result_memory: None,
            has_slow_calls: false,
            time_gaps: false,
            progress: Arc::default(),
            points: None,
            check: true,
            call_sequence: 2,
            has_too_long_coefficient: false,
        }
    }
}

/// The two ways to bring the error of a Schwartz–Zippel test below ε.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Points {
    /// Coordinates from 1 to 2D, and log₂(1/ε) repetitions.
    Small,
    /// One draw, with coordinates up to about D/ε. A finite field that has fewer elements repeats it.
    Large,
}

impl InterpolationOptions {
    /// For a polynomial that is derived from the input, and so need not keep its bounds.
    pub(crate) fn without_bounds(&self, epsilon: f64) -> Self {
        Self {
            epsilon,
            degree: None,
            total_degree: None,
            terms: None,
            has_too_long_coefficient: false,
            ..self.clone()
        }
    }

    /// The best stated bound on the degree in each variable.
    pub(crate) fn each_degree(&self) -> Option<u64> {
        self.degree.into_iter().chain(self.total_degree).min()
    }

    /// The bits of the longest coefficient that is sure to be found from its residues.
    pub(crate) fn coefficient_limit(&self) -> u64 {
        self.coefficient_bits.unwrap_or(0).max(1 << 18)
    }

    /// The best bound on the total degree, where the algorithm assumes degree `assumed` in each variable.
    pub(crate) fn total_degree_within(&self, variables: usize, assumed: u64) -> u64 {
        let each = self.degree.map_or(assumed, |degree| degree.min(assumed));
        each.saturating_mul(variables as u64).min(self.total_degree.unwrap_or(u64::MAX))
    }

    /// The bound on the total degree, for an algorithm that assumes none of its own.
    pub(crate) fn required_total_degree(&self, variables: usize) -> Result<u64, Error> {
        let missing =
            || Error::Invalid("this algorithm needs a bound on the degree or on the total degree".into());
        self.degree
            .or(self.total_degree)
            .map(|_| self.total_degree_within(variables, u64::MAX))
            .ok_or_else(missing)
    }

    /// log₂(1/ε). Error shares such as ε/2ⁿ underflow, so they are handled as logarithms.
    pub(crate) fn confidence(&self) -> Result<f64, Error> {
        crate::error::check_epsilon(self.epsilon)?;
        Ok(-self.epsilon.log2())
    }
}
