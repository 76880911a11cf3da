/// Why an enumeration could not start or finish.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument or option is out of range.
    #[error("{0}")]
    Invalid(String),
    /// An expression is malformed.
    #[error("line {line}, column {column}: {cause}")]
    Syntax {
        /// The line, counted from 1.
        line: usize,
        /// The column in characters, counted from 1.
        column: usize,
        /// What is wrong there.
        cause: String,
    },
    /// The black box could not give a value.
    #[error("the black box failed: {0}")]
    BlackBox(String),
    /// The box has no value in this field, because its prime divides a denominator. An expression gives
    /// the line and column of the divisor. Algorithms that choose their primes move on to another.
    #[error("a divisor of the polynomial is zero in the field")]
    Undefined(Option<(usize, usize)>),
    /// The field has too few elements for the degree.
    #[error("a field of {order} elements is too small: this polynomial needs more than {needed}")]
    FieldTooSmall {
        /// The number of elements of the field.
        order: u64,
        /// The number that it must exceed.
        needed: u64,
    },
    /// The input's own matrices do not fit the limit given for them.
    #[error("the matrices of this input need about {} MB, and {} MB are available", needed >> 20, available >> 20)]
    TooLarge {
        /// An estimate, in bytes.
        needed: u64,
        /// The limit, in bytes.
        available: u64,
    },
    /// The result would not fit the memory given for it.
    #[error(
        "the result is estimated at {terms:.1e} terms, which need {} MB, and {} MB are available",
        if *needed == u64::MAX { "over 1e13".into() } else { format!("about {}", needed >> 20) },
        available >> 20
    )]
    ResultTooLarge {
        /// An estimate, which is rough if the result is far too large.
        terms: f64,
        /// What so many terms need, in bytes.
        needed: u64,
        /// The limit, in bytes.
        available: u64,
    },
    /// What must be held at once does not fit the memory allowed, given in bytes.
    #[error("this needs more than the {0} bytes of memory allowed; allow more, or ask for fewer solutions")]
    MemoryLimit(u64),
    /// The values modulo many primes fit no coefficients of this many bits.
    #[error(
        "the values modulo different primes fit no coefficients of {0} bits: either one is longer, or the box is inconsistent"
    )]
    CoefficientLimit(u64),
    /// The random point was unlucky and the run noticed. What it gave out may be wrong or incomplete.
    #[error("the certificate failed, so the output may be wrong or incomplete; run again with another seed")]
    Unlucky,
    /// An expansion has given out terms as it made them, and then its check has failed. No chance explains that.
    #[error(
        "the check failed after {terms} terms were given out, so discard them all; the cause is a fault of the hardware or a bug"
    )]
    CheckFailed {
        /// The number of terms made until then.
        terms: u64,
    },
    /// The factors over ℤ on a line are beyond the limit of their search.
    #[error("{0}")]
    Unfactored(String),
    /// Nothing failed, but the error bound that can be proved is above the one asked for.
    #[error("the error bound that can be proved for this run is {0:.1e}, which is above epsilon")]
    Unproven(f64),
    /// Another thread has called [`Progress::cancel`](crate::engine::Progress::cancel).
    #[error("the run was cancelled")]
    Cancelled,
    /// The terms found do not add up to the black box, which is outside the algorithm's class.
    #[error("the polynomial is not {promise}, or the run was unlucky; {alternative}")]
    BrokenPromise {
        /// What the algorithm assumes.
        promise: String,
        /// An algorithm that assumes less.
        alternative: &'static str,
    },
}

/// Accepts a probability strictly between 0 and 1.
pub(crate) fn check_epsilon(epsilon: f64) -> Result<(), Error> {
    if (f64::MIN_POSITIVE..1.0).contains(&epsilon) {
        Ok(())
    } else {
        Err(Error::Invalid(format!("epsilon must lie strictly between 0 and 1, not {epsilon}")))
    }
}
