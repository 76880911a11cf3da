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

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use poly_arith::PrimeField;
    use rand::SeedableRng;
    use rand::rngs::StdRng;

    use super::*;

    /// Tests at three points the claims that each of two outputs is zero. The box gives `replies` in turn, and all of
    /// them must be asked for, at different points.
    fn are_zero(replies: &[Option<[u64; 2]>]) -> Result<Vec<bool>, Error> {
        let field = PrimeField::new(1_000_003).unwrap();
        let claims = [0, 1].map(|output| move |_: &[u64], values: &[u64]| values[output] == 0);
        let mut asked = Vec::new();
        let reply_at = |point: &[u64]| {
            asked.push(point.to_vec());
            Ok(replies[asked.len() - 1].map(Vec::from))
        };
        let outcome = hold_at_fresh_points(&field, 2, 3, &mut StdRng::seed_from_u64(0), reply_at, &claims);
        assert_eq!(HashSet::<_>::from_iter(asked).len(), replies.len());
        outcome
    }

    #[test]
    fn a_claim_must_hold_at_every_point() {
        assert_eq!(are_zero(&[Some([0, 0]); 3]), Ok(vec![true, true]));
        for wrong in 0..3 {
            let mut replies = [Some([0, 0]); 3];
            replies[wrong] = Some([0, 1]);
            assert_eq!(are_zero(&replies), Ok(vec![true, false]));
        }
    }

    #[test]
    fn a_pole_does_not_count_as_a_point() {
        let after_poles = |poles, points| are_zero(&[vec![None; poles], vec![Some([1, 0]); points]].concat());
        assert_eq!(after_poles(MAX_POLES, 3), Ok(vec![false, true]));
        assert_eq!(after_poles(MAX_POLES + 1, 2), Err(Error::Undefined(None)));
    }
}
