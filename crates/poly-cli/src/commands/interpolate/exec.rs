//! A program as the box.

use poly_arith::Integers;
use poly_enum::{InterpolationOptions, Monomial};

use super::Job;
use crate::arguments::{AlgorithmName, Interpolate, name_of};
use crate::failure::Failure;
use crate::program::{Probes, Program, Settings};

/// The options that decide which requests are made and what they mean, by their names. They are part of the format.
fn identity(arguments: &Interpolate) -> serde_json::Value {
    serde_json::json!({
        "exec": arguments.exec,
        "vars": arguments.vars,
        "outputs": arguments.outputs,
        "rational": arguments.rational,
        "modulus": arguments.modulus,
        "algorithm": name_of(arguments.algorithm),
        "degree": arguments.degree,
        "total-degree": arguments.total_degree,
        "terms": arguments.terms,
        "points": arguments.points.map(name_of),
    })
}

impl<Z: Integers> Job<'_, Z> {
    pub(super) fn of_program(
        mut self,
        command: &str,
        variables: u32,
        mut options: InterpolationOptions,
    ) -> Result<(), Failure> {
        let arguments = self.arguments;
        match arguments.algorithm {
            AlgorithmName::Minors => {
                return Err(Failure::Usage("minors needs an expression in a file".into()));
            }
            AlgorithmName::Engine => {
                return Err(Failure::Usage("the engine needs a determinant or Pfaffian in a file".into()));
            }
            _ => {}
        }
        let takes_lines = arguments.rational || arguments.outputs.is_some();
        if takes_lines {
            self.require_options_of_quotients()?;
        }
        let probes = arguments
            .probes
            .as_ref()
            .map(|path| Probes::open(path, identity(arguments), arguments.run.seed))
            .transpose()?;
        self.seed = probes.as_ref().map(|probes| probes.seed).or(self.seed);
        // Saved replies come at once, and would make the box look cheap.
        options.has_slow_calls = probes.is_some() || arguments.jobs.is_some();
        let settings = Settings {
            command,
            variables: variables as usize,
            outputs: arguments.outputs.unwrap_or(1) as usize,
            timeout: arguments.timeout,
            jobs: arguments.jobs.map(usize::from),
        };
        let program = Program::start(self.integers, settings, probes)?;
        let names: Vec<String> = (1..=variables).map(|index| format!("x{index}")).collect();
        let outcome = if takes_lines {
            self.quotients(&program, None, &names, options)
        } else {
            self.printing(&names, |printer| {
                self.by_black_box(&program, &Monomial::default(), &options, printer)
            })
        };
        if let Some(cause) = program.failure_to_save() {
            return Err(Failure::Run(format!(
                "{cause}; the same command resumes once the file can be written"
            )));
        }
        outcome.map_err(|failure| match failure {
            Failure::Run(message)
                if !takes_lines && (program.has_met_pole() || message.contains("no polynomial")) =>
            {
                Failure::Run(format!("{message}; a quotient needs --rational"))
            }
            other => other,
        })
    }
}
