//! A graph as its file describes it, and how that becomes the input of a problem.

use std::collections::HashMap;

use smallvec::SmallVec;
use unicode_normalization::UnicodeNormalization;

use super::limits::{MAX_EDGES, MAX_VERTICES};
use super::{Options, syntax};
use crate::{Error, Graph, Problem, Weight};

/// Where an edge stands in its file.
#[derive(Clone)]
pub(super) enum Place {
    Line(usize),
    Named(Box<str>),
}

impl Place {
    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        match self {
            Self::Line(line) => syntax(*line, cause.to_string()),
            Self::Named(name) => Error::Invalid(format!("{name}: {cause}")),
        }
    }

    pub(super) fn weight(&self, text: &str) -> Result<Weight, Error> {
        text.trim().parse().map_err(|error: Error| self.error(error))
    }
}

#[derive(Clone)]
pub(super) struct Edge {
    pub(super) ends: SmallVec<[u32; 4]>,
    pub(super) weight: Option<Weight>,
    /// Whether the file says that it is an arc, or says that it is not.
    pub(super) directed: Option<bool>,
    pub(super) place: Place,
}

pub(super) struct Draft {
    /// It has no edges yet.
    pub(super) vertices: Graph,
    pub(super) edges: Vec<Edge>,
}

impl Draft {
    /// With vertices labelled by these numbers.
    pub(super) fn new(numbers: std::ops::Range<usize>) -> Self {
        Self { vertices: Graph::numbered(2, numbers.start as u32..numbers.end as u32), edges: Vec::new() }
    }

    pub(super) fn push(
        &mut self,
        ends: impl IntoIterator<Item = u32>,
        weight: Option<Weight>,
        directed: Option<bool>,
        place: Place,
    ) -> Result<(), Error> {
        if self.edges.len() >= MAX_EDGES || self.vertices.vertices() > MAX_VERTICES {
            return Err(place.error(format!(
                "the graph is above the limits of {MAX_VERTICES} vertices and {MAX_EDGES} edges"
            )));
        }
        self.edges.push(Edge { ends: ends.into_iter().collect(), weight, directed, place });
        Ok(())
    }

    pub(super) fn finish(
        mut self,
        problem: Problem,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Graph, Error> {
        let arity = problem.arity();
        if options.only_triples && arity == 3 {
            self.keep_triples(notes);
        }
        if let Some(edge) = self.edges.iter().find(|edge| edge.ends.len() != arity) {
            let remedy = if arity == 3 { "; --only-triples leaves such edges out" } else { "" };
            return Err(edge
                .place
                .error(format!("this edge has {} vertices, not {arity}{remedy}", edge.ends.len())));
        }
        notes.extend(self.lookalikes());
        if problem.is_directed() {
            self.orient(problem, notes);
        } else {
            self.forget_directions(options, notes)?;
        }
        let mut graph = self.vertices.with_arity(arity);
        self.edges
            .iter()
            .try_for_each(|edge| graph.add_edge(&edge.ends, edge.weight).map(drop))
            .map(|()| graph)
    }

    /// A remark if two labels differ only in how Unicode spells them.
    fn lookalikes(&self) -> Option<String> {
        let twin = |label: &String| {
            Some(label.nfkc().collect::<String>())
                .filter(|plain| plain != label && self.vertices.vertex(plain).is_some())
        };
        let plain = self.vertices.spelled_labels().iter().filter(|label| !label.is_ascii()).find_map(twin)?;
        Some(format!(
            "two labels look like {plain:?} but are encoded differently, and are read as different vertices"
        ))
    }

    fn keep_triples(&mut self, notes: &mut Vec<String>) {
        let (edges, mut kept) = (self.edges.len(), Graph::numbered(2, 0..0));
        self.edges.retain(|edge| edge.ends.len() == 3);
        self.edges
            .iter_mut()
            .flat_map(|edge| &mut edge.ends)
            .for_each(|end| *end = kept.add_vertex(&self.vertices.label(*end)));
        let vertices = std::mem::replace(&mut self.vertices, kept).vertices();
        notes.push(format!(
            "--only-triples left out {} of {edges} edges and {} of {vertices} vertices; the triples are numbered among themselves",
            edges - self.edges.len(),
            vertices - self.vertices.vertices(),
        ));
    }

    fn orient(&mut self, problem: Problem, notes: &mut Vec<String>) {
        let undirected =
            self.edges.iter().filter(|edge| edge.directed == Some(false) && edge.ends[0] != edge.ends[1]);
        let reversed: Vec<Edge> = undirected
            .map(|edge| Edge { ends: edge.ends.iter().rev().copied().collect(), ..edge.clone() })
            .collect();
        if !reversed.is_empty() {
            let alternative =
                if problem == Problem::CycleCovers { "; --undirected covers the graph as it is" } else { "" };
            notes.push(format!("the file is undirected, so each edge is also read backwards, as an arc numbered after the file's own{alternative}"));
        }
        self.edges.extend(reversed);
    }

    fn forget_directions(&mut self, options: &Options, notes: &mut Vec<String>) -> Result<(), Error> {
        if self.edges.iter().any(|edge| edge.directed == Some(true)) {
            notes.push("the file is directed, and the directions are ignored".into());
        }
        // Each arc that answers an earlier, opposite one, paired with it.
        let (mut unanswered, mut pairs, mut proper): (HashMap<[u32; 2], Vec<usize>>, _, _) =
            (HashMap::new(), Vec::new(), 0);
        for (index, edge) in self.edges.iter().enumerate().rev() {
            let &[from, to] = &edge.ends[..] else { continue };
            proper += usize::from(from != to);
            match unanswered.get_mut(&[to, from]).filter(|_| from != to).and_then(Vec::pop) {
                Some(later) => pairs.push((index, later)),
                None => unanswered.entry([from, to]).or_default().push(index),
            }
        }
        if options.merge_opposite {
            let mut merged = vec![false; self.edges.len()];
            for (first, later) in pairs {
                if self.edges[first].weight != self.edges[later].weight {
                    return Err(self.edges[later].place.error(
                        "this arc and its opposite have different weights, so they cannot be merged",
                    ));
                }
                merged[later] = true;
            }
            let mut merged = merged.into_iter();
            self.edges.retain(|_| merged.next() == Some(false));
        } else if !pairs.is_empty() && (2 * pairs.len() == proper || self.edges[0].directed == Some(true)) {
            let which = if 2 * pairs.len() == proper { "every edge appears" } else { "some edges appear" };
            notes.push(format!("{which} in both directions, which is read as two parallel edges; --merge-opposite reads them as one"));
        }
        Ok(())
    }
}
