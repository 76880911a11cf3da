//! `polyenum factor`, which takes the inputs of `interpolate`.

use poly_arith::Integers;
use poly_enum::Factorization;

use super::Stop;
use super::printer::Printer;
use crate::arguments::{AlgorithmName, Interpolate, TermOutput};
use crate::failure::Failure;

pub(super) fn require_options(arguments: &Interpolate) -> Result<(), Failure> {
    if arguments.output == TermOutput::Latex {
        return Err(Failure::Usage("factor has no --output latex".into()));
    }
    let refused = [
        (arguments.modulus.is_some(), "--modulus, since it finds the factors over the rationals"),
        (arguments.algorithm != AlgorithmName::AUTO, "--algorithm, since it has one method"),
        (arguments.limit.is_some(), "--limit, since it finds each factor whole"),
        (arguments.shard.is_some(), "--shard, since it finds each factor whole"),
    ];
    match refused.iter().find(|(is_given, _)| *is_given) {
        Some((_, option)) => Err(Failure::Usage(format!("factor takes no {option}"))),
        None => Ok(()),
    }
}

impl<Z: Integers> Printer<'_, Z> {
    pub(super) fn print_factors(&mut self, found: &Factorization<Z>, output: TermOutput) -> Result<(), Stop> {
        let constant = &found.constant;
        match output {
            TermOutput::None | TermOutput::Count => {}
            TermOutput::Jsonl => self.write(format_args!("{{\"constant\":\"{constant}\"}}\n"))?,
            _ => self.write(format_args!("{constant}\n"))?,
        }
        for ((factor, exponent), number) in found.factors.iter().zip(1..) {
            let heading = match output {
                TermOutput::None | TermOutput::Count => {
                    let terms = self.count(factor)?;
                    self.write(format_args!("{terms} {exponent}\n"))?;
                    continue;
                }
                TermOutput::Jsonl => format!("{{\"factor\":{number},\"exponent\":{exponent}}}\n"),
                TermOutput::Exponents => format!("^ {exponent}\n"),
                TermOutput::Text | TermOutput::Nested | TermOutput::Latex => {
                    format!("{}(\n", if *exponent > 0 { '*' } else { '/' })
                }
            };
            self.write(heading)?;
            self.print_terms(factor)?;
            match (output, exponent.abs()) {
                (TermOutput::Jsonl | TermOutput::Exponents, _) => {}
                (_, 1) => self.write(")\n")?,
                (_, power) => self.write(format_args!(")**{power}\n"))?,
            }
        }
        Ok(())
    }
}
