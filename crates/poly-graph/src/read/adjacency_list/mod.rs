//! Adjacency lists: one vertex a line, followed by its neighbours, perhaps after a colon or an arrow.

mod multiline;
mod punctuation;

pub(super) use multiline::{read as read_multiline, recognises as is_multiline};

use super::draft::{Draft, Position};
use super::format::extension;
use super::table::{self, Expected, Separator};
use super::{ReadOptions, syntax};
use crate::{Error, Purpose};

/// networkx starts the file with the command, the time and the graph's name.
pub(super) fn recognises(text: &str) -> bool {
    text.starts_with('#') && text.lines().nth(1).is_some_and(|line| line.starts_with("# GMT "))
}

pub(super) fn read(
    text: &str,
    purpose: Purpose,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Draft, Error> {
    // The rows have any width, so only a file without blanks is taken to have another separator.
    let rows = || text.lines().filter(|line| !line.starts_with('#'));
    let separator =
        options.separator.or(rows().any(|line| line.trim().contains(' ')).then_some(Separator::Space));
    let expected = Expected { is_row: &|cells| cells.len() > 1, is_header: &|_| false };
    let mut rows = table::read(text, separator, &expected, options.wording, notes)?.rows;
    let extension = options.path.as_deref().and_then(extension).unwrap_or_default();
    if is_multiline(&rows) || extension.starts_with("multiline") {
        return read_multiline(&rows, options);
    }
    if !recognises(text) {
        punctuation::remove(&mut rows);
    }
    let mut draft = Draft::new(0..0);
    let heads: Vec<u32> = rows.iter().map(|row| draft.vertices.add_vertex(&row.fields[0])).collect();
    // networkx gives every vertex a line, and does not quote labels.
    let listed = if recognises(text) { draft.vertices.vertices() } else { usize::MAX };
    for (row, head) in rows.iter().zip(heads) {
        for label in &row.fields[1..] {
            if label.starts_with('{') {
                return Err(syntax(
                    row.line,
                    format!("expected a neighbour, found the attributes {label:?}"),
                ));
            }
            if label.is_empty() || label.ends_with(',') {
                return Err(syntax(
                    row.line,
                    format!("{label:?} is no label; {} may be needed", options.wording.separator),
                ));
            }
            let neighbour = draft.vertices.add_vertex(label);
            if neighbour as usize >= listed {
                let cause = format!(
                    "{label:?} has no line of its own; if labels hold blanks, save the graph as GraphML"
                );
                return Err(syntax(row.line, cause));
            }
            draft.push([head, neighbour], None, None, Position::Line(row.line))?;
        }
    }
    if !purpose.is_directed {
        notes.extend(merge_both_ends(&mut draft)?);
    }
    Ok(draft)
}

/// Keeps one of an edge that is listed from both ends, with a remark if there is any.
fn merge_both_ends(draft: &mut Draft) -> Result<Option<String>, Error> {
    let one_sided = draft.first_unanswered().map(|edge| {
        let [from, to] = [0, 1].map(|end| draft.vertices.label(edge.ends[end]));
        let remark = format!(
            "{from:?} lists {to:?}, but not the reverse; edges listed from both ends are read once too"
        );
        edge.position.error(remark).to_string()
    });
    let remark = one_sided.unwrap_or_else(|| "every edge is listed from both ends, and is read once".into());
    Ok((draft.merge_opposite()? > 0).then_some(remark))
}
