//! The tokens of DOT.

use crate::Error;
use crate::read::scanner::Scanner;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// A name, a numeral or a string, which DOT does not tell apart.
    Id(String),
    /// In lower case.
    Keyword(&'static str),
    Symbol(&'static str),
    End,
}

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];
const SYMBOLS: [&str; 10] = ["--", "->", "{", "}", "[", "]", "=", ";", ",", ":"];

pub(super) struct Tokens<'a> {
    scanner: Scanner<'a>,
    pub(super) current: Token,
    pub(super) line: usize,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, Error> {
        let mut tokens = Self { scanner: Scanner::new(text), current: Token::End, line: 1 };
        tokens.advance()?;
        Ok(tokens)
    }

    /// Moves on, and returns the token that was current.
    pub(super) fn advance(&mut self) -> Result<Token, Error> {
        self.skip_blanks()?;
        self.line = self.scanner.line();
        let next = self.read()?;
        Ok(std::mem::replace(&mut self.current, next))
    }

    /// Moves past this symbol or keyword if it is current.
    pub(super) fn accept(&mut self, text: &str) -> Result<bool, Error> {
        let is_current = matches!(self.current, Token::Symbol(own) | Token::Keyword(own) if own == text);
        if is_current {
            self.advance()?;
        }
        Ok(is_current)
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<(), Error> {
        if self.accept(text)? { Ok(()) } else { Err(self.expected(&format!("'{text}'"))) }
    }

    pub(super) fn optional_id(&mut self) -> Result<Option<String>, Error> {
        let Token::Id(id) = &mut self.current else { return Ok(None) };
        let id = std::mem::take(id);
        self.advance().map(|_| Some(id))
    }

    pub(super) fn id(&mut self) -> Result<String, Error> {
        self.optional_id()?.ok_or_else(|| self.expected("a name"))
    }

    pub(super) fn expected(&self, wanted: &str) -> Error {
        let found = match &self.current {
            Token::Id(id) => format!("{id:.40?}"),
            Token::Keyword(text) | Token::Symbol(text) => format!("'{text}'"),
            Token::End => "the end of the file".into(),
        };
        crate::read::syntax(self.line, format!("expected {wanted}, found {found}"))
    }

    fn skip_blanks(&mut self) -> Result<(), Error> {
        loop {
            self.scanner.take_while(char::is_whitespace);
            if self.scanner.accept("/*") {
                self.scanner.take_through("*/")?;
            } else if self.scanner.accept("//") || self.scanner.accept("#") {
                self.scanner.take_while(|character| character != '\n');
            } else {
                return Ok(());
            }
        }
    }

    fn read(&mut self) -> Result<Token, Error> {
        if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| self.scanner.accept(symbol)) {
            return Ok(Token::Symbol(symbol));
        }
        let is_letter =
            |character: char| character.is_ascii_alphabetic() || character == '_' || !character.is_ascii();
        match self.scanner.rest().chars().next() {
            None => Ok(Token::End),
            Some('"') => self.strings().map(Token::Id),
            Some('<') => self.html().map(Token::Id),
            Some('-' | '.' | '0'..='9') => self.numeral().map(Token::Id),
            Some(first) if is_letter(first) => {
                let name =
                    self.scanner.take_while(|character| is_letter(character) || character.is_ascii_digit());
                let keyword = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(name));
                Ok(keyword.map_or_else(|| Token::Id(name.into()), Token::Keyword))
            }
            Some(_) => Err(self.scanner.expected("a name or a symbol of DOT")),
        }
    }

    /// Graphviz would split `1a` into two nodes, with a warning. Exponents are not DOT, but writers emit them.
    fn numeral(&mut self) -> Result<String, Error> {
        let mut previous = 'e';
        let numeral = self.scanner.take_while(|character| {
            let is_sign = "+-".contains(character) && "eE".contains(previous);
            previous = character;
            is_sign || character.is_alphanumeric() || "._".contains(character)
        });
        match numeral.parse::<f64>() {
            Ok(_) => Ok(numeral.into()),
            Err(_) => Err(self
                .scanner
                .error(format!("{numeral:?} is neither a number nor a name; put it in quotes"))),
        }
    }

    /// Quoted strings, joined by `+`.
    fn strings(&mut self) -> Result<String, Error> {
        let mut joined = String::new();
        while self.scanner.accept("\"") {
            let (opening, mut is_escaped) = (self.scanner.line(), false);
            let raw = self.scanner.take_while(|character| {
                let is_inside = is_escaped || character != '"';
                is_escaped = !is_escaped && character == '\\';
                is_inside
            });
            if !self.scanner.accept("\"") {
                return Err(crate::read::syntax(opening, "a quote that opens on this line is not closed"));
            }
            joined.push_str(&raw.replace("\\\"", "\"").replace("\\\n", ""));
            self.skip_blanks()?;
            if !self.scanner.accept("+") {
                return Ok(joined);
            }
            self.skip_blanks()?;
        }
        Err(self.scanner.expected("a quoted string after '+'"))
    }

    fn html(&mut self) -> Result<String, Error> {
        let mut depth = 0usize;
        let opened = self.scanner.take_while(|character| {
            depth = depth + usize::from(character == '<') - usize::from(character == '>');
            depth > 0
        });
        if self.scanner.accept(">") { Ok(opened[1..].into()) } else { Err(self.scanner.expected("'>'")) }
    }
}
