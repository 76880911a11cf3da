//! Text to tokens, one at a time.

use super::blanks::{self, Context, Session};
use super::lines::{Joined, Seam};
use crate::Error;
use crate::expression::{Place, syntax};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    Number(&'a str),
    Name(&'a str),
    /// Raised digits, as in x⁴.
    Superscript(&'a str),
    /// An operator or a bracket. Each has one spelling here: `**` is `^`, `:=` is `=`, and `$` is `;`.
    Symbol(char),
    /// `//`: Julia's exact quotient, or Mathematica's function after its argument.
    DoubleSlash,
    End,
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(text) | Self::Name(text) | Self::Superscript(text) => {
                write!(formatter, "'{text:.40}'")
            }
            Self::Symbol(symbol) => write!(formatter, "'{symbol}'"),
            Self::DoubleSlash => write!(formatter, "'//'"),
            Self::End => write!(formatter, "the end of the text"),
        }
    }
}

/// What separates a token from the one before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Gap {
    None,
    Space,
    Line,
    /// No expression goes on across one.
    Prompt,
}

/// Each at the index of its value.
pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Other spellings of symbols. MATLAB's operators with a dot mean the plain ones on numbers.
const SPELLINGS: [(&str, char); 10] = [
    ("**", '^'),
    (":=", '='),
    (".^", '^'),
    (".*", '*'),
    ("./", '/'),
    ("$", ';'),
    ("−", '-'),
    ("·", '*'),
    ("⋅", '*'),
    ("×", '*'),
];

/// The letters that Mathematica writes out, as in `\[Alpha]`, and its constants of that form.
const LETTERS: &str = "Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi Rho \
                       Sigma Tau Upsilon Phi Chi Psi Omega HBar ImaginaryI ExponentialE";

/// Unicode counts raised letters and vulgar fractions as alphanumeric, but in a formula they are no part of a name.
pub(super) fn is_in_name(character: char) -> bool {
    if character.is_ascii() {
        return character == '_' || character.is_ascii_alphanumeric();
    }
    let is_raised = SUPERSCRIPTS.contains(&character)
        || matches!(character, 'ⁿ' | 'ⁱ' | 'ʰ'..='ʸ' | 'ˡ'..='ˣ' | 'ᴬ'..='ᵡ' | 'ᶛ'..='ᶿ');
    let is_fraction = matches!(character, '¼'..='¾' | '⅐'..='⅟');
    character.is_alphanumeric() && !is_raised && !is_fraction
}

/// What follows a letter such as `\[Alpha]` at the start.
fn after_long_letter(text: &str) -> Option<&str> {
    let (word, rest) = text.strip_prefix("\\[")?.split_once(']')?;
    let letter = word.trim_start_matches("Curly").trim_start_matches("Capital");
    LETTERS.split_whitespace().any(|known| known == letter).then_some(rest)
}

fn name_length(text: &str) -> usize {
    let mut rest = text.trim_start_matches(is_in_name);
    while let Some(after) = after_long_letter(rest) {
        rest = after.trim_start_matches(is_in_name);
    }
    text.len() - rest.len()
}

/// The length of the number at the start, with an exponent such as `e-9`, or Mathematica's precision and exponent as in
/// ``1.5`20*^-9``.
fn number_length(text: &str) -> usize {
    let is_in_mantissa = |character: char| character.is_ascii_digit() || character == '.';
    let mut rest = text.trim_start_matches(is_in_mantissa);
    if rest.starts_with('`') {
        rest = rest.trim_start_matches('`').trim_start_matches(is_in_mantissa);
    }
    if let Some(exponent) = ["e", "E", "*^"].iter().find_map(|mark| rest.strip_prefix(mark)) {
        let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if digits.starts_with(|character: char| character.is_ascii_digit()) {
            rest = digits.trim_start_matches(|character: char| character.is_ascii_digit());
        }
    }
    text.len() - rest.len()
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub(super) token: Token<'a>,
    pub(super) place: Place,
    pub(super) gap: Gap,
    pub(super) previous: Token<'a>,
    /// What the prompts so far have shown.
    pub(super) session: Option<Session>,
    text: &'a str,
    /// Where the current token begins and ends in `text`.
    start: usize,
    offset: usize,
    offset_place: Place,
    /// Those after `offset`.
    seams: &'a [Seam],
    last_block_end: Option<usize>,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(joined: &'a Joined) -> Result<Self, Error> {
        let mut lexer = Self {
            token: Token::End,
            place: (1, 1),
            gap: Gap::Line,
            previous: Token::End,
            session: None,
            text: &joined.text,
            start: 0,
            offset: 0,
            offset_place: (1, 1),
            seams: &joined.seams,
            last_block_end: joined.text.rfind("=#"),
        };
        lexer.advance()?;
        Ok(lexer)
    }

    /// The text after the current token.
    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken = &self.rest()[..length];
        for character in taken.chars() {
            let (line, column) = self.offset_place;
            self.offset += character.len_utf8();
            self.offset_place = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
            while let Some((seam, later)) =
                self.seams.split_first().filter(|(seam, _)| seam.offset <= self.offset)
            {
                (self.offset_place, self.seams) = (seam.place, later);
            }
        }
        taken
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest().len() - self.rest().trim_start_matches(wanted).len())
    }

    fn skip_blanks(&mut self) -> Result<(), Error> {
        // Most tokens of a long text follow another at once.
        let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-^,[]{})".contains(byte);
        if self.token != Token::End && self.rest().as_bytes().first().is_some_and(is_plain) {
            self.gap = Gap::None;
            return Ok(());
        }
        let end_of_token = self.offset;
        let (mut starts_line, mut has_prompt) = (self.token == Token::End, false);
        loop {
            starts_line |= self.take_while(char::is_whitespace).contains('\n');
            if let Some((length, session)) = starts_line.then(|| blanks::prompt(self.rest())).flatten() {
                self.take(length);
                (has_prompt, self.session) = (true, session.or(self.session));
                continue;
            }
            let context = Context {
                starts_line,
                starts_statement: matches!(self.token, Token::End | Token::Symbol(';' | ':')),
                has_block_end: self.last_block_end > Some(self.offset),
            };
            match blanks::comment(self.rest(), context).map_err(|cause| syntax(self.offset_place, cause))? {
                0 => break,
                length => self.take(length),
            };
        }
        self.gap = match starts_line {
            _ if has_prompt => Gap::Prompt,
            true => Gap::Line,
            false if self.offset > end_of_token => Gap::Space,
            false => Gap::None,
        };
        Ok(())
    }

    /// Moves on, and returns the token that was current.
    pub(super) fn advance(&mut self) -> Result<Token<'a>, Error> {
        self.skip_blanks()?;
        (self.place, self.start) = (self.offset_place, self.offset);
        let next = self.next_token()?;
        self.previous = std::mem::replace(&mut self.token, next);
        Ok(self.previous)
    }

    fn next_token(&mut self) -> Result<Token<'a>, Error> {
        let rest = self.rest();
        let Some(first) = rest.chars().next() else { return Ok(Token::End) };
        if matches!(first, '+' | '-' | '^' | ',' | '(' | ')' | '[' | ']') {
            self.take(1);
            return Ok(Token::Symbol(first));
        }
        if rest.strip_prefix('.').unwrap_or(rest).starts_with(|digit: char| digit.is_ascii_digit()) {
            return Ok(Token::Number(self.take(number_length(rest))));
        }
        if is_in_name(first) && !first.is_numeric() || after_long_letter(rest).is_some() {
            return Ok(Token::Name(self.take(name_length(rest))));
        }
        if SUPERSCRIPTS.contains(&first) {
            return Ok(Token::Superscript(self.take_while(|character| SUPERSCRIPTS.contains(&character))));
        }
        let (token, length) = match SPELLINGS.iter().find(|(spelling, _)| rest.starts_with(spelling)) {
            Some((spelling, symbol)) => (Token::Symbol(*symbol), spelling.len()),
            None if rest.starts_with("//") => (Token::DoubleSlash, 2),
            None if "*/{}<>|=;:.!@".contains(first) => (Token::Symbol(first), 1),
            None => return Err(syntax(self.place, unexpected(rest, first))),
        };
        self.take(length);
        Ok(token)
    }

    /// The token after the current one.
    pub(super) fn peek(&self) -> Option<Token<'a>> {
        let mut ahead = self.clone();
        ahead.advance().ok().map(|_| ahead.token)
    }

    /// The text from the current token to the end of its line or statement, whichever comes first.
    pub(super) fn line(&self) -> &'a str {
        self.text[self.start..].split(['\n', ';', '$', '#']).next().unwrap_or("")
    }

    /// Moves past this many bytes, counted from the start of the current token.
    pub(super) fn skip(&mut self, length: usize) -> Result<(), Error> {
        self.take((self.start + length).saturating_sub(self.offset));
        self.token = Token::Symbol(';');
        self.advance().map(drop)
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

/// Why no token begins with `first`.
fn unexpected(rest: &str, first: char) -> String {
    let after = &rest[first.len_utf8()..];
    match &after[..name_length(after)] {
        word if first == '%' && word.starts_with(char::is_alphabetic) => {
            format!("'%{word:.40}' is no rational number; give it a name of its own to keep it as a variable")
        }
        _ => format!("unexpected character {first:?}"),
    }
}
