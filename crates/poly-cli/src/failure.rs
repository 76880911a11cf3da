//! Errors as the user sees them: a message and an exit status.

use std::fmt::Display;
use std::io::{self, Write};

#[derive(Debug, Clone)]
pub enum Failure {
    /// Bad usage or input: status 2.
    Usage(String),
    /// Anything else: status 1.
    Run(String),
    /// The output cannot be written: status 1.
    Output(String),
    /// The reader has gone, which is no error.
    ClosedPipe,
}

/// A line on standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn note(message: impl Display) {
    let _ = writeln!(io::stderr(), "polyenum: {message}");
}

impl Failure {
    /// Prints the message, and returns the exit status.
    pub fn report(self) -> u8 {
        let (message, status) = match self {
            Self::Usage(message) => (message, 2),
            Self::Run(message) | Self::Output(message) => (message, 1),
            Self::ClosedPipe => return 0,
        };
        note(format_args!("error: {message}"));
        status
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Output(format!("cannot write the output: {error}")),
        }
    }
}

impl From<poly_enum::Error> for Failure {
    fn from(error: poly_enum::Error) -> Self {
        use poly_enum::Error::{CoefficientLimit, FieldTooSmall, Invalid};
        match error {
            Invalid(_) | FieldTooSmall { .. } => Self::Usage(error.to_string()),
            CoefficientLimit(_) => Self::Run(format!("{error}; --coefficient-bits raises the limit")),
            _ => Self::Run(error.to_string()),
        }
    }
}

impl From<poly_problems::Error> for Failure {
    fn from(error: poly_problems::Error) -> Self {
        match error {
            poly_problems::Error::Enumeration(error) => error.into(),
            _ => Self::Usage(error.to_string()),
        }
    }
}
