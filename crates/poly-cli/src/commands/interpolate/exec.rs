//! A program as the box.

use poly_arith::Integers;
use poly_enum::{Error, Input};

use super::{Aim, Job, Stop};
use crate::arguments::{Interpolate, name_of};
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
    pub(super) fn of_program(mut self, command: &str, variables: u32) -> Result<(), Failure> {
        let arguments = self.arguments;
        // Refusals come first, since the file of probes is bound to these options once it exists.
        if let Some(about) = arguments.algorithm.method().filter(|about| about.needs_expression) {
            return Err(Failure::Usage(format!("{} needs an expression in a file", about.name)));
        }
        let is_quotient = arguments.rational || arguments.outputs.is_some();
        if is_quotient {
            self.require_options_of_quotients()?;
        }
        let probes = arguments
            .probes
            .as_ref()
            .map(|path| Probes::open(path, identity(arguments), arguments.run.seed))
            .transpose()?;
        self.seed = probes.as_ref().map(|probes| probes.seed).or(self.seed);
        if let Some(probes) = &probes {
            self.options.call_sequence = probes.format;
        }
        // Saved replies come at once, and would make the box look cheap.
        self.options.has_slow_calls = probes.is_some() || arguments.jobs.is_some();
        let settings = Settings {
            command,
            variables: variables as usize,
            outputs: arguments.outputs.unwrap_or(1) as usize,
            timeout: arguments.timeout,
            jobs: arguments.jobs.map(usize::from),
        };
        let program = Program::start(self.integers, settings, probes)?;
        let names: Vec<String> = (1..=variables).map(|index| format!("x{index}")).collect();
        let input =
            if is_quotient { Input::quotient_box } else { Input::polynomial_box }(self.integers, &program);
        let outcome = self.answer(input.modulo(self.modulus.clone())?, &names, arguments.rational);
        if let Some(cause) = program.failure_to_save() {
            return Err(Failure::Run(format!(
                "{cause}; the same command resumes once the file can be written"
            )));
        }
        // If the program has replied to every request and yet is blamed, its values fit no polynomial.
        let may_be_quotient = |error: &Error| {
            program.has_met_pole() || matches!(error, Error::BlackBox(_)) && !program.has_failed()
        };
        outcome.map_err(|stop| match stop {
            Stop::Library(error) if !is_quotient && self.aim == Aim::Terms && may_be_quotient(&error) => {
                Failure::Run(format!("{error}; a quotient needs --rational"))
            }
            other => other.into(),
        })
    }
}
