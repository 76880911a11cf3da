//! Random expressions, each with its terms as the definitions give them.

use poly_arith::*;
use poly_enum::Monomial;
use rand::RngExt;
use rand::rngs::StdRng;

use crate::explicit::{Backend, Terms};

pub const Q: Rationals<Backend> = Rationals(Backend);
pub type Rational = <Rationals<Backend> as Ring>::Elem;
/// Every text starts with this, so that the variables always have the same numbers.
pub const VARIABLES: &str = "0*a*b*c + ";

/// An expression as text, and multiplied out term by term.
#[derive(Clone)]
pub struct Naive {
    pub text: String,
    pub terms: Terms<Rational>,
}

impl Naive {
    pub fn constant(value: i64) -> Self {
        Self::term(Q.integer(value), [0; 3])
    }

    pub fn term(coefficient: Rational, exponents: [u64; 3]) -> Self {
        let [a, b, c] = exponents;
        let text = format!("(({coefficient})*a^{a}*b^{b}*c^{c})");
        let term = (Monomial::new((0..).zip(exponents)), coefficient);
        Self { text, terms: [term].into_iter().filter(|term| !Q.is_zero(&term.1)).collect() }
    }

    pub fn plus(mut self, other: &Self) -> Self {
        for (monomial, value) in &other.terms {
            let sum = Q.add(&self.terms.remove(monomial).unwrap_or(Q.zero()), value);
            self.terms.extend((!Q.is_zero(&sum)).then(|| (monomial.clone(), sum)));
        }
        Self { text: format!("({} + {})", self.text, other.text), ..self }
    }

    pub fn times(&self, other: &Self) -> Self {
        let products = self.terms.iter().flat_map(|(m, x)| {
            other
                .terms
                .iter()
                .map(move |(n, y)| (Monomial::new(m.powers().iter().chain(n.powers()).copied()), Q.mul(x, y)))
        });
        let sum = products.fold(Self::constant(0), |sum, term| {
            Self { text: String::new(), ..sum }.plus(&Self { text: String::new(), terms: [term].into() })
        });
        Self { text: format!("({}*{})", self.text, other.text), terms: sum.terms }
    }

    /// By the definition: along the first row for a determinant, and over the partners of the first index for a Pfaffian.
    pub fn alternating(matrix: &[Vec<Self>], rows: &[usize], columns: &[usize], is_pfaffian: bool) -> Self {
        let Some((&row, rest)) = rows.split_first() else { return Self::constant(1) };
        let choices = if is_pfaffian { rest } else { columns };
        choices.iter().enumerate().fold(Self::constant(0), |sum, (position, &column)| {
            let others: Vec<usize> = choices.iter().copied().filter(|&other| other != column).collect();
            let minor =
                Self::alternating(matrix, if is_pfaffian { &others } else { rest }, &others, is_pfaffian);
            let term = matrix[row][column].times(&minor).times(&Self::constant([1, -1][position % 2]));
            Self { text: String::new(), ..sum.plus(&term) }
        })
    }
}

/// Exponents are multiples of `stride`. Coefficients are small, fractional or huge.
pub fn random_entry(stride: u64, rng: &mut StdRng) -> Naive {
    (0..rng.random_range(0..3)).fold(Naive::constant(0), |sum, _| {
        let coefficient = match rng.random_range(0..12) {
            0 => Q.div(&Q.integer(rng.random_range(-9..9)), &Q.integer(rng.random_range(1..9))).unwrap(),
            1 => Q.pow(&Q.integer(-1009), rng.random_range(0..15)),
            _ => Q.integer(rng.random_range(-2..3)),
        };
        sum.plus(&Naive::term(coefficient, [(); 3].map(|()| stride * rng.random_range(0..3))))
    })
}

/// A general, symmetric or skew matrix with many zeros, so that leading minors and whole determinants vanish.
pub fn random_expression(order: usize, stride: u64, rng: &mut StdRng) -> Naive {
    let kind = rng.random_range(0..3);
    let mut matrix: Vec<Vec<Naive>> =
        (0..order).map(|_| (0..order).map(|_| random_entry(stride, rng)).collect()).collect();
    for (row, column) in (0..order).flat_map(|row| (0..=row).map(move |column| (row, column))) {
        match kind {
            1 => matrix[row][column] = matrix[column][row].clone(),
            2 => matrix[row][column] = matrix[column][row].times(&Naive::constant(-i64::from(row != column))),
            _ => {}
        }
    }
    let all: Vec<usize> = (0..order).collect();
    let rows: Vec<String> = matrix
        .iter()
        .map(|row| format!("[{}]", row.iter().map(|entry| &*entry.text).collect::<Vec<_>>().join(",")))
        .collect();
    let text = format!("{}([{}])", if kind == 2 { "pf" } else { "det" }, rows.join(","));
    let whole = Naive { text, terms: Naive::alternating(&matrix, &all, &all, kind == 2).terms };
    let base = random_entry(stride, rng);
    let cube = Naive { text: format!("{}^3", base.text), terms: base.times(&base).times(&base).terms };
    match rng.random_range(0..4) {
        0 => whole.clone().plus(&whole.times(&Naive::constant(-1))),
        1 => whole.times(&cube),
        _ => whole.plus(&cube),
    }
}
