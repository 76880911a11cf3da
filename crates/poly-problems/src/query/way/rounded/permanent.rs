//! Glynn's formula in floats, for a small assignment.

use poly_arith::Integers;

use super::FloatCase;
use crate::float::{Float, Rounded};
use crate::permanent::glynn::{Cell, Scaled};
use crate::query::way::offer::{Cost, Counted, Offer, Want};
use crate::query::way::permanent::{assignment, marginals, wanted};

pub(in crate::query::way) fn offer<Z: Integers, T: Rounded>(
    case: FloatCase<Z, T>,
    want: Want,
) -> Option<Offer<Counted<T>>> {
    let (assignment, wanted) = (assignment(case)?, wanted(want));
    let zero = Cell { parts: [Float::ZERO; 2], size: Float::ZERO };
    let mut cells = vec![vec![zero; assignment.order]; assignment.order];
    for (edge, [row, column]) in assignment.entries() {
        let cell = &mut cells[row][column];
        for (sum, part) in cell.parts.iter_mut().zip(case.measure.weight(&case.z, edge as u32).parts()) {
            *sum += part;
            cell.size += part.abs();
        }
    }
    let scaled = Scaled::new(&cells)?;
    Some(Offer::new(Cost::once(scaled.seconds(wanted)), move |_, _| {
        let Some(found) = scaled.evaluate(wanted, case.options)? else { return Ok(None) };
        let minors: Vec<T> = found.minors.into_iter().map(T::of_parts).collect();
        let marginals =
            if want == Want::Marginals { marginals(case, &assignment, &minors) } else { Vec::new() };
        Ok(Some(Counted::new(T::of_parts(found.value), marginals)))
    }))
}
