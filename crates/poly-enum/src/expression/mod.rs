//! Unexpanded expressions, evaluated as circuits.

mod blocks;
mod bounds;
mod builder;
mod clearing;
mod evaluate;
mod explicit;
mod factors;
mod formula;
mod height;
mod integral;
mod lanes;
pub(crate) mod magnitude;
mod rank_one;
mod rational;
mod reader;

pub(crate) use builder::Builder;
pub(crate) use factors::Part;
pub use formula::Formula;
use poly_arith::PrimeField;
use poly_linalg::{Form, Matrix};
pub use rank_one::ScaledPencil;
pub use rational::RationalExpression;
pub(crate) use rational::Results;
use smallvec::{SmallVec, smallvec};

use crate::{BlackBox, Error};

/// A line and a column, from 1.
type Place = (usize, usize);

const MAX_OPERATIONS: usize = 4_000_000;
const MAX_DEGREE: u64 = 1 << 40;

/// A part of a text that was read in one way, and may have been meant in another.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The line, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1.
    pub column: usize,
    /// The doubt, and how to settle it.
    pub text: String,
}

impl Note {
    fn new((line, column): Place, text: String) -> Self {
        Self { line, column, text }
    }
}

/// Operands are indices of earlier gates.
#[derive(Debug, Clone)]
pub(crate) enum Gate {
    /// Digits in base 10¹⁸, most significant first, so that no backend is needed to hold them.
    Integer(Vec<i64>),
    Variable(u32),
    /// Each operand, and whether it is subtracted.
    Sum(Vec<(usize, bool)>),
    Product(Vec<usize>),
    Power(usize, u64),
    /// One over its operand, which in a polynomial is constant.
    Reciprocal(usize, Place),
    Alternating(Form, Matrix<usize>, Place),
}

/// A polynomial given as text, and a black box over any field. It is never expanded.
///
/// The text has named variables, integers and decimals, `+ - * / ^ **`, brackets, `det([[…], …])`,
/// `pf([[…], …])`, `charpoly(M, x)`, `resultant(f, g, x)`, `discriminant(f, x)` and `#` comments.
/// Any number of `let NAME = EXPRESSION;` may precede it. It may also be written as in
/// Mathematica, Maple, Maxima, MATLAB, FORM, PARI, Julia, Sage or SymPy. Exponents are constant, and so are divisors,
/// unlike those of a [`Formula`]. Variables are numbered by name, with digits read as numbers.
#[derive(Debug, Clone)]
pub struct Expression {
    /// The last gate is the result, and depends on all others.
    pub(crate) gates: Vec<Gate>,
    names: Vec<String>,
    notes: Vec<Note>,
    pub(crate) bounds: bounds::Bounds,
    programs: lanes::Programs,
}

impl Expression {
    /// Reads an expression, in time linear in its length plus one evaluation.
    ///
    /// # Errors
    /// [`Error::Syntax`] with the place and the cause, also beyond 64 MiB of text, 4 million operations,
    /// 200 levels of nesting or a total degree of 2⁴⁰.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let expression = Self::read(text)?;
        match expression.variable_divisor() {
            Some(place) => Err(syntax(place, "a divisor must be constant")),
            None => expression.validated(),
        }
    }

    /// The circuit as it is written, whatever its divisors.
    fn read(text: &str) -> Result<Self, Error> {
        let reader::Reading { mut circuits, names, notes, kind } = reader::read(text)?;
        match kind {
            reader::Kind::One => Ok(Self { notes, ..Self::new(circuits.swap_remove(0), names) }),
            reader::Kind::List(place) | reader::Kind::System(reader::System { place, .. }) => {
                Err(syntax(place, reader::NO_POLYNOMIAL))
            }
        }
    }

    fn new(gates: Vec<Gate>, names: Vec<String>) -> Self {
        Self {
            bounds: bounds::infer(&gates, names.len()),
            gates,
            names,
            notes: Vec::new(),
            programs: lanes::Programs::default(),
        }
    }

    /// The place of the first divisor that is not constant.
    fn variable_divisor(&self) -> Option<Place> {
        self.gates.iter().find_map(|gate| match *gate {
            Gate::Reciprocal(operand, place) if !self.is_constant(operand) => Some(place),
            _ => None,
        })
    }

    pub(crate) fn is_polynomial(&self) -> bool {
        self.variable_divisor().is_none()
    }

    /// A bound on the total degrees of its numerator and its denominator together, which allows for the denominators of
    /// any sum.
    pub(crate) fn degree_of_both_sides(&self) -> u64 {
        const HIGHEST: u64 = 1 << 50;
        self.total_degree()
            .saturating_mul(if self.is_polynomial() { 1 } else { 2 * self.gates.len() as u64 })
            .min(HIGHEST)
    }

    pub(crate) fn is_constant(&self, gate: usize) -> bool {
        self.bounds.gates[gate].0 == 0
    }

    fn validated(self) -> Result<Self, Error> {
        // Division by zero and a matrix that is not skew show modulo almost any prime, at almost any point.
        let rng = &mut <rand::rngs::Xoshiro256PlusPlus as rand::SeedableRng>::seed_from_u64(0);
        let field = PrimeField::random(62, rng);
        let point: Vec<u64> =
            self.names.iter().map(|_| rand::RngExt::random_range(rng, 0..field.modulus())).collect();
        match self.evaluate(&field, &point) {
            Err(Error::Undefined(Some(place))) => Err(syntax(place, "this divisor is zero")),
            outcome => outcome.map(|_| self),
        }
    }

    /// The names of the variables, in the order of a point's coordinates.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// What was doubtful in the text, such as a variable named `Pi`.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// A bound on the degree in each variable.
    pub fn degree(&self) -> u64 {
        self.bounds.degrees.iter().copied().max().unwrap_or(0)
    }

    /// Whether its degree in every variable is at most 1. Where the bound does not show that, a test at a random point
    /// decides, which is almost never wrong.
    pub fn is_multilinear(&self, rng: &mut dyn rand::Rng) -> bool {
        let field = PrimeField::random(62, rng);
        self.degree() <= 1 || crate::check::is_multilinear(&field, self, &Default::default(), rng) == Ok(true)
    }

    /// A bound on the bits of a coefficient's numerator and denominator together.
    pub fn coefficient_bits(&self) -> u64 {
        self.bounds.gates[self.gates.len() - 1].1.ceil() as u64
    }

    /// The order of its largest matrix, or 0.
    pub(crate) fn largest_order(&self) -> usize {
        let order = |gate: &Gate| if let Gate::Alternating(_, matrix, _) = gate { matrix.rows() } else { 0 };
        self.gates.iter().map(order).max().unwrap_or(0)
    }

    /// A bound on the total degree.
    pub fn total_degree(&self) -> u64 {
        self.bounds.total_degree
    }
}

fn syntax((line, column): Place, cause: impl Into<String>) -> Error {
    Error::Syntax { line, column, cause: cause.into() }
}

/// For each gate, whether `result` depends on it.
fn dependencies(result: usize, gates: &[Gate]) -> Vec<bool> {
    let mut needed = vec![false; gates.len()];
    needed[result] = true;
    for index in (0..=result).rev() {
        if needed[index] {
            gates[index].operands().into_iter().for_each(|operand| needed[operand] = true);
        }
    }
    needed
}

/// Drops the gates that `result` does not depend on.
fn needed_by(result: usize, gates: Vec<Gate>) -> Vec<Gate> {
    let needed = dependencies(result, &gates);
    let positions: Vec<usize> = needed
        .iter()
        .scan(0, |next, &kept| Some(std::mem::replace(next, *next + usize::from(kept))))
        .collect();
    let kept = gates.into_iter().zip(needed).filter(|(_, is_needed)| *is_needed);
    kept.map(|(gate, _)| gate.renumbered(|operand| positions[operand])).collect()
}

impl Gate {
    /// The same operation on other operands.
    pub(crate) fn renumbered(mut self, new: impl Fn(usize) -> usize) -> Self {
        match &mut self {
            Self::Integer(_) | Self::Variable(_) => {}
            Self::Sum(operands) => operands.iter_mut().for_each(|(operand, _)| *operand = new(*operand)),
            Self::Product(operands) => operands.iter_mut().for_each(|operand| *operand = new(*operand)),
            Self::Power(operand, _) | Self::Reciprocal(operand, _) => *operand = new(*operand),
            Self::Alternating(_, matrix, _) => *matrix = matrix.map(|&entry| new(entry)),
        }
        self
    }

    /// That of a natural number.
    fn natural(number: &impl ToString) -> Self {
        let digit = |decimals: &[u8]| decimals.iter().fold(0, |high, low| 10 * high + i64::from(low - b'0'));
        Self::Integer(number.to_string().as_bytes().rchunks(18).rev().map(digit).collect())
    }

    /// Whether it is the number 0 as written.
    fn is_zero(&self) -> bool {
        matches!(self, Self::Integer(digits) if digits[..] == [0])
    }

    pub(crate) fn operands(&self) -> SmallVec<[usize; 4]> {
        match self {
            Self::Integer(_) | Self::Variable(_) => SmallVec::new(),
            Self::Sum(operands) => operands.iter().map(|operand| operand.0).collect(),
            Self::Product(operands) => SmallVec::from_slice(operands),
            Self::Power(operand, _) | Self::Reciprocal(operand, _) => smallvec![*operand],
            Self::Alternating(_, matrix, _) => {
                (0..matrix.rows()).flat_map(|row| matrix.row(row)).copied().collect()
            }
        }
    }
}
