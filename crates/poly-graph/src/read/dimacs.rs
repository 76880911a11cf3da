//! DIMACS: a line `p PROBLEM n m`, then `e` lines for edges or `a` lines for arcs. The PACE challenge's files
//! have the same first line, above edges without a letter. The lines `t U V` and `l N` give the ends and the length of paths.

use super::draft::{Draft, Position};
use super::limits::{claimed_count, claimed_size, index};
use super::syntax;
use crate::Error;

fn rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let rows = (1..).zip(text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>()));
    rows.filter(|row| row.1.first().is_some_and(|first| !first.starts_with(['c', '#', '%'])))
}

pub(super) fn recognises(text: &str) -> bool {
    let is_size = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit());
    rows(text).next().is_some_and(|(_, fields)| match fields[..] {
        ["p", kind, _, _] | ["p", kind @ "ocr", _, _, _, ..] => {
            !is_size(kind) && fields[2..].iter().all(|size| is_size(size))
        }
        _ => false,
    })
}

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<Draft, Error> {
    let mut rows = rows(text);
    let (first, header) = rows.next().unwrap_or((1, Vec::new()));
    let (kind, vertices, edges) = match header[..] {
        ["p", "cnf" | "wcnf" | "sat", ..] => {
            return Err(syntax(first, "this is a DIMACS formula, not a graph"));
        }
        ["p", kind, vertices, edges] => (kind, claimed_size(vertices, first)?, edges),
        // One-sided crossing minimisation gives the sizes of both sides.
        ["p", kind @ "ocr", fixed, free, edges, ..] => {
            let both = claimed_size(fixed, first)? + claimed_size(free, first)?;
            (kind, claimed_size(&both.to_string(), first)?, edges)
        }
        _ => return Err(syntax(first, "expected the problem line, such as `p edge 4 6`")),
    };
    let mut draft = Draft::new(1..vertices + 1);
    for (line, fields) in rows {
        let is_bare = fields[0].starts_with(|first: char| first.is_ascii_digit());
        let (ends, weight, directed) = match (&fields[..], kind) {
            (["n" | "v" | "d" | "x", ..], _) => continue,
            (["t", from, to], _) => {
                let ends = [index(from, vertices, line)?, index(to, vertices, line)?];
                draft.vertices.wanted_paths.ends = Some(ends.map(|end| end as u32));
                continue;
            }
            (["l", length], _) => {
                let length = length
                    .parse()
                    .map_err(|_| syntax(line, format!("the length {length:?} is no whole number")))?;
                draft.vertices.wanted_paths.most_edges = Some(length);
                continue;
            }
            ([tag @ ("e" | "a"), _, _], _) => (&fields[1..], None, *tag == "a"),
            // A minimum-cost flow arc has two bounds before its cost.
            ([tag @ ("e" | "a"), _, _, weight] | [tag @ "a", _, _, _, _, weight], _) => {
                (&fields[1..3], Some(weight), *tag == "a")
            }
            // Hitting sets and hypertree decompositions list hyperedges, the latter after their number.
            (_, "hs") if is_bare => (&fields[..], None, false),
            (_, "htd") if is_bare => (&fields[1..], None, false),
            // A linear order of the vertices may stand above the edges.
            ([_], "ocr") if is_bare => continue,
            ([_, _], _) if is_bare => (&fields[..], None, false),
            ([_, _, weight], _) if is_bare => (&fields[..2], Some(weight), false),
            _ => return Err(syntax(line, "expected `e U V`, `a U V` or `U V`, with at most a weight")),
        };
        let ends = ends
            .iter()
            .map(|end| Ok(index(end, vertices, line)? as u32))
            .collect::<Result<Vec<_>, Error>>()?;
        let position = Position::Line(line);
        draft.push(
            ends,
            weight.map(|weight| position.weight(weight)).transpose()?,
            Some(directed),
            position,
        )?;
    }
    // Some published files count each edge from both ends.
    if kind != "sp" && !draft.edges.is_empty() && edges.parse() == Ok(2 * draft.edges.len()) {
        notes.push(format!("the header promises {edges} edges and the file has half as many; either it counts each twice, or the file is cut short"));
        return Ok(draft);
    }
    claimed_count(edges, draft.edges.len(), "edges", first).map(|()| draft)
}
