//! Listings of large graphs that do without their large matrix.

use std::ops::ControlFlow;

use poly_enum::engine::{EngineOptions, Listing, Report};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::anchor::Anchor;
use super::hard::without_cycle_covers;
use super::reduce::Spanning;
use super::{Query, Reduced};
use crate::frontier::{Paths, Plan};
use crate::{Error, Problem};

/// Below this many vertices the engine starts at once.
const LARGE: usize = 256;

/// A part is listed once just to see whether it has enough solutions, so no more than these are asked of it.
const MOST_WANTED: u64 = 1 << 20;

/// A listing from [`Query::shortcut`].
#[derive(Debug)]
pub struct Shortcut<'a>(Way<'a>);

#[derive(Debug)]
enum Way<'a> {
    /// The solutions of a part, and then all others, where more than that part's may be wanted.
    Engine {
        part: Option<Box<Part>>,
        rest: Option<Box<Rest<'a>>>,
    },
    Narrow(Paths),
}

/// The solutions of a small part of the graph, each completed by the same edges outside it.
#[derive(Debug)]
struct Part {
    listing: Listing,
    /// The original index of each of the part's edges.
    numbers: Vec<u32>,
    outside: Vec<u32>,
}

/// What it takes to start the engine on the whole graph.
#[derive(Debug)]
struct Rest<'a> {
    query: Query<'a>,
    /// It stands in for the query, if there is one.
    spanning: Option<Spanning>,
    options: EngineOptions,
    rng: StdRng,
}

impl Shortcut<'_> {
    /// Calls `visitor` on each solution until it breaks, and certifies those that it has visited.
    ///
    /// # Errors
    /// Those of [`Query::list`] and of [`Listing::certify`].
    pub fn visit(self, mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>) -> Result<Report, Error> {
        let mut report = Report::default();
        match self.0 {
            Way::Engine { mut part, rest } => {
                let mut flow = ControlFlow::Continue(());
                if let Some(part) = &mut part {
                    flow = part.visit(&mut visitor)?;
                    report = part.listing.certify()?;
                }
                if let Some(rest) = rest.filter(|_| flow.is_continue()) {
                    let given = report.visited;
                    report.absorb(&rest.visit(part.as_deref(), given, visitor)?);
                }
            }
            Way::Narrow(paths) => {
                let _ = paths.visit(|edges| {
                    report.visited += 1;
                    visitor(edges)
                });
            }
        }
        Ok(report)
    }
}

impl Part {
    fn visit(
        &mut self,
        mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let mut edges = self.outside.clone();
        Ok(self.listing.visit(|inside| {
            edges.truncate(self.outside.len());
            edges.extend(inside.iter().map(|&edge| self.numbers[edge as usize]));
            visitor(&edges)
        })?)
    }
}

impl Rest<'_> {
    /// Passes over the `given` solutions of `part`. They are those that have no edge but the part's and its outside ones.
    fn visit(
        mut self,
        part: Option<&Part>,
        given: u64,
        mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let mut is_of_part = vec![false; self.query.graph.edges()];
        for &edge in part.iter().flat_map(|part| part.numbers.iter().chain(&part.outside)) {
            is_of_part[edge as usize] = true;
        }
        let query = self.spanning.as_ref().map_or(self.query, Spanning::query);
        let (mut listing, mut passed) = (query.list(&self.options, &mut self.rng)?, 0);
        let _ = listing.visit(|edges| {
            if passed < given && edges.iter().all(|&edge| is_of_part[edge as usize]) {
                passed += 1;
                return ControlFlow::Continue(());
            }
            visitor(edges)
        })?;
        let mut report = listing.certify()?;
        report.visited -= passed;
        Ok(report)
    }
}

impl<'a> Query<'a> {
    /// A listing that starts much sooner than [`list`](Self::list), if the graph is large and there is one.
    ///
    /// It begins with the solutions that differ from one solution within a small part of the graph, or it lists a long,
    /// narrow graph without algebra. With a `limit`, it may hold only some of the solutions, but at least that many.
    /// It runs on one thread, so with more `options.threads` a wide graph has none unless the limit is small.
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
        options: &EngineOptions,
        mut rng: &mut R,
    ) -> Result<Option<Shortcut<'a>>, Error> {
        if self.graph.vertices() < LARGE || self.problem == Problem::UndirectedCycleCovers {
            return Ok(None);
        }
        let Some(reduced) = self.reduce()? else { return Ok(None) };
        let spanning = self.spanning_branchings(&reduced)?;
        let mut halved = options.clone();
        halved.epsilon = (options.epsilon / 2.0).max(f64::MIN_POSITIVE);
        let mut part_with = |wanted: u64| match &spanning {
            Some(spanning) => spanning.query().part_with(wanted, &halved, &mut rng),
            None => self.part_with(wanted, &halved, &mut rng),
        };

        let small_limit = limit.filter(|&limit| limit <= MOST_WANTED);
        if let Some(part) = small_limit.map(&mut part_with).transpose()?.flatten() {
            return Ok(Some(Shortcut(Way::Engine { part: Some(part), rest: None })));
        }
        if let Some(paths) = self.narrow(&reduced, options)? {
            return Ok(Some(Shortcut(Way::Narrow(paths))));
        }
        let part = if small_limit.is_none() && options.threads <= 1 { part_with(MOST_WANTED)? } else { None };
        if part.is_none() && spanning.is_none() {
            return Ok(None);
        }
        let rest = Rest { query: self.clone(), spanning, options: halved, rng: StdRng::from_rng(&mut rng) };
        Ok(Some(Shortcut(Way::Engine { part, rest: Some(Box::new(rest)) })))
    }

    /// A part with at least `wanted` solutions, if a small one has so many.
    fn part_with(
        &self,
        wanted: u64,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<Box<Part>>, Error> {
        let Some(reduced) = self.reduce()? else { return Ok(None) };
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
                if seen >= wanted { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            if has_enough.is_break() {
                let original = |edge: u32| reduced.numbers[edge as usize];
                let mut outside: Vec<u32> = anchor.vertices[part.vertices()..]
                    .iter()
                    .filter_map(|(_, edge)| edge.map(original))
                    .collect();
                outside.sort_unstable();
                let numbers = numbers.into_iter().map(original).collect();
                return Ok(Some(Box::new(Part { listing: query.list(options, rng)?, numbers, outside })));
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
    pub(super) fn narrow(&self, reduced: &Reduced, options: &EngineOptions) -> Result<Option<Paths>, Error> {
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
