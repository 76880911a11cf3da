//! Dot products, row updates and matrix products over word-size fields, with delayed reduction.
//!
//! Each has a portable form and a vector form. The vector form is written once, against `Lanes`, and the
//! instruction set is chosen at run time. Operands too short to repay its set-up stay portable.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod combine;
#[cfg(target_arch = "x86_64")]
mod doubles;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod portable;
#[cfg(all(test, target_arch = "x86_64"))]
mod tests;
mod transform;
#[cfg(target_arch = "x86_64")]
mod vector;

pub(crate) use combine::{Combine, GRAIN};
pub(crate) use transform::{evaluate_at_roots, polynomial_products};

use crate::word::WordField;
use crate::{PrimeField, Rows};

/// A vector unit that the CPU has.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
enum Unit {
    Ifma(ifma::Avx512),
    Avx2(avx2::Avx2),
}

/// The best unit, unless the environment variable `POLYENUM_VECTORS` asks for `avx2` or `portable`.
#[cfg(target_arch = "x86_64")]
static UNIT: std::sync::LazyLock<Option<Unit>> = std::sync::LazyLock::new(|| {
    let avx2 = avx2::Avx2::detect().map(Unit::Avx2);
    match std::env::var("POLYENUM_VECTORS").as_deref() {
        Ok("portable") => None,
        Ok("avx2") => avx2,
        _ => ifma::Avx512::detect().map(Unit::Ifma).or(avx2),
    }
});

/// Returns the kernel's result on the chosen vector unit, if there is one and `$worthwhile`.
macro_rules! try_vector {
    ($worthwhile:expr, $field:expr, $kernel:expr) => {
        #[cfg(target_arch = "x86_64")]
        if $worthwhile && $field.residues().modulus() != 2 {
            match *UNIT {
                Some(Unit::Ifma(unit)) => return unit.run($field, $kernel),
                Some(Unit::Avx2(unit)) => return unit.run($field, $kernel),
                None => {}
            }
        }
    };
}

/// The fastest kernel for a [`Combine`] modulo one odd prime, with the form in which its words hold residues.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Combiner {
    Integers(PrimeField),
    #[cfg(target_arch = "x86_64")]
    Doubles(doubles::Doubles),
}

impl Combiner {
    pub(crate) fn new(field: &PrimeField) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let (Some(Unit::Avx2(_)), Some(doubles)) = (*UNIT, doubles::Doubles::new(field)) {
            return Self::Doubles(doubles);
        }
        Self::Integers(*field)
    }

    /// Roughly how many times as long it takes as with AVX-512 IFMA, for a prime below 2⁵⁰.
    pub(crate) fn slowdown() -> f64 {
        #[cfg(target_arch = "x86_64")]
        match *UNIT {
            Some(Unit::Ifma(_)) => return 1.0,
            Some(Unit::Avx2(_)) if doubles::Doubles::is_supported() => return 1.3,
            _ => {}
        }
        7.0
    }

    #[inline]
    pub(crate) fn word(&self, residue: u64) -> u64 {
        match self {
            Self::Integers(_) => residue,
            #[cfg(target_arch = "x86_64")]
            Self::Doubles(doubles) => doubles.word(residue),
        }
    }

    #[inline]
    pub(crate) fn residue(&self, word: u64) -> u64 {
        match self {
            Self::Integers(_) => word,
            #[cfg(target_arch = "x86_64")]
            Self::Doubles(doubles) => doubles.residue(word),
        }
    }

    /// Each product is divided by a radix, which is a power of two that depends on the kernel.
    #[inline]
    pub(crate) fn run(&self, combination: Combine) {
        match self {
            Self::Integers(field) => combine_integers(field, combination),
            #[cfg(target_arch = "x86_64")]
            Self::Doubles(doubles) => doubles.combine(combination),
        }
    }
}

fn combine_integers(field: &PrimeField, combination: Combine) {
    try_vector!(true, field, combination);
    combination.run_portable(field);
}

#[inline]
pub(crate) fn dot<F: WordField>(field: &F, a: &[u64], b: &[u64]) -> u64 {
    try_vector!(a.len().min(b.len()) >= 512, field, vector::Dot(a, b));
    portable::dot(field, a, b)
}

#[inline]
pub(crate) fn add_scaled<F: WordField>(field: &F, row: &mut [u64], factor: u64, other: &[u64]) {
    try_vector!(row.len().min(other.len()) >= 96, field, vector::AddScaled(row, factor, other));
    portable::add_scaled(field, row, factor, other);
}

/// With `upper`, entries below the diagonal may or may not be updated.
#[inline]
pub(crate) fn add_products<F: WordField>(
    field: &F,
    out: &mut [u64],
    stride: usize,
    left: Rows<u64>,
    right: Rows<u64>,
    upper: bool,
) {
    try_vector!(
        left.count >= 12 && right.count >= 8 && left.length >= 2,
        field,
        vector::AddProducts { out, stride, left, right, upper }
    );
    portable::add_products(field, out, stride, left, right, upper);
}
