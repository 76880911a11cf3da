//! The output that all threads share, and the count of its solutions against the limit.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use crate::failure::Failure;
use crate::output_file::OutputFile;

pub struct SharedOutput<'a> {
    /// `None` stands for standard output.
    file: Option<&'a OutputFile>,
    /// Held while writing, so a slow reader stalls every thread and no text piles up.
    failure: Mutex<Option<Failure>>,
    /// Solutions that `--limit` still allows, and that no thread has reserved.
    unreserved: AtomicU64,
    solutions: AtomicU64,
    /// When the first solution was recorded.
    pub first_solution_at: OnceLock<Instant>,
}

impl<'a> SharedOutput<'a> {
    /// `done` solutions are in the output already, and count towards the limit.
    pub fn new(file: Option<&'a OutputFile>, limit: Option<u64>, done: u64) -> Self {
        let unreserved = limit.unwrap_or(u64::MAX).saturating_sub(done).into();
        Self {
            file,
            failure: Mutex::new(None),
            unreserved,
            solutions: done.into(),
            first_solution_at: OnceLock::new(),
        }
    }

    pub fn solutions(&self) -> u64 {
        self.solutions.load(Relaxed)
    }

    /// Reserves up to `wanted` solutions under `--limit`, and returns how many were granted.
    pub fn reserve(&self, wanted: u64) -> u64 {
        let before = self.unreserved.fetch_update(Relaxed, Relaxed, |left| Some(left.saturating_sub(wanted)));
        before.unwrap_or_default().min(wanted)
    }

    /// Ends a reservation: counts the `used` solutions, and lets other threads reserve the `unused` ones.
    pub fn record(&self, used: u64, unused: u64) {
        if used > 0 {
            self.first_solution_at.get_or_init(Instant::now);
        }
        self.solutions.fetch_add(used, Relaxed);
        self.unreserved.fetch_add(unused, Relaxed);
    }

    fn lock(&self) -> MutexGuard<'_, Option<Failure>> {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Stores `failure` unless there is an earlier one, and tells the caller to stop.
    pub fn fail(&self, failure: Failure) -> ControlFlow<()> {
        self.lock().get_or_insert(failure);
        ControlFlow::Break(())
    }

    /// Writes whole lines. After an error in writing, nothing more is written.
    pub fn write(&self, lines: &[u8]) -> ControlFlow<()> {
        let mut failure = self.lock();
        if !matches!(*failure, Some(Failure::ClosedPipe | Failure::Output(_))) {
            let written = self.file.map_or_else(|| io::stdout().write_all(lines), |file| file.write(lines));
            *failure = failure.take().or(written.err().map(Into::into));
        }
        if failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Ends a run, and returns its first failure. A run with no solution also replaces the file's old content.
    pub fn finish(&self) -> Result<(), Failure> {
        self.file.map_or(Ok(()), OutputFile::discard_old_content)?;
        self.check()
    }

    /// Returns the first failure of any thread as an error.
    pub fn check(&self) -> Result<(), Failure> {
        self.lock().clone().map_or(Ok(()), Err)
    }
}
