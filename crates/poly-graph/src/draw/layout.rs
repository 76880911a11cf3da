//! Where the vertices go.
//!
//! Each component is laid out so that distances on paper follow those in the graph. If that makes crossings
//! in a planar one, it starts from a plane drawing instead, and spreads out without ever crossing an edge.

use std::f64::consts::TAU;

use poly_arith::LeanSort;

use super::geometry::{Point, bounds, is_plane};
use super::straight_line;
use crate::Graph;
use crate::partition::Partition;
use crate::planar::Embedding;

/// A connected simple graph.
struct Component {
    edges: Vec<[usize; 2]>,
    neighbours: Vec<Vec<usize>>,
}

/// A point in the unit square for each vertex.
pub(super) fn layout(graph: &Graph) -> Vec<Point> {
    let pairs =
        graph.all_ends().flat_map(|ends| (0..ends.len()).map(|at| [ends[at], ends[(at + 1) % ends.len()]]));
    let mut pairs: Vec<[u32; 2]> = pairs.filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let (mut partition, mut members) = (Partition::new(graph.vertices()), vec![Vec::new(); graph.vertices()]);
    pairs.iter().for_each(|&[a, b]| _ = partition.join(a, b));
    (0..graph.vertices() as u32).for_each(|vertex| members[partition.find(vertex) as usize].push(vertex));
    members.lean_sort_by_key(|members| std::cmp::Reverse(members.len()));

    // Components stand on shelves, each with an area in proportion to its vertices.
    let (mut points, mut corner, mut shelf) =
        (vec![Point::default(); graph.vertices()], Point::default(), 0f64);
    for members in members.iter().filter(|members| !members.is_empty()) {
        let local = |pair: &[u32; 2]| {
            Some([members.binary_search(&pair[0]).ok()?, members.binary_search(&pair[1]).ok()?])
        };
        let own = Component::new(members.len(), pairs.iter().filter_map(local).collect()).lay_out();
        let (low, size) = bounds(&own);
        let scale = ((members.len() as f64).sqrt() - 0.7) / size.0.max(size.1).max(1e-9);
        if corner.0 > 0.0 && corner.0 + size.0 * scale > 1.3 * (graph.vertices() as f64).sqrt() {
            corner = Point(0.0, shelf);
        }
        members
            .iter()
            .zip(own)
            .for_each(|(&vertex, point)| points[vertex as usize] = corner + (point - low) * scale);
        (corner.0, shelf) = (corner.0 + size.0 * scale + 0.8, shelf.max(corner.1 + size.1 * scale + 0.8));
    }
    let (low, size) = bounds(&points);
    points
        .into_iter()
        .map(|point| (point - low - size * 0.5) * (1.0 / size.0.max(size.1).max(1e-9)) + Point(0.5, 0.5))
        .collect()
}

impl Component {
    fn new(vertices: usize, edges: Vec<[usize; 2]>) -> Self {
        let mut neighbours = vec![Vec::new(); vertices];
        edges.iter().flat_map(|&[a, b]| [(a, b), (b, a)]).for_each(|(from, to)| neighbours[from].push(to));
        Self { edges, neighbours }
    }

    fn lay_out(&self) -> Vec<Point> {
        let (vertices, natural) = (self.neighbours.len(), self.by_distances());
        let embedding = Embedding::new(vertices, self.edges.iter().map(|edge| edge.map(|end| end as u32)));
        let Some(embedding) = embedding.filter(|_| vertices > 3 && !is_plane(&natural, &self.edges, 0.15))
        else {
            return natural;
        };
        let faces: Vec<Vec<usize>> = embedding
            .faces()
            .iter()
            .map(|face| face.iter().map(|&dart| embedding.tails[dart as usize] as usize).collect())
            .collect();
        let outer = (0..faces.len()).max_by_key(|&face| faces[face].len()).unwrap_or(0);
        let springs =
            Some(self.by_springs(&faces[outer])).filter(|points| is_plane(points, &self.edges, 1e-4));
        self.spread(springs.unwrap_or_else(|| straight_line::on_grid(vertices, &faces, outer)))
    }

    fn distances_from(&self, start: usize) -> Vec<f32> {
        let (mut distances, mut queue) =
            (vec![-1.0; self.neighbours.len()], std::collections::VecDeque::from([(start, 0.0)]));
        while let Some((vertex, distance)) = queue.pop_front() {
            if distances[vertex] < 0.0 {
                distances[vertex] = distance;
                queue.extend(self.neighbours[vertex].iter().map(|&other| (other, distance + 1.0)));
            }
        }
        distances
    }

    /// Stress majorisation, started from the distances to four vertices that are far apart.
    fn by_distances(&self) -> Vec<Point> {
        let vertices = self.neighbours.len();
        let distances: Vec<Vec<f32>> = (0..vertices).map(|start| self.distances_from(start)).collect();
        let mut poles = vec![0];
        for _ in 0..4 {
            let remoteness = |&vertex: &usize| {
                poles[usize::from(poles.len() > 1)..]
                    .iter()
                    .map(|&pole| f64::from(distances[pole][vertex]).sqrt())
                    .product::<f64>()
            };
            poles.extend((0..vertices).max_by(|a, b| remoteness(a).total_cmp(&remoteness(b))));
        }
        let between = |first: usize, vertex: usize| {
            f64::from(distances[poles[first]][vertex] - distances[poles[first + 1]][vertex]) / 2.0
        };
        let start = |vertex: usize| {
            Point(between(1, vertex) + between(3, vertex), between(1, vertex) - between(3, vertex)) * 0.6
                + Point::on_circle(2.4 * vertex as f64) * 0.2
        };
        let mut points: Vec<Point> = (0..vertices).map(start).collect();
        for _ in 0..(30_000_000 / vertices.pow(2)).clamp(10, 300) {
            for vertex in (0..vertices).filter(|_| vertices > 1) {
                let (mut sum, mut total) = (Point::default(), 0.0);
                for (&other, &distance) in points.iter().zip(&distances[vertex]).filter(|pair| *pair.1 > 0.0)
                {
                    let (distance, weight) = (f64::from(distance), f64::from(distance).powi(-2));
                    (sum, total) =
                        (sum + (other + (points[vertex] - other).unit() * distance) * weight, total + weight);
                }
                points[vertex] = sum * (1.0 / total);
            }
        }
        points
    }

    /// Tutte's drawing, which is plane for a 3-connected graph: the outer face on a circle, and every other
    /// vertex at the mean of its neighbours.
    fn by_springs(&self, outer: &[usize]) -> Vec<Point> {
        let (mut points, mut pinned) =
            (vec![Point::default(); self.neighbours.len()], vec![false; self.neighbours.len()]);
        for (at, &vertex) in outer.iter().enumerate() {
            (points[vertex], pinned[vertex]) = (Point::on_circle(TAU * at as f64 / outer.len() as f64), true);
        }
        for vertex in (0..pinned.len()).cycle().take(3000 * pinned.len()).filter(|&vertex| !pinned[vertex]) {
            points[vertex] =
                self.neighbours[vertex].iter().fold(Point::default(), |sum, &other| sum + points[other])
                    * (1.0 / self.neighbours[vertex].len() as f64);
        }
        points
    }

    /// Moves one vertex at a time under springs and repulsion, never by as much as would make edges touch.
    fn spread(&self, mut points: Vec<Point>) -> Vec<Point> {
        let (vertices, (low, size)) = (points.len(), bounds(&points));
        let side = 1.5 * (vertices as f64).sqrt();
        points
            .iter_mut()
            .for_each(|point| *point = Point((point.0 - low.0) / size.0, (point.1 - low.1) / size.1) * side);
        let sweeps = (40_000_000 / (vertices * self.edges.len())).min(1500);
        for (sweep, vertex) in (0..sweeps).flat_map(|sweep| (0..vertices).map(move |vertex| (sweep, vertex)))
        {
            let (here, mut force, mut room) = (points[vertex], Point::default(), f64::MAX);
            let mut repel = |away: Point| {
                let gap = away.length().max(1e-12);
                room = room.min(gap);
                force = force + away * ((1.0 - gap).max(0.0).powi(2) / gap.powi(2));
            };
            for edge in &self.edges {
                match edge.iter().position(|&end| end == vertex) {
                    None => repel(here.away_from(edge.map(|end| points[end]))),
                    Some(_) => (0..vertices)
                        .filter(|other| !edge.contains(other))
                        .for_each(|other| repel(points[other].away_from(edge.map(|end| points[end])) * -1.0)),
                }
            }
            let pull = self.neighbours[vertex]
                .iter()
                .fold(Point::default(), |sum, &other| sum + (points[other] - here) * 0.04);
            let (force, heat) = (force + pull, 0.3 * (1.0 - sweep as f64 / sweeps as f64) + 0.01);
            points[vertex] = here + force.unit() * (force.length() * 0.5).min(room * 0.4).min(heat);
        }
        points
    }
}
