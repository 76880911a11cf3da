//! Generated inputs, and the brute force that the algorithms are held to.

use poly_enum::engine;
use poly_problems::{Graph, Problem};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng, rngs::StdRng};

#[cfg(not(feature = "num-bigint"))]
pub use poly_arith::Gmp as Backend;
#[cfg(feature = "num-bigint")]
pub use poly_arith::NumBigint as Backend;

pub const Z: Backend = Backend;

pub const PROBLEMS: [Problem; 8] = [
    Problem::Hypertrees,
    Problem::Trees,
    Problem::Arborescences { root: 0, towards: false },
    Problem::Arborescences { root: 0, towards: true },
    Problem::Matchings,
    Problem::CycleCovers,
    Problem::ArborescencesOfAnyRoot { towards: false },
    Problem::ArborescencesOfAnyRoot { towards: true },
];

pub fn config(cases: u32) -> Config {
    Config { rng_seed: RngSeed::Fixed(4), cases, failure_persistence: None, ..Config::default() }
}

pub fn rng(seed: u64) -> StdRng {
    StdRng::seed_from_u64(seed)
}

pub fn options(change: impl FnOnce(&mut engine::EngineOptions)) -> engine::EngineOptions {
    let mut options = engine::EngineOptions::default();
    change(&mut options);
    options
}

/// Has parallel edges, now and then loops, and weights from −0.3 to 0.3.
pub fn random_graph(arity: usize, vertices: u32, edges: usize, rng: &mut StdRng) -> Graph {
    let mut graph = Graph::new(arity).unwrap();
    (0..vertices).for_each(|vertex| _ = graph.add_vertex(&vertex.to_string()));
    while vertices > 0 && graph.edges() < edges {
        let ends: Vec<u32> = (0..arity).map(|_| rng.random_range(0..vertices)).collect();
        if (1..arity).all(|i| !ends[..i].contains(&ends[i])) || rng.random_bool(0.2) {
            graph.add_edge(&ends, Some(format!("{}e-1", rng.random_range(-3..4)).parse().unwrap())).unwrap();
        }
    }
    graph
}

/// A problem and a small graph, most often of a parity that allows solutions.
pub fn instance(max_edges: usize) -> impl Strategy<Value = (Problem, Graph)> {
    (0..PROBLEMS.len(), 0..8u32, 0..=max_edges, any::<u64>()).prop_map(
        move |(index, vertices, edges, seed)| {
            let (problem, typical) = (PROBLEMS[index], seed % 8 > 0);
            let vertices = match problem {
                Problem::Hypertrees if typical => vertices | 1,
                Problem::Matchings if typical => (vertices | 1) + 1,
                _ => vertices,
            };
            let edges = if typical { max_edges - edges / 3 } else { edges };
            (problem, random_graph(problem.arity(), vertices, edges, &mut rng(seed)))
        },
    )
}

pub fn subsets(edges: usize) -> impl Iterator<Item = Vec<u32>> {
    (0..1u32 << edges).map(move |mask| (0..edges as u32).filter(|edge| mask >> edge & 1 == 1).collect())
}

pub fn brute_force(problem: Problem, graph: &Graph) -> Vec<Vec<u32>> {
    sorted(subsets(graph.edges()).filter(|edges| problem.is_solution(graph, edges)).collect())
}

pub fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

pub fn grid(rows: u32, columns: u32) -> Graph {
    let across = (0..rows * columns).filter(|v| v % columns + 1 < columns).map(|v| [v, v + 1]);
    Graph::from_edges(rows * columns, across.chain((0..(rows - 1) * columns).map(|v| [v, v + columns])))
        .unwrap()
}

pub fn complete(n: u32) -> Graph {
    Graph::from_edges(n, (0..n).flat_map(|i| (i + 1..n).map(move |j| [i, j]))).unwrap()
}

pub fn complete_digraph(n: u32) -> Graph {
    Graph::from_edges(n, (0..n * n).map(|k| [k / n, k % n]).filter(|[i, j]| i != j)).unwrap()
}

pub fn complete_triples(n: u32) -> Graph {
    Graph::from_edges(
        n,
        (0..n * n * n).map(|k| [k / n / n, k / n % n, k % n]).filter(|t| t[0] < t[1] && t[1] < t[2]),
    )
    .unwrap()
}
