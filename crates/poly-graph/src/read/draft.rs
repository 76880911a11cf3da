//! A graph as its file describes it, and how that becomes the input of a problem.

use std::collections::HashMap;

use poly_arith::LeanSort;
use smallvec::SmallVec;

use super::limits::{MAX_EDGES, MAX_VERTICES};
use super::table::{Notation, is_weight};
use super::{ReadOptions, lookalikes, syntax};
use crate::{Error, Graph, Purpose, Weight, Wording};

/// Where an edge stands in its file.
#[derive(Clone)]
pub(super) enum Position {
    Line(usize),
    Named(Box<str>),
}

impl Position {
    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        match self {
            Self::Line(line) => syntax(*line, cause.to_string()),
            Self::Named(name) => Error::Invalid(format!("{name}: {cause}")),
        }
    }

    /// A field that its position makes a weight. Text that is nothing like one shows a misread line.
    pub(super) fn weight(&self, text: &str) -> Result<ReadWeight, Error> {
        if is_weight(text) { Ok(ReadWeight::new(text)) } else { Err(self.error(not_a_weight(text))) }
    }
}

pub(super) fn not_a_weight(text: &str) -> String {
    format!("the weight {text:?} is not a decimal number of at most 38 digits")
}

/// A weight as the file has it. One that is no number is an error only for a question that uses it.
#[derive(Clone, PartialEq)]
pub(super) enum ReadWeight {
    Number(Weight),
    Unusable { typed: Box<str>, reason: Box<str>, infinite_sign: Option<i8> },
}

impl ReadWeight {
    pub(super) fn new(text: &str) -> Self {
        Self::parsed(text.trim(), text)
    }

    pub(super) fn unusable(typed: &str, reason: impl Into<Box<str>>) -> Self {
        Self::Unusable { typed: typed.into(), reason: reason.into(), infinite_sign: None }
    }

    pub(super) fn of_cell(cell: &str, notation: Notation) -> Self {
        notation
            .plain(cell)
            .map_or_else(|reason| Self::unusable(cell, reason), |plain| Self::parsed(&plain, cell))
    }

    /// The value of `plain`, which the file spells as `typed`.
    pub(super) fn parsed(plain: &str, typed: &str) -> Self {
        let infinite_sign = || {
            let size = plain.trim_start_matches(['+', '-']);
            let is_infinite = ["inf", "infinity", "∞"].iter().any(|name| name.eq_ignore_ascii_case(size));
            is_infinite.then_some(if plain.starts_with('-') { -1 } else { 1 })
        };
        let number = plain.parse().ok().or_else(|| Weight::of_fraction(plain));
        number.map_or_else(
            || Self::Unusable {
                typed: typed.trim().into(),
                reason: not_a_weight(typed).into(),
                infinite_sign: infinite_sign(),
            },
            Self::Number,
        )
    }
}

#[derive(Clone)]
pub(super) struct Edge {
    pub(super) ends: SmallVec<[u32; 4]>,
    pub(super) weight: Option<ReadWeight>,
    /// Whether the file says that it is an arc, or says that it is not.
    pub(super) directed: Option<bool>,
    pub(super) position: Position,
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
        weight: Option<ReadWeight>,
        directed: Option<bool>,
        position: Position,
    ) -> Result<(), Error> {
        if self.edges.len() >= MAX_EDGES || self.vertices.vertices() > MAX_VERTICES {
            return Err(position.error(format!(
                "the graph is above the limits of {MAX_VERTICES} vertices and {MAX_EDGES} edges"
            )));
        }
        self.edges.push(Edge { ends: ends.into_iter().collect(), weight, directed, position });
        Ok(())
    }

    /// Gives the vertices these labels, in order. If two are equal they keep theirs, and there is a remark.
    pub(super) fn relabel<'a>(&mut self, labels: impl Iterator<Item = &'a str>) -> Option<String> {
        let mut relabelled = Graph::numbered(2, 0..0);
        for (index, label) in labels.enumerate() {
            if relabelled.add_vertex(label) as usize != index {
                return Some(format!("two vertices have the label {label:?}, so all go by their numbers"));
            }
        }
        self.vertices = relabelled;
        None
    }

    /// Keeps one edge between the same ends, with the last weight given, in a file that `declaration` makes simple.
    pub(super) fn merge_repeated(&mut self, declaration: &str) -> Option<String> {
        let (mut positions, listed) = (HashMap::new(), self.edges.len());
        for edge in std::mem::take(&mut self.edges) {
            let mut ends = edge.ends.clone();
            if edge.directed != Some(true) {
                ends.sort_unstable();
            }
            let position = *positions.entry(ends).or_insert(self.edges.len());
            match self.edges.get_mut(position) {
                Some(first) => first.weight = edge.weight.or(first.weight.take()),
                None => self.edges.push(edge),
            }
        }
        let merged = listed - self.edges.len();
        (merged > 0).then(|| self.repeats_note(&format!("the file says {declaration}"), merged))
    }

    /// The remark that this many edges of the file were left out, since they repeat others.
    pub(super) fn repeats_note(&self, reason: &str, repeats: usize) -> String {
        let listed = self.edges.len() + repeats;
        format!("{reason}, so repeated edges are read once; that leaves out {repeats} of {listed}")
    }

    /// For a format whose default weight is 1. A graph in which no edge has a weight stays without any.
    pub(super) fn default_weights_to_one(&mut self) {
        if self.edges.iter().any(|edge| edge.weight.is_some()) {
            self.edges
                .iter_mut()
                .for_each(|edge| _ = edge.weight.get_or_insert(ReadWeight::Number(1.into())));
        }
    }

    /// The indices of each arc and a later, opposite one. No arc is in two pairs, and no loop in any.
    fn opposite_pairs(&self) -> Vec<(usize, usize)> {
        let arc = |(index, edge): (usize, &Edge)| match edge.ends[..] {
            [from, to] if from != to => Some(([from.min(to), from.max(to)], from > to, index)),
            _ => None,
        };
        let mut arcs: Vec<_> = self.edges.iter().enumerate().filter_map(arc).collect();
        arcs.sort_unstable();
        let mut pairs = Vec::new();
        for between_two in arcs.chunk_by(|a, b| a.0 == b.0) {
            let (up, down) = between_two.split_at(between_two.partition_point(|arc| !arc.1));
            pairs.extend(up.iter().zip(down).map(|(a, b)| (a.2.min(b.2), a.2.max(b.2))));
        }
        pairs.lean_sort_by_key(|&(_, later)| later);
        pairs
    }

    /// The first arc that is no loop and has no opposite.
    pub(super) fn first_unanswered(&self) -> Option<&Edge> {
        let mut is_answered: Vec<bool> = self.edges.iter().map(|edge| edge.ends[0] == edge.ends[1]).collect();
        for (first, later) in self.opposite_pairs() {
            (is_answered[first], is_answered[later]) = (true, true);
        }
        is_answered.iter().position(|answered| !answered).map(|index| &self.edges[index])
    }

    /// Keeps the first of each pair of opposite arcs, and returns the number of pairs.
    pub(super) fn merge_opposite(&mut self) -> Result<usize, Error> {
        let (pairs, mut is_merged) = (self.opposite_pairs(), vec![false; self.edges.len()]);
        for &(first, later) in &pairs {
            if self.edges[first].weight != self.edges[later].weight {
                let cause = "this arc and its opposite have different weights, so they cannot be merged";
                return Err(self.edges[later].position.error(cause));
            }
            is_merged[later] = true;
        }
        let mut is_merged = is_merged.into_iter();
        self.edges.retain(|_| is_merged.next() == Some(false));
        Ok(pairs.len())
    }

    /// Makes the arcs edges if each has an opposite one of the same weight. Returns whether any were merged.
    pub(super) fn fold_if_symmetric(&mut self) -> Result<bool, Error> {
        let pairs = self.opposite_pairs();
        let proper = self.edges.iter().filter(|edge| edge.ends[0] != edge.ends[1]).count();
        let agree = |&(first, later): &(usize, usize)| self.edges[first].weight == self.edges[later].weight;
        if 2 * pairs.len() < proper || !pairs.iter().all(agree) {
            return Ok(false);
        }
        self.edges.iter_mut().for_each(|edge| edge.directed = Some(false));
        Ok(self.merge_opposite()? > 0)
    }

    pub(super) fn finish(
        mut self,
        purpose: Purpose,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Graph, Error> {
        let arity = match self.edges.iter().find(|edge| edge.ends.len() != purpose.arity) {
            None => purpose.arity,
            Some(_) if purpose.arity == 3 => 0,
            Some(edge) => {
                return Err(edge
                    .position
                    .error(format!("this edge has {} vertices, not 2", edge.ends.len())));
            }
        };
        if let Some(name) = &options.weight
            && !self.edges.is_empty()
            && self.edges.iter().all(|edge| edge.weight.is_none())
        {
            return Err(Error::Invalid(format!("no edge has a weight named {name:?}")));
        }
        notes.extend(lookalikes::notes(&self.vertices));
        let says_so = purpose.follows_the_file && self.edges.iter().any(|edge| edge.directed == Some(true));
        self.vertices.has_arcs = purpose.is_directed || says_so && !options.merge_opposite;
        if self.vertices.has_arcs {
            self.orient(purpose, options.wording, notes);
        } else {
            self.forget_directions(options, notes)?;
        }
        let mut graph = self.vertices.with_arity(arity);
        graph.wording = options.wording;
        for edge in self.edges {
            match edge.weight {
                Some(ReadWeight::Unusable { typed, reason, infinite_sign: sign }) => {
                    let index = graph.add_edge(&edge.ends, None)?;
                    graph.set_weight_text(index, typed.into());
                    graph.set_weight_fault(
                        index,
                        edge.position.error(reason).to_string(),
                        sign.map(i128::from),
                    );
                }
                Some(ReadWeight::Number(weight)) if !weight.is_decimal() && !options.fractions => {
                    let index = graph.add_edge(&edge.ends, None)?;
                    let fault = edge.position.error(not_a_weight(&weight.to_string()));
                    graph.set_weight_fault(index, fault.to_string(), None);
                    graph.set_weight_text(index, weight.to_string());
                }
                Some(ReadWeight::Number(weight)) => _ = graph.add_edge(&edge.ends, Some(weight))?,
                None => _ = graph.add_edge(&edge.ends, None)?,
            }
        }
        Ok(graph)
    }

    fn orient(&mut self, purpose: Purpose, wording: &Wording, notes: &mut Vec<String>) {
        let undirected =
            self.edges.iter().filter(|edge| edge.directed == Some(false) && edge.ends[0] != edge.ends[1]);
        let reversed: Vec<Edge> = undirected
            .map(|edge| Edge { ends: edge.ends.iter().rev().copied().collect(), ..edge.clone() })
            .collect();
        if !reversed.is_empty() {
            let alternative = if purpose.has_undirected_form {
                format!("; {} covers the graph as it is", wording.undirected_covers)
            } else {
                String::new()
            };
            let which = match self.edges.iter().any(|edge| edge.directed == Some(true)) {
                true => "some edges are undirected, so each of them",
                false => "the file is undirected, so each edge",
            };
            notes.push(format!(
                "{which} is also read backwards, as an arc numbered after the file's own{alternative}"
            ));
        }
        self.edges.extend(reversed);
    }

    fn forget_directions(&mut self, options: &ReadOptions, notes: &mut Vec<String>) -> Result<(), Error> {
        if self.edges.iter().any(|edge| edge.directed == Some(true)) {
            notes.push("the file is directed, and the directions are ignored".into());
        }
        if options.merge_opposite {
            return self.merge_opposite().map(drop);
        }
        let pairs = self.opposite_pairs().len();
        let proper = self.edges.iter().filter(|edge| edge.ends.first() != edge.ends.get(1)).count();
        if pairs > 0 && (2 * pairs == proper || self.edges[0].directed == Some(true)) {
            let which = if 2 * pairs == proper { "every edge appears" } else { "some edges appear" };
            let remedy = format!("{} reads them as one", options.wording.merge_opposite);
            notes.push(format!("{which} in both directions, which is read as two parallel edges; {remedy}"));
        }
        Ok(())
    }
}
