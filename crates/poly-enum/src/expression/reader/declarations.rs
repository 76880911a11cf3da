//! The statements with which other systems set up a session. Most change nothing; some declare variables.

use super::Parser;
use super::lexer::{Token, is_in_name};
use crate::Error;
use crate::expression::syntax;

/// Words that are followed by the names of variables.
const DECLARING: [&str; 7] = ["symbols", "Symbols", "Symbol", "syms", "@variables", "@syms", "@polyvar"];
/// The beginnings of statements that load a package or set up the output.
const IGNORED: [&str; 11] = [
    "using ",
    "import ",
    "from ",
    "with(",
    "load(",
    "Needs[",
    "Format ",
    "Off ",
    "On ",
    "Print +",
    "display2d:",
];
/// Whole statements of that kind.
const COMMANDS: [&str; 5] = ["restart", "restart:", "Print", "clear", "clc"];

impl<'a> Parser<'a> {
    /// Moves past such a statement, if one is next.
    pub(super) fn declaration(&mut self) -> Result<bool, Error> {
        let mut line = self.lexer.line().trim_end();
        // Maple's may end with a colon, and be followed by another on the same line.
        if line.starts_with("with(") || line.starts_with("restart:") {
            line = line.split_inclusive(':').next().unwrap_or(line);
        }
        let is_ignored = IGNORED.iter().any(|start| line.strip_prefix(start).is_some_and(is_no_formula))
            || COMMANDS.contains(&line) && self.is_followed_by_more(line);
        if let Some(names) = self.declared_names(line)? {
            self.scope.declared.extend(names.split(|character| !is_in_name(character)));
        } else if !is_ignored {
            return Ok(false);
        }
        self.lexer.skip(line.len()).map(|()| true)
    }

    /// A word that is all of the text is a variable.
    fn is_followed_by_more(&self, line: &str) -> bool {
        let mut ahead = self.lexer.clone();
        ahead.skip(line.len()).is_ok() && matches!(ahead.token, Token::Name(_) | Token::Symbol(';'))
    }

    /// The part of the line that has the names, if it declares variables.
    fn declared_names(&mut self, line: &'a str) -> Result<Option<&'a str>, Error> {
        if let Some((word, names)) = line.split_once(' ')
            && DECLARING.contains(&word)
            && is_no_formula(names)
        {
            return Ok(Some(names));
        }
        let (left, right) =
            line.split_once('=').map_or(("", line), |(left, right)| (left, right.trim_start()));
        if ["var(", "symbols(", "sympy.symbols(", "sp.symbols("].iter().any(|call| right.starts_with(call))
            && right.contains(['\'', '"'])
        {
            return Ok(Some(line));
        }
        // Sage's R.<x, y> = QQ[].
        let Some((ring, names)) = left.split_once(".<") else { return Ok(None) };
        let coefficients = right.strip_prefix("PolynomialRing(").unwrap_or(right);
        if !["QQ", "ZZ"].contains(&coefficients.split(['[', ',', ')']).next().unwrap_or("")) {
            return Err(syntax(
                self.lexer.place,
                "only a ring over QQ or ZZ is read; give a modulus as an option",
            ));
        }
        self.scope.rings.insert(ring);
        Ok(Some(names))
    }
}

/// Whether this can follow a keyword. Otherwise the keyword is the name of a variable, as in `On + 1`.
fn is_no_formula(rest: &str) -> bool {
    rest.trim_start().starts_with(|first: char| first.is_alphabetic() || first == '"' || first == '\\')
        && !rest.contains(['+', '-', '^', '/', '='])
}
