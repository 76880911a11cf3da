//! Answers in floats against exact ones, on wide, nearly singular and cancelling weights.

use std::ops::ControlFlow;

use crate::instances::*;
use poly_arith::{Integers, Ring};
use poly_problems::{Breakdown, Float, Graph, Order, Problem, Query, Totals, Weight, Weighting};
use proptest::prelude::*;
use rand::RngExt;
use rand::rngs::StdRng;

type Integer = <Backend as Ring>::Elem;

const OF_MANY_SIZES: [Problem; 6] = [
    Problem::AllMatchings,
    Problem::Forests,
    Problem::Connected,
    Problem::UndirectedCycleCovers,
    Problem::Cycles { spanning: false, directed: true },
    Problem::Paths { from: Some(0), to: Some(1), spanning: false, directed: false },
];

#[derive(Debug, Clone, Copy)]
enum Kind {
    Even,
    /// From 10⁻⁴⁰ to 10⁴⁰.
    Wide,
    /// Some are so light that the graph nearly falls apart.
    NearlySingular,
    Signed,
    /// Close to 1 or −1.
    Cancelling,
    Chances,
}

const KINDS: [Kind; 6] =
    [Kind::Even, Kind::Wide, Kind::NearlySingular, Kind::Signed, Kind::Cancelling, Kind::Chances];

impl Kind {
    fn draw(self, rng: &mut StdRng) -> f64 {
        let (even, sign) = (rng.random::<f64>(), if rng.random() { 1.0 } else { -1.0 });
        match self {
            Self::Even => even,
            Self::Wide => 10f64.powf(80.0 * even - 40.0),
            Self::NearlySingular => even * if rng.random_bool(0.4) { 1e-18 } else { 1.0 },
            Self::Signed => sign * even,
            Self::Cancelling => sign * (1.0 + [0.0, 1e-15, 1e-8][rng.random_range(0..3)] * even),
            Self::Chances => [even, even, 1e-30 * even, 1.0 - 1e-13 * even, 0.0, 1.0][rng.random_range(0..6)],
        }
    }

    fn weigh(self, graph: &Graph, rng: &mut StdRng) -> Graph {
        let ends = (0..graph.edges() as u32).flat_map(|edge| graph.ends(edge)).copied().collect();
        graph.with_doubles(ends, (0..graph.edges()).map(|_| self.draw(rng)).collect()).unwrap()
    }

    fn weighting(self) -> Weighting {
        if matches!(self, Self::Chances) { Weighting::Reliability } else { Weighting::Product }
    }
}

/// Whether `found` differs from `exact`/`unit` by at most 10⁻⁹ of `scale`/`unit`. It goes by the printed digits.
fn is_close(found: Float, exact: &Integer, scale: &Integer, unit: &Integer) -> bool {
    let text = found.to_string().replace('.', "");
    let (digits, exponent) = text.split_once('e').unwrap_or(("0", "0"));
    let exponent = exponent.parse::<i64>().unwrap() - 16;
    let power = |exponent: i64| Z.pow(&Z.integer(10), exponent.max(0) as u64);
    let found = Z.mul(&Z.mul(&Z.integer(digits.parse().unwrap()), unit), &power(exponent));
    let error = Z.abs(&Z.sub(&found, &Z.mul(exact, &power(-exponent))));
    Z.mul(&error, &power(9)) <= Z.mul(&Z.abs(scale), &power(-exponent))
}

fn check(query: &Query, weighting: Weighting, breakdown: Breakdown) {
    let (options, rng) = (&options(|_| ()), &mut rng(0));
    let (exact, _): (Totals<Integer>, _) = match breakdown {
        Breakdown::ByEdge => query.total_with_marginals(&Z, weighting, options, rng),
        Breakdown::BySize => query.total_by_size(&Z, weighting, options, rng),
        _ => query.total(&Z, weighting, options, rng),
    }
    .unwrap();
    let (found, _) = query.total_in_floats(&Z, weighting, breakdown, options, rng).unwrap();
    let unit = &Z.mul(&Z.pow(&Z.integer(10), exact.places), &exact.denominator.unwrap_or(Z.one()));
    assert!(is_close(found.total, &exact.total, &exact.total, unit), "{} {query:?}", found.total);
    assert_eq!(
        (found.marginals.len(), found.by_size.len()),
        (exact.marginals.len(), exact.by_size.len()),
        "{query:?}"
    );
    for (edge, (&found, own)) in found.marginals.iter().zip(&exact.marginals).enumerate() {
        assert!(is_close(found, own, &Z.abs(own).max(Z.abs(&exact.total)), unit), "{edge} {found} {query:?}");
    }
    for (&(size, found), (exact_size, own)) in found.by_size.iter().zip(&exact.by_size) {
        assert!(size == *exact_size && is_close(found, own, own, unit), "{size} {found} {query:?}");
    }
}

proptest! {
    #![proptest_config(config(1200))]

    #[test]
    fn every_problem_is_close_to_its_exact_answer((problem, graph) in instance(16), kind in 0..KINDS.len(), seed: u64) {
        let (kind, rng) = (KINDS[kind], &mut rng(seed));
        let is_varied = problem.arity() == 2 && graph.vertices() > 1 && seed % 3 == 0;
        let problem = if is_varied { OF_MANY_SIZES[rng.random_range(0..OF_MANY_SIZES.len())] } else { problem };
        prop_assume!(graph.vertices() > 0);
        let graph = kind.weigh(&graph, rng);
        let mut query = Query::new(problem, &graph);
        if graph.edges() > 1 && rng.random_bool(0.2) {
            query = query.include(&[0]).exclude(&[1]);
        }
        query = query.maximum(!is_varied && kind.weighting() == Weighting::Product && rng.random_bool(0.2));
        for breakdown in [Breakdown::None, Breakdown::ByEdge, Breakdown::BySize] {
            check(&query, kind.weighting(), breakdown);
        }
    }
}

#[test]
fn eliminations_with_many_fronts_and_blocks_are_close() {
    let cases = [
        (Problem::Trees, grid(5, 6)),
        (Problem::Matchings, grid(6, 6)),
        (Problem::Arborescences { root: 3, towards: false }, random_graph(2, 20, 110, &mut rng(1))),
        (Problem::ArborescencesOfAnyRoot { towards: true }, random_graph(2, 20, 70, &mut rng(2))),
    ];
    for ((problem, graph), kind) in
        cases.iter().flat_map(|case| KINDS[..5].iter().map(move |kind| (case, kind)))
    {
        check(&Query::new(*problem, &kind.weigh(graph, &mut rng(3))), Weighting::Product, Breakdown::ByEdge);
    }
    // These are beyond one block of a front.
    for (problem, graph) in [
        (Problem::Trees, complete(90)),
        (Problem::Arborescences { root: 0, towards: true }, random_graph(2, 100, 1500, &mut rng(4))),
        (Problem::Trees, grid(20, 20)),
        (Problem::Matchings, grid(20, 20)),
    ] {
        check(&Query::new(problem, &graph), Weighting::Uniform, Breakdown::ByEdge);
    }
}

#[test]
fn permanents_are_close() {
    let square = Graph::from_edges(12, (0..144).map(|cell| [cell / 12, cell % 12])).unwrap();
    for (kind, seed) in KINDS[..5].iter().zip(0..) {
        let graph = kind.weigh(&square, &mut rng(seed));
        check(&Query::new(Problem::CycleCovers, &graph), Weighting::Product, Breakdown::None);
        check(&Query::new(Problem::CycleCovers, &graph), Weighting::Product, Breakdown::ByEdge);
    }
}

#[test]
fn complex_totals_equal_a_sum_over_the_solutions() {
    let whole = |weight: Weight| weight.to_string().parse::<i64>().unwrap();
    for (problem, seed) in [Problem::CycleCovers, Problem::Matchings]
        .into_iter()
        .flat_map(|problem| (0..20).map(move |seed| (problem, seed)))
    {
        let rng = &mut rng(seed);
        let plain = random_graph(2, 4, 12, rng);
        let ends = (0..12).flat_map(|edge| plain.ends(edge)).copied().collect();
        let graph =
            plain.with_doubles(ends, (0..12).map(|_| rng.random_range(-2..3).into()).collect()).unwrap();
        let imaginary: Vec<Weight> = (0..12).map(|_| rng.random_range(-2..3).into()).collect();
        let mut expected = [0, 0];
        for solution in brute_force(problem, &graph) {
            let [real, other] = solution.iter().fold([1, 0], |[a, b], &edge| {
                let (c, d) = (whole(graph.weight(edge).unwrap()), whole(imaginary[edge as usize]));
                [a * c - b * d, a * d + b * c]
            });
            expected = [expected[0] + real, expected[1] + other];
        }
        let (query, options) = (Query::new(problem, &graph), &options(|_| ()));
        let (exact, _) = query.complex_total(&Z, &imaginary, options, rng).unwrap();
        assert_eq!(exact.map(|part| part.to_string()), expected.map(|part| part.to_string()));
        let (rounded, _) = query.complex_total_in_floats(&Z, &imaginary, options, rng).unwrap();
        assert!(
            rounded.iter().zip(expected).all(|(found, exact)| (found.to_f64() - exact as f64).abs() < 1e-9)
        );
    }
}

#[test]
fn samples_of_wide_weights_have_the_marginals() {
    const SAMPLES: u32 = 300;
    let cases = [
        (Problem::Trees, grid(4, 4)),
        (Problem::Matchings, grid(4, 4)),
        (Problem::ArborescencesOfAnyRoot { towards: false }, complete_digraph(6)),
        (Problem::Connected, grid(3, 3)),
    ];
    for ((problem, graph), kind) in
        cases.iter().flat_map(|case| [Kind::Even, Kind::Wide, Kind::NearlySingular].map(|kind| (case, kind)))
    {
        let (graph, options) = (kind.weigh(graph, &mut rng(5)), &options(|_| ()));
        let (query, rng) = (Query::new(*problem, &graph), &mut rng(6));
        let (mut times, mut drawn) = (vec![0.0; graph.edges()], 0);
        let visitor = |edges: &[u32]| {
            assert!(query.admits(edges));
            edges.iter().for_each(|&edge| times[edge as usize] += 1.0);
            drawn += 1;
            if drawn == SAMPLES { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        query.sample_in_floats(&Z, Weighting::Product, options, rng, visitor).unwrap();
        let (totals, _) =
            query.total_in_floats(&Z, Weighting::Product, Breakdown::ByEdge, options, rng).unwrap();
        for (times, &marginal) in times.iter().zip(&totals.marginals) {
            let mean = f64::from(SAMPLES) * (marginal / totals.total).to_f64();
            assert!((times - mean).abs() <= 5.0 * mean.sqrt() + 1.0, "{problem:?} {kind:?} {times} {mean}");
        }
    }
}

#[test]
fn weights_of_any_magnitude_are_ordered_exactly() {
    for (problem, seed) in PROBLEMS.into_iter().chain(OF_MANY_SIZES).zip(0..) {
        let rng = &mut rng(seed);
        let plain = random_graph(problem.arity(), if problem == Problem::Matchings { 4 } else { 5 }, 11, rng);
        // Each weight is over the sum of all earlier ones, so the order is that of the sets as binary numbers.
        let weights = (0..11).map(|edge| 1.5 * 10f64.powi(60 * edge - 300)).collect();
        let graph = plain
            .with_doubles((0..11).flat_map(|edge| plain.ends(edge)).copied().collect(), weights)
            .unwrap();
        let number = |edges: &[u32]| edges.iter().map(|edge| 1 << edge).sum::<u32>();
        let mut found = Vec::new();
        let visitor = |edges: &[u32], _| {
            found.push(number(edges));
            ControlFlow::Continue(())
        };
        Query::new(problem, &graph).by_weight(&Z, Order::Ascending, &options(|_| ()), rng, visitor).unwrap();
        assert_eq!(
            found,
            sorted(brute_force(problem, &graph).iter().map(|edges| number(edges)).collect()),
            "{problem:?}"
        );
    }
}

#[test]
fn the_best_assignment_of_a_dense_matrix_is_found_beyond_the_sorted_edges() {
    // By the rearrangement inequality, the products of rows and columns are least on the antidiagonal.
    const ORDER: u32 = 120;
    let cells = (0..ORDER * ORDER).map(|cell| [cell / ORDER, cell % ORDER]);
    let costs = cells.clone().map(|[row, column]| f64::from((row + 1) * (column + 1))).collect();
    let graph =
        Graph::from_edges::<2>(ORDER, []).unwrap().with_doubles(cells.flatten().collect(), costs).unwrap();
    let mut weights = Vec::new();
    let visitor = |_: &[u32], weight: Weight| {
        weights.push(weight.to_string().parse::<u32>().unwrap());
        if weights.len() > ORDER as usize { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    Query::new(Problem::CycleCovers, &graph)
        .by_weight(&Z, Order::Ascending, &options(|_| ()), &mut rng(0), visitor)
        .unwrap();
    // Each exchange of two neighbours costs 1, and any other change more.
    let least: u32 = (1..=ORDER).map(|row| row * (ORDER + 1 - row)).sum();
    assert_eq!(weights, [vec![least], vec![least + 1; ORDER as usize - 1], vec![least + 2]].concat());
}
