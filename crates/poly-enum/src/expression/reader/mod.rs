//! Text to gates. One grammar takes what the common systems of computer algebra print, and refuses or doubts what they
//! would read in different ways.

mod blanks;
mod circuit;
mod coefficients;
mod declarations;
mod determinants;
mod functions;
mod lexer;
mod lines;
mod matrices;
mod operands;
mod operators;
mod scope;
mod systems;
mod value;

use std::borrow::Cow;

use circuit::Circuit;
pub(super) use circuit::System;
use lexer::{Gap, Lexer, Token};
use scope::Scope;
pub(super) use value::NO_POLYNOMIAL;
use value::Value;

use poly_arith::LeanSort;

use super::{Gate, Note, Place, dependencies, needed_by, syntax};
use crate::Error;

const MAX_BYTES: usize = 64 << 20;
/// Each result of a list gets a copy of the gates.
const MAX_GATES_OF_LIST: usize = 1 << 28;
const STACK_BYTES: usize = 16 << 20;

/// What a text stands for.
pub(super) struct Reading {
    /// For each result, or for all those of a system: the gates that it needs, and last itself.
    pub(super) circuits: Vec<Vec<Gate>>,
    pub(super) kind: Kind,
    /// Of the variables, sorted.
    pub(super) names: Vec<String>,
    pub(super) notes: Vec<Note>,
}

pub(super) enum Kind {
    One,
    List(Place),
    /// The names end with two empty ones, for its markers.
    System(System),
}

/// What white space between two operands means.
#[derive(Clone, Copy, PartialEq)]
enum Spacing {
    /// In brackets.
    Multiplies,
    /// In a statement, which a new line ends.
    MultipliesInLine,
    /// In `[a b; c d]`, where it separates entries.
    Separates,
    /// In a `let`, which needs no mark at its end.
    Ends,
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    circuit: Circuit,
    scope: Scope<'a>,
    notes: Vec<Note>,
    spacing: Spacing,
    /// Whether square brackets now hold one row of a matrix, and not a whole one.
    in_list: bool,
    depth: usize,
}

pub(super) fn read(text: &str) -> Result<Reading, Error> {
    if text.len() > MAX_BYTES {
        return Err(syntax((1, 1), "the text is longer than the limit of 64 MiB"));
    }
    if !is_deeply_nested(text) {
        return read_here(text);
    }
    // The caller's stack may be too small for all levels that are allowed.
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || read_here(text)) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => read_here(text),
        }
    })
}

fn is_deeply_nested(text: &str) -> bool {
    const SHALLOW: usize = 24;
    let mut depth = 0usize;
    text.bytes().any(|byte| {
        match byte {
            b'(' | b'[' | b'{' | b'<' => depth += 1,
            b')' | b']' | b'}' | b'>' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > SHALLOW
    })
}

fn read_here(text: &str) -> Result<Reading, Error> {
    let joined = lines::join(text);
    let mut parser = Parser {
        lexer: Lexer::new(&joined)?,
        circuit: Circuit::default(),
        scope: Scope::default(),
        notes: Vec::new(),
        spacing: Spacing::MultipliesInLine,
        in_list: false,
        depth: 0,
    };
    parser.scope.may_be_maple = text.contains(":=");
    let (value, place) = parser.statements()?;
    let Parser { circuit: Circuit { mut gates, mut eliminated, systems, .. }, scope, mut notes, .. } = parser;
    let (results, mut kind) = match value {
        Value::Scalar(result) => (vec![result], Kind::One),
        _ => (value.into_vector().ok_or_else(|| syntax(place, NO_POLYNOMIAL))?, Kind::List(place)),
    };
    if results.len().saturating_mul(gates.len()) > MAX_GATES_OF_LIST {
        return Err(syntax(place, "the list has too many results for the size of the text"));
    }
    for &result in
        results.iter().filter(|_| !eliminated.is_empty() || !systems.is_empty()).collect::<Vec<_>>()
    {
        let is_needed = dependencies(result, &gates);
        eliminated.retain(|&variable| !is_needed[variable]);
        for &system in systems.iter().filter(|system| is_needed[system.gate]) {
            if system.gate != result || !matches!(kind, Kind::One) {
                return Err(syntax(
                    system.place,
                    "this has several results, so it must be the whole expression",
                ));
            }
            kind = Kind::System(system);
        }
    }
    let mut names = scope.number_variables(&mut gates, &eliminated);
    if let Kind::System(system) = kind {
        for marker in system.markers {
            gates[marker] = Gate::Variable(names.len() as u32);
            names.push(String::new());
        }
    }
    notes.extend(scope.doubts());
    notes.lean_sort_by_key(|note| (note.line, note.column));
    let copies = std::iter::repeat_n(gates, results.len());
    let circuits = results.into_iter().zip(copies).map(|(result, gates)| needed_by(result, gates)).collect();
    Ok(Reading { circuits, kind, names, notes })
}

impl<'a> Parser<'a> {
    /// The result is the one expression, which comes last, or else what is assigned last.
    fn statements(&mut self) -> Result<(Value, Place), Error> {
        let mut last_assigned: Option<(Cow<'a, str>, Place)> = None;
        loop {
            self.skip_declarations()?;
            let place = self.lexer.place;
            if self.lexer.token == Token::Name("let") {
                self.definition()?;
                last_assigned = None;
            } else if let Some(name) = self.assigned_name()? {
                let value = self.statement()?;
                self.scope.define(name.clone(), value, scope::Kind::Assigned { is_used: false }, place)?;
                last_assigned = Some((name, place));
            } else if let Some((name, place)) = last_assigned.take_if(|_| self.lexer.token == Token::End) {
                return Ok((self.scope.look_up(&mut self.circuit, name, place)?, place));
            } else {
                let result = self.statement()?;
                self.skip_declarations()?;
                return match self.lexer.token {
                    Token::End => Ok((result, place)),
                    _ => Err(self
                        .lexer
                        .expected("an operator such as '*' or '+', since a text has only one result")),
                };
            }
        }
    }

    fn skip_declarations(&mut self) -> Result<(), Error> {
        while self.lexer.accept(';')? || self.lexer.token != Token::Name("let") && self.declaration()? {}
        Ok(())
    }

    /// An expression up to its `;`, Maple's `:`, or the end of its last line.
    fn statement(&mut self) -> Result<Value, Error> {
        let value = self.expression(Spacing::MultipliesInLine)?;
        let has_ended = self.lexer.token == Token::End || self.lexer.gap >= Gap::Line;
        if self.lexer.accept(';')? || self.lexer.accept(':')? || has_ended {
            return Ok(value);
        }
        Err(self.lexer.expected("an operator such as '*' or '+'"))
    }

    fn definition(&mut self) -> Result<(), Error> {
        self.lexer.advance()?;
        let (place, Token::Name(name)) = (self.lexer.place, self.lexer.token) else {
            return Err(self.lexer.expected("a name"));
        };
        self.lexer.advance()?;
        self.lexer.expect('=')?;
        let value = self.expression(Spacing::Ends)?;
        self.scope.define(name.into(), value, scope::Kind::Shared, place)?;
        if self.lexer.token == Token::Name("in") {
            self.lexer.advance()?;
        }
        Ok(())
    }

    /// Moves past `p =`, `p :=`, Maxima's `p:` or FORM's `Local p =`, and returns the name.
    fn assigned_name(&mut self) -> Result<Option<Cow<'a, str>>, Error> {
        let mut ahead = self.lexer.clone();
        if matches!(ahead.token, Token::Name("Local" | "Global" | "L" | "G"))
            && matches!(ahead.peek(), Some(Token::Name(_)))
        {
            ahead.advance()?;
        }
        let Token::Name(stem) = ahead.advance()? else { return Ok(None) };
        let Some(name) = operands::with_indices(&mut ahead, stem)? else { return Ok(None) };
        let is_package = ahead.rest().starts_with('-') && operands::PACKAGES.contains(&stem);
        if ahead.accept('=')? || !is_package && ahead.accept(':')? && ahead.token != Token::End {
            self.lexer = ahead;
            return Ok(Some(name));
        }
        Ok(None)
    }
}
