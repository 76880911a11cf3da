//! graph6, sparse6 and digraph6: one graph a line, six bits to a character.

use std::collections::BTreeSet;
use std::io::{BufRead, Read};

use super::bytes::unreadable;
use super::draft::{Draft, Position};
use super::limits::{MAX_BYTES, claimed_size};
use super::syntax;
use crate::Error;

const HEADERS: [&[u8]; 3] = [b">>graph6<<", b">>sparse6<<", b">>digraph6<<"];

/// Whether the text is in these formats. A damaged line must not turn the file into a list of lone labels.
pub(super) fn recognises(text: &[u8]) -> bool {
    let lines: Vec<&[u8]> = text
        .split(|byte| b"\r\n".contains(byte))
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.is_empty())
        .take(1000)
        .collect();
    let is_printable = |line: &&[u8]| {
        line.iter().enumerate().all(|(at, byte)| (63..127).contains(byte) || at == 0 && b":;&".contains(byte))
    };
    // Only lines with a prefix or a long size look like no word, whatever their length.
    let is_likely = |line: &&[u8]| {
        line.len() > 1 && b":&~".contains(&line[0]) || line.len() > 64 || decode(line, 1, None).is_ok()
    };
    let likely = lines.iter().filter(|line| is_printable(line) && is_likely(line)).count();
    let has_separator = lines.iter().any(|line| line[1..].iter().any(|byte| b" \t,;".contains(byte)));
    lines.first().is_some_and(|first| HEADERS.iter().any(|header| first.starts_with(header)))
        || !has_separator && likely > 0 && (2 * likely >= lines.len() || is_likely(&lines[0]))
}

pub(super) fn graphs(mut source: impl BufRead) -> impl Iterator<Item = Result<Draft, Error>> {
    let (mut buffer, mut number, mut pending, mut previous) = (Vec::new(), 0, 0..0, None);
    std::iter::from_fn(move || {
        loop {
            if pending.is_empty() {
                buffer.clear();
                match source.by_ref().take(MAX_BYTES).read_until(b'\n', &mut buffer) {
                    Ok(0) => return None,
                    Ok(length) => pending = 0..length,
                    Err(error) => return Some(Err(unreadable(error))),
                }
            }
            // A lone carriage return ends a line too.
            let rest = &buffer[pending.clone()];
            let length = rest
                .iter()
                .position(|&byte| byte == b'\r')
                .filter(|&at| rest.get(at + 1) != Some(&b'\n'))
                .map_or(rest.len(), |at| at + 1);
            (pending.start, number) = (pending.start + length, number + 1);
            let line = rest[..length].trim_ascii();
            let line = HEADERS.iter().find_map(|header| line.strip_prefix(*header)).unwrap_or(line);
            if !line.is_empty() {
                let draft = decode(line, number, previous.as_ref());
                previous = draft.as_ref().ok().filter(|_| line[0] != b'&').map(Previous::of);
                return Some(draft);
            }
        }
    })
}

/// What a line of incremental sparse6 is relative to.
struct Previous {
    vertices: usize,
    /// The larger end first, which is the order of both formats.
    edges: Vec<[u32; 2]>,
}

impl Previous {
    fn of(draft: &Draft) -> Self {
        Self {
            vertices: draft.vertices.vertices(),
            edges: draft.edges.iter().map(|edge| [edge.ends[1], edge.ends[0]]).collect(),
        }
    }
}

fn decode(text: &[u8], line: usize, previous: Option<&Previous>) -> Result<Draft, Error> {
    let (kind, text) = if b":;&".contains(&text[0]) { (text[0], &text[1..]) } else { (b'g', text) };
    if let Some(byte) = text.iter().find(|byte| !(63..127).contains(*byte)) {
        return Err(syntax(
            line,
            format!("the character {:?} has no place in graph6, sparse6 or digraph6", char::from(*byte)),
        ));
    }
    let (vertices, data) = match (kind, previous) {
        (b';', None) => {
            return Err(syntax(line, "incremental sparse6 needs an undirected graph on the line before"));
        }
        (b';', Some(previous)) => (previous.vertices, text),
        _ => size(text, line)?,
    };
    let mut bits = data.iter().flat_map(|byte| (0..6).rev().map(move |bit| (byte - 63) >> bit & 1 == 1));
    let (mut draft, count) = (Draft::new(0..vertices), vertices as u32);
    let mut add = |ends: [u32; 2]| draft.push(ends, None, Some(kind == b'&'), Position::Line(line));
    if let (b';', Some(previous)) = (kind, previous) {
        let mut edges: BTreeSet<[u32; 2]> = previous.edges.iter().copied().collect();
        sparse_edges(count, bits)
            .for_each(|[low, high]| _ = edges.remove(&[high, low]) || edges.insert([high, low]));
        edges.into_iter().try_for_each(|[high, low]| add([low, high]))?;
    } else if kind == b':' {
        sparse_edges(count, bits).try_for_each(add)?;
    } else {
        let needed = if kind == b'&' {
            u64::from(count).pow(2)
        } else {
            u64::from(count) * u64::from(count.saturating_sub(1)) / 2
        }
        .div_ceil(6);
        if data.len() as u64 != needed {
            return Err(syntax(
                line,
                format!(
                    "{vertices} vertices take {needed} characters after their number, not {}",
                    data.len()
                ),
            ));
        }
        let positions = (0..count).flat_map(|outer| {
            (0..if kind == b'&' { count } else { outer })
                .map(move |inner| if kind == b'&' { [outer, inner] } else { [inner, outer] })
        });
        positions.filter(|_| bits.next() == Some(true)).try_for_each(add)?;
        if bits.any(|bit| bit) {
            return Err(syntax(line, "the padding at the end of this line is not zero"));
        }
    }
    Ok(draft)
}

/// The number of vertices, in 1, 4 or 8 characters, and what follows it.
fn size(text: &[u8], line: usize) -> Result<(usize, &[u8]), Error> {
    let digits = match text {
        [126, 126, ..] => 2..8,
        [126, ..] => 1..4,
        _ => 0..1,
    };
    let value = text
        .get(digits.clone())
        .ok_or_else(|| syntax(line, "the line ends inside the number of vertices"))?;
    let value = value.iter().fold(0u64, |value, byte| value << 6 | u64::from(byte - 63));
    Ok((claimed_size(&value.to_string(), line)?, &text[digits.end..]))
}

/// Each item is a bit that advances the current vertex, and a vertex that is joined to it or jumped to.
fn sparse_edges(vertices: u32, mut bits: impl Iterator<Item = bool>) -> impl Iterator<Item = [u32; 2]> {
    let (width, mut current) = (32 - vertices.saturating_sub(1).leading_zeros(), 0);
    std::iter::from_fn(move || {
        loop {
            current += u32::from(bits.next()?);
            let other = (0..width).try_fold(0, |value, _| Some(value << 1 | u32::from(bits.next()?)))?;
            if current >= vertices {
                return None;
            }
            if other <= current {
                return Some([other, current]);
            }
            current = other;
        }
    })
}
