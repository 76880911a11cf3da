//! Keeps the matrices of open subproblems within a bound, by dropping the oldest and computing them again.

use super::inverse::{Live, restore};
use super::{LARGE, PencilSource, State, Subproblem};
use crate::Error;
use crate::engine::source::Path;

/// Bytes that open large subproblems may hold, whatever the depth of the search.
const RETAINED: usize = 24 << 20;
/// The latest few stay, or a search with huge subproblems would restore one at every step.
const NEVER_PARKED: usize = 8;

impl PencilSource {
    /// Brings `retained` up to date with one subproblem.
    #[inline]
    pub(super) fn account(&mut self, index: usize) {
        let subproblem = &mut self.open[index];
        if subproblem.live.capacity() > LARGE
            && let State::Ready(inverse) = &subproblem.state
        {
            self.retained -= subproblem.bytes;
            subproblem.bytes = size_of::<Live>() * subproblem.live.capacity() + inverse.own_bytes();
            self.retained += subproblem.bytes;
        }
    }

    /// Parks the oldest large subproblems, which the search returns to last.
    #[inline]
    pub(super) fn park_below(&mut self, index: usize) {
        while self.retained > RETAINED && self.parked + NEVER_PARKED < index {
            let subproblem = &mut self.open[self.parked];
            self.parked += 1;
            if subproblem.bytes > 0 {
                let live = std::mem::take(&mut subproblem.live);
                let positions: Vec<u32> = live.iter().map(|live| self.position[live.edge as usize]).collect();
                let runs =
                    positions.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len() as u32);
                subproblem.state = State::Parked(runs.collect());
                self.retained -= std::mem::take(&mut subproblem.bytes);
            }
        }
    }

    #[inline]
    pub(super) fn unpark(&mut self, index: usize, path: &Path) -> Result<(), Error> {
        let State::Parked(runs) = &self.open[index].state else { return Ok(()) };
        let (inverse, mut live, _) = restore(&self.setup, path).ok_or(Error::Unlucky)?;
        let position = |live: &Live| self.position[live.edge as usize];
        let is_undecided =
            |live: &Live| live.q != 0 && live.q != self.setup.edges[live.edge as usize].inverse_x;
        let is_in_a_run = |position: u32| {
            runs.get(runs.partition_point(|run| run.end <= position)).is_some_and(|run| run.start <= position)
        };
        live.retain(|live| is_undecided(live) && is_in_a_run(position(live)));
        live.sort_unstable_by_key(position);
        let restored = Subproblem::new(&self.setup, inverse, live);
        if restored.key != self.open[index].key {
            return Err(Error::Unlucky);
        }
        self.open[index] = restored;
        self.parked = self.parked.min(index);
        Ok(())
    }
}
