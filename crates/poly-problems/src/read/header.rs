//! What stands above the edges of an edge list: a title, column names, or sizes.

use std::collections::HashSet;
use std::ops::Range;

use super::limits::claimed_size;
use super::syntax;
use super::table::{Row, Table};
use crate::{Error, Weight};

/// The most lines of title.
const TITLE: usize = 5;
const SOURCES: [&str; 9] =
    ["source", "src", "from", "origin", "tail", "start", "parent", "sender", "fromnode"];
const TARGETS: [&str; 12] = [
    "target",
    "tgt",
    "to",
    "dst",
    "dest",
    "destination",
    "head",
    "end",
    "child",
    "receiver",
    "tonode",
    "sink",
];
const WEIGHTS: [&str; 6] = ["weight", "weights", "cost", "length", "distance", "value"];

#[derive(Default)]
pub(super) struct Header {
    /// How many rows it takes.
    pub(super) rows: usize,
    pub(super) columns: Option<Columns>,
    /// The vertices that a line of sizes declares.
    pub(super) vertices: Range<usize>,
}

pub(super) struct Columns {
    pub(super) count: usize,
    pub(super) ends: Vec<usize>,
    pub(super) weight: Option<usize>,
    /// Gephi's column that says Directed or Undirected.
    pub(super) kind: Option<usize>,
}

fn is_number(field: &str) -> bool {
    field.replacen(',', ".", 1).parse::<Weight>().is_ok()
}

/// The columns that a row names, if it names the ends, or a weight beside just enough other columns.
fn columns(row: &Row, arity: usize, is_header: bool) -> Option<Columns> {
    let plain = |field: &String| {
        field.to_lowercase().chars().filter(|character| character.is_alphanumeric()).collect::<String>()
    };
    let names: Vec<String> = row.fields.iter().take(256).map(plain).collect();
    let is_one_of = |name: &str, known: &[&str]| {
        known
            .iter()
            .any(|known| ["", "id", "node", "vertex"].iter().any(|end| name.strip_prefix(known) == Some(end)))
    };
    let find = |known: &[&str]| names.iter().position(|name| is_one_of(name, known));
    let numbered =
        |prefix: &str| (1..=arity).map(|end| find(&[&format!("{prefix}{end}")])).collect::<Option<Vec<_>>>();
    let weight = find(&WEIGHTS[..2]).or_else(|| find(&WEIGHTS));
    let others: Vec<usize> =
        (0..names.len()).filter(|&column| Some(column) != weight && !names[column].is_empty()).collect();
    let has_weight = weight.is_some_and(|column| column == arity || is_one_of(&names[column], &WEIGHTS[..2]))
        && others.len() == arity;
    let ends = (find(&SOURCES).zip(find(&TARGETS)).filter(|_| arity == 2).map(|ends| vec![ends.0, ends.1]))
        .or_else(|| ["node", "vertex", "id"].into_iter().find_map(numbered))
        .or_else(|| {
            (has_weight && (is_header || !others.iter().any(|&column| is_number(&names[column]))))
                .then_some(others)
        })?;
    Some(Columns { count: row.fields.len(), ends, weight, kind: find(&["type"]) })
}

pub(super) fn detect(
    table: &Table,
    arity: usize,
    stated: Option<bool>,
    notes: &mut Vec<String>,
) -> Result<Header, Error> {
    let rows = &table.rows[..];
    let (Some(first), true) = (rows.first(), stated != Some(false)) else { return Ok(Header::default()) };
    let doubt = |row: &Row, what: &str| {
        syntax(row.line, format!("this line may be {what} or an edge; pass --header yes or --header no"))
    };
    let recurs = |above: &[Row], below: &[Row]| {
        let words: HashSet<&String> = above
            .iter()
            .flat_map(|row| &row.fields)
            .filter(|field| !field.is_empty() && !is_number(field))
            .collect();
        below.iter().flat_map(|row| &row.fields).any(|field| words.contains(field))
    };

    if let Some((at, columns)) = rows
        .iter()
        .take(TITLE + 1)
        .enumerate()
        .find_map(|(at, row)| Some((at, columns(row, arity, stated.is_some())?)))
    {
        let is_edge = |row: &Row| {
            (arity..=arity + 1).contains(&row.fields.len())
                && row.fields[arity..].iter().all(|field| is_number(field))
        };
        let follows_edges = rows[..at].iter().any(|row| {
            is_edge(row)
                && (row.fields.iter().all(|field| is_number(field))
                    || recurs(std::slice::from_ref(row), &rows[at..]))
        });
        // In a flow network, `source` and `sink` may well be vertices.
        if stated.is_none()
            && (follows_edges || is_edge(&rows[at]) && recurs(&rows[at..=at], &rows[at + 1..]))
        {
            return Err(doubt(&rows[at], "a header"));
        }
        notes.extend(rows[..at].iter().map(|row| format!("line {} is read as a title", row.line)));
        let ignored = (0..columns.count).filter(|column| {
            !columns.ends.contains(column) && ![columns.weight, columns.kind].contains(&Some(*column))
        });
        notes.extend(
            ignored.take(8).map(|column| format!("the column {:?} is ignored", rows[at].fields[column])),
        );
        return Ok(Header { rows: at + 1, columns: Some(columns), vertices: 0..0 });
    }

    let labels: HashSet<&str> =
        rows[1..].iter().flat_map(|row| row.fields.iter().take(arity)).map(String::as_str).collect();
    let numbers: Option<Vec<u64>> = labels.iter().map(|label| label.parse().ok()).collect();
    let sizes: Option<Vec<u64>> = first.fields.iter().map(|field| field.parse().ok()).collect();
    if stated == Some(true) {
        return match sizes.filter(|sizes| sizes.len() <= 2) {
            Some(sizes) => declared(first, &sizes, numbers, rows.len() - 1),
            // Unknown names: the first row of full width, below any title.
            None => Ok(Header {
                rows: 1 + rows
                    .iter()
                    .take(TITLE)
                    .position(|row| row.fields.len() >= arity)
                    .filter(|&at| {
                        at > 0
                            && !rows[at].fields.iter().any(|field| is_number(field))
                            && numbers_below(&rows[at + 1..], arity)
                    })
                    .unwrap_or(0),
                ..Header::default()
            }),
        };
    }
    let (edges, distinct, largest) =
        (rows.len() as u64 - 1, labels.len() as u64, numbers.iter().flatten().copied().max().unwrap_or(0));
    let is_new = |field: &String| !labels.contains(field.as_str());
    match sizes.as_deref() {
        Some(&[n, m])
            if edges > 0
                && (m == edges && distinct <= n && largest <= n
                    || n == edges && m == distinct && m > 2
                    || n == distinct && m > largest + 1 && m > n) =>
        {
            return Err(doubt(first, "the numbers of vertices and edges"));
        }
        Some(&[n])
            if n == distinct
                && is_new(&first.fields[0])
                && rows.get(1).is_some_and(|row| row.fields.len() > 1) =>
        {
            notes.push(format!(
                "line {} is read as a vertex; if it is the number of vertices, pass --header yes",
                first.line
            ));
        }
        _ => {}
    }
    if first.fields.len() == arity + 1
        && arity == 2
        && edges > 0
        && !first
            .fields
            .iter()
            .any(|field| field.contains(|character: char| character.is_ascii_digit() || character == '{'))
    {
        return Err(syntax(
            first.line,
            format!(
                "the weight {:?} is not a number; if this line is a header, pass --header yes",
                first.fields[arity]
            ),
        ));
    }
    let is_words = edges > 0 && first.fields.iter().all(|field| is_new(field) && !is_number(field));
    let below_title = rows
        .iter()
        .take(TITLE + 1)
        .take_while(|row| !row.fields.iter().any(|field| is_number(field)))
        .count();
    if is_words && (first.fields.len() > 1 || first.fields[0].contains(' ')) {
        if below_title < rows.len()
            && numbers_below(&rows[below_title..], arity)
            && !recurs(&rows[..1], &rows[1..])
            || first.fields.len() == 1
        {
            return Err(doubt(first, "a header"));
        }
        if edges > 2 {
            notes.push(format!("line {} is read as an edge, though its labels occur nowhere else; if it is a header, pass --header yes", first.line));
        }
    }
    Ok(Header::default())
}

fn numbers_below(rows: &[Row], arity: usize) -> bool {
    rows.iter().flat_map(|row| row.fields.iter().take(arity)).all(|field| is_number(field))
}

/// A line `n` or `n m`. Where the labels are numbers, it also declares the vertices that no edge touches.
fn declared(row: &Row, sizes: &[u64], labels: Option<Vec<u64>>, edges: usize) -> Result<Header, Error> {
    let vertices = match *sizes {
        [_] => 0,
        [_, m] if m == edges as u64 => 0,
        [m, _] if m == edges as u64 => 1,
        _ => {
            return Err(syntax(
                row.line,
                format!("neither number in this header is the number of edges, {edges}"),
            ));
        }
    };
    let (count, labels) =
        (claimed_size(&row.fields[vertices], row.line)?, labels.unwrap_or_else(|| vec![u64::MAX]));
    let first = usize::from(!labels.contains(&0));
    let fits = labels.iter().all(|&label| label < (first + count) as u64);
    Ok(Header { rows: 1, columns: None, vertices: if fits { first..first + count } else { 0..0 } })
}
