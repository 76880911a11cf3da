//! What a problem is, and what it may offer. It gets nothing that it does not offer itself.

use std::borrow::Cow;

use poly_graph::Purpose;
use poly_graph::partition::Partition;

use super::anchor::Anchor;
use super::encoding::{Assignment, Encoding};
use super::name::Problem;
use super::parents::Parents;
use crate::program::Sizes;
use crate::program::rules::Rules;
use crate::search::Tree;
use crate::{Error, Graph};

/// Each method gets a graph that has passed [`check`](Self::check), and edges that exist.
pub(crate) trait Definition {
    // What a solution is. None of this uses algebra.

    fn purpose(&self) -> Purpose;

    /// Whether the graph fits, beyond the size of its edges.
    fn check(&self, _graph: &Graph) -> Result<(), Error> {
        Ok(())
    }

    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool;

    /// Whether `edges` could be part of a solution on a graph with more edges.
    fn is_partial(&self, _graph: &Graph, _edges: &[u32]) -> bool {
        true
    }

    /// A simple reason why there is no solution.
    fn obstacle(&self, _graph: &Graph) -> Option<String> {
        None
    }

    /// The number of edges of a solution on so many vertices, if all have the same.
    fn size(&self, _vertices: usize) -> Option<usize> {
        None
    }

    /// A bound on the number of edges of a solution.
    fn most_edges(&self, graph: &Graph) -> usize {
        graph.edges()
    }

    /// Whether it takes the query's terminals.
    fn has_terminals(&self) -> bool {
        false
    }

    // Its reduction.

    /// Changes the graph so that every solution has the edge with these ends. If that cannot be done it returns false, and
    /// the ways are told of the edge instead.
    fn include(&self, _ends: &[u32], _surgery: &mut Surgery) -> bool {
        false
    }

    /// A graph with the same edges and a problem on it, whose solutions are the forests with one of these roots in each tree.
    fn with_roots(&self, _graph: &Graph, _is_root: &[bool]) -> Option<(Problem, Graph)> {
        None
    }

    /// For each edge, whether a solution within these sizes may have it, if some can be ruled out quickly.
    fn useful_edges(&self, _graph: &Graph, _sizes: Sizes) -> Option<Vec<bool>> {
        None
    }

    fn largest(&self) -> Option<Largest> {
        None
    }

    /// A graph with the same edges and a problem on it, whose whole solutions are the largest partial ones of this.
    fn as_whole(&self, _graph: &Graph) -> Option<(Problem, Graph)> {
        None
    }

    /// The size of the largest partial solutions, if it can be found quickly.
    fn largest_size(&self, _graph: &Graph) -> Option<usize> {
        None
    }

    // Its polynomial.

    /// The pencil, or why there is none.
    fn encoding(&self, _graph: &Graph) -> Result<Encoding, Error> {
        Err(Error::Invalid(
            "this problem is no determinant or Pfaffian, so only its own search lists it".into(),
        ))
    }

    /// Pencils of which the one with the least corank has the largest partial solutions as its largest independent sets.
    fn partial_encodings(&self, graph: &Graph) -> Result<Vec<Encoding>, Error> {
        Ok(vec![self.encoding(graph)?])
    }

    /// A pencil whose coefficients are all equal, or why none is known.
    fn monotone_encoding(&self, _graph: &Graph) -> Result<Encoding, &'static str> {
        Err("the polynomial has mixed signs; use delay or incremental")
    }

    fn polynomial(&self) -> Polynomial {
        Polynomial::Unknown
    }

    // What the other ways need.

    /// Local rules for the dynamic program. The solutions may be partial, and then have any size.
    fn rules<'g>(&self, _graph: &'g Graph, _is_partial: bool) -> Option<Local<'g>> {
        None
    }

    /// A search that lists all solutions. There is no obstacle, and the `included` edges are a partial solution.
    fn search_tree(&self, _graph: &Graph, _included: &[u32], _sizes: Sizes) -> Option<Box<dyn Tree>> {
        None
    }

    /// The same for the partial solutions of this [rank](Graph::rank_of), if no higher one is possible.
    fn partial_search_tree(&self, _graph: &Graph, _rank: usize) -> Option<Box<dyn Tree>> {
        None
    }

    /// Whether its search may take exponential time to find one solution, whatever the constraints.
    fn is_existence_hard(&self) -> bool {
        false
    }

    /// The solutions as all simple paths between two vertices.
    fn route(&self) -> Option<Route> {
        None
    }

    fn optimiser(&self) -> Option<Optimiser> {
        None
    }

    /// One solution of a large graph, for a listing to start from. It is a largest one if it `may_be_partial`.
    fn anchor<'g>(&self, _graph: &'g Graph, _may_be_partial: bool) -> Option<Anchor<'g>> {
        None
    }

    /// A graph with the same edges, whose matchings are the partial solutions and whose perfect ones are the solutions.
    fn pairs<'g>(&self, _graph: &'g Graph) -> Option<Cow<'g, Graph>> {
        None
    }

    /// The square matrix whose permanent counts the solutions.
    fn assignment(&self, _graph: &Graph) -> Option<Assignment> {
        None
    }

    /// How a solution leads from each vertex to one root.
    fn parents(&self) -> Option<Parents> {
        None
    }

    /// The same problem with this vertex as the root of all solutions.
    fn rooted_at(&self, _root: u32) -> Option<Problem> {
        None
    }
}

/// What the sum over the solutions can be evaluated as.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Polynomial {
    /// That of [`encoding`](Definition::encoding).
    Pencil,
    /// The determinant of the symmetric adjacency matrix, which has degree 2.
    SymmetricDeterminant,
    /// Nothing quicker than the sum is known. The problem must have a [search tree](Definition::search_tree).
    Unknown,
}

/// Local rules, with the graph that they are for.
pub(crate) struct Local<'g> {
    /// It has the problem's edges, and may have auxiliary ones after them.
    pub(crate) graph: Cow<'g, Graph>,
    pub(crate) rules: Box<dyn Rules>,
    /// An auxiliary edge that every solution has.
    pub(crate) forced: Option<u32>,
    /// What the rules admit with fewer edges is no solution.
    pub(crate) least_size: usize,
}

impl<'g> Local<'g> {
    pub(super) fn new(graph: Cow<'g, Graph>, rules: impl Rules + 'static) -> Self {
        Self { graph, rules: Box::new(rules), forced: None, least_size: 0 }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Route {
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) is_directed: bool,
}

impl Route {
    /// The paths between the same ends in a digraph.
    pub(crate) fn along_arcs(self) -> Problem {
        Problem::Paths { from: Some(self.from), to: Some(self.to), spanning: false, directed: true }
    }
}

/// Where the largest partial solutions are looked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Largest {
    AsItIs,
    /// In the graph with one vertex of each component made the same vertex.
    WhenGlued,
    /// They are the whole solutions of that graph.
    WholeWhenGlued,
}

/// An algorithm for a lightest solution.
#[derive(Clone, Copy)]
pub(crate) enum Optimiser {
    Kruskal,
    /// Chu, Liu and Edmonds's.
    Edmonds {
        root: Option<u32>,
        towards: bool,
    },
    /// The Hungarian method on the [`assignment`](Definition::assignment), or the blossom algorithm on the
    /// [`pairs`](Definition::pairs).
    Matching,
}

/// What the included edges do to the others.
pub(crate) struct Surgery {
    /// For each vertex, whether no other edge may have it as its first end, and as its second.
    pub(crate) is_used: Vec<[bool; 2]>,
    /// The other edges move to the representatives of their ends.
    pub(crate) merged: Partition,
}
