//! The counting peers agree with backtracking, in every order.

use std::ops::ControlFlow;

use poly_benches::orders::Order;
use poly_benches::{backtracking, frontier, glynn};
use poly_problems::{Graph, Problem};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

#[test]
fn peers_count_the_matchings_of_random_graphs() {
    let mut rng = StdRng::seed_from_u64(0);
    let mut by_glynn = 0;
    for round in 0..120 {
        let vertices = rng.random_range(1..=10);
        let is_bipartite = round % 2 == 0;
        let pairs = (0..vertices).flat_map(|high| (0..high).map(move |low| [low, high]));
        let edges =
            pairs.filter(|[low, high]| (!is_bipartite || (low + high) % 2 == 1) && rng.random_bool(0.6));
        let graph = Graph::from_edges(vertices, edges).unwrap();
        let mut expected = 0;
        let _ = backtracking::list(Problem::Matchings, &graph, &|| false, |_| {
            expected += 1;
            ControlFlow::Continue(())
        });
        for order in Order::ALL {
            assert_eq!(frontier::count_matchings(&order.apply(&graph), || false), Some(expected));
        }
        if let Some(count) = glynn::count_matchings(&graph) {
            assert_eq!(count, expected);
            by_glynn += 1;
        }
    }
    assert!(by_glynn >= 10);
}

#[test]
fn glynn_agrees_with_the_frontier_beyond_one_block_of_rows() {
    let mut rng = StdRng::seed_from_u64(0);
    for side in 6..=14 {
        let pairs = (0..side).flat_map(|row| (side..2 * side).map(move |column| [row, column]));
        let edges = pairs.filter(|[row, column]| *column == row + side || rng.random_bool(0.6));
        let graph = Graph::from_edges(2 * side, edges).unwrap();
        let expected = frontier::count_matchings(&graph, || false).unwrap();
        assert_eq!(glynn::count_matchings(&graph), Some(expected));
    }
}

#[test]
fn backtracking_finds_every_tree_and_hypertree() {
    let count = |problem: Problem, graph: &Graph| {
        let mut count = 0;
        let _ = backtracking::list(problem, graph, &|| false, |_| {
            count += 1;
            ControlFlow::Continue(())
        });
        count
    };
    let pairs = || (0..7).flat_map(|high| (0..high).map(move |low| [low, high]));
    let triples = pairs().flat_map(|[middle, high]| (0..middle).map(move |low| [low, middle, high]));
    assert_eq!(count(Problem::Trees, &Graph::from_edges(7, pairs()).unwrap()), 16_807);
    assert_eq!(count(Problem::Hypertrees, &Graph::from_edges(7, triples).unwrap()), 735);
    // With no edge to spare, a bound that is too tight loses the only solution.
    assert_eq!(count(Problem::Trees, &Graph::from_edges(4, [[0, 1], [1, 2], [2, 3]]).unwrap()), 1);
    assert_eq!(count(Problem::Hypertrees, &Graph::from_edges(5, [[0, 1, 2], [2, 3, 4]]).unwrap()), 1);
}
