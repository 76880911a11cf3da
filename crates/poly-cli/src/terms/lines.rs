//! Terms as lines of text.

use std::fmt::Display;

use poly_arith::Fraction;
use poly_enum::{BitField, ExpandedCoefficient, Renderer};

use super::latex;
use super::product::Product;
use super::tables::Tables;
use crate::arguments::TermOutput;

/// A name of up to this many bytes is copied as one block of constant length, which is quicker.
const BLOCK: usize = 16;

/// A variable as a factor of a product: `*` and its name.
struct Factor {
    /// Padded to at least `BLOCK` bytes.
    text: Vec<u8>,
    length: usize,
}

pub struct Lines {
    output: TermOutput,
    factors: Vec<Factor>,
    pub buffer: Vec<u8>,
    /// Whether a term of the text form goes without its plus sign, as the first of a polynomial does.
    is_first: bool,
}

fn push_integer(buffer: &mut Vec<u8>, value: i64) {
    match value {
        0..=9 => buffer.push(b'0' + value as u8),
        _ => buffer.extend_from_slice(itoa::Buffer::new().format(value).as_bytes()),
    }
}

fn push_wide_integer(buffer: &mut Vec<u8>, value: i128) {
    match i64::try_from(value) {
        Ok(word) => push_integer(buffer, word),
        Err(_) => buffer.extend_from_slice(itoa::Buffer::new().format(value).as_bytes()),
    }
}

impl Lines {
    pub fn new(output: TermOutput, names: &[String], is_continuation: bool) -> Self {
        let factor = |name: &String| {
            // A name such as \[Alpha] has the only character that JSON must escape.
            let name = match output {
                TermOutput::Jsonl => name.replace('\\', "\\\\"),
                TermOutput::Latex => latex::name(name),
                _ => name.clone(),
            };
            let mut text = format!("*{name}").into_bytes();
            let length = text.len();
            text.resize(length.max(BLOCK), 0);
            Factor { text, length }
        };
        Self {
            output,
            factors: names.iter().map(factor).collect(),
            buffer: Vec::new(),
            is_first: !is_continuation,
        }
    }

    /// Adds the line of a term, and drains `monomial`.
    #[inline]
    pub fn push<E>(&mut self, coefficient: ExpandedCoefficient<E>, monomial: &mut Product)
    where
        Fraction<E>: Display,
    {
        let (mut digits, long);
        let coefficient = match coefficient {
            ExpandedCoefficient::Word(1) => "1",
            ExpandedCoefficient::Word(-1) => "-1",
            ExpandedCoefficient::Word(value) => {
                digits = itoa::Buffer::new();
                digits.format(value)
            }
            ExpandedCoefficient::Long(fraction) => {
                long = fraction.to_string();
                &long
            }
        };
        match self.output {
            TermOutput::Exponents => self.push_exponents(coefficient, monomial),
            TermOutput::Jsonl => self.push_json(coefficient, monomial),
            TermOutput::Latex => self.push_latex(coefficient, monomial),
            _ => self.push_text(coefficient, monomial),
        }
        self.buffer.push(b'\n');
        self.is_first = false;
    }

    /// The tables for [`push_packed`](Self::push_packed), if these fields allow them.
    pub fn tables(&self, fields: &[BitField]) -> Option<Tables> {
        if self.output == TermOutput::Latex {
            return None;
        }
        Tables::new(fields, |text, variable, exponent| {
            let Factor { text: factor, length } = &self.factors[variable];
            let (factor, name) = (&factor[..*length], &factor[1..*length]);
            let before_exponent: &[&[u8]] = match self.output {
                TermOutput::Exponents => &[b" "],
                _ if exponent == 0 => return,
                TermOutput::Jsonl => &[b",\"", name, b"\":"],
                _ if exponent == 1 => return text.extend_from_slice(factor),
                _ => &[factor, b"**"],
            };
            text.extend(before_exponent.concat());
            push_integer(text, exponent);
        })
    }

    /// Writes packed terms as lines that follow others, if these fields allow tables.
    pub fn renderer(&self, fields: &[BitField]) -> Option<Renderer> {
        let (output, tables) = (self.output, self.tables(fields)?);
        Some(Box::new(move |terms, buffer| {
            let mut lines = Self { buffer: std::mem::take(buffer), ..Self::new(output, &[], true) };
            terms.iter().for_each(|(coefficient, key)| lines.push_packed(coefficient, key, &tables));
            *buffer = lines.buffer;
        }))
    }

    /// The `text` of a renderer as it is to be written next, which is without a plus sign if it comes first.
    pub fn continued_by<'t>(&mut self, text: &'t [u8]) -> &'t [u8] {
        let is_first = std::mem::replace(&mut self.is_first, false);
        text.strip_prefix(b"+ ").filter(|_| is_first).unwrap_or(text)
    }

    /// Adds the same line as `push`, for a packed term.
    #[inline]
    pub fn push_packed(&mut self, coefficient: i128, key: &[u64], tables: &Tables) {
        let buffer = &mut self.buffer;
        match self.output {
            TermOutput::Exponents => {
                push_wide_integer(buffer, coefficient);
                tables.push(buffer, key);
            }
            TermOutput::Jsonl => {
                buffer.extend_from_slice(b"{\"coefficient\":\"");
                push_wide_integer(buffer, coefficient);
                buffer.extend_from_slice(b"\",\"powers\":{");
                tables.push_bare(buffer, key, b"");
                buffer.extend_from_slice(b"}}");
            }
            _ => {
                if !self.is_first || coefficient < 0 {
                    buffer.extend_from_slice(&[if coefficient < 0 { b'-' } else { b'+' }, b' ']);
                }
                if coefficient.unsigned_abs() == 1 {
                    tables.push_bare(buffer, key, b"1");
                } else {
                    push_wide_integer(buffer, coefficient.abs());
                    tables.push(buffer, key);
                }
            }
        }
        buffer.push(b'\n');
        self.is_first = false;
    }

    #[inline]
    fn push_text(&mut self, coefficient: &str, monomial: &mut Product) {
        let buffer = &mut self.buffer;
        let (sign, magnitude) =
            coefficient.strip_prefix('-').map_or((b'+', coefficient), |magnitude| (b'-', magnitude));
        if sign == b'-' || !self.is_first {
            buffer.extend_from_slice(&[sign, b' ']);
        }
        // A coefficient of 1 is left out, together with the first `*`.
        let mut skipped = usize::from(magnitude == "1");
        if skipped == 0 {
            buffer.extend_from_slice(magnitude.as_bytes());
        }
        monomial.drain(|variable, exponent| {
            let Factor { text, length } = &self.factors[variable];
            let end = buffer.len() + length - skipped;
            match text.get(skipped..skipped + BLOCK - 1).filter(|_| *length < BLOCK) {
                Some(block) => buffer.extend_from_slice(block),
                None => buffer.extend_from_slice(&text[skipped..]),
            }
            buffer.truncate(end);
            skipped = 0;
            if exponent != 1 {
                buffer.extend_from_slice(b"**");
                push_integer(buffer, exponent);
            }
        });
        if skipped == 1 {
            buffer.push(b'1');
        }
    }

    fn push_latex(&mut self, coefficient: &str, monomial: &mut Product) {
        let (sign, magnitude) =
            coefficient.strip_prefix('-').map_or(("+", coefficient), |magnitude| ("-", magnitude));
        let mut factors = Vec::from_iter((magnitude != "1").then(|| latex::magnitude(magnitude)));
        monomial.drain(|variable, exponent| {
            let Factor { text, length } = &self.factors[variable];
            let name = String::from_utf8_lossy(&text[1..*length]);
            factors.push(if exponent == 1 { name.into() } else { format!("{name}^{{{exponent}}}") });
        });
        factors.extend(factors.is_empty().then(|| "1".into()));
        if sign == "-" || !self.is_first {
            factors.insert(0, sign.into());
        }
        self.buffer.extend(factors.join(" ").bytes());
    }

    fn push_exponents(&mut self, coefficient: &str, monomial: &mut Product) {
        let (buffer, mut written) = (&mut self.buffer, 0);
        buffer.extend_from_slice(coefficient.as_bytes());
        monomial.drain(|variable, exponent| {
            (written..variable).for_each(|_| buffer.extend_from_slice(b" 0"));
            buffer.push(b' ');
            push_integer(buffer, exponent);
            written = variable + 1;
        });
        (written..self.factors.len()).for_each(|_| buffer.extend_from_slice(b" 0"));
    }

    fn push_json(&mut self, coefficient: &str, monomial: &mut Product) {
        let (buffer, mut separator) = (&mut self.buffer, "");
        buffer.extend(
            ["{\"coefficient\":\"", coefficient, "\",\"powers\":{"].iter().flat_map(|part| part.bytes()),
        );
        monomial.drain(|variable, exponent| {
            let Factor { text, length } = &self.factors[variable];
            for part in [std::mem::replace(&mut separator, ",").as_bytes(), b"\"", &text[1..*length], b"\":"]
            {
                buffer.extend_from_slice(part);
            }
            push_integer(buffer, exponent);
        });
        buffer.extend_from_slice(b"}}");
    }
}
