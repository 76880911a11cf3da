//! Lists a whole diagram. Threads share it, and take its pieces in turn.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use poly_arith::PrimeField;

use super::Solutions;
use crate::engine::block::{BlockVisitor, SendBlockVisitor};
use crate::engine::diagram::fold::Semiring;
use crate::engine::diagram::tables::Tables;
use crate::engine::diagram::walk::Walk;
use crate::engine::diagram::{Arm, NONE, NodeId};

/// A listing of [`Solutions`] that can be paused.
pub struct Walks {
    solutions: Solutions,
    waiting: Mutex<Waiting>,
}

#[derive(Default)]
struct Waiting {
    pieces: Vec<Piece>,
    /// Those that no thread has now. They may be within a piece.
    walkers: Vec<Walker>,
}

/// Some edges, times the solutions of some nodes.
#[derive(Clone, Default)]
struct Piece {
    prefix: Vec<u32>,
    factors: Vec<NodeId>,
}

struct Walker {
    /// A walk without coefficients never computes in its ring.
    walk: Walk<PrimeField>,
    tables: Tables<u64>,
}

/// The number of solutions, roughly.
struct Estimates;

impl Semiring for Estimates {
    type Value = f32;

    fn empty_sum(&self) -> f32 {
        0.0
    }
    fn empty_product(&self) -> f32 {
        1.0
    }
    fn plus(&self, a: &f32, b: &f32) -> f32 {
        a + b
    }
    fn times(&self, a: &f32, b: &f32) -> f32 {
        a * b
    }
}

impl std::fmt::Debug for Walks {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Walks").finish_non_exhaustive()
    }
}

impl Walks {
    /// The `threads` that will list it share the memory that it leaves.
    pub fn new(solutions: Solutions, threads: usize) -> Self {
        let mut pieces = Vec::from_iter(solutions.root.map(|root| solutions.along(Piece::default(), &root)));
        if threads > 1 {
            solutions.split(&mut pieces, threads);
        }
        let walker = |_| Walker {
            walk: Walk::new(PrimeField::new(3).expect("it is prime")),
            tables: Tables::new(solutions.spare_bytes() as usize / threads.max(1)),
        };
        let waiting = Waiting { pieces, walkers: (0..threads.max(1)).map(walker).collect() };
        Self { solutions, waiting: waiting.into() }
    }

    /// Lists the solutions that are left until the visitor breaks.
    pub fn visit_blocks(&mut self, visitor: &mut BlockVisitor) -> ControlFlow<()> {
        let is_stopped = AtomicBool::new(false);
        let walkers = self.work(visitor, &is_stopped);
        self.pause(walkers, is_stopped)
    }

    /// The same on one thread for each visitor, until one breaks.
    pub fn visit_blocks_parallel(&mut self, visitors: &mut [&mut SendBlockVisitor]) -> ControlFlow<()> {
        let is_stopped = AtomicBool::new(false);
        let walkers = std::thread::scope(|scope| {
            let threads: Vec<_> =
                visitors.iter_mut().map(|visitor| scope.spawn(|| self.work(visitor, &is_stopped))).collect();
            threads
                .into_iter()
                .flat_map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        });
        self.pause(walkers, is_stopped)
    }

    fn pause(&mut self, walkers: Vec<Walker>, is_stopped: AtomicBool) -> ControlFlow<()> {
        self.waiting().walkers.extend(walkers);
        if is_stopped.into_inner() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Returns the walkers that it has taken. With fewer visitors than before, one goes on with the walks of the others.
    fn work(&self, visitor: &mut BlockVisitor, is_stopped: &AtomicBool) -> Vec<Walker> {
        let mut taken = Vec::new();
        while let Some(mut walker) = self.next_walker() {
            let flow = self.walk(&mut walker, visitor, is_stopped);
            taken.push(walker);
            if flow.is_break() {
                is_stopped.store(true, Relaxed);
                break;
            }
        }
        taken
    }

    fn waiting(&self) -> MutexGuard<'_, Waiting> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next_walker(&self) -> Option<Walker> {
        self.waiting().walkers.pop()
    }

    /// Lists the rest of the walker's piece, and then further pieces.
    fn walk(
        &self,
        walker: &mut Walker,
        visitor: &mut BlockVisitor,
        is_stopped: &AtomicBool,
    ) -> ControlFlow<()> {
        let (diagram, Walker { walk, tables }) = (&self.solutions.diagram, walker);
        while !is_stopped.load(Relaxed) {
            if walk.rows_left() == 0 && !walk.advance(diagram, tables) {
                let Some(piece) = self.waiting().pieces.pop() else { return ControlFlow::Continue(()) };
                walk.start(diagram, tables, 1, &piece.prefix, &piece.factors);
            }
            walk.visit_block(tables, visitor)?;
        }
        ControlFlow::Break(())
    }
}

impl Solutions {
    /// The piece with the edges and the child of an arm before its own factors.
    fn along(&self, mut piece: Piece, arm: &Arm<u64>) -> Piece {
        piece.prefix.extend_from_slice(self.diagram.edges_of(arm));
        piece.factors.splice(..0, (arm.child != NONE).then_some(arm.child));
        piece
    }

    /// Cuts the pieces at their first factors until each is a small share for one of the `threads`.
    fn split(&self, pieces: &mut Vec<Piece>, threads: usize) {
        const PIECES_PER_THREAD: usize = 64;
        let counts = self.diagram.fold(&Estimates, |_| 1.0);
        let count =
            |piece: &Piece| piece.factors.iter().map(|&factor| counts[factor as usize]).product::<f32>();
        let share = (pieces.iter().map(count).sum::<f32>() / (PIECES_PER_THREAD * threads) as f32).min(1e12);
        let mut open = std::collections::VecDeque::from(std::mem::take(pieces));
        while let Some(mut piece) = open.pop_front() {
            let is_enough = pieces.len() + open.len() > 16 * PIECES_PER_THREAD * threads;
            if is_enough || count(&piece) <= share.max(1.0) {
                pieces.push(piece);
                continue;
            }
            let first = piece.factors.remove(0);
            let arms = self.diagram.arms_of(first);
            if self.diagram.nodes[first as usize].is_product {
                open.push_back(arms.iter().rev().fold(piece, |piece, arm| self.along(piece, arm)));
            } else {
                open.extend(arms.iter().map(|arm| self.along(piece.clone(), arm)));
            }
        }
    }
}
