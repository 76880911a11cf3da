//! Lists one piece after another on one thread, and certifies each.

use std::sync::Arc;
use std::time::{Duration, Instant};

use poly_arith::Ring;

use crate::Error;
use crate::engine::certificate::{self, Decision};
use crate::engine::diagram::walk::Walk;
use crate::engine::search::cursor::Region;
use crate::engine::search::machine::Builder;
use crate::engine::source::pencil::Search;
use crate::engine::source::pencil::setup::Setup;

pub(crate) struct Worker {
    pub(crate) setup: Arc<Setup>,
    pub(crate) builder: Builder,
    pub(crate) walk: Walk,
    /// The decisions that define the piece in progress.
    piece: Option<Vec<Decision>>,
    /// Solutions in all batches so far, the current one included.
    offered: u64,
    pub(crate) longest_gap: Option<Duration>,
    /// When the search for the next batch began, if gaps are measured.
    waiting_since: Option<Instant>,
}

impl Worker {
    pub(crate) fn new(search: Search) -> Self {
        let setup = search.setup.clone();
        let longest_gap = setup.options.time_gaps.then_some(Duration::ZERO);
        Self {
            builder: Builder::new(search),
            setup,
            walk: Walk::default(),
            piece: None,
            offered: 0,
            longest_gap,
            waiting_since: None,
        }
    }

    pub(crate) fn visited(&self) -> u64 {
        self.offered - u64::from(self.walk.rows_left())
    }

    pub(crate) fn is_busy(&self) -> bool {
        self.piece.is_some()
    }

    pub(crate) fn begin(&mut self, piece: Vec<Decision>) -> Result<(), Error> {
        self.builder.begin(self.piece.insert(piece))
    }

    /// Moves to the next batch of the piece. At its end, it certifies the piece and returns false.
    #[inline]
    pub(crate) fn next_batch(&mut self) -> Result<bool, Error> {
        if self.longest_gap.is_some() && self.offered > 0 {
            self.waiting_since.get_or_insert_with(Instant::now);
        }
        if !self.walk.advance(&self.setup, &mut self.builder.diagram) && !self.next_walk()? {
            return Ok(false);
        }
        self.offered += u64::from(self.walk.rows_left());
        if let Some(since) = self.waiting_since.take() {
            self.longest_gap = self.longest_gap.max(Some(since.elapsed()));
        }
        Ok(true)
    }

    #[inline(never)]
    fn next_walk(&mut self) -> Result<bool, Error> {
        if self.piece.is_none() || self.builder.next_walk(&mut self.walk)? {
            return Ok(self.piece.is_some());
        }
        let expected = certificate::sum_of_subtree(&self.setup, &self.piece.take().unwrap_or_default());
        certificate::compare(&self.setup, &self.builder.offered, &expected).map(|_| false)
    }

    /// Certifies what has been visited of the piece in progress, and returns the rest of it. At least one
    /// of its solutions must have been visited.
    pub(crate) fn rest(&self) -> Result<Option<Region>, Error> {
        let (setup, Some(piece)) = (&*self.setup, &self.piece) else { return Ok(None) };
        let mut path = [&piece[..], &self.builder.decisions()].concat();
        let later = self.walk.trace(setup, &self.builder.diagram, &mut path);
        let found = setup.checks(|check| {
            setup.field.sub(
                &self.builder.offered[check],
                &setup.field.mul(&later[check], &self.builder.prefix(check)),
            )
        });
        certificate::compare(setup, &found, &certificate::sum_through(setup, &path, piece.len()))?;
        Ok(Some(Region::After { path, fixed: piece.len() }))
    }

    /// As `rest`, and abandons the piece.
    pub(crate) fn give_up(&mut self) -> Result<Option<Region>, Error> {
        let rest = self.rest()?;
        (self.offered, self.piece) = (self.visited(), None);
        self.walk = Walk::default();
        Ok(rest)
    }
}
