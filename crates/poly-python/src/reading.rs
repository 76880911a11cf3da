//! The command's readers, for files and for the names of a table's columns.

use std::path::PathBuf;
use std::sync::Arc;

use poly_problems::Error;
use poly_problems::read::{self, Format, ReadOptions, Separator, Zeros};
use pyo3::prelude::*;

use crate::graph::Graph;
use crate::keywords::WORDING;
use crate::question::{named, problem_named};
use crate::settings::Settings;
use crate::work::interruptible;

/// The formats that a reader may ask the user to choose between.
const FORMATS: [(&str, Format); 4] = [
    ("edge-list", Format::EdgeList),
    ("matrix", Format::Matrix),
    ("adjacency-list", Format::AdjacencyList),
    ("graph6", Format::Graph6),
];
const SEPARATORS: [(&str, Separator); 4] = [
    ("space", Separator::Space),
    ("tab", Separator::Tab),
    ("comma", Separator::Comma),
    ("semicolon", Separator::Semicolon),
];
const ZEROS: [(&str, Zeros); 2] = [("edges", Zeros::Edges), ("absent", Zeros::Absent)];

/// The attributes of Python's `Reading`.
#[derive(Debug, FromPyObject)]
pub struct Reading {
    problem: String,
    weight: Option<String>,
    ends: Option<Vec<String>>,
    input_format: Option<String>,
    separator: Option<String>,
    header: Option<bool>,
    zeros: Option<String>,
    only_triples: bool,
    mixed: bool,
    largest_edge: Option<usize>,
    merge_opposite: bool,
    symbols: bool,
}

impl Reading {
    fn options(self, path: PathBuf) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        options.path = Some(path);
        options.weight = self.weight;
        options.ends = self.ends;
        options.format = self.input_format.map(|name| named(&name, &FORMATS)).transpose()?;
        options.separator = self.separator.map(|name| named(&name, &SEPARATORS)).transpose()?;
        options.header = self.header;
        options.zeros = self.zeros.map(|name| named(&name, &ZEROS)).transpose()?;
        options.only_triples = self.only_triples;
        options.mixed = self.mixed;
        options.largest_edge = self.largest_edge;
        options.merge_opposite = self.merge_opposite;
        options.symbols = self.symbols;
        options.fractions = true;
        options.wording = &WORDING;
        Ok(options)
    }
}

/// The only graph of a file, its format in words, and the reader's notes.
#[pyfunction]
pub fn read_file(py: Python<'_>, path: PathBuf, reading: Reading) -> PyResult<(Graph, String, Vec<String>)> {
    let problem = problem_named(&reading.problem, Some(0), false)?;
    let file = std::fs::File::open(&path)?;
    let options = reading.options(path)?;
    interruptible(py, Settings::default(), move |_| {
        let mut graphs = read::graphs(problem, file, &options)?;
        match (graphs.next().transpose()?, graphs.next()) {
            (Some(graph), None) => {
                Ok((Graph(Arc::new(graph)), graphs.description(), graphs.notes().to_vec()))
            }
            _ => Err(Error::Invalid("the file must hold exactly one graph".into())),
        }
    })
}

/// The positions of an edge's ends, and that of its weight.
type Columns = (Vec<usize>, Option<usize>);

/// The columns that a file with this header would be read by, if the header is recognised.
///
/// The reader is given the header above one row, in which each cell is its own position.
#[pyfunction]
pub fn named_columns(problem: &str, names: Vec<String>, weight: Option<String>) -> PyResult<Option<Columns>> {
    let problem = problem_named(problem, Some(0), false)?;
    let header: Vec<String> = names.iter().map(|name| format!("\"{}\"", name.replace('"', "\"\""))).collect();
    let positions: Vec<String> = (0..names.len()).map(|position| position.to_string()).collect();
    let table = format!("{}\n{}\n", header.join(","), positions.join(","));

    let mut options = ReadOptions::default();
    options.format = Some(Format::EdgeList);
    options.separator = Some(Separator::Comma);
    options.weight = weight;
    let graph = read::graphs(problem, table.as_bytes(), &options).ok().and_then(|mut all| all.next()?.ok());
    Ok(graph.as_ref().and_then(columns_of_only_edge))
}

/// An unrecognised header has been read as a second edge.
fn columns_of_only_edge(graph: &poly_problems::Graph) -> Option<Columns> {
    if graph.edges() != 1 {
        return None;
    }
    let ends = graph.ends(0).iter().map(|&end| graph.label(end).parse().ok()).collect::<Option<_>>()?;
    Some((ends, graph.weight(0).and_then(|weight| weight.to_string().parse().ok())))
}
