//! A problem on a graph, with constraints, and every question that can be asked of it.

mod black_box;
mod complex;
mod expression;
mod floats;
mod listing;
mod measure;
mod optimal;
mod ordered;
mod reduce;
mod search;
mod shortest;
mod totals;
mod way;
mod weighed;

use std::panic::RefUnwindSafe;

pub use expression::Unexpanded;
pub use listing::{ListOptions, Listing, Shortcut};
pub use measure::{Breakdown, Totals, Weighting};
pub use ordered::Order;
use poly_enum::Pencil;
use poly_enum::engine::{self, EngineOptions};
use rand::Rng;
pub use search::Search;
use way::Planning;

use crate::program::Sizes;
use crate::{Error, Graph, Problem};

/// The solutions of a problem on a graph, possibly narrowed or widened.
///
/// Edges keep the graph's indices throughout. Answers that use the fast engine come with its [`Report`](engine::Report);
/// for the others the report is empty, and its error bound of 0 is true.
///
/// ```
/// use poly_problems::{Graph, Problem, Query};
///
/// let square = Graph::from_edges(4, [[0, 1], [1, 2], [2, 3], [3, 0]])?;
/// let through_first_edge = Query::new(Problem::Matchings, &square).include(&[0]);
/// let listing = through_first_edge.list(&Default::default(), &mut rand::rng())?;
/// assert_eq!(listing.collect::<Result<Vec<_>, _>>()?, [[0, 2]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Query<'a> {
    problem: Problem,
    graph: &'a Graph,
    included: Vec<u32>,
    excluded: Vec<u32>,
    maximum: bool,
    roots: Vec<u32>,
    terminals: Vec<u32>,
    sizes: Sizes,
    planning: Planning<'a>,
}

impl<'a> Query<'a> {
    /// All solutions of `problem` on `graph`.
    pub fn new(problem: Problem, graph: &'a Graph) -> Self {
        let (included, excluded, roots, terminals, sizes, planning) = Default::default();
        Self { problem, graph, included, excluded, maximum: false, roots, terminals, sizes, planning }
    }

    /// Keeps the solutions that contain all these edges.
    #[must_use]
    pub fn include(mut self, edges: &[u32]) -> Self {
        self.included = [&self.included, edges].concat();
        self.included.sort_unstable();
        self.included.dedup();
        self
    }

    /// Keeps the solutions that contain none of these edges.
    #[must_use]
    pub fn exclude(mut self, edges: &[u32]) -> Self {
        self.excluded.extend_from_slice(edges);
        self.excluded.sort_unstable();
        self
    }

    /// Asks for the largest partial solutions that obey the constraints: spanning forests, hyperforests with the
    /// fewest components, branchings and matchings, or disjoint paths and cycles. Where there are spanning
    /// solutions, it changes nothing. The other problems refuse it.
    #[must_use]
    pub fn maximum(mut self, maximum: bool) -> Self {
        self.maximum = maximum;
        self
    }

    /// Asks for spanning forests with one of these vertices in each tree. It is for trees and arborescences, whose own root
    /// it replaces.
    #[must_use]
    pub fn roots(mut self, vertices: &[u32]) -> Self {
        self.roots = vertices.into();
        self
    }

    /// Asks [`Problem::Connected`] to connect these vertices, and not all.
    #[must_use]
    pub fn terminals(mut self, vertices: &[u32]) -> Self {
        self.terminals = vertices.into();
        self
    }

    /// Keeps the solutions with at least `least` edges, and at most `most`. It does not go with [`maximum`](Self::maximum).
    #[must_use]
    pub fn sizes(mut self, least: usize, most: Option<usize>) -> Self {
        self.sizes = Sizes { least, most };
        self
    }

    /// Has each question tell its plan to `explain`, a line at a time: the way that it takes, and where there is one, the
    /// width of the decomposition and the estimated time.
    #[must_use]
    pub fn explain(mut self, explain: &'a (dyn Fn(&str) + Sync + RefUnwindSafe)) -> Self {
        self.planning.explain = Some(explain);
        self
    }

    /// Whether `edges` obey the constraints and are a solution, or under [`maximum`](Self::maximum) a partial
    /// one of any size. It uses no algebra.
    pub fn admits(&self, edges: &[u32]) -> bool {
        let with = |list: &[u32]| edges.iter().filter(|edge| list.binary_search(edge).is_ok()).count();
        let fits = |problem: Problem, graph: &Graph| {
            let definition = problem.defined_on(Some(graph), &self.terminals);
            problem.has_edges(graph, edges)
                && definition.check(graph).is_ok()
                && if self.maximum {
                    definition.is_partial(graph, edges)
                } else {
                    definition.is_solution(graph, edges)
                }
        };
        let fits = match self.rooted() {
            Ok(Some((problem, graph))) => fits(problem, &graph),
            Ok(None) => fits(self.problem, self.graph),
            Err(_) => false,
        };
        fits && self.sizes.admit(edges.len())
            && with(&self.included) == self.included.len()
            && with(&self.excluded) == 0
    }

    /// What would help if a question about it takes very long, in the words of its graph.
    pub fn advice(&self) -> Option<String> {
        let (largest, option) = (self.graph.largest_edge(), self.graph.wording.largest_edge);
        (largest > 3).then(|| {
            format!(
                "with edges of up to {largest} vertices this may take very long; {option} leaves larger edges out, and with 3 \
                 each next solution takes polynomial time"
            )
        })
    }

    /// A simple reason why there is no solution. `None` does not mean that there is one.
    pub fn obstacle(&self) -> Option<String> {
        let has_constraints = !self.included.is_empty() || !self.excluded.is_empty();
        if !self.maximum
            && !has_constraints
            && self.roots.is_empty()
            && self.terminals.is_empty()
            && self.sizes == Sizes::default()
        {
            return self.problem.obstacle(self.graph);
        }
        match self.reduce().ok()? {
            None if has_constraints && self.sizes == Sizes::default() => {
                Some("the included edges cannot be in one solution, or one is also excluded".into())
            }
            None => Some("none has such a size under these constraints".into()),
            Some(_) if self.maximum => None,
            Some(reduced) => {
                let reason = reduced.definition().obstacle(&reduced.graph)?;
                Some(if has_constraints { format!("under the constraints, {reason}") } else { reason })
            }
        }
    }

    /// The polynomial whose monomials are the solutions.
    ///
    /// # Errors
    /// If the graph does not fit the problem, an edge does not exist, or the problem has no pencil.
    pub fn pencil<R: Rng + ?Sized>(&self, options: &EngineOptions, rng: &mut R) -> Result<Pencil, Error> {
        match self.reduce()? {
            Some(reduced) => {
                reduced.pencil(reduced.numbers.iter().copied(), self.graph.edges(), options, rng)
            }
            None => Ok(self.zero_pencil()?),
        }
    }

    fn zero_pencil(&self) -> Result<Pencil, poly_enum::Error> {
        crate::problem::Encoding::new(poly_enum::Form::Determinant, 1, Vec::new())
            .pencil([], self.graph.edges())
    }

    /// Starts to list the solutions by the fast engine. [`listing`](Self::listing) takes all problems, and may be faster.
    ///
    /// # Errors
    /// Those of [`pencil`](Self::pencil) and of [`engine::list`].
    pub fn list<R: Rng + ?Sized>(
        &self,
        options: &EngineOptions,
        rng: &mut R,
    ) -> Result<engine::Listing, Error> {
        Ok(engine::list(&self.pencil(options, rng)?, options, rng)?)
    }
}
