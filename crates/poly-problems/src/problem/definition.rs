//! What a problem is, and what it may offer. It gets nothing that it does not offer itself.

use std::borrow::Cow;

use poly_graph::Purpose;
use poly_graph::partition::Partition;

use super::anchor::Anchor;
use super::encoding::{Assignment, Encoding};
use super::name::Problem;
use super::parents::Parents;
use crate::program::rules::Rules;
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
    fn is_partial(&self, graph: &Graph, edges: &[u32]) -> bool;

    /// A simple reason why there is no solution.
    fn obstacle(&self, graph: &Graph) -> Option<String>;

    /// The number of factors of a solution on so many vertices.
    fn size(&self, vertices: usize) -> usize;

    // Its reduction.

    /// Changes the graph so that every solution has the edge with these ends. If that cannot be done it returns false, and
    /// the rules are told of the edge instead.
    fn include(&self, ends: &[u32], surgery: &mut Surgery) -> bool;

    fn largest(&self) -> Largest {
        Largest::OfTheGraph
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
    fn encoding(&self, graph: &Graph) -> Result<Encoding, Error>;

    /// A pencil whose coefficients are all equal, or why none is known.
    fn monotone_encoding(&self, _graph: &Graph) -> Result<Encoding, &'static str> {
        Err("the polynomial has mixed signs; use delay or incremental")
    }

    /// Whether it has no pencil, and its polynomial is the determinant of the symmetric adjacency matrix.
    fn is_symmetric_determinant(&self) -> bool {
        false
    }

    // What the other ways need.

    /// Local rules for the dynamic program, with the graph that they are for, which has the same edges. The solutions may
    /// be partial, and then have any size. `included` are the edges that [`include`](Self::include) has declined.
    fn rules<'g>(
        &self,
        _graph: &'g Graph,
        _is_partial: bool,
        _included: &[u32],
    ) -> Option<(Cow<'g, Graph>, Box<dyn Rules>)> {
        None
    }

    fn optimiser(&self) -> Option<Optimiser> {
        None
    }

    /// One solution of a large graph, for a listing to start from. It is a largest one if it `may_be_partial`.
    fn search<'g>(&self, _graph: &'g Graph, _may_be_partial: bool) -> Option<Anchor<'g>> {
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

/// Where the largest partial solutions are looked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Largest {
    OfTheGraph,
    /// In the graph with one vertex of each component made the same vertex.
    OfTheGluedGraph,
    /// They are the whole solutions of that graph.
    WholeInTheGluedGraph,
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
