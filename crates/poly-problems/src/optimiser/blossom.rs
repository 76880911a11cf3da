//! Lightest largest matchings of any graph, by Edmonds's blossom algorithm on the dense matrix.

use poly_enum::engine::EngineOptions;

use super::bundles::Bundles;
use super::partition_search::{Solved, Solver, Status};
use crate::cost::{Cost, prohibitive, sum};
use crate::{Error, Graph};

pub(super) struct Blossom<'a, C> {
    graph: &'a Graph,
    /// So high that a larger matching always gains more.
    gains: Vec<C>,
}

impl<'a, C: Cost> Blossom<'a, C> {
    /// There is none if the algorithm's tables, with a row and a column for each vertex and blossom, exceed `memory`.
    pub(super) fn new(graph: &'a Graph, costs: &[C], memory: u64) -> Option<Self> {
        let bytes = (2 * graph.vertices() as u64).pow(2) * (2 * size_of::<C>() as u64 + 16);
        let bonus = prohibitive(costs);
        (bytes <= memory).then(|| Self { graph, gains: costs.iter().map(|&cost| bonus - cost).collect() })
    }
}

impl<C: Cost> Solver<C> for Blossom<'_, C> {
    type Hint = ();

    fn lightest(&self, status: &[Status], _: Option<&Solved<()>>) -> Option<Solved<()>> {
        let with_status =
            |wanted: Status| (0..status.len() as u32).filter(move |&edge| status[edge as usize] == wanted);
        let mut edges: Vec<u32> = with_status(Status::Forced).collect();
        let (mut indices, mut order) = (vec![Some(0); self.graph.vertices()], 0);
        edges.iter().flat_map(|&edge| self.graph.ends(edge)).for_each(|&end| indices[end as usize] = None);
        for index in indices.iter_mut().flatten() {
            *index = order;
            order += 1;
        }
        let (mut gains, mut best_edges) = (vec![C::ZERO; order * order], vec![0; order * order]);
        for edge in with_status(Status::Free) {
            let [Some(a), Some(b)] = [0, 1].map(|side| indices[self.graph.ends(edge)[side] as usize]) else {
                continue;
            };
            let cell = a.min(b) * order + a.max(b);
            if self.gains[edge as usize] > gains[cell] {
                (gains[cell], best_edges[cell]) = (self.gains[edge as usize], edge);
            }
        }
        let mates = integer_blossom::max_weight_matching(&gains, order).into_iter().enumerate();
        edges
            .extend(mates.filter_map(|(a, mate)| mate.filter(|&b| a < b).map(|b| best_edges[a * order + b])));
        Some(Solved { edges, hint: () })
    }

    fn surcharges(&self, _: &[Status], solved: &Solved<()>) -> Vec<Option<C>> {
        vec![Some(C::ZERO); solved.edges.len()]
    }
}

/// The edges of the lightest largest matchings.
pub(crate) struct Tight {
    pub(crate) is_tight: Vec<bool>,
    /// Whether all largest matchings on those edges are equally light.
    pub(crate) are_all_ties: bool,
}

/// They are the tight edges of an optimal dual that has the fewest. Each round breaks the ties in favour of the edges that
/// are not known yet, until it finds no more. The costs must leave room for a factor of twice the number of vertices.
pub(crate) fn tight_edges<C: Cost>(
    graph: &Graph,
    costs: &[C],
    options: &EngineOptions,
) -> Result<Option<Tight>, Error> {
    let Bundles { graph, costs: of_bundles, members } = Bundles::new(graph, costs, true)?;
    let best = |costs: Vec<C>, status: &[Status]| {
        Some(Blossom::new(&graph, &costs, options.memory)?.lightest(status, None)?.edges)
    };
    let is_uniform = |status: &[Status]| {
        let extremes = [of_bundles.clone(), of_bundles.iter().map(|&cost| C::ZERO - cost).collect()];
        let [least, most] = extremes
            .map(|costs| Some(sum(best(costs, status)?.iter().map(|&edge| of_bundles[edge as usize]))));
        Some(least? == most?)
    };
    let all_free = vec![Status::Free; members.len()];
    let Some(is_all_tight) = is_uniform(&all_free) else { return Ok(None) };
    let mut known = if is_all_tight { all_free.clone() } else { vec![Status::Banned; members.len()] };
    let doublings = graph.vertices().next_power_of_two().ilog2();
    while known.contains(&Status::Banned) {
        options.progress.proceed()?;
        let favoured = |(&cost, &status): (&C, &Status)| {
            (0..doublings).fold(cost, |cost, _| cost.double())
                - if status == Status::Banned { C::ONE } else { C::ZERO }
        };
        let mut found =
            best(of_bundles.iter().zip(&known).map(favoured).collect(), &all_free).unwrap_or_default();
        found.retain(|&edge| std::mem::replace(&mut known[edge as usize], Status::Free) == Status::Banned);
        if found.is_empty() {
            break;
        }
    }
    let mut is_tight = vec![false; costs.len()];
    for (edges, status) in members.iter().zip(&known) {
        edges.iter().for_each(|&edge| is_tight[edge as usize] = *status == Status::Free);
    }
    Ok(Some(Tight { is_tight, are_all_ties: is_all_tight || is_uniform(&known) == Some(true) }))
}
