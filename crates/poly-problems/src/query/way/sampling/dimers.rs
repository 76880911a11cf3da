//! Perfect matchings of a planar graph, with exact probabilities.
//!
//! With Kasteleyn's matrix A and its inverse G, the share of matchings that use the edge vw is A[v][w]·G[w][v].
//! The counts are recovered from enough primes. The vertices of a separator are matched first, so the graph
//! falls into smaller parts, which also need fewer primes.

use std::cell::{OnceCell, RefCell};

use poly_arith::{Crt, Field, Integers, Montgomery, PrimeField, Ring};
use poly_linalg::{Elimination, Form, SparseMatrix};
use rand::Rng;

use super::{always, is_ordinary};
use crate::query::way::determinant::seconds_if_planar;
use crate::query::way::offer::{Case, Cost, Drawer, Offer};
use crate::{Graph, planar};

/// A part with at most this many vertices is matched in one go.
const SMALL: usize = 24;
/// At most this many vertices are matched on one factorisation.
const BLOCK: usize = 128;

pub(in crate::query::way) fn offer<Z: Integers>(case: Case<Z>) -> Option<Offer<Drawer>> {
    const COUNTS_PER_SAMPLE: f64 = 4.0;
    let pairs = case.reduced.definition().pairs(&case.reduced.graph).filter(|_| is_ordinary(case))?;
    let dimers = Dimers::new(case.z, &pairs, case.measure.weights.clone())?;
    let cost = Cost::per_sample(COUNTS_PER_SAMPLE * seconds_if_planar(case));
    Some(Offer::new(cost, |_, _| Ok(always(move |rng| dimers.sample(rng)))))
}

struct Dimers<Z: Integers> {
    integers: Z,
    /// For each vertex: an edge, its other end, and the sign of its entry in A.
    incident: Vec<Vec<(u32, usize, i64)>>,
    /// The sizes of those entries, unless all are 1.
    weights: Option<Vec<Z::Elem>>,
    primes: RefCell<Vec<PrimeField>>,
    /// Every sample starts with the same part and separator.
    first_images: OnceCell<Vec<Image>>,
}

/// The number of matchings of a part modulo one prime, and G on the vertices near its separator.
#[derive(Clone)]
struct Image {
    prime: PrimeField,
    field: Montgomery,
    count: u64,
    inverse: Vec<Vec<u64>>,
}

impl<Z: Integers> Dimers<Z> {
    fn new(integers: Z, graph: &Graph, weights: Option<Vec<Z::Elem>>) -> Option<Self> {
        let mut incident = vec![Vec::new(); graph.vertices()];
        for ((ends, forwards), edge) in graph
            .all_ends()
            .zip(planar::pfaffian_orientation(graph)?)
            .zip(0..)
            .filter(|((ends, _), _)| ends[0] != ends[1])
        {
            let sign = if forwards { 1 } else { -1 };
            incident[ends[0] as usize].push((edge, ends[1] as usize, sign));
            incident[ends[1] as usize].push((edge, ends[0] as usize, -sign));
        }
        Some(Self { integers, incident, weights, primes: RefCell::default(), first_images: OnceCell::new() })
    }

    /// The graph must have a perfect matching.
    fn sample(&self, rng: &mut dyn Rng) -> Vec<u32> {
        let (mut matched, mut edges) = (vec![false; self.incident.len()], Vec::new());
        let mut positions = vec![usize::MAX; self.incident.len()];
        for start in 0..matched.len() {
            while !matched[start] {
                let far = self.levels(start, &matched, &mut positions).pop().map_or(start, |last| last.0);
                let part = self.levels(far, &matched, &mut positions);
                let middle = part[part.len() / 2].1;
                let separator: Vec<usize> = part
                    .iter()
                    .filter(|vertex| part.len() <= SMALL || vertex.1 == middle)
                    .map(|vertex| vertex.0)
                    .take(BLOCK)
                    .collect();
                let part: Vec<usize> = part.into_iter().map(|vertex| vertex.0).collect();
                self.match_all(&separator, (&part, &positions), &mut matched, &mut edges, rng);
            }
        }
        edges
    }

    /// The unmatched vertices that `start` reaches, breadth first, with their distances.
    /// `positions` gets the index of each.
    fn levels(&self, start: usize, matched: &[bool], positions: &mut [usize]) -> Vec<(usize, usize)> {
        let (mut found, mut next) = (vec![(start, 0)], 0);
        positions[start] = 0;
        while let Some(&(vertex, distance)) = found.get(next) {
            next += 1;
            for &(_, other, _) in &self.incident[vertex] {
                if !matched[other] && found.get(positions[other]).is_none_or(|entry| entry.0 != other) {
                    positions[other] = found.len();
                    found.push((other, distance + 1));
                }
            }
        }
        found
    }

    fn images(
        &self,
        (part, positions): (&[usize], &[usize]),
        window: &[usize],
        matched: &[bool],
    ) -> Vec<Image> {
        let rows = part.iter().map(|&vertex| self.incident[vertex].iter().filter(|entry| !matched[entry.1]));
        let entries = rows.clone().enumerate().flat_map(|(row, entries)| {
            entries.map(move |&(edge, other, sign)| (row, positions[other], (edge, sign)))
        });
        let matrix = SparseMatrix::new(part.len(), entries.collect()).expect("a part holds its neighbours");
        // Hadamard's bound on the Pfaffian: parallel edges add up before they are squared.
        let norm = |row: Vec<usize>| {
            row.iter().map(|end| row.iter().filter(|other| *other == end).count()).sum::<usize>() as f64
        };
        let weight = |edge: u32| self.weights.as_ref().map(|weights| &weights[edge as usize]);
        let weight_bits =
            |&(edge, ..): &(u32, usize, i64)| weight(edge).map_or(0, |weight| self.integers.bits(weight));
        let for_weights = rows.clone().filter_map(|row| row.map(weight_bits).max()).sum::<u64>() as f64 / 2.0;
        let bits: f64 = rows.map(|row| norm(row.map(|entry| entry.1).collect()).max(1.0).log2() / 4.0).sum();
        let image = |index: usize| {
            let mut known = self.primes.borrow_mut();
            if index >= known.len() {
                *known = PrimeField::descending().take(2 * index + 1).collect();
            }
            let field = Montgomery::new(known[index]).ok()?;
            let entry = |&(edge, sign): &(u32, i64)| {
                let size = weight(edge).map_or(1, |weight| self.integers.residue(weight, &known[index]));
                field.integer(sign * size as i64)
            };
            let elimination = Elimination::new(&field, Form::Pfaffian, &matrix.map(entry)).ok()?;
            let mut inverse = Vec::new();
            for pair in window.chunks(2) {
                let [mut right, mut left] = [vec![0; part.len()], vec![0; part.len()]];
                (right[positions[pair[0]]], left[positions[pair[pair.len() - 1]]]) =
                    (field.integer(-1), field.one());
                let rows = elimination.solve_both(&field, &right, &left).ok()?;
                inverse.extend(
                    rows[..pair.len()]
                        .iter()
                        .map(|row| window.iter().map(|&vertex| row[positions[vertex]]).collect()),
                );
            }
            Some(Image { prime: known[index], field, count: *elimination.value(), inverse })
        };
        (0..).filter_map(image).take((bits + for_weights + 2.0) as usize / 61 + 1).collect()
    }

    /// Matches the vertices of `separator` in turn. It stops early if a prime divides a count.
    fn match_all(
        &self,
        separator: &[usize],
        part: (&[usize], &[usize]),
        matched: &mut [bool],
        edges: &mut Vec<u32>,
        rng: &mut dyn Rng,
    ) {
        let z = &self.integers;
        let around = separator
            .iter()
            .flat_map(|&vertex| self.incident[vertex].iter().map(|entry| entry.1).chain([vertex]));
        let mut window: Vec<usize> = around.filter(|&vertex| !matched[vertex]).collect();
        window.sort_unstable();
        window.dedup();
        let at = |vertex: usize| window.partition_point(|&other| other < vertex);
        let compute = || self.images(part, &window, matched);
        let mut images =
            if edges.is_empty() { self.first_images.get_or_init(compute).clone() } else { compute() };
        let crt = Crt::new(*z, &images.iter().map(|image| image.prime).collect::<Vec<_>>())
            .expect("the primes are distinct");
        let exact = |images: &[Image], value: &dyn Fn(&Image) -> u64| {
            z.abs(&crt.combine(|index| images[index].field.residue(value(&images[index]))))
        };
        for &vertex in separator {
            if matched[vertex] {
                continue;
            }
            let mut rank =
                z.random_below(&exact(&images, &|image| image.count), rng).expect("the part has a matching");
            let chosen = self.incident[vertex].iter().filter(|entry| !matched[entry.1]).find(|entry| {
                let mut share = exact(&images, &|image| {
                    image.field.mul(&image.count, &image.inverse[at(vertex)][at(entry.1)])
                });
                if let Some(weights) = &self.weights {
                    share = z.mul(&share, &weights[entry.0 as usize]);
                }
                rank = z.sub(&rank, &share);
                z.is_negative(&rank)
            });
            let &(edge, other, _) = chosen.expect("the shares add up to the count");
            edges.push(edge);
            (matched[vertex], matched[other]) = (true, true);
            let (v, w) = (at(vertex), at(other));
            for Image { field, count, inverse, .. } in &mut images {
                let Some(scale) = field.inverse(&inverse[v][w]) else { return };
                let (first, second) = (inverse[v].clone(), inverse[w].clone());
                *count = field.mul(count, &first[w]);
                for (row, _) in inverse.iter_mut().zip(&window).filter(|pair| !matched[*pair.1]) {
                    let (to_first, to_second) = (field.mul(&row[v], &scale), field.mul(&row[w], &scale));
                    // In a bipartite graph one of the two is zero.
                    for (factor, other) in [(field.neg(&to_second), &first), (to_first, &second)]
                        .iter()
                        .filter(|pair| pair.0 != 0)
                    {
                        field.add_scaled(row, factor, other);
                    }
                }
            }
        }
    }
}
