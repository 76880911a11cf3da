//! Total weights, the best solutions, and samples by weight, against brute force.

use std::collections::HashMap;
use std::ops::ControlFlow;

use crate::instances::*;
use poly_arith::{Field, Rationals, Ring};
use poly_problems::{Graph, Order, Problem, Query, Weighting, read};
use proptest::prelude::*;
use rand::RngExt;

const Q: Rationals<Backend> = Rationals(Z);
type Rational = <Rationals<Backend> as Ring>::Elem;

const WEIGHTINGS: [Weighting; 3] = [Weighting::Product, Weighting::Lightest, Weighting::Heaviest];

fn reweighed(graph: &Graph, mut weight: impl FnMut() -> String) -> Graph {
    let mut copy = Graph::new(graph.arity()).unwrap();
    (0..graph.vertices()).for_each(|vertex| _ = copy.add_vertex(&vertex.to_string()));
    (0..graph.edges() as u32)
        .for_each(|edge| _ = copy.add_edge(graph.ends(edge), weight().parse().ok()).unwrap());
    copy
}

/// The graph as it is read from a file that has these weights.
fn with_fractions(problem: Problem, graph: &Graph, mut weight: impl FnMut() -> String) -> Graph {
    let mut file: String = (0..graph.vertices()).map(|vertex| format!("{vertex}\n")).collect();
    for edge in 0..graph.edges() as u32 {
        file.extend(graph.ends(edge).iter().map(|end| format!("{end} ")));
        file += &(weight() + "\n");
    }
    let mut options = read::ReadOptions::default();
    (options.format, options.header) = (Some(read::Format::EdgeList), Some(false));
    options.fractions = true;
    read::graphs(problem, file.as_bytes(), &options).unwrap().next().unwrap().unwrap()
}

fn rational(text: &str) -> Rational {
    if text.contains('/') {
        return Q.parse(text).unwrap();
    }
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    Q.parse(&format!("{whole}{fraction}/1{}", "0".repeat(fraction.len()))).unwrap()
}

fn weights<'a>(graph: &'a Graph, edges: &'a [u32]) -> impl Iterator<Item = Rational> + 'a {
    edges.iter().map(|&edge| rational(&graph.weight(edge).unwrap().to_string()))
}

fn sum(values: impl Iterator<Item = Rational>) -> Rational {
    values.fold(Q.zero(), |sum, value| Q.add(&sum, &value))
}

fn is_below(a: &Rational, b: &Rational) -> bool {
    *Q.sub(a, b).numerator() < Z.zero()
}

/// Each solution with what it counts.
fn measured(query: &Query, graph: &Graph, weighting: Weighting) -> Vec<(Vec<u32>, Rational)> {
    let mut solutions: Vec<_> = subsets(graph.edges()).filter(|edges| query.admits(edges)).collect();
    let largest = solutions.iter().map(Vec::len).max();
    // Of spanning solutions, only undirected covers differ in size.
    solutions.retain(|edges| Some(edges.len()) == largest || query.clone().maximum(false).admits(edges));
    let sums = solutions.iter().map(|edges| sum(weights(graph, edges)));
    let best = sums.reduce(|a, b| if is_below(&a, &b) == (weighting == Weighting::Lightest) { a } else { b });
    let value = |edges: &[u32]| match weighting {
        Weighting::Product => weights(graph, edges).fold(Q.one(), |product, weight| Q.mul(&product, &weight)),
        _ => Q.integer((Some(sum(weights(graph, edges))) == best).into()),
    };
    solutions.iter().map(|edges| (edges.clone(), value(edges))).collect()
}

fn samples(query: &Query, weighting: Weighting, memory: u64, count: usize) -> Vec<Vec<u32>> {
    let mut found = Vec::new();
    let visitor = |edges: &[u32]| {
        found.push(sorted(edges.to_vec()));
        if found.len() == count { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    query
        .sample_by(&Z, weighting, &options(|options| options.memory = memory), &mut rng(0), visitor)
        .unwrap();
    found
}

fn check_totals(query: &Query, graph: &Graph, weighting: Weighting, memory: u64) {
    let (expected, options) = (measured(query, graph, weighting), options(|options| options.memory = memory));
    let (alone, _) = query.total(&Z, weighting, &options, &mut rng(0)).unwrap();
    let (totals, _) = query.total_with_marginals(&Z, weighting, &options, &mut rng(0)).unwrap();
    let divisor =
        Z.mul(&Z.pow(&Z.integer(10), totals.places), totals.denominator.as_ref().unwrap_or(&Z.one()));
    let value = |digits| Q.fraction(digits, &divisor).unwrap();
    assert_eq!((&alone.total, alone.places), (&totals.total, totals.places));
    assert_eq!(alone.denominator, totals.denominator);
    assert_eq!(value(&totals.total), sum(expected.iter().map(|(_, value)| value.clone())), "{weighting:?}");
    for (marginal, edge) in totals.marginals.iter().zip(0..) {
        let through = expected.iter().filter(|(edges, _)| edges.contains(&edge));
        assert_eq!(value(marginal), sum(through.map(|(_, value)| value.clone())), "{weighting:?}");
    }
}

fn constrained(problem: Problem, graph: &Graph, seed: u64) -> Query<'_> {
    let rng = &mut rng(seed);
    let [included, excluded] =
        [(); 2].map(|()| (0..graph.edges() as u32).filter(|_| rng.random_bool(0.06)).collect::<Vec<_>>());
    let maximum = rng.random() && problem != Problem::UndirectedCycleCovers;
    Query::new(problem, graph).include(&included).exclude(&excluded).maximum(maximum)
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn totals_with_zero_negative_and_tied_weights((problem, graph) in instance(11), seed: u64) {
        let is_undirected = problem == Problem::CycleCovers && seed % 2 == 0;
        let query = constrained(if is_undirected { Problem::UndirectedCycleCovers } else { problem }, &graph, seed);
        WEIGHTINGS.into_iter().for_each(|weighting| check_totals(&query, &graph, weighting, 1 << 24));
        // Largest branchings need their whole diagram.
        if !problem.is_directed() || problem == Problem::CycleCovers {
            check_totals(&query, &graph, Weighting::Product, 0);
        }
    }

    #[test]
    fn samples_have_a_positive_measure((problem, graph) in instance(10), seed: u64) {
        let draws = &mut rng(seed);
        let graph = reweighed(&graph, || format!("{}e-1", draws.random_range(0..4)));
        let query = constrained(problem, &graph, seed);
        for weighting in WEIGHTINGS {
            let mut expected = measured(&query, &graph, weighting);
            expected.retain(|(_, value)| !Q.is_zero(value));
            let found = samples(&query, weighting, 1 << 24, 3);
            assert_eq!(found.len(), 3 * expected.len().min(1));
            assert!(found.iter().all(|edges| expected.iter().any(|(solution, _)| solution == edges)));
        }
    }

    #[test]
    fn weights_may_be_fractions((problem, graph) in instance(9), seed: u64) {
        let draws = &mut rng(seed);
        // Large denominators have a common multiple of many words, which a diagram does not take.
        let largest = if seed % 3 == 0 && problem != Problem::Hypertrees { 1u64 << 40 } else { 13 };
        let graph = with_fractions(problem, &graph, || format!("{}/{}", draws.random_range(-2..5), draws.random_range(1..largest)));
        let query = constrained(problem, &graph, seed);
        WEIGHTINGS.into_iter().for_each(|weighting| check_totals(&query, &graph, weighting, 1 << 24));
        if problem == Problem::CycleCovers {
            check_totals(&Query::new(Problem::UndirectedCycleCovers, &graph), &graph, Weighting::Product, 1 << 24);
        }
        let mut sums = Vec::new();
        let visitor = |edges: &[u32], total: poly_problems::Weight| {
            let exact = sum(weights(&graph, edges));
            assert_eq!(rational(&graph.total_weight(&Z, edges).unwrap()), exact);
            let error = Q.sub(&rational(&total.to_string()), &exact);
            let tolerance = Q.parse(&format!("1/1{}", "0".repeat(70))).unwrap();
            assert!(Q.is_zero(&error) || largest > 13 && is_below(&Q.mul(&error, &error), &tolerance));
            sums.push(exact);
            ControlFlow::Continue(())
        };
        query.by_weight(&Z, Order::Ascending, &options(|_| ()), &mut rng(0), visitor).unwrap();
        assert_eq!(sums.len(), measured(&query, &graph, Weighting::Product).len());
        assert!(sums.is_sorted_by(|a, b| !is_below(b, a)));
    }

    #[test]
    fn weights_may_span_hundreds_of_digits((problem, graph) in instance(9), seed: u64) {
        let draws = &mut rng(seed);
        let graph = reweighed(&graph, || format!("{}.2345678901234567e-{}", draws.random_range(-1..3), 100 * draws.random_range(0..4)));
        let query = constrained(problem, &graph, seed);
        check_totals(&query, &graph, Weighting::Product, 1 << 24);
        prop_assume!(problem != Problem::Hypertrees);
        check_totals(&query, &graph, Weighting::Lightest, 1 << 24);
        let mut sums = Vec::new();
        let visitor = |edges: &[u32], _| {
            sums.push(sum(weights(&graph, edges)));
            assert_eq!(Some(&rational(&graph.total_weight(&Z, edges).unwrap())), sums.last());
            ControlFlow::Continue(())
        };
        query.by_weight(&Z, Order::Descending, &options(|_| ()), &mut rng(0), visitor).unwrap();
        assert_eq!(sums.len(), measured(&query, &graph, Weighting::Product).len());
        assert!(sums.is_sorted_by(|a, b| !is_below(a, b)));
    }
}

#[test]
fn samples_by_weight_pass_a_chi_squared_test() {
    let triangles = Graph::from_edges(3, (0..12).map(|k| [k % 3, (k + 1 + k / 6) % 3])).unwrap();
    let cases = [
        (Problem::Trees, complete(4), 1 << 20),
        (PROBLEMS[2], complete_digraph(4), 1 << 20),
        (PROBLEMS[2], triangles, 1 << 20),
        (PROBLEMS[6], complete_digraph(3), 1 << 20),
        (Problem::Matchings, grid(2, 5), 1 << 20),
        (Problem::Matchings, complete(6), 1 << 20),
        (Problem::Hypertrees, complete_triples(5), 1 << 20),
        (Problem::CycleCovers, complete_digraph(4), 0),
        (Problem::UndirectedCycleCovers, complete(4), 1 << 20),
    ];
    let draws = &mut rng(5);
    for (problem, graph, memory) in cases {
        let graph = reweighed(&graph, || ["0.5", "1.5"][draws.random_range(0..2)].into());
        let query = Query::new(problem, &graph);
        for (weighting, memory) in [(Weighting::Product, memory), (Weighting::Lightest, 1 << 20)] {
            const SAMPLES: usize = 1500;
            let mut expected = measured(&query, &graph, weighting);
            expected.retain(|(_, value)| !Q.is_zero(value));
            let total = sum(expected.iter().map(|(_, value)| value.clone()));
            let mut seen: HashMap<_, f64> = expected.iter().map(|(edges, _)| (edges.clone(), 0.0)).collect();
            samples(&query, weighting, memory, SAMPLES)
                .iter()
                .for_each(|edges| *seen.get_mut(edges).unwrap() += 1.0);
            let deviation = |(edges, value): &(Vec<u32>, Rational)| {
                let chance = Q.div(value, &total).unwrap();
                let [above, below] = [chance.numerator(), chance.denominator()]
                    .map(|part| part.to_string().parse::<f64>().unwrap());
                let mean = SAMPLES as f64 * above / below;
                (seen[edges] - mean).powi(2) / mean
            };
            let (statistic, freedom) = (expected.iter().map(deviation).sum::<f64>(), expected.len() as f64);
            assert!(
                statistic < freedom + 4.0 * (2.0 * freedom).sqrt(),
                "{problem:?}, {weighting:?}: {statistic}"
            );
        }
    }
}

#[test]
fn a_weighted_permanent_equals_its_frontier() {
    let draws = &mut rng(1);
    // Without negative weights, these totals take two words, four words and more.
    for (least, digits) in [(-2, 1), (-2, 6), (0, 1), (0, 4), (0, 5), (0, 7)] {
        let graph =
            reweighed(&complete_digraph(14), || draws.random_range(least..10i64.pow(digits)).to_string());
        let query = Query::new(Problem::CycleCovers, &graph);
        // The largest solutions are the spanning ones, but have no formula.
        let total = |query: &Query| {
            query.total(&Z, Weighting::Product, &options(|_| ()), &mut rng(0)).unwrap().0.total
        };
        assert_eq!(total(&query), total(&query.clone().maximum(true)));
    }
}

#[test]
fn many_ties_are_counted_without_listing_them() {
    let best = |problem, graph: &Graph| {
        let (totals, _) =
            Query::new(problem, graph).total(&Z, Weighting::Lightest, &options(|_| ()), &mut rng(0)).unwrap();
        totals.total
    };
    // Leaving vertex 0 is dear, so one edge does, and the rest is a tree on the others.
    let mut numbers = 0..;
    let graph = reweighed(&complete(30), || if numbers.next() < Some(29) { "9" } else { "1" }.into());
    assert_eq!(best(Problem::Trees, &graph), Z.pow(&Z.integer(29), 28));
    let mut numbers = 0..;
    let graph = reweighed(&complete_digraph(30), || if numbers.next() < Some(29) { "9" } else { "1" }.into());
    assert_eq!(best(PROBLEMS[2], &graph), Z.pow(&Z.integer(29), 28));
    assert_eq!(best(Problem::Matchings, &reweighed(&complete(20), || "2".into())), Z.integer(654_729_075));
}

#[test]
fn an_infinite_weight_forbids_its_edge_at_one_end_only() {
    let text = "a c 10\na d inf\nb c Infinity\nb d 10\n".as_bytes();
    let graph = read::graphs(Problem::Matchings, text, &Default::default()).unwrap().next().unwrap().unwrap();
    let (query, mut found) = (Query::new(Problem::Matchings, &graph), Vec::new());
    let mut run = |order| {
        query.by_weight(&Z, order, &options(|_| ()), &mut rng(0), |edges, weight| {
            found.push((sorted(edges.to_vec()), weight.to_string()));
            ControlFlow::Continue(())
        })
    };
    assert!(
        run(Order::Ascending).is_ok() && run(Order::Descending).unwrap_err().to_string().contains("line 2")
    );
    assert_eq!(found, [(vec![0, 3], "20".into())]);
}

#[test]
fn a_fraction_that_is_no_decimal_must_be_asked_for() {
    let file = "a b 3/4\nb c 2/6".as_bytes();
    let graph = read::graphs(Problem::Trees, file, &Default::default()).unwrap().next().unwrap().unwrap();
    assert_eq!([graph.weight(0), graph.weight(1)], ["0.75".parse().ok(), None]);
    let total =
        Query::new(Problem::Trees, &graph).total(&Z, Weighting::Product, &options(|_| ()), &mut rng(0));
    assert!(total.unwrap_err().to_string().contains("line 2: the weight \"1/3\""));
}
