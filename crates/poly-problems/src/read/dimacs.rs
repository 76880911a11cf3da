//! DIMACS: a line `p PROBLEM n m`, then `e` lines for edges or `a` lines for arcs.

use super::draft::{Draft, Place};
use super::limits::{claimed_count, claimed_size, index};
use super::syntax;
use crate::Error;

fn rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let rows = (1..).zip(text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>()));
    rows.filter(|row| row.1.first().is_some_and(|first| !first.starts_with(['c', '#', '%'])))
}

pub(super) fn recognises(text: &str) -> bool {
    let is_size = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit());
    rows(text).next().is_some_and(
        |row| matches!(row.1[..], ["p", kind, n, m] if !is_size(kind) && is_size(n) && is_size(m)),
    )
}

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<Draft, Error> {
    let mut rows = rows(text);
    let (first, header) = rows.next().unwrap_or((1, Vec::new()));
    let ["p", kind, vertices, edges] = header[..] else {
        return Err(syntax(first, "expected the problem line, such as `p edge 4 6`"));
    };
    let vertices = claimed_size(vertices, first)?;
    let mut draft = Draft::new(1..vertices + 1);
    for (line, fields) in rows {
        let (ends, weight, directed) = match fields[..] {
            ["n" | "v" | "d" | "x", ..] => continue,
            [tag @ ("e" | "a"), u, v] => ([u, v], None, tag == "a"),
            // A minimum-cost flow arc has two bounds before its cost.
            [tag @ ("e" | "a"), u, v, weight] | [tag @ "a", u, v, _, _, weight] => {
                ([u, v], Some(weight), tag == "a")
            }
            [u, v] if kind == "tw" => ([u, v], None, false),
            _ => return Err(syntax(line, "expected `e U V` or `a U V`, with at most a weight")),
        };
        let (ends, place) = (
            [index(ends[0], vertices, line)? as u32, index(ends[1], vertices, line)? as u32],
            Place::Line(line),
        );
        draft.push(ends, weight.map(|weight| place.weight(weight)).transpose()?, Some(directed), place)?;
    }
    // Some published files count each edge from both ends.
    if kind != "sp" && !draft.edges.is_empty() && edges.parse() == Ok(2 * draft.edges.len()) {
        notes.push(format!("the header promises {edges} edges and the file has half as many; either it counts each twice, or the file is cut short"));
        return Ok(draft);
    }
    claimed_count(edges, draft.edges.len(), "edges", first).map(|()| draft)
}
