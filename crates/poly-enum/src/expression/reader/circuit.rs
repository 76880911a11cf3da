//! The gates that have been read, with the limits on them and the values of small constants.

use std::collections::HashSet;

use num_integer::Roots;
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, One, Zero, checked_pow};

use crate::Error;
use crate::expression::{Gate, MAX_DEGREE, MAX_OPERATIONS, Place, bounds, syntax};

const MAX_DIGITS: usize = 100_000;
/// Whole numbers of up to so many digits have one gate each, however often they occur.
const SHARED_DIGITS: usize = 4;
/// The largest number whose factorial is taken.
const MAX_FACTORIAL: u64 = 100_000;

/// A constant that is short enough to be an exponent, an order or the argument of a function.
pub(super) type Small = Ratio<i128>;

#[derive(Default)]
pub(super) struct Circuit {
    pub(super) gates: Vec<Gate>,
    /// The variables of resultants and discriminants. The text has them only if its result needs them.
    pub(super) eliminated: HashSet<usize>,
    total_degrees: Vec<u64>,
    /// By ascending gate.
    constants: Vec<(usize, Small)>,
    pub(super) systems: Vec<System>,
    operations: usize,
    /// The gates that the entries of a large matrix share: that of a short number n at 2n, and of −n at 2n + 1.
    short_numbers: Vec<Option<usize>>,
}

/// A call of `solve` or `inverse`.
#[derive(Clone, Copy)]
pub(in crate::expression) struct System {
    pub(super) gate: usize,
    /// Two variables whose exponents are a result's row and column. They get their numbers after all others.
    pub(super) markers: [usize; 2],
    /// The rows and columns of the results.
    pub(in crate::expression) shape: [usize; 2],
    pub(in crate::expression) place: Place,
}

impl Circuit {
    pub(super) fn push(&mut self, gate: Gate, place: Place) -> Result<usize, Error> {
        let degree = bounds::degree_of(&gate, 1, |operand| self.total_degrees[operand]);
        if degree > MAX_DEGREE {
            return Err(syntax(place, "the total degree is above the limit of 2^40"));
        }
        self.total_degrees.push(degree);
        let value = if degree == 0 { self.fold(&gate) } else { None };
        // The least integer has no negative.
        self.constants
            .extend(value.filter(|value| *value.numer() != i128::MIN).map(|value| (self.gates.len(), value)));
        self.gates.push(gate);
        Ok(self.gates.len() - 1)
    }

    /// Counts operations against the limit, before they are made.
    pub(super) fn charge(&mut self, operations: usize, place: Place) -> Result<(), Error> {
        self.operations = self.operations.saturating_add(operations);
        if self.operations > MAX_OPERATIONS {
            return Err(syntax(place, "the expression is larger than the limit of 4 million operations"));
        }
        Ok(())
    }

    pub(super) fn constant(&self, gate: usize) -> Option<Small> {
        let index = self.constants.binary_search_by_key(&gate, |&(own, _)| own).ok()?;
        Some(self.constants[index].1)
    }

    /// Whether it is the number 0.
    pub(super) fn is_zero(&self, gate: usize) -> bool {
        self.short_numbers.first() == Some(&Some(gate))
    }

    /// The value of a gate that is a whole number from 0 on.
    pub(super) fn natural(&self, gate: usize) -> Option<u64> {
        self.constant(gate).filter(Small::is_integer)?.to_integer().try_into().ok()
    }

    fn fold(&self, gate: &Gate) -> Option<Small> {
        match gate {
            Gate::Integer(digits) => {
                let append =
                    |high: i128, &low: &i64| high.checked_mul(10i128.pow(18))?.checked_add(low.into());
                digits.iter().try_fold(0, append).map(Small::from_integer)
            }
            Gate::Sum(operands) => operands.iter().try_fold(Small::zero(), |sum, &(operand, minus)| {
                let operand = self.constant(operand)?;
                if minus { sum.checked_sub(&operand) } else { sum.checked_add(&operand) }
            }),
            Gate::Product(operands) => operands
                .iter()
                .try_fold(Small::one(), |product, &at| product.checked_mul(&self.constant(at)?)),
            Gate::Power(base, exponent) => checked_pow(self.constant(*base)?, (*exponent).try_into().ok()?),
            Gate::Reciprocal(operand, _) => Small::one().checked_div(&self.constant(*operand)?),
            Gate::Variable(_) | Gate::Alternating(..) => None,
        }
    }

    pub(super) fn integer(&mut self, value: u64, place: Place) -> Result<usize, Error> {
        self.number(&value.to_string(), place)
    }

    fn shared(&mut self, index: usize, gate: impl FnOnce() -> Gate, place: Place) -> Result<usize, Error> {
        if self.short_numbers.len() <= index {
            self.short_numbers.resize(index + 1, None);
        }
        let known = self.short_numbers[index];
        let gate = known.map_or_else(|| self.push(gate(), place), Ok)?;
        self.short_numbers[index] = Some(gate);
        Ok(gate)
    }

    pub(super) fn negated(&mut self, operand: usize, place: Place) -> Result<usize, Error> {
        let negation = || Gate::Sum(vec![(operand, true)]);
        match &self.gates[operand] {
            Gate::Integer(digits) if digits.len() == 1 && digits[0] < 10i64.pow(SHARED_DIGITS as u32) => {
                self.shared(2 * digits[0] as usize + 1, negation, place)
            }
            _ => self.push(negation(), place),
        }
    }

    /// The exact value of a number token.
    pub(super) fn number(&mut self, text: &str, place: Place) -> Result<usize, Error> {
        if text.len() <= SHARED_DIGITS
            && text.bytes().all(|byte| byte.is_ascii_digit())
            && let Ok(value) = text.parse::<u16>()
        {
            return self.shared(2 * usize::from(value), || Gate::Integer(vec![value.into()]), place);
        }
        let (mantissa, exponent) = text.split_once(['e', 'E', '^']).unwrap_or((text, "0"));
        let mantissa = mantissa.split(['`', '*']).next().unwrap_or(mantissa);
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let exponent =
            exponent.parse::<i64>().ok().filter(|exponent| exponent.unsigned_abs() <= MAX_DIGITS as u64);
        let Some(exponent) = exponent.filter(|_| !fraction.contains('.') && text.len() <= MAX_DIGITS) else {
            return Err(syntax(
                place,
                format!("a number has at most one '.', {MAX_DIGITS} digits and an exponent of as much"),
            ));
        };
        let value = |chunk: &[u8]| chunk.iter().fold(0, |value, digit| 10 * value + i64::from(digit - b'0'));
        let digits = [whole, fraction].concat();
        let integer =
            self.push(Gate::Integer(digits.as_bytes().rchunks(18).rev().map(value).collect()), place)?;
        let exponent = exponent - fraction.len() as i64;
        if exponent == 0 {
            return Ok(integer);
        }
        let ten = self.push(Gate::Integer(vec![10]), place)?;
        let scale = self.power(ten, Small::from_integer(exponent.into()), place)?;
        self.product(vec![integer, scale], place)
    }

    pub(super) fn product(&mut self, factors: Vec<usize>, place: Place) -> Result<usize, Error> {
        match factors[..] {
            [] => self.integer(1, place),
            [single] => Ok(single),
            _ => self.push(Gate::Product(factors), place),
        }
    }

    pub(super) fn quotient(&mut self, above: usize, below: usize, place: Place) -> Result<usize, Error> {
        let reciprocal = self.push(Gate::Reciprocal(below, place), place)?;
        self.product(vec![above, reciprocal], place)
    }

    /// A fraction as the exponent needs a constant base whose root is rational.
    pub(super) fn power(&mut self, mut base: usize, exponent: Small, place: Place) -> Result<usize, Error> {
        if !exponent.is_integer() {
            base = self.root(base, *exponent.denom(), place)?;
        }
        let magnitude = u64::try_from(exponent.numer().unsigned_abs())
            .map_err(|_| syntax(place, "the exponent is above the limit of 2^40"))?;
        let power = self.push(Gate::Power(base, magnitude), place)?;
        if *exponent.numer() < 0 { self.push(Gate::Reciprocal(power, place), place) } else { Ok(power) }
    }

    fn root(&mut self, radicand: usize, index: i128, place: Place) -> Result<usize, Error> {
        let exact_root = |value: i128| {
            let (value, index) = (u128::try_from(value).ok()?, u32::try_from(index).ok()?);
            Some(value.nth_root(index)).filter(|root| root.checked_pow(index) == Some(value))
        };
        let roots = self
            .constant(radicand)
            .and_then(|value| exact_root(*value.numer()).zip(exact_root(*value.denom())));
        let Some((above, below)) = roots else {
            let cause =
                "this root is no rational number of up to 19 digits; give it a name to keep it as a variable";
            return Err(syntax(place, cause));
        };
        let above = self.number(&above.to_string(), place)?;
        let below = self.number(&below.to_string(), place)?;
        self.quotient(above, below, place)
    }

    /// n! over the factorials of `divisors`, which add up to at most n. It is a product of prime powers, so that it
    /// has a value modulo every prime.
    pub(super) fn factorial_over(&mut self, n: u64, divisors: &[u64], place: Place) -> Result<usize, Error> {
        if n > MAX_FACTORIAL {
            return Err(syntax(place, format!("{n} is above the limit of {MAX_FACTORIAL} for a factorial")));
        }
        self.charge(n as usize / 8, place)?;
        let mut factors = Vec::new();
        for prime in (2..=n).filter(|&candidate| poly_arith::PrimeField::new(candidate).is_ok()) {
            // Legendre's formula.
            let multiplicity = |n: u64| {
                std::iter::successors(Some(n / prime), |&rest| (rest > 0).then_some(rest / prime))
                    .sum::<u64>()
            };
            let exponent = multiplicity(n) - divisors.iter().copied().map(multiplicity).sum::<u64>();
            let base = self.integer(prime, place)?;
            factors.push(self.push(Gate::Power(base, exponent), place)?);
        }
        self.product(factors, place)
    }
}
