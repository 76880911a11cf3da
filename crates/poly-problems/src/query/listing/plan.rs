//! Chooses how to list.

use std::ops::ControlFlow;

use poly_enum::engine::{Cursor, Detached, Solutions, Walks};
use poly_graph::adjacency::Adjacency;

use super::head::Head;
use super::{ListOptions, Listing, Matchings, Rest};
use crate::Error;
use crate::problem::{Anchor, Polynomial};
use crate::query::reduce::Reduced;
use crate::query::{Query, way};
use crate::search::Walk;

/// Below this many vertices the engine starts within a millisecond or so.
const MEDIUM: usize = 48;
/// From this many it may keep its reader waiting, and is not likely to finish.
const LARGE: usize = 256;
/// A head is listed once just to see whether it has enough solutions, so no more than these are asked of it.
const LONGEST_HEAD: u64 = 1 << 20;

impl Listing<'_> {
    pub(super) fn plan(&mut self, wanted: &ListOptions) -> Result<(), Error> {
        let query = self.query.clone();
        let reduced = query.reduce()?;
        let is_plain = wanted.shard.is_none() && wanted.cursor.is_none() && !wanted.needs_cursors;
        let polynomial =
            reduced.as_ref().map_or_else(|| query.problem.on(query.graph).polynomial(), Reduced::polynomial);
        if polynomial == Polynomial::Unknown {
            self.plan_search(wanted, reduced.filter(|_| is_plain).and_then(Reduced::simplified))
        } else if !is_plain || wanted.only_engine || polynomial != Polynomial::Pencil {
            self.plan_cursor(wanted)
        } else {
            reduced
                .and_then(Reduced::simplified)
                .map_or(Ok(()), |reduced| self.plan_pencil(wanted.limit, &reduced))
        }
    }

    /// A diagram gives its solutions many times faster than a search, so it is taken if it keeps nobody waiting, or if the
    /// search is stuck. `reduced` is there if a diagram would do.
    fn plan_search(&mut self, wanted: &ListOptions, reduced: Option<Reduced>) -> Result<(), Error> {
        const SECONDS_SAVED_PER_SOLUTION: f64 = 3e-7;
        const LONGEST_WAIT: f64 = 0.2;
        const LONGEST_WAIT_IF_STUCK: f64 = 60.0;
        if let Some(reduced) = &reduced {
            let limit = wanted.limit.unwrap_or(u64::MAX);
            let seconds = match reduced.definition().is_existence_hard() && is_stuck(reduced, limit) {
                true => LONGEST_WAIT_IF_STUCK,
                false => LONGEST_WAIT.min(SECONDS_SAVED_PER_SOLUTION * limit as f64),
            };
            if self.try_program(reduced, seconds)? {
                return Ok(());
            }
        }
        self.query.planning.tell(format_args!("way: the search"));
        let Some(search) = self.query.search(&self.options)? else { return Ok(()) };
        self.rest = Rest::Search(Box::new(match (&wanted.cursor, wanted.shard) {
            (Some(cursor), _) => search.resume(cursor)?,
            (None, Some((index, count))) => search.shard(index, count)?,
            (None, None) => search,
        }));
        Ok(())
    }

    /// The engine, on the pencil that cursors and shards stand for. A head is a subtree of the cursor.
    fn plan_cursor(&mut self, wanted: &ListOptions) -> Result<(), Error> {
        let pencil = self.query.pencil(&self.options, &mut self.rng)?;
        let cursor = match (&wanted.cursor, wanted.shard) {
            (Some(cursor), _) => cursor.parse()?,
            (None, Some((index, count))) => Cursor::shard(&pencil, index, count, &self.options)?,
            (None, None) => Cursor::start(&pencil),
        };
        let may_have_head = self.query.graph.vertices() >= LARGE && !wanted.only_engine;
        if let Some(mut detached) = Detached::new(&cursor, &pencil)?.filter(|_| may_have_head) {
            let (taken, left) = (detached.edges(true), detached.edges(false));
            // Under further constraints, the largest partial solutions may be smaller ones.
            let keeps_meaning = !self.query.maximum || taken.is_empty() && left.is_empty();
            let within: Query = self.query.clone().include(&taken).exclude(&left);
            if let Some(reduced) = within.reduce()?.filter(|_| keeps_meaning).and_then(Reduced::simplified) {
                let anchor = reduced.definition().anchor(&reduced.graph, reduced.is_partial);
                self.try_head(wanted.limit.unwrap_or(u64::MAX).min(LONGEST_HEAD), anchor.as_ref(), &reduced)?;
            }
            if let Some(head) = &self.head {
                detached.narrow(head.fixed.iter().rev().copied());
                self.rest = Rest::Detached(Box::new((pencil, detached)));
                return Ok(());
            }
        }
        self.rest = self.start_engine(&pencil, &cursor)?;
        Ok(())
    }

    fn plan_pencil(&mut self, limit: Option<u64>, reduced: &Reduced) -> Result<(), Error> {
        /// Up to this many matchings are found sooner by augmenting paths than the engine starts.
        const FEW_MATCHINGS: u64 = 10_000;
        let (definition, graph, limit) = (reduced.definition(), &*reduced.graph, limit.unwrap_or(u64::MAX));
        let is_large = graph.vertices() >= LARGE;
        self.rest = Rest::Unstarted;
        if graph.vertices() < MEDIUM || !is_large && limit > LONGEST_HEAD {
            return Ok(());
        }
        let anchor = definition.anchor(graph, reduced.is_partial);
        if limit <= LONGEST_HEAD && self.try_head(limit, anchor.as_ref(), reduced)? {
            return Ok(());
        }
        // On a wider graph the program's diagram is several times the size of the engine's, and far slower to walk.
        if is_large && self.try_program(reduced, seconds_to_start(reduced, anchor.is_some()))? {
            return Ok(());
        }
        if limit > LONGEST_HEAD {
            self.try_head(LONGEST_HEAD, anchor.as_ref(), reduced)?;
        }
        let prefers_paths = self.head.is_none() && (limit <= FEW_MATCHINGS || is_large && reduced.is_partial);
        if let Some(pairs) = prefers_paths.then(|| definition.pairs(graph)).flatten() {
            self.query.planning.tell(format_args!("way: augmenting paths"));
            let (adjacency, numbers) = (Adjacency::undirected(&pairs), reduced.numbers.clone());
            self.rest = Rest::Matchings(Box::new(Matchings { adjacency, numbers, given: 0 }));
        }
        Ok(())
    }

    /// Starts the way for the solutions after the head, if that has not been done.
    pub(super) fn start_rest(&mut self) -> Result<(), Error> {
        if let Rest::Detached(rest) = &self.rest {
            let (pencil, cursor) = (rest.0.clone(), rest.1.rest().clone());
            self.rest = self.start_engine(&pencil, &cursor)?;
        }
        let Rest::Unstarted = self.rest else { return Ok(()) };
        let query = self.query.clone();
        let Some(reduced) = query.reduce()?.and_then(Reduced::simplified) else { return Ok(()) };
        let pencil = reduced.pencil(
            reduced.numbers.iter().copied(),
            query.graph.edges(),
            &self.options,
            &mut self.rng,
        )?;
        self.rest = self.start_engine(&pencil, &Cursor::start(&pencil))?;
        Ok(())
    }

    /// Returns whether there is a head with so many solutions. It shares ε with the rest.
    fn try_head(
        &mut self,
        solutions: u64,
        anchor: Option<&Anchor>,
        reduced: &Reduced,
    ) -> Result<bool, Error> {
        let mut halved = self.options.clone();
        halved.epsilon = (halved.epsilon / 2.0).max(f64::MIN_POSITIVE);
        self.head = anchor
            .map(|anchor| Head::new(solutions, anchor, reduced, &halved, &mut self.rng))
            .transpose()?
            .flatten();
        if self.head.is_some() {
            self.query.planning.tell(format_args!("way: the engine, first on a part of the graph"));
            self.options = halved;
        }
        Ok(self.head.is_some())
    }

    /// Returns whether the dynamic program has made the diagram within about so many `seconds`.
    fn try_program(&mut self, reduced: &Reduced, seconds: f64) -> Result<bool, Error> {
        let found: Option<Solutions> =
            way::record_within(reduced, seconds, &self.options, self.query.planning)?;
        let Some(mut solutions) = found else { return Ok(false) };
        solutions.renumber(&reduced.numbers);
        self.rest = Rest::Diagram(Box::new(Walks::new(solutions, self.options.threads)));
        Ok(true)
    }
}

/// Whether a short search for whole solutions ends with neither all of them nor enough for a start.
fn is_stuck(reduced: &Reduced, limit: u64) -> bool {
    const ENOUGH: u64 = 1000;
    const WORK: usize = 1 << 22;
    let (graph, mut left) = (&reduced.graph, limit.clamp(1, ENOUGH));
    let count = &mut |_: &[u32]| {
        left -= 1;
        if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let tree = reduced.definition().search_tree(graph, &reduced.included, reduced.sizes);
    let steps = (WORK / graph.edges().max(1)).clamp(4 * ENOUGH as usize, 20 * ENOUGH as usize) as u64;
    let has_ended = tree.is_some_and(|tree| Walk::new(tree).try_within(steps, count));
    !has_ended || reduced.is_partial && left > 0
}

/// Roughly the time until the engine gives a first solution. The matrix of partial solutions is dense, and without a head
/// each edge of the first solution costs an update of the whole matrix.
fn seconds_to_start(reduced: &Reduced, may_have_head: bool) -> f64 {
    const LONGEST_WAIT: f64 = 5.0;
    const LONGEST_WAIT_WITHOUT_A_HEAD: f64 = 60.0;
    let (vertices, edges) = (reduced.graph.vertices() as f64, reduced.graph.edges() as f64);
    let if_dense = if reduced.is_partial { 1e-10 * vertices.powi(3) } else { 0.0 };
    let of_updates = if may_have_head { 0.0 } else { 5e-9 * vertices * vertices };
    2e-5 * (vertices + edges) + if_dense.min(LONGEST_WAIT) + of_updates.min(LONGEST_WAIT_WITHOUT_A_HEAD)
}
