//! Constraints as surgery on the graph, so that every way serves them unchanged.

use std::borrow::Cow;

use poly_enum::Pencil;
use poly_enum::engine::EngineOptions;
use poly_graph::partition::Partition;
use rand::Rng;

use super::Query;
use crate::problem::{Definition, Largest, Polynomial, Surgery, has_no_repeats, require_vertices};
use crate::program::Sizes;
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
    pub(super) terminals: Vec<u32>,
    /// They have only the bounds that may rule a solution out.
    pub(super) sizes: Sizes,
}

impl<'a> Reduced<'a> {
    /// All solutions of a problem, on a graph whose edges have these `numbers`.
    pub(super) fn new(problem: Problem, graph: Cow<'a, Graph>, numbers: Vec<u32>) -> Self {
        let (included, terminals, sizes) = Default::default();
        Self { problem, graph, numbers, is_partial: false, included, terminals, sizes }
    }

    pub(super) fn definition(&self) -> Box<dyn Definition> {
        self.problem.defined_on(Some(&self.graph), &self.terminals)
    }

    /// Whether all solutions have as many edges.
    pub(super) fn has_one_size(&self) -> bool {
        self.definition().size(self.graph.vertices()).is_some()
    }

    /// No pencil has bounds on the size.
    pub(super) fn polynomial(&self) -> Polynomial {
        match self.definition().polynomial() {
            Polynomial::Pencil if self.sizes != Sizes::default() => Polynomial::Unknown,
            polynomial => polynomial,
        }
    }

    /// The same question, by the edges of this graph.
    pub(super) fn query(&self) -> Query<'_> {
        let query = Query::new(self.problem, &self.graph).include(&self.included).maximum(self.is_partial);
        Query { sizes: self.sizes, ..query.terminals(&self.terminals) }
    }

    /// The values of the edges that are left.
    pub(super) fn own<T: Clone>(&self, of_original: &[T]) -> Vec<T> {
        self.numbers.iter().map(|&edge| of_original[edge as usize].clone()).collect()
    }

    /// The same, without a copy if all edges are left.
    pub(super) fn own_or_all<'v, T: Clone>(&self, of_original: &'v [T]) -> Cow<'v, [T]> {
        if self.numbers.len() == of_original.len() {
            of_original.into()
        } else {
            self.own(of_original).into()
        }
    }

    /// Writes the original numbers of these edges.
    pub(super) fn to_original(&self, edges: &[u32], original: &mut Vec<u32>) {
        original.clear();
        let numbers = edges.iter().filter_map(|&edge| self.numbers.get(edge as usize).copied());
        original.extend(numbers.filter(|&number| number != AUXILIARY));
    }

    /// The same solutions as whole ones and without useless edges, as far as the problem knows how. `None` means that there
    /// is certainly no solution.
    pub(super) fn simplified(self) -> Option<Self> {
        let definition = self.definition();
        let spans = definition
            .largest_size(&self.graph)
            .map(|size| Some(size) == definition.size(self.graph.vertices()));
        if !self.is_partial || spans == Some(true) {
            let may_span = spans.unwrap_or_else(|| definition.obstacle(&self.graph).is_none());
            let whole = may_span.then_some(Self { is_partial: false, ..self })?;
            if let Some(shortest) = whole.as_shortest_paths() {
                return Some(shortest);
            }
            return match definition
                .useful_edges(&whole.graph, whole.sizes)
                .filter(|is_useful| is_useful.contains(&false))
            {
                Some(is_useful) => whole
                    .keeping(|edge| is_useful[edge])
                    .filter(|kept| definition.obstacle(&kept.graph).is_none()),
                None => Some(whole),
            };
        }
        Some(match definition.as_whole(&self.graph) {
            Some((problem, graph)) => Self { problem, graph: Cow::Owned(graph), is_partial: false, ..self },
            None => self,
        })
    }

    /// On a dense graph, an optimiser of whole solutions finds out by itself whether there is one, and sooner.
    pub(super) fn simplified_for_optimiser(self) -> Option<Self> {
        let is_dense = 8 * self.graph.edges() > self.graph.vertices().pow(2).max(1 << 16);
        if is_dense && !self.is_partial && self.definition().optimiser().is_some() {
            return Some(self);
        }
        self.simplified()
    }

    /// With only some edges, unless that drops an included one.
    pub(super) fn keeping(&self, keeps: impl Fn(usize) -> bool) -> Option<Reduced<'a>> {
        let kept: Vec<u32> = (0..self.graph.edges() as u32).filter(|&edge| keeps(edge as usize)).collect();
        let position = |edge: &u32| Some(kept.binary_search(edge).ok()? as u32);
        let included = self.included.iter().map(position).collect::<Option<_>>()?;
        let graph = Cow::Owned(self.graph.with_edges(kept.iter().map(|&edge| self.graph.ends(edge))).ok()?);
        let numbers = kept.iter().map(|&edge| self.numbers[edge as usize]).collect();
        Some(Self { graph, numbers, included, terminals: self.terminals.clone(), ..*self })
    }

    /// The pencil with so many `edges`, in which its own have these `numbers`.
    pub(super) fn pencil<R: Rng + ?Sized>(
        &self,
        numbers: impl IntoIterator<Item = u32> + Clone,
        edges: usize,
        options: &EngineOptions,
        rng: &mut R,
    ) -> Result<Pencil, Error> {
        if self.polynomial() != self.definition().polynomial() {
            return Err(Error::Invalid("no pencil has only the solutions of some sizes".into()));
        }
        if !self.is_partial {
            return Ok(self.definition().encoding(&self.graph)?.pencil(numbers, edges)?);
        }
        // The chance of a wrong rank is made negligible beside ε, so that reports need not count it.
        let mut strict = options.clone();
        strict.epsilon = (options.epsilon * 1e-12).max(f64::MIN_POSITIVE);
        let mut bordered = Vec::new();
        for encoding in self.definition().partial_encodings(&self.graph)? {
            let pencil = encoding.pencil(numbers.clone(), edges)?.bordered(&strict, rng)?;
            bordered.push((pencil.order() - encoding.dimension, pencil));
        }
        Ok(bordered.into_iter().min_by_key(|&(corank, _)| corank).expect("there is an encoding").1)
    }
}

impl<'a> Query<'a> {
    /// Excluded edges go, and the problem builds the included ones into the graph. `None` means that the constraints
    /// contradict each other. Stored cursors stand for the pencil of this graph, so it must stay as it is.
    pub(super) fn reduce(&self) -> Result<Option<Reduced<'a>>, Error> {
        let Some((problem, graph)) = self.rooted()? else { return self.reduce_without_roots() };
        let merged =
            Query { problem, graph: &graph, roots: Vec::new(), ..self.clone() }.reduce_without_roots()?;
        Ok(merged.map(|reduced| Reduced { graph: Cow::Owned(reduced.graph.into_owned()), ..reduced }))
    }

    /// The problem on the graph with all roots as one vertex, if there are roots.
    pub(super) fn rooted(&self) -> Result<Option<(Problem, Graph)>, Error> {
        if self.roots.is_empty() {
            return Ok(None);
        }
        self.problem.check(self.graph)?;
        require_vertices(self.graph, "root", self.roots.iter().copied())?;
        let mut is_root = vec![false; self.graph.vertices()];
        self.roots.iter().for_each(|&root| is_root[root as usize] = true);
        let rooted = self.problem.definition().with_roots(self.graph, &is_root);
        rooted.map(Some).ok_or_else(|| Error::Invalid("roots are for trees and arborescences only".into()))
    }

    /// The bounds on the size that may rule a solution out. There are none if they rule all out.
    fn open_sizes(&self, definition: &dyn Definition) -> Option<Sizes> {
        let (Sizes { least, most }, possible) = (self.sizes, definition.most_edges(self.graph));
        match definition.size(self.graph.vertices()) {
            Some(size) => self.sizes.admit(size).then(Sizes::default),
            None => (least <= most.unwrap_or(possible).min(possible))
                .then(|| Sizes { least, most: most.filter(|&most| most < possible) }),
        }
    }

    /// Refuses the constraints that do not apply to the problem.
    fn check(&self, definition: &dyn Definition) -> Result<(), Error> {
        let refusal = if self.maximum && definition.largest().is_none() {
            "this problem has solutions of many sizes, and no largest partial ones; bounds on the size choose among them"
        } else if self.maximum && self.sizes != Sizes::default() {
            "the largest partial solutions take no bounds on their size"
        } else if !self.terminals.is_empty() && !definition.has_terminals() {
            "terminals are for connected sets only"
        } else {
            return self.problem.check(self.graph).and_then(|()| definition.check(self.graph));
        };
        Err(Error::Invalid(refusal.into()))
    }

    fn reduce_without_roots(&self) -> Result<Option<Reduced<'a>>, Error> {
        let Self { problem, graph, maximum, .. } = *self;
        let definition = problem.defined_on(Some(graph), &self.terminals);
        let (included, excluded) = (&self.included, &self.excluded);
        self.check(&*definition)?;
        if let Some(edge) = included.iter().chain(excluded).find(|&&edge| edge as usize >= graph.edges()) {
            return Err(Error::Invalid(format!(
                "there is no edge at index {edge}: the input has {} edges",
                graph.edges()
            )));
        }
        let Some(sizes) = self.open_sizes(&*definition) else { return Ok(None) };
        let is_partial = maximum && definition.largest() != Some(Largest::WholeWhenGlued);
        let is_glued = maximum && definition.largest() != Some(Largest::AsItIs);
        let on = |graph, numbers| Reduced {
            is_partial,
            terminals: self.terminals.clone(),
            sizes,
            ..Reduced::new(problem, graph, numbers)
        };
        if included.is_empty() && excluded.is_empty() && !is_glued && graph.arity() > 0 {
            return Ok(Some(on(Cow::Borrowed(graph), (0..graph.edges() as u32).collect())));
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
            } else if ends.iter().zip(0..2).all(|(&end, side)| !surgery.is_used[end as usize][side]) {
                let moved: Vec<u32> = ends.iter().map(|&end| surgery.merged.find(end)).collect();
                // Among edges of any size, no way has to deal with those that join nothing or that are a cycle by themselves.
                if graph.arity() == 0 && (moved.len() < 2 || !has_no_repeats(&moved)) {
                    continue;
                }
                edges.push(moved);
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
        Ok(Some(Reduced { included, ..on(Cow::Owned(graph), numbers) }))
    }
}

/// The graph with one vertex of each component made the same vertex: its trees are the forests.
fn glued(graph: &Graph, edges: Vec<Vec<u32>>) -> Result<Graph, Error> {
    let mut components = Partition::new(graph.vertices());
    edges.iter().for_each(|ends| ends.iter().for_each(|&end| _ = components.join(ends[0], end)));
    let mut glued = graph.emptied();
    let shared = glued.add_vertex("");
    let mut image = |vertex: u32| {
        if components.find(vertex) == vertex { shared } else { glued.add_vertex(&vertex.to_string()) }
    };
    let edges: Vec<Vec<u32>> =
        edges.into_iter().map(|ends| ends.into_iter().map(&mut image).collect()).collect();
    glued.with_edges(edges.iter().map(Vec::as_slice))
}
