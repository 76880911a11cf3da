//! plantri's planar_code: for each graph its order, then each vertex's neighbours and a zero.
//!
//! Numbers are bytes, or after a leading zero two bytes, big-endian unless the header says `le`.

use std::collections::HashMap;
use std::io::{BufRead, Cursor, Read};

use super::bytes::unreadable;
use super::draft::{Draft, Position};
use crate::Error;

pub(super) const HEADER: &[u8] = b">>planar_code";

pub(super) fn graphs(mut source: impl BufRead) -> Result<impl Iterator<Item = Result<Draft, Error>>, Error> {
    let mut head = Vec::new();
    source.by_ref().take(HEADER.len() as u64 + 5).read_to_end(&mut head).map_err(unreadable)?;
    let (little, rest) = match head.strip_prefix(HEADER) {
        None => (false, &head[..]),
        Some([b'<', b'<', rest @ ..]) => (false, rest),
        Some(b" be<<") => (false, &[][..]),
        Some(b" le<<") => (true, &[][..]),
        Some(_) => {
            return Err(Error::Invalid("the header is not >>planar_code<<, with or without le or be".into()));
        }
    };
    let (mut bytes, mut numbers) =
        (std::io::BufReader::new(Cursor::new(rest.to_vec()).chain(source)).bytes(), 1u64..);
    Ok(std::iter::from_fn(move || {
        let (first, position) = (bytes.next()?, Position::Named(format!("graph {}", numbers.next()?).into()));
        Some(first.map_err(unreadable).and_then(|first| graph(first, little, &mut bytes, position)))
    }))
}

fn graph(
    first: u8,
    little: bool,
    bytes: &mut impl Iterator<Item = std::io::Result<u8>>,
    position: Position,
) -> Result<Draft, Error> {
    let mut byte =
        || bytes.next().ok_or_else(|| position.error("the file ends inside this graph"))?.map_err(unreadable);
    let mut number = || match first {
        0 => Ok::<_, Error>(u32::from(if little { u16::from_le_bytes } else { u16::from_be_bytes }([
            byte()?,
            byte()?,
        ]))),
        _ => byte().map(u32::from),
    };
    let vertices = if first == 0 { number()? } else { first.into() };
    // Each edge is listed from both ends, a loop twice at its vertex. These are seen from one so far.
    let (mut draft, mut open) = (Draft::new(1..vertices as usize + 1), HashMap::new());
    for vertex in 0..vertices {
        while let Some(other) = number()?.checked_sub(1) {
            let waiting: &mut u32 = open.entry([vertex.min(other), vertex.max(other)]).or_default();
            if other >= vertices || other < vertex && *waiting == 0 {
                return Err(position.error(format!(
                    "vertex {} lists the neighbour {}, which does not list it",
                    vertex + 1,
                    other + 1
                )));
            } else if other <= vertex && *waiting > 0 {
                *waiting -= 1;
            } else {
                *waiting += 1;
                draft.push([vertex, other], None, Some(false), position.clone())?;
            }
        }
    }
    match open.into_iter().filter(|entry| entry.1 > 0).map(|entry| entry.0).min() {
        Some([a, b]) => Err(position.error(format!(
            "the edge between {} and {} is listed from one end only",
            a + 1,
            b + 1
        ))),
        None => Ok(draft),
    }
}
