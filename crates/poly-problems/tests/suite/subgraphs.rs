//! Paths, cycles, connected sets, forests and all matchings, with all options combined, against brute force.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use crate::instances::*;
use poly_arith::Ring;
use poly_problems::{Graph, Order, Problem, Query, Search, Weighting};
use rand::RngExt;
use rand::rngs::StdRng;

struct Question {
    problem: Problem,
    graph: Graph,
    /// Each weight times ten.
    tenths: Vec<i64>,
    /// The roots or the terminals.
    marked: Vec<u32>,
    included: Vec<u32>,
    excluded: Vec<u32>,
    sizes: (usize, Option<usize>),
}

impl Question {
    fn random(rng: &mut StdRng) -> Self {
        let vertices = rng.random_range(1..7);
        let mut graph = Graph::from_edges::<2>(vertices, []).unwrap();
        let tenths: Vec<i64> = (0..rng.random_range(0..11)).map(|_| rng.random_range(0..=10)).collect();
        for weight in &tenths {
            let ends = [(); 2].map(|()| rng.random_range(0..vertices));
            graph.add_edge(&ends, Some(format!("{weight}e-1").parse().unwrap())).unwrap();
        }
        let [from, to] = [(); 2].map(|()| rng.random_bool(0.6).then(|| rng.random_range(0..vertices)));
        let (spanning, directed) = (rng.random_bool(0.25), rng.random_bool(0.4));
        let problem = match rng.random_range(0..11) {
            0 => Problem::Forests,
            1 => Problem::AllMatchings,
            2 => Problem::Trees,
            3 => Problem::Arborescences { root: 0, towards: directed },
            4 | 5 => Problem::Connected,
            6 | 7 => Problem::Cycles { spanning, directed },
            _ => Problem::Paths { from, to, spanning, directed },
        };
        let mut some =
            |all: usize, chance: f64| (0..all as u32).filter(|_| rng.random_bool(chance)).collect::<Vec<_>>();
        let (marked, included, excluded) =
            (some(vertices as usize, 0.35), some(tenths.len(), 0.05), some(tenths.len(), 0.05));
        let least = if rng.random_bool(0.3) { rng.random_range(0..5) } else { 0 };
        let most = rng.random_bool(0.4).then(|| least + rng.random_range(0..5));
        Self { problem, graph, tenths, marked, included, excluded, sizes: (least, most) }
    }

    fn on<'a>(&self, graph: &'a Graph) -> Query<'a> {
        let query = Query::new(self.problem, graph).include(&self.included).exclude(&self.excluded);
        let query = query.sizes(self.sizes.0, self.sizes.1);
        match self.problem {
            Problem::Connected => query.terminals(&self.marked),
            Problem::Trees | Problem::Arborescences { .. } => query.roots(&self.marked),
            _ => query,
        }
    }

    /// From the degrees and the components alone.
    fn is_solution(&self, edges: &[u32]) -> bool {
        let vertices = self.graph.vertices();
        let (mut part, mut leaving, mut entering) =
            (Vec::from_iter(0..vertices), vec![0; vertices], vec![0; vertices]);
        for ends in edges.iter().map(|&edge| self.graph.ends(edge)) {
            let (tail, head) = (ends[0] as usize, ends[1] as usize);
            let (kept, lost) = (part[tail], part[head]);
            part.iter_mut().filter(|own| **own == lost).for_each(|own| *own = kept);
            leaving[tail] += 1;
            entering[head] += 1;
        }
        let parts_of =
            |among: &[usize]| among.iter().map(|&vertex| part[vertex]).collect::<BTreeSet<_>>().len();
        let (all, degree) = (Vec::from_iter(0..vertices), |vertex: usize| leaving[vertex] + entering[vertex]);
        let touched: Vec<usize> = (0..vertices).filter(|&vertex| degree(vertex) > 0).collect();
        let marked: Vec<usize> = self.marked.iter().map(|&vertex| vertex as usize).collect();
        let roots = if marked.is_empty() { vec![0] } else { marked.clone() };
        let is_forest = parts_of(&all) + edges.len() == vertices;
        let is_rooted = is_forest && parts_of(&all) == roots.len() && parts_of(&roots) == roots.len();
        let is_line = |spanning: bool, directed: bool| {
            let fits = |&vertex: &usize| {
                degree(vertex) <= 2 && (!directed || leaving[vertex].max(entering[vertex]) == 1)
            };
            parts_of(&touched) == 1 && touched.iter().all(fits) && (!spanning || touched.len() == vertices)
        };
        match self.problem {
            Problem::Forests => is_forest,
            Problem::AllMatchings => (0..vertices).all(|vertex| degree(vertex) <= 1),
            Problem::Connected => parts_of(if marked.is_empty() { &all } else { &marked }) == 1,
            Problem::Trees => is_rooted,
            Problem::Arborescences { towards, .. } => {
                let own = if towards { &leaving } else { &entering };
                is_rooted && (0..vertices).all(|vertex| own[vertex] == usize::from(!roots.contains(&vertex)))
            }
            Problem::Cycles { spanning, directed } => {
                is_line(spanning, directed) && touched.len() == edges.len()
            }
            Problem::Paths { from, to, spanning, directed } => {
                let is_end = |end: u32, own: &[usize]| {
                    degree(end as usize) == 1 && (!directed || own[end as usize] == 1)
                };
                let ends_fit = from.is_none_or(|end| is_end(end, &leaving))
                    && to.is_none_or(|end| is_end(end, &entering));
                is_line(spanning, directed) && is_forest && ends_fit && (from.is_none() || from != to)
            }
            _ => unreachable!(),
        }
    }

    fn solutions(&self) -> Vec<Vec<u32>> {
        let obeys = |edges: &Vec<u32>| {
            (self.sizes.0..=self.sizes.1.unwrap_or(usize::MAX)).contains(&edges.len())
                && self.included.iter().all(|edge| edges.contains(edge))
                && !self.excluded.iter().any(|edge| edges.contains(edge))
        };
        sorted(subsets(self.graph.edges()).filter(|edges| obeys(edges) && self.is_solution(edges)).collect())
    }

    /// What a solution counts, times 10 to the number of all edges.
    fn value(&self, edges: &[u32], weighting: Weighting) -> i64 {
        let factor = |(&tenths, edge): (&i64, u32)| match (weighting, edges.contains(&edge)) {
            (Weighting::Product | Weighting::Reliability, true) => tenths,
            (Weighting::Reliability, false) => 10 - tenths,
            _ => 10,
        };
        self.tenths.iter().zip(0..).map(factor).product()
    }
}

fn for_each_question(check: impl Fn(&Question, Query, Vec<Vec<u32>>, &mut StdRng)) {
    for seed in 0..3000 {
        let rng = &mut rng(seed);
        let question = Question::random(rng);
        check(&question, question.on(&question.graph), question.solutions(), rng);
    }
}

/// Up to `limit` further solutions.
fn take(search: &mut Search, limit: usize) -> Vec<Vec<u32>> {
    let mut found = Vec::new();
    let visitor = |edges: &[u32]| {
        found.push(sorted(edges.to_vec()));
        if found.len() == limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let _ = search.visit(visitor).unwrap();
    found
}

#[test]
fn listings_shards_and_cursors_give_each_solution_once() {
    for_each_question(|question, query, expected, rng| {
        assert_eq!(
            sorted(subsets(question.graph.edges()).filter(|edges| query.admits(edges)).collect()),
            expected,
            "{query:?}"
        );
        let start = || query.search(&Default::default()).unwrap();
        let Some(mut whole) = start() else { return };
        assert_eq!(sorted(take(&mut whole, usize::MAX)), expected, "{query:?}");
        let (shards, mut found) = (rng.random_range(1..5), Vec::new());
        for index in 0..shards {
            let mut cursor = start().unwrap().shard(index, shards).unwrap().cursor();
            loop {
                let mut search = start().unwrap().resume(&cursor).unwrap();
                let further = take(&mut search, rng.random_range(1..9));
                if further.is_empty() {
                    break;
                }
                found.extend(further);
                cursor = search.cursor();
            }
        }
        assert_eq!(sorted(found), expected, "{query:?}");
    });
}

#[test]
fn further_vertices_without_edges_change_no_path_or_cycle() {
    // The sets of vertices no longer fit a word.
    for_each_question(|question, _, expected, _| {
        let (Problem::Paths { spanning: false, .. } | Problem::Cycles { spanning: false, .. }) =
            question.problem
        else {
            return;
        };
        let mut graph = question.graph.clone();
        (0..64).for_each(|vertex| _ = graph.add_vertex(&format!("lone {vertex}")));
        let query = question.on(&graph);
        assert_eq!(
            sorted(take(&mut query.search(&Default::default()).unwrap().unwrap(), usize::MAX)),
            expected,
            "{query:?}"
        );
    });
}

#[test]
fn totals_marginals_and_sizes_are_those_of_brute_force() {
    for_each_question(|question, query, expected, rng| {
        let weighting =
            [Weighting::Uniform, Weighting::Product, Weighting::Reliability][rng.random_range(0..3)];
        let sum = |keep: &dyn Fn(&[u32]) -> bool| -> i64 {
            expected.iter().filter(|edges| keep(edges)).map(|edges| question.value(edges, weighting)).sum()
        };
        let (edges, options) = (question.graph.edges() as u32, &Default::default());
        let shifted = |value, places: u64| Z.mul(&value, &Z.pow(&Z.integer(10), places));
        let check = |found, places, wanted: i64| {
            assert_eq!(
                shifted(found, edges.into()),
                shifted(Z.integer(wanted), places),
                "{weighting:?} {query:?}"
            );
        };
        let totals = query.total_with_marginals(&Z, weighting, options, rng).unwrap().0;
        check(totals.total, totals.places, sum(&|_| true));
        assert_eq!(totals.marginals.len(), edges as usize);
        for (marginal, edge) in totals.marginals.into_iter().zip(0..) {
            check(marginal, totals.places, sum(&|edges| edges.contains(&edge)));
        }
        let totals = query.total_by_size(&Z, weighting, options, rng).unwrap().0;
        let mut by_size = BTreeMap::from_iter(totals.by_size);
        for size in 0..=edges as usize {
            check(
                by_size.remove(&size).unwrap_or(Z.zero()),
                totals.places,
                sum(&|edges| edges.len() == size),
            );
        }
    });
}

#[test]
fn solutions_come_in_order_of_weight_and_samples_are_solutions() {
    for_each_question(|question, query, expected, rng| {
        let (options, mut found) = (&Default::default(), Vec::new());
        let visitor = |edges: &[u32], _| {
            found.push(sorted(edges.to_vec()));
            ControlFlow::Continue(())
        };
        query.by_weight(&Z, Order::Ascending, options, rng, visitor).unwrap();
        let weight = |edges: &Vec<u32>| edges.iter().map(|&edge| question.tenths[edge as usize]).sum::<i64>();
        assert!(found.is_sorted_by_key(weight), "{query:?}");
        assert_eq!(sorted(found), expected, "{query:?}");

        let likely: Vec<_> =
            expected.iter().filter(|edges| question.value(edges, Weighting::Reliability) > 0).collect();
        let mut drawn = Vec::new();
        let visitor = |edges: &[u32]| {
            drawn.push(sorted(edges.to_vec()));
            if drawn.len() == 5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        query.sample_by(&Z, Weighting::Reliability, options, rng, visitor).unwrap();
        assert!(
            drawn.is_empty() == likely.is_empty() && drawn.iter().all(|edges| likely.contains(&edges)),
            "{query:?}"
        );
    });
}

#[test]
fn the_polynomial_has_the_value_of_the_sum_over_the_solutions() {
    for_each_question(|question, query, expected, rng| {
        let weights: Vec<i64> = question.tenths.iter().map(|_| rng.random_range(-9..10)).collect();
        let texts: Vec<String> = weights.iter().map(|weight| format!("{} - 1", weight + 1)).collect();
        let sum = query.polynomial(&Z, Some(&texts), &Default::default(), rng).unwrap();
        let product = |edges: &Vec<u32>| edges.iter().map(|&edge| weights[edge as usize]).product::<i64>();
        let difference = format!("{} - ({})", sum.text.trim_end(), expected.iter().map(product).sum::<i64>());
        let input = poly_enum::Input::parse(Z, &difference).unwrap();
        let found = poly_enum::interpolate(input, Default::default(), &Default::default(), rng).unwrap();
        assert_eq!(found[0].count(&Default::default(), rng).unwrap(), Z.zero(), "{difference} {query:?}");
    });
}

fn count(query: Query) -> String {
    query.total(&Z, Weighting::Uniform, &Default::default(), &mut rng(0)).unwrap().0.total.to_string()
}

#[test]
fn grids_have_their_published_counts() {
    // OEIS A007764, A140517 and A003763.
    for (side, paths, cycles, hamiltonian) in [
        (2, "2", "1", "1"),
        (4, "184", "213", "6"),
        (6, "1262816", "1222363", "1072"),
        (8, "789360053252", "603841648931", "4638576"),
    ] {
        let graph = grid(side, side);
        let across =
            Problem::Paths { from: Some(0), to: Some(side * side - 1), spanning: false, directed: false };
        assert_eq!(count(Query::new(across, &graph)), paths);
        for (spanning, expected) in [(false, cycles), (true, hamiltonian)] {
            assert_eq!(count(Query::new(Problem::Cycles { spanning, directed: false }, &graph)), expected);
        }
    }
    let graph = grid(8, 8);
    assert_eq!(
        count(Query::new(Problem::Trees, &graph).roots(&[0, 7, 56, 63])),
        "1069691533598292933383028736"
    );
}

#[test]
fn the_paths_of_a_large_clique_are_counted_by_its_twins() {
    let across = Problem::Paths { from: Some(0), to: Some(1), spanning: false, directed: false };
    let by_inner_vertices = (0..12).map(|inner| (0..inner).map(|taken| 68 - taken).product::<u128>());
    assert_eq!(
        count(Query::new(across, &complete(70)).sizes(0, Some(12))),
        by_inner_vertices.sum::<u128>().to_string()
    );
}

#[test]
fn the_shortest_paths_of_a_wide_grid_are_a_binomial_coefficient() {
    let (graph, binomial) = (grid(31, 31), "118264581564861424");
    let across = |directed| Problem::Paths { from: Some(0), to: Some(960), spanning: false, directed };
    assert_eq!(count(Query::new(across(true), &graph)), binomial);
    assert_eq!(count(Query::new(across(false), &graph).sizes(0, Some(60))), binomial);
    let mut weighted = Graph::from_edges::<2>(961, []).unwrap();
    (0..graph.edges() as u32)
        .for_each(|edge| _ = weighted.add_edge(graph.ends(edge), Some(3.into())).unwrap());
    let lightest =
        Query::new(across(false), &weighted).total(&Z, Weighting::Lightest, &Default::default(), &mut rng(0));
    assert_eq!(lightest.unwrap().0.total.to_string(), binomial);
}

#[test]
fn the_first_solutions_of_a_wide_graph_come_at_once() {
    let graph = grid(40, 40);
    let across = Problem::Paths { from: Some(0), to: Some(1599), spanning: false, directed: false };
    let cycles = Problem::Cycles { spanning: false, directed: false };
    for problem in [across, cycles, Problem::Forests, Problem::Connected, Problem::AllMatchings] {
        let query = Query::new(problem, &graph);
        let found = BTreeSet::from_iter(take(&mut query.search(&Default::default()).unwrap().unwrap(), 200));
        assert!(found.len() == 200 && found.iter().all(|edges| query.admits(edges)), "{problem:?}");
    }
}
