//! Both algorithms against brute force and published counts.

use std::collections::HashSet;
use std::ops::ControlFlow;

use crate::instances::*;
use poly_arith::PrimeField;
use poly_enum::{Error, engine, paper};
use poly_problems::{Graph, Problem};
use proptest::prelude::*;

fn list(
    problem: Problem,
    graph: &Graph,
    options: &engine::EngineOptions,
    seed: u64,
) -> Result<Vec<Vec<u32>>, Error> {
    engine::list(&problem.encode(graph).unwrap(), options, &mut rng(seed))?.collect()
}

fn count(problem: Problem, graph: &Graph, options: &engine::EngineOptions) -> String {
    engine::count(&Z, &problem.encode(graph).unwrap(), options, &mut rng(0)).unwrap().0.to_string()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn the_engine_matches_brute_force_in_one_order((problem, graph) in instance(15), seed: u64) {
        let (expected, listed) = (brute_force(problem, &graph), list(problem, &graph, &options(|_| ()), 0).unwrap());
        assert_eq!(sorted(listed.clone()), expected);
        assert!(problem.obstacle(&graph).is_none() || expected.is_empty());
        for memory in [0, 600, 3000, 1 << 20] {
            let options = options(|options| options.memory = memory);
            assert_eq!(list(problem, &graph, &options, seed).unwrap(), listed);
            assert_eq!(count(problem, &graph, &options), expected.len().to_string());
        }
    }

    #[test]
    fn algorithm_3_matches_brute_force((problem, graph) in instance(10), seed: u64) {
        let (field, pencil) = (PrimeField::new((1 << 61) - 1).unwrap(), problem.encode(&graph).unwrap());
        let terms = paper::delay(&field, &pencil, &Default::default(), &mut rng(seed)).unwrap().map(Result::unwrap);
        let supports = terms.inspect(|term| assert_eq!(field.signed(term.coefficient).abs(), 1)).map(|term| term.monomial.support().collect::<Vec<_>>());
        assert_eq!(sorted(supports.collect()), brute_force(problem, &graph));
    }

    #[test]
    fn every_prefix_has_a_certificate((problem, graph) in instance(13), memory in 0..4000u64) {
        let options = options(|options| (options.memory, options.epsilon) = (memory, 1e-30));
        let mut listing = engine::list(&problem.encode(&graph).unwrap(), &options, &mut rng(1)).unwrap();
        let mut unseen: HashSet<_> = brute_force(problem, &graph).into_iter().collect();
        for visited in 0.. {
            assert_eq!(listing.certify().unwrap().visited, visited);
            let Some(edges) = listing.next() else { break };
            assert!(unseen.remove(&edges.unwrap()));
        }
        assert!(unseen.is_empty());
    }
}

#[test]
fn published_counts() {
    let away = Problem::Arborescences { root: 0, towards: false };
    for (problem, graph, expected) in [
        (Problem::Trees, complete(8), 262_144),
        (Problem::Trees, grid(4, 4), 100_352),
        (Problem::Matchings, complete(12), 10_395),
        (Problem::Matchings, grid(8, 8), 12_988_816),
        (Problem::CycleCovers, complete_digraph(9), 133_496),
        (away, complete_digraph(7), 16_807),
        (Problem::Hypertrees, complete_triples(9), 76_545),
    ] {
        for memory in [1 << 16, 1 << 30] {
            let options = options(|options| options.memory = memory);
            assert_eq!(count(problem, &graph, &options), expected.to_string());
            let mut listing = engine::list(&problem.encode(&graph).unwrap(), &options, &mut rng(2)).unwrap();
            let mut seen = HashSet::new();
            let _ = listing.visit(|edges| {
                if expected < 1_000_000 {
                    assert!(
                        problem.is_solution(&graph, edges)
                            && seen.insert(edges.iter().map(|edge| 1u128 << edge).sum::<u128>())
                    );
                }
                ControlFlow::<()>::Continue(())
            });
            assert_eq!(listing.certify().unwrap().visited, expected);
        }
    }
    assert_eq!(count(Problem::Trees, &grid(8, 8), &options(|_| ())), "126231322912498539682594816");
}

#[test]
fn large_inputs_start_with_right_and_certified_solutions() {
    let triples = (0..300)
        .map(|i| [i, 2 * i + 1, 2 * i + 2])
        .chain((0..250).map(|i| [i * 7 % 601, i * i % 601, (i * 31 + 5) % 601]));
    let hypergraph = Graph::from_edges(601, triples).unwrap();
    for (problem, graph) in [
        (Problem::Trees, grid(24, 24)),
        (Problem::Matchings, grid(26, 26)),
        (Problem::Hypertrees, hypergraph),
    ] {
        let mut listing =
            engine::list(&problem.encode(&graph).unwrap(), &options(|_| ()), &mut rng(3)).unwrap();
        let solutions: HashSet<_> = listing.by_ref().take(500).map(Result::unwrap).collect();
        assert!(solutions.len() == 500 && solutions.iter().all(|edges| problem.is_solution(&graph, edges)));
        assert_eq!(listing.certify().unwrap().visited, 500);
    }
}

/// The search is 2,500 large goals deep, so most are parked and then restored.
#[test]
fn a_long_cycle_loses_each_edge_once() {
    let cycle = Graph::from_edges(2500, (0..2500).map(|i| [i, (i + 1) % 2500])).unwrap();
    let trees = list(Problem::Trees, &cycle, &options(|_| ()), 4).unwrap();
    let missing = trees.iter().map(|tree| (0..2500).sum::<u32>() - tree.iter().sum::<u32>()).collect();
    assert_eq!(sorted(missing), (0..2500).collect::<Vec<_>>());
}

#[test]
fn over_a_tiny_prime_bad_runs_are_caught() {
    let (mut reported, mut passed, mut repaired) = (0, 0, 0);
    for seed in 0..1500 {
        let problem = PROBLEMS[seed as usize % PROBLEMS.len()];
        let graph = random_graph(
            problem.arity(),
            if problem == Problem::Matchings { 6 } else { 5 },
            11,
            &mut rng(seed),
        );
        let (pencil, expected) =
            (problem.encode(&graph).unwrap(), list(problem, &graph, &options(|_| ()), 0).unwrap());
        let options = options(|options| {
            (options.prime, options.memory) = (Some([29, 53, 211][seed as usize / 6 % 3]), seed % 5 * 999)
        });
        let listed = list(problem, &graph, &options, seed);
        match &listed {
            Ok(listed) => {
                assert_eq!(sorted(listed.clone()), sorted(expected.clone()));
                passed += 1;
            }
            Err(error) => {
                assert_eq!(*error, Error::Unlucky);
                reported += 1;
            }
        }
        if let Ok(mut listing) = engine::list(&pencil, &options, &mut rng(seed)) {
            let first: Vec<_> = listing.by_ref().take(7).flatten().collect();
            if listing.certify().is_ok() {
                assert!(first.iter().all(|edges| expected.contains(edges)));
                assert_eq!(first.iter().collect::<HashSet<_>>().len(), expected.len().min(7));
            }
        }
        if let Ok((count, _)) = engine::count(&Z, &pencil, &options, &mut rng(seed)) {
            assert_eq!(count.to_string(), expected.len().to_string());
            repaired += usize::from(listed.is_err());
        }
    }
    assert!(reported > 200 && passed > 200 && repaired > 100, "{reported} {passed} {repaired}");
}

/// Over a tiny prime and with a lax epsilon, wrong runs do pass their certificate, so they can be counted.
#[test]
fn wrong_runs_pass_no_more_often_than_the_error_bound_says() {
    const RUNS: u64 = 3000;
    let graph = complete(5);
    let (pencil, expected) = (Problem::Trees.encode(&graph).unwrap(), brute_force(Problem::Trees, &graph));
    let wrong_runs = |epsilon: f64| {
        let options = options(|options| (options.prime, options.epsilon) = (Some(53), epsilon));
        let (mut wrong, mut bound) = (0, 1f64);
        for seed in 0..RUNS {
            let Ok(mut listing) = engine::list(&pencil, &options, &mut rng(seed)) else { continue };
            let Ok(listed) = listing.by_ref().collect::<Result<Vec<_>, _>>() else { continue };
            let Ok(report) = listing.certify() else { continue };
            wrong += u32::from(sorted(listed) != expected);
            bound = bound.min(report.error_bound);
        }
        // The bound is a share of all runs, those that fail their certificate included.
        assert!(f64::from(wrong) <= bound * RUNS as f64, "{wrong} wrong runs under a bound of {bound}");
        wrong
    };
    assert!(wrong_runs(0.9) > 0);
    assert_eq!(wrong_runs(1e-6), 0);
}
