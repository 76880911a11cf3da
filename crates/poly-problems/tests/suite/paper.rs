//! The general algorithms on the problems, and the paper's two polynomials of degree 2.

use std::ops::ControlFlow;

use crate::instances::*;
use poly_enum::Algorithm::{self, *};
use poly_problems::{Error, Graph, Problem, Query, hamiltonian};
use proptest::prelude::*;
use rand::RngExt;

fn list_by(problem: Problem, graph: &Graph, algorithm: Algorithm) -> Result<Vec<Vec<u32>>, Error> {
    let mut solutions = Vec::new();
    let _ = Query::new(problem, graph).list_by(
        &Z,
        algorithm,
        &Default::default(),
        &mut rng(0),
        &mut |edges| {
            solutions.push(edges.to_vec());
            ControlFlow::Continue(())
        },
    )?;
    Ok(sorted(solutions))
}

fn is_refusal(error: &Error, reason: &str) -> bool {
    matches!(error, Error::Invalid(message) if message.contains(reason))
}

fn paths_by_search(graph: &Graph, path: Vec<u32>) -> Vec<Vec<u32>> {
    if path.len() == graph.vertices() {
        return vec![path];
    }
    let has_arc =
        |next: &u32| (0..graph.edges() as u32).any(|arc| graph.ends(arc) == [path[path.len() - 1], *next]);
    let steps = (0..graph.vertices() as u32).filter(|next| !path.contains(next)).filter(has_arc);
    steps.flat_map(|next| paths_by_search(graph, [&path[..], &[next]].concat())).collect()
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn every_algorithm_that_fits_matches_brute_force((problem, graph) in instance(7)) {
        for algorithm in [Incremental, Delay, DegreeTwo, OneCall, Monotone, MonotoneIncremental, BenOrTiwari, Zippel, KlivansSpielman] {
            match list_by(problem, &graph, algorithm) {
                Ok(solutions) => assert_eq!(solutions, brute_force(problem, &graph)),
                // No graph of seven edges is non-planar, so its matchings have an encoding of one sign.
                Err(error) => assert!(
                    matches!(algorithm, Monotone | MonotoneIncremental)
                        && matches!(problem, Problem::Hypertrees | Problem::CycleCovers)
                        && is_refusal(&error, "has mixed signs"),
                    "{algorithm:?} on {problem:?}: {error}"
                ),
            }
        }
    }

    #[test]
    fn undirected_covers_match_brute_force(vertices in 0..7u32, edges in 0..11usize, seed: u64) {
        let (problem, graph) = (Problem::UndirectedCycleCovers, random_graph(2, vertices, edges, &mut rng(seed)));
        for algorithm in [DegreeTwo, Incremental] {
            assert_eq!(list_by(problem, &graph, algorithm).unwrap(), brute_force(problem, &graph));
        }
    }

    #[test]
    fn hamiltonian_paths_match_a_search(vertices in 1..7u32, seed: u64) {
        let rng = &mut rng(seed);
        let graph = Graph::from_edges(vertices, (0..2 * vertices).map(|arc| [arc / 2, rng.random_range(0..vertices)])).unwrap();
        assert_eq!(hamiltonian::paths(&graph, 0, rng).unwrap(), paths_by_search(&graph, vec![0]));
    }
}

#[test]
fn the_monotone_algorithms_refuse_mixed_signs_and_say_why() {
    for algorithm in [Monotone, MonotoneIncremental] {
        for (problem, graph, reason) in [
            (Problem::Matchings, complete(6), "not planar"),
            (Problem::CycleCovers, complete_digraph(4), "has mixed signs"),
            (Problem::Hypertrees, complete_triples(5), "has mixed signs"),
        ] {
            let error = list_by(problem, &graph, algorithm).unwrap_err();
            assert!(is_refusal(&error, reason), "{algorithm:?} on {problem:?}: {error}");
        }
    }
}

#[test]
fn correction_8_in_arcs_on_the_diagonal_point_away_from_the_root() {
    let path = Graph::from_edges(3, [[0, 1], [1, 2]]).unwrap();
    let list =
        |root, towards| list_by(Problem::Arborescences { root, towards }, &path, Monotone).unwrap().len();
    assert_eq!([list(0, false), list(0, true), list(2, false), list(2, true)], [1, 0, 0, 1]);
}

#[test]
fn correction_9_an_undirected_adjacency_determinant_has_degree_two() {
    // Three Hamiltonian cycles, and three perfect matchings whose edges are squared.
    assert_eq!(list_by(Problem::UndirectedCycleCovers, &complete(4), DegreeTwo).unwrap().len(), 6);
    assert!(list_by(Problem::UndirectedCycleCovers, &complete(4), Delay).is_err());
}

#[test]
fn the_hamiltonian_polynomial_refuses_a_short_point() {
    use poly_enum::BlackBox;
    let graph = poly_problems::Graph::from_edges(2, [[0, 1]]).unwrap();
    let field = poly_arith::PrimeField::new(101).unwrap();
    let polynomial = poly_problems::hamiltonian::polynomial(&graph, 0).unwrap();
    assert!(matches!(polynomial.evaluate(&field, &[1]), Err(poly_enum::Error::Invalid(_))));
}
