//! The `polyenum` command: arguments, progress and output.

mod arguments;
mod commands;
mod failure;
mod input;
mod machine;
mod monitor;
mod program;
mod render;
mod sink;
mod stats;
mod terms;

use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::Parser;
use failure::Failure;
use poly_arith::Integers;

fn run<Z: Integers>(integers: Z, command: &Command) -> Result<(), Failure> {
    match command {
        Command::List(arguments) => commands::list::run(integers, arguments),
        Command::Interpolate(arguments) => commands::interpolate::run(integers, arguments),
        Command::Count(arguments) => commands::count::run(integers, arguments),
    }
}

fn main() -> ExitCode {
    match run(poly_arith::NumBigint, &Arguments::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
