//! Listings of large graphs that do without their large matrix.

use std::ops::ControlFlow;

use poly_enum::engine::{Listing, Options, Report};
use rand::Rng;

use super::anchor::Anchor;
use super::hard::without_cycle_covers;
use super::{Query, Reduced};
use crate::frontier::{Paths, Plan};
use crate::{Error, Problem};

/// Below this many vertices the engine starts at once.
const LARGE: usize = 256;

/// A listing from [`Query::shortcut`].
#[derive(Debug)]
pub struct Shortcut(Way);

#[derive(Debug)]
enum Way {
    /// The solutions of a small part, each completed by the same edges outside it.
    Local {
        listing: Box<Listing>,
        numbers: Vec<u32>,
        outside: Vec<u32>,
    },
    Narrow(Paths),
}

impl Shortcut {
    /// Calls `visitor` on each solution until it breaks, and certifies those that it has visited.
    ///
    /// # Errors
    /// Those of [`Listing::certify`].
    pub fn visit(self, mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>) -> Result<Report, Error> {
        match self.0 {
            Way::Local { mut listing, numbers, outside: mut edges } => {
                let fixed = edges.len();
                let _ = listing.visit(|inside| {
                    edges.truncate(fixed);
                    edges.extend(inside.iter().map(|&edge| numbers[edge as usize]));
                    visitor(&edges)
                })?;
                Ok(listing.certify()?)
            }
            Way::Narrow(paths) => {
                let mut report = Report::default();
                let _ = paths.visit(|edges| {
                    report.visited += 1;
                    visitor(edges)
                });
                Ok(report)
            }
        }
    }
}

impl Query<'_> {
    /// A listing that starts much sooner than [`list`](Self::list), if the graph is large and there is one.
    ///
    /// With a `limit`, it may hold only some of the solutions, but at least that many: those that differ from one
    /// solution within a small part of the graph. It holds all solutions of a long, narrow graph.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use poly_problems::{Graph, Problem, Query};
    ///
    /// let cycle = Graph::from_edges(1000, (0..1000).map(|vertex| [vertex, (vertex + 1) % 1000]))?;
    /// let shortcut = Query::new(Problem::Trees, &cycle).shortcut(None, &Default::default(), &mut rand::rng())?;
    /// assert_eq!(shortcut.unwrap().visit(|_| ControlFlow::Continue(()))?.visited, 1000);
    /// # Ok::<(), poly_problems::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`list`](Self::list).
    pub fn shortcut<R: Rng + ?Sized>(
        &self,
        limit: Option<u64>,
        options: &Options,
        mut rng: &mut R,
    ) -> Result<Option<Shortcut>, Error> {
        /// A part is listed once just to see whether it has enough solutions.
        const MAX_LIMIT: u64 = 1 << 20;
        if self.graph.vertices() < LARGE || self.problem == Problem::UndirectedCycleCovers {
            return Ok(None);
        }
        let Some(reduced) = self.reduce()? else { return Ok(None) };
        if let Some(spanning) = self.spanning_branchings(&reduced)? {
            if let Some(shortcut) = spanning.query().shortcut::<dyn Rng>(limit, options, &mut rng)? {
                return Ok(Some(shortcut));
            }
            let listing = Box::new(spanning.query().list(options, rng)?);
            return Ok(Some(Shortcut(Way::Local {
                listing,
                numbers: (0..self.graph.edges() as u32).collect(),
                outside: Vec::new(),
            })));
        }
        let local = match limit {
            Some(limit @ 1..=MAX_LIMIT) => self.local(&reduced, limit, options, &mut rng)?,
            _ => None,
        };
        Ok(if local.is_some() { local } else { self.narrow(&reduced, options)?.map(Way::Narrow) }
            .map(Shortcut))
    }

    fn local(
        &self,
        reduced: &Reduced,
        limit: u64,
        options: &Options,
        rng: &mut dyn Rng,
    ) -> Result<Option<Way>, Error> {
        let (problem, graph) = without_cycle_covers(self.problem, &reduced.graph)?;
        let anchor = match problem {
            Problem::Hypertrees => None,
            Problem::Matchings => Anchor::of_matching(&graph, reduced.is_partial),
            _ => Anchor::of_tree(problem, &graph),
        };
        let Some(anchor) = anchor else { return Ok(None) };
        // A part with partial solutions has a dense matrix.
        let largest = if anchor.is_partial { LARGE / 2 } else { 16 * LARGE }.min(graph.vertices() / 2);
        for size in std::iter::successors(Some(16), |size| Some(2 * size)).take_while(|&size| size <= largest)
        {
            let (part, numbers) = anchor.beginning(&graph, size)?;
            let query = Query::new(anchor.problem, &part).maximum(anchor.is_partial);
            let mut seen = 0;
            let has_enough = query.list(options, rng)?.visit(|_| {
                seen += 1;
                if seen == limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            if has_enough.is_break() {
                let original = |edge: u32| reduced.numbers[edge as usize];
                let mut outside: Vec<u32> = anchor.vertices[part.vertices()..]
                    .iter()
                    .filter_map(|(_, edge)| edge.map(original))
                    .collect();
                outside.sort_unstable();
                let (listing, numbers) =
                    (Box::new(query.list(options, rng)?), numbers.into_iter().map(original).collect());
                return Ok(Some(Way::Local { listing, numbers, outside }));
            }
        }
        Ok(None)
    }

    /// A frontier with only a few states for each edge.
    fn narrow_plan(&self, reduced: &Reduced, is_partial: bool) -> Result<Option<Plan>, Error> {
        // The engine is slow to start on partial solutions, whose matrix is dense.
        let states_per_edge = if is_partial { 1000.0 } else { 20.0 };
        let size = (reduced.numbers.len() + reduced.graph.vertices()) as f64;
        Ok(self.plan(reduced, is_partial, 0.0)?.filter(|plan| plan.size <= states_per_edge * size))
    }

    /// Whether these are the matchings of a large, narrow graph that is not bipartite. Their Pfaffian would take quadratic
    /// time or more.
    pub(super) fn is_narrow_pfaffian(&self, reduced: &Reduced) -> Result<bool, Error> {
        Ok(self.problem == Problem::Matchings
            && reduced.graph.vertices() >= LARGE
            && self.problem.encoding(&reduced.graph, None)?.form == poly_enum::Form::Pfaffian
            && self.narrow_plan(reduced, false)?.is_some())
    }

    /// All solutions, if the frontier is narrow.
    pub(super) fn narrow(&self, reduced: &Reduced, options: &Options) -> Result<Option<Paths>, Error> {
        for is_partial in self.attempts(reduced) {
            let plan = self.narrow_plan(reduced, is_partial)?;
            let Some(paths) = plan.and_then(|plan| plan.paths(None, &reduced.numbers, options)) else {
                break;
            };
            if is_partial == reduced.is_partial || !paths.is_empty() {
                return Ok(Some(paths));
            }
        }
        Ok(None)
    }
}
