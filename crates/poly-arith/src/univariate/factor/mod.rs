//! The irreducible factors of a polynomial over ℤ.
//!
//! Each square-free part is factored `modular`ly, those factors are lifted after `hensel` to a high power of the prime,
//! and `recombination` finds which of them belong together.

mod hensel;
mod integral;
mod modular;
mod recombination;

use rand::SeedableRng;
use rand::rngs::StdRng;

pub use modular::{factor_degrees, roots_in_field, square_free_parts};

use super::dense::{derivative, gcd, trimmed};
use crate::{Error, Integers, PrimeField};

/// A factor with its multiplicity.
pub type Power<E> = (Vec<E>, usize);

/// The irreducible factors over ℤ that are no constants, each with its multiplicity. They are primitive, and have a
/// positive leading coefficient. The result is proved.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use poly_arith::{NumBigint, univariate};
///
/// // 2x⁴ − 2x² = 2·(x − 1)·(x + 1)·x²
/// let factors = univariate::factor(&NumBigint, &[0, 0, -2, 0, 2].map(Into::into))?;
/// assert_eq!(factors.iter().map(|(_, multiplicity)| *multiplicity).collect::<Vec<_>>(), [1, 1, 2]);
/// # }
/// # Ok::<(), poly_arith::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooManyModularFactors`] if more than 28 factors modulo the prime are left once the small sets of them have been
/// tried, which takes a few seconds. That needs a polynomial that splits far modulo every prime.
pub fn factor<Z: Integers>(integers: &Z, polynomial: &[Z::Elem]) -> Result<Vec<Power<Z::Elem>>, Error> {
    let polynomial = trimmed(integers, polynomial.to_vec());
    let mut factors = Vec::new();
    for (part, multiplicity) in integral::square_free_parts(integers, polynomial) {
        factors.extend(irreducible_factors(integers, part)?.into_iter().map(|factor| (factor, multiplicity)));
    }
    Ok(factors)
}

/// Of a primitive square-free polynomial that is no constant.
fn irreducible_factors<Z: Integers>(z: &Z, mut polynomial: Vec<Z::Elem>) -> Result<Vec<Vec<Z::Elem>>, Error> {
    // Recombination looks at constant terms, so none may be zero.
    if polynomial.len() > 2 && z.is_zero(&polynomial[0]) {
        let x = vec![polynomial.remove(0), z.one()];
        return Ok(std::iter::once(x).chain(irreducible_factors(z, polynomial)?).collect());
    }
    let Some(Reduction { field, by_degree, is_possible }) = best_reduction(z, &polynomial) else {
        return Ok(vec![polynomial]);
    };
    // The choices only affect the time.
    let rng = &mut StdRng::seed_from_u64(0);
    let modular: Vec<Vec<u64>> = by_degree.split(&field, rng);
    let (modulus, lifted) =
        hensel::lift(z, &field, &polynomial, &modular, recombination::needed_bits(z, &polynomial));
    recombination::true_factors(z, polynomial, lifted, &modulus, &is_possible)
}

struct Reduction {
    field: PrimeField,
    by_degree: modular::ByDegree,
    /// For each degree, whether a product of factors has it modulo all primes that were tried.
    is_possible: Vec<bool>,
}

/// The one with the fewest factors among a few primes. There is none if they show the polynomial to be irreducible.
fn best_reduction<Z: Integers>(z: &Z, polynomial: &[Z::Elem]) -> Option<Reduction> {
    const MOST_PRIMES: usize = 7;
    /// So few factors are recombined faster than another prime is tried.
    const FEW_FACTORS: usize = 10;
    let degree = polynomial.len() - 1;
    let fields = (1u64 << 24..).filter_map(|candidate| PrimeField::new(candidate).ok());
    let images =
        fields.map(|field| (field, integral::reduced(z, polynomial, &field))).filter(|(field, image)| {
            image.len() == polynomial.len() && gcd(field, image.clone(), derivative(field, image)).len() == 1
        });
    let (mut best, mut is_possible) = (None::<(PrimeField, modular::ByDegree)>, vec![true; degree + 1]);
    for (field, image) in images.take(MOST_PRIMES) {
        let by_degree = modular::ByDegree::new(&field, &image);
        let mut is_sum = vec![false; degree + 1];
        is_sum[0] = true;
        for own in by_degree.degrees() {
            (own..=degree).rev().for_each(|total| is_sum[total] |= is_sum[total - own]);
        }
        is_possible.iter_mut().zip(is_sum).for_each(|(is_possible, is_sum)| *is_possible &= is_sum);
        if !is_possible[1..degree].contains(&true) {
            return None;
        }
        let count = by_degree.degrees().count();
        best = best.filter(|(_, known)| known.degrees().count() <= count).or(Some((field, by_degree)));
        if count <= FEW_FACTORS {
            break;
        }
    }
    best.map(|(field, by_degree)| Reduction { field, by_degree, is_possible })
}
