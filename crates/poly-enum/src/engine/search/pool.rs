//! Hands subtrees out to threads. One that has run dry raises a flag; a busy one may then give back what is left
//! of its subtree, and both take large parts of that.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::cursor::{Region, take_largest};
use crate::Error;
use crate::engine::source::Decision;

struct State<'a> {
    regions: &'a mut Vec<Region>,
    /// Threads that are not waiting for a subtree.
    working: usize,
    waiting: usize,
    is_stopped: bool,
}

pub(crate) struct Pool<'a> {
    state: Mutex<State<'a>>,
    changed: Condvar,
    /// Set while a thread waits or the run has stopped. Busy threads look at nothing else.
    needs_attention: AtomicBool,
}

/// Stops the others when a thread leaves, also by a panic in its visitor.
struct StopOnExit<'a, 'b>(&'a Pool<'b>);

impl Drop for StopOnExit<'_, '_> {
    fn drop(&mut self) {
        self.0.lock().is_stopped = true;
        self.0.needs_attention.store(true, Relaxed);
        self.0.changed.notify_all();
    }
}

/// Runs `work` for each worker on a thread of its own, until all return. What they did not take stays in `regions`.
pub(crate) fn share<W: Send, T: Send>(
    regions: &mut Vec<Region>,
    mut workers: Vec<W>,
    work: impl Fn(&Pool, W) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let state = Mutex::new(State { regions, working: workers.len(), waiting: 0, is_stopped: false });
    let pool = Pool { state, changed: Condvar::new(), needs_attention: AtomicBool::new(false) };
    let run = |worker: W| {
        let _guard = StopOnExit(&pool);
        work(&pool, worker)
    };
    std::thread::scope(|scope| {
        let own = workers.pop();
        let threads: Vec<_> = workers.into_iter().map(|worker| scope.spawn(|| run(worker))).collect();
        let own = own.map(run);
        let joined = threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        joined.chain(own).collect()
    })
}

impl<'a> Pool<'a> {
    fn lock(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The next subtree, or `None` once there can be no more.
    pub(crate) fn take(&self) -> Option<Vec<Decision>> {
        let mut state = self.lock();
        state.working -= 1;
        state.waiting += 1;
        while !state.is_stopped {
            if let Some(subtree) = take_largest(state.regions) {
                state.working += 1;
                state.waiting -= 1;
                self.needs_attention.store(state.waiting > 0, Relaxed);
                return Some(subtree);
            }
            if state.working == 0 {
                break;
            }
            self.needs_attention.store(true, Relaxed);
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    /// Whether a thread is waiting for work, or the run has stopped.
    #[inline]
    pub(crate) fn needs_attention(&self) -> bool {
        self.needs_attention.load(Relaxed)
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.lock().is_stopped
    }

    pub(crate) fn give_back(&self, region: Option<Region>) {
        self.lock().regions.extend(region);
        self.changed.notify_all();
    }
}
