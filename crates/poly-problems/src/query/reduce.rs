//! Constraints as surgery on the graph, so that every way serves them unchanged.

use std::borrow::Cow;

use poly_enum::Pencil;
use poly_enum::engine::EngineOptions;
use poly_graph::partition::Partition;
use rand::Rng;

use super::Query;
use crate::problem::{Definition, Largest, Surgery};
use crate::{Error, Graph, Problem};

/// The number of an edge that a reduction has added.
pub(super) const AUXILIARY: u32 = u32::MAX;

/// A problem on a graph, whose solutions are the query's.
#[derive(Debug, Clone)]
pub(super) struct Reduced<'a> {
    pub(super) problem: Problem,
    pub(super) graph: Cow<'a, Graph>,
    /// The original index of each edge, ascending.
    pub(super) numbers: Vec<u32>,
    /// Whether its largest partial solutions are meant.
    pub(super) is_partial: bool,
    /// The edges that every solution must have although the graph does not say so, ascending.
    pub(super) included: Vec<u32>,
}

impl<'a> Reduced<'a> {
    pub(super) fn definition(&self) -> Box<dyn Definition> {
        self.problem.definition()
    }

    /// The same question, by the edges of this graph.
    pub(super) fn query(&self) -> Query<'_> {
        Query::new(self.problem, &self.graph).include(&self.included).maximum(self.is_partial)
    }

    /// The values of the edges that are left.
    pub(super) fn own<T: Clone>(&self, of_original: &[T]) -> Vec<T> {
        self.numbers.iter().map(|&edge| of_original[edge as usize].clone()).collect()
    }

    /// Writes the original numbers of these edges.
    pub(super) fn to_original(&self, edges: &[u32], original: &mut Vec<u32>) {
        original.clear();
        let numbers = edges.iter().filter_map(|&edge| self.numbers.get(edge as usize).copied());
        original.extend(numbers.filter(|&number| number != AUXILIARY));
    }

    /// The same solutions as whole ones, if the problem knows how. `None` means that there is certainly no solution.
    pub(super) fn simplified(self) -> Option<Self> {
        let definition = self.definition();
        let spans =
            definition.largest_size(&self.graph).map(|size| size == definition.size(self.graph.vertices()));
        if !self.is_partial || spans == Some(true) {
            let may_span = spans.unwrap_or_else(|| definition.obstacle(&self.graph).is_none());
            return may_span.then_some(Self { is_partial: false, ..self });
        }
        Some(match definition.as_whole(&self.graph) {
            Some((problem, graph)) => Self { problem, graph: Cow::Owned(graph), is_partial: false, ..self },
            None => self,
        })
    }

    /// With only some edges, unless that drops an included one.
    pub(super) fn keeping(&self, keeps: impl Fn(usize) -> bool) -> Result<Option<Reduced<'a>>, Error> {
        let kept: Vec<u32> = (0..self.graph.edges() as u32).filter(|&edge| keeps(edge as usize)).collect();
        let position = |edge: &u32| Some(kept.binary_search(edge).ok()? as u32);
        let Some(included) = self.included.iter().map(position).collect() else { return Ok(None) };
        let graph = Cow::Owned(self.graph.with_edges(kept.iter().map(|&edge| self.graph.ends(edge)))?);
        let numbers = kept.iter().map(|&edge| self.numbers[edge as usize]).collect();
        Ok(Some(Self { graph, numbers, included, ..*self }))
    }

    /// The pencil with so many `edges`, in which its own have these `numbers`.
    pub(super) fn pencil<R: Rng + ?Sized>(
        &self,
        numbers: impl IntoIterator<Item = u32>,
        edges: usize,
        options: &EngineOptions,
        rng: &mut R,
    ) -> Result<Pencil, Error> {
        let mut encoding = self.definition().encoding(&self.graph)?;
        // A partial solution has any number of roots.
        encoding.constant.take_if(|_| self.is_partial && self.problem.obstacle(&self.graph).is_some());
        let may_be_singular = self.is_partial && encoding.constant.is_none();
        let pencil = encoding.pencil(numbers, edges)?;
        // The chance of a wrong rank is made negligible beside ε, so that reports need not count it.
        let mut strict = options.clone();
        strict.epsilon = (options.epsilon * 1e-12).max(f64::MIN_POSITIVE);
        Ok(if may_be_singular { pencil.maximal(&strict, rng)? } else { pencil })
    }
}

impl<'a> Query<'a> {
    /// Excluded edges go, and the problem builds the included ones into the graph. `None` means that the constraints
    /// contradict each other. Stored cursors stand for the pencil of this graph, so it must stay as it is.
    pub(super) fn reduce(&self) -> Result<Option<Reduced<'a>>, Error> {
        let Self { problem, graph, maximum, .. } = *self;
        let (included, excluded) = (&self.included, &self.excluded);
        problem.check(graph)?;
        if let Some(edge) = included.iter().chain(excluded).find(|&&edge| edge as usize >= graph.edges()) {
            return Err(Error::Invalid(format!(
                "there is no edge at index {edge}: the input has {} edges",
                graph.edges()
            )));
        }
        let definition = problem.definition();
        let is_partial = maximum && definition.largest() != Largest::WholeInTheGluedGraph;
        let is_glued = maximum && definition.largest() != Largest::OfTheGraph;
        if included.is_empty() && excluded.is_empty() && !is_glued {
            let numbers = (0..graph.edges() as u32).collect();
            return Ok(Some(Reduced {
                problem,
                graph: Cow::Borrowed(graph),
                numbers,
                is_partial,
                included: Vec::new(),
            }));
        }
        if included.iter().any(|edge| excluded.binary_search(edge).is_ok())
            || !problem.is_partial(graph, included)
        {
            return Ok(None);
        }

        let mut surgery =
            Surgery { is_used: vec![[false; 2]; graph.vertices()], merged: Partition::new(graph.vertices()) };
        let mut declined = included.clone();
        declined.retain(|&edge| !definition.include(graph.ends(edge), &mut surgery));
        let (mut edges, mut numbers): (Vec<Vec<u32>>, Vec<u32>) = Default::default();
        for (ends, edge) in
            graph.all_ends().zip(0..).filter(|(_, edge)| excluded.binary_search(edge).is_err())
        {
            if included.binary_search(&edge).is_ok() {
                edges.push(ends.into());
            } else if (0..2).all(|side| !surgery.is_used[ends[side] as usize][side]) {
                edges.push(ends.iter().map(|&end| surgery.merged.find(end)).collect());
            } else {
                continue;
            }
            numbers.push(edge);
        }
        let graph = if is_glued {
            glued(graph, edges)?
        } else {
            graph.with_edges(edges.iter().map(Vec::as_slice))?
        };
        let included =
            declined.iter().map(|&edge| numbers.partition_point(|&number| number < edge) as u32).collect();
        Ok(Some(Reduced { problem, graph: Cow::Owned(graph), numbers, is_partial, included }))
    }
}

/// The graph with one vertex of each component made the same vertex: its trees are the forests.
fn glued(graph: &Graph, edges: Vec<Vec<u32>>) -> Result<Graph, Error> {
    let mut components = Partition::new(graph.vertices());
    edges.iter().for_each(|ends| ends.iter().for_each(|&end| _ = components.join(ends[0], end)));
    let mut glued = Graph::new(graph.arity())?;
    let shared = glued.add_vertex("");
    let mut image = |vertex: u32| {
        if components.find(vertex) == vertex { shared } else { glued.add_vertex(&vertex.to_string()) }
    };
    let edges: Vec<Vec<u32>> =
        edges.into_iter().map(|ends| ends.into_iter().map(&mut image).collect()).collect();
    glued.with_edges(edges.iter().map(Vec::as_slice))
}
