//! An expression that is expanded whole, by projections or by minors.

use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::engine::Report;
use poly_enum::{Algorithm, Error, Expanded, ExpandedCoefficient, Formula, InterpolationOptions, Method};

use super::black_box::signed;
use super::{Job, Printer};
use crate::arguments::{AlgorithmName, name_of};
use crate::failure::Failure;
use crate::terms::{Coefficient, Product, TermSink};

/// Under `--modulus` the terms are found over ℚ and then reduced, unless their coefficients may be longer than this.
const MAX_BITS_TO_REDUCE: u64 = 1 << 12;

impl<Z: Integers> Job<'_, Z> {
    /// There is no report if the formula is better left to an algorithm for black boxes.
    pub(super) fn by_expansion(
        &self,
        formula: &Formula,
        options: &InterpolationOptions,
        printer: &mut Printer,
    ) -> Result<Option<Report>, Failure> {
        let numerator = formula.numerator();
        let is_reducible = self.modulus.is_none() || numerator.coefficient_bits() <= MAX_BITS_TO_REDUCE;
        let is_multilinear = || numerator.is_multilinear(&mut self.rng());
        let method = match self.arguments.algorithm {
            AlgorithmName::Minors => Some(Method::Minors),
            AlgorithmName::Projections if is_reducible => Some(Method::Interpolation(Algorithm::Projections)),
            AlgorithmName::Auto if self.output_of_diagram().is_some() && is_multilinear() => return Ok(None),
            AlgorithmName::Auto if is_reducible && self.arguments.limit.is_none() => None,
            _ => return Ok(None),
        };
        let options = printer.watching(options);
        let expanded = match numerator.expand(&self.integers, method, &options, &mut self.rng()) {
            // The diagram streams any multilinear polynomial, however large.
            Err(Error::ResultTooLarge { .. }) if method.is_none() && is_multilinear() => None,
            // Modulo the prime, terms that break a bound over ℚ may vanish.
            Err(Error::BrokenPromise { .. }) if self.modulus.is_some() && method.is_none() => None,
            outcome => outcome?,
        };
        let Some(expanded) = expanded else { return Ok(None) };
        let _ = self.print(&expanded, formula, &mut printer.sink);
        self.stats.line(
            "algorithm",
            match expanded.method() {
                Method::Interpolation(algorithm) => AlgorithmName::of(algorithm),
                _ => name_of(AlgorithmName::Minors),
            },
        );
        if let Method::Interpolation(algorithm) = expanded.method() {
            self.stats.line("class", format_args!("{:?}", algorithm.class()));
        }
        self.stats.line("calls", options.progress.calls());
        self.stats.line("largest point", "62 bits");
        Ok(Some(crate::commands::bounded_by(options.epsilon)))
    }

    fn print(&self, expanded: &Expanded<Z>, formula: &Formula, sink: &mut TermSink) -> ControlFlow<()> {
        let rationals = poly_arith::Rationals(self.integers);
        expanded.coefficients().enumerate().try_for_each(|(index, coefficient)| {
            let multiply = |product: &mut Product| {
                expanded
                    .powers(index)
                    .for_each(|(variable, exponent)| product.multiply(variable, exponent as i64));
                signed(formula.divisor(), -1)
                    .for_each(|(variable, exponent)| product.multiply(variable, exponent));
            };
            let text = match coefficient {
                ExpandedCoefficient::Word(word) => {
                    match self.modulus.as_ref().map_or(Some(word), |modulus| modulus.reduce_word(word)) {
                        Some(0) => None,
                        Some(word) => return sink.accept(Coefficient::Word(word), multiply),
                        None => self.text(&rationals.whole(self.integers.integer(word))),
                    }
                }
                ExpandedCoefficient::Long(fraction) => self.text(fraction),
            };
            text.map_or(ControlFlow::Continue(()), |text| sink.accept(Coefficient::Text(&text), multiply))
        })
    }
}
