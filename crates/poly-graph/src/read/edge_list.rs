//! One edge a line.

use super::arrows::{ARROWS, remove_arrow};
use super::draft::{Draft, Position, ReadWeight, not_a_weight};
use super::header::{self, Columns};
use super::table::{self, Expected, Notation, Row, Table, is_error_cell, is_weight};
use super::{ReadOptions, attributes, syntax};
use crate::{Error, Wording};

/// The file's table, in the dialect that makes its rows edges.
pub(super) fn table(
    text: &str,
    arity: usize,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Table, Error> {
    let is_row = |cells: &[&str]| {
        let ends = arity + usize::from(cells.get(1).is_some_and(|cell| ARROWS.contains(cell)));
        let is_weight =
            |cell: &str| options.symbols || cell.starts_with('{') || is_weight(cell.trim_matches('"'));
        cells.len() == ends || cells.len() == ends + 1 && is_weight(cells[ends])
    };
    let is_header = |cells: &[&str]| header::columns(cells, arity, options).is_some();
    let expected = Expected { is_row: &is_row, is_header: &is_header };
    let mut table = table::read(text, options.separator, &expected, options.wording, notes)?;
    if options.header != Some(false) {
        table.restore_corner();
    }
    Ok(table)
}

pub(super) fn read(
    text: &str,
    mut table: Table,
    arity: usize,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Draft, Error> {
    let header = header::detect(&mut table, arity, options, notes)?;
    let rows = &table.rows[header.rows..];
    let weight_column = header.columns.as_ref().map_or(Some(arity), |columns| columns.weight);
    let weights = rows.iter().filter_map(|row| Some(row.fields.get(weight_column?)?.as_str()));
    let notation = Notation::of(table.separator, weights);
    let has_tight_arrows = arity == 2 && rows.iter().all(|row| row.fields.len() == 1);
    // KONECT numbers each side of a bipartite graph from 1.
    let is_two_mode = arity == 2 && text.trim_start().starts_with("% bip ");
    if is_two_mode {
        notes.push("the file says `% bip`, so the labels of its two sides get the prefixes r and c".into());
    }

    let mut draft = Draft::new(header.vertices);
    let mut names = Vec::new();
    for row in rows {
        let fields = match &header.columns {
            Some(columns) => by_name(row, columns)?,
            None => by_position(row, arity, has_tight_arrows, options)?,
        };
        check_labels(&fields.labels, row.line)?;
        let mut ends = Vec::with_capacity(arity);
        for (side, label) in fields.labels.iter().enumerate() {
            let prefixed = is_two_mode.then(|| format!("{}{label}", if side == 0 { 'r' } else { 'c' }));
            ends.push(draft.vertices.add_vertex(prefixed.as_deref().unwrap_or(label)));
        }
        if header.columns.is_none() && !options.symbols {
            names.extend(fields.weight.filter(|field| is_name(field)).map(|name| (row.line, name)));
        }
        if ends.len() == 2 && arity == 3 && !options.only_triples {
            let Wording { mixed, only_triples, .. } = options.wording;
            let remedy = format!("{mixed} reads edges of any size, and {only_triples} leaves such edges out");
            return Err(syntax(row.line, format!("this edge has 2 vertices, not 3; {remedy}")));
        }
        if ends.len() > 1 {
            let weight = fields.weight.and_then(|field| read_weight(field, notation, options));
            draft.push(ends, weight, fields.directed, Position::Line(row.line))?;
        }
    }
    notes.extend(named_weights(&names, &draft, options.wording)?);
    if header.columns.is_none() && !options.symbols && !text.contains('{') {
        notes.extend(partly_weighted(&draft, arity, options.wording));
    }
    if draft.edges.is_empty() && rows.len() > 1 {
        let Wording { separator, format, .. } = options.wording;
        notes.push(format!(
            "every line is a lone label, so there is no edge; {separator} or {format} may be needed"
        ));
    }
    Ok(draft)
}

pub(super) fn check_labels(labels: &[&str], line: usize) -> Result<(), Error> {
    if labels.len() > 1 && labels.iter().any(|label| label.is_empty()) {
        return Err(syntax(line, "a label is empty"));
    }
    match labels.iter().find(|label| is_error_cell(label)) {
        Some(label) => Err(syntax(line, format!("the label {label:?} is a spreadsheet's error value"))),
        None => Ok(()),
    }
}

fn is_name(weight: &str) -> bool {
    !weight.starts_with('{') && !is_weight(weight)
}

/// A remark on the last fields that are `names`, such as `k12`, each with its line. They pass for weights only if all
/// of several edges have a weight and no name is a vertex: anything else shows a misread line.
fn named_weights(names: &[(usize, &str)], draft: &Draft, wording: &Wording) -> Result<Option<String>, Error> {
    let Wording { ends, as_adjacency_list, .. } = wording;
    let Some(&(line, name)) = names.first() else { return Ok(None) };
    if let Some((line, name)) = names.iter().find(|(_, name)| draft.vertices.vertex(name).is_some()) {
        let remedy = format!("quote labels with blanks, or pass {ends} or {as_adjacency_list}");
        return Err(syntax(*line, format!("the weight {name:?} is no number, but a vertex; {remedy}")));
    }
    if draft.edges.len() == 1 || draft.edges.iter().any(|edge| edge.weight.is_none()) {
        return Err(syntax(line, not_a_weight(name)));
    }
    Ok(Some(format!(
        "line {line}: {name:?} is read as a weight that is no number; if it is an end, pass {ends}"
    )))
}

/// A remark if only some lines have a last field.
fn partly_weighted(draft: &Draft, arity: usize, wording: &Wording) -> Option<String> {
    let weighted = draft.edges.iter().find(|edge| edge.weight.is_some())?;
    draft.edges.iter().find(|edge| edge.weight.is_none())?;
    let alternative = match arity {
        3 => format!("if it is a fourth vertex, pass {}", wording.mixed),
        _ => format!("if it is a neighbour, pass {}", wording.as_adjacency_list),
    };
    let remark = format!("the last field is read as a weight, though not every edge has one; {alternative}");
    Some(weighted.position.error(remark).to_string())
}

struct Fields<'a> {
    labels: Vec<&'a str>,
    weight: Option<&'a str>,
    directed: Option<bool>,
}

fn by_position<'a>(
    row: &'a Row,
    arity: usize,
    has_tight_arrows: bool,
    options: &ReadOptions,
) -> Result<Fields<'a>, Error> {
    let mut labels: Vec<&str> = row.fields.iter().map(String::as_str).collect();
    let directed = remove_arrow(&mut labels, has_tight_arrows);
    if options.only_triples {
        return Ok(Fields { labels, weight: None, directed });
    }
    let Wording { mixed, only_triples, ends, as_matrix_or_adjacency_list, .. } = options.wording;
    if labels.len() > arity + 1 {
        let remedy = match arity {
            3 => format!("{mixed} reads edges of any size, and {only_triples} leaves larger ones out"),
            _ => {
                format!(
                    "quote labels with blanks, choose columns with {ends}, or pass {as_matrix_or_adjacency_list}"
                )
            }
        };
        let found = labels.len();
        return Err(syntax(
            row.line,
            format!("expected {arity} labels and at most a weight, found {found} fields; {remedy}"),
        ));
    }
    let weight = (labels.len() == arity + 1).then(|| labels.pop()).flatten();
    let cause = match (weight.filter(|field| !field.starts_with('{')), &options.weight) {
        (_, None) if options.symbols => return Ok(Fields { labels, weight, directed }),
        (Some(field), _)
            if !is_weight(field) && arity == 3 && !field.contains(|c: char| c.is_ascii_digit()) =>
        {
            format!(
                "this edge has 4 vertices, or a weight that is no number; {mixed} reads edges of any size, and {only_triples} leaves such edges out"
            )
        }
        (Some(field), _) if !is_weight(field) && arity == 3 => not_a_weight(field),
        (Some(_), Some(name)) => format!("no header names a column {name:?}"),
        _ => return Ok(Fields { labels, weight, directed }),
    };
    Err(syntax(row.line, cause))
}

fn by_name<'a>(row: &'a Row, columns: &Columns) -> Result<Fields<'a>, Error> {
    if row.fields.len() > columns.count {
        let cause =
            format!("this line has {} fields, but the header has {}", row.fields.len(), columns.count);
        return Err(syntax(row.line, cause));
    }
    let field = |column: usize| row.fields.get(column).map(String::as_str).filter(|field| !field.is_empty());
    let labels: Vec<&str> = columns.ends.iter().filter_map(|&column| field(column)).collect();
    let weight = columns.weight.and_then(field);
    if labels.is_empty() || labels.len() == 1 && weight.is_some() {
        return Err(syntax(row.line, "a label is empty"));
    }
    let directed = match columns.kind.and_then(field).map(str::to_lowercase).as_deref() {
        Some("directed") => Some(true),
        Some("undirected") => Some(false),
        _ => None,
    };
    Ok(Fields { labels, weight, directed })
}

/// A number, or the attributes that networkx writes.
fn read_weight(field: &str, notation: Notation, options: &ReadOptions) -> Option<ReadWeight> {
    if field.starts_with('{') && field.ends_with('}') {
        attributes::weight(field, options.weight_name())
    } else {
        Some(ReadWeight::of_cell(field, notation))
    }
}
