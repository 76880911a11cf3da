//! The factors a·x − b of a denominator, which real quotients are full of.
//!
//! On a line along the axis of x they are roots that are short fractions, and no other root is, but by a tiny chance. One
//! line modulo one prime finds them. Without them, the other factors take far fewer and shorter lines.

use poly_arith::univariate::roots_in_field;
use poly_arith::{Integers, PrimeField, Rationals, Ring};
use rand::Rng;

use super::line::{Line, multiplicity};
use crate::primitive::{Factor, Primitive};
use crate::sampling::random_point;
use crate::{BlackBox, Error};

/// On a and b. A root of another factor passes for such a fraction with a chance below 2⁻⁴⁴.
const LARGEST: i64 = 1 << 8;

pub(super) fn factors_below<Z: Integers>(
    z: &Z,
    black_box: &dyn BlackBox<PrimeField>,
    rng: &mut dyn Rng,
) -> Result<Vec<Factor<Z::Elem>>, Error> {
    let (field, variables) = (&PrimeField::random(62, rng), black_box.variables());
    let (modulus, largest) = (z.natural(field.modulus().into()), z.integer(LARGEST));
    let mut factors = Vec::new();
    for variable in 0..variables {
        let mut axis = Line { origin: random_point(field, variables, rng), direction: vec![0; variables] };
        (axis.origin[variable], axis.direction[variable]) = (0, 1);
        let [_, below] = axis.probe(field, black_box, rng)?;
        for root in roots_in_field(field, &below, rng) {
            let fraction = Rationals(*z).reconstruct(&z.natural(root.into()), &modulus, &largest, &largest);
            let Some(fraction) = fraction else { continue };
            let coefficients = [z.neg(fraction.numerator()), fraction.denominator().clone()];
            factors.push(Factor {
                polynomial: Primitive::in_one_variable(z, &coefficients).renumbered(&[variable as u32]),
                exponent: -(multiplicity(field, &[field.neg(&root), 1], &below) as i64),
            });
        }
    }
    Ok(factors)
}
