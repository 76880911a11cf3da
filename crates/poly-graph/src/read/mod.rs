//! Graph, matrix and text files, as people and programs save them.
//!
//! Every reader takes gzip, and the text readers take UTF-8, UTF-16 and Windows-1252 with any line ending.
//! What is read in a way that its author might not expect adds a line to `notes`, for the user to see. What
//! could be read in two ways is an error that names the field of [`ReadOptions`] that settles it: `header = true`
//! stands for setting [`ReadOptions::header`] to `Some(true)`. Lines and entries of a file count from 1.
//!
//! `detect` finds the format. That format's module, one for each, makes a `draft::Draft` of what the file
//! says, and the draft becomes the graph that is wanted. Edge lists and dense matrices share `table`.

mod adjacency_json;
mod adjacency_list;
mod adjacency_matrix;
mod arrows;
mod attributes;
mod bytes;
mod dense;
mod detect;
mod dimacs;
mod dot;
mod draft;
mod edge_list;
mod format;
mod gml;
mod graphml;
mod header;
mod hif;
mod hmetis;
mod hyperedges;
mod json;
mod limits;
mod lookalikes;
mod matrix;
mod matrix_market;
mod metis;
mod mixed_list;
mod nauty;
mod node_link;
mod pajek;
mod planar_code;
mod references;
mod scanner;
mod table;
mod text;

use std::io::{BufReader, Cursor, Read};
use std::path::PathBuf;

/// The name of [`ReadOptions`] in the first release.
pub use ReadOptions as Options;
use draft::Draft;
pub use format::Format;
pub use matrix::matrix;
pub use table::Separator;

use crate::{Error, Graph, Purpose, Wording};

/// How to read a file where its content does not tell.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Default: recognised by extension and content.
    pub format: Option<Format>,
    /// The file's name, whose extension is evidence of its format. It is not opened.
    pub path: Option<PathBuf>,
    /// What separates the fields of an edge list or a matrix. Default: detected.
    pub separator: Option<Separator>,
    /// Whether a table starts with column names or sizes. Default: detected, or an error if in doubt.
    pub header: Option<bool>,
    /// Keeps only the edges of three vertices, and their vertices. An edge list then has no weights.
    pub only_triples: bool,
    /// For a hypergraph, makes every field of an edge list a vertex, so that its edges have any size and no weights. Other
    /// formats need no option for that.
    pub mixed: bool,
    /// For a hypergraph, leaves out the edges of more vertices than this, and the vertices that only they have.
    pub largest_edge: Option<usize>,
    /// For an undirected problem, reads two opposite arcs as one edge.
    pub merge_opposite: bool,
    /// The column or attribute that holds the weights. Default: `weight`, or a column with a similar name.
    pub weight: Option<String>,
    /// The columns of an edge list that hold the ends, by their names or by their numbers from 1. Default: those with
    /// names such as `source` and `target` or `from_bus` and `to_bus`, or else the first.
    pub ends: Option<Vec<String>>,
    /// What a zero in a matrix is. Default: an edge if it is stored as a coordinate, and otherwise none.
    pub zeros: Option<Zeros>,
    /// Takes weights such as `1/3`, which no decimal equals. Whoever sets it must divide totals by
    /// `Totals::denominator` of `poly-problems`. Without it, such a weight counts as no number.
    pub fractions: bool,
    /// Expects weights that are names or expressions, so that those raise no doubt.
    pub symbols: bool,
    /// How notes and errors name these settings, and the edges of the graphs. Default: [`Wording::LIBRARY`].
    pub wording: &'static Wording,
}

/// What a zero in a matrix stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Zeros {
    /// An edge of weight zero, as in a cost matrix.
    Edges,
    /// No edge.
    Absent,
}

impl ReadOptions {
    fn weight_name(&self) -> &str {
        self.weight.as_deref().unwrap_or("weight")
    }
}

fn syntax(line: usize, cause: impl Into<String>) -> Error {
    Error::Syntax { line, cause: cause.into() }
}

/// The name that is `wanted`, or else the first that differs from it only in case.
fn spelling<'a, Names: Iterator<Item = &'a str>>(wanted: &str, names: impl Fn() -> Names) -> Option<&'a str> {
    names().find(|&name| name == wanted).or_else(|| names().find(|name| name.eq_ignore_ascii_case(wanted)))
}

/// The whole of a text file.
///
/// # Errors
/// If it cannot be read, is above 256 MiB, or is not text.
pub fn text(source: impl Read, notes: &mut Vec<String>) -> Result<String, Error> {
    text::decode(&bytes::within_limit(bytes::decompressed(source)?)?, notes)
}

/// The graphs of a file, read one at a time where the format holds many.
pub struct Graphs<'a> {
    reading: Reading<'a>,
    purpose: Purpose,
    options: ReadOptions,
    notes: Vec<String>,
    reported: usize,
}

/// The drafts of a file, and how it is read.
struct Reading<'a> {
    drafts: Box<dyn Iterator<Item = Result<Draft, Error>> + 'a>,
    format: Format,
    separator: Option<Separator>,
}

impl<'a> Reading<'a> {
    fn streamed(format: Format, drafts: impl Iterator<Item = Result<Draft, Error>> + 'a) -> Self {
        Self { drafts: Box::new(drafts), format, separator: None }
    }

    fn whole(format: Format, drafts: Vec<Draft>) -> Self {
        Self::streamed(format, drafts.into_iter().map(Ok))
    }
}

/// Opens a graph file for a `purpose`, which decides the size of edges and whether they are arcs.
///
/// ```
/// use poly_graph::Purpose;
/// use poly_graph::read::{self, ReadOptions};
///
/// let file = "source,target,colour\nOslo,Rome,red\nRome,Bonn,blue\n";
/// let mut graphs = read::graphs(Purpose::EDGES, file.as_bytes(), &ReadOptions::default())?;
/// let graph = graphs.next().expect("an edge list holds one graph")?;
/// assert_eq!(graph.edges(), 2);
/// assert_eq!(graph.label(2), "Bonn");
/// assert_eq!(graphs.notes(), [r#"the column "colour" is ignored"#]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// With the position and the cause, if the file is malformed, ambiguous or beyond a limit.
pub fn graphs<'a>(
    purpose: Purpose,
    source: impl Read + 'a,
    options: &ReadOptions,
) -> Result<Graphs<'a>, Error> {
    /// Enough to tell the formats that are streamed.
    const HEAD: u64 = 1 << 14;
    let (mut source, mut head, mut notes) = (bytes::decompressed(source)?, Vec::new(), Vec::new());
    source.by_ref().take(HEAD).read_to_end(&mut head).map_err(bytes::unreadable)?;
    let streamed = detect::streamed(&head, options);
    let source = BufReader::new(Cursor::new(head).chain(source));
    let reading = match streamed {
        Some(Format::PlanarCode) => Reading::streamed(Format::PlanarCode, planar_code::graphs(source)?),
        Some(format) => Reading::streamed(format, nauty::graphs(source)),
        None => {
            let text = text::decode(&bytes::within_limit(source)?, &mut notes)?;
            let format = detect::of_text(&text, purpose, options, &mut notes)?;
            read_text(text, format, purpose, options, &mut notes)?
        }
    };
    let name = reading.format.name();
    let Wording { weight, ends, zeros, as_matrix, .. } = options.wording;
    if options.weight.is_some() && !reading.format.names_its_weights() {
        return Err(Error::Invalid(format!(
            "this is {name}, whose weights have no names; leave out {weight}"
        )));
    }
    if options.ends.is_some() && reading.format != Format::EdgeList {
        return Err(Error::Invalid(format!("{ends} is for edge lists, and this is read as {name}")));
    }
    if options.zeros.is_some() && !matches!(reading.format, Format::Matrix | Format::MatrixMarket) {
        return Err(Error::Invalid(format!(
            "{zeros} is for matrices, and this is read as {name}; {as_matrix} may be needed"
        )));
    }
    Ok(Graphs { reading, purpose, options: options.clone(), notes, reported: 0 })
}

fn read_text<'a>(
    text: String,
    format: Format,
    purpose: Purpose,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Reading<'a>, Error> {
    let drafts = match format {
        Format::Graph6 | Format::Sparse6 | Format::Digraph6 => {
            return Ok(Reading::streamed(format, nauty::graphs(Cursor::new(text))));
        }
        Format::PlanarCode => unreachable!("it is always streamed"),
        Format::EdgeList => return read_table(&text, purpose, options, notes),
        Format::Json | Format::NodeLink | Format::AdjacencyJson | Format::Hif => {
            return read_json(&text, format, purpose, options, notes);
        }
        Format::AdjacencyList => vec![adjacency_list::read(&text, purpose, options, notes)?],
        Format::Dimacs => vec![dimacs::read(&text, notes)?],
        Format::Dot => dot::graphs(&text, purpose, options, notes)?,
        Format::Gml => gml::graphs(&text, options, notes)?,
        Format::GraphMl => graphml::graphs(&text, options)?,
        Format::Hmetis => vec![hmetis::read(&text)?],
        Format::Matrix => {
            vec![adjacency_matrix::graph(&dense::read(&text, options, notes)?, purpose, options, notes)?]
        }
        Format::MatrixMarket => vec![matrix_market::graph(&text, purpose, options, notes)?],
        Format::Metis => vec![metis::read(&text)?],
        Format::Pajek => pajek::graphs(&text, notes)?,
    };
    Ok(Reading::whole(format, drafts))
}

fn read_table<'a>(
    text: &str,
    purpose: Purpose,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Reading<'a>, Error> {
    if options.mixed && purpose.arity == 3 {
        let (draft, separator) = mixed_list::read(text, options, notes)?;
        return Ok(Reading { separator: Some(separator), ..Reading::whole(Format::EdgeList, vec![draft]) });
    }
    let table = edge_list::table(text, purpose.arity, options, notes)?;
    let separator = Some(table.separator);
    let format =
        options.format.map_or_else(|| detect::of_table(&table, purpose.arity, options, notes), Ok)?;
    let draft = match format {
        Format::Matrix => {
            adjacency_matrix::graph(&dense::of_table(table, options, notes)?, purpose, options, notes)?
        }
        Format::AdjacencyList => adjacency_list::read_multiline(&table.rows, options)?,
        _ => edge_list::read(text, table, purpose.arity, options, notes)?,
    };
    Ok(Reading { separator, ..Reading::whole(format, vec![draft]) })
}

fn read_json<'a>(
    text: &str,
    format: Format,
    purpose: Purpose,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Reading<'a>, Error> {
    let document = json::parse(text)?;
    let format = if format == Format::Json { detect::of_json(&document)? } else { format };
    let draft = match format {
        Format::NodeLink => node_link::read(&document, options, notes)?,
        Format::AdjacencyJson => adjacency_json::read(&document, options)?,
        _ => hif::read(&document, purpose, options, notes)?,
    };
    Ok(Reading::whole(format, vec![draft]))
}

impl std::fmt::Debug for Graphs<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Graphs")
            .field("purpose", &self.purpose)
            .field("format", &self.reading.format)
            .field("options", &self.options)
            .field("notes", &self.notes)
            .finish_non_exhaustive()
    }
}

impl Graphs<'_> {
    /// How the file is read, in words such as "an edge list separated by commas".
    pub fn description(&self) -> String {
        let name = self.reading.format.name();
        match self.reading.separator {
            None => name.into(),
            Some(Separator::Space) => format!("{name} separated by blanks"),
            Some(separator) => format!("{name} separated by {}s", separator.name()),
        }
    }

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
        let graph = self.reading.drafts.next()?.and_then(|mut draft| {
            if self.purpose.arity == 3 {
                notes = hyperedges::select(&mut draft, &self.options);
            }
            draft.finish(self.purpose, &self.options, &mut notes)
        });
        notes.retain(|note| self.notes.len() < MAX_NOTES && !self.notes.contains(note));
        self.notes.append(&mut notes);
        if graph.is_err() {
            self.reading.drafts = Box::new(std::iter::empty());
        }
        Some(graph)
    }
}
