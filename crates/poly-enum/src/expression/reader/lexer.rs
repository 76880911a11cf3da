//! Text to tokens, one at a time.

use crate::Error;
use crate::expression::{Place, syntax};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    Number(&'a str),
    Name(&'a str),
    /// Raised digits, as in x⁴.
    Superscript(&'a str),
    Symbol(char),
    End,
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(text) | Self::Name(text) | Self::Superscript(text) => {
                write!(formatter, "'{text:.40}'")
            }
            Self::Symbol(symbol) => write!(formatter, "'{symbol}'"),
            Self::End => write!(formatter, "the end of the text"),
        }
    }
}

/// Each at the index of its value.
pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Unicode counts raised letters and vulgar fractions as alphanumeric, but in a formula they are no part of a name.
fn is_in_name(character: char) -> bool {
    let is_raised = SUPERSCRIPTS.contains(&character)
        || matches!(character, 'ⁿ' | 'ⁱ' | 'ʰ'..='ʸ' | 'ˡ'..='ˣ' | 'ᴬ'..='ᵡ' | 'ᶛ'..='ᶿ');
    let is_fraction = matches!(character, '¼'..='¾' | '⅐'..='⅟');
    character == '_' || character.is_alphanumeric() && !is_raised && !is_fraction
}

/// The length of the number at the start, with an exponent such as `e-9` or Mathematica's `*^-9`.
fn number_length(text: &str) -> usize {
    let mantissa =
        text.find(|character: char| !character.is_ascii_digit() && character != '.').unwrap_or(text.len());
    let Some(exponent) = ["e", "E", "*^"].iter().find_map(|mark| text[mantissa..].strip_prefix(mark)) else {
        return mantissa;
    };
    let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let rest = digits.trim_start_matches(|character: char| character.is_ascii_digit());
    if rest.len() < digits.len() { text.len() - rest.len() } else { mantissa }
}

pub(super) struct Lexer<'a> {
    pub(super) token: Token<'a>,
    pub(super) place: Place,
    rest: &'a str,
    rest_place: Place,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, Error> {
        let mut lexer = Self { token: Token::End, place: (1, 1), rest: text, rest_place: (1, 1) };
        lexer.advance()?;
        Ok(lexer)
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        for character in taken.chars() {
            self.rest_place = if character == '\n' {
                (self.rest_place.0 + 1, 1)
            } else {
                (self.rest_place.0, self.rest_place.1 + 1)
            };
        }
        taken
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|character| !wanted(character)).unwrap_or(self.rest.len()))
    }

    /// Moves on, and returns the token that was current.
    pub(super) fn advance(&mut self) -> Result<Token<'a>, Error> {
        self.take_while(char::is_whitespace);
        while self.rest.starts_with('#') {
            self.take_while(|character| character != '\n');
            self.take_while(char::is_whitespace);
        }
        self.place = self.rest_place;
        let next = match self.rest.chars().next() {
            None => Token::End,
            Some('0'..='9') => Token::Number(self.take(number_length(self.rest))),
            Some('.') if self.rest[1..].starts_with(|next: char| next.is_ascii_digit()) => {
                Token::Number(self.take(number_length(self.rest)))
            }
            Some(first) if SUPERSCRIPTS.contains(&first) => {
                Token::Superscript(self.take_while(|character| SUPERSCRIPTS.contains(&character)))
            }
            Some(first) if is_in_name(first) && !first.is_numeric() => {
                Token::Name(self.take_while(is_in_name))
            }
            Some(first) => {
                let (symbol, length) = match first {
                    '*' if self.rest.starts_with("**") => ('^', 2),
                    '−' => ('-', first.len_utf8()),
                    _ if "+-*/^()[]{},=;.".contains(first) => (first, 1),
                    _ => return Err(syntax(self.place, format!("unexpected character {first:?}"))),
                };
                self.take(length);
                Token::Symbol(symbol)
            }
        };
        Ok(std::mem::replace(&mut self.token, next))
    }

    /// Moves past `symbol` if it is current.
    pub(super) fn accept(&mut self, symbol: char) -> Result<bool, Error> {
        Ok(self.token == Token::Symbol(symbol) && self.advance()? != Token::End)
    }

    pub(super) fn expect(&mut self, symbol: char) -> Result<(), Error> {
        if self.accept(symbol)? { Ok(()) } else { Err(self.expected(&format!("'{symbol}'"))) }
    }

    pub(super) fn expected(&self, wanted: &str) -> Error {
        syntax(self.place, format!("expected {wanted}, found {}", self.token))
    }
}
