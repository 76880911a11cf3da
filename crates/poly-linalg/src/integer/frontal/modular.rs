//! The fronts modulo a prime.
//!
//! A small front stands for its entries over one denominator, so that it needs no inversion.

use std::ops::Range;

use poly_arith::{Field, Montgomery, PrimeField, Ring, Rows};

use super::fronts::{Front, Fronts};
use crate::Form;

/// Up to this size, scaling a whole front is cheaper than inverting a pivot.
const SMALL: usize = 5;
/// The pivots whose updates are made in one matrix product. It is even.
const PANEL: usize = 16;

struct Eliminator<'a> {
    field: Montgomery,
    fronts: &'a Fronts,
    /// The entries and the denominator of each front so far, until its parent takes them.
    done: Vec<(Vec<u64>, u64)>,
    /// The product of the pivots so far, as a numerator and a denominator.
    product: [u64; 2],
}

/// `None` if a pivot is zero. The prime must be odd. Cells beyond the last of the `residues` are zero.
pub(super) fn evaluate(prime: &PrimeField, form: Form, fronts: &Fronts, residues: &[u64]) -> Option<u64> {
    let field = Montgomery::new(*prime).ok()?;
    let mut eliminator =
        Eliminator { field, fronts, done: Vec::with_capacity(fronts.all.len()), product: [field.one(); 2] };
    for front in &fronts.all {
        let mut entries = vec![0; front.size * front.size];
        for &(slot, entry) in fronts.entries_of(front) {
            if let Some(&residue) = residues.get(entry as usize) {
                entries[slot] = field.element(residue);
            }
        }
        let mut denominator = field.one();
        if form == Form::Pfaffian {
            eliminator.add_children(front, &mut entries)?;
            eliminator.by_pairs(front, &mut entries)?;
        } else if front.size <= SMALL {
            denominator = eliminator.without_division(front, &mut entries)?;
        } else {
            eliminator.add_children(front, &mut entries)?;
            eliminator.by_panels(front, &mut entries)?;
        }
        eliminator.done.push((entries, denominator));
    }
    Some(field.residue(field.div(&eliminator.product[0], &eliminator.product[1])?))
}

impl Eliminator<'_> {
    fn add_children(&mut self, front: &Front, entries: &mut [u64]) -> Option<()> {
        let (field, fronts) = (self.field, self.fronts);
        for &child in fronts.children_of(front) {
            let (mut left_over, denominator) = std::mem::take(&mut self.done[child as usize]);
            let child = &fronts.all[child as usize];
            if denominator != field.one() {
                let inverse = field.inverse(&denominator)?;
                left_over[child.pivots * child.size..]
                    .iter_mut()
                    .for_each(|entry| *entry = field.mul(entry, &inverse));
            }
            fronts.each_left_over(child, front.size, |from, to| {
                entries[to] = field.add(&entries[to], &left_over[from])
            });
        }
        Some(())
    }

    fn record(&mut self, pivot: u64, denominator: u64) -> Option<()> {
        self.product =
            [self.field.mul(&self.product[0], &pivot), self.field.mul(&self.product[1], &denominator)];
        (pivot != 0).then_some(())
    }

    /// Adds the children and eliminates. Returns the denominator.
    fn without_division(&mut self, front: &Front, entries: &mut [u64]) -> Option<u64> {
        let (field, size, mut denominator) = (self.field, front.size, self.field.one());
        for &child in self.fronts.children_of(front) {
            let (left_over, own) = std::mem::take(&mut self.done[child as usize]);
            entries.iter_mut().for_each(|entry| *entry = field.mul(entry, &own));
            self.fronts.each_left_over(&self.fronts.all[child as usize], size, |from, to| {
                entries[to] = field.add(&entries[to], &field.mul(&left_over[from], &denominator));
            });
            denominator = field.mul(&denominator, &own);
        }
        for pivot in 0..front.pivots {
            let value = entries[pivot * size + pivot];
            self.record(value, denominator)?;
            denominator = field.mul(&denominator, &value);
            for row in pivot + 1..size {
                let factor = entries[self.fronts.below_pivot(front, row, pivot)];
                for column in self.fronts.columns(front, row, pivot + 1) {
                    let crossed = field.mul(&factor, &entries[pivot * size + column]);
                    entries[row * size + column] =
                        field.sub(&field.mul(&entries[row * size + column], &value), &crossed);
                }
            }
        }
        Some(denominator)
    }

    fn by_panels(&mut self, front: &Front, entries: &mut [u64]) -> Option<()> {
        let (field, fronts, size) = (self.field, self.fronts, front.size);
        for start in (0..front.pivots).step_by(PANEL) {
            let end = front.pivots.min(start + PANEL);
            let (depth, later) = (end - start, size - end);
            // For each index after the panel, the multipliers of its row and the entries of its column.
            let (mut left, mut right) = (vec![0; later * depth], vec![0; later * depth]);
            for pivot in start..end {
                self.record(entries[pivot * size + pivot], field.one())?;
                let scale = field.neg(&field.inverse(&entries[pivot * size + pivot])?);
                for row in pivot + 1..size {
                    let factor = field.mul(&entries[fronts.below_pivot(front, row, pivot)], &scale);
                    let mut columns = fronts.columns(front, row, pivot + 1);
                    if row >= end {
                        let slot = (row - end) * depth + pivot - start;
                        (left[slot], right[slot]) = (factor, entries[pivot * size + row]);
                        columns.end = end;
                    }
                    if !columns.is_empty() {
                        let (above, own) = entries.split_at_mut(row * size);
                        field.add_scaled(&mut own[columns.clone()], &factor, &above[pivot * size..][columns]);
                    }
                }
            }
            self.update_rest(front, entries, start..end, &left, &right);
        }
        Some(())
    }

    /// The same for a Pfaffian. The pivot at (p, q) adds multiples of both rows p and q to each later row.
    fn by_pairs(&mut self, front: &Front, entries: &mut [u64]) -> Option<()> {
        let (field, size) = (self.field, front.size);
        for start in (0..front.pivots).step_by(PANEL) {
            let end = front.pivots.min(start + PANEL);
            let (depth, later) = (end - start, size - end);
            let (mut left, mut right) = (vec![0; later * depth], vec![0; later * depth]);
            for (p, q) in (start..end).step_by(2).map(|first| (first, first + 1)) {
                self.record(entries[p * size + q], field.one())?;
                let inverse = field.inverse(&entries[p * size + q])?;
                for (pivot, partner, scale) in [(p, q, inverse), (q, p, field.neg(&inverse))] {
                    for row in q + 1..size {
                        let factor = field.mul(&entries[partner * size + row], &scale);
                        if row >= end {
                            let slot = (row - end) * depth + pivot - start;
                            left[slot] = factor;
                            right[slot] = entries[pivot * size + row];
                        } else {
                            let (above, own) = entries.split_at_mut(row * size);
                            field.add_scaled(&mut own[row..size], &factor, &above[pivot * size..][row..size]);
                        }
                    }
                }
            }
            self.update_rest(front, entries, start..end, &left, &right);
        }
        Some(())
    }

    /// Applies the updates of a panel to the rows and columns after it, in one matrix product.
    fn update_rest(
        &self,
        front: &Front,
        entries: &mut [u64],
        panel: Range<usize>,
        left: &[u64],
        right: &[u64],
    ) {
        let (size, depth, later) = (front.size, panel.len(), front.size - panel.end);
        if later == 0 {
            return;
        }
        let [left, right] = [left, right].map(|factors| Rows::new(factors, depth, later, depth));
        let rest = &mut entries[panel.end * size + panel.end..];
        if self.fronts.is_symmetric {
            self.field.add_upper_products(rest, size, left, right);
        } else {
            self.field.add_products(rest, size, left, right);
        }
    }
}
