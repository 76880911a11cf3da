//! Hypertrees with edges of any size, against brute force and published counts.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use crate::instances::*;
use poly_arith::Ring;
use poly_problems::{Graph, ListOptions, Order, Problem, Query, Weighting};
use proptest::prelude::*;
use rand::RngExt;

/// Its weights are 0.1 to 0.9, and a few edges have under two vertices or one twice.
fn hypergraph(vertices: u32, edges: usize, largest: usize, seed: u64) -> Graph {
    let (mut graph, rng) = (Graph::of_any_sizes(vertices), &mut rng(seed));
    for _ in 0..edges {
        let size = if rng.random_bool(0.1) { rng.random_range(0..2) } else { rng.random_range(2..=largest) };
        let distinct = rand::seq::index::sample(rng, vertices as usize, size.min(vertices as usize));
        let mut ends: Vec<u32> = distinct.iter().map(|end| end as u32).collect();
        ends.extend(ends.first().copied().filter(|_| size < largest && rng.random_bool(0.05)));
        graph.add_edge(&ends, format!("0.{}", rng.random_range(1..10)).parse().ok()).unwrap();
    }
    graph
}

/// The number of components that the edges leave, unless their incidence graph has a cycle or one joins nothing.
fn components(graph: &Graph, edges: &[u32]) -> Option<usize> {
    let mut colours: Vec<usize> = (0..graph.vertices()).collect();
    for ends in edges.iter().map(|&edge| graph.ends(edge)) {
        let met = std::collections::BTreeSet::from_iter(ends.iter().map(|&end| colours[end as usize]));
        let first = *met.first().filter(|_| met.len() == ends.len() && ends.len() > 1)?;
        colours.iter_mut().filter(|colour| met.contains(colour)).for_each(|colour| *colour = first);
    }
    Some(std::collections::BTreeSet::from_iter(colours).len())
}

fn tenths(graph: &Graph, edge: u32) -> i64 {
    graph.weight(edge).unwrap().to_string()[2..].parse().unwrap()
}

/// In rounds of a few solutions, each from the cursor of the one before if there are cursors.
fn listed(query: &Query, mut wanted: ListOptions) -> Vec<Vec<u32>> {
    let start = |wanted: &ListOptions| query.listing(wanted, &options(|_| ()), &mut rng(0)).unwrap();
    let (mut listing, mut found) = (start(&wanted), Vec::new());
    let mut visitor = |edges: &[u32]| {
        found.push(sorted(edges.to_vec()));
        if found.len() % 7 == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    while listing.visit_blocks(&mut |block| block.visit(&mut Vec::new(), &mut visitor)).unwrap().is_break() {
        if wanted.needs_cursors {
            wanted.cursor = Some(listing.cursor().unwrap());
            listing = start(&wanted);
        }
    }
    listing.certify().unwrap();
    sorted(found)
}

fn check_listings(query: &Query, graph: &Graph, expected: &[Vec<u32>]) {
    assert_eq!(listed(query, ListOptions::default()), expected, "{query:?}");
    let shard = |index: u32| {
        let mut wanted = ListOptions::default();
        (wanted.shard, wanted.needs_cursors) = (Some((index, 2)), true);
        listed(query, wanted)
    };
    assert_eq!(sorted([shard(0), shard(1)].concat()), expected, "{query:?}");
    let (weight, mut weights) =
        (|edges: &[u32]| edges.iter().map(|&edge| tenths(graph, edge)).sum::<i64>(), Vec::new());
    let visitor = |edges: &[u32], _| {
        weights.push(weight(edges));
        ControlFlow::Continue(())
    };
    query.by_weight(&Z, Order::Ascending, &options(|_| ()), &mut rng(0), visitor).unwrap();
    assert_eq!(weights, sorted(expected.iter().map(|edges| weight(edges)).collect()), "{query:?}");
    let (best, _) = query.total(&Z, Weighting::Lightest, &options(|_| ()), &mut rng(0)).unwrap();
    assert_eq!(best.total, Z.integer(weights.iter().filter(|&weight| *weight == weights[0]).count() as i64));
}

fn check_totals(query: &Query, graph: &Graph, expected: &[Vec<u32>], weighting: Weighting) {
    let (options, rng) = (&options(|_| ()), &mut rng(0));
    // In units of 10 to the minus number of edges.
    let factor = |edges: &[u32], edge: u32| match (weighting, edges.contains(&edge)) {
        (Weighting::Reliability, false) => 10 - tenths(graph, edge),
        (Weighting::Uniform, _) | (_, false) => 10,
        (_, true) => tenths(graph, edge),
    };
    let value = |edges: &Vec<u32>| (0..graph.edges() as u32).map(|edge| factor(edges, edge)).product::<i64>();
    let (totals, _) = query.total_with_marginals(&Z, weighting, options, rng).unwrap();
    let in_units = |total: &_| Z.mul(total, &Z.pow(&Z.integer(10), graph.edges() as u64 - totals.places));
    assert_eq!(
        in_units(&totals.total),
        Z.integer(expected.iter().map(value).sum()),
        "{weighting:?} {query:?}"
    );
    for (marginal, edge) in totals.marginals.iter().zip(0..) {
        assert_eq!(
            in_units(marginal),
            Z.integer(expected.iter().filter(|edges| edges.contains(&edge)).map(value).sum())
        );
    }
    let mut by_size = BTreeMap::new();
    expected.iter().for_each(|edges| *by_size.entry(edges.len()).or_insert(0) += value(edges));
    let (sizes, _) = query.total_by_size(&Z, weighting, options, rng).unwrap();
    let found = sizes.by_size.iter().map(|(size, total)| (*size, in_units(total)));
    assert!(
        found.eq(by_size.into_iter().map(|(size, total)| (size, Z.integer(total)))),
        "{weighting:?} {query:?}"
    );
    let mut drawn = None;
    let visitor = |edges: &[u32]| {
        drawn = Some(sorted(edges.to_vec()));
        ControlFlow::Break(())
    };
    query.sample_by(&Z, weighting, options, rng, visitor).unwrap();
    assert!(drawn.map_or(expected.is_empty(), |drawn| expected.contains(&drawn)));
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn every_question_equals_brute_force(vertices in 1..9u32, edges in 4..12usize, largest in 2..6usize, seed: u64) {
        let graph = hypergraph(vertices, edges, largest, seed);
        let (is_maximum, is_constrained, is_bounded) = (seed % 3 == 0, seed % 5 == 0, seed % 3 == 1 && seed % 2 == 0);
        let mut query = Query::new(Problem::Hypertrees, &graph).maximum(is_maximum);
        let mut forests: Vec<_> = subsets(edges).filter_map(|edges| Some((components(&graph, &edges)?, edges))).collect();
        if is_constrained {
            query = query.include(&[0]).exclude(&[1]);
            forests.retain(|(_, edges)| edges.contains(&0) && !edges.contains(&1));
        }
        if is_bounded {
            query = query.sizes(2, Some(3));
            forests.retain(|(_, edges)| (2..=3).contains(&edges.len()));
        }
        let fewest = forests.iter().map(|(components, _)| *components).min().filter(|_| is_maximum).unwrap_or(1);
        let expected = sorted(forests.into_iter().filter(|(own, _)| *own == fewest).map(|(_, edges)| edges).collect());
        check_listings(&query, &graph, &expected);
        let weightings = [Weighting::Uniform, Weighting::Product, Weighting::Reliability];
        weightings[..if is_maximum { 2 } else { 3 }].iter().for_each(|&own| check_totals(&query, &graph, &expected, own));
    }
}

fn complete_hypergraph(vertices: u32, largest: usize) -> Graph {
    let mut graph = Graph::of_any_sizes(vertices);
    subsets(vertices as usize)
        .filter(|ends| ends.len() <= largest)
        .for_each(|ends| _ = graph.add_edge(&ends, None));
    graph
}

fn by_listing(graph: &Graph, cursor: Option<&str>) -> u64 {
    let mut wanted = ListOptions::default();
    (wanted.needs_cursors, wanted.cursor) = (true, cursor.map(String::from));
    let mut listing =
        Query::new(Problem::Hypertrees, graph).listing(&wanted, &options(|_| ()), &mut rng(0)).unwrap();
    let _ = listing.visit_blocks(&mut |_| ControlFlow::Continue(())).unwrap();
    listing.certify().unwrap().visited
}

#[test]
fn complete_hypergraphs_have_the_counts_of_oeis_a030019() {
    for (vertices, expected) in (1..).zip([1, 1, 4, 29, 311, 4447, 79745, 1722681]) {
        let graph = complete_hypergraph(vertices, usize::MAX);
        assert_eq!(
            Query::new(Problem::Hypertrees, &graph).count(&Z, &options(|_| ()), &mut rng(0)).unwrap().0,
            Z.integer(expected)
        );
        assert!(vertices > 7 || by_listing(&graph, None) == expected as u64);
    }
}

#[test]
fn edges_beyond_any_bag_are_counted_and_listed() {
    // A chain of 30 edges that have 40 vertices of their own each, with a pair beside each edge. No pair can be used.
    let mut graph = Graph::of_any_sizes(31 + 30 * 40);
    for link in 0..30 {
        let own = 31 + 40 * link..31 + 40 * (link + 1);
        graph.add_edge(&Vec::from_iter(own.chain([link, link + 1])), None).unwrap();
        graph.add_edge(&[link, link + 1], None).unwrap();
    }
    graph.add_edge(&Vec::from_iter((31..71).chain([0, 1])), None).unwrap();
    assert_eq!(
        Query::new(Problem::Hypertrees, &graph).count(&Z, &options(|_| ()), &mut rng(0)).unwrap().0,
        Z.integer(2)
    );
    assert_eq!(by_listing(&graph, None), 2);
}

#[test]
fn stored_cursors_keep_their_meaning() {
    let of_engine =
        "polyenum-cursor 2 5958c35747034c3e2bedb693c47a5d93;after 0 -3 +5 -9 -11 +16 +6 -10 +12;end";
    // Each was taken after 100 solutions.
    assert_eq!(by_listing(&complete_hypergraph(5, 3), Some(of_engine)), 290 - 100);
    assert_eq!(
        by_listing(&complete_hypergraph(5, 5), Some("polyenum-search-1;5 26;0 1 0 after 1 5 0;end")),
        311 - 100
    );
}
