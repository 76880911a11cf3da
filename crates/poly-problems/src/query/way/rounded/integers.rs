//! Leaves the question to exact arithmetic, where a determinant or a permanent in floats has given up and the other ways would
//! take longer.

use poly_arith::Integers;

use super::{FloatCase, has_weight};
use crate::float::Rounded;
use crate::permanent::glynn;
use crate::query::way::offer::{Cost, Counted, Offer, Want};
use crate::query::way::{determinant, permanent};

pub(in crate::query::way) fn offer<Z: Integers, T: Rounded>(
    case: FloatCase<Z, T>,
    want: Want,
) -> Option<Offer<Counted<T>>> {
    let (reduced, weights) = (case.reduced, case.measure.weights.iter().flatten());
    let exponents = weights
        .flat_map(|weight| weight.parts())
        .filter(|part| !part.is_zero())
        .map(|part| part.log2_floor());
    let span = exponents.clone().max().zip(exponents.min()).map(|(most, least)| most.abs_diff(least));
    let bits = span.map_or(1, |span| span + u64::from(f64::MANTISSA_DIGITS));

    let is_monotone = !reduced.is_partial && reduced.definition().monotone_encoding(&reduced.graph).is_ok();
    let seconds = if is_monotone {
        determinant::seconds_if_sparse(&reduced.graph, bits) * if want == Want::Total { 1.0 } else { 4.0 }
    } else {
        glynn::Exact::<Z>::seconds_for(permanent::assignment(case)?.order, bits, permanent::wanted(want))
    };
    // A complex total takes one real total for each edge of a solution.
    let is_complex = has_weight(case, |[_, imaginary]| !imaginary.is_zero());
    let totals = if is_complex { reduced.graph.vertices() as f64 } else { 1.0 };
    Some(Offer::new(Cost::once(totals * seconds), |_, _| {
        Ok(Some(Counted { needs_integers: true, ..Counted::new(T::ZERO, Vec::new()) }))
    }))
}
