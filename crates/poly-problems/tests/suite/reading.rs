//! Reading a file from memory, and showing the result as text.

use poly_arith::Rationals;
use poly_problems::read::{self, Format, ReadOptions};
use poly_problems::{Error, Graph, Problem};

use crate::instances::Z;

pub fn with(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

/// The edges of each graph as text, then the notes.
pub fn shown(
    problem: Problem,
    bytes: impl AsRef<[u8]>,
    options: &ReadOptions,
) -> Result<(String, String), Error> {
    let mut graphs = read::graphs(problem, bytes.as_ref(), options)?;
    let text = graphs.by_ref().map(|graph| Ok(describe(&graph?))).collect::<Result<Vec<_>, Error>>()?;
    Ok((text.join(" | "), graphs.notes().join("\n")))
}

pub fn describe(graph: &Graph) -> String {
    let edge = |edge: u32| {
        let labels: Vec<_> = graph.ends(edge).iter().map(|&end| graph.label(end)).collect();
        format!(
            " {}{}",
            labels.join("-"),
            graph.weight(edge).map_or(String::new(), |weight| format!(":{weight}"))
        )
    };
    format!("{};{}", graph.vertices(), (0..graph.edges() as u32).map(edge).collect::<String>())
}

pub fn clean(problem: Problem, bytes: impl AsRef<[u8]>) -> String {
    shown(problem, bytes, &ReadOptions::default()).unwrap().0
}

pub fn refusal(problem: Problem, bytes: impl AsRef<[u8]>) -> String {
    shown(problem, bytes, &ReadOptions::default()).unwrap_err().to_string()
}

const FORMATS: [Format; 17] = {
    use Format::*;
    [
        EdgeList,
        Graph6,
        PlanarCode,
        Dimacs,
        MatrixMarket,
        GraphMl,
        Json,
        NodeLink,
        Hif,
        Hmetis,
        Gml,
        Dot,
        Pajek,
        AdjacencyJson,
        AdjacencyList,
        Metis,
        Matrix,
    ]
};

/// Runs every reader, none of which may panic.
pub fn read_as_anything(bytes: &[u8]) {
    for (format, problem) in FORMATS.into_iter().map(Some).chain([None]).flat_map(|format| {
        [(format, Problem::Hypertrees), (format, Problem::CycleCovers), (format, Problem::Trees)]
    }) {
        if let Err(error) = shown(
            problem,
            bytes,
            &with(|options| (options.format, options.only_triples) = (format, bytes.len().is_multiple_of(2))),
        ) {
            assert!(matches!(error, Error::Syntax { line: 1.., .. } | Error::Invalid(_)));
        }
    }
    let _ = read::matrix(&Rationals(Z), bytes, &ReadOptions::default(), &mut Vec::new());
}

pub fn notes(problem: Problem, bytes: impl AsRef<[u8]>) -> String {
    shown(problem, bytes, &ReadOptions::default()).unwrap().1
}
