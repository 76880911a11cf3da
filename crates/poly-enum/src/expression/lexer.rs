//! Text to tokens, one at a time.

use super::{Place, syntax};
use crate::Error;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    Number(&'a str),
    Name(&'a str),
    Symbol(char),
    End,
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(text) | Self::Name(text) => write!(formatter, "'{text:.40}'"),
            Self::Symbol(symbol) => write!(formatter, "'{symbol}'"),
            Self::End => write!(formatter, "the end of the text"),
        }
    }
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
            Some('0'..='9') => {
                Token::Number(self.take_while(|character| character.is_ascii_digit() || character == '.'))
            }
            Some(first) if first.is_alphabetic() || first == '_' => {
                Token::Name(self.take_while(|character| {
                    character == '_' || character.is_alphanumeric() && !"²³".contains(character)
                }))
            }
            Some(first) => {
                let (symbol, length) = match first {
                    '*' if self.rest.starts_with("**") => ('^', 2),
                    '−' => ('-', first.len_utf8()),
                    _ if "+-*/^()[],=;".contains(first) => (first, 1),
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
