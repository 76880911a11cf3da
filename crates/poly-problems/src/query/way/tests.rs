//! Every problem through every way that applies to it, against brute force.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use std::sync::Mutex;

use poly_arith::{NumBigint as Z, Ring};
use poly_enum::engine::EngineOptions;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::{ways_to_marginals, ways_to_sample, ways_to_total};
use crate::query::reduce::Reduced;
use crate::search::BestFirst;
use crate::{Breakdown, Error, Float, Graph, Problem, Query, Weighting};

const PROBLEMS: [(&str, Problem); 20] = [
    ("hypertrees", Problem::Hypertrees),
    ("trees", Problem::Trees),
    ("arborescences", Problem::Arborescences { root: 0, towards: false }),
    ("arborescences", Problem::Arborescences { root: 1, towards: true }),
    ("any root", Problem::ArborescencesOfAnyRoot { towards: false }),
    ("matchings", Problem::Matchings),
    ("cycle covers", Problem::CycleCovers),
    ("undirected covers", Problem::UndirectedCycleCovers),
    ("all matchings", Problem::AllMatchings),
    ("forests", Problem::Forests),
    ("connected", Problem::Connected),
    ("cycles", Problem::Cycles { spanning: false, directed: false }),
    ("cycles", Problem::Cycles { spanning: false, directed: true }),
    ("cycles", Problem::Cycles { spanning: true, directed: false }),
    ("paths", Problem::Paths { from: Some(0), to: Some(1), spanning: false, directed: false }),
    ("paths", Problem::Paths { from: Some(0), to: Some(1), spanning: false, directed: true }),
    ("paths", Problem::Paths { from: None, to: Some(1), spanning: false, directed: false }),
    ("paths", Problem::Paths { from: Some(0), to: None, spanning: true, directed: true }),
    ("paths", Problem::Paths { from: None, to: None, spanning: false, directed: true }),
    ("paths", Problem::Paths { from: None, to: None, spanning: true, directed: false }),
];

/// Each solution with what it counts.
type Expected = BTreeMap<Vec<u32>, i64>;

/// A multigraph with loops, and weights from 1 to 3.
fn random_graph(problem: Problem, vertices: u32, edges: usize, rng: &mut StdRng) -> Graph {
    let mut graph = Graph::new(problem.arity()).unwrap();
    (0..vertices).for_each(|vertex| _ = graph.add_vertex(&vertex.to_string()));
    while graph.edges() < edges {
        let ends: Vec<u32> = (0..problem.arity()).map(|_| rng.random_range(0..vertices)).collect();
        if (1..ends.len()).all(|index| !ends[..index].contains(&ends[index])) || rng.random_bool(0.3) {
            graph.add_edge(&ends, Some(rng.random_range(1..4).into())).unwrap();
        }
    }
    graph
}

/// A graph on which a permanent is of the least order that Ryser's formula takes.
fn twelve_rows(problem: Problem, rng: &mut StdRng) -> Graph {
    let first_column = if problem.is_directed() { 0 } else { 12 };
    let mut graph = Graph::from_edges::<2>(first_column + 12, []).unwrap();
    let further = [[0, 1], [1, 0], [5, 5], [1, 2], [2, 0]];
    for [row, column] in (0..12).map(|row| [row, row]).chain(further) {
        graph.add_edge(&[row, first_column + column], Some(rng.random_range(1..4).into())).unwrap();
    }
    graph
}

/// The sets of edges that are partial solutions, found by adding one edge after another.
fn brute_force(query: &Query, weighting: Weighting) -> Expected {
    let (graph, mut sets) = (query.graph, vec![Vec::new()]);
    for edge in 0..graph.edges() as u32 {
        let longer = sets.iter().map(|set| [&set[..], &[edge]].concat());
        let may_grow = |set: &Vec<u32>| query.problem.has_search() || query.problem.is_partial(graph, set);
        sets.extend(longer.filter(may_grow).collect::<Vec<_>>());
    }
    sets.retain(|set| query.admits(set));
    let largest = sets.iter().map(Vec::len).max().filter(|_| query.maximum);
    sets.retain(|set| largest.is_none_or(|size| set.len() == size));
    let weights = |set: &[u32]| -> Vec<i64> {
        set.iter().map(|&edge| graph.weight(edge).unwrap().to_string().parse().unwrap()).collect()
    };
    let least = sets.iter().map(|set| weights(set).iter().sum::<i64>()).min();
    let value = |set: &[u32]| match weighting {
        Weighting::Uniform => 1,
        Weighting::Product => weights(set).iter().product(),
        _ => i64::from(Some(weights(set).iter().sum()) == least),
    };
    sets.into_iter().map(|set| (set.clone(), value(&set))).filter(|(_, value)| *value > 0).collect()
}

/// Asks with only this way allowed. There is no answer if it does not apply, or if none was needed.
fn by_way<T>(query: &Query, way: &'static str, ask: impl FnOnce(&Query) -> Result<T, Error>) -> Option<T> {
    let told = Mutex::new(Vec::new());
    let explain = |line: &str| told.lock().unwrap().push(line.to_string());
    let mut query = query.clone().explain(&explain);
    query.planning.only = Some(way);
    let answer = match ask(&query) {
        Err(Error::Enumeration(poly_enum::Error::MemoryLimit(_))) => return None,
        // The best solutions of a problem without a pencil cannot be listed.
        Err(Error::Invalid(_)) if query.problem == Problem::UndirectedCycleCovers => return None,
        answer => answer.unwrap(),
    };
    let told = told.lock().unwrap();
    told.iter().any(|line| line.starts_with(&format!("way: {way},"))).then_some(answer)
}

fn check_totals(
    query: &Query,
    weighting: Weighting,
    expected: &Expected,
    mut has_run: impl FnMut(&str, &str),
) {
    let (options, rng) = (&EngineOptions::default(), &mut StdRng::seed_from_u64(0));
    let total = Z.integer(expected.values().sum());
    assert_eq!(query.total(&Z, weighting, options, rng).unwrap().0.total, total, "{query:?}");
    for way in ways_to_total::<Z>().iter().map(|way| way.name) {
        let Some((totals, _)) = by_way(query, way, |query| query.total(&Z, weighting, options, rng)) else {
            continue;
        };
        assert_eq!(totals.total, total, "{way} {weighting:?} {query:?}");
        has_run("total", way);
    }
    let through =
        |edge: u32| expected.iter().filter(|(set, _)| set.contains(&edge)).map(|(_, value)| value).sum();
    let marginals: Vec<_> = (0..query.graph.edges() as u32).map(|edge| Z.integer(through(edge))).collect();
    for way in ways_to_marginals::<Z>().iter().map(|way| way.name) {
        let found = by_way(query, way, |query| query.total_with_marginals(&Z, weighting, options, rng));
        let Some((totals, _)) = found else { continue };
        assert_eq!((&totals.total, &totals.marginals), (&total, &marginals), "{way} {weighting:?} {query:?}");
        has_run("marginals", way);
    }
    for (breakdown, question, ways) in [
        (Breakdown::None, "total in floats", ways_to_total::<Z>()),
        (Breakdown::ByEdge, "marginals in floats", ways_to_marginals::<Z>()),
    ] {
        let is_close = |(found, exact): (&Float, &_)| {
            (*found - Float::of_integer(&Z, exact)).abs().to_f64()
                <= 1e-9 * Float::of_integer(&Z, &total).to_f64()
        };
        for way in ways.iter().map(|way| way.name).filter(|_| weighting != Weighting::Lightest) {
            let found =
                by_way(query, way, |query| query.total_in_floats(&Z, weighting, breakdown, options, rng));
            let Some((totals, _)) = found else { continue };
            let mut pairs = totals.marginals.iter().zip(&marginals).chain([(&totals.total, &total)]);
            assert!(pairs.all(is_close), "{way} {weighting:?} {totals:?} {query:?}");
            has_run(question, way);
        }
    }
}

/// Each solution must come as often as expected, within five standard deviations.
fn check_samples(
    query: &Query,
    weighting: Weighting,
    expected: &Expected,
    mut has_run: impl FnMut(&str, &str),
) {
    let (options, rng) = (&EngineOptions::default(), &mut StdRng::seed_from_u64(0));
    let total: i64 = expected.values().sum();
    for way in ways_to_sample::<Z>().iter().map(|way| way.name) {
        let samples = if way == "counts" {
            12
        } else if way == "marginals" {
            100
        } else {
            400
        };
        let (mut drawn, mut seen) = (0, Expected::new());
        let visitor = |edges: &[u32]| {
            *seen.entry(BTreeSet::from_iter(edges).into_iter().copied().collect()).or_default() += 1;
            drawn += 1;
            if drawn == samples { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let only_rounded = matches!(way, "elimination" | "marginals");
        let mut query = query.clone();
        query.planning.may_round = only_rounded;
        if by_way(&query, way, |query| query.sample_by(&Z, weighting, options, rng, visitor)).is_none() {
            continue;
        }
        assert_eq!(drawn, if total > 0 { samples } else { 0 }, "{way} {weighting:?} {query:?}");
        assert!(seen.keys().all(|set| expected.contains_key(set)), "{way} {weighting:?} {query:?}");
        for (set, &value) in expected {
            let mean = f64::from(samples) * value as f64 / total as f64;
            let times = seen.get(set).copied().unwrap_or(0) as f64;
            assert!(
                (times - mean).abs() <= 5.0 * mean.sqrt() + 2.0,
                "{way} {weighting:?} {times} {mean} {query:?}"
            );
        }
        has_run("samples", way);
    }
}

#[test]
fn every_way_of_every_problem_equals_brute_force() {
    let mut ways: BTreeMap<(&str, String), BTreeSet<String>> = BTreeMap::new();
    for ((name, problem), seed) in PROBLEMS
        .into_iter()
        .flat_map(|named| (0..if named.1.has_search() { 16 } else { 36 }).map(move |seed| (named, seed)))
    {
        let rng = &mut StdRng::seed_from_u64(seed);
        let graph = match problem {
            Problem::Matchings | Problem::CycleCovers if seed < 2 => twelve_rows(problem, rng),
            _ => random_graph(problem, rng.random_range(3..8), rng.random_range(5..12), rng),
        };
        let has_maximum = problem != Problem::UndirectedCycleCovers && !problem.has_search();
        let mut query = Query::new(problem, &graph).maximum(seed % 2 == 1 && has_maximum);
        if seed % 4 == 3 && !has_maximum {
            query = query.sizes(rng.random_range(0..3), Some(rng.random_range(2..6)));
        }
        if seed % 7 < 3 && problem == Problem::Connected {
            query = query.terminals(&[0, 2]);
        }
        if seed % 5 == 4 {
            query = query.include(&[0]).exclude(&[1]);
        }
        let weighting = [Weighting::Uniform, Weighting::Product, Weighting::Lightest][seed as usize % 3];
        let expected = brute_force(&query, weighting);
        let mut has_run = |question: &str, way: &str| {
            _ = ways.entry((name, question.into())).or_default().insert(way.into())
        };
        check_totals(&query, weighting, &expected, &mut has_run);
        check_samples(&query, weighting, &expected, &mut has_run);
    }
    let line = |((name, question), ways): (&(&str, String), &BTreeSet<String>)| {
        format!("{name}, {question}: {}\n", Vec::from_iter(ways.iter().cloned()).join(", "))
    };
    assert_eq!(ways.iter().map(line).collect::<String>(), include_str!("ways_that_ran.txt"));
}

#[test]
fn the_search_by_lower_bounds_gives_all_solutions_in_order() {
    let problems = PROBLEMS.into_iter().map(|(_, problem)| problem).filter(|problem| problem.has_search());
    for (problem, seed) in problems.flat_map(|problem| (0..60).map(move |seed| (problem, seed))) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let graph = random_graph(problem, rng.random_range(3..7), rng.random_range(4..10), rng);
        let mut query = Query::new(problem, &graph).include(if seed % 5 == 4 { &[0] } else { &[] });
        if seed % 4 == 3 {
            query = query.sizes(rng.random_range(0..4), Some(rng.random_range(3..6)));
        }
        if seed % 7 < 3 && problem == Problem::Connected {
            query = query.terminals(&[0, 2]);
        }
        let Some(reduced) = query.reduce().unwrap().and_then(Reduced::simplified) else { continue };
        let least = if seed % 3 == 0 { -4 } else { 0 };
        let costs: Vec<i128> = (0..graph.edges()).map(|_| rng.random_range(least..6)).collect();
        let with_cost = |edges: &[u32]| {
            (
                edges.iter().map(|&edge| costs[edge as usize]).sum::<i128>(),
                BTreeSet::from_iter(edges.to_vec()),
            )
        };
        let mut expected =
            Vec::from_iter(brute_force(&query, Weighting::Uniform).keys().map(|edges| with_cost(edges)));
        expected.sort();
        let (only_ties, cheapest) = (seed % 2 == 1, expected.first().map(|(cost, _)| *cost));
        expected.retain(|(cost, _)| !only_ties || Some(*cost) == cheapest);
        let (own, mut found, mut original) = (reduced.own(&costs), Vec::new(), Vec::new());
        let visitor = &mut |edges: &[u32]| {
            reduced.to_original(edges, &mut original);
            found.push(with_cost(&original));
            ControlFlow::Continue(())
        };
        BestFirst::new(super::tree(&reduced, &Default::default()).unwrap().unwrap(), &own)
            .visit(only_ties, &Default::default(), visitor)
            .unwrap();
        assert!(found.is_sorted_by_key(|(cost, _)| *cost), "{costs:?} {query:?}");
        found.sort();
        assert_eq!(found, expected, "{costs:?} {query:?}");
    }
}

#[test]
fn the_minors_of_a_permanent_equal_the_program_s_marginals() {
    // These take short factors, long ones, and ever more primes.
    for heaviest in [3, 500, 1 << 40, i64::MAX] {
        let (rng, mut graph) = (&mut StdRng::seed_from_u64(5), Graph::from_edges::<2>(13, []).unwrap());
        for cell in (0..169).filter(|cell| cell % 11 != 3) {
            graph.add_edge(&[cell / 13, cell % 13], Some(rng.random_range(-1..heaviest).into())).unwrap();
        }
        let [one, other] = ["permanent", "program"].map(|way| {
            let ask =
                |query: &Query| query.total_with_marginals(&Z, Weighting::Product, &Default::default(), rng);
            by_way(&Query::new(Problem::CycleCovers, &graph), way, ask).unwrap().0
        });
        assert_eq!(one, other);
    }
}
