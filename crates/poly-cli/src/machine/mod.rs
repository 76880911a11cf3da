//! How much memory the process may have. Only Linux tells; elsewhere nothing is limited.

#[cfg(target_os = "linux")]
mod linux;

#[cfg(target_os = "linux")]
pub use linux::{limits, peak_memory};

use poly_enum::engine::EngineOptions;

use crate::arguments::Run;
use crate::failure::note;

/// What the engine holds beside its diagram, chiefly open subproblems.
const WORKING_MEMORY: u64 = 32 << 20;
/// The addresses that a thread reserves: its stack, and an arena of glibc's allocator.
const THREAD_ADDRESSES: u64 = 66 << 20;

/// Bytes that the process may take, where a limit is known.
#[derive(Default)]
pub struct Limits {
    /// The least of the free memory and the limits of the control groups.
    resident: Option<u64>,
    /// What `ulimit -v` and `ulimit -d` leave. They also count pages that are reserved and never touched.
    addresses: Option<u64>,
}

impl Limits {
    /// The tightest limit.
    pub fn available(&self) -> Option<u64> {
        self.resident.into_iter().chain(self.addresses).min()
    }

    /// The largest `--memory` that leaves room for the rest of a run on this many threads.
    pub fn for_diagram(&self, threads: u16) -> u64 {
        let without = |limit: u64, reserve: u64| limit.saturating_sub(reserve).max(limit / 4);
        let resident = self.resident.map(|limit| without(limit, WORKING_MEMORY) / 8 * 7);
        // An array that grows by doubling reserves up to twice what it uses.
        let addresses = self.addresses.map(|limit| without(limit, THREAD_ADDRESSES * u64::from(threads)) / 3);
        resident.into_iter().chain(addresses).min().unwrap_or(u64::MAX)
    }
}

#[cfg(not(target_os = "linux"))]
pub fn limits() -> Limits {
    Limits::default()
}

#[cfg(not(target_os = "linux"))]
pub fn peak_memory() -> Option<u64> {
    None
}

/// The options of a run, lowered to fit the limits.
pub fn engine_options(run: &Run) -> EngineOptions {
    let (mut options, limits) = (EngineOptions::default(), limits());
    (options.epsilon, options.time_gaps) = (run.epsilon, run.stats);
    options.threads = run.threads.into();
    options.matrix_memory = limits.available();
    options.memory = run.memory.unwrap_or(options.memory).min(limits.for_diagram(run.threads));
    if run.memory.is_some_and(|asked| asked > options.memory) {
        note(format_args!(
            "--memory is lowered to {} MB, to fit what this process may have",
            options.memory >> 20
        ));
    }
    options
}
