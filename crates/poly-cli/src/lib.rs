//! The `polyenum` command: arguments, progress and output.
//!
//! This library exists so that the Python package can install the same command. It is no interface for other crates.

mod checkpoint;
mod commands;
mod failure;
mod input;
mod machine;
mod modulus;
mod monitor;
mod numbers;
mod output_file;
mod program;
mod render;
mod same_files;
mod shared_output;
mod sink;
mod stats;
mod storage;
mod terms;

use std::ffi::OsString;
use std::io::Write;

use arguments::{Arguments, Backend, Command};
use clap::{CommandFactory, Parser};
use commands::interpolate::Aim;
use failure::Failure;
use poly_arith::Integers;
use poly_cli_arguments as arguments;
use poly_linalg::Form;

#[cfg(not(any(feature = "num-bigint", feature = "gmp")))]
compile_error!("polyenum needs the feature num-bigint or gmp");

fn run_with<Z: Integers>(integers: Z, command: &Command) -> Result<(), Failure> {
    match command {
        Command::List(arguments) => commands::list::run(integers, arguments),
        Command::Interpolate(arguments) => commands::interpolate::run(integers, arguments, Aim::Terms),
        Command::Factor(arguments) => commands::interpolate::run(integers, arguments, Aim::Factors),
        Command::Det(arguments) => commands::matrix::run(integers, Form::Determinant, arguments),
        Command::Pfaffian(arguments) => commands::matrix::run(integers, Form::Pfaffian, arguments),
        Command::Sample(arguments) => commands::sample::run(integers, arguments),
        Command::Draw(arguments) => commands::draw::run(integers, arguments),
        Command::Polynomial(arguments) => commands::polynomial::run(integers, arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "polyenum", &mut script);
            Ok(std::io::stdout().write_all(&script)?)
        }
        Command::Man => Ok(std::io::stdout().write_all(&commands::man::page()?)?),
        Command::Count(arguments) => commands::count::run(integers, arguments),
    }
}

/// The bytes that this process may still take, where the system tells.
#[doc(hidden)]
pub fn available_memory() -> Option<u64> {
    machine::limits().available()
}

/// Runs the command on these arguments, of which the first is its name, and returns the exit status.
#[doc(hidden)]
pub fn run(arguments: Vec<OsString>) -> u8 {
    let Arguments { command, backend } = Arguments::parse_from(arguments);
    let missing = |feature: &str| {
        Err(Failure::Usage(format!("this build lacks that backend; build it with --features {feature}")))
    };
    let outcome = match backend {
        #[cfg(feature = "num-bigint")]
        None | Some(Backend::NumBigint) => run_with(poly_arith::NumBigint, &command),
        #[cfg(feature = "gmp")]
        _ if backend != Some(Backend::NumBigint) => run_with(poly_arith::Gmp, &command),
        Some(Backend::Gmp) => missing("gmp"),
        #[allow(unreachable_patterns, reason = "it is reachable in a build with gmp alone")]
        _ => missing("num-bigint"),
    };
    outcome.map_or_else(Failure::report, |()| 0)
}
