//! States with their values.

use super::arithmetic::{Arithmetic, Picks};
use super::state::State;

/// A state may occur more than once, and then stands for the sum of its values. The next join adds them up.
pub(super) struct Chunk<S, A: Arithmetic> {
    pub(super) states: Vec<S>,
    /// The highest rank that each is reached with, which its value is for. It is empty if there are no ranks.
    pub(super) ranks: Vec<i128>,
    pub(super) values: A::Values,
}

pub(super) struct Table<S, A: Arithmetic> {
    pub(super) chunks: Vec<Chunk<S, A>>,
}

impl<S, A: Arithmetic> Default for Chunk<S, A> {
    fn default() -> Self {
        Self { states: Vec::new(), ranks: Vec::new(), values: A::Values::default() }
    }
}

impl<S: State, A: Arithmetic> Chunk<S, A> {
    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    pub(super) fn bytes(&self, arithmetic: &A) -> u64 {
        (size_of_val(&*self.states) + size_of_val(&*self.ranks)) as u64 + arithmetic.bytes(&self.values)
    }

    pub(super) fn clear(&mut self, arithmetic: &A) {
        self.states.clear();
        self.ranks.clear();
        arithmetic.clear(&mut self.values);
    }

    pub(super) fn extend(&mut self, arithmetic: &A, from: &Self, picks: Picks) {
        picks.clone().append(&mut self.states, &from.states);
        if !from.ranks.is_empty() {
            picks.clone().append(&mut self.ranks, &from.ranks);
        }
        arithmetic.extend(&mut self.values, &from.values, picks);
    }

    pub(super) fn append(&mut self, arithmetic: &A, from: &Self) {
        self.extend(arithmetic, from, Picks::Range(0..from.len()));
    }
}

impl<S: State, A: Arithmetic> Table<S, A> {
    pub(super) fn of(chunk: Chunk<S, A>) -> Self {
        Self { chunks: vec![chunk] }
    }

    pub(super) fn len(&self) -> usize {
        self.chunks.iter().map(Chunk::len).sum()
    }

    pub(super) fn bytes(&self, arithmetic: &A) -> u64 {
        self.chunks.iter().map(|chunk| chunk.bytes(arithmetic)).sum()
    }

    pub(super) fn states(&self) -> impl Iterator<Item = S> {
        self.chunks.iter().flat_map(|chunk| chunk.states.iter().copied())
    }

    pub(super) fn into_chunk(self, arithmetic: &A) -> Chunk<S, A> {
        let mut chunks = self.chunks.into_iter();
        let mut whole = chunks.next().unwrap_or_default();
        chunks.for_each(|chunk| whole.append(arithmetic, &chunk));
        whole
    }

    pub(super) fn copy(&self, arithmetic: &A) -> Self {
        let mut whole = Chunk::default();
        self.chunks.iter().for_each(|chunk| whole.append(arithmetic, chunk));
        Self::of(whole)
    }

    pub(super) fn retain(&mut self, arithmetic: &A, keeps: impl Fn(S) -> bool) {
        for chunk in &mut self.chunks {
            let kept: Vec<u32> =
                (0..chunk.len() as u32).filter(|&index| keeps(chunk.states[index as usize])).collect();
            let all = std::mem::take(chunk);
            chunk.extend(arithmetic, &all, Picks::Listed(&kept));
        }
    }
}
