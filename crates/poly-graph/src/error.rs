/// Why a graph could not be read, built or solved.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is malformed.
    #[error("line {line}: {cause}")]
    Syntax {
        /// The line, counted from 1.
        line: usize,
        /// What is wrong there.
        cause: String,
    },
    /// A graph does not fit the problem or the request.
    #[error("{0}")]
    Invalid(String),
    /// The enumeration failed.
    #[cfg(feature = "enumeration-errors")]
    #[error(transparent)]
    Enumeration(#[from] poly_enum::Error),
}
