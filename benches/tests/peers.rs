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
