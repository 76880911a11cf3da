//! Graphs to and from Python's lists.

use std::sync::Arc;

use poly_problems::Error;
use pyo3::prelude::*;

use crate::work::to_python;

#[pyclass(frozen)]
#[derive(Debug)]
pub struct Graph(pub Arc<poly_problems::Graph>);

#[pymethods]
impl Graph {
    /// `ends` has those of each edge in turn. Without labels, the vertices go by their numbers.
    #[new]
    fn new(
        arity: usize,
        vertices: u32,
        ends: Vec<u32>,
        weights: Option<Vec<String>>,
        labels: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let build = || -> Result<_, Error> {
            let mut graph = match (&labels, arity) {
                (None, 2) => poly_problems::Graph::from_edges::<2>(vertices, [])?,
                (None, 3) => poly_problems::Graph::from_edges::<3>(vertices, [])?,
                _ => poly_problems::Graph::new(arity)?,
            };
            labels.iter().flatten().for_each(|label| _ = graph.add_vertex(label));
            for (edge, ends) in ends.chunks(arity).enumerate() {
                let weight = weights.as_ref().and_then(|weights| weights.get(edge));
                graph.add_edge(ends, weight.map(|weight| weight.parse()).transpose()?)?;
            }
            Ok(graph)
        };
        Ok(Self(Arc::new(build().map_err(to_python)?)))
    }

    fn labels(&self) -> Vec<String> {
        (0..self.0.vertices() as u32).map(|vertex| self.0.label(vertex).into()).collect()
    }

    fn ends(&self) -> Vec<u32> {
        (0..self.0.edges() as u32).flat_map(|edge| self.0.ends(edge)).copied().collect()
    }

    /// Whether some edge has a weight other than 1.
    fn has_weights(&self) -> bool {
        (0..self.0.edges() as u32).filter_map(|edge| self.0.weight(edge)).any(|weight| weight != 1.into())
    }

    /// Whether the file says that its edges are directed.
    fn has_arcs(&self) -> bool {
        self.0.has_arcs()
    }

    /// The ends and the most edges of the paths that the file asks for.
    fn wanted_paths(&self) -> (Option<[u32; 2]>, Option<usize>) {
        let wanted = self.0.wanted_paths();
        (wanted.ends, wanted.most_edges)
    }

    fn is_connected(&self) -> bool {
        self.0.is_connected()
    }
}
