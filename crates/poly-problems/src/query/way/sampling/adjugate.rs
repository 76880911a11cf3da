//! Trees and arborescences from the adjugate of the Laplacian, in a time that no weights can lengthen but by their digits.
//!
//! Let A be the adjugate without the root, D the determinant, and A[root][v] = 0. The trees in which v has the parent u, by an
//! edge of weight w, weigh w·(A[v][v] − A[u][v]). Once that is decided, v is merged into u. That changes A by a matrix of
//! rank one, and one exact division by D keeps it whole.

use poly_arith::Integers;
use poly_graph::adjacency::Adjacency;
use poly_graph::partition::Partition;
use rand::Rng;

use super::{always, choose, parents_below_one_root};
use crate::Error;
use crate::problem::Parents;
use crate::query::way::offer::{Case, Cost, Drawer, Estimate, Offer};

pub(in crate::query::way) fn offer<Z: Integers>(case: Case<Z>) -> Option<Offer<Drawer>> {
    let (parents, graph) = (parents_below_one_root(case)?, &case.reduced.graph);
    let order = graph.vertices() as f64;
    let longest = case.measure.weights.iter().flatten().map(|weight| case.z.bits(weight)).max().unwrap_or(0);
    let words = order * (longest as f64 + (1.0 + 2.0 * graph.edges() as f64 / order).log2()) / 64.0;
    if 2.0 * order * order * (8.0 * words + 48.0) > case.options.memory as f64 {
        return None;
    }
    let per_sample = order.powi(3) / 3.0 * (2e-7 + 2e-9 * words * words);
    Some(Offer::new(Cost::Estimated(Estimate { setup: 3.0 * per_sample, per_sample }), move |_, _| {
        let adjugate = Adjugate::new(case, parents)?;
        Ok(always(move |rng| adjugate.sample(rng)))
    }))
}

struct Adjugate<'c, Z: Integers> {
    case: Case<'c, Z>,
    /// From each vertex to its possible parents. The root and vertex 0 have changed places.
    parents: Adjacency,
    /// The row and the column of the root are zero.
    matrix: Vec<Vec<Z::Elem>>,
    determinant: Z::Elem,
}

/// (a·b − c·d)/`divisor`, which is whole.
fn cross<Z: Integers>(z: &Z, [a, b, c, d]: [&Z::Elem; 4], divisor: &Z::Elem) -> Z::Elem {
    z.quotient(&z.sub(&z.mul(a, b), &z.mul(c, d)), divisor).expect("a total of trees is positive")
}

impl<'c, Z: Integers> Adjugate<'c, Z> {
    /// By Gauss and Jordan's elimination without fractions. Every vertex reaches the root, so no pivot is zero.
    fn new(case: Case<'c, Z>, parents: Parents) -> Result<Self, Error> {
        let (z, order) = (&case.z, case.reduced.graph.vertices());
        let (children, root) = parents.links_to_children(&case.reduced.graph);
        let renamed = |vertex: u32| {
            if vertex == root {
                0
            } else if vertex == 0 {
                root
            } else {
                vertex
            }
        };
        let parents = Adjacency::of_arcs(
            order,
            children.arcs().map(|(parent, child, edge)| (renamed(child), renamed(parent), edge)),
        );
        let mut matrix = vec![vec![z.zero(); order]; order];
        for (child, parent, edge) in parents.arcs().filter(|&(child, ..)| child != 0) {
            let (row, weight) = (&mut matrix[child as usize], case.measure.weight(z, edge));
            row[child as usize] = z.add(&row[child as usize], &weight);
            if parent != 0 {
                row[parent as usize] = z.sub(&row[parent as usize], &weight);
            }
        }
        let mut determinant = z.one();
        for pivot in 1..order {
            case.options.progress.proceed()?;
            let mut pivot_row = std::mem::take(&mut matrix[pivot]);
            for row in matrix[1..].iter_mut().filter(|row| !row.is_empty()) {
                for column in (1..order).filter(|&column| column != pivot) {
                    row[column] = cross(
                        z,
                        [&row[column], &pivot_row[pivot], &row[pivot], &pivot_row[column]],
                        &determinant,
                    );
                }
                row[pivot] = z.neg(&row[pivot]);
            }
            std::mem::swap(&mut pivot_row[pivot], &mut determinant);
            matrix[pivot] = pivot_row;
        }
        Ok(Self { case, parents, matrix, determinant })
    }

    /// The vertices are decided from the last down, so the matrix that is left is always a leading one.
    fn sample(&self, rng: &mut dyn Rng) -> Vec<u32> {
        let (z, order) = (&self.case.z, self.matrix.len());
        let (mut matrix, mut determinant) = (self.matrix.clone(), self.determinant.clone());
        let (mut merged, mut edges) = (Partition::new(order), Vec::with_capacity(order));
        for vertex in (1..order).rev() {
            let links = self.parents.of(vertex as u32);
            let tops: Vec<usize> = links.iter().map(|link| merged.find(link.to) as usize).collect();
            let with_parent = |top: usize| z.sub(&matrix[vertex][vertex], &matrix[top][vertex]);
            let shares = links
                .iter()
                .zip(&tops)
                .map(|(link, &top)| z.mul(&with_parent(top), &self.case.measure.weight(z, link.edge)));
            let chosen = choose(z, &determinant, shares, rng);
            edges.push(links[chosen].edge);
            merged.attach(vertex as u32, tops[chosen] as u32);

            let differences: Vec<_> = (0..=vertex)
                .map(|column| z.sub(&matrix[vertex][column], &matrix[tops[chosen]][column]))
                .collect();
            for row in &mut matrix[1..vertex] {
                for column in 1..vertex {
                    row[column] = cross(
                        z,
                        [&row[column], &differences[vertex], &row[vertex], &differences[column]],
                        &determinant,
                    );
                }
            }
            determinant = differences[vertex].clone();
        }
        edges
    }
}
