//! Planarity, Pfaffian orientations and drawings.

use std::ops::ControlFlow;

use crate::instances::*;
use poly_enum::{Algorithm, engine};
use poly_problems::{Graph, Problem, Query, draw, planar};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::SliceRandom;

/// A random triangulation, by stacking and flips, with each edge kept with chance `kept`.
fn random_planar(vertices: u32, kept: f64, seed: u64) -> Graph {
    let (rng, mut faces) = (&mut rng(seed), vec![[0, 1, 2], [2, 1, 0]]);
    let has = |face: &[u32; 3], a: u32, b: u32| {
        (0..3).find(|&i| face[i] == a && face[(i + 1) % 3] == b).map(|i| face[(i + 2) % 3])
    };
    for vertex in 3..vertices {
        let [a, b, c] = faces.swap_remove(rng.random_range(0..faces.len()));
        faces.extend([[a, b, vertex], [b, c, vertex], [c, a, vertex]]);
        let one = rng.random_range(0..faces.len());
        let [a, b, c] = faces[one];
        let (other, d) =
            faces.iter().enumerate().find_map(|(at, face)| Some((at, has(face, b, a)?))).unwrap();
        if faces.iter().all(|face| has(face, c, d).is_none()) {
            (faces[one], faces[other]) = ([c, a, d], [d, b, c]);
        }
    }
    let mut names: Vec<u32> = (0..vertices).collect();
    names.shuffle(rng);
    let edges = faces
        .iter()
        .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
        .filter(|[a, b]| a < b && rng.random_bool(kept));
    Graph::from_edges(vertices, edges.map(|edge| edge.map(|end| names[end as usize]))).unwrap()
}

fn numbers<const N: usize>(line: &str) -> [f64; N] {
    std::array::from_fn(|at| line.split('"').nth(2 * at + 1).unwrap().parse().unwrap())
}

fn crossings(graph: &Graph) -> usize {
    let svg = draw::sheet(Problem::Trees, graph, &[]).unwrap();
    let segments: Vec<[f64; 4]> = svg.lines().filter(|line| line.starts_with("<line")).map(numbers).collect();
    assert_eq!(segments.len(), graph.edges());
    let side = |s: &[f64; 4], x: f64, y: f64| (s[2] - s[0]) * (y - s[1]) - (s[3] - s[1]) * (x - s[0]);
    let straddles = |s: &[f64; 4], t: &[f64; 4]| side(s, t[0], t[1]) * side(s, t[2], t[3]) < 0.0;
    segments.iter().flat_map(|s| segments.iter().filter(move |t| straddles(s, t) && straddles(t, s))).count()
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn kasteleyn_counts_equal_those_of_the_diagram(half in 2..16u32, kept in 0.5..1.0, seed: u64) {
        let graph = random_planar(2 * half, kept, seed);
        let (count, report) = Query::new(Problem::Matchings, &graph).count(&Z, &options(|_| ()), &mut rng(0)).unwrap();
        assert!(planar::is_planar(&graph) && report == engine::Report::default());
        assert_eq!(count, engine::count(&Z, &Problem::Matchings.encode(&graph).unwrap(), &options(|_| ()), &mut rng(0)).unwrap().0);
    }
}

#[test]
fn planar_graphs_on_six_vertices_are_as_many_as_published() {
    // OEIS A066537.
    let all = complete(6);
    let graph = |edges: Vec<u32>| {
        Graph::from_edges(6, edges.iter().map(|&edge| [all.ends(edge)[0], all.ends(edge)[1]])).unwrap()
    };
    assert_eq!(subsets(15).map(graph).filter(planar::is_planar).count(), 32_071);
    assert!(planar::is_planar(&grid(2, 30_000)));
}

#[test]
fn monotone_algorithms_list_planar_matchings_and_refuse_others() {
    for algorithm in [Algorithm::Monotone, Algorithm::MonotoneIncremental] {
        let list = |graph: &Graph| {
            let mut found = Vec::new();
            let run = Query::new(Problem::Matchings, graph).list_by(
                &Z,
                algorithm,
                &Default::default(),
                &mut rng(0),
                &mut |edges| {
                    found.push(edges.to_vec());
                    ControlFlow::Continue(())
                },
            );
            run.map(|_| sorted(found))
        };
        for graph in [grid(3, 4), random_planar(6, 1.0, 1)] {
            assert_eq!(list(&graph).unwrap(), brute_force(Problem::Matchings, &graph));
        }
        assert!(list(&complete(6)).unwrap_err().to_string().contains("not planar"));
    }
}

#[test]
fn planar_graphs_are_drawn_without_crossings() {
    let nested = (0..60).flat_map(|v| [[v, v / 3 * 3 + (v + 1) % 3], [v, v + 3]]).filter(|edge| edge[1] < 60);
    let graphs =
        (0..24).map(|seed| random_planar(4 + seed as u32, [1.0, 0.7, 0.45][seed as usize % 3], seed));
    graphs
        .chain([Graph::from_edges(60, nested).unwrap(), grid(6, 6)])
        .for_each(|graph| assert_eq!(crossings(&graph), 0));
    assert!(crossings(&complete(5)) > 0);
}

#[test]
fn labels_are_escaped_and_triples_are_shaded() {
    let mut graph = Graph::new(3).unwrap();
    let ends = ["<b>", "a&\"", "\u{1}"].map(|label| graph.add_vertex(label));
    graph.add_edge(&ends, None).unwrap();
    let svg = draw::sheet(Problem::Hypertrees, &graph, &[vec![0]]).unwrap();
    assert!(
        svg.contains("&#60;b&#62;")
            && svg.contains("a&#38;&#34;")
            && !svg.contains(['\u{1}'])
            && !svg.contains("<b>")
    );
    assert_eq!(svg.lines().filter(|line| line.starts_with("<polygon") && line.contains("fill=")).count(), 1);
}
