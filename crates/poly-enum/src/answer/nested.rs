//! A polynomial as nested sums and products.

use std::io::{self, Write};

use poly_arith::{Fraction, Integers};

use super::term::HeldTerm;
use crate::engine::{Factored, Semiring};

/// A product of sums, some of them with shared parts. It may be exponentially smaller than its list of terms, of which
/// no two combine.
#[derive(Debug, Clone)]
pub struct Nested<Z: Integers> {
    pub(super) integers: Z,
    pub(super) parts: Vec<Part<Z::Elem>>,
}

#[derive(Debug, Clone)]
pub(super) struct Part<E> {
    /// With a diagram, each term is what one of its variables stands for. Without, the part is the sum of the terms.
    pub(super) diagram: Option<Factored<Fraction<E>>>,
    pub(super) terms: Vec<HeldTerm<E>>,
}

impl<Z: Integers> Nested<Z> {
    /// The number of terms, without visiting them.
    pub fn terms(&self) -> Z::Elem {
        let z = &self.integers;
        self.parts.iter().fold(z.one(), |product, Part { diagram, terms }| {
            z.mul(
                &product,
                &diagram.as_ref().map_or_else(|| z.natural(terms.len() as u128), |diagram| diagram.terms(z)),
            )
        })
    }

    /// Its value in a semiring, such as that at a point, from the values of single terms. `term` gets a coefficient, and
    /// variables with their exponents.
    pub fn fold<S: Semiring>(
        &self,
        semiring: &S,
        term: impl Fn(&Fraction<Z::Elem>, &[(u32, i64)]) -> S::Value,
    ) -> S::Value {
        let value = |held: &HeldTerm<Z::Elem>| {
            term(&held.coefficient.get().to_fraction(&self.integers), &held.powers)
        };
        let values = self.parts.iter().map(|Part { diagram, terms }| match diagram {
            Some(diagram) => diagram.fold(
                semiring,
                |weight| term(weight, &[]),
                |variable| value(&terms[variable as usize]),
            ),
            None => terms
                .iter()
                .map(value)
                .reduce(|a, b| semiring.plus(&a, &b))
                .unwrap_or_else(|| semiring.empty_sum()),
        });
        values.reduce(|a, b| semiring.times(&a, &b)).unwrap_or_else(|| semiring.empty_product())
    }

    /// Writes it as an expression file: lines `let NAME = …;`, and then one expression.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, names: &[String], out: &mut impl Write) -> io::Result<()> {
        let mut stem = String::from("t");
        let is_numbered = |rest: &str| rest.starts_with(|first: char| first.is_ascii_digit());
        while names.iter().any(|name| name.strip_prefix(&stem).is_some_and(is_numbered)) {
            stem.push('_');
        }
        let mut factors = Vec::new();
        for (index, Part { diagram, terms }) in self.parts.iter().enumerate() {
            let prefix = if index == 0 { stem.clone() } else { format!("{stem}{index}_") };
            let texts: Vec<String> = terms.iter().map(|term| self.text(term, names)).collect();
            factors.push(match (diagram, &texts[..]) {
                (Some(diagram), _) => {
                    diagram.write_definitions(out, &prefix, ToString::to_string, |variable| {
                        texts[variable as usize].clone()
                    })?
                }
                (None, []) => "0".into(),
                (None, [single]) => single.clone(),
                (None, _) => {
                    writeln!(out, "let {prefix}1 = {};", texts.join(" + "))?;
                    format!("{prefix}1")
                }
            });
        }
        factors.retain(|factor| factor != "1");
        writeln!(out, "{}", if factors.is_empty() { "1".into() } else { factors.join("*") })
    }

    /// A term as a factor of a product.
    fn text(&self, term: &HeldTerm<Z::Elem>, names: &[String]) -> String {
        let power = |&(variable, exponent): &(u32, i64)| match exponent {
            1 => names[variable as usize].clone(),
            _ => format!("{}**{exponent}", names[variable as usize]),
        };
        let mut factors: Vec<String> = term.powers.iter().map(power).collect();
        let coefficient = term.coefficient.get().to_fraction(&self.integers).to_string();
        if coefficient != "1" || factors.is_empty() {
            factors.insert(
                0,
                if coefficient.starts_with('-') { format!("({coefficient})") } else { coefficient },
            );
        }
        factors.join("*")
    }
}
