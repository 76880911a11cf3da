//! A problem on a graph, with constraints, and every question that can be asked of it.

mod black_box;
mod measure;
mod optimal;
mod ordered;
mod reduce;
mod shortcut;
mod totals;
mod way;

use std::panic::RefUnwindSafe;

pub use measure::{Totals, Weighting};
pub use ordered::Order;
use poly_enum::Pencil;
use poly_enum::engine::{self, EngineOptions, Listing};
use rand::Rng;
pub use shortcut::Shortcut;
use way::Planning;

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
    planning: Planning<'a>,
}

impl<'a> Query<'a> {
    /// All solutions of `problem` on `graph`.
    pub fn new(problem: Problem, graph: &'a Graph) -> Self {
        Self {
            problem,
            graph,
            included: Vec::new(),
            excluded: Vec::new(),
            maximum: false,
            planning: Planning::default(),
        }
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

    /// Asks for the largest partial solutions that obey the constraints: spanning forests, maximum
    /// hyperforests, branchings and matchings, or disjoint paths and cycles. Where there are spanning
    /// solutions, it changes nothing.
    #[must_use]
    pub fn maximum(mut self, maximum: bool) -> Self {
        self.maximum = maximum;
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
        let fits = if self.maximum {
            self.problem.is_partial(self.graph, edges)
        } else {
            self.problem.is_solution(self.graph, edges)
        };
        fits && with(&self.included) == self.included.len() && with(&self.excluded) == 0
    }

    /// A simple reason why there is no solution. `None` does not mean that there is one.
    pub fn obstacle(&self) -> Option<String> {
        if !self.maximum && self.included.is_empty() && self.excluded.is_empty() {
            return self.problem.obstacle(self.graph);
        }
        match self.reduce().ok()? {
            None => Some("the included edges cannot be in one solution, or one is also excluded".into()),
            Some(_) if self.maximum => None,
            Some(reduced) => {
                self.problem.obstacle(&reduced.graph).map(|reason| format!("under the constraints, {reason}"))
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

    /// Starts to list the solutions by the fast engine.
    ///
    /// # Errors
    /// Those of [`pencil`](Self::pencil) and of [`engine::list`].
    pub fn list<R: Rng + ?Sized>(&self, options: &EngineOptions, rng: &mut R) -> Result<Listing, Error> {
        Ok(engine::list(&self.pencil(options, rng)?, options, rng)?)
    }
}
