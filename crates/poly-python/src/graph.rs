//! Graphs to and from Python's lists.

use std::sync::Arc;

use poly_problems::{Error, Weight};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::work::to_python;

#[pyclass(frozen)]
#[derive(Debug)]
pub struct Graph(pub Arc<poly_problems::Graph>);

/// The weight of each edge.
#[derive(FromPyObject)]
enum Weights {
    Doubles(PyBuffer<f64>),
    Singles(PyBuffer<f32>),
    /// Decimals and fractions.
    Texts(Vec<String>),
}

/// The number of ends of the edges.
#[derive(FromPyObject)]
enum Sizes {
    OfAll(usize),
    OfEach(Vec<usize>),
}

/// The double that prints as this single does.
fn widened(single: f32) -> f64 {
    zmij::Buffer::new().format(single).parse().unwrap_or(single.into())
}

impl Graph {
    /// Those of the edges that have one.
    pub fn weights(&self) -> Vec<Weight> {
        (0..self.0.edges() as u32).filter_map(|edge| self.0.weight(edge)).collect()
    }
}

#[pymethods]
impl Graph {
    /// `ends` has those of each edge in turn, and `sizes` says how many those are. An empty buffer may be misaligned, so `None`
    /// stands for it. Without labels, the vertices go by their numbers.
    #[new]
    fn new(
        py: Python<'_>,
        sizes: Sizes,
        vertices: u32,
        ends: Option<PyBuffer<u32>>,
        weights: Option<Weights>,
        labels: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let (ends, mut texts) = (ends.map_or(Ok(Vec::new()), |ends| ends.to_vec(py))?, Vec::new());
        let doubles = match weights {
            Some(Weights::Doubles(doubles)) => doubles.to_vec(py)?,
            Some(Weights::Singles(singles)) => singles.to_vec(py)?.into_iter().map(widened).collect(),
            Some(Weights::Texts(own)) => {
                texts = own;
                Vec::new()
            }
            None => Vec::new(),
        };
        let build = || -> Result<_, Error> {
            let numbered = if labels.is_some() { 0 } else { vertices };
            let mut graph = match sizes {
                Sizes::OfAll(2) => poly_problems::Graph::from_edges::<2>(numbered, [])?,
                Sizes::OfAll(_) => poly_problems::Graph::from_edges::<3>(numbered, [])?,
                Sizes::OfEach(_) => poly_problems::Graph::of_any_sizes(numbered),
            };
            labels.iter().flatten().for_each(|label| _ = graph.add_vertex(label));
            let sizes = match sizes {
                Sizes::OfAll(_) if texts.is_empty() => return graph.with_doubles(ends, doubles),
                Sizes::OfAll(size) => vec![size; texts.len()],
                Sizes::OfEach(sizes) => sizes,
            };
            let mut rest = &ends[..];
            for (edge, size) in sizes.into_iter().enumerate() {
                let of_text =
                    texts.get(edge).map(|text| Weight::of_fraction(text).map_or_else(|| text.parse(), Ok));
                let weight = of_text.transpose()?.or(doubles.get(edge).copied().map(Weight::of_double));
                graph.add_edge(rest.split_off(..size).unwrap_or_default(), weight)?;
            }
            Ok(graph)
        };
        Ok(Self(Arc::new(build().map_err(to_python)?)))
    }

    fn labels(&self) -> Vec<String> {
        (0..self.0.vertices() as u32).map(|vertex| self.0.label(vertex).into()).collect()
    }

    /// The number of ends of each edge, unless all have the problem's usual number.
    fn sizes(&self) -> Option<Vec<usize>> {
        (self.0.arity() == 0).then(|| self.0.all_ends().map(<[u32]>::len).collect())
    }

    fn ends(&self) -> Vec<u32> {
        (0..self.0.edges() as u32).flat_map(|edge| self.0.ends(edge)).copied().collect()
    }

    /// Whether some edge has a weight other than 1.
    fn has_weights(&self) -> bool {
        self.weights().into_iter().any(|weight| weight != 1.into())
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
