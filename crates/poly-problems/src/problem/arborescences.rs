//! Arborescences, by Tutte's directed Matrix-Tree theorem.
//!
//! In-arcs on the diagonal give trees directed away from the root; out-arcs give trees directed towards it.

use std::borrow::Cow;

use poly_enum::Form;
use poly_graph::Purpose;
use poly_graph::adjacency::Adjacency;

use super::anchor::Anchor;
use super::definition::{Definition, Largest, Optimiser, Polynomial, Surgery};
use super::encoding::{Encoding, difference, dropped_order};
use super::name::Problem;
use super::parents::{Parents, parent_and_child, restarts};
use super::{acyclic, covering};
use crate::{Error, Graph};

pub(super) struct Arborescences {
    /// Without one, those of all roots are meant together.
    pub(super) root: Option<u32>,
    pub(super) towards: bool,
}

impl Definition for Arborescences {
    fn purpose(&self) -> Purpose {
        let mut purpose = Purpose::ARCS;
        purpose.root = self.root;
        purpose
    }

    fn check(&self, graph: &Graph) -> Result<(), Error> {
        // A graph without vertices has no solution, and needs no other root than 0 to say so.
        covering::require_vertices(graph, "root", self.root.into_iter().filter(|&root| root > 0))
    }

    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool {
        edges.len() + 1 == graph.vertices() && self.is_partial(graph, edges)
    }

    fn is_partial(&self, graph: &Graph, edges: &[u32]) -> bool {
        let children = covering::ends_at(graph, edges, usize::from(!self.towards));
        let root = self.root.filter(|_| graph.vertices() > 0);
        covering::distinct(graph, children.chain(root)).is_some() && acyclic::parts(graph, edges).is_some()
    }

    fn obstacle(&self, graph: &Graph) -> Option<String> {
        if graph.vertices() == 0 {
            return Some(acyclic::NO_VERTEX.into());
        }
        let (children, root) = self.as_parents().links_to_children(graph);
        let apart = *restarts(&children, std::iter::once(root).chain(0..graph.vertices() as u32)).get(1)?;
        let (from, to) = parent_and_child(&[root, apart], self.towards);
        let of_all = if self.root.is_none() { "no vertex can be the root; for one, " } else { "" };
        Some(format!("{of_all}no path leads from {} to {}", graph.label(from), graph.label(to)))
    }

    fn size(&self, vertices: usize) -> Option<usize> {
        Some(vertices.saturating_sub(1))
    }

    /// The child gets no other parent, and its children go to this one.
    fn include(&self, ends: &[u32], surgery: &mut Surgery) -> bool {
        let (parent, child) = parent_and_child(ends, self.towards);
        surgery.is_used[child as usize][usize::from(!self.towards)] = true;
        surgery.merged.attach(child, parent);
        true
    }

    fn with_roots(&self, graph: &Graph, is_root: &[bool]) -> Option<(Problem, Graph)> {
        Some((self.rooted_at(0)?, self.with_one_root(graph, is_root)?))
    }

    /// A vertex that can have no parent is a root of every branching, so all those can be one vertex.
    fn as_whole(&self, graph: &Graph) -> Option<(Problem, Graph)> {
        let mut is_root = vec![true; graph.vertices()];
        self.usable_arcs(graph).for_each(|(_, child, _)| is_root[child as usize] = false);
        let merged = self.with_one_root(graph, &is_root)?;
        match (Self { root: Some(0), ..*self }.obstacle(&merged), self.root) {
            (None, _) => Some((self.rooted_at(0)?, merged)),
            (Some(_), None) if self.obstacle(graph).is_none() => Some((self.of_any_root(), graph.clone())),
            _ => None,
        }
    }

    fn largest(&self) -> Option<Largest> {
        Some(Largest::AsItIs)
    }

    fn polynomial(&self) -> Polynomial {
        Polynomial::Pencil
    }

    fn encoding(&self, graph: &Graph) -> Result<Encoding, Error> {
        Ok(self.encode(graph))
    }

    /// A partial solution has any number of roots.
    fn partial_encodings(&self, graph: &Graph) -> Result<Vec<Encoding>, Error> {
        let mut encoding = self.encode(graph);
        encoding.constants.retain(|_| self.obstacle(graph).is_none());
        Ok(vec![encoding])
    }

    fn monotone_encoding(&self, graph: &Graph) -> Result<Encoding, &'static str> {
        Ok(self.encode(graph))
    }

    fn optimiser(&self) -> Option<Optimiser> {
        Some(Optimiser::Edmonds { root: self.root, towards: self.towards })
    }

    /// A largest branching has one root in each strong component that no arc enters.
    fn anchor<'g>(&self, graph: &'g Graph, may_be_partial: bool) -> Option<Anchor<'g>> {
        let problem = self.root.map_or(Some(self.of_any_root()), |root| self.rooted_at(root))?;
        let with = |edges| Anchor {
            graph: Cow::Borrowed(graph),
            edges,
            problem,
            is_partial: may_be_partial,
            root: self.root,
        };
        if !may_be_partial {
            return Anchor::tree_of(graph, self.as_parents()).map(with);
        }
        let children = Adjacency::of_arcs(graph.vertices(), self.usable_arcs(graph));
        let mut is_root = vec![false; graph.vertices()];
        let candidates = restarts(&children, 0..graph.vertices() as u32);
        restarts(&children, candidates.into_iter().rev())
            .into_iter()
            .for_each(|root| is_root[root as usize] = true);
        let parents = Parents::Directed { root: Some(0), towards: self.towards };
        Anchor::tree_of(&self.with_one_root(graph, &is_root)?, parents).map(with)
    }

    fn parents(&self) -> Option<Parents> {
        Some(self.as_parents())
    }

    fn rooted_at(&self, root: u32) -> Option<Problem> {
        Some(Problem::Arborescences { root, towards: self.towards })
    }
}

impl Arborescences {
    fn as_parents(&self) -> Parents {
        Parents::Directed { root: self.root, towards: self.towards }
    }

    fn of_any_root(&self) -> Problem {
        Problem::ArborescencesOfAnyRoot { towards: self.towards }
    }

    fn arcs(&self, graph: &Graph) -> impl Iterator<Item = (u32, u32)> + Clone {
        graph.all_ends().map(|ends| parent_and_child(ends, self.towards))
    }

    /// The parent, the child and the index of each arc that is no loop and does not enter the root.
    fn usable_arcs(&self, graph: &Graph) -> impl Iterator<Item = (u32, u32, u32)> + Clone {
        let numbered = self.arcs(graph).zip(0..).map(|((parent, child), arc)| (parent, child, arc));
        numbered.filter(|&(parent, child, _)| parent != child && Some(child) != self.root)
    }

    /// The graph in which vertex 0 stands for all these roots. It has the arcs into them as loops.
    fn with_one_root(&self, graph: &Graph, is_root: &[bool]) -> Option<Graph> {
        acyclic::with_one_root(graph, is_root, |ends| {
            !is_root[parent_and_child(ends, self.towards).1 as usize]
        })
    }

    fn encode(&self, graph: &Graph) -> Encoding {
        let Some(root) = self.root else { return self.encode_any_root(graph) };
        let pair = |(parent, child)| [difference(child, parent, root), difference(child, root, root)];
        Encoding::new(Form::Determinant, dropped_order(graph), self.arcs(graph).map(pair).collect())
    }

    /// The rows of the whole Laplacian add up to zero. With the first replaced by ones, its determinant is the sum of the
    /// principal minors, one for each root.
    fn encode_any_root(&self, graph: &Graph) -> Encoding {
        let without_first_row = |(parent, child): (u32, u32)| {
            let rows = [(child, 1), (parent, -1)].into_iter().filter(|&(row, _)| row != 0 && parent != child);
            [rows.map(|(row, sign)| (row as usize, sign)).collect(), vec![(child as usize, 1)]]
        };
        let pairs = self.arcs(graph).map(without_first_row).collect();
        let ones = [vec![(0, 1)], (0..graph.vertices()).map(|column| (column, 1)).collect()];
        Encoding { constants: vec![ones], ..Encoding::new(Form::Determinant, graph.vertices().max(1), pairs) }
    }
}
