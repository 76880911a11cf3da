//! Graph, matrix and text files, as people and programs save them.
//!
//! Every reader takes gzip, and the text readers take UTF-8, UTF-16 and Windows-1252 with any line ending.
//! What is read in a way that its author might not expect adds a line to `notes`, for the user to see. What
//! could be read in two ways is an error that names the command-line option to settle it.

mod dimacs;
mod draft;
mod edge_list;
mod format;
mod graphml;
mod header;
mod hif;
mod hmetis;
mod json;
mod limits;
mod matrix;
mod matrix_market;
mod nauty;
mod node_link;
mod planar_code;
mod table;
mod text;

use std::io::{BufRead, BufReader, Cursor, Read};

use draft::Draft;
pub use format::Format;
pub use matrix::matrix;
pub use table::Separator;

use crate::{Error, Graph, Problem};

/// How to read a file where its content does not tell.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Default: recognised by content.
    pub format: Option<Format>,
    /// What separates the fields of an edge list or a matrix. Default: detected.
    pub separator: Option<Separator>,
    /// Whether an edge list starts with column names or sizes. Default: detected, or an error if in doubt.
    pub header: Option<bool>,
    /// Keeps only the edges of three vertices, and their vertices. An edge list then has no weights.
    pub only_triples: bool,
    /// For an undirected problem, reads two opposite arcs as one edge.
    pub merge_opposite: bool,
}

fn syntax(line: usize, cause: impl Into<String>) -> Error {
    Error::Syntax { line, cause: cause.into() }
}

/// The whole of a text file.
///
/// # Errors
/// If it cannot be read, is above 256 MiB, or is not text.
pub fn text(source: impl Read, notes: &mut Vec<String>) -> Result<String, Error> {
    text::decode(&text::within_limit(text::decompressed(source)?)?, notes)
}

/// The graphs of a file, read one at a time where the format holds many.
pub struct Graphs<'a> {
    drafts: Drafts<'a>,
    problem: Problem,
    options: Options,
    notes: Vec<String>,
    reported: usize,
}

type Drafts<'a> = Box<dyn Iterator<Item = Result<Draft, Error>> + 'a>;

/// Opens a graph file for `problem`, which decides the size of edges and whether they are arcs.
///
/// # Errors
/// With the place and the cause, if the file is malformed, ambiguous or beyond a limit.
pub fn graphs<'a>(problem: Problem, source: impl Read + 'a, options: &Options) -> Result<Graphs<'a>, Error> {
    /// Enough to tell the formats that are streamed.
    const HEAD: u64 = 1 << 14;
    let (mut source, mut head, mut notes) = (text::decompressed(source)?, Vec::new(), Vec::new());
    source.by_ref().take(HEAD).read_to_end(&mut head).map_err(text::unreadable)?;
    let streamed = Format::streamed(&head, options.format);
    let source = BufReader::new(Cursor::new(head).chain(source));
    let drafts = match streamed {
        Some(Format::PlanarCode) => Box::new(planar_code::graphs(source)?),
        Some(_) => lines_of_nauty(source),
        None => whole(problem, text::decode(&text::within_limit(source)?, &mut notes)?, options, &mut notes)?,
    };
    Ok(Graphs { drafts, problem, options: options.clone(), notes, reported: 0 })
}

fn lines_of_nauty<'a>(source: impl BufRead + 'a) -> Drafts<'a> {
    Box::new(nauty::graphs(source))
}

fn whole<'a>(
    problem: Problem,
    text: String,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Drafts<'a>, Error> {
    let draft = match options.format.map_or_else(|| Format::of_text(&text, problem, options, notes), Ok)? {
        Format::Graph6 | Format::Sparse6 | Format::Digraph6 => return Ok(lines_of_nauty(Cursor::new(text))),
        Format::GraphMl => return Ok(Box::new(graphml::graphs(&text)?.into_iter().map(Ok))),
        Format::PlanarCode => unreachable!("it is always streamed"),
        Format::EdgeList => edge_list::read(&text, problem.arity(), options, notes)?,
        Format::Dimacs => dimacs::read(&text, notes)?,
        Format::MatrixMarket => matrix_market::graph(&text)?,
        Format::Hmetis => hmetis::read(&text)?,
        Format::NodeLink => node_link::read(&json::parse(&text)?)?,
        Format::Hif => hif::read(&json::parse(&text)?)?,
        Format::Json => json::read(&json::parse(&text)?)?,
    };
    Ok(Box::new(std::iter::once(Ok(draft))))
}

impl Graphs<'_> {
    /// The remarks since the last call. None is given twice.
    pub fn notes(&mut self) -> &[String] {
        &self.notes[std::mem::replace(&mut self.reported, self.notes.len())..]
    }
}

/// It ends after an error.
impl Iterator for Graphs<'_> {
    type Item = Result<Graph, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        const MAX_NOTES: usize = 32;
        let mut notes = Vec::new();
        let graph =
            self.drafts.next()?.and_then(|draft| draft.finish(self.problem, &self.options, &mut notes));
        notes.retain(|note| self.notes.len() < MAX_NOTES && !self.notes.contains(note));
        self.notes.append(&mut notes);
        if graph.is_err() {
            self.drafts = Box::new(std::iter::empty());
        }
        Some(graph)
    }
}
