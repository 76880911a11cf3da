//! Spanning hypertrees whose edges have any size. Beyond pairs and triples, their existence is NP-complete.
//!
//! Pairs and triples are one Pfaffian. A triple is as in `hypertrees`, and the i-th pair {a, b} is (a − b) ∧ fᵢ. The new
//! coordinates f also get the constant matrix with ones above its diagonal, all of whose even principal Pfaffians are 1, so
//! unused pairs cost nothing. In the basis with fᵢ = gᵢ − gᵢ₊₁ that matrix is the sparse Σ gᵢ ∧ gᵢ₊₁.

use std::borrow::Cow;

use poly_arith::LeanSort;
use poly_enum::Form;
use poly_graph::Purpose;
use poly_graph::adjacency::Adjacency;

use super::acyclic;
use super::anchor::Anchor;
use super::definition::{Definition, Largest, Local, Polynomial, Surgery};
use super::encoding::{Encoding, Vector, difference, dropped_order};
use crate::program::Sizes;
use crate::program::rules::Partitions;
use crate::search::{Hyperforests, Tree};
use crate::{Error, Graph};

pub(super) struct MixedHypertrees {
    /// Whether no edge has more than three vertices.
    pub(super) has_pencil: bool,
}

impl Definition for MixedHypertrees {
    fn purpose(&self) -> Purpose {
        Purpose::TRIPLES
    }

    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool {
        acyclic::parts(graph, edges) == Some(1)
    }

    fn is_partial(&self, graph: &Graph, edges: &[u32]) -> bool {
        acyclic::parts(graph, edges).is_some()
    }

    fn obstacle(&self, graph: &Graph) -> Option<String> {
        let vertices = graph.vertices();
        let is_blocked = vertices.is_multiple_of(2) && graph.all_ends().all(|ends| ends.len() % 2 == 1);
        let by_parity =
            || format!("all edges have an odd size, which the number of vertices, {vertices}, is not");
        acyclic::why_disconnected(graph).or_else(|| is_blocked.then(by_parity))
    }

    fn most_edges(&self, graph: &Graph) -> usize {
        graph.edges().min(graph.vertices().saturating_sub(1))
    }

    fn include(&self, ends: &[u32], surgery: &mut Surgery) -> bool {
        acyclic::include(ends, surgery)
    }

    fn largest(&self) -> Option<Largest> {
        Some(Largest::WhenGlued)
    }

    fn polynomial(&self) -> Polynomial {
        if self.has_pencil { Polynomial::Pencil } else { Polynomial::Unknown }
    }

    fn encoding(&self, graph: &Graph) -> Result<Encoding, Error> {
        self.encode(graph, dropped_order(graph) % 2)
    }

    fn partial_encodings(&self, graph: &Graph) -> Result<Vec<Encoding>, Error> {
        Ok(vec![self.encode(graph, 0)?, self.encode(graph, 1)?])
    }

    fn anchor<'g>(&self, graph: &'g Graph, _: bool) -> Option<Anchor<'g>> {
        Anchor::of_hypertree(graph)
    }

    fn rules<'g>(&self, graph: &'g Graph, is_partial: bool) -> Option<Local<'g>> {
        Some(Local::new(Cow::Owned(without_twins(graph)?), Partitions::acyclic(!is_partial)))
    }

    fn search_tree(&self, graph: &Graph, _: &[u32], sizes: Sizes) -> Option<Box<dyn Tree>> {
        Some(Box::new(Hyperforests::new(graph, 1, sizes)))
    }

    fn partial_search_tree(&self, graph: &Graph, rank: usize) -> Option<Box<dyn Tree>> {
        Some(Box::new(Hyperforests::new(graph, graph.vertices() - rank, Sizes::default())))
    }

    fn is_existence_hard(&self) -> bool {
        true
    }
}

impl MixedHypertrees {
    /// For the sets of edges whose number of pairs has this `parity`. Stored cursors rely on all its details.
    fn encode(&self, graph: &Graph, parity: usize) -> Result<Encoding, Error> {
        if !self.has_pencil {
            let remedy = format!("{} leaves larger ones out", graph.wording.largest_edge);
            return Err(Error::Invalid(format!("only edges of up to 3 vertices have a Pfaffian; {remedy}")));
        }
        let (dropped, first) = (acyclic::busiest(graph), dropped_order(graph));
        let of_edge = |ends: &[u32]| match *ends {
            [a, b] => [difference(a, b, dropped), Vector::new()],
            [a, b, c] => [difference(a, c, dropped), difference(b, c, dropped)],
            _ => Default::default(),
        };
        let (mut vectors, pairs): (Vec<_>, _) =
            (graph.all_ends().map(of_edge).collect(), pairs_by_distance(graph));
        // The coordinates that are not used must be even in number.
        let order = first + pairs.len() + (pairs.len() + parity) % 2;
        for (&pair, own) in pairs.iter().zip(first..) {
            vectors[pair as usize][1] =
                [(own, 1), (own + 1, -1)].into_iter().filter(|&(index, _)| index < order).collect();
        }
        let constants = (first + 1..order).map(|next| [vec![(next - 1, 1)], vec![(next, 1)]]).collect();
        Ok(Encoding { constants, ..Encoding::new(Form::Pfaffian, order, vectors) })
    }
}

/// The edges of two vertices, breadth first. The engine merges the most subproblems if it meets them in their order.
fn pairs_by_distance(graph: &Graph) -> Vec<u32> {
    let mut positions = vec![0; graph.vertices()];
    let reached = Adjacency::undirected(graph).breadth_first(&[], 0..graph.vertices() as u32);
    reached.iter().zip(0u32..).for_each(|(&(vertex, _), position)| positions[vertex as usize] = position);
    let mut pairs: Vec<u32> = (0..graph.edges() as u32).filter(|&edge| graph.ends(edge).len() == 2).collect();
    pairs.lean_sort_by_key(|&pair| graph.ends(pair).iter().map(|&end| positions[end as usize]).min());
    pairs
}

/// The same edges with fewer ends. Of the vertices that are in just the same edges, two already decide which sets of edges have
/// a cycle or connect all. If that is only one edge, one vertex does.
fn without_twins(graph: &Graph) -> Option<Graph> {
    let mut edges_at = vec![Vec::new(); graph.vertices()];
    for (ends, edge) in graph.all_ends().zip(0u32..) {
        ends.iter().for_each(|&end| edges_at[end as usize].push(edge));
    }
    let mut seen = foldhash::HashMap::<&[u32], usize>::default();
    let earlier_twins: Vec<usize> = edges_at
        .iter()
        .map(|edges| *seen.entry(edges).and_modify(|count| *count += 1).or_default())
        .collect();
    let is_private = |vertex: u32| edges_at[vertex as usize].len() == 1;
    let kept = |ends: &[u32]| -> Vec<u32> {
        let has_shared_end = !ends.iter().all(|&end| is_private(end));
        let wanted = |end: u32| if is_private(end) && has_shared_end { 1 } else { 2 };
        ends.iter().copied().filter(|&end| earlier_twins[end as usize] < wanted(end)).collect()
    };
    let edges: Vec<Vec<u32>> = graph.all_ends().map(kept).collect();
    graph.with_edges(edges.iter().map(Vec::as_slice)).ok()
}
