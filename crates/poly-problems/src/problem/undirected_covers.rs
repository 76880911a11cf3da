//! Cycle covers of an undirected graph: the terms of the determinant of its symmetric adjacency matrix.
//!
//! Each variable stands twice in the matrix, so the degree is 2. An edge that is a cycle by itself, there
//! and back, is squared; the support of a term still determines it.

use poly_arith::Field;
use poly_linalg::{Form, SparseMatrix};

use crate::Graph;

pub(crate) fn evaluate<F: Field>(field: &F, graph: &Graph, point: &[F::Elem]) -> F::Elem {
    let mut entries = Vec::new();
    for (ends, value) in graph.all_ends().zip(point).filter(|pair| !field.is_zero(pair.1)) {
        let (i, j) = (ends[0] as usize, ends[1] as usize);
        entries.push((i, j, value.clone()));
        entries.extend((i != j).then(|| (j, i, value.clone())));
    }
    let determinant = SparseMatrix::new(graph.vertices(), entries)
        .and_then(|matrix| matrix.evaluate(field, Form::Determinant));
    determinant.expect("ends are vertices")
}

/// Every component is a cycle or a single edge.
pub(super) fn is_solution(graph: &Graph, edges: &[u32]) -> bool {
    let mut degrees = vec![0u32; graph.vertices()];
    edges.iter().flat_map(|&edge| graph.ends(edge)).for_each(|&end| degrees[end as usize] += 1);
    let is_regular = |ends: &[u32]| degrees[ends[0] as usize] == degrees[ends[1] as usize];
    edges.iter().collect::<std::collections::HashSet<_>>().len() == edges.len()
        && degrees.iter().all(|degree| (1..=2).contains(degree))
        && edges.iter().all(|&edge| is_regular(graph.ends(edge)))
}

pub(super) fn obstacle(graph: &Graph) -> Option<String> {
    super::untouched(graph, graph.all_ends().flatten().copied())
        .map(|label| format!("no edge touches {label}"))
}
