//! Lists one subtree after another on one thread, and compares each with the pencil.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::Error;
use crate::engine::certificate::Certificate;
use crate::engine::search::cursor::{Position, Region};
use crate::engine::search::lister::Lister;
use crate::engine::search::pool::Pool;
use crate::engine::search::store::NodeStore;
use crate::engine::source::Decision;
use crate::engine::source::pencil::PencilSource;
use crate::engine::source::pencil::setup::Setup;

/// Visits the rest of a lister's batch.
pub(super) type VisitBatch<'v> = dyn FnMut(&mut Lister<PencilSource>) -> ControlFlow<()> + Send + 'v;

pub(super) struct Worker {
    setup: Arc<Setup>,
    pub(super) lister: Lister<PencilSource>,
    /// The decisions that define the subtree in progress.
    subtree: Option<Vec<Decision>>,
    /// Where it ended in each earlier subtree. For a finished one, that is the subtree itself.
    pub(super) passed: Vec<Position>,
    /// Solutions in all batches so far, the current one included.
    offered: u64,
    pub(super) longest_gap: Option<Duration>,
    /// When the search for the next batch began, if gaps are measured.
    waiting_since: Option<Instant>,
}

impl Worker {
    pub(super) fn new(source: PencilSource) -> Self {
        let setup = source.setup.clone();
        let store = NodeStore::new(setup.options.memory, setup.options.progress.clone());
        Self {
            lister: Lister::new(source, store),
            longest_gap: setup.options.time_gaps.then_some(Duration::ZERO),
            setup,
            subtree: None,
            passed: Vec::new(),
            offered: 0,
            waiting_since: None,
        }
    }

    pub(super) fn visited(&self) -> u64 {
        self.offered - u64::from(self.lister.rows_left())
    }

    pub(super) fn begin(&mut self, subtree: Vec<Decision>) -> Result<(), Error> {
        self.lister.begin(self.subtree.insert(subtree))
    }

    /// Moves to the next batch of the subtree. At its end, it compares the subtree's sum and returns false.
    #[inline]
    pub(super) fn next_batch(&mut self) -> Result<bool, Error> {
        if self.longest_gap.is_some() && self.offered > 0 {
            self.waiting_since.get_or_insert_with(Instant::now);
        }
        if !self.lister.next_batch()? {
            return self.finish_subtree().map(|()| false);
        }
        self.offered += u64::from(self.lister.rows_left());
        if let Some(since) = self.waiting_since.take() {
            self.longest_gap = self.longest_gap.max(Some(since.elapsed()));
        }
        Ok(true)
    }

    #[cold]
    fn finish_subtree(&mut self) -> Result<(), Error> {
        let Some(subtree) = self.subtree.take() else { return Ok(()) };
        Certificate::compare(&self.lister.offered, &self.setup.sum_of_subtree(&subtree))?;
        self.passed.push(Position { fixed: subtree.len(), path: subtree });
        Ok(())
    }

    /// Compares what has been visited of the subtree in progress, and returns where it ends. At least one of the
    /// subtree's solutions must have been visited.
    pub(super) fn position(&self) -> Result<Option<Position>, Error> {
        let Some(subtree) = &self.subtree else { return Ok(None) };
        let (mut path, fixed) = (subtree.clone(), subtree.len());
        let found = self.lister.position(&mut path);
        let sum_of_subtree = |decisions: &[Decision]| Ok(self.setup.sum_of_subtree(decisions));
        Certificate::compare(&found, &self.setup.check_points.sum_through(&path, fixed, sum_of_subtree)?)?;
        Ok(Some(Position { path, fixed }))
    }

    /// Abandons the subtree in progress, and returns the rest of it.
    pub(super) fn give_up(&mut self) -> Result<Option<Region>, Error> {
        let position = self.position()?;
        self.offered = self.visited();
        self.subtree = None;
        self.lister.abandon();
        self.passed.extend(position.clone());
        Ok(position.map(Region::After))
    }

    /// Lists subtrees from the pool, until the visitor breaks, another thread stops, or all is listed.
    pub(super) fn work(&mut self, pool: &Pool, visit: &mut VisitBatch) -> Result<ControlFlow<()>, Error> {
        /// Work on a subtree goes on for at least this long, and for twice its set-up, before it is shared.
        const LEAST_TURN: Duration = Duration::from_millis(1);
        let mut turn_ends = Instant::now();
        loop {
            if self.lister.rows_left() == 0 && !self.next_batch()? {
                let Some(subtree) = pool.take() else { return Ok(ControlFlow::Continue(())) };
                let started = Instant::now();
                self.begin(subtree)?;
                turn_ends = Instant::now() + LEAST_TURN.max(2 * started.elapsed());
                continue;
            }
            if visit(&mut self.lister).is_break() {
                return Ok(ControlFlow::Break(()));
            }
            if pool.needs_attention() {
                if pool.is_stopped() {
                    return Ok(ControlFlow::Continue(()));
                }
                if Instant::now() >= turn_ends {
                    pool.give_back(self.give_up()?);
                }
            }
        }
    }
}
