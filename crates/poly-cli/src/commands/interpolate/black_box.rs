//! A polynomial of which only values are used.

use std::fmt::Display;
use std::ops::ControlFlow;

use poly_arith::{BigPrimeField, Extension, Integers, PrimeField, Rationals};
use poly_enum::engine::Report;
use poly_enum::{
    Algorithm, Answer, BlackBox, Counted, InterpolationOptions, Interpolator, Monomial, Request, Term,
};

use super::{Job, Printer};
use crate::arguments::{AlgorithmName, TermOutput};
use crate::failure::Failure;
use crate::modulus::Modulus;
use crate::terms::{Coefficient, TermSink, factored};

/// A box that can be asked in every field that `--modulus` may select.
pub(super) trait AnyField<Z: Integers>:
    BlackBox<Rationals<Z>> + BlackBox<PrimeField> + BlackBox<Extension> + BlackBox<BigPrimeField<Z>> + Sync
{
}

impl<Z: Integers, B> AnyField<Z> for B where
    B: BlackBox<Rationals<Z>>
        + BlackBox<PrimeField>
        + BlackBox<Extension>
        + BlackBox<BigPrimeField<Z>>
        + Sync
{
}

/// The powers of a monomial, times `sign`.
pub(super) fn signed(monomial: &Monomial, sign: i64) -> impl Iterator<Item = (u32, i64)> {
    monomial.powers().iter().map(move |&(variable, exponent)| (variable, sign * exponent as i64))
}

fn accept(sink: &mut TermSink, term: Term<impl Display>, divisor: &Monomial) -> ControlFlow<()> {
    sink.accept(Coefficient::Text(&term.coefficient.to_string()), |product| {
        signed(&term.monomial, 1)
            .chain(signed(divisor, -1))
            .for_each(|(variable, exponent)| product.multiply(variable, exponent));
    })
}

impl<Z: Integers> Job<'_, Z> {
    /// Prints the box divided by `divisor`.
    pub(super) fn by_black_box(
        &self,
        black_box: &dyn AnyField<Z>,
        divisor: &Monomial,
        options: &InterpolationOptions,
        printer: &mut Printer,
    ) -> Result<Report, Failure> {
        let algorithm = match self.arguments.algorithm.general() {
            Some(Algorithm::BenOrTiwari) if options.terms.is_some() && self.modulus.is_none() => {
                Some(Algorithm::BenOrTiwariDeterministic)
            }
            named => named,
        };
        let options = &printer.watching(options);
        let request = match (self.arguments.limit, self.output_of_diagram()) {
            (Some(_), _) => Request::FirstTerms,
            (None, Some(_)) => Request::Diagram,
            (None, None) => Request::Terms,
        };
        let (interpolator, counted) = (Interpolator::new(algorithm, request), Counted::new(black_box));
        let (rng, sink) = (&mut self.rng(), &mut printer.sink);
        sink.may_be_slow = true;
        match &self.modulus {
            Some(Modulus::Big(field)) => {
                let answer = interpolator
                    .over_field(field, &counted, options, rng, &mut |term| accept(sink, term, divisor))?;
                self.conclude(answer, divisor, printer)?;
            }
            Some(Modulus::Word(field)) => {
                let answer = interpolator
                    .modulo(field, &counted, options, rng, &mut |term| accept(sink, term, divisor))?;
                self.conclude(answer, divisor, printer)?;
            }
            None => {
                let field = Rationals(self.integers);
                let answer = interpolator.over_rationals(&field, &counted, options, rng, &mut |term| {
                    accept(sink, term, divisor)
                })?;
                self.conclude(answer, divisor, printer)?;
            }
        }
        self.stats.line("calls", counted.calls());
        self.stats.line("largest point", format_args!("{} bits", counted.point_bits()));
        Ok(crate::commands::bounded_by(options.epsilon))
    }

    /// Prints what a diagram tells, if the answer is one, and names the algorithm.
    fn conclude<E: Clone + Display>(
        &self,
        answer: Answer<E>,
        divisor: &Monomial,
        printer: &mut Printer,
    ) -> Result<(), Failure> {
        if let Some(polynomial) = answer.diagram {
            let (terms, names) = (polynomial.terms(&self.integers), printer.names);
            let common_factor = factored::factor_text(names, "1", signed(divisor, -1));
            let write = || {
                factored::write(&polynomial, names, &common_factor, |variable| {
                    names[variable as usize].clone()
                })
            };
            match self.arguments.output {
                TermOutput::Count => printer.print_count(terms)?,
                _ => printer.print_factored(terms, write)?,
            }
        }
        self.stats.line("algorithm", AlgorithmName::of(answer.algorithm));
        self.stats.line("class", format_args!("{:?}", answer.algorithm.class()));
        Ok(())
    }
}
