//! The numbers that an expression is expanded in.

use std::borrow::Cow;

use poly_arith::{Integers, PrimeField};

use super::arithmetic::Coefficients;
use super::comparison;
use super::polynomial::Format;
use crate::Expression;
use crate::expression::{Gate, magnitude};
use crate::input::Task;
use crate::modulus::Modulus;
use crate::packed::layout::Layout;

/// The expression times a denominator.
pub(super) struct Circuit<'e, Z: Integers> {
    pub(super) gates: Cow<'e, [Gate]>,
    pub(super) denominator: Z::Elem,
    pub(super) format: Format,
}

impl<'e, Z: Integers> Circuit<'e, Z> {
    /// There is none if the integers would be so long that it is better to work modulo one prime after another.
    pub(super) fn for_task(task: &Task<Z>, expression: &'e Expression) -> Option<Self> {
        /// Modulo a small prime the check is so slow that short integers are better, which are reduced at the end.
        const SLOW_CHECK: f64 = 4.0;
        const SHORT_BITS: f64 = 126.0;
        let Some(Modulus::Word(prime)) = task.input.modulus else {
            return Self::over_integers(expression, task.options.coefficient_limit() as f64);
        };
        let is_check_slow = comparison::slowdown(prime, expression, task.options.epsilon) >= SLOW_CHECK;
        let short = is_check_slow.then(|| Self::over_integers(expression, SHORT_BITS)).flatten();
        short.or_else(|| Some(Self::modulo(expression, prime)))
    }

    pub(super) fn modulo(expression: &'e Expression, prime: PrimeField) -> Self {
        Self::new(
            expression,
            Cow::Borrowed(&expression.gates),
            Z::default().one(),
            Coefficients::Residues(prime),
        )
    }

    fn over_integers(expression: &'e Expression, most_bits: f64) -> Option<Self> {
        /// A longer common denominator is mostly that of many unrelated ones, and far longer than any term's own.
        const MOST_BITS_OF_DENOMINATOR: f64 = 512.0;
        let (gates, denominator) =
            expression.over_common_denominator(&Z::default(), MOST_BITS_OF_DENOMINATOR)?;
        let bits = Some(magnitude::coefficient_bits(&gates)).filter(|&bits| bits <= most_bits)?;
        Some(Self::new(expression, gates, denominator, Coefficients::integers(bits)))
    }

    fn new(
        expression: &Expression,
        gates: Cow<'e, [Gate]>,
        denominator: Z::Elem,
        coefficients: Coefficients,
    ) -> Self {
        Self {
            gates,
            denominator,
            format: Format { layout: Layout::new(&expression.bounds.degrees), coefficients },
        }
    }
}
