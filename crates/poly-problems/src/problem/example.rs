//! The problem that `docs/architecture.md` shows.

use poly_enum::Form;
use poly_graph::Purpose;

use super::covering;
use super::definition::{Definition, Polynomial};
use super::encoding::Encoding;
use crate::{Error, Graph};

/// One arc out of each vertex.
pub(super) struct Successors;

impl Definition for Successors {
    fn purpose(&self) -> Purpose {
        Purpose::ARCS
    }

    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool {
        let tails = covering::ends_at(graph, edges, 0);
        edges.len() == graph.vertices() && covering::distinct(graph, tails).is_some()
    }

    fn size(&self, vertices: usize) -> Option<usize> {
        Some(vertices)
    }

    fn polynomial(&self) -> Polynomial {
        Polynomial::Pencil
    }

    /// A diagonal matrix, which has the sum of the arcs out of each vertex.
    fn encoding(&self, graph: &Graph) -> Result<Encoding, Error> {
        let at_tail = |ends: &[u32]| [vec![(ends[0] as usize, 1)], vec![(ends[0] as usize, 1)]];
        Ok(Encoding::new(Form::Determinant, graph.vertices(), graph.all_ends().map(at_tail).collect()))
    }
}

mod tests {
    use rand::SeedableRng;
    use rand::rngs::StdRng;

    use crate::{Graph, Problem, Query};

    #[test]
    fn it_is_counted_and_listed() {
        let graph = Graph::from_edges(3, [[0, 1], [0, 2], [1, 0], [1, 2], [1, 2], [2, 0]]).unwrap();
        assert_eq!(Problem::Successors.count(&graph).unwrap().to_string(), "6");
        let query = Query::new(Problem::Successors, &graph).exclude(&[3, 4]);
        let listing = query.list(&Default::default(), &mut StdRng::seed_from_u64(1)).unwrap();
        let mut found: Vec<_> = listing.map(Result::unwrap).collect();
        found.sort();
        assert_eq!(found, [[0, 2, 5], [1, 2, 5]]);
        assert!(found.iter().all(|edges| Problem::Successors.is_solution(&graph, edges)));
    }
}
