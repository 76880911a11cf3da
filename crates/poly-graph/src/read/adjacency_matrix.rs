//! The graph of a matrix: a square one is an adjacency matrix, and any other joins its rows to its columns.

use std::collections::HashSet;

use super::dense::Dense;
use super::draft::{Draft, Position, ReadWeight};
use super::limits::MAX_VERTICES;
use super::table::{counts_up, is_fraction, is_number};
use super::{ReadOptions, Zeros, syntax};
use crate::{Error, Purpose, Weight, Wording};

/// The vertices of a matrix's graph, and those that its rows and columns stand for.
pub(super) struct Frame {
    pub(super) draft: Draft,
    /// The vertex of each column, unless it is that of the row with the same index.
    columns: Option<Vec<u32>>,
    pub(super) is_bipartite: bool,
}

impl Frame {
    /// Vertices from 1, or for a rectangle r1, r2, … and c1, c2, ….
    pub(super) fn numbered(rows: usize, columns: usize, entries: usize) -> Result<Self, Error> {
        /// These labels take memory, so a short file may not claim many.
        const FREE_LABELS: usize = 1 << 20;
        if rows == columns {
            return Ok(Self { draft: Draft::new(1..rows + 1), columns: None, is_bipartite: false });
        }
        if rows + columns > MAX_VERTICES.min(FREE_LABELS + 2 * entries) {
            let cause = format!(
                "a matrix of {rows} by {columns} with {entries} entries is above the limit on vertices"
            );
            return Err(Error::Invalid(cause));
        }
        let numbers = |count: usize| (1..=count).map(|number| number.to_string()).collect::<Vec<_>>();
        Self::bipartite(&numbers(rows), &numbers(columns), true)
    }

    fn bipartite(rows: &[String], columns: &[String], is_prefixed: bool) -> Result<Self, Error> {
        let mut draft = Draft::new(0..0);
        let mut declare = |labels: &[String], prefix: &str| {
            let prefix = if is_prefixed { prefix } else { "" };
            labels
                .iter()
                .map(|label| declare(&mut draft, &format!("{prefix}{label}")))
                .collect::<Result<Vec<_>, _>>()
        };
        declare(rows, "r")?;
        let columns = Some(declare(columns, "c")?);
        Ok(Self { draft, columns, is_bipartite: true })
    }

    fn labelled(matrix: &Dense, purpose: Purpose, notes: &mut Vec<String>) -> Result<Self, Error> {
        let (height, width) = (matrix.rows.len(), matrix.columns);
        // R heads unnamed columns V1, V2, … or X1, X2, ….
        let is_default =
            |labels: &[String]| counts_up(labels.iter().map(|label| label.trim_start_matches(['V', 'X'])));
        let (rows, columns) = match (&matrix.row_labels, &matrix.column_labels) {
            (None, None) => return Self::numbered(height, width, height * width),
            (Some(labels), None) | (None, Some(labels)) if height == width => (labels, labels),
            (Some(rows), Some(columns))
                if height == width
                    && (is_default(rows) || is_default(columns))
                    && !same_set(rows, columns)
                    && !is_assignment(matrix, purpose) =>
            {
                notes.push(
                    "one side of the matrix is only numbered, so it is read as the same vertices as the other; for a bipartite graph, name both"
                        .into(),
                );
                let names = if is_default(columns) { rows } else { columns };
                (names, names)
            }
            (Some(rows), Some(columns)) => (rows, columns),
            (rows, columns) => {
                let or_numbers = |labels: &Option<Vec<String>>, prefix: char, count: usize| {
                    labels
                        .clone()
                        .unwrap_or_else(|| (1..=count).map(|number| format!("{prefix}{number}")).collect())
                };
                return Self::bipartite(
                    &or_numbers(rows, 'r', height),
                    &or_numbers(columns, 'c', width),
                    false,
                );
            }
        };
        if height == width && same_set(rows, columns) {
            let mut draft = Draft::new(0..0);
            rows.iter().try_for_each(|label| declare(&mut draft, label).map(drop))?;
            let columns = Some(columns.iter().map(|label| draft.vertices.add_vertex(label)).collect());
            return Ok(Self { draft, columns, is_bipartite: false });
        }
        let row_set: HashSet<&String> = rows.iter().collect();
        let shares_labels = columns.iter().any(|label| row_set.contains(label));
        if height == width {
            if let Some(stranger) = columns.iter().find(|label| shares_labels && !row_set.contains(label)) {
                return Err(Error::Invalid(format!(
                    "the column {stranger:?} has no row, though other columns do"
                )));
            }
            notes.push(
                "the rows and the columns have different labels, so the matrix is read as a bipartite graph"
                    .into(),
            );
        }
        Self::bipartite(rows, columns, shares_labels)
    }

    pub(super) fn ends(&self, row: usize, column: usize) -> [u32; 2] {
        [row as u32, self.columns.as_ref().map_or(column as u32, |vertices| vertices[column])]
    }
}

/// Whether a square matrix is to match its rows to its columns, since it is no undirected graph without loops.
fn is_assignment(matrix: &Dense, purpose: Purpose) -> bool {
    let entry = |row: usize, column: usize| match matrix.rows[row].fields[column].as_str() {
        "" => ReadWeight::Number(0.into()),
        cell => ReadWeight::of_cell(cell, matrix.notation),
    };
    let is_loop = |at: usize| entry(at, at) != ReadWeight::Number(0.into());
    let is_one_way = |row: usize| (0..row).any(|column| entry(row, column) != entry(column, row));
    purpose.may_be_assignment && (0..matrix.columns).any(|at| is_loop(at) || is_one_way(at))
}

fn same_set(some: &[String], others: &[String]) -> bool {
    some.iter().collect::<HashSet<_>>() == others.iter().collect()
}

fn declare(draft: &mut Draft, label: &str) -> Result<u32, Error> {
    if draft.vertices.vertex(label).is_some() {
        return Err(Error::Invalid(format!("two rows or columns have the label {label:?}")));
    }
    Ok(draft.vertices.add_vertex(label))
}

/// Decides which zeros are edges, and notices where the default may not be what was meant.
pub(super) struct ZeroRule {
    stated: Option<Zeros>,
    default: Zeros,
    loops_matter: bool,
    has_telling_zero: bool,
    has_weights: bool,
}

impl ZeroRule {
    pub(super) fn new(default: Zeros, purpose: Purpose, options: &ReadOptions) -> Self {
        let loops_matter = purpose.uses_loops;
        Self { stated: options.zeros, default, loops_matter, has_telling_zero: false, has_weights: false }
    }

    pub(super) fn is_edge(&mut self, ends: [u32; 2], weight: Option<&ReadWeight>) -> bool {
        let equals = |value: i64| weight == Some(&ReadWeight::Number(Weight::from(value)));
        if !equals(0) {
            self.has_weights |= !equals(1);
            return true;
        }
        self.has_telling_zero |= self.loops_matter || ends[0] != ends[1];
        self.stated.unwrap_or(self.default) == Zeros::Edges
    }

    pub(super) fn note(&self, wording: &Wording) -> Option<String> {
        let Wording { zeros_as_edges, zeros_as_absent, .. } = wording;
        let remark = match self.default {
            _ if self.stated.is_some() || !self.has_telling_zero => return None,
            Zeros::Edges => format!("a stored zero is read as an edge; {zeros_as_absent} leaves it out"),
            // Among zeros and ones, a zero is no cost.
            Zeros::Absent if !self.has_weights => return None,
            Zeros::Absent => {
                format!(
                    "a zero is read as no edge; {zeros_as_edges} reads it as a free edge, as in a cost matrix"
                )
            }
        };
        Some(remark)
    }
}

/// A remark if the last row or column is labelled as a spreadsheet's totals are.
fn totals_note(matrix: &Dense) -> Option<String> {
    let is_total =
        |label: &&String| ["total", "totals", "grand total", "sum", "all"].contains(&&*label.to_lowercase());
    let sides = [&matrix.row_labels, &matrix.column_labels];
    let label = sides.into_iter().filter_map(|labels| labels.as_ref()?.last()).find(is_total)?;
    Some(format!("{label:?} is read as a vertex; if it holds totals, remove it"))
}

pub(super) fn graph(
    matrix: &Dense,
    purpose: Purpose,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Draft, Error> {
    let mut frame = Frame::labelled(matrix, purpose, notes)?;
    notes.extend(totals_note(matrix));
    let mut zeros = ZeroRule::new(Zeros::Absent, purpose, options);
    for (index, row) in matrix.rows.iter().enumerate() {
        for (column, cell) in row.fields.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            // Whether there is an edge depends on the entry, so it must be a number or an infinity.
            if !is_number(cell) && !is_fraction(cell) && !cell.parse().is_ok_and(|value: f64| !value.is_nan())
            {
                let cause =
                    format!("entry ({}, {}) is {cell:?}, not a decimal or a fraction", index + 1, column + 1);
                return Err(syntax(row.line, cause));
            }
            let (ends, weight) = (frame.ends(index, column), ReadWeight::of_cell(cell, matrix.notation));
            if zeros.is_edge(ends, Some(&weight)) {
                frame.draft.push(ends, Some(weight), None, Position::Line(row.line))?;
            }
        }
    }
    notes.extend(zeros.note(options.wording));
    if !frame.is_bipartite {
        // A symmetric matrix is an undirected graph, and any other a digraph.
        frame.draft.edges.iter_mut().for_each(|edge| edge.directed = Some(true));
        if !purpose.is_directed {
            frame.draft.fold_if_symmetric()?;
        }
    }
    Ok(frame.draft)
}
