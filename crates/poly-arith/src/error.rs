/// Why a ring or an element could not be made.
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
}
