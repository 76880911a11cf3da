//! Work sharing among threads. One that has run dry raises a flag; a busy one then puts what is left of its
//! piece back, and both take large parts of that.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::Error;
use crate::engine::certificate::Decision;
use crate::engine::listing::worker::Worker;
use crate::engine::search::cursor::{Region, take_subtree};

/// Work on a piece goes on for at least this long, and for twice its set-up, before it is shared.
const LEAST_TURN: Duration = Duration::from_millis(1);

struct Pool<'a> {
    parts: &'a mut Vec<Region>,
    /// Threads that are not waiting for a piece.
    working: usize,
    waiting: usize,
    stopped: bool,
}

pub(crate) struct Sharing<'a> {
    pool: Mutex<Pool<'a>>,
    changed: Condvar,
    /// Set while a thread waits or the run has stopped. Busy threads look at nothing else.
    attention: AtomicBool,
}

/// Stops the others when a thread leaves, also by a panic in its visitor.
struct Leaving<'a, 'b>(&'a Sharing<'b>);

impl Drop for Leaving<'_, '_> {
    fn drop(&mut self) {
        self.0.lock().stopped = true;
        self.0.attention.store(true, Relaxed);
        self.0.changed.notify_all();
    }
}

impl<'a> Sharing<'a> {
    pub(crate) fn new(parts: &'a mut Vec<Region>, threads: usize) -> Self {
        Self {
            pool: Mutex::new(Pool { parts, working: threads, waiting: 0, stopped: false }),
            changed: Condvar::new(),
            attention: AtomicBool::new(false),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Pool<'a>> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The next piece, or `None` once there can be no more.
    fn take(&self) -> Option<Vec<Decision>> {
        let mut pool = self.lock();
        (pool.working, pool.waiting) = (pool.working - 1, pool.waiting + 1);
        while !pool.stopped {
            if let Some(piece) = take_subtree(pool.parts, true) {
                (pool.working, pool.waiting) = (pool.working + 1, pool.waiting - 1);
                self.attention.store(pool.waiting > 0, Relaxed);
                return Some(piece);
            }
            if pool.working == 0 {
                break;
            }
            self.attention.store(true, Relaxed);
            pool = self.changed.wait(pool).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    /// One thread's share, until its visitor breaks, another thread stops, or all is listed.
    pub(crate) fn work(
        &self,
        worker: &mut Worker,
        visitor: &mut impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let (_leaving, mut turn_ends) = (Leaving(self), Instant::now());
        loop {
            if worker.walk.rows_left() == 0 && !worker.next_batch()? {
                let Some(piece) = self.take() else { return Ok(ControlFlow::Continue(())) };
                let started = Instant::now();
                worker.begin(piece)?;
                turn_ends = Instant::now() + LEAST_TURN.max(2 * started.elapsed());
                continue;
            }
            if worker.walk.visit(&worker.builder.diagram, visitor).is_break() {
                return Ok(ControlFlow::Break(()));
            }
            if self.attention.load(Relaxed) {
                if self.lock().stopped {
                    return Ok(ControlFlow::Continue(()));
                }
                if Instant::now() >= turn_ends {
                    let rest = worker.give_up()?;
                    self.lock().parts.extend(rest);
                    self.changed.notify_all();
                }
            }
        }
    }
}
