//! Graphs from Python's lists, or from a file.

use std::path::PathBuf;
use std::sync::Arc;

use poly_problems::{Error, read};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::question::problem_named;
use crate::settings::Settings;
use crate::work::{interruptible, to_python};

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

    /// The only graph of a file, and the reader's remarks.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        problem: &str,
        path: PathBuf,
        weight: Option<String>,
    ) -> PyResult<(Self, Vec<String>)> {
        let (problem, file) = (problem_named(problem, Some(0), false)?, std::fs::File::open(&path)?);
        let mut options = read::ReadOptions::default();
        options.weight = weight;
        let outcome = interruptible(py, Settings::default(), move |_| {
            let mut graphs = read::graphs(problem, file, &options)?;
            match (graphs.next().transpose()?, graphs.next()) {
                (Some(graph), None) => Ok((Self(Arc::new(graph)), graphs.notes().to_vec())),
                _ => Err(Error::Invalid("the file must hold exactly one graph".into())),
            }
        });
        outcome.map_err(|error| match error.is_instance_of::<PyValueError>(py) {
            true => PyValueError::new_err(format!("{}: {}", path.display(), error.value(py))),
            false => error,
        })
    }

    fn labels(&self) -> Vec<String> {
        (0..self.0.vertices() as u32).map(|vertex| self.0.label(vertex).into()).collect()
    }

    fn ends(&self) -> Vec<u32> {
        (0..self.0.edges() as u32).flat_map(|edge| self.0.ends(edge)).copied().collect()
    }
}
