//! Quotients over ℚ, from their images modulo primes.

use std::collections::HashMap;

use poly_arith::{Fraction, Integers, PrimeField, Rationals};
use rand::Rng;

use super::lines::Fan;
use super::oracle::Oracle;
use super::{
    ABOVE, ATTEMPTS, BELOW, Quotient, QuotientBox, after_setbacks, agreement, discover, no_quotient, refit,
};
use crate::method::sparse::lift::{Remainders, confirmations, smooth_primes, transform_prime};
use crate::{Error, InterpolationOptions, Monomial};

/// A side of a quotient, and a monomial there.
type Place = (usize, Monomial);

/// What is known of one output.
struct Lifting<Z: Integers> {
    output: usize,
    /// An image whose monomials have held so far, and the residues of their coefficients.
    images: Option<(Quotient<u64>, Remainders<Z, Place>)>,
    guesses: u32,
    result: Option<Quotient<Fraction<Z::Elem>>>,
}

/// Each output as a quotient over ℚ, checked modulo a fresh prime. The box is asked modulo primes of about 62 bits.
/// Each after the first costs about one call for each coefficient.
///
/// # Errors
/// As [`over_field`](super::over_field), and if a coefficient passes [`InterpolationOptions::coefficient_bits`], or 2¹⁸
/// bits without it.
pub fn over_rationals<Z: Integers>(
    integers: &Z,
    black_box: &dyn QuotientBox<PrimeField>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Vec<Quotient<Fraction<Z::Elem>>>, Error> {
    options.confidence()?;
    let lifting = |output| Lifting::<Z> { output, images: None, guesses: 0, result: None };
    let mut liftings: Vec<_> = (0..black_box.outputs()).map(lifting).collect();
    let (q, mut smooth, mut setbacks) = (Rationals(*integers), smooth_primes(), 0);
    while liftings.iter().any(|lifting| lifting.result.is_none()) {
        let mut open: Vec<_> = liftings.iter_mut().filter(|lifting| lifting.result.is_none()).collect();
        // Reading exponents needs large logarithms.
        let has_unknown_terms = open.iter().any(|lifting| lifting.images.is_none());
        let field =
            if has_unknown_terms { smooth.next().ok_or(Error::Unlucky)? } else { transform_prime(rng) };
        let held = match add_prime(&q, &mut Oracle::new(&field, black_box, options), &mut open, rng) {
            Err(Error::Undefined(_)) if setbacks == 2 * ATTEMPTS => {
                return Err(Error::BlackBox("it has a pole at every point that was tried".into()));
            }
            Err(Error::Unlucky | Error::Undefined(_)) => false,
            held => held?,
        };
        setbacks += usize::from(!held);
        if setbacks > 2 * ATTEMPTS {
            return Err(no_quotient());
        }
        let epsilon = after_setbacks(options.epsilon, setbacks);
        confirm(&q, black_box, &mut open, &InterpolationOptions { epsilon, ..options.clone() }, rng)?;
    }
    Ok(liftings.into_iter().filter_map(|lifting| lifting.result).collect())
}

/// Returns false if the monomials of some output did not hold. They are then forgotten.
fn add_prime<Z: Integers>(
    q: &Rationals<Z>,
    oracle: &mut Oracle<PrimeField>,
    open: &mut [&mut Lifting<Z>],
    rng: &mut dyn Rng,
) -> Result<bool, Error> {
    /// The check over ℚ has the last word.
    const EARLY_EPSILON: f64 = 1e-6;
    let (field, options) = (oracle.field, oracle.options);
    let fan = Fan::random(field, vec![0; oracle.variables()], rng);
    let mut images = Vec::new();
    for lifting in open.iter() {
        options.progress.begin("using further primes");
        let refitted =
            lifting.images.as_ref().map(|(known, _)| refit::quotient(oracle, &fan, lifting.output, known));
        images.push(refitted.transpose()?.flatten());
    }
    let missing: Vec<usize> = open
        .iter()
        .zip(&images)
        .filter(|(_, image)| image.is_none())
        .map(|(lifting, _)| lifting.output)
        .collect();
    let mut found =
        if missing.is_empty() { Vec::new() } else { discover::quotients(oracle, &missing, rng)? }.into_iter();
    let images: Vec<_> = images.into_iter().filter_map(|image| image.or_else(|| found.next())).collect();

    let checked: Vec<_> = open.iter().map(|lifting| lifting.output).zip(&images).collect();
    let agrees = agreement(oracle, &checked, EARLY_EPSILON, rng)?;
    for ((lifting, image), &agrees) in open.iter_mut().zip(images).zip(&agrees) {
        if !agrees {
            lifting.images = None;
            continue;
        }
        let of_side = |side: usize| {
            image.sides()[side].iter().map(move |term| ((side, term.monomial.clone()), term.coefficient))
        };
        let residues: HashMap<_, _> = of_side(ABOVE).chain(of_side(BELOW)).collect();
        lifting
            .images
            .get_or_insert_with(|| (image, Remainders::new(*q, options)))
            .1
            .add(*field, &residues)?;
    }
    Ok(!agrees.contains(&false))
}

/// Accepts the coefficients that the primes so far suggest, if they agree with the box modulo fresh primes.
fn confirm<Z: Integers>(
    q: &Rationals<Z>,
    black_box: &dyn QuotientBox<PrimeField>,
    open: &mut [&mut Lifting<Z>],
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<(), Error> {
    let mut guessed = Vec::new();
    for lifting in open {
        let Some(coefficients) = lifting.images.as_mut().and_then(|(_, remainders)| remainders.guess())
        else {
            continue;
        };
        let mut sides = [Vec::new(), Vec::new()];
        coefficients.into_iter().for_each(|((side, monomial), value)| sides[side].push((monomial, value)));
        lifting.guesses += 1;
        guessed.extend(Quotient::normalised(q, sides).map(|guess| (lifting, guess)));
    }
    let guesses = guessed.iter().map(|(lifting, _)| lifting.guesses).max().unwrap_or(1);
    let epsilon = 0.3 * options.epsilon / f64::from(guesses).powi(2) / black_box.outputs() as f64;
    for _ in 0..confirmations(epsilon) {
        let field = PrimeField::random(62, rng);
        let image = |guess: &Quotient<_>| guess.try_map(|coefficient| q.residue(coefficient, &field));
        let images = guessed.iter().map(|(_, guess)| image(guess)).collect::<Option<Vec<_>>>();
        let Some(images) = images.filter(|images| !images.is_empty()) else { return Ok(()) };
        let checked: Vec<_> = guessed.iter().map(|(lifting, _)| lifting.output).zip(&images).collect();
        let mut agrees =
            agreement(&mut Oracle::new(&field, black_box, options), &checked, epsilon, rng)?.into_iter();
        guessed.retain(|_| agrees.next() == Some(true));
    }
    guessed.into_iter().for_each(|(lifting, guess)| lifting.result = Some(guess));
    Ok(())
}
