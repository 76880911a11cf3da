//! The problems. Each is one file that implements [`Definition`], and one line of [`Problem::defined_on`].

mod acyclic;
mod all_matchings;
mod anchor;
mod arborescences;
mod circuits;
mod connected;
mod covering;
mod cycle_covers;
mod cycles;
mod definition;
mod encoding;
#[cfg(all(test, feature = "num-bigint"))]
mod example;
mod forests;
mod hypertrees;
mod matchings;
mod mixed_hypertrees;
mod name;
mod parents;
mod paths;
mod trees;
mod undirected_covers;

pub(crate) use anchor::Anchor;
use arborescences::Arborescences;
pub(crate) use covering::{has_no_repeats, require_vertices};
pub(crate) use definition::{Definition, Largest, Local, Optimiser, Polynomial, Route, Surgery};
pub(crate) use encoding::{Assignment, Encoding};
use mixed_hypertrees::MixedHypertrees;
pub use name::Problem;
pub(crate) use parents::{Parents, parent_and_child};
use poly_enum::Pencil;
use poly_graph::Purpose;

use crate::{Error, Graph};

impl Problem {
    /// On its usual kind of graph.
    pub(crate) fn definition(self) -> Box<dyn Definition> {
        self.defined_on(None, &[])
    }

    pub(crate) fn defined_on(self, graph: Option<&Graph>, terminals: &[u32]) -> Box<dyn Definition> {
        match self {
            Self::Hypertrees => match graph.filter(|graph| graph.arity() == 0) {
                Some(graph) => Box::new(MixedHypertrees { has_pencil: graph.largest_edge() <= 3 }),
                None => Box::new(hypertrees::Hypertrees),
            },
            Self::Trees => Box::new(trees::Trees),
            Self::Arborescences { root, towards } => Box::new(Arborescences { root: Some(root), towards }),
            Self::ArborescencesOfAnyRoot { towards } => Box::new(Arborescences { root: None, towards }),
            Self::Matchings => Box::new(matchings::Matchings),
            Self::CycleCovers => Box::new(cycle_covers::CycleCovers),
            Self::UndirectedCycleCovers => Box::new(undirected_covers::UndirectedCovers),
            Self::Paths { from, to, spanning, directed } => {
                Box::new(paths::Paths { from, to, is_spanning: spanning, is_directed: directed })
            }
            Self::Cycles { spanning, directed } => {
                Box::new(cycles::Cycles { is_spanning: spanning, is_directed: directed })
            }
            Self::Connected => Box::new(connected::Connected { terminals: terminals.into() }),
            Self::Forests => Box::new(forests::Forests),
            Self::AllMatchings => Box::new(all_matchings::AllMatchings),
            #[cfg(all(test, feature = "num-bigint"))]
            Self::Successors => Box::new(example::Successors),
        }
    }

    pub(crate) fn on(self, graph: &Graph) -> Box<dyn Definition> {
        self.defined_on(Some(graph), &[])
    }

    pub(crate) fn purpose(self) -> Purpose {
        self.definition().purpose()
    }

    /// The number of ends of an edge in this problem's input. Hypertrees also take a graph with edges [of any size](Graph::of_any_sizes).
    pub fn arity(self) -> usize {
        self.purpose().arity
    }

    /// Whether edges are read as arcs.
    pub fn is_directed(self) -> bool {
        self.purpose().is_directed
    }

    /// Whether [`Query::search`](crate::Query::search) lists it, and not the engine. For hypertrees with edges of any size, that
    /// depends on the graph.
    pub fn has_search(self) -> bool {
        self.definition().polynomial() == Polynomial::Unknown
    }

    /// The polynomial with one variable for each edge whose monomials are the solutions.
    ///
    /// # Errors
    /// If the graph's edges have the wrong number of ends, the root is not a vertex, or the problem
    /// is [`UndirectedCycleCovers`](Self::UndirectedCycleCovers) or [has a search](Self::has_search).
    pub fn encode(self, graph: &Graph) -> Result<Pencil, Error> {
        self.check(graph)?;
        Ok(self.on(graph).encoding(graph)?.pencil(0.., graph.edges())?)
    }

    /// Whether `edges`, in any order, are a solution. It uses no algebra, and takes near-linear time.
    pub fn is_solution(self, graph: &Graph, edges: &[u32]) -> bool {
        self.has_edges(graph, edges) && self.on(graph).is_solution(graph, edges)
    }

    /// Whether `edges` could be part of a solution on a graph with more edges.
    pub(crate) fn is_partial(self, graph: &Graph, edges: &[u32]) -> bool {
        self.has_edges(graph, edges) && self.on(graph).is_partial(graph, edges)
    }

    pub(crate) fn has_edges(self, graph: &Graph, edges: &[u32]) -> bool {
        self.check(graph).is_ok() && edges.iter().all(|&edge| (edge as usize) < graph.edges())
    }

    /// A simple reason why there is no solution. `None` does not mean that there is one.
    pub fn obstacle(self, graph: &Graph) -> Option<String> {
        match self.check(graph) {
            Err(error) => Some(error.to_string()),
            Ok(()) => self.on(graph).obstacle(graph),
        }
    }

    pub(crate) fn check(self, graph: &Graph) -> Result<(), Error> {
        let (needed, found) = (self.arity(), graph.arity());
        if needed != found && (needed, found) != (3, 0) {
            let found = if found == 0 { "any number".into() } else { found.to_string() };
            return Err(Error::Invalid(format!("this problem needs edges with {needed} ends, not {found}")));
        }
        self.definition().check(graph)
    }
}
