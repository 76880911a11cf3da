//! Products with the inverse of an eliminated matrix, and selected entries of it.

use poly_arith::Field;

use super::elimination::Pivot;
use super::{Elimination, Form};
use crate::Error;

impl<E: Clone> Elimination<E> {
    /// `A⁻¹ · right` and `A⁻ᵀ · left`, in about 2 · [`fill`](Self::fill) products each.
    ///
    /// # Errors
    /// If the length of a vector is not the order of the matrix.
    pub fn solve_both<F: Field<Elem = E>>(
        &self,
        field: &F,
        right: &[E],
        left: &[E],
    ) -> Result<[Vec<E>; 2], Error> {
        if let Some(vector) = [right, left].iter().find(|vector| vector.len() != self.order) {
            return Err(Error::Mismatch { expected: self.order, found: vector.len() });
        }
        let right = right.iter().map(|entry| field.canonical(entry.clone()));
        let negated: Vec<E> = left.iter().map(|entry| field.neg(&field.canonical(entry.clone()))).collect();
        Ok(match self.form {
            Form::Pfaffian => [right.collect(), negated].map(|vector| self.solve_skew(field, vector, true)),
            Form::Determinant => {
                let has_left = negated.iter().any(|entry| !field.is_zero(entry));
                let mut both = self.solve_skew(field, right.chain(negated).collect(), has_left);
                [both.split_off(self.order), both]
            }
        })
    }

    /// Without `both`, the pivots' first ends are known to come out zero.
    fn solve_skew<F: Field<Elem = E>>(&self, field: &F, mut x: Vec<E>, both: bool) -> Vec<E> {
        for pivot in &self.pivots {
            let [i, j] = pivot.ends;
            for (row, factor) in pivot.rows.iter().zip([field.neg(&x[j]), x[i].clone()]) {
                if !field.is_zero(&factor) {
                    row.iter().for_each(|(k, value)| x[k] = field.add(&x[k], &field.mul(value, &factor)));
                }
            }
        }
        let mut gathered: Vec<E> = self.tail.iter().map(|&index| x[index as usize].clone()).collect();
        let size = self.tail_inverse.rows();
        let outputs = &self.tail[self.tail.len() - size..];
        for (position, &index) in outputs.iter().enumerate() {
            x[index as usize] = field.dot(self.tail_inverse.row(position), &gathered[..size]);
        }
        if self.form == Form::Determinant {
            let mut sum = vec![field.zero(); size];
            for (position, factor) in
                gathered[size..].iter().enumerate().filter(|entry| !field.is_zero(entry.1))
            {
                field.add_scaled(&mut sum, &field.neg(factor), self.tail_inverse.row(position));
            }
            self.tail.iter().zip(sum).for_each(|(&index, value)| x[index as usize] = value);
        }
        for pivot in self.pivots.iter().rev() {
            let [i, j] = pivot.ends;
            let first = back_substitute(field, pivot, 0, &x, &mut gathered);
            x[i] = if both {
                field.neg(&back_substitute(field, pivot, 1, &x, &mut gathered))
            } else {
                field.zero()
            };
            x[j] = first;
        }
        x
    }

    /// A function from `(row, column)` to that entry of A⁻¹. It answers at least wherever Aᵀ has a stored
    /// entry, zero or not, and gives `None` where elimination made no fill. Building it costs about as
    /// much as the factorisation (Takahashi's recurrence).
    pub fn selected_inverse<F: Field<Elem = E>>(&self, field: &F) -> impl Fn(usize, usize) -> Option<E> {
        let mut step = vec![0; 2 * self.pivots.len() + self.tail.len()];
        let ends = self.pivots.iter().flat_map(|pivot| pivot.ends);
        ends.chain(self.tail.iter().map(|&index| index as usize))
            .enumerate()
            .for_each(|(at, index)| step[index] = at);
        let mut known = Selection { elimination: self, step, rows: vec![Vec::new(); 2 * self.pivots.len()] };
        let mut gathered = Vec::new();
        for (number, pivot) in self.pivots.iter().enumerate().rev() {
            // With G the inverse: G[i][l] = Σₖ A[j][k] · G[k][l] / A[i][j], and the same for j, negated.
            for side in 0..2 {
                let other = &pivot.rows[1 - side];
                let entries = pivot.rows[side].iter().map(|(l, _)| {
                    gathered.clear();
                    let oriented = |k: usize| if side == 0 { (k, l) } else { (l, k) };
                    gathered.extend(
                        other.iter().map(|(k, _)| known.get(field, oriented(k)).expect("fill is closed")),
                    );
                    field.dot(&other.values, &gathered)
                });
                known.rows[2 * number + side] = entries.collect();
            }
            let sum = field.dot(&pivot.rows[1].values, &known.rows[2 * number + 1]);
            known.rows[2 * number].push(field.neg(&field.add(&pivot.inverse, &sum)));
        }
        let offset = if self.form == Form::Determinant { self.order } else { 0 };
        move |row, column| (row.max(column) < self.order).then(|| known.get(field, (offset + row, column)))?
    }
}

#[inline(always)]
fn back_substitute<F: Field>(
    field: &F,
    pivot: &Pivot<F::Elem>,
    side: usize,
    x: &[F::Elem],
    gathered: &mut Vec<F::Elem>,
) -> F::Elem {
    let (row, own) = (&pivot.rows[side], field.mul(&x[pivot.ends[side]], &pivot.inverse));
    if row.indices.len() <= 6 {
        return row.iter().fold(own, |rest, (k, value)| field.sub(&rest, &field.mul(value, &x[k])));
    }
    gathered.clear();
    gathered.extend(row.indices.iter().map(|&k| x[k as usize].clone()));
    field.sub(&own, &field.dot(&row.values, gathered))
}

/// Entries of the inverse of the skew matrix, on the pattern of its factors.
struct Selection<'a, E> {
    elimination: &'a Elimination<E>,
    /// When each index was eliminated; the tail comes last.
    step: Vec<usize>,
    /// By step, the inverse on the pattern of that row. A pivot's first row ends with the pivot's own entry.
    rows: Vec<Vec<E>>,
}

impl<E: Clone> Selection<'_, E> {
    #[inline]
    fn get<F: Field<Elem = E>>(&self, field: &F, (row, column): (usize, usize)) -> Option<E> {
        let Elimination { pivots, tail_inverse, form, .. } = self.elimination;
        let (early, late) = (self.step[row].min(self.step[column]), self.step[row].max(self.step[column]));
        let forwards = self.step[row] == early;
        let signed = |value: &E, keep: bool| Some(if keep { value.clone() } else { field.neg(value) });
        if early == late {
            return Some(field.zero());
        }
        if let Some(first) = early.checked_sub(self.rows.len()) {
            let skipped = if *form == Form::Determinant { tail_inverse.rows() } else { 0 };
            return signed(&tail_inverse[(late - self.rows.len() - skipped, first)], !forwards);
        }
        if early / 2 == late / 2 {
            return signed(self.rows[early].last()?, forwards);
        }
        let position = pivots[early / 2].rows[early % 2].position(if forwards { column } else { row })?;
        signed(&self.rows[early][position], forwards)
    }
}
