//! The statements with which other systems set up a session. Most change nothing; some declare variables.

use super::Parser;
use super::lexer::{Token, is_in_name};
use crate::Error;
use crate::expression::syntax;

/// Words that are followed by the names of variables.
const DECLARING: [&str; 7] = ["symbols", "Symbols", "Symbol", "syms", "@variables", "@syms", "@polyvar"];
/// The beginnings of statements that load a package or set up the output.
const IGNORED: [&str; 10] =
    ["using ", "import ", "from ", "with(", "load(", "Needs[", "Format ", "Off ", "On ", "display2d:"];
/// Whole statements of that kind.
const COMMANDS: [&str; 7] = ["restart", "restart:", "Print", "Print +s", "Print +f", "clear", "clc"];

impl<'a> Parser<'a> {
    /// Moves past such a statement, if one is next.
    pub(super) fn declaration(&mut self) -> Result<bool, Error> {
        let mut line = self.lexer.line().trim_end();
        // Maple's may end with a colon, and be followed by another on the same line.
        if line.starts_with("with(") || line.starts_with("restart:") {
            line = line.split_inclusive(':').next().unwrap_or(line);
        }
        let is_ignored = IGNORED.iter().any(|start| line.strip_prefix(start).is_some_and(is_no_formula))
            || COMMANDS.contains(&line) && self.is_among_others(line);
        if let Some(names) = self.declared_names(line)? {
            self.scope.declared.extend(names.split(|character| !is_in_name(character)));
        } else if !is_ignored {
            return Ok(false);
        }
        self.lexer.skip(line.len()).map(|()| true)
    }

    /// A word that is all of the text is a variable.
    fn is_among_others(&self, line: &str) -> bool {
        let mut ahead = self.lexer.clone();
        let is_followed = ahead.skip(line.len()).and_then(|()| ahead.accept(';')).is_ok()
            && matches!(ahead.token, Token::Name(_));
        is_followed || self.lexer.previous != Token::End
    }

    /// The part of the line that has the names, if it declares variables.
    fn declared_names(&mut self, line: &'a str) -> Result<Option<&'a str>, Error> {
        if let Some((word, names)) = line.split_once(' ')
            && DECLARING.contains(&word)
            && is_no_formula(names)
            && names.chars().all(|character| is_in_name(character) || " ,[]:\\".contains(character))
        {
            return Ok(Some(names));
        }
        let (left, right) =
            line.split_once('=').map_or(("", line), |(left, right)| (left, right.trim_start()));
        // Further arguments may change what a variable is.
        let calls = ["var(", "symbols(", "Symbol(", "sympy.symbols(", "sp.symbols("];
        let quoted = calls
            .iter()
            .find_map(|call| right.strip_prefix(call)?.strip_prefix(['\'', '"'])?.strip_suffix(')'));
        if quoted
            .and_then(|quoted| quoted.strip_suffix(['\'', '"']))
            .is_some_and(|names| !names.contains(['\'', '"']))
        {
            return Ok(Some(line));
        }
        // Sage's R.<x, y> = QQ[].
        let Some((ring, names)) = left.split_once(".<") else { return Ok(None) };
        let coefficients = right.strip_prefix("PolynomialRing(").unwrap_or(right);
        let is_over_rationals =
            ["QQ", "ZZ"].contains(&coefficients.split(['[', ',', ')']).next().unwrap_or(""));
        if !is_over_rationals || right.contains('.') {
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
