//! The output that all threads share, and the count of its solutions against the limit.

use std::fs::File;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use crate::failure::Failure;

pub struct SharedOutput {
    /// `None` stands for standard output.
    file: Option<File>,
    has_old_content: AtomicBool,
    /// Held while writing, so a slow reader stalls every thread and no text piles up.
    failure: Mutex<Option<Failure>>,
    /// Solutions that `--limit` still allows, and that no thread has reserved.
    unreserved: AtomicU64,
    solutions: AtomicU64,
    /// When the first solution was recorded.
    pub first_solution_at: OnceLock<Instant>,
}

impl SharedOutput {
    /// `done` solutions are in the output already, and count towards the limit.
    pub fn new(file: Option<File>, limit: Option<u64>, done: u64) -> Self {
        let unreserved = limit.unwrap_or(u64::MAX).saturating_sub(done).into();
        Self {
            file,
            has_old_content: false.into(),
            failure: Mutex::new(None),
            unreserved,
            solutions: done.into(),
            first_solution_at: OnceLock::new(),
        }
    }

    /// If `replaces`, the file is emptied, but only once there is a result: a refused run leaves it as it was.
    pub fn replacing(self, replaces: bool) -> Self {
        Self { has_old_content: replaces.into(), ..self }
    }

    pub fn drop_old_content(&self) {
        if self.has_old_content.load(Relaxed) {
            let mut failure = self.lock();
            if let Some(file) = self.file.as_ref().filter(|_| self.has_old_content.swap(false, Relaxed))
                && let Err(error) =
                    file.metadata().and_then(|about| if about.is_file() { file.set_len(0) } else { Ok(()) })
            {
                *failure = Some(error.into());
            }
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
        if !lines.is_empty() {
            self.drop_old_content();
        }
        let mut failure = self.lock();
        if !matches!(*failure, Some(Failure::ClosedPipe | Failure::Output(_))) {
            let written = self
                .file
                .as_ref()
                .map_or_else(|| io::stdout().write_all(lines), |mut file| file.write_all(lines));
            *failure = failure.take().or(written.err().map(Into::into));
        }
        if failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Returns the first failure of any thread as an error.
    pub fn check(&self) -> Result<(), Failure> {
        self.lock().clone().map_or(Ok(()), Err)
    }
}
