//! What the operators apply to: numbers, names, calls and brackets.

use std::borrow::Cow;

use super::functions::{self, Call, Function};
use super::lexer::{Gap, Lexer, Token};
use super::operators::LEVEL;
use super::value::Value;
use super::{Parser, Spacing};
use crate::Error;
use crate::expression::{Note, Place, syntax};

/// The packages by whose names a function may be called.
pub(super) const PACKAGES: [&str; 5] = ["LinearAlgebra", "linalg", "Symbolics", "sympy", "sp"];

impl<'a> Parser<'a> {
    /// An atom, with the factorial sign or the methods that follow it, as in `5!` and `M.det()`.
    pub(super) fn operand(&mut self) -> Result<Value, Error> {
        let place = self.lexer.place;
        let mut value = self.atom()?;
        if self.lexer.accept('!')? {
            let call = Call { function: Function::Factorial, name: "'!'", place };
            value = call.apply(&mut self.circuit, vec![value])?;
        }
        while self.lexer.accept('.')? {
            let (name_place, Token::Name(name)) = (self.lexer.place, self.lexer.token) else {
                return Err(self.lexer.expected("a method such as det()"));
            };
            let function = Function::named(name).ok_or_else(|| functions::unknown(name, name_place))?;
            self.lexer.advance()?;
            self.lexer.expect('(')?;
            let mut arguments = self.items(')')?;
            arguments.insert(0, value);
            value = Call { function, name, place }.apply(&mut self.circuit, arguments)?;
        }
        Ok(value)
    }

    pub(super) fn atom(&mut self) -> Result<Value, Error> {
        let place = self.lexer.place;
        self.circuit.charge(1, place)?;
        match self.lexer.token {
            Token::Symbol('(') => {
                self.lexer.advance()?;
                self.descend(LEVEL - 1)?;
                let inside = self.expression(Spacing::Multiplies)?;
                self.depth -= LEVEL - 1;
                self.lexer.expect(')').map(|()| inside)
            }
            Token::Symbol('[' | '{' | '<') => self.list_or_matrix(),
            Token::Number(text) => {
                self.lexer.advance()?;
                self.circuit.number(text, place).map(Value::Scalar)
            }
            Token::Name(name) if name != "let" => {
                self.lexer.advance()?;
                let name = self.without_package(name)?;
                self.call_or_name(name, place)
            }
            _ => Err(self.lexer.expected("a number, a name or '('")),
        }
    }

    /// The function in `LinearAlgebra:-Determinant`, `linalg[det]` and `LinearAlgebra.det`.
    fn without_package(&mut self, name: &'a str) -> Result<&'a str, Error> {
        if !PACKAGES.contains(&name) {
            return Ok(name);
        }
        let mut ahead = self.lexer.clone();
        let is_index = ahead.accept('[')?;
        let is_member = is_index || ahead.accept('.')? || ahead.accept(':')? && ahead.accept('-')?;
        let (true, Token::Name(member)) = (is_member, ahead.advance()?) else { return Ok(name) };
        if is_index {
            ahead.expect(']')?;
        }
        self.lexer = ahead;
        Ok(member)
    }

    fn call_or_name(&mut self, name: &'a str, place: Place) -> Result<Value, Error> {
        let is_detached = match self.spacing {
            Spacing::Separates => self.lexer.gap != Gap::None,
            Spacing::Ends => {
                self.lexer.gap >= Gap::Line && !matches!(name, "det" | "Det" | "Determinant" | "pf")
            }
            _ => false,
        };
        let is_declared = self.scope.declared.contains(name);
        match self.lexer.token {
            Token::Symbol('(') if !is_detached => match Function::named(name).filter(|_| !is_declared) {
                Some(function) => self.call(Call { function, name, place }, ')'),
                None if self.lexer.gap == Gap::None || !is_declared && Function::is_not_evaluated(name) => {
                    Err(functions::unknown(name, place))
                }
                None => self.scope.look_up(&mut self.circuit, name.into(), place),
            },
            Token::Symbol('[') if !is_detached => match Function::of_mathematica(name) {
                _ if is_declared => self.indexed(name, place),
                // Nobody asks to simplify a whole number.
                Some(Function::Rewrite) if with_indices(&mut self.lexer.clone(), name)?.is_some() => {
                    self.indexed(name, place)
                }
                Some(function) => self.call(Call { function, name, place }, ']'),
                None if name.starts_with(char::is_uppercase) && Function::is_not_evaluated(name) => {
                    Err(functions::unknown(name, place))
                }
                None => self.indexed(name, place),
            },
            _ => self.scope.look_up(&mut self.circuit, name.into(), place),
        }
    }

    fn call(&mut self, call: Call, closing: char) -> Result<Value, Error> {
        self.lexer.advance()?;
        // Sage names the ring first.
        if let (Function::Matrix | Function::Identity, Token::Name(ring)) = (call.function, self.lexer.token)
            && (matches!(ring, "QQ" | "ZZ" | "SR") || self.scope.rings.contains(ring))
        {
            self.lexer.advance()?;
            self.lexer.expect(',')?;
        }
        let outer = std::mem::replace(&mut self.in_list, call.function == Function::Matrix);
        let arguments = self.items(closing)?;
        self.in_list = outer;
        if let ("rat", [_, Value::Scalar(second)]) = (call.name, &arguments[..])
            && self.circuit.constant(*second).is_none()
        {
            let doubt =
                "rat(a, b) is read as a/b, as in FORM, although in Maxima it is a; write a/b to confirm that";
            self.notes.push(Note::new(call.place, doubt.into()));
        }
        call.apply(&mut self.circuit, arguments)
    }

    /// A name with indices, such as `x[1]` and `a[1, 2]`. Mathematica's `Subscript[a, 1, 2]` is the same as the latter.
    fn indexed(&mut self, name: &'a str, place: Place) -> Result<Value, Error> {
        if self.scope.is_matrix(name) {
            let cause = format!(
                "an entry of '{name}' is not taken, since some systems count from 0 and others from 1"
            );
            return Err(syntax(place, cause));
        }
        let whole_name = with_indices(&mut self.lexer, name)?.ok_or_else(|| {
            syntax(
                place,
                format!("the function '{name:.40}' is not known, and an index must be a whole number"),
            )
        })?;
        self.scope.look_up(&mut self.circuit, whole_name, place)
    }
}

/// Moves past the indices that follow `name`, and returns the name with them, unless one is no whole number.
pub(super) fn with_indices<'a>(lexer: &mut Lexer<'a>, name: &'a str) -> Result<Option<Cow<'a, str>>, Error> {
    let mut whole = Cow::Borrowed(name);
    while lexer.token == Token::Symbol('[') {
        lexer.advance()?;
        if let ("Subscript", Token::Name(stem)) = (&*whole, lexer.token) {
            whole = stem.into();
            lexer.advance()?;
            lexer.expect(',')?;
        }
        let mut indices = Vec::new();
        while !lexer.accept(']')? {
            match lexer.advance()? {
                Token::Number(digits) if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                    indices.push(digits)
                }
                _ => return Ok(None),
            }
            if lexer.token != Token::Symbol(']') && !lexer.accept(',')? {
                return Ok(None);
            }
        }
        whole.to_mut().extend(["[", &indices.join(","), "]"]);
    }
    Ok(Some(whole))
}
