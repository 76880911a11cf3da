//! The benchmark inputs. Those in `benches/cases` are generated, as their names say; a `triples-sparse`
//! file is a random spanning hypertree plus random triples, shuffled.

use std::error::Error;
use std::path::{Path, PathBuf};

use poly_problems::{Graph, Problem, read};
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

/// The file of a case in this repository.
pub fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("cases/{name}.txt"))
}

/// Reads an edge list for `problem`.
pub fn load(path: &Path, problem: Problem) -> Result<Graph, Box<dyn Error>> {
    Ok(read::graphs(problem, std::fs::File::open(path)?, &read::ReadOptions::default())?
        .next()
        .ok_or("no graph")??)
}

pub(crate) fn shuffled<const ARITY: usize>(
    vertices: u32,
    mut edges: Vec<[u32; ARITY]>,
    rng: &mut StdRng,
) -> String {
    let mut names: Vec<u32> = (1..=vertices).collect();
    names.shuffle(rng);
    edges.shuffle(rng);
    edges.iter().map(|ends| ends.map(|end| names[end as usize].to_string()).join(" ") + "\n").collect()
}

/// The edge list of a square grid, with vertices and edges in random order.
pub fn shuffled_grid(side: u32) -> String {
    let across =
        (0..side * side).filter(|vertex| vertex % side + 1 < side).map(|vertex| [vertex, vertex + 1]);
    let down = (0..side * side - side).map(|vertex| [vertex, vertex + side]);
    shuffled(side * side, across.chain(down).collect(), &mut StdRng::seed_from_u64(0))
}

/// The kinds of graph that [`shape`] makes.
pub const SHAPES: [&str; 8] = ["path", "cycle", "star", "tree", "cactus", "ladder", "wheel", "grid"];

/// The shuffled edge list of one of the [`SHAPES`], on about this even number of vertices.
pub fn shape(name: &str, vertices: u32) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    let (later, half, hub) = (1..vertices, vertices / 2, vertices - 1);
    let edges = match name {
        "path" => later.map(|vertex| [vertex - 1, vertex]).collect(),
        "cycle" => (0..vertices).map(|vertex| [vertex, (vertex + 1) % vertices]).collect(),
        "star" => later.map(|vertex| [0, vertex]).collect(),
        "tree" => later.map(|vertex| [rng.random_range(0..vertex), vertex]).collect(),
        "cactus" => {
            let triangle = |new: u32| {
                let old = rng.random_range(0..new);
                [[old, new], [new, new + 1], [new + 1, old]]
            };
            (1..hub).step_by(2).flat_map(triangle).collect()
        }
        "ladder" => {
            let rails = (2..vertices).map(|vertex| [vertex - 2, vertex]);
            rails.chain((0..half).map(|rung| [2 * rung, 2 * rung + 1])).collect()
        }
        "wheel" => (0..hub).flat_map(|rim| [[rim, (rim + 1) % hub], [rim, hub]]).collect(),
        _ => return shuffled_grid(vertices.isqrt() & !1),
    };
    shuffled(vertices, edges, rng)
}

/// A random spanning hypertree on an odd number of vertices plus random triples, `triples` in all.
pub fn sparse_hypergraph(vertices: u32, triples: usize, seed: u64) -> String {
    let rng = &mut StdRng::seed_from_u64(seed);
    let mut edges: Vec<_> =
        (1..vertices).step_by(2).map(|new| [rng.random_range(0..new), new, new + 1]).collect();
    while edges.len() < triples {
        let ends = rand::seq::index::sample(rng, vertices as usize, 3);
        edges.push([0, 1, 2].map(|end| ends.index(end) as u32));
    }
    shuffled(vertices, edges, rng)
}

/// A random graph with so many edges, and perhaps a few loops and parallel ones among them.
pub fn random_graph(vertices: u32, edges: usize) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    let edges = (0..edges).map(|_| [(); 2].map(|()| rng.random_range(0..vertices))).collect();
    shuffled(vertices, edges, rng)
}

/// The same edge list with a random weight from 1 to 1,000 on each line.
pub fn weighted(edges: &str) -> String {
    let mut rng = StdRng::seed_from_u64(0);
    edges.lines().map(|line| format!("{line} {}\n", rng.random_range(1..=1000))).collect()
}
