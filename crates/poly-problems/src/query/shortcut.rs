//! Listings of large graphs that do without their large matrix.

use std::ops::ControlFlow;

use poly_enum::engine::{self, EngineOptions, Listing, Report, Solutions};
use poly_graph::adjacency::Adjacency;
use poly_graph::matching;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::reduce::Reduced;
use super::{Query, Search, way};
use crate::Error;
use crate::problem::Polynomial;

/// Below this many vertices the engine starts at once.
const LARGE: usize = 256;

/// A part is listed once just to see whether it has enough solutions, so no more than these are asked of it.
const MOST_WANTED: u64 = 1 << 20;

/// A listing from [`Query::shortcut`].
#[derive(Debug)]
pub struct Shortcut<'a> {
    /// There is none if the way gives the original edges.
    reduced: Option<Reduced<'a>>,
    way: Way,
}

#[derive(Debug)]
enum Way {
    /// The solutions of a part, and then all others, where more than that part's may be wanted.
    Engine {
        part: Option<Box<Part>>,
        rest: Option<Box<Rest>>,
    },
    /// The dynamic program's.
    Diagram(Box<Solutions>),
    Search(Box<Search>),
    /// The largest matchings of this graph, by augmenting paths.
    Matchings(Adjacency),
}

/// The solutions of a small part of the graph, each completed by the same edges outside it.
#[derive(Debug)]
struct Part {
    listing: Listing,
    /// The index in the reduced graph of each of the part's edges.
    numbers: Vec<u32>,
    outside: Vec<u32>,
}

/// What it takes to start the engine on the whole graph.
#[derive(Debug)]
struct Rest {
    options: EngineOptions,
    rng: StdRng,
}

impl Shortcut<'_> {
    /// Calls `visitor` on each solution until it breaks, and certifies those that it has visited.
    ///
    /// # Errors
    /// Those of [`Query::list`] and of [`Listing::certify`].
    pub fn visit(self, mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>) -> Result<Report, Error> {
        let (mut report, mut visited, mut original) = (Report::default(), 0, Vec::new());
        let is_renumbered =
            |reduced: &&Reduced| !reduced.numbers.iter().copied().eq(0..reduced.numbers.len() as u32);
        let renumbered = self.reduced.as_ref().filter(is_renumbered);
        let mut visitor = |edges: &[u32]| {
            visited += 1;
            let Some(reduced) = renumbered else { return visitor(edges) };
            reduced.to_original(edges, &mut original);
            visitor(&original)
        };
        match self.way {
            Way::Engine { mut part, rest } => {
                let mut flow = ControlFlow::Continue(());
                if let Some(part) = &mut part {
                    flow = part.visit(&mut visitor)?;
                    report = part.listing.certify()?;
                }
                if let Some((rest, reduced)) = rest.zip(self.reduced.as_ref()).filter(|_| flow.is_continue())
                {
                    let given = report.visited;
                    report.absorb(&rest.visit(reduced, part.as_deref(), given, visitor)?);
                }
            }
            Way::Search(mut search) => _ = search.visit(visitor)?,
            Way::Diagram(solutions) => _ = solutions.visit(visitor),
            Way::Matchings(adjacency) => _ = matching::for_each_largest(&adjacency, &mut visitor),
        }
        report.visited = visited;
        Ok(report)
    }
}

impl Part {
    /// One with at least `wanted` solutions, if a small one has so many.
    fn with(
        wanted: u64,
        reduced: &Reduced,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<Box<Self>>, Error> {
        let Some(anchor) = reduced.definition().anchor(&reduced.graph, reduced.is_partial) else {
            return Ok(None);
        };
        // A part with partial solutions has a dense matrix.
        let largest = if anchor.is_partial { LARGE / 2 } else { 16 * LARGE }.min(anchor.graph.vertices() / 2);
        for size in std::iter::successors(Some(16), |size| Some(2 * size)).take_while(|&size| size <= largest)
        {
            let (part, numbers) = anchor.beginning(size)?;
            let query = Query::new(anchor.problem, &part).maximum(anchor.is_partial);
            let mut seen = 0;
            let has_enough = query.list(options, rng)?.visit(|_| {
                seen += 1;
                if seen >= wanted { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            if has_enough.is_break() {
                let mut outside: Vec<u32> =
                    anchor.vertices[part.vertices()..].iter().filter_map(|&(_, edge)| edge).collect();
                outside.sort_unstable();
                return Ok(Some(Box::new(Self { listing: query.list(options, rng)?, numbers, outside })));
            }
        }
        Ok(None)
    }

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

impl Rest {
    /// Passes over the `given` solutions of `part`. They are those that have no edge but the part's and its outside ones.
    fn visit(
        mut self,
        reduced: &Reduced,
        part: Option<&Part>,
        given: u64,
        mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let mut is_of_part = vec![false; reduced.graph.edges()];
        for &edge in part.iter().flat_map(|part| part.numbers.iter().chain(&part.outside)) {
            is_of_part[edge as usize] = true;
        }
        let pencil = reduced.pencil(0.., reduced.graph.edges(), &self.options, &mut self.rng)?;
        let (mut listing, mut passed) = (engine::list(&pencil, &self.options, &mut self.rng)?, 0);
        let _ = listing.visit(|edges| {
            if passed < given && edges.iter().all(|&edge| is_of_part[edge as usize]) {
                passed += 1;
                return ControlFlow::Continue(());
            }
            visitor(edges)
        })?;
        Ok(listing.certify()?)
    }
}

impl<'a> Query<'a> {
    /// A listing that starts much sooner than [`list`](Self::list), if the graph is large and there is one. For a problem
    /// that [has a search](crate::Problem::has_search) there always is.
    ///
    /// It begins with the solutions that differ from one solution within a small part of the graph, or it lists without
    /// algebra: a graph of small treewidth, and largest matchings. With a `limit`, it may hold only some of the solutions, but at least that many.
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
        if let Some(search) = self.search(options)? {
            return self.instead_of(search, limit, options).map(Some);
        }
        if self.graph.vertices() < LARGE || self.problem.definition().polynomial() != Polynomial::Pencil {
            return Ok(None);
        }
        let Some(reduced) = self.reduce()? else { return Ok(None) };
        let was_partial = reduced.is_partial;
        let Some(reduced) = reduced.simplified() else { return Ok(None) };
        let way = self.way_to_start(&reduced, was_partial, limit, options, &mut rng)?;
        Ok(way.map(|way| Shortcut { reduced: Some(reduced), way }))
    }

    /// A diagram gives its solutions many times faster than a search, so it is taken if it keeps nobody waiting.
    fn instead_of(
        &self,
        search: Search,
        limit: Option<u64>,
        options: &EngineOptions,
    ) -> Result<Shortcut<'a>, Error> {
        const SECONDS_SAVED_PER_SOLUTION: f64 = 3e-7;
        const LONGEST_WAIT: f64 = 0.2;
        let seconds =
            limit.map_or(LONGEST_WAIT, |limit| LONGEST_WAIT.min(SECONDS_SAVED_PER_SOLUTION * limit as f64));
        if let Some(reduced) = self.reduce()?.and_then(Reduced::simplified)
            && let Some(solutions) = way::record_within(&reduced, seconds, options, self.planning)?
        {
            return Ok(Shortcut { reduced: Some(reduced), way: Way::Diagram(Box::new(solutions)) });
        }
        self.planning.tell(format_args!("way: the search"));
        Ok(Shortcut { reduced: None, way: Way::Search(Box::new(search)) })
    }

    fn way_to_start(
        &self,
        reduced: &Reduced,
        was_partial: bool,
        limit: Option<u64>,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<Way>, Error> {
        let mut halved = options.clone();
        halved.epsilon = (options.epsilon / 2.0).max(f64::MIN_POSITIVE);
        let small_limit = limit.filter(|&limit| limit <= MOST_WANTED);
        if let Some(part) =
            small_limit.map(|wanted| Part::with(wanted, reduced, &halved, rng)).transpose()?.flatten()
        {
            self.planning.tell(format_args!("way: the engine, on a part of the graph"));
            return Ok(Some(Way::Engine { part: Some(part), rest: None }));
        }
        if let Some(solutions) =
            way::record_within(reduced, seconds_to_start(reduced), options, self.planning)?
        {
            return Ok(Some(Way::Diagram(Box::new(solutions))));
        }
        let is_alone = small_limit.is_none() && options.threads <= 1;
        let part = if is_alone { Part::with(MOST_WANTED, reduced, &halved, rng)? } else { None };
        if part.is_some() || was_partial && !reduced.is_partial {
            self.planning
                .tell(format_args!("way: the engine, which starts on a part of the graph if it can"));
            let rest = Rest { options: halved, rng: StdRng::from_rng(rng) };
            return Ok(Some(Way::Engine { part, rest: Some(Box::new(rest)) }));
        }
        let pairs = reduced.definition().pairs(&reduced.graph).filter(|_| reduced.is_partial);
        pairs.iter().for_each(|_| self.planning.tell(format_args!("way: augmenting paths")));
        Ok(pairs.map(|pairs| Way::Matchings(Adjacency::undirected(&pairs))))
    }
}

/// Roughly the time until the engine gives a first solution. The matrix of partial solutions is dense.
fn seconds_to_start(reduced: &Reduced) -> f64 {
    const LONGEST_WAIT: f64 = 5.0;
    let (vertices, edges) = (reduced.graph.vertices() as f64, reduced.graph.edges() as f64);
    let if_dense = if reduced.is_partial { 1e-10 * vertices.powi(3) } else { 0.0 };
    2e-5 * (vertices + edges) + if_dense.min(LONGEST_WAIT)
}
