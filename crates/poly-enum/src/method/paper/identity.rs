//! Polynomial identity testing.

use poly_arith::Field;
use rand::Rng;

use crate::black_box::Ask;
use crate::sampling::Sampler;
use crate::{BlackBox, Error, InterpolationOptions};

/// Whether the box is a non-zero polynomial. `true` is certain; `false` is wrong with chance at most ε.
///
/// With [`Points::Small`](crate::Points::Small) it makes ⌈log₂(1/ε)⌉ calls at points up to 2D, and with
/// [`Points::Large`](crate::Points::Large) one call at points up to 2D/ε.
///
/// # Errors
/// If no bound on the degree is given, the field is too small for it, or the box fails.
pub fn not_zero<F: Field, R: Rng + ?Sized>(
    field: &F,
    black_box: impl BlackBox<F>,
    options: &InterpolationOptions,
    rng: &mut R,
) -> Result<bool, Error> {
    let variables = black_box.variables();
    let mut sampler = Sampler::new(
        field,
        options.points,
        options.required_total_degree(variables)?,
        options.confidence()?,
        rng,
    )?;
    not_zero_on(field, &black_box, &mut sampler, &(0..variables as u32).collect::<Vec<_>>())
}

/// Whether the box is non-zero when all variables outside `support` are.
pub(super) fn not_zero_on<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    sampler: &mut Sampler,
    support: &[u32],
) -> Result<bool, Error> {
    for _ in 0..sampler.repeats_for(support) {
        let point = sampler.point(field, black_box.variables(), support.iter().copied());
        if !field.is_zero(&black_box.value_at(field, &point)?) {
            return Ok(true);
        }
    }
    Ok(false)
}
