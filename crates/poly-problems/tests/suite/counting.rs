//! The methods that need no algebra, and the shortcuts for large graphs, against the engine and published counts.

use std::collections::HashSet;
use std::ops::ControlFlow;

use crate::instances::*;
use poly_arith::{Integers, Ring};
use poly_enum::engine;
use poly_problems::{Graph, Problem, Query, Weighting};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::SliceRandom;

fn count(query: &Query) -> String {
    query.count(&Z, &options(|_| ()), &mut rng(0)).unwrap().0.to_string()
}

fn samples(query: &Query, count: usize) -> Vec<Vec<u32>> {
    let mut found = Vec::new();
    let visitor = |edges: &[u32]| {
        found.push(sorted(edges.to_vec()));
        if found.len() == count { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    query.sample(&Z, &options(|_| ()), &mut rng(0), visitor).unwrap();
    found
}

/// The distinct and admitted solutions of a shortcut, up to the limit.
fn by_shortcut(query: &Query, limit: Option<u64>) -> Option<HashSet<Vec<u32>>> {
    let mut found = HashSet::new();
    let visitor = |edges: &[u32]| {
        assert!(query.admits(edges) && found.insert(sorted(edges.to_vec())));
        if Some(found.len() as u64) == limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    query.shortcut(limit, &options(|_| ()), &mut rng(0)).unwrap()?.visit(visitor).unwrap();
    Some(found)
}

fn shuffled(graph: &Graph, seed: u64) -> Graph {
    let mut names: Vec<u32> = (0..graph.vertices() as u32).collect();
    names.shuffle(&mut rng(seed));
    let mut edges: Vec<_> = (0..graph.edges() as u32)
        .map(|edge| [0, 1].map(|side| names[graph.ends(edge)[side] as usize]))
        .collect();
    edges.shuffle(&mut rng(seed));
    Graph::from_edges(names.len() as u32, edges).unwrap()
}

fn cycle(vertices: u32) -> Graph {
    Graph::from_edges(vertices, (0..vertices).map(|vertex| [vertex, (vertex + 1) % vertices])).unwrap()
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn counts_and_marginals_equal_the_engines(index in 0..3usize, half in 4..9u32, density in 1.0..3.0, maximum: bool, seed: u64) {
        let (problem, vertices, edges) = [
            (Problem::Hypertrees, 2 * half + 1, 1.1 * f64::from(half) * density),
            (Problem::Matchings, 2 * half + 4, 3.0 * f64::from(half) * density),
            (Problem::CycleCovers, half + 4, 3.0 * f64::from(half) * density),
        ][index];
        let graph = random_graph(problem.arity(), vertices, edges as usize, &mut rng(seed));
        let query = Query::new(problem, &graph).include(&[0]).exclude(&[1]).maximum(maximum);
        let plenty = options(|_| ());
        let pencil = query.pencil(&plenty, &mut rng(seed)).unwrap();
        let diagram = engine::compile(&Z, &pencil, &plenty, &mut rng(seed)).unwrap();
        for (memory, threads) in [(1 << 30, 1), (1 << 30, 2), (4000, 1)] {
            let options = options(|options| (options.memory, options.threads) = (memory, threads));
            assert_eq!(query.count(&Z, &options, &mut rng(0)).unwrap().0, diagram.count());
        }
        assert_eq!(query.marginals(&Z, &plenty, &mut rng(0)).unwrap().0, diagram.marginals());
    }

    #[test]
    fn undirected_covers_equal_brute_force(vertices in 0..7u32, edges in 2..12usize, seed: u64) {
        let graph = random_graph(2, vertices, edges, &mut rng(seed));
        let included: Vec<u32> = (0..graph.edges() as u32).filter(|_| seed % 3 == 0).take(1).collect();
        let query = Query::new(Problem::UndirectedCycleCovers, &graph).include(&included);
        let expected: Vec<_> = subsets(graph.edges()).filter(|edges| query.admits(edges)).collect();
        assert_eq!(count(&query), expected.len().to_string());
        let through = |edge: u32| Z.integer(expected.iter().filter(|edges| edges.contains(&edge)).count() as i64);
        for memory in [0, 1 << 20] {
            let marginals = query.marginals(&Z, &options(|options| options.memory = memory), &mut rng(0)).unwrap().0;
            assert_eq!(marginals, (0..graph.edges() as u32).map(through).collect::<Vec<_>>());
        }
        assert!(samples(&query, 3).iter().all(|edges| expected.contains(edges)));
    }

    #[test]
    fn first_solutions_are_largest(density in 0.8..2.5, is_directed: bool, seed: u64) {
        let problem = if is_directed { Problem::CycleCovers } else { Problem::Matchings };
        let graph = random_graph(2, 260, (260.0 * density) as usize, &mut rng(seed));
        let query = Query::new(problem, &graph).maximum(true);
        // The rank of the matrix at a random point is the size of a largest solution.
        let field = poly_arith::PrimeField::random(60, &mut rng(seed));
        let (mut matrix, rng) = (poly_linalg::Matrix::filled(260, 260, 0), &mut rng(seed));
        for edge in 0..graph.edges() as u32 {
            let ([i, j], value) = ([0, 1].map(|side| graph.ends(edge)[side] as usize), rng.random_range(0..field.modulus()));
            matrix[(i, j)] = field.add(&matrix[(i, j)], &value);
            matrix[(j, i)] = field.sub(&matrix[(j, i)], &if is_directed { 0 } else { value });
        }
        let size = poly_linalg::rank(&field, &matrix) / if is_directed { 1 } else { 2 };
        let found = by_shortcut(&query, Some(1)).unwrap();
        assert!(found.len() == 1 && found.iter().all(|edges| edges.len() == size));
    }
}

#[test]
fn dense_graphs_have_their_published_counts() {
    // Derangements, the ménage numbers, and double factorials.
    assert_eq!(count(&Query::new(Problem::CycleCovers, &complete_digraph(20))), "895014631192902121");
    let seats = (0..400).map(|k| [k / 20, k % 20]).filter(|&[i, j]| i != j && (i + 1) % 20 != j);
    assert_eq!(
        count(&Query::new(Problem::CycleCovers, &Graph::from_edges(20, seats).unwrap())),
        "312400218671253762"
    );
    let twenty_two = complete(22);
    for (memory, threads) in [(1 << 30, 2), (1 << 17, 1)] {
        let options = options(|options| (options.memory, options.threads) = (memory, threads));
        let (count, report) =
            Query::new(Problem::Matchings, &twenty_two).count(&Z, &options, &mut rng(0)).unwrap();
        assert_eq!((count.to_string(), report.evictions > 0), ("13749310575".into(), threads == 1));
    }
    // Each of 200 parallel arcs may stand for each arc, which passes two words.
    let arcs = (0..200 * 256).map(|k| [k / 16 % 16, k % 16]);
    let expected = Z.mul(&Z.pow(&Z.integer(200), 16), &Z.integer((1..=16).product()));
    assert_eq!(
        count(&Query::new(Problem::CycleCovers, &Graph::from_edges(16, arcs).unwrap())),
        expected.to_string()
    );
}

#[test]
fn counts_pass_one_two_and_four_words() {
    for copies in [20, 50, 100, 161, 162, 200] {
        let triples = (0..copies)
            .flat_map(|k| [[0, 1, 2], [0, 1, 3], [1, 2, 3]].map(|ends| ends.map(|end| 4 * k + end)));
        let graph = Graph::from_edges(4 * copies, triples).unwrap();
        let query = Query::new(Problem::Hypertrees, &graph).maximum(true);
        assert_eq!(count(&query), Z.pow(&Z.integer(3), copies.into()).to_string());
    }
}

#[test]
fn long_thin_graphs_have_their_published_tree_counts() {
    let trees = |graph: &Graph| count(&Query::new(Problem::Trees, &shuffled(graph, 1)));
    // The terms of x(n + 1) = factor · x(n) − x(n − 1).
    let recurrence = |start: [i64; 2], factor: i64, index: u32| {
        let step = |[a, b]: [_; 2], _| [Clone::clone(&b), Z.sub(&Z.mul(&b, &Z.integer(factor)), &a)];
        (0..index).fold(start.map(|value| Z.integer(value)), step)[0].clone()
    };
    assert_eq!(trees(&cycle(20_000)), "20000");
    assert_eq!(trees(&grid(2, 3000)), recurrence([0, 1], 4, 3000).to_string());
    let wheel =
        Graph::from_edges(3001, (0..3000).flat_map(|rim| [[rim, (rim + 1) % 3000], [rim, 3000]])).unwrap();
    assert_eq!(trees(&wheel), Z.sub(&recurrence([2, 3], 3, 3000), &Z.integer(2)).to_string());
    // The hub takes any vertex of the rim, and the rest of the rim is then a path.
    let odd_wheel = (0..2999).flat_map(|rim| [[rim, (rim + 1) % 2999], [rim, 2999]]);
    assert_eq!(count(&Query::new(Problem::Matchings, &Graph::from_edges(3000, odd_wheel).unwrap())), "2999");
    let (ladder, little) =
        (shuffled(&grid(2, 3000), 4), options(|options| options.matrix_memory = Some(20 << 20)));
    let fibonacci = Z.sub(&recurrence([0, 1], 3, 1501), &recurrence([0, 1], 3, 1500));
    assert_eq!(Query::new(Problem::Matchings, &ladder).count(&Z, &little, &mut rng(0)).unwrap().0, fibonacci);
    // In a full binary tree of 12 levels, the largest matchings cover every second level. These are the ways for a
    // subtree of the other levels, with its root left to itself or taken by its parent.
    let (mut alone, mut taken) = (Z.one(), Z.one());
    let downwards = |alone: &_, taken: &_| Z.shift_left(&Z.mul(alone, taken), 1);
    for _ in 0..5 {
        let (down, up) = (downwards(&alone, &taken), Z.pow(&alone, 2));
        taken = Z.pow(&down, 2);
        alone = Z.add(&taken, &downwards(&down, &up));
    }
    let binary = Graph::from_edges(4095, (1..4095).map(|child| [(child - 1) / 2, child])).unwrap();
    let largest = count(&Query::new(Problem::Matchings, &shuffled(&binary, 5)).maximum(true));
    assert_eq!(largest, downwards(&alone, &taken).to_string());
    let triangles = (0..2000).flat_map(|k| [[k / 3, 2 * k + 1], [2 * k + 1, 2 * k + 2], [2 * k + 2, k / 3]]);
    assert_eq!(trees(&Graph::from_edges(4001, triangles).unwrap()), Z.pow(&Z.integer(3), 2000).to_string());
    // The Aztec diamond of order n has 2^(n(n + 1)/2) tilings.
    let cells: Vec<(i32, i32)> = (0..1600)
        .map(|k| (k / 40 - 20, k % 40 - 20))
        .filter(|&(x, y): &(i32, i32)| (2 * x + 1).abs() + (2 * y + 1).abs() <= 40)
        .collect();
    let index = |cell| cells.binary_search(&cell).ok().map(|index| index as u32);
    let sides = cells
        .iter()
        .flat_map(|&(x, y)| [(x + 1, y), (x, y + 1)].map(|next| Some([index((x, y))?, index(next)?])));
    let diamond = shuffled(&Graph::from_edges(cells.len() as u32, sides.flatten()).unwrap(), 2);
    assert_eq!(count(&Query::new(Problem::Matchings, &diamond)), Z.shift_left(&Z.one(), 210).to_string());
}

/// The answer, and the lines of its plan.
fn explained<T>(query: &Query, ask: impl FnOnce(&Query) -> T) -> (T, String) {
    let told = std::sync::Mutex::new(String::new());
    let explain = |line: &str| *told.lock().unwrap() += line;
    (ask(&query.clone().explain(&explain)), told.lock().unwrap().clone())
}

/// Copies of a graph, each of which shares its first vertex with a random earlier one.
fn tree_of_copies(block: &Graph, copies: u32) -> Graph {
    let (others, draws, mut graph) =
        (block.vertices() as u32 - 1, &mut rng(3), Graph::new(block.arity()).unwrap());
    (0..=copies * others).for_each(|vertex| _ = graph.add_vertex(&vertex.to_string()));
    for first in (0..copies).map(|copy| copy * others) {
        let shared = draws.random_range(0..=first);
        for edge in 0..block.edges() as u32 {
            let ends: Vec<u32> =
                block.ends(edge).iter().map(|&end| if end == 0 { shared } else { first + end }).collect();
            graph.add_edge(&ends, None).unwrap();
        }
    }
    graph
}

#[test]
fn graphs_that_only_a_tree_decomposition_fits() {
    // A complete hypergraph on 5 vertices has 15 hypertrees. The count passes what the tables hold in words.
    let hypergraph = tree_of_copies(&complete_triples(5), 2200);
    let (total, plan) = explained(&Query::new(Problem::Hypertrees, &hypergraph), count);
    assert!(
        total == Z.pow(&Z.integer(15), 2200).to_string() && plan.contains("tree decomposition"),
        "{plan}"
    );
    // One vertex stays free, and each copy of K₇ then matches six of its own in 15 ways.
    let graph = shuffled(&tree_of_copies(&complete(7), 60), 1);
    let (query, total) = (Query::new(Problem::Matchings, &graph).maximum(true), Z.pow(&Z.integer(15), 60));
    assert_eq!(count(&query), Z.mul(&total, &Z.integer(361)).to_string());
    let marginals = query.marginals(&Z, &options(|_| ()), &mut rng(0)).unwrap().0;
    assert_eq!(
        marginals.iter().fold(Z.zero(), |sum, own| Z.add(&sum, own)),
        Z.mul(&total, &Z.integer(361 * 180))
    );
    assert!(samples(&query, 3).iter().all(|edges| edges.len() == 180 && query.admits(edges)));
}

#[test]
fn large_tables_give_the_same_in_piles_on_threads_and_in_parts() {
    // The published numbers of perfect matchings of the 5-cube and of K₂₄, of hypertrees, and of the terms of a symmetric
    // determinant with zeros on its diagonal.
    let cube = (0..32u32).flat_map(|low| (0..5).map(move |bit| [low, low ^ 1 << bit])).filter(|[a, b]| a < b);
    for (problem, graph, expected) in [
        (Problem::Matchings, Graph::from_edges(32, cube).unwrap(), "589185"),
        (Problem::Matchings, complete(24), "316234143225"),
        (Problem::Hypertrees, complete_triples(11), "13835745"),
        (Problem::UndirectedCycleCovers, complete(11), "5238370"),
    ] {
        for (memory, threads) in [(1 << 30, 1), (1 << 30, 2), (400_000, 2)] {
            let options = options(|options| (options.memory, options.threads) = (memory, threads));
            let found = Query::new(problem, &graph).count(&Z, &options, &mut rng(0)).unwrap().0;
            assert_eq!(found.to_string(), expected, "{problem:?} {memory} {threads}");
        }
    }
    let marginals = Query::new(Problem::Matchings, &complete(22)).marginals(
        &Z,
        &options(|own| own.threads = 2),
        &mut rng(0),
    );
    assert_eq!(marginals.unwrap().0, vec![Z.integer(654_729_075); 231]);
}

#[test]
fn augmenting_paths_list_each_largest_matching_once() {
    for seed in 0..200 {
        let graph = random_graph(2, 3 + seed as u32 % 8, 4 + seed as usize % 9, &mut rng(seed));
        let query = Query::new(Problem::Matchings, &graph).maximum(true);
        let mut expected: Vec<_> = subsets(graph.edges()).filter(|edges| query.admits(edges)).collect();
        let largest = expected.iter().map(Vec::len).max();
        expected.retain(|edges| Some(edges.len()) == largest);
        let mut found = Vec::new();
        let _ = poly_graph::matching::for_each_largest(
            &poly_graph::adjacency::Adjacency::undirected(&graph),
            &mut |edges| {
                found.push(sorted(edges.to_vec()));
                ControlFlow::Continue(())
            },
        );
        assert_eq!(sorted(found), sorted(expected), "{seed}");
    }
}

#[test]
fn largest_solutions_of_a_wide_graph_start_without_its_matrix() {
    let graph = random_graph(2, 601, 1800, &mut rng(2));
    let no_matrix = options(|options| options.matrix_memory = Some(2 << 20));
    for problem in [Problem::Matchings, Problem::CycleCovers, PROBLEMS[2], PROBLEMS[7]] {
        let (query, mut found) = (Query::new(problem, &graph).maximum(true), HashSet::new());
        let visitor = |edges: &[u32]| {
            assert!(query.admits(edges) && found.insert(sorted(edges.to_vec())));
            if found.len() == 300 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        query.shortcut(Some(300), &no_matrix, &mut rng(0)).unwrap().unwrap().visit(visitor).unwrap();
        assert_eq!(found.len(), 300, "{problem:?}");
    }
}

#[test]
fn dense_graphs_are_sampled_by_rejection() {
    for (problem, graph) in [(Problem::CycleCovers, complete_digraph(60)), (Problem::Matchings, complete(60))]
    {
        let (found, plan) =
            explained(&Query::new(problem, &graph).exclude(&[0, 1, 2]), |query| samples(query, 3));
        assert!(
            plan.contains("rejection") && found.iter().all(|edges| problem.is_solution(&graph, edges)),
            "{plan}"
        );
    }
}

#[test]
fn the_best_matchings_of_a_dense_graph_are_counted_on_their_own_edges() {
    // Each of ten triangles of free edges leaves one vertex. These are matched in a fixed way at a cost of 1, or else of 2.
    let mut graph = Graph::from_edges::<2>(30, []).unwrap();
    for [a, b] in (0..30).flat_map(|a| (0..a).map(move |b| [a, b])) {
        let cost = if a / 3 == b / 3 {
            0
        } else if a / 6 == b / 6 {
            1
        } else {
            2
        };
        graph.add_edge(&[a, b], Some(cost.into())).unwrap();
    }
    let best =
        Query::new(Problem::Matchings, &graph).total(&Z, Weighting::Lightest, &options(|_| ()), &mut rng(0));
    assert_eq!(best.unwrap().0.total, Z.pow(&Z.integer(9), 5));
}

#[test]
fn a_sparse_pfaffian_equals_the_program() {
    let squares = grid(20, 12);
    let diagonals = (0..228).filter(|corner| corner % 12 < 11).map(|corner| [corner, corner + 13]);
    let sides = (0..squares.edges() as u32).map(|edge| [0, 1].map(|side| squares.ends(edge)[side]));
    let mut edges: Vec<[u32; 2]> = sides.chain(diagonals).collect();
    edges.extend_from_within(..100);
    let total = |vertices: u32, edges: &[[u32; 2]]| {
        let graph = shuffled(&Graph::from_edges(vertices, edges.iter().copied()).unwrap(), 6);
        Query::new(Problem::Matchings, &graph).count(&Z, &options(|_| ()), &mut rng(0)).unwrap().0
    };
    let planar = total(240, &edges);
    // A separate K₃,₃ has six matchings, and rules the Pfaffian out.
    edges.extend((0..9).map(|k| [240 + k / 3, 243 + k % 3]));
    assert_eq!(Z.mul(&planar, &Z.integer(6)), total(246, &edges));
}

#[test]
fn shortcuts_give_enough_distinct_solutions() {
    let board = shuffled(&grid(24, 24), 3);
    let both_ways = (0..board.edges() as u32)
        .flat_map(|edge| [[0, 1], [1, 0]].map(|sides| sides.map(|side| board.ends(edge)[side])));
    let digraph = Graph::from_edges(576, both_ways).unwrap();
    for problem in &PROBLEMS[1..] {
        let query = Query::new(*problem, if problem.is_directed() { &digraph } else { &board })
            .include(&[5])
            .exclude(&[6, 7]);
        assert_eq!(by_shortcut(&query, Some(300)).unwrap().len(), 300, "{problem:?}");
        let shortcut = query.shortcut(None, &options(|_| ()), &mut rng(0)).unwrap().unwrap();
        let first =
            shortcut.visit(|edges| if query.admits(edges) { ControlFlow::Break(()) } else { unreachable!() });
        assert_eq!(first.unwrap().visited, 1);
    }
    assert_eq!(by_shortcut(&Query::new(Problem::Trees, &cycle(400)), Some(1000)).unwrap().len(), 400);
    let star = Graph::from_edges(3000, (1..3000).map(|leaf| [0, leaf])).unwrap();
    let branchings = Query::new(PROBLEMS[3], &star).maximum(true);
    assert_eq!((by_shortcut(&branchings, None).unwrap().len(), count(&branchings)), (1, "1".into()));
    let branchings = Query::new(Problem::Arborescences { root: 1, towards: true }, &star).maximum(true);
    assert_eq!((by_shortcut(&branchings, None).unwrap().len(), count(&branchings)), (2999, "2999".into()));
    let largest = Query::new(Problem::Matchings, &star).maximum(true);
    assert_eq!((by_shortcut(&largest, None).unwrap().len(), count(&largest)), (2999, "2999".into()));
}

#[test]
fn a_shortcut_without_a_limit_goes_on_beyond_its_part() {
    // A path whose first 20 arcs are doubled, and so is its last. Arc 320 leads back, which makes vertex 1 a root too.
    let is_doubled = |tail: &u32| *tail < 20 || *tail == 298;
    let arcs = (0..299).chain((0..299).filter(is_doubled)).map(|tail| [tail, tail + 1]);
    let graph = Graph::from_edges(300, arcs.chain([[1, 0]])).unwrap();
    let query = Query::new(Problem::ArborescencesOfAnyRoot { towards: false }, &graph);
    let mut is_seen = vec![false; 1 << 22];
    let report = query.shortcut(None, &options(|_| ()), &mut rng(0)).unwrap().unwrap().visit(|edges| {
        let further_arcs = edges.iter().filter_map(|edge| edge.checked_sub(299));
        assert!(!std::mem::replace(&mut is_seen[further_arcs.map(|arc| 1 << arc).sum::<usize>()], true));
        ControlFlow::Continue(())
    });
    assert_eq!(
        [report.unwrap().visited as usize, is_seen.iter().filter(|&&is_seen| is_seen).count()],
        [3 << 20; 2]
    );
}

#[test]
fn samples_come_where_walks_are_slow() {
    let ring = cycle(20_000);
    let trees = samples(&Query::new(Problem::Trees, &ring), 3);
    assert!(trees.iter().all(|tree| Problem::Trees.is_solution(&ring, tree)) && trees[0] != trees[1]);
    let trap =
        Graph::from_edges(1000, (1..1000).map(|v| [v - 1, v]).chain((0..999).map(|v| [999, v]))).unwrap();
    assert_eq!(samples(&Query::new(PROBLEMS[2], &trap), 1), [(0..999).collect::<Vec<_>>()]);
}

#[test]
fn a_hopeless_count_can_be_cancelled() {
    // These go to the permanent, the program and the engine.
    for (problem, graph) in [
        (Problem::CycleCovers, complete_digraph(48)),
        (Problem::Matchings, complete(60)),
        (Problem::Matchings, complete(90)),
    ] {
        let options = options(|options| options.memory = 1 << 20);
        let progress = &options.progress;
        std::thread::scope(|scope| {
            let counting = scope.spawn(|| Query::new(problem, &graph).count(&Z, &options, &mut rng(0)));
            while progress.nodes() == 0 {
                std::thread::yield_now();
            }
            std::thread::sleep(std::time::Duration::from_millis(200));
            progress.cancel();
            assert_eq!(counting.join().unwrap(), Err(poly_enum::Error::Cancelled.into()));
        });
    }
}

#[test]
fn a_vertex_that_stays_unmatched_adds_no_states() {
    // Each pair is joined to the first vertices of earlier pairs, so the pairs are the only perfect matching.
    let draws = &mut rng(1);
    let pairs = (0..130).map(|pair| [2 * pair, 2 * pair + 1]);
    let back = (2..260).map(|k| [2 * draws.random_range(0..k / 2), k / 2 * 2 + draws.random_range(0..2)]);
    let graph = Graph::from_edges(261, pairs.chain(back)).unwrap();
    let (query, options) = (Query::new(Problem::Matchings, &graph).maximum(true), options(|_| ()));
    let expected: Vec<_> = (0..graph.edges()).map(|edge| Z.integer((edge < 130).into())).collect();
    assert_eq!(query.marginals(&Z, &options, &mut rng(0)).unwrap().0, expected);
    assert_eq!(options.progress.evictions(), 0);
}
