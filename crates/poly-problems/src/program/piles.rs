//! A large table, taken through a run of joins in piles that fit the cache.
//!
//! A run touches few slots. States that differ in another slot never meet during it, or under some rules seldom do, so the
//! states are dealt by those other slots. Piles are also the pieces that threads share.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use poly_enum::engine::EngineOptions;

use super::arithmetic::{Arithmetic, Picks};
use super::join::{Joining, Step, Unfinished};
use super::state::State;
use super::table::{Chunk, Table};
use crate::parallel;

/// About the states of a pile. A table of up to twice as many is not dealt.
pub(super) const PILE: usize = 1 << 11;

/// Things that are used again, since fresh memory is slow.
struct Spares<T>(Mutex<Vec<T>>);

impl<T> Spares<T> {
    fn take(&self) -> Option<T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).pop()
    }

    fn put_back(&self, spare: T) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(spare);
    }
}

pub(super) struct Piles<'a, S, A: Arithmetic> {
    arithmetic: &'a A,
    options: &'a EngineOptions,
    joinings: Spares<Joining<'a, S, A>>,
    chunks: Spares<Chunk<S, A>>,
}

/// Replaces each state by what its pile is chosen by.
pub(super) type Outline<'a, S> = &'a (dyn Fn(&mut [S]) + Sync);

/// A table whose chunks are each sorted by pile.
struct Dealt<'t, S, A: Arithmetic> {
    chunks: &'t [Chunk<S, A>],
    /// For each chunk, where each pile begins in it, and last its length.
    starts: Vec<Vec<u32>>,
    piles: usize,
}

impl<'a, S: State, A: Arithmetic> Piles<'a, S, A> {
    pub(super) fn new(arithmetic: &'a A, options: &'a EngineOptions) -> Self {
        Self { arithmetic, options, joinings: Spares(Mutex::default()), chunks: Spares(Mutex::default()) }
    }

    /// The table after these steps, which do not change its `outline`, unless it takes more than `room` bytes. `table` keeps
    /// its states, in some order.
    pub(super) fn run(
        &self,
        table: &mut Table<S, A>,
        steps: &[Step<S, A>],
        outline: Outline<S>,
        room: u64,
    ) -> Result<Table<S, A>, Unfinished> {
        const PIECES_PER_THREAD: usize = 8;
        if let ([only], [step]) = (&table.chunks[..], steps)
            && only.len() <= 2 * PILE
        {
            let mut result = Chunk::default();
            self.with_joining(|joining| joining.join(only, step, &mut result, room))?;
            return Ok(Table::of(result));
        }
        let (threads, piles) = (self.threads_for(table), table.len().div_ceil(PILE).max(1));
        let starts = parallel::map_each(threads, &mut table.chunks, |chunk| self.sort(chunk, outline, piles));
        let (dealt, used) = (Dealt { chunks: &table.chunks, starts, piles }, AtomicU64::new(0));
        let pieces = if threads > 1 { piles.min(PIECES_PER_THREAD * threads) } else { 1 };
        let of_piece = |piece: usize| {
            let own = piece * piles / pieces..(piece + 1) * piles / pieces;
            self.with_joining(|joining| self.run_piles(joining, &dealt, own, steps, &used, room))
        };
        let pieces = parallel::map(threads, pieces, of_piece).into_iter().collect::<Result<Vec<_>, _>>()?;
        Ok(Table { chunks: pieces.into_iter().flatten().collect() })
    }

    /// Keeps the memory of a large table for later ones.
    pub(super) fn recycle(&self, table: Table<S, A>) {
        for mut chunk in table.chunks.into_iter().filter(|chunk| chunk.len() > 2 * PILE) {
            chunk.clear(self.arithmetic);
            self.chunks.put_back(chunk);
        }
    }

    /// Frees that memory.
    pub(super) fn release(&self) {
        while self.chunks.take().is_some() {}
    }

    fn threads_for(&self, table: &Table<S, A>) -> usize {
        const PILES_PER_THREAD: usize = 4;
        self.options.threads.min(table.len() / PILE / PILES_PER_THREAD)
    }

    fn with_joining<T>(&self, work: impl FnOnce(&mut Joining<'a, S, A>) -> T) -> T {
        let mut joining =
            self.joinings.take().unwrap_or_else(|| Joining::new(self.arithmetic, &self.options.progress));
        let result = work(&mut joining);
        self.joinings.put_back(joining);
        result
    }

    /// Sorts a chunk by pile, and returns where each begins.
    fn sort(&self, chunk: &mut Chunk<S, A>, outline: Outline<S>, piles: usize) -> Vec<u32> {
        const HASH_FACTOR: u64 = 0xd6e8_feb8_6659_fd93;
        let pile_of = |state: S| (((state.hash(HASH_FACTOR) >> 32) * piles as u64) >> 32) as usize;
        let mut outlines = chunk.states.clone();
        outline(&mut outlines);
        // The counts stand two places on, and the running positions one place on, which leaves the starts in their places.
        let mut starts = vec![0u32; piles + 2];
        outlines.iter().for_each(|&state| starts[pile_of(state) + 2] += 1);
        (2..starts.len()).for_each(|pile| starts[pile] += starts[pile - 1]);
        let mut order = vec![0; chunk.len()];
        for (&state, index) in outlines.iter().zip(0..) {
            let position = &mut starts[pile_of(state) + 1];
            order[*position as usize] = index;
            *position += 1;
        }
        let mut sorted = self.chunks.take().unwrap_or_default();
        sorted.extend(self.arithmetic, chunk, Picks::Listed(&order));
        self.recycle(Table::of(std::mem::replace(chunk, sorted)));
        starts
    }

    /// The results of some piles. `used` counts the bytes of those of all threads.
    fn run_piles(
        &self,
        joining: &mut Joining<'a, S, A>,
        dealt: &Dealt<S, A>,
        piles: Range<usize>,
        steps: &[Step<S, A>],
        used: &AtomicU64,
        room: u64,
    ) -> Result<Vec<Chunk<S, A>>, Unfinished> {
        // A chunk is sorted within the cache, unless each pile would then get too few states from it.
        let states_per_chunk = (16 * PILE).max(32 * dealt.piles);
        let (mut pile, mut next) = (Chunk::default(), Chunk::default());
        let mut results: Vec<Chunk<S, A>> = Vec::new();
        for index in piles {
            pile.clear(self.arithmetic);
            for (chunk, starts) in dealt.chunks.iter().zip(&dealt.starts) {
                pile.extend(
                    self.arithmetic,
                    chunk,
                    Picks::Range(starts[index] as usize..starts[index + 1] as usize),
                );
            }
            for step in steps {
                joining.join(&pile, step, &mut next, room.saturating_sub(used.load(Relaxed)))?;
                std::mem::swap(&mut pile, &mut next);
            }
            used.fetch_add(pile.bytes(self.arithmetic), Relaxed);
            if pile.len() > states_per_chunk {
                results.push(std::mem::take(&mut pile));
                continue;
            }
            if results.last().is_none_or(|last| last.len() + pile.len() > states_per_chunk) {
                results.push(self.chunks.take().unwrap_or_default());
            }
            results.last_mut().expect("there is one now").append(self.arithmetic, &pile);
        }
        Ok(results)
    }
}
