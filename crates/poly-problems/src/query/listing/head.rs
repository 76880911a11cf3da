//! The first solutions of a large graph: those that differ from one solution in a few of its edges. The engine lists them on a
//! small graph, in which the other edges are contracted.

use std::ops::ControlFlow;

use poly_enum::engine::{self, Block, BlockVisitor, EngineOptions};
use rand::Rng;

use super::contraction::Contraction;
use crate::Error;
use crate::problem::Anchor;
use crate::query::Query;
use crate::query::reduce::Reduced;

#[derive(Debug)]
pub(super) struct Head {
    pub(super) listing: engine::Listing,
    /// The original index of each edge of the small graph.
    pub(super) numbers: Vec<u32>,
    /// The contracted edges. The head has just the solutions with all of these.
    pub(super) fixed: Vec<u32>,
}

impl Head {
    /// One with at least `wanted` solutions, if freeing up to half of the anchor's edges gives so many.
    pub(super) fn new(
        wanted: u64,
        anchor: &Anchor,
        reduced: &Reduced,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<Self>, Error> {
        const MOST_FREE: usize = 4096;
        /// The matrix of partial solutions is dense.
        const MOST_PARTIAL_VERTICES: usize = 128;
        let doubling = std::iter::successors(Some(6), |free| Some(2 * free));
        for free in doubling.take_while(|&free| free <= MOST_FREE.min(anchor.edges.len() / 2)) {
            let Contraction { problem, graph, numbers } = Contraction::new(anchor, free)?;
            // With so few further edges, a try is not worth its time.
            if (graph.edges().saturating_sub(free) as u32) < wanted.max(1).ilog2() / 2 {
                continue;
            }
            let query = Query::new(problem, &graph).maximum(anchor.is_partial);
            let Some(small) = query.reduce()?.and_then(Reduced::simplified) else { continue };
            if small.is_partial && small.graph.vertices() > MOST_PARTIAL_VERTICES {
                break;
            }
            let pencil = small.pencil(small.numbers.iter().copied(), graph.edges(), options, rng)?;
            let mut seen = 0;
            let mut count = |block: Block| {
                seen += block.count() as u64;
                if seen >= wanted { ControlFlow::Break(1) } else { ControlFlow::Continue(()) }
            };
            if engine::list(&pencil, options, rng)?.visit_blocks(&mut count)?.is_break() {
                let original =
                    |edges: &[u32]| edges.iter().map(|&edge| reduced.numbers[edge as usize]).collect();
                let listing = engine::list(&pencil, options, rng)?;
                return Ok(Some(Self {
                    listing,
                    numbers: original(&numbers),
                    fixed: original(&anchor.edges[free..]),
                }));
            }
        }
        Ok(None)
    }

    pub(super) fn visit(&mut self, visitor: &mut BlockVisitor) -> Result<ControlFlow<()>, Error> {
        let Self { listing, numbers, fixed } = self;
        let (mut prefix, mut table) = (fixed.clone(), Vec::new());
        let mut widen = |block: Block| {
            let original = |&edge: &u32| numbers[edge as usize];
            prefix.truncate(fixed.len());
            prefix.extend(block.prefix().iter().map(original));
            table.clear();
            table.extend(block.table().iter().map(original));
            visitor(Block::new(&prefix, &table, block.size() - block.prefix().len(), block.count()))
        };
        Ok(listing.visit_blocks(&mut widen)?)
    }

    /// What tells its solutions among all those of a graph with so many `edges`.
    pub(super) fn into_filter(self, edges: usize) -> Filter {
        let mut roles = vec![Role::Absent; edges];
        self.numbers.iter().for_each(|&edge| roles[edge as usize] = Role::Free);
        self.fixed.iter().for_each(|&edge| roles[edge as usize] = Role::Fixed);
        Filter { roles, fixed: self.fixed.len() }
    }
}

/// What an edge is to the solutions of a head.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Role {
    Fixed,
    Free,
    Absent,
}

/// Passes over the solutions that a head has given.
#[derive(Debug)]
pub(super) struct Filter {
    roles: Vec<Role>,
    fixed: usize,
}

impl Filter {
    /// `hint` is where the last prefix had an edge that the head lacks. The next mostly has it too.
    #[inline]
    pub(super) fn visit(
        &self,
        block: Block,
        hint: &mut usize,
        visitor: &mut BlockVisitor,
    ) -> ControlFlow<usize> {
        let role = |edge: &u32| self.roles[*edge as usize];
        let is_absent = |edge: &u32| role(edge) == Role::Absent;
        if block.prefix().get(*hint).is_some_and(is_absent) {
            return visitor(block);
        }
        if let Some(position) = block.prefix().iter().position(is_absent) {
            *hint = position;
            return visitor(block);
        }
        let fixed_among = |edges: &[u32]| edges.iter().filter(|edge| role(edge) == Role::Fixed).count();
        let lacking = self.fixed - fixed_among(block.prefix());
        if lacking > block.size() - block.prefix().len() {
            return visitor(block);
        }
        let given =
            block.rows().enumerate().filter(|(_, row)| fixed_among(row) == lacking).map(|(index, _)| index);
        let mut start = 0;
        for end in given.chain([block.count()]) {
            if start < end {
                visitor(block.slice(start..end)).map_break(|taken| start + taken.min(end - start))?;
            }
            start = end + 1;
        }
        ControlFlow::Continue(())
    }
}
