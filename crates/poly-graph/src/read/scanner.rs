//! A position in a text that knows its line, for the formats that are not read line by line.

use super::syntax;
use crate::Error;

pub(super) struct Scanner<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1 }
    }

    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    /// Moves past this many bytes, and returns them.
    pub(super) fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.line += taken.matches('\n').count();
        taken
    }

    pub(super) fn take_while(&mut self, mut is_wanted: impl FnMut(char) -> bool) -> &'a str {
        self.take(self.rest.find(|character| !is_wanted(character)).unwrap_or(self.rest.len()))
    }

    /// Moves past `closing`, and returns what came before it.
    pub(super) fn take_through(&mut self, closing: &str) -> Result<&'a str, Error> {
        let length =
            self.rest.find(closing).ok_or_else(|| self.error(format!("the closing {closing} is missing")))?;
        Ok(&self.take(length + closing.len())[..length])
    }

    /// Moves past `text` if that comes next.
    pub(super) fn accept(&mut self, text: &str) -> bool {
        self.rest.starts_with(text) && !self.take(text.len()).is_empty()
    }

    pub(super) fn error(&self, cause: impl Into<String>) -> Error {
        syntax(self.line, cause)
    }

    pub(super) fn expected(&self, wanted: &str) -> Error {
        self.error(match self.rest.chars().next() {
            Some(found) => format!("expected {wanted}, found {found:?}"),
            None => format!("expected {wanted}, found the end of the file"),
        })
    }
}
