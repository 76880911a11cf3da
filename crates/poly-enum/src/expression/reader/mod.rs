//! Tokens to gates, by recursive descent of bounded depth.

mod lexer;

use std::borrow::Cow;
use std::collections::HashMap;

use poly_linalg::{Form, Matrix};

use self::lexer::{Lexer, SUPERSCRIPTS, Token};
use super::{Gate, Place, bounds, syntax};
use crate::Error;

const MAX_BYTES: usize = 64 << 20;
pub(super) const MAX_OPERATIONS: usize = 4_000_000;
const MAX_NESTING: usize = 200;
pub(super) const MAX_DEGREE: u64 = 1 << 40;
const MAX_DIGITS: usize = 100_000;

struct Parser<'a> {
    lexer: Lexer<'a>,
    gates: Vec<Gate>,
    total_degrees: Vec<u64>,
    operations: usize,
    depth: usize,
    /// The gate of each variable and of each `let`.
    scope: HashMap<Cow<'a, str>, usize>,
    variables: Vec<Cow<'a, str>>,
}

/// The gates that the result needs, and the sorted names of the variables.
pub(super) fn parse(text: &str) -> Result<(Vec<Gate>, Vec<String>), Error> {
    if text.len() > MAX_BYTES {
        return Err(syntax((1, 1), "the text is longer than the limit of 64 MiB"));
    }
    let (gates, total_degrees, scope, variables) = Default::default();
    let mut parser =
        Parser { lexer: Lexer::new(text)?, gates, total_degrees, operations: 0, depth: 0, scope, variables };
    while parser.lexer.token == Token::Name("let") {
        parser.definition()?;
    }
    let result = parser.sum()?;
    parser.lexer.accept(';')?;
    if parser.lexer.token != Token::End {
        return Err(parser.lexer.expected("an operator such as '*' or '+'"));
    }
    let mut names: Vec<&str> = parser.variables.iter().map(AsRef::as_ref).collect();
    names.sort_by_cached_key(|name| (natural_key(name), *name));
    for (name, variable) in names.iter().zip(0..) {
        parser.gates[parser.scope[*name]] = Gate::Variable(variable);
    }
    Ok((needed_by(result, parser.gates), names.into_iter().map(String::from).collect()))
}

/// Orders x2 before x10.
fn natural_key(name: &str) -> Vec<(usize, &[u8])> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run)).collect()
}

/// Drops the gates that `result` does not depend on.
pub(super) fn needed_by(result: usize, gates: Vec<Gate>) -> Vec<Gate> {
    let mut needed = vec![false; gates.len()];
    needed[result] = true;
    for index in (0..=result).rev() {
        if needed[index] {
            gates[index].operands().into_iter().for_each(|operand| needed[operand] = true);
        }
    }
    let places: Vec<usize> = needed
        .iter()
        .scan(0, |next, &kept| Some(std::mem::replace(next, *next + usize::from(kept))))
        .collect();
    let renumber = |gate: Gate| match gate {
        Gate::Sum(operands) => {
            Gate::Sum(operands.into_iter().map(|(operand, minus)| (places[operand], minus)).collect())
        }
        Gate::Product(operands) => {
            Gate::Product(operands.into_iter().map(|operand| places[operand]).collect())
        }
        Gate::Power(base, exponent) => Gate::Power(places[base], exponent),
        Gate::Reciprocal(operand, place) => Gate::Reciprocal(places[operand], place),
        Gate::Alternating(form, matrix, place) => {
            Gate::Alternating(form, matrix.map(|&entry| places[entry]), place)
        }
        leaf => leaf,
    };
    gates.into_iter().zip(needed).filter(|pair| pair.1).map(|pair| renumber(pair.0)).collect()
}

impl<'a> Parser<'a> {
    fn push(&mut self, gate: Gate) -> Result<usize, Error> {
        let degree = bounds::degree_of(&gate, 1, |operand| self.total_degrees[operand]);
        if degree > MAX_DEGREE {
            return Err(syntax(self.lexer.place, "the total degree is above the limit of 2^40"));
        }
        self.total_degrees.push(degree);
        self.gates.push(gate);
        Ok(self.gates.len() - 1)
    }

    fn definition(&mut self) -> Result<(), Error> {
        self.lexer.advance()?;
        let (place, Token::Name(name)) = (self.lexer.place, self.lexer.token) else {
            return Err(self.lexer.expected("a name"));
        };
        self.lexer.advance()?;
        self.lexer.expect('=')?;
        let gate = self.sum()?;
        if self.scope.insert(name.into(), gate).is_some() {
            return Err(syntax(
                place,
                format!("'{name}' is used or defined before this definition ends; is a ';' missing?"),
            ));
        }
        if matches!(self.lexer.token, Token::Symbol(';') | Token::Name("in")) {
            self.lexer.advance()?;
        }
        Ok(())
    }

    fn sum(&mut self) -> Result<usize, Error> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(syntax(
                self.lexer.place,
                format!("brackets are nested deeper than the limit of {MAX_NESTING}"),
            ));
        }
        let mut terms = vec![self.product()?];
        while matches!(self.lexer.token, Token::Symbol('+' | '-')) {
            terms.push(self.product()?);
        }
        self.depth -= 1;
        if let [(single, false)] = terms[..] { Ok(single) } else { self.push(Gate::Sum(terms)) }
    }

    /// A product, and whether its signs make it negative.
    fn product(&mut self) -> Result<(usize, bool), Error> {
        let (mut factors, mut negative, mut divides) = (Vec::new(), false, false);
        loop {
            while let Token::Symbol(sign @ ('+' | '-')) = self.lexer.token {
                negative ^= sign == '-';
                self.lexer.advance()?;
            }
            let (place, factor) = (self.lexer.place, self.power()?);
            factors.push(if divides { self.push(Gate::Reciprocal(factor, place))? } else { factor });
            divides = self.lexer.accept('/')?;
            if !divides && !self.lexer.accept('*')? {
                return Ok((
                    if let [single] = factors[..] { single } else { self.push(Gate::Product(factors))? },
                    negative,
                ));
            }
        }
    }

    fn power(&mut self) -> Result<usize, Error> {
        let (place, base) = (self.lexer.place, self.atom()?);
        if let Token::Superscript(digits) = self.lexer.token {
            let value =
                |digit: char| SUPERSCRIPTS.iter().position(|&raised| raised == digit).unwrap_or(0) as u64;
            let exponent =
                digits.chars().fold(0u64, |high, digit| high.saturating_mul(10).saturating_add(value(digit)));
            self.lexer.advance()?;
            return self.push(Gate::Power(base, exponent));
        }
        if !self.lexer.accept('^')? {
            return Ok(base);
        }
        let bracketed = self.lexer.accept('(')?;
        let is_negative = self.lexer.accept('-')?;
        let exponent = if let Token::Number(digits) = self.lexer.token { digits.parse().ok() } else { None };
        let exponent = exponent.ok_or_else(|| self.lexer.expected("a whole exponent of up to 2^40"))?;
        self.lexer.advance()?;
        if bracketed {
            self.lexer.expect(')')?;
        }
        let power = self.push(Gate::Power(base, exponent))?;
        if is_negative { self.push(Gate::Reciprocal(power, place)) } else { Ok(power) }
    }

    fn atom(&mut self) -> Result<usize, Error> {
        self.operations += 1;
        let place = self.lexer.place;
        if self.operations > MAX_OPERATIONS {
            return Err(syntax(place, "the expression is larger than the limit of 4 million operations"));
        }
        if self.lexer.accept('(')? {
            let inside = self.sum()?;
            return self.lexer.expect(')').map(|()| inside);
        }
        if matches!(
            self.lexer.token,
            Token::Symbol(_) | Token::Superscript(_) | Token::End | Token::Name("let")
        ) {
            return Err(self.lexer.expected("a number, a name or '('"));
        }
        match (self.lexer.advance()?, self.lexer.token) {
            (Token::Name("det" | "Det" | "Determinant"), Token::Symbol('(')) => {
                self.call(Form::Determinant, "()", place)
            }
            (Token::Name("Det"), Token::Symbol('[')) => self.call(Form::Determinant, "[]", place),
            (Token::Name("pf"), Token::Symbol('(')) => self.call(Form::Pfaffian, "()", place),
            (Token::Name("Matrix"), Token::Symbol('(')) => self.sympy_determinant(place),
            (Token::Name(name), _) => self.name(name),
            (Token::Number(text), _) => self.number(text, place),
            _ => unreachable!("other tokens were refused above"),
        }
    }

    /// A variable or a definition. Indices such as those of `x[1]` and `a[1, 2]` are part of the name.
    fn name(&mut self, name: &'a str) -> Result<usize, Error> {
        let mut name = Cow::Borrowed(name);
        while self.lexer.token == Token::Symbol('[') {
            let indices = self.list(|parser| match parser.lexer.token {
                Token::Number(digits) if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                    parser.lexer.advance().map(|_| digits)
                }
                _ => Err(parser.lexer.expected("a whole number as the index")),
            })?;
            name.to_mut().extend(["[", &indices.join(","), "]"]);
        }
        if let Some(&gate) = self.scope.get(&name) {
            return Ok(gate);
        }
        let gate = self.push(Gate::Variable(0))?;
        self.scope.insert(name.clone(), gate);
        self.variables.push(name);
        Ok(gate)
    }

    fn number(&mut self, text: &str, place: Place) -> Result<usize, Error> {
        let (mantissa, exponent) = text.split_once(['e', 'E', '^']).unwrap_or((text, "0"));
        let mantissa = mantissa.trim_end_matches('*');
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let exponent =
            exponent.parse::<i64>().ok().filter(|exponent| exponent.unsigned_abs() <= MAX_DIGITS as u64);
        let Some(exponent) = exponent.filter(|_| !fraction.contains('.') && text.len() <= MAX_DIGITS) else {
            return Err(syntax(
                place,
                format!("a number has at most one '.', {MAX_DIGITS} digits and an exponent of as much"),
            ));
        };
        let value = |chunk: &[u8]| chunk.iter().fold(0, |value, digit| 10 * value + i64::from(digit - b'0'));
        let digits = format!("{whole}{fraction}");
        let integer = self.push(Gate::Integer(digits.as_bytes().rchunks(18).rev().map(value).collect()))?;
        let exponent = exponent - fraction.len() as i64;
        if exponent == 0 {
            return Ok(integer);
        }
        let ten = self.push(Gate::Integer(vec![10]))?;
        let mut scale = self.push(Gate::Power(ten, exponent.unsigned_abs()))?;
        if exponent < 0 {
            scale = self.push(Gate::Reciprocal(scale, place))?;
        }
        self.push(Gate::Product(vec![integer, scale]))
    }

    /// A matrix between the two `brackets`, as nested lists or as SymPy's `Matrix(…)`.
    fn call(&mut self, form: Form, brackets: &str, place: Place) -> Result<usize, Error> {
        let [opening, closing] = [0, 1].map(|at| char::from(brackets.as_bytes()[at]));
        self.lexer.expect(opening)?;
        let rows = if self.lexer.token == Token::Name("Matrix") {
            self.lexer.advance()?;
            self.bracketed_rows()?
        } else {
            self.rows()?
        };
        self.lexer.expect(closing)?;
        self.matrix(form, rows, place)
    }

    /// What follows the name in `Matrix([[…]]).det()`.
    fn sympy_determinant(&mut self, place: Place) -> Result<usize, Error> {
        let rows = self.bracketed_rows()?;
        if !self.lexer.accept('.')? || self.lexer.advance()? != Token::Name("det") {
            return Err(syntax(place, "a matrix is no polynomial; write det(Matrix(…)) or Matrix(…).det()"));
        }
        self.lexer.expect('(')?;
        self.lexer.expect(')')?;
        self.matrix(Form::Determinant, rows, place)
    }

    fn bracketed_rows(&mut self) -> Result<Vec<Vec<usize>>, Error> {
        self.lexer.expect('(')?;
        let rows = self.rows()?;
        self.lexer.expect(')').map(|()| rows)
    }

    fn rows(&mut self) -> Result<Vec<Vec<usize>>, Error> {
        self.list(|parser| parser.list(Self::sum))
    }

    fn matrix(&mut self, form: Form, rows: Vec<Vec<usize>>, place: Place) -> Result<usize, Error> {
        let matrix = Matrix::from_rows(rows).map_err(|error| syntax(place, error.counted_from_one()))?;
        if matrix.rows() != matrix.columns() {
            return Err(syntax(
                place,
                format!("the matrix has {} rows and {} columns", matrix.rows(), matrix.columns()),
            ));
        }
        self.push(Gate::Alternating(form, matrix, place))
    }

    /// Items in square brackets, or in Mathematica's braces.
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        let closing = if self.lexer.accept('{')? { '}' } else { self.lexer.expect('[').map(|()| ']')? };
        let mut items = Vec::new();
        while !self.lexer.accept(closing)? {
            items.push(item(self)?);
            if self.lexer.token != Token::Symbol(closing) {
                self.lexer.expect(',')?;
            }
        }
        Ok(items)
    }
}
