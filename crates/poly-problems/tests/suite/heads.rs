//! Listings that start on a part of the graph: each solution comes once, also in shards, from cursors and on threads.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::Mutex;

use crate::instances::*;
use poly_enum::engine::Block;
use poly_problems::{Graph, ListOptions, Problem, Query};

/// A graph with a path from its last vertex that makes it large. Its solutions stay as many.
fn with_tail(core: &Graph, problem: Problem, vertices: u32) -> Graph {
    let (last, step) = (core.vertices() as u32 - 1, core.arity() - 1);
    let mut graph = Graph::new(core.arity()).unwrap();
    (0..=last + vertices).for_each(|vertex| _ = graph.add_vertex(&vertex.to_string()));
    (0..core.edges() as u32).for_each(|edge| _ = graph.add_edge(core.ends(edge), None));
    for first in (last..last + vertices).step_by(step) {
        let ends = if problem == Problem::CycleCovers {
            vec![first + 1; 2]
        } else {
            (first..).take(step + 1).collect()
        };
        graph.add_edge(&ends, None).unwrap();
    }
    graph
}

fn cases() -> Vec<(Problem, Graph)> {
    let both_ways = |graph: Graph| {
        let arcs = (0..graph.edges() as u32)
            .flat_map(|edge| [[0, 1], [1, 0]].map(|sides| sides.map(|side| graph.ends(edge)[side])));
        Graph::from_edges(graph.vertices() as u32, arcs).unwrap()
    };
    let cores = [
        (Problem::Trees, grid(2, 6)),
        (Problem::Matchings, grid(2, 16)),
        (Problem::CycleCovers, both_ways(grid(2, 8))),
        (PROBLEMS[2], both_ways(grid(2, 6))),
        (PROBLEMS[6], both_ways(grid(2, 5))),
        (Problem::Hypertrees, complete_triples(7)),
    ];
    cores.into_iter().map(|(problem, core)| (problem, with_tail(&core, problem, 260))).collect()
}

/// Lists in rounds of about `round` solutions, and returns whether a head was used.
fn list(
    query: &Query,
    mut wanted: ListOptions,
    threads: usize,
    round: usize,
    seen: &Mutex<HashSet<Vec<u32>>>,
) -> bool {
    let has_head = Mutex::new(false);
    let explain = |line: &str| *has_head.lock().unwrap() |= line.contains("part of the graph");
    let (query, options) = (query.clone().explain(&explain), options(|options| options.threads = threads));
    wanted.limit = Some(8);
    let mut listing = query.listing(&wanted, &options, &mut rng(0)).unwrap();
    loop {
        let visit = |edges: &[u32]| {
            let mut seen = seen.lock().unwrap();
            assert!(seen.insert(sorted(edges.to_vec())) && (seen.len() > 30 || query.admits(edges)));
            if seen.len() % round == 3 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let mut visitors = vec![|block: Block| block.visit(&mut Vec::new(), visit); threads];
        let mut visitors: Vec<_> = visitors.iter_mut().map(|visitor| visitor as _).collect();
        if listing.visit_blocks_parallel(&mut visitors).unwrap().is_continue() {
            listing.certify().unwrap();
            return *has_head.lock().unwrap();
        }
        if wanted.needs_cursors {
            wanted.cursor = Some(listing.cursor().unwrap());
            listing = query.listing(&wanted, &options, &mut rng(1)).unwrap();
        }
    }
}

#[test]
fn the_rest_has_just_the_solutions_that_the_head_lacks() {
    let mut heads = [0; 3];
    for (problem, graph) in cases() {
        let query = Query::new(problem, &graph).exclude(&[2]);
        let expected: HashSet<_> =
            query.list(&options(|_| ()), &mut rng(0)).unwrap().map(Result::unwrap).collect();
        for (mode, heads) in heads.iter_mut().enumerate() {
            let seen = Mutex::default();
            for index in 0..if mode == 2 { 2 } else { 1 } {
                let mut wanted = ListOptions::default();
                (wanted.needs_cursors, wanted.shard) = (mode == 1, (mode == 2).then_some((index, 2)));
                *heads += usize::from(list(&query, wanted, 1 + mode % 2, 300, &seen));
            }
            assert!(seen.into_inner().unwrap() == expected, "{problem:?} in mode {mode}");
        }
    }
    assert!(heads[0] >= 5 && heads[1] >= 5, "{heads:?}");
}

#[test]
fn threads_share_the_diagram_of_the_program() {
    let graph = grid(3, 4);
    let (query, seen) = (Query::new(Problem::Forests, &graph), Mutex::new(HashSet::new()));
    let mut listing =
        query.listing(&ListOptions::default(), &options(|options| options.threads = 3), &mut rng(0)).unwrap();
    for threads in [3, 1, 2].into_iter().cycle() {
        let visit = |edges: &[u32]| {
            let mut seen = seen.lock().unwrap();
            assert!(seen.insert(sorted(edges.to_vec())));
            if seen.len() % 5000 == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let mut visitors = vec![|block: Block| block.visit(&mut Vec::new(), visit); threads];
        let mut visitors: Vec<_> = visitors.iter_mut().map(|visitor| visitor as _).collect();
        if listing.visit_blocks_parallel(&mut visitors).unwrap().is_continue() {
            break;
        }
    }
    let count = query.count(&Z, &options(|_| ()), &mut rng(0)).unwrap().0.to_string();
    assert_eq!(
        [seen.into_inner().unwrap().len() as u64, listing.certify().unwrap().visited]
            .map(|own| own.to_string()),
        [count.clone(), count]
    );
}

#[test]
fn a_shard_of_a_large_graph_starts_on_a_part() {
    let (graph, told) = (grid(16, 16), Mutex::new(String::new()));
    let explain = |line: &str| *told.lock().unwrap() += line;
    let (query, mut seen) = (Query::new(Problem::Trees, &graph).explain(&explain), HashSet::new());
    for index in 0..2 {
        let mut wanted = ListOptions::default();
        (wanted.shard, wanted.limit) = (Some((index, 2)), Some(50));
        let mut listing = query.listing(&wanted, &options(|_| ()), &mut rng(0)).unwrap();
        for _ in 0..50 {
            let mut first = |block: Block| {
                let mut edges = Vec::new();
                block.slice(0..1).append_to(&mut edges);
                assert!(query.admits(&edges) && seen.insert(sorted(edges)));
                ControlFlow::Break(1)
            };
            assert!(listing.visit_blocks(&mut first).unwrap().is_break());
        }
        assert_eq!(
            std::mem::take(&mut *told.lock().unwrap()),
            "way: the engine, first on a part of the graph"
        );
    }
}
