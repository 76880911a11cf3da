//! Ryser's formula or Glynn's, for a small assignment.

use poly_arith::Integers;

use super::numbers::Numbers;
use super::offer::{Case, Cost, Counted, Offer, Want};
use crate::Error;
use crate::permanent::{ORDERS, Wanted, glynn, ryser};
use crate::problem::Assignment;

/// The problem's matrix, if the formulas apply to it.
pub(super) fn assignment<N: Numbers>(case: Case<N>) -> Option<Assignment> {
    let Case { reduced, measure, .. } = case;
    let may_apply =
        reduced.graph.vertices() <= 2 * ORDERS.end() && !reduced.is_partial && measure.scores.is_none();
    let assignment = may_apply.then(|| reduced.definition().assignment(&reduced.graph))??;
    ORDERS.contains(&assignment.order).then_some(assignment)
}

pub(super) fn wanted(want: Want) -> Wanted {
    if want == Want::Marginals { Wanted::Minors } else { Wanted::Value }
}

/// The total through each edge, from the minors.
pub(super) fn marginals<N: Numbers>(
    case: Case<N>,
    assignment: &Assignment,
    minors: &[N::Elem],
) -> Vec<N::Elem> {
    let (z, mut marginals) = (&case.z, vec![case.z.zero(); assignment.cells.len()]);
    for (edge, [row, column]) in assignment.entries() {
        marginals[edge] =
            z.mul(&minors[row * assignment.order + column], &case.measure.weight(z, edge as u32));
    }
    marginals
}

enum Formula<Z: Integers> {
    Ryser(ryser::Permanent),
    Glynn(glynn::Exact<Z>),
}

impl<Z: Integers> Formula<Z> {
    /// The one that is estimated to be quicker, with its seconds.
    fn new(case: Case<Z>, assignment: &Assignment, wanted: Wanted) -> (Self, f64) {
        let z = case.z;
        let mut rows = vec![vec![z.zero(); assignment.order]; assignment.order];
        for (edge, [row, column]) in assignment.entries() {
            rows[row][column] = z.add(&rows[row][column], &case.measure.weight(&z, edge as u32));
        }
        let words: Option<_> =
            rows.iter().map(|row| row.iter().map(|entry| z.to_i64(entry)).collect()).collect();
        let glynn = glynn::Exact::new(z, rows);
        let of_glynn = glynn.seconds(wanted);
        let ryser = words.and_then(ryser::Permanent::new).map(|ryser| (ryser.seconds(wanted), ryser));
        match ryser {
            Some((seconds, ryser)) if seconds < of_glynn => (Self::Ryser(ryser), seconds),
            _ => (Self::Glynn(glynn), of_glynn),
        }
    }

    fn evaluate(&self, case: Case<Z>, wanted: Wanted) -> Result<Vec<Z::Elem>, Error> {
        match self {
            Self::Ryser(ryser) => ryser.evaluate(&case.z, wanted, case.options),
            Self::Glynn(glynn) => glynn.evaluate(wanted, case.options),
        }
    }
}

/// Roughly the time of a count, if this way applies.
pub(super) fn seconds<Z: Integers>(case: Case<Z>) -> Option<f64> {
    Some(Formula::new(case, &assignment(case)?, Wanted::Value).1)
}

pub(super) fn offer<Z: Integers>(case: Case<Z>, want: Want) -> Option<Offer<Counted<Z::Elem>>> {
    let (assignment, wanted) = (assignment(case)?, wanted(want));
    let (formula, seconds) = Formula::new(case, &assignment, wanted);
    let name = if matches!(formula, Formula::Ryser(_)) { "by Ryser's formula" } else { "by Glynn's formula" };
    let offer = Offer::new(Cost::once(seconds), move |_, _| {
        let mut values = formula.evaluate(case, wanted)?;
        if wanted == Wanted::Value {
            return Ok(Some(Counted::new(values.swap_remove(0), Vec::new())));
        }
        let marginals = marginals(case, &assignment, &values);
        let first_row = assignment.entries().filter(|(_, [row, _])| *row == 0);
        let total = first_row.fold(case.z.zero(), |sum, (edge, _)| case.z.add(&sum, &marginals[edge]));
        Ok(Some(Counted::new(total, marginals)))
    });
    Some(Offer { detail: Some(name.into()), ..offer })
}
