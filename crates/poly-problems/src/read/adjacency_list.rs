//! networkx's adjacency list: one vertex a line, followed by its neighbours.

use super::draft::{Draft, Place};
use super::table::{self, Expected, Separator};
use super::{ReadOptions, syntax};
use crate::{Error, Problem};

/// networkx starts the file with the command, the time and the graph's name.
pub(super) fn recognises(text: &str) -> bool {
    text.starts_with('#') && text.lines().nth(1).is_some_and(|line| line.starts_with("# GMT "))
}

pub(super) fn read(
    text: &str,
    problem: Problem,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Draft, Error> {
    // The rows have any width, so only a file without blanks is taken to have another separator.
    let rows = || text.lines().filter(|line| !line.starts_with('#'));
    let separator =
        options.separator.or(rows().any(|line| line.trim().contains(' ')).then_some(Separator::Space));
    let expected = Expected { is_row: &|cells| cells.len() > 1, is_header: &|_| false };
    let table = table::read(text, separator, &expected, notes)?;
    let has_colons = table.rows.iter().all(|row| row.fields[0].ends_with(':'));
    let mut draft = Draft::new(0..0);
    let heads: Vec<u32> = (table.rows.iter())
        .map(|row| draft.vertices.add_vertex(&row.fields[0][..row.fields[0].len() - usize::from(has_colons)]))
        .collect();
    // networkx gives every vertex a line, and does not quote labels.
    let listed = if recognises(text) { draft.vertices.vertices() } else { usize::MAX };
    for (row, head) in table.rows.iter().zip(heads) {
        for label in &row.fields[1..] {
            if label.starts_with('{') {
                let cause = "this is networkx's multiline adjacency list, which is not supported; save the graph as GraphML or as an edge list";
                return Err(syntax(row.line, cause));
            }
            if label.is_empty() || label.ends_with(',') {
                return Err(syntax(
                    row.line,
                    format!("{label:?} is no label; `ReadOptions::separator` may be needed"),
                ));
            }
            let neighbour = draft.vertices.add_vertex(label);
            if neighbour as usize >= listed {
                let cause = format!(
                    "{label:?} has no line of its own; if labels hold blanks, save the graph as GraphML"
                );
                return Err(syntax(row.line, cause));
            }
            draft.push([head, neighbour], None, None, Place::Line(row.line))?;
        }
    }
    if !problem.is_directed() && draft.first_unanswered().is_none() && draft.merge_opposite()? > 0 {
        notes.push("every edge is listed from both ends, and is read once".into());
    }
    Ok(draft)
}
