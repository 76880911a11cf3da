//! The comparison for a box that has poles, and several outputs.

use poly_arith::Field;
use rand::Rng;

use crate::Error;
use crate::quotient_box::Reply;
use crate::sampling::random_point;

/// Poles that the points of one comparison may meet.
const MAX_POLES: usize = 6;

/// For each of the `claims`, whether it holds at so many fresh points. A claim gets a point and the box's values there.
pub(crate) fn hold_at_fresh_points<F: Field>(
    field: &F,
    variables: usize,
    mut points: usize,
    rng: &mut dyn Rng,
    mut reply_at: impl FnMut(&[F::Elem]) -> Result<Reply<F::Elem>, Error>,
    claims: &[impl Fn(&[F::Elem], &[F::Elem]) -> bool],
) -> Result<Vec<bool>, Error> {
    let mut holds = vec![true; claims.len()];
    for _ in 0..points + MAX_POLES {
        let point = random_point(field, variables, rng);
        let Some(values) = reply_at(&point)? else { continue };
        holds.iter_mut().zip(claims).for_each(|(holds, claim)| *holds &= claim(&point, &values));
        points -= 1;
        if points == 0 {
            return Ok(holds);
        }
    }
    Err(Error::Undefined(None))
}
