//! Sums, products and powers, by recursive descent of bounded depth.

use super::blanks::Session;
use super::circuit::Small;
use super::functions::{Call, Function};
use super::lexer::{Gap, SUPERSCRIPTS, Token};
use super::value::Value;
use super::{Parser, Spacing};
use crate::Error;
use crate::expression::{Gate, Note, Place, syntax};

const MAX_NESTING: usize = 200;
/// The depth of one level of nesting. The call, the matrix and the row of `det([[…]])` have the depth 1 each.
pub(super) const LEVEL: usize = 3;

impl Parser<'_> {
    /// A sum, and the functions that follow it as in Mathematica's `x // Expand`.
    pub(super) fn expression(&mut self, spacing: Spacing) -> Result<Value, Error> {
        let outer = std::mem::replace(&mut self.spacing, spacing);
        self.descend(1)?;
        let place = self.lexer.place;
        let mut terms = vec![self.product()?];
        while matches!(self.lexer.token, Token::Symbol('+' | '-')) && !self.sign_begins_another() {
            terms.push(self.product()?);
        }
        let mut value = Value::sum(&mut self.circuit, terms, place)?;
        while let Some(call) = self.function_after_slashes() {
            self.lexer.advance()?;
            self.lexer.advance()?;
            value = call.apply(&mut self.circuit, vec![value])?;
        }
        (self.spacing, self.depth) = (outer, self.depth - 1);
        Ok(value)
    }

    pub(super) fn descend(&mut self, depth: usize) -> Result<(), Error> {
        self.depth += depth;
        if self.depth > LEVEL * MAX_NESTING {
            let cause = format!("brackets are nested deeper than the limit of {MAX_NESTING}");
            return Err(syntax(self.lexer.place, cause));
        }
        Ok(())
    }

    /// Whether the current sign begins the next entry or statement. It does in `[a -b]`, but not in `[a - b]`.
    fn sign_begins_another(&self) -> bool {
        match (self.lexer.gap, self.spacing) {
            (Gap::Prompt, _) | (Gap::Line, Spacing::Separates) => true,
            (Gap::Line, Spacing::MultipliesInLine) => self.lexer.session.is_some(),
            (Gap::Space, Spacing::Separates) => !self.lexer.rest().starts_with(char::is_whitespace),
            _ => false,
        }
    }

    /// Moves past any signs, and returns whether they make what follows negative.
    fn signs(&mut self) -> Result<bool, Error> {
        let mut is_negative = false;
        while let Token::Symbol(sign @ ('+' | '-')) = self.lexer.token {
            is_negative ^= sign == '-';
            self.lexer.advance()?;
        }
        Ok(is_negative)
    }

    /// A product, and whether its signs make it negative.
    fn product(&mut self) -> Result<(Value, bool), Error> {
        let start = self.lexer.place;
        let (mut factors, mut is_negative, mut divides) = (Vec::new(), false, false);
        loop {
            is_negative ^= self.signs()?;
            let place = self.lexer.place;
            let mut factor = self.power()?;
            if divides {
                factor =
                    Value::Scalar(self.circuit.push(Gate::Reciprocal(factor.scalar(place)?, place), place)?);
            }
            factors.push(factor);
            let was_divisor = divides;
            divides = self.accept_division(was_divisor)?;
            if !divides && !self.lexer.accept('*')? && !self.is_juxtaposed(was_divisor)? {
                return Ok((Value::product(&mut self.circuit, factors, start)?, is_negative));
            }
        }
    }

    fn accept_division(&mut self, after_divisor: bool) -> Result<bool, Error> {
        if self.lexer.token != Token::DoubleSlash || self.function_after_slashes().is_some() {
            return self.lexer.accept('/');
        }
        if self.lexer.session == Some(Session::Python) {
            return Err(syntax(
                self.lexer.place,
                "'//' rounds down in Python and Sage, which is not evaluated",
            ));
        }
        // Julia's binds more tightly than '/'. A word with a capital after it is a function of Mathematica.
        if after_divisor {
            return Err(syntax(
                self.lexer.place,
                "'//' after a divisor can be read in two ways; add brackets",
            ));
        }
        self.lexer.advance()?;
        match self.lexer.token {
            Token::Name(name) if name.starts_with(char::is_uppercase) => {
                let cause =
                    format!("the function '{name:.40}' is not known; if a quotient is meant, write '/'");
                Err(syntax(self.lexer.place, cause))
            }
            _ => Ok(true),
        }
    }

    /// Whether a further factor follows without a sign, as in `2x` and `2 x (y + 1)`.
    fn is_juxtaposed(&mut self, after_divisor: bool) -> Result<bool, Error> {
        let widest_gap = match self.spacing {
            Spacing::Ends => return Ok(false),
            Spacing::Separates => Gap::None,
            Spacing::MultipliesInLine => Gap::Space,
            Spacing::Multiplies => Gap::Line,
        };
        let begins_factor = matches!(self.lexer.token, Token::Name(_) | Token::Symbol('('));
        if !begins_factor || self.lexer.gap > widest_gap {
            return Ok(false);
        }
        if self.lexer.gap == Gap::None {
            self.refuse_doubtful_juxtaposition(after_divisor)?;
        }
        self.scope.has_juxtaposition = true;
        Ok(true)
    }

    fn refuse_doubtful_juxtaposition(&self, after_divisor: bool) -> Result<(), Error> {
        let refuse = |cause: &str| Err(syntax(self.lexer.place, format!("{cause}; write '*' for a product")));
        if after_divisor {
            return refuse("1/2x is 1/(2*x) in Julia and x/2 in Mathematica");
        }
        let (Token::Number(number), Token::Name(suffix)) = (self.lexer.previous, self.lexer.token) else {
            return Ok(());
        };
        match suffix.as_bytes() {
            b"i" | b"j" | b"im" => refuse("this is an imaginary number, and coefficients are rational"),
            [b'b' | b'd' | b'D' | b'f', b'0'..=b'9', ..] | [b'_', ..] => {
                refuse("this may be a part of the number")
            }
            [b'x' | b'o' | b'b', _, ..] if number == "0" => refuse("numbers are read in base 10 only"),
            _ => Ok(()),
        }
    }

    fn power(&mut self) -> Result<Value, Error> {
        let place = self.lexer.place;
        let base = self.operand()?;
        let Some(exponent) = self.exponent()? else { return Ok(base) };
        self.circuit.power(base.scalar(place)?, exponent, place).map(Value::Scalar)
    }

    /// The exponent that follows, if one does. A tower is read from the top.
    fn exponent(&mut self) -> Result<Option<Small>, Error> {
        if let Token::Superscript(digits) = self.lexer.token {
            let value =
                |digit: char| SUPERSCRIPTS.iter().position(|&raised| raised == digit).unwrap_or(0) as i128;
            let exponent = digits
                .chars()
                .fold(0i128, |high, digit| high.saturating_mul(10).saturating_add(value(digit)));
            self.lexer.advance()?;
            return Ok(Some(exponent.into()));
        }
        if !self.lexer.accept('^')? {
            return Ok(None);
        }
        self.descend(LEVEL)?;
        let is_negative = self.signs()?;
        let place = self.lexer.place;
        let mut gate = self.operand()?.scalar(place)?;
        let mut exponent = self.constant_exponent(gate, place)?;
        if let Some(higher) = self.exponent()? {
            gate = self.circuit.power(gate, higher, place)?;
            let from_the_left = num_traits::CheckedMul::checked_mul(&exponent, &higher);
            exponent = self.constant_exponent(gate, place)?;
            if from_the_left != Some(exponent) {
                let doubt = "a^b^c is read as a^(b^c), although MATLAB means (a^b)^c; brackets settle it";
                self.notes.push(Note::new(place, doubt.into()));
            }
        }
        self.depth -= LEVEL;
        Ok(Some(if is_negative { -exponent } else { exponent }))
    }

    fn constant_exponent(&self, gate: usize, place: Place) -> Result<Small, Error> {
        self.circuit.constant(gate).ok_or_else(|| syntax(place, "an exponent must be a number of up to 2^40"))
    }
}

impl<'a> Parser<'a> {
    fn function_after_slashes(&self) -> Option<Call<'a>> {
        if self.lexer.token != Token::DoubleSlash {
            return None;
        }
        let mut ahead = self.lexer.clone();
        ahead.advance().ok()?;
        let (place, Token::Name(name)) = (ahead.place, ahead.token) else { return None };
        let function = Function::of_mathematica(name)?;
        Some(Call { function, name, place })
    }
}
