use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crate::Error;

/// Settings of the fast engine.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct EngineOptions {
    /// The largest accepted chance that a run succeeds with a wrong, repeated or missing solution.
    /// Default 10⁻⁹.
    pub epsilon: f64,
    /// Bytes for remembered subproblems. With less, listing and counting are slower, and
    /// [`compile`](crate::engine::compile) may fail. Default 1 GiB.
    pub memory: u64,
    /// Bytes for the input's own matrices; an input estimated to need more is refused. Default: no limit.
    pub matrix_memory: Option<u64>,
    /// The prime to work modulo: above twice the number of edges, and below 2⁶⁰. Default: a random prime
    /// of 60 bits. A small one makes [`Error::Unlucky`](crate::Error::Unlucky) common.
    pub prime: Option<u64>,
    /// Threads for a count, which share what they remember. At most 256 are started. Default 1.
    pub threads: usize,
    /// Whether to measure [`Report::longest_gap`]. Default false.
    pub time_gaps: bool,
    /// Counters that the run updates, for another thread to watch.
    pub progress: Arc<Progress>,
}

impl Default for EngineOptions {
    fn default() -> Self {
        Self {
            epsilon: 1e-9,
            memory: 1 << 30,
            matrix_memory: None,
            prime: None,
            threads: 1,
            time_gaps: false,
            progress: Arc::default(),
        }
    }
}

/// Live counters of the runs that share it, and a way to stop them.
#[derive(Debug, Default)]
pub struct Progress {
    pub(crate) nodes: AtomicU64,
    pub(crate) evictions: AtomicU64,
    pub(crate) calls: AtomicU64,
    pub(crate) terms: AtomicU64,
    stage: Mutex<&'static str>,
    /// The bits of two floats.
    share_done: AtomicU64,
    expected_seconds: AtomicU64,
    is_cancelled: AtomicBool,
}

/// Counters are no setting, so they do not make options differ.
impl PartialEq for Progress {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Progress {
    /// Makes the runs end with [`Error::Cancelled`] at their next batch of subproblems, states or calls. A determinant
    /// that has begun is finished first.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// For a run to call now and then.
    ///
    /// # Errors
    /// [`Error::Cancelled`] after [`cancel`](Self::cancel).
    pub fn proceed(&self) -> Result<(), Error> {
        if self.is_cancelled.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Subproblems solved by arithmetic so far, in steps of 256.
    pub fn nodes(&self) -> u64 {
        self.nodes.load(Ordering::Relaxed)
    }

    /// Calls of the box so far, by an [`Interpolator`](crate::Interpolator) or an expansion.
    pub fn calls(&self) -> u64 {
        self.calls.load(Ordering::Relaxed)
    }

    /// Terms that an interpolation has found but not yet given out.
    pub fn terms(&self) -> u64 {
        self.terms.load(Ordering::Relaxed)
    }

    /// What an interpolation is doing, in a few words. It is empty for other runs.
    pub fn stage(&self) -> &'static str {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn begin(&self, stage: &'static str) {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage;
    }

    /// How often the memory has been full.
    pub fn evictions(&self) -> u64 {
        self.evictions.load(Ordering::Relaxed)
    }

    /// For a run that keeps its own memory: that has been full once more.
    pub fn record_eviction(&self) {
        self.evictions.fetch_add(1, Ordering::Relaxed);
    }

    /// How far a count is, from 0 to 1. It stays 0 for a run that cannot tell.
    pub fn share_done(&self) -> f64 {
        f64::from_bits(self.share_done.load(Ordering::Relaxed))
    }

    /// Sets [`share_done`](Self::share_done).
    pub fn set_share_done(&self, share: f64) {
        self.share_done.store(share.to_bits(), Ordering::Relaxed);
    }

    /// A rough estimate of the time of a count on one thread, or 0 if there is none.
    pub fn expected_seconds(&self) -> f64 {
        f64::from_bits(self.expected_seconds.load(Ordering::Relaxed))
    }

    /// Sets [`expected_seconds`](Self::expected_seconds).
    pub fn set_expected_seconds(&self, seconds: f64) {
        self.expected_seconds.store(seconds.to_bits(), Ordering::Relaxed);
    }
}

/// What a certified run did.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Solutions visited; 0 for a run that does not list.
    pub visited: u64,
    /// Subproblems solved by arithmetic.
    pub nodes: u64,
    /// How often the memory was full and subproblems were forgotten.
    pub evictions: u64,
    /// The longest time that the engine took between two solutions, if it was measured.
    pub longest_gap: Option<Duration>,
    /// A bound on the chance that the run is wrong although its certificate held.
    pub error_bound: f64,
}

impl Report {
    /// That of a run which has no figures but its error bound.
    pub(crate) fn bounded_by(error_bound: f64) -> Self {
        Self { error_bound, ..Self::default() }
    }

    /// Adds the figures of another run, so that this reports on both.
    pub fn absorb(&mut self, other: &Self) {
        self.visited += other.visited;
        self.nodes += other.nodes;
        self.evictions += other.evictions;
        self.longest_gap = self.longest_gap.max(other.longest_gap);
        self.error_bound += other.error_bound;
    }
}
