//! Trees and arborescences without a negative weight, by an elimination that has no subtraction.
//!
//! Where any vertex may be the root, a further vertex is the parent of each by a tiny weight ε. The total is then ε times the
//! wanted one, plus that of the forests with several roots, and the expected number of roots tells whether those matter.

use std::borrow::Cow;

use poly_arith::Integers;
use poly_enum::engine::EngineOptions;

use super::{FloatCase, has_weight, of_shares, real_weights, require_memory};
use crate::elimination::{Eliminated, Entry, Pivots, Plan};
use crate::float::{Float, Rounded, TOLERANCE};
use crate::problem::{Parents, parent_and_child};
use crate::query::way::offer::{Cost, Counted, Offer, Want};
use crate::{Error, Graph};

/// The arcs from each vertex to its possible parents.
pub(in crate::query::way) struct Laplacian<'g> {
    graph: &'g Graph,
    weights: Cow<'g, [Float]>,
    parents: Parents,
    /// It is the further vertex if any may be the root.
    root: u32,
}

impl<'g> Laplacian<'g> {
    pub(in crate::query::way) fn new(graph: &'g Graph, parents: Parents, weights: Cow<'g, [Float]>) -> Self {
        let root = match parents {
            Parents::Undirected => 0,
            Parents::Directed { root, .. } => root.unwrap_or(graph.vertices() as u32),
        };
        Self { graph, weights, parents, root }
    }

    fn has_further_vertex(&self) -> bool {
        self.root as usize == self.graph.vertices()
    }

    /// Each edge owns its arcs. Those to the further vertex weigh `epsilon`, and their owner comes after the edges.
    pub(in crate::query::way) fn entries(&self, epsilon: Float) -> impl Iterator<Item = Entry> + Clone {
        let (towards, is_undirected) = match self.parents {
            Parents::Undirected => (false, true),
            Parents::Directed { towards, .. } => (towards, false),
        };
        let arcs = move |is_reversed: bool| {
            let arc = move |((ends, &value), owner): ((&[u32], &Float), u32)| {
                let (column, row) = parent_and_child(ends, towards != is_reversed);
                (row != column && row != self.root).then_some(Entry { row, column, value, owner })
            };
            self.graph.all_ends().zip(&*self.weights).zip(0..).filter_map(arc)
        };
        let of_edges = arcs(false).chain(is_undirected.then(|| arcs(true)).into_iter().flatten());
        let (column, owner) = (self.root, self.graph.edges() as u32);
        let to_further = (0..if self.has_further_vertex() { column } else { 0 }).map(move |row| Entry {
            row,
            column,
            value: epsilon,
            owner,
        });
        of_edges.chain(to_further)
    }

    pub(in crate::query::way) fn plan(&self, options: &EngineOptions) -> Result<Plan, Error> {
        let vertices = self.graph.vertices() + usize::from(self.has_further_vertex());
        let places = self.graph.all_ends().map(|ends| [ends[0], ends[1]]);
        let plan = Plan::new(vertices, self.root, 1, places, self.graph.edges());
        require_memory(&plan, options).map(|()| plan)
    }

    /// Ever smaller weights for the arcs to the further vertex.
    pub(in crate::query::way) fn epsilons(&self) -> impl Iterator<Item = Float> + use<> {
        const TRIES: u32 = 20;
        let mut heaviest = vec![Float::ZERO; self.graph.vertices()];
        self.entries(Float::ZERO)
            .for_each(|Entry { row, value, .. }| heaviest[row as usize] = heaviest[row as usize].max(value));
        let scale = heaviest.into_iter().filter(|weight| !weight.is_zero()).min().unwrap_or(Float::ONE);
        (0..TRIES).map(move |doublings| scale * Float::new(1.0, -100 << doublings))
    }

    /// With the share of each edge if they are wanted. There is no result if the total is zero.
    fn eliminate(&self, want: Want, options: &EngineOptions) -> Result<Option<Eliminated>, Error> {
        let (plan, edges) = (self.plan(options)?, self.graph.edges());
        let with = |epsilon: Float, owners: usize| {
            plan.eliminate(self.entries(epsilon), Pivots::RowSums, owners, &options.progress)
        };
        if !self.has_further_vertex() {
            return with(Float::ZERO, if want == Want::Marginals { edges } else { 0 });
        }
        for epsilon in self.epsilons() {
            let Some(mut found) = with(epsilon, edges + 1)? else { break };
            if found.shares.pop().is_some_and(|roots| roots - 1.0 < TOLERANCE / 10.0) {
                found.shares.retain(|_| want == Want::Marginals);
                return Ok(Some(Eliminated { determinant: found.determinant / epsilon, ..found }));
            }
        }
        Ok(None)
    }
}

pub(in crate::query::way) fn offer<Z: Integers, T: Rounded>(
    case: FloatCase<Z, T>,
    want: Want,
) -> Option<Offer<Counted<T>>> {
    let parents = case.reduced.definition().parents().filter(|_| !case.reduced.is_partial)?;
    if has_weight(case, |[real, imaginary]| real.is_negative() || !imaginary.is_zero()) {
        return None;
    }
    let offer = Offer::new(Cost::Least, move |_, _| {
        let laplacian = Laplacian::new(&case.reduced.graph, parents, real_weights(case));
        Ok(match laplacian.eliminate(want, case.options)? {
            Some(found) => Some(of_shares(found.determinant, &found.shares)),
            None => (!laplacian.has_further_vertex()).then(|| Counted::new(T::ZERO, Vec::new())),
        })
    });
    Some(Offer { detail: Some("without subtraction".into()), ..offer })
}
