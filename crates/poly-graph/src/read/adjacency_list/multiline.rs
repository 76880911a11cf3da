//! networkx's multiline adjacency list: a vertex with its number of neighbours, and then a line for each of them.

use crate::Error;
use crate::read::attributes;
use crate::read::draft::{Draft, Position};
use crate::read::table::Row;
use crate::read::{ReadOptions, syntax};

/// Whether a vertex with a count comes first, and some row is one label with attributes.
pub(in crate::read) fn recognises(rows: &[Row]) -> bool {
    let is_dictionary = |field: &str| field == "{}" || field.starts_with('{') && field.contains(':');
    rows.first().is_some_and(|row| vertex_and_degree(row).is_some())
        && rows.iter().any(|row| matches!(&row.fields[..], [_, second] if is_dictionary(second)))
}

fn vertex_and_degree(row: &Row) -> Option<(&str, usize)> {
    let [label, degree] = &row.fields[..] else { return None };
    Some((label, degree.parse().ok()?))
}

pub(in crate::read) fn read(mut rows: &[Row], options: &ReadOptions) -> Result<Draft, Error> {
    let mut draft = Draft::new(0..0);
    while let Some((first, below)) = rows.split_first() {
        let (label, degree) = vertex_and_degree(first)
            .ok_or_else(|| syntax(first.line, "expected a vertex and the number of its neighbours"))?;
        let (neighbours, rest) = below
            .split_at_checked(degree)
            .ok_or_else(|| syntax(first.line, format!("the file ends before these {degree} neighbours")))?;
        let vertex = draft.vertices.add_vertex(label);
        for row in neighbours {
            let weight = match &row.fields[1..] {
                [] => None,
                [field] if field.starts_with('{') => attributes::weight(field, options.weight_name()),
                _ => {
                    return Err(syntax(
                        row.line,
                        "expected a neighbour, and at most its attributes in braces",
                    ));
                }
            };
            let neighbour = draft.vertices.add_vertex(&row.fields[0]);
            draft.push([vertex, neighbour], weight, None, Position::Line(row.line))?;
        }
        rows = rest;
    }
    Ok(draft)
}
