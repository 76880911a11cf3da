//! Counting, sampling, constraints, largest solutions and weights, against brute force.

use std::collections::HashMap;
use std::ops::ControlFlow;

use crate::instances::*;
use poly_problems::{Error, Graph, Order, Problem, Query, Weight};
use proptest::prelude::*;
use rand::RngExt;

/// Random constraints, and the solutions under them by brute force.
fn constrained(problem: Problem, graph: &Graph, seed: u64) -> (Query<'_>, Vec<Vec<u32>>) {
    let rng = &mut rng(seed);
    let [included, excluded] =
        [(); 2].map(|()| (0..graph.edges() as u32).filter(|_| rng.random_bool(0.08)).collect::<Vec<_>>());
    let query = Query::new(problem, graph).include(&included).exclude(&excluded).maximum(rng.random());
    let mut solutions: Vec<_> = subsets(graph.edges()).filter(|edges| query.admits(edges)).collect();
    assert!(solutions.iter().all(|edges| included.iter().all(|edge| edges.contains(edge))
        && !excluded.iter().any(|edge| edges.contains(edge))));
    let largest = solutions.iter().map(Vec::len).max();
    solutions.retain(|edges| Some(edges.len()) == largest);
    (query, sorted(solutions))
}

fn tenths(weight: Weight) -> i64 {
    (weight.to_string().parse::<f64>().unwrap() * 10.0).round() as i64
}

fn by_weight(query: &Query, order: Order, limit: usize) -> Vec<(i64, Vec<u32>)> {
    let mut found = Vec::new();
    let visitor = |edges: &[u32], weight| {
        found.push((tenths(weight), sorted(edges.to_vec())));
        if found.len() == limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    query.by_weight(&Z, order, &options(|_| ()), &mut rng(0), visitor).unwrap();
    found
}

fn samples(query: &Query, memory: u64, count: usize) -> Vec<Vec<u32>> {
    let mut found = Vec::new();
    let visitor = |edges: &[u32]| {
        found.push(sorted(edges.to_vec()));
        if found.len() == count { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    query.sample(&Z, &options(|options| options.memory = memory), &mut rng(0), visitor).unwrap();
    found
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn lists_counts_marginals_and_samples((problem, graph) in instance(11), sparse: bool, seed: u64) {
        let graph = if sparse { random_graph(problem.arity(), graph.vertices() as u32 + 3, 7, &mut rng(seed)) } else { graph };
        let (query, expected) = constrained(problem, &graph, seed);
        assert!(query.obstacle().is_none() || expected.is_empty());
        let through = |edge: u32| expected.iter().filter(|edges| edges.contains(&edge)).count().to_string();
        for memory in [0, 1 << 20] {
            let (options, rng) = (options(|options| options.memory = memory), &mut rng(seed));
            assert_eq!(sorted(query.list(&options, rng).unwrap().map(Result::unwrap).collect()), expected);
            assert_eq!(query.count(&Z, &options, rng).unwrap().0.to_string(), expected.len().to_string());
            assert!(query.marginals(&Z, &options, rng).unwrap().0.iter().map(ToString::to_string).eq((0..graph.edges() as u32).map(through)));
            let samples = samples(&query, memory, 2);
            assert!(samples.len() == 2 * expected.len().min(1) && samples.iter().all(|edges| expected.contains(edges)));
        }
    }

    #[test]
    fn orders_by_weight((problem, graph) in instance(13), seed: u64) {
        let (query, expected) = constrained(problem, &graph, seed);
        let weighed = |edges: Vec<u32>| (edges.iter().map(|&edge| tenths(graph.weight(edge).unwrap())).sum::<i64>(), edges);
        let expected = sorted(expected.into_iter().map(weighed).collect());
        for (all, ties, sign) in [(Order::Ascending, Order::Lightest, 1), (Order::Descending, Order::Heaviest, -1)] {
            let found = by_weight(&query, all, usize::MAX);
            assert!(found.is_sorted_by_key(|solution| sign * solution.0));
            let best: Vec<_> = expected.iter().filter(|solution| solution.0 == found[0].0).cloned().collect();
            assert_eq!((sorted(found), sorted(by_weight(&query, ties, usize::MAX))), (expected.clone(), best));
        }
    }
}

#[test]
fn samples_pass_a_chi_squared_test() {
    let doubled = Graph::from_edges(
        6,
        [[0, 1], [0, 1], [1, 2], [2, 0], [2, 3], [3, 4], [4, 5], [5, 3], [0, 5], [1, 4], [1, 4], [2, 5]],
    )
    .unwrap();
    let graphs =
        [grid(3, 3), complete_digraph(4), grid(2, 13), doubled, complete(6), complete_triples(5), grid(3, 3)];
    let problems = [
        Problem::Trees,
        PROBLEMS[3],
        Problem::Matchings,
        Problem::Matchings,
        Problem::Matchings,
        Problem::Hypertrees,
        Problem::Matchings,
    ];
    let queries = problems
        .into_iter()
        .zip(&graphs)
        .map(|(problem, graph)| (Query::new(problem, graph).maximum(true), 1 << 20));
    for (query, memory) in queries.chain([(Query::new(Problem::CycleCovers, &graphs[1]), 0)]) {
        let mut seen: HashMap<_, f64> =
            query.list(&options(|_| ()), &mut rng(0)).unwrap().map(|edges| (edges.unwrap(), 0.0)).collect();
        let each = (4000 / seen.len()).clamp(10, 100);
        samples(&query, memory, each * seen.len())
            .iter()
            .for_each(|edges| *seen.get_mut(edges).unwrap() += 1.0);
        let (statistic, freedom): (f64, _) = (
            seen.values().map(|count| (count - each as f64).powi(2) / each as f64).sum(),
            (seen.len() - 1) as f64,
        );
        assert!(
            statistic < freedom + 4.0 * (2.0 * freedom).sqrt(),
            "{statistic} with {freedom} degrees of freedom"
        );
    }
}

#[test]
fn a_digraph_that_traps_random_walks_is_still_sampled() {
    // A walk towards the root slips back to the far end two times in three.
    let arcs = (1..40).flat_map(|vertex| [[vertex, vertex - 1], [vertex, 39], [vertex, 39]]);
    let (graph, problem) =
        (Graph::from_edges(40, arcs).unwrap(), Problem::Arborescences { root: 0, towards: true });
    assert!(problem.is_solution(&graph, &samples(&Query::new(problem, &graph), 0, 1)[0]));
}

#[test]
fn published_counts_of_any_size() {
    let count = |problem, graph: &Graph| {
        Query::new(problem, graph).count(&Z, &options(|_| ()), &mut rng(0)).unwrap().0.to_string()
    };
    assert_eq!(count(Problem::Trees, &complete(100)), format!("1{}", "0".repeat(196)));
    assert_eq!(count(Problem::Trees, &grid(8, 8)), "126231322912498539682594816");
    assert_eq!(count(Problem::Matchings, &grid(12, 12)), "53060477521960000");
    let board = grid(18, 18);
    assert!(
        samples(&Query::new(Problem::Matchings, &board), 0, 3)
            .iter()
            .all(|edges| Problem::Matchings.is_solution(&board, edges))
    );
}

#[test]
fn weights_order_graphs_of_hundreds_of_vertices() {
    let mut graph = random_graph(2, 200, 2400, &mut rng(1));
    for problem in [Problem::Trees, PROBLEMS[2], Problem::CycleCovers] {
        let found = by_weight(&Query::new(problem, &graph), Order::Ascending, 4);
        assert!(
            found.len() == 4
                && found.is_sorted_by_key(|solution| solution.0)
                && found.iter().all(|solution| problem.is_solution(&graph, &solution.1))
        );
    }
    let run = |graph: &Graph, memory| {
        Query::new(Problem::Matchings, graph).by_weight(
            &Z,
            Order::Lightest,
            &options(|options| options.memory = memory),
            &mut rng(0),
            |_, _| ControlFlow::Break(()),
        )
    };
    assert_eq!(run(&graph, 10_000), Err(poly_enum::Error::MemoryLimit(10_000).into()));
    graph.add_edge(&[0, 1], None).unwrap();
    assert_eq!(run(&graph, 0), Err(Error::Invalid("the edge at index 2400 has no weight".into())));
}
