/// Why a ring, an element or a factor could not be found.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The modulus, given in decimal, is composite or below 2.
    #[error("the modulus {0} is not a prime")]
    NotPrime(String),
    /// The modulus is a prime that this representation cannot hold.
    #[error("the modulus {modulus} is out of range: it must be {range}")]
    ModulusOutOfRange {
        /// The modulus that was asked for.
        modulus: u64,
        /// What the representation accepts.
        range: &'static str,
    },
    /// The search for factors over ℤ would take exponential time.
    #[error(
        "this polynomial splits far modulo every prime: {factors} modular factors are left to recombine, and the limit is {limit}"
    )]
    TooManyModularFactors {
        /// Those that belong to no factor found.
        factors: usize,
        /// The number up to which the search always ends.
        limit: usize,
    },
}
