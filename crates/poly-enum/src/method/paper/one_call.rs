//! The appendix's form of Algorithm 3, with one call for each test.

use poly_arith::{Fraction, Integers, Rationals, Ring};
use rand::Rng;

use super::delay::{prepare, share};
use super::tree::{Probe, leaves};
use crate::black_box::Ask;
use crate::check::Promise;
use crate::sampling::Sampler;
use crate::{BlackBox, Error, InterpolationOptions, Points, Terms};

const BOUNDED: Promise = Promise {
    class: "multilinear with coefficients of the stated size and denominator",
    alternative: "the algorithm delay takes any coefficients",
};

/// Algorithm 3 with one call for each test, at exponentially larger points (class DelayPP).
///
/// It needs [`InterpolationOptions::coefficient_bits`], and integer coefficients or [`InterpolationOptions::denominator`]. Between
/// two terms it makes at most 2n + 1 calls, at points of 2(n + C + D·log₂(2D/ε′)) bits, where ε′ = ε/(n·2ⁿ).
///
/// # Errors
/// If the bound on the coefficients is missing or false, or the box fails or is not multilinear.
pub fn one_call<Z: Integers, B: BlackBox<Rationals<Z>>, R: Rng + ?Sized>(
    field: &Rationals<Z>,
    black_box: B,
    options: &InterpolationOptions,
    rng: &mut R,
) -> Result<impl Terms<Fraction<Z::Elem>> + use<Z, B, R>, Error> {
    const MAX_VALUE_BITS: f64 = (1u64 << 28) as f64;
    let missing =
        || Error::Invalid("the algorithm one-call needs a bound on the bits of the coefficients".into());
    let (variables, denominator) = (black_box.variables(), options.denominator.get());
    let bits = options.coefficient_bits.ok_or_else(missing)?.saturating_add(denominator.ilog2() as u64 + 1);
    let (sampler, total_degree, mut check) = prepare(
        field,
        &black_box,
        &InterpolationOptions { points: Some(Points::Large), ..options.clone() },
        rng,
    )?;
    check.promise = BOUNDED;
    let point_bits = share(options, variables)? + (2.0 * total_degree.max(1) as f64).log2();
    let alpha_bits = 2.0 * (variables as f64 + bits as f64 + total_degree as f64 * point_bits).ceil();
    if alpha_bits * total_degree.max(1) as f64 > MAX_VALUE_BITS {
        return Err(Error::Invalid(
            "the algorithm one-call would need numbers of more than 2^28 bits; use delay".into(),
        ));
    }
    Ok(leaves(
        *field,
        black_box,
        OneCall { sampler, alpha_bits: alpha_bits as usize, bits, denominator },
        total_degree,
        check,
    ))
}

struct OneCall {
    sampler: Sampler,
    /// Forced variables are set to α = 2^alpha_bits, which outweighs every term that lacks one of them.
    alpha_bits: usize,
    /// A bound on the bits of a coefficient times `denominator`.
    bits: u64,
    denominator: u64,
}

impl OneCall {
    /// The value times the denominator over αˡ, rounded to the nearest integer: the lower terms may be negative.
    fn leading<Z: Integers>(
        &mut self,
        field: &Rationals<Z>,
        black_box: &impl BlackBox<Rationals<Z>>,
        free: &[u32],
        forced: &[u32],
    ) -> Result<Z::Elem, Error> {
        let z = &field.0;
        let mut point = self.sampler.point(field, black_box.variables(), free.iter().copied());
        forced.iter().for_each(|&variable| {
            point[variable as usize] = field.whole(z.shift_left(&z.one(), self.alpha_bits))
        });
        let value =
            field.mul(&black_box.value_at(field, &point)?, &field.whole(z.natural(self.denominator.into())));
        let power = z.shift_left(&z.one(), self.alpha_bits * forced.len());
        let rounded =
            z.quotient(&z.add(&z.shift_left(value.numerator(), 1), &power), &z.shift_left(&power, 1));
        rounded.filter(|_| field.is_whole(&value)).ok_or_else(|| BOUNDED.broken())
    }
}

impl<Z: Integers> Probe<Rationals<Z>> for OneCall {
    fn has_monomial(
        &mut self,
        field: &Rationals<Z>,
        black_box: &impl BlackBox<Rationals<Z>>,
        free: &[u32],
        forced: &[u32],
    ) -> Result<bool, Error> {
        Ok(!field.0.is_zero(&self.leading(field, black_box, free, forced)?))
    }

    fn coefficient(
        &mut self,
        field: &Rationals<Z>,
        black_box: &impl BlackBox<Rationals<Z>>,
        support: &[u32],
    ) -> Result<Fraction<Z::Elem>, Error> {
        let scaled = self.leading(field, black_box, &[], support)?;
        let coefficient = field.fraction(&scaled, &field.0.natural(self.denominator.into()));
        coefficient.filter(|_| field.0.bits(&scaled) <= self.bits).ok_or_else(|| BOUNDED.broken())
    }
}
