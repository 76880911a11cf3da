//! The ways to write a list or a matrix.

use super::lexer::{Gap, Token};
use super::value::Value;
use super::{Parser, Spacing};
use crate::Error;
use crate::expression::Place;

impl Parser<'_> {
    /// What begins at an opening bracket.
    pub(super) fn list_or_matrix(&mut self) -> Result<Value, Error> {
        let place = self.lexer.place;
        let opening = self.lexer.advance()?;
        let holds_lists = matches!(self.lexer.token, Token::Symbol('[' | '{'));
        let closing = match opening {
            Token::Symbol('<') => return self.between_angles(place),
            Token::Symbol('[') if !holds_lists && !self.in_list => return self.rows_of_entries(place),
            Token::Symbol('[') => ']',
            _ => '}',
        };
        let outer = std::mem::replace(&mut self.in_list, true);
        let items = self.items(closing)?;
        self.in_list = outer;
        Value::of_items(items, place)
    }

    /// Values between commas, up to and with the closing bracket.
    pub(super) fn items(&mut self, closing: char) -> Result<Vec<Value>, Error> {
        let mut items = Vec::new();
        while !self.lexer.accept(closing)? {
            items.push(match self.lexer.token {
                // Most entries of a large matrix are bare numbers, which need not descend through the operators.
                Token::Number(_) if self.lexer.rest().starts_with(',') => self.atom()?,
                _ => self.expression(Spacing::Multiplies)?,
            });
            if self.lexer.token != Token::Symbol(closing) {
                self.lexer.expect(',')?;
            }
        }
        Ok(items)
    }

    /// `[a b; c d]` of MATLAB and Julia, and `[a, b; c, d]` of PARI. A new line begins a row too.
    fn rows_of_entries(&mut self, place: Place) -> Result<Value, Error> {
        let (mut rows, mut row) = (Vec::new(), Vec::new());
        while !self.lexer.accept(']')? {
            row.push(self.expression(Spacing::Separates)?);
            let is_separated = self.lexer.accept(',')? || self.lexer.gap == Gap::Space;
            if self.lexer.accept(';')?
                || self.lexer.gap == Gap::Line
                || self.lexer.token == Token::Symbol(']')
            {
                rows.push(std::mem::take(&mut row));
            } else if !is_separated {
                return Err(self.lexer.expected("',', ';' or ']'"));
            }
        }
        Value::of_blocks(rows, place)
    }

    /// Maple's `<<a, c> | <b, d>>`, `<<a | b>, <c | d>>` and `<a, b; c, d>`.
    fn between_angles(&mut self, place: Place) -> Result<Value, Error> {
        let (mut groups, mut separator) = (vec![Vec::new()], None);
        loop {
            let last = groups.len() - 1;
            groups[last].push(self.expression(Spacing::Multiplies)?);
            match self.lexer.token {
                Token::Symbol(',' | '>') => {}
                Token::Symbol(next @ ('|' | ';')) if *separator.get_or_insert(next) == next => {
                    groups.push(Vec::new())
                }
                _ => return Err(self.lexer.expected("',' or '>'")),
            }
            if self.lexer.advance()? == Token::Symbol('>') {
                break;
            }
        }
        if separator == Some(';') {
            return Value::of_blocks(groups, place);
        }
        let column =
            |group: Vec<Value>| Value::of_blocks(group.into_iter().map(|block| vec![block]).collect(), place);
        Value::of_blocks(vec![groups.into_iter().map(column).collect::<Result<_, _>>()?], place)
    }
}
