//! Joins the lines that a backslash continues, and remembers where each character stood.

use std::borrow::Cow;

use crate::expression::Place;

/// A text without its continuations. Maple, FORM and Mathematica break lines even inside a number or a name.
pub(super) struct Joined<'a> {
    pub(super) text: Cow<'a, str>,
    /// In ascending order.
    pub(super) seams: Vec<Seam>,
}

/// Where a continued line begins.
#[derive(Clone, Copy)]
pub(super) struct Seam {
    /// In the joined text.
    pub(super) offset: usize,
    /// In the text as it was written.
    pub(super) place: Place,
}

pub(super) fn join(text: &str) -> Joined<'_> {
    if !text.contains('\\') {
        return Joined { text: text.into(), seams: Vec::new() };
    }
    let is_digit = |character: char| character.is_ascii_digit();
    let (mut joined, mut seams, mut is_continued) = (String::new(), Vec::new(), false);
    for (written, number) in text.split_inclusive('\n').zip(1..) {
        let mut line = written;
        if is_continued {
            // FORM indents the rest of a long number.
            if joined.ends_with(is_digit) && line.trim_start().starts_with(is_digit) {
                line = line.trim_start();
            }
            let column = 1 + written[..written.len() - line.len()].chars().count();
            seams.push(Seam { offset: joined.len(), place: (number, column) });
        }
        // A backslash at the end of a comment must not make the next line a part of it.
        let may_be_comment =
            line.contains('#') || line.contains("\\\\") || line.trim_start().starts_with('%');
        let continued = line.trim_end().strip_suffix('\\').filter(|_| !may_be_comment);
        is_continued = continued.is_some();
        joined.push_str(continued.unwrap_or(line));
    }
    Joined { text: joined.into(), seams }
}
