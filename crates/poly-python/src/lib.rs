//! The native part of the Python package. It converts values and moves work off the interpreter's thread; the
//! functions that users call are in `python/polyenum`, and the types of these in `_native.pyi` there.

mod callable;
mod factors;
mod floats;
mod graph;
mod keywords;
mod numbers;
mod polynomial;
mod question;
mod reading;
mod settings;
mod solutions;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        callable::{factors_of_callable, of_callable},
        factors::{Factors, factors_of_text},
        graph::Graph,
        numbers::alternating,
        polynomial::{TermStream, Terms, of_text},
        question::Question,
        reading::{named_columns, read_file},
        run_command,
        settings::Settings,
        solutions::SolutionStream,
    };
}

/// Runs the `polyenum` command, and returns its exit status.
#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| poly_cli::run(arguments))
}
