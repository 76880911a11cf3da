//! Perfect matchings of a planar graph, from marginals in floats.
//!
//! The components of what is left are independent, so each round matches one vertex in every one of them. Separators go first,
//! and about √n rounds suffice.

use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::engine::Report;
use poly_graph::adjacency::Adjacency;
use rand::Rng;

use super::{float_weights, is_ordinary};
use crate::float::{Float, Floats, choose};
use crate::query::measure::Measure;
use crate::query::way::offer::{Case, Cost, Drawer, Drawn, Offer, Planning, Want};
use crate::{Error, Graph};

pub(in crate::query::way) fn offer<Z: Integers>(case: Case<Z>) -> Option<Offer<Drawer>> {
    const SECONDS_PER_EDGE: f64 = 6e-6;
    let (definition, graph) = (case.reduced.definition(), &case.reduced.graph);
    let pairs = definition.pairs(graph).filter(|_| case.planning.may_round && is_ordinary(case))?;
    definition.monotone_encoding(graph).ok()?;
    let seconds = SECONDS_PER_EDGE * graph.edges() as f64 * (graph.vertices() as f64).sqrt();
    Some(Offer::new(Cost::per_sample(seconds), move |_, _| {
        let floats = Measure { weights: float_weights(case), ..Measure::plain() };
        let drawer: Drawer = Box::new(move |rng, report| sample(case, &pairs, &floats, rng, report));
        Ok(Some(drawer))
    }))
}

fn sample<Z: Integers>(
    case: Case<Z>,
    pairs: &Graph,
    floats: &Measure<Float>,
    rng: &mut dyn Rng,
    report: &mut Report,
) -> Result<Drawn, Error> {
    let (options, planning, links) = (case.options, Planning::default(), Adjacency::undirected(pairs));
    let (mut matched, mut is_separating) = (Vec::new(), vec![false; pairs.vertices()]);
    while 2 * matched.len() < pairs.vertices() {
        options.progress.proceed()?;
        let Some(reduced) = &case.reduced.query().include(&matched).reduce()? else {
            return Ok(Drawn::NoSolution);
        };
        let measure = &floats.on(reduced);
        let counted = Case { z: Floats::new(case.z), reduced, measure, options, planning }
            .count(Want::Marginals, rng)?;
        if counted.needs_integers {
            // To start again would favour the beginnings that floats can finish.
            let mut edges = Vec::new();
            let rest = Case { reduced, measure: &case.measure.on(reduced), planning, ..case };
            report.absorb(&rest.sample(rng, &mut |found| {
                reduced.to_original(found, &mut edges);
                ControlFlow::Break(())
            })?);
            return Ok(Drawn::Solution(edges));
        }
        let marginal =
            |edge: u32| Some(counted.marginals[reduced.numbers.binary_search(&edge).ok()?].max(Float::ZERO));
        for vertex in next_vertices(pairs, &matched, &mut is_separating) {
            let choices: Vec<_> =
                links.of(vertex).iter().filter_map(|link| Some((link.edge, marginal(link.edge)?))).collect();
            matched.push(choose(&choices, rng));
        }
    }
    Ok(Drawn::Solution(matched))
}

/// One vertex of each component of the unmatched ones. It is from a separator, and a component without one gets the middle
/// level of a breadth-first search.
fn next_vertices(pairs: &Graph, matched: &[u32], is_separating: &mut [bool]) -> Vec<u32> {
    let mut is_free = vec![true; pairs.vertices()];
    matched.iter().flat_map(|&edge| pairs.ends(edge)).for_each(|&end| is_free[end as usize] = false);
    let left = pairs.all_ends().filter(|ends| ends.iter().all(|&end| is_free[end as usize]));
    let links = Adjacency::of_arcs(
        pairs.vertices(),
        left.flat_map(|ends| [(ends[0], ends[1], ends[0]), (ends[1], ends[0], ends[1])]),
    );

    // A link has its tail in place of its edge. The second search starts in each component where the first has ended.
    let free = (0..pairs.vertices() as u32).filter(|&vertex| is_free[vertex as usize]);
    let first_search = links.breadth_first(&[], free);
    let search = links.breadth_first(&[], first_search.iter().rev().map(|&(vertex, _)| vertex));
    let (mut levels, mut chosen) = (vec![0u32; pairs.vertices()], Vec::new());
    search.iter().for_each(|&(vertex, from)| {
        levels[vertex as usize] = from.map_or(0, |from| levels[from as usize] + 1)
    });
    for component in search.chunk_by(|_, (_, from)| from.is_some()) {
        let vertices = || component.iter().map(|&(vertex, _)| vertex);
        if !vertices().any(|vertex| is_separating[vertex as usize]) {
            let middle = levels[component[component.len() / 2].0 as usize];
            vertices().for_each(|vertex| is_separating[vertex as usize] = levels[vertex as usize] == middle);
        }
        chosen.extend(vertices().find(|&vertex| is_separating[vertex as usize]));
    }
    chosen
}
