//! Ryser's formula, for a small assignment whose entries fit words.

use poly_arith::Integers;

use super::offer::{Case, Cost, Counted, Offer, Want};
use crate::permanent::ryser::{ORDERS, Permanent};
use crate::problem::Assignment;

fn matrix<Z: Integers>(case: Case<Z>) -> Option<(Permanent, Assignment)> {
    let Case { z, reduced, measure, .. } = case;
    let may_apply =
        reduced.graph.vertices() <= 2 * ORDERS.end() && !reduced.is_partial && measure.scores.is_none();
    let assignment = may_apply.then(|| reduced.definition().assignment(&reduced.graph))??;
    if !ORDERS.contains(&assignment.order) {
        return None;
    }
    let mut rows = vec![vec![0i64; assignment.order]; assignment.order];
    for (edge, [row, column]) in assignment.entries() {
        rows[row][column] = rows[row][column].checked_add(z.to_i64(&measure.weight(&z, edge as u32))?)?;
    }
    Some((Permanent::new(rows)?, assignment))
}

/// Roughly the time of a count, if this way applies.
pub(super) fn seconds<Z: Integers>(case: Case<Z>) -> Option<f64> {
    Some(matrix(case)?.0.seconds())
}

pub(super) fn offer<Z: Integers>(case: Case<Z>, want: Want) -> Option<Offer<Counted<Z::Elem>>> {
    /// How many counts all minors take.
    const COUNTS_FOR_MINORS: f64 = 4.0;
    let ((permanent, assignment), z) = (matrix(case)?, case.z);
    let seconds = permanent.seconds() * if want == Want::Total { 1.0 } else { COUNTS_FOR_MINORS };
    Some(Offer::new(Cost::once(seconds), move |_, _| {
        if want == Want::Total {
            return Ok(Some(Counted::new(permanent.value(&z, case.options)?, Vec::new())));
        }
        let minors = permanent.minors(&z, case.options)?;
        let mut counted = Counted::new(z.zero(), vec![z.zero(); assignment.cells.len()]);
        for (edge, [row, column]) in assignment.entries() {
            counted.marginals[edge] =
                z.mul(&minors[row * assignment.order + column], &case.measure.weight(&z, edge as u32));
            if row == 0 {
                counted.total = z.add(&counted.total, &counted.marginals[edge]);
            }
        }
        Ok(Some(counted))
    }))
}
