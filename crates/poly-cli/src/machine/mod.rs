//! How much memory the process may have. Only Linux tells; elsewhere nothing is limited.

#[cfg(target_os = "linux")]
mod linux;

#[cfg(target_os = "linux")]
pub use linux::{limits, peak_memory};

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
