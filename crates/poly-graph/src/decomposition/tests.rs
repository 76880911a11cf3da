use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::of_orders::Turns;
use super::*;
use crate::adjacency::Adjacency;

struct Subsets;

impl Model for Subsets {
    fn largest_bag(&self) -> usize {
        60
    }
    fn growth(&self) -> f64 {
        2.0
    }
    fn bundle(&self) -> usize {
        3
    }
    fn states(&self, cut: Cut) -> f64 {
        f64::from(cut.boundary).exp2()
    }
    fn seconds(&self, meeting: Meeting) -> f64 {
        1e-7 * f64::from(meeting.bag).exp2()
    }
}

/// Holds it to the definition of a tree decomposition, and returns its width.
fn checked_width(graph: &Graph, decomposition: &Decomposition) -> usize {
    let (mut bags, mut closings) = (Vec::new(), vec![0; graph.vertices()]);
    decomposition.for_each_bag(graph, |bag| {
        bag.closed.iter().for_each(|&vertex| closings[vertex as usize] += 1);
        bags.push([&bag.boundary[..], &bag.closed].concat());
    });
    let (mut edges, mut parents) = (Vec::new(), vec![None; bags.len()]);
    for (join, side) in
        decomposition.joins().iter().enumerate().flat_map(|(join, sides)| sides.map(|side| (join, side)))
    {
        match side {
            Node::Empty => assert!(graph.edges() < 2),
            Node::Edge(edge) => {
                assert!(graph.ends(edge).iter().all(|end| bags[join].contains(end)));
                edges.push(edge);
            }
            Node::Join(child) => {
                assert!((child as usize) < join && parents[child as usize].replace(join).is_none())
            }
        }
    }
    edges.sort_unstable();
    assert!(edges.into_iter().eq(0..graph.edges() as u32));
    assert_eq!(parents.iter().position(Option::is_none), Some(bags.len() - 1));
    for vertex in 0..graph.vertices() as u32 {
        // Its bags are connected if just one of them has no parent with it.
        let has = |join: usize| bags[join].contains(&vertex);
        let tops = (0..bags.len()).filter(|&join| has(join) && !parents[join].is_some_and(has)).count();
        let expected = usize::from(graph.all_ends().flatten().any(|&end| end == vertex));
        assert_eq!([tops, closings[vertex as usize]], [expected; 2]);
    }
    bags.iter().map(Vec::len).max().unwrap().saturating_sub(1)
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), cases: 100, failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_decomposition_is_valid(arity in 2..4usize, vertices in 1..16u32, edges in 0..30usize, seed: u64) {
        let (rng, mut graph) = (&mut StdRng::seed_from_u64(seed), Graph::numbered(arity, 0..vertices));
        for _ in 0..edges {
            graph.add_edge(&Vec::from_iter((0..arity).map(|_| rng.random_range(0..vertices))), None).unwrap();
        }
        let adjacency = &Adjacency::undirected(&graph).simple();
        let mut shuffled: Vec<u32> = (0..vertices).collect();
        shuffled.shuffle(rng);
        let orders = [
            lines::from_the_rim(adjacency),
            lines::greedy(adjacency, &shuffled, true),
            min_fill::order(adjacency, 99, seed).unwrap(),
            beam::search(adjacency, 2.0, 1e-4).unwrap(),
            shuffled,
        ];
        for order in orders {
            let turns = Turns::new(&graph, &order, 1 + seed as usize % 3);
            for tree in [turns.along_a_line(), turns.by_elimination(adjacency)] {
                checked_width(&graph, &tree);
                annealing::improved(&graph, &tree, &Subsets, 1e-4, seed).inspect(|tree| _ = checked_width(&graph, tree));
            }
        }
        let best = search(&graph, &Subsets, f64::MAX, &|| true).unwrap();
        assert_eq!(checked_width(&graph, &best.decomposition), best.width);
    }
}

#[test]
fn a_tree_of_cliques_gets_their_width() {
    // Each vertex is joined to four earlier ones that form a clique.
    let rng = &mut StdRng::seed_from_u64(0);
    let (mut cliques, mut edges) = (vec![[0, 1, 2, 3]], vec![[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]]);
    for new in 4..300 {
        let mut clique = cliques[rng.random_range(0..cliques.len())];
        edges.extend(clique.map(|old| [old, new]));
        clique[rng.random_range(0..4)] = new;
        cliques.push(clique);
    }
    let graph = Graph::from_edges(300, edges).unwrap();
    let best = search(&graph, &Subsets, f64::MAX, &|| true).unwrap();
    assert_eq!((checked_width(&graph, &best.decomposition), best.is_line), (4, false));
}
