//! Limits that keep a small or corrupt file from taking all memory.

use super::syntax;
use crate::Error;

/// Of a file, and of what it decompresses to.
pub(super) const MAX_BYTES: u64 = 1 << 28;
pub(super) const MAX_VERTICES: usize = 10_000_000;
pub(super) const MAX_EDGES: usize = 30_000_000;
pub(super) const MAX_LINE_BYTES: usize = 1 << 24;
/// Of GML's lists and DOT's subgraphs.
pub(super) const MAX_NESTING: usize = 128;

/// A number of vertices or rows that a header claims.
pub(super) fn claimed_size(text: &str, line: usize) -> Result<usize, Error> {
    if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(syntax(line, format!("expected a size, found {text:?}")));
    }
    let size = text.parse().ok().filter(|&size| size <= MAX_VERTICES);
    size.ok_or_else(|| syntax(line, format!("the size {text} is above the limit of {MAX_VERTICES}")))
}

/// An index from 1 to `size`, counted from 0.
pub(super) fn index(text: &str, size: usize, line: usize) -> Result<usize, Error> {
    let index = text.parse::<usize>().ok().filter(|index| (1..=size).contains(index));
    index
        .map(|index| index - 1)
        .ok_or_else(|| syntax(line, format!("expected a number from 1 to {size}, found {text:?}")))
}

/// Compares a count that a header claims with what the file holds.
pub(super) fn claimed_count(text: &str, found: usize, what: &str, line: usize) -> Result<(), Error> {
    if text.parse() == Ok(found) {
        Ok(())
    } else {
        Err(syntax(line, format!("the header promises {text} {what}, but the file has {found}")))
    }
}
