//! Exact quotients as text: in lowest terms, or rounded to some digits.

use std::collections::BTreeMap;

use poly_arith::{Integers, Rationals};
use poly_problems::Totals;

/// Writes quotients that share a denominator.
pub struct Quotients<Z: Integers> {
    integers: Z,
    /// It is not zero.
    denominator: Z::Elem,
    /// It is a power of ten, so only twos and fives can cancel.
    is_decimal: bool,
    digits: Option<u32>,
    /// The text of each denominator that is left after cancelling. They are few, and slow to convert.
    reduced_denominators: BTreeMap<Z::Elem, String>,
}

impl<Z: Integers> Quotients<Z> {
    pub fn over(integers: Z, denominator: Z::Elem, digits: Option<u32>) -> Self {
        Self { integers, denominator, is_decimal: false, digits, reduced_denominators: BTreeMap::new() }
    }

    pub fn decimal(integers: Z, decimals: u64, digits: Option<u32>) -> Self {
        Self {
            is_decimal: true,
            ..Self::over(integers, integers.pow(&integers.integer(10), decimals), digits)
        }
    }

    pub fn of_totals(integers: Z, totals: &Totals<Z::Elem>, digits: Option<u32>) -> Self {
        let decimal = Self::decimal(integers, totals.places, digits);
        match &totals.denominator {
            Some(rest) => Self::over(integers, integers.mul(&decimal.denominator, rest), digits),
            None => decimal,
        }
    }

    pub fn text(&mut self, numerator: &Z::Elem) -> String {
        let z = &self.integers;
        match self.digits {
            _ if z.is_zero(numerator) => "0".into(),
            Some(digits) => self.rounded(numerator, digits),
            None if self.is_decimal => self.without_twos_and_fives(numerator.clone()),
            None => Rationals(*z).fraction(numerator, &self.denominator).expect("it is not zero").to_string(),
        }
    }

    fn divide(&self, a: &Z::Elem, b: &Z::Elem) -> (Z::Elem, Z::Elem) {
        self.integers.div_rem(a, b).expect("no divisor here is zero")
    }

    /// A word at a time, which is far faster than the gcd of two long numbers.
    fn without_twos_and_fives(&mut self, mut numerator: Z::Elem) -> String {
        let (z, mut denominator) = (&self.integers, self.denominator.clone());
        let mut common = z.integer(10i64.pow(18));
        loop {
            for number in [&numerator, &denominator] {
                common = z.gcd(&common, &self.divide(number, &common).1);
            }
            if common == z.one() {
                break;
            }
            (numerator, denominator) =
                (self.divide(&numerator, &common).0, self.divide(&denominator, &common).0);
        }
        if denominator == z.one() {
            return numerator.to_string();
        }
        let below = self.reduced_denominators.entry(denominator).or_insert_with_key(ToString::to_string);
        format!("{numerator}/{below}")
    }

    /// As `1.2346e+789`. A tie goes to the even digit.
    fn rounded(&self, numerator: &Z::Elem, digits: u32) -> String {
        let z = &self.integers;
        let power = |exponent: i64| z.pow(&z.integer(10), exponent.max(0) as u64);
        let sign = if z.is_negative(numerator) == z.is_negative(&self.denominator) { "" } else { "-" };
        // This starts below the true exponent, by at most three.
        let bits = z.bits(numerator) as f64 - z.bits(&self.denominator) as f64;
        let mut exponent = (bits * std::f64::consts::LOG10_2).floor() as i64 - 1;
        let significand = loop {
            let shift = i64::from(digits) - 1 - exponent;
            let divisor = z.mul(&z.abs(&self.denominator), &power(-shift));
            let (quotient, remainder) = self.divide(&z.mul(&z.abs(numerator), &power(shift)), &divisor);
            let is_odd = !z.is_zero(&self.divide(&quotient, &z.integer(2)).1);
            let goes_up = (z.shift_left(&remainder, 1), is_odd) > (divisor, false);
            let text = z.add(&quotient, &z.integer(goes_up.into())).to_string();
            if text.len() <= digits as usize {
                break text;
            }
            exponent += 1;
        };
        let (first, rest) = significand.split_at(1);
        format!("{sign}{first}{}{rest}e{exponent:+}", if rest.is_empty() { "" } else { "." })
    }
}
