//! hMETIS: a line `EDGES VERTICES [FORMAT]`, one line for each edge, and perhaps one weight for each vertex.

use super::draft::{Draft, Position};
use super::limits::{claimed_count, claimed_size, index};
use super::syntax;
use crate::Error;

fn rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let rows = (1..).zip(text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>()));
    rows.filter(|row| row.1.first().is_some_and(|first| !first.starts_with('%')))
}

/// Whether the text is consistent hMETIS, and not also a plain list of triples.
pub(super) fn recognises(text: &str) -> bool {
    let is_no_list = rows(text).any(|row| !matches!(row.1.len(), 1 | 3 | 4));
    let fits = |size: usize| size == 3 || is_no_list;
    rows(text).any(|row| row.1.len() != 3)
        && read(text).is_ok_and(|draft| draft.edges.iter().any(|edge| fits(edge.ends.len())))
}

pub(super) fn read(text: &str) -> Result<Draft, Error> {
    let mut rows = rows(text);
    let (first, header) = rows.next().unwrap_or((1, Vec::new()));
    let (edges, vertices, format) = match header[..] {
        [edges, vertices] => (edges, vertices, "0"),
        [edges, vertices, format @ ("0" | "1" | "10" | "11" | "00" | "01")] => (edges, vertices, format),
        _ => {
            return Err(syntax(
                first,
                "expected the numbers of edges and vertices, and at most the format 1, 10 or 11",
            ));
        }
    };
    let (vertices, is_weighted) = (claimed_size(vertices, first)?, format.ends_with('1'));
    let mut draft = Draft::new(1..vertices + 1);
    for (line, fields) in rows.by_ref().take(claimed_size(edges, first)?) {
        let (position, (weight, pins)) = (Position::Line(line), fields.split_at(is_weighted.into()));
        let ends = pins
            .iter()
            .map(|pin| Ok(index(pin, vertices, line)? as u32))
            .collect::<Result<Vec<_>, Error>>()?;
        draft.push(
            ends,
            weight.first().map(|weight| position.weight(weight)).transpose()?,
            None,
            position,
        )?;
    }
    claimed_count(edges, draft.edges.len(), "edges", first)?;
    let (expected, mut found) = (if matches!(format, "10" | "11") { vertices } else { 0 }, 0);
    for (line, fields) in rows {
        if fields.len() != 1 || found == expected {
            return Err(syntax(
                line,
                format!(
                    "the header promises {edges} edges and {expected} vertex weights, and this line is neither"
                ),
            ));
        }
        found += 1;
    }
    claimed_count(&expected.to_string(), found, "vertex weights", first).map(|()| draft)
}
