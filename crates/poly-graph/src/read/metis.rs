//! METIS: a line `VERTICES EDGES [FORMAT [WEIGHTS]]`, then one line for each vertex with its neighbours.

use super::draft::{Draft, Position};
use super::limits::{claimed_count, claimed_size, index};
use super::syntax;
use crate::Error;

/// An empty line is a vertex without neighbours, so only comments and the blank lines on top are skipped.
fn rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim_start().starts_with('%'));
    lines
        .map(|(number, line)| (number, line.split_whitespace().collect::<Vec<_>>()))
        .skip_while(|row| row.1.is_empty())
}

/// Whether the first line gives sizes, and about as many lines follow as it has vertices.
pub(super) fn has_its_outline(text: &str) -> bool {
    let Some((_, header)) = rows(text).next() else { return false };
    let is_sizes = (2..=4).contains(&header.len()) && header.iter().all(|size| size.parse::<u64>().is_ok());
    let vertices = header[0].parse().unwrap_or(usize::MAX);
    let filled_rows = || rows(text).skip(1).filter(|row| !row.1.is_empty()).count();
    is_sizes
        && vertices <= text.lines().count()
        && filled_rows() <= vertices
        && (read(text).is_ok() || !is_pairs(text))
}

fn is_pairs(text: &str) -> bool {
    rows(text).all(|row| matches!(row.1.len(), 0 | 2))
}

/// Whether the text is consistent METIS, and not also a plain list of pairs.
pub(super) fn recognises(text: &str) -> bool {
    has_its_outline(text) && !is_pairs(text) && read(text).is_ok_and(|draft| !draft.edges.is_empty())
}

pub(super) fn read(text: &str) -> Result<Draft, Error> {
    let mut rows = rows(text);
    let (first, header) = rows.next().unwrap_or((1, Vec::new()));
    let format = header.get(2).copied().unwrap_or("0");
    if !(2..=4).contains(&header.len())
        || format.len() > 3
        || !format.bytes().all(|digit| b"01".contains(&digit))
    {
        return Err(syntax(
            first,
            "expected the numbers of vertices and edges, and at most a format such as 011 and a count",
        ));
    }
    // From the right, the digits announce edge weights, vertex weights and vertex sizes.
    let has = |digit: usize| usize::from(format.bytes().rev().nth(digit) == Some(b'1'));
    let vertex_weights = header.get(3).map_or(Ok(1), |count| claimed_size(count, first))?;
    let (skipped, stride) = (has(2) + has(1) * vertex_weights.max(1), 1 + has(0));
    let vertices = claimed_size(header[0], first)?;

    let mut draft = Draft::new(1..vertices + 1);
    for (vertex, (line, fields)) in rows.enumerate().filter(|(_, row)| !row.1.is_empty()) {
        if vertex >= vertices {
            return Err(syntax(
                line,
                format!("the header promises {vertices} vertices, and this line is one more"),
            ));
        }
        let neighbours = fields.get(skipped..).filter(|rest| rest.len().is_multiple_of(stride));
        let neighbours = neighbours
            .ok_or_else(|| syntax(line, format!("a weight that the format {format} announces is missing")))?;
        for entry in neighbours.chunks(stride) {
            let (neighbour, position) = (index(entry[0], vertices, line)?, Position::Line(line));
            let weight = entry.get(1).map(|weight| position.weight(weight)).transpose()?;
            draft.push([vertex as u32, neighbour as u32], weight, Some(false), position)?;
        }
    }
    if let Some(edge) = draft.first_unanswered() {
        let (vertex, neighbour) = (edge.ends[0] + 1, edge.ends[1] + 1);
        return Err(edge
            .position
            .error(format!("vertex {vertex} lists the neighbour {neighbour}, which does not list it")));
    }
    draft.merge_opposite()?;
    claimed_count(header[1], draft.edges.len(), "edges", first).map(|()| draft)
}
