//! Products of a vector of residues and a matrix of short integers, such as most matrices over ℤ are modulo any prime.
//!
//! Each residue is cut into two halves. Their sums of products are exact in doubles, which every processor multiplies
//! several at a time. That is over twice as fast as products of two words.

use poly_arith::Field;

use crate::Matrix;

/// Rows that are added up side by side.
const PANEL: usize = 8;
const HALF_BITS: u32 = 32;

/// A square matrix over a word-size prime field, with the integers of least absolute value as its entries.
pub(crate) struct ShortEntries {
    order: usize,
    /// Panel by panel, its part of each column.
    panels: Vec<[f64; PANEL]>,
}

impl ShortEntries {
    /// There is none over other fields, if a sum might be rounded, or if the matrix is too small to gain.
    pub(crate) fn new<F: Field>(field: &F, matrix: &Matrix<F::Elem>) -> Option<Self> {
        const LEAST_ORDER: usize = 24;
        let order = Some(matrix.rows()).filter(|&order| order >= LEAST_ORDER)?;
        let (prime, largest) = (field.order()?, (1 << (f64::MANTISSA_DIGITS - HALF_BITS)) / order as u64);
        let mut short = Self { order, panels: vec![[0.0; PANEL]; order.div_ceil(PANEL) * order] };
        for row in 0..order {
            for (column, entry) in matrix.row(row).iter().enumerate() {
                let residue = field.to_residue(entry)?;
                let signed = residue.wrapping_sub(if residue > prime / 2 { prime } else { 0 }) as i64;
                if signed.unsigned_abs() > largest {
                    return None;
                }
                *short.entry(row, column) = signed as f64;
            }
        }
        Some(short)
    }

    fn entry(&mut self, row: usize, column: usize) -> &mut f64 {
        &mut self.panels[row / PANEL * self.order + column][row % PANEL]
    }

    /// Swaps two rows, and the same two columns.
    pub(crate) fn swap_indices(&mut self, a: usize, b: usize) {
        self.panels.chunks_exact_mut(self.order).for_each(|panel| panel.swap(a, b));
        for column in 0..self.order {
            let of_a = *self.entry(a, column);
            *self.entry(a, column) = std::mem::replace(self.entry(b, column), of_a);
        }
    }

    /// The product with a vector that is zero before `tail`.
    pub(crate) fn times<F: Field>(&self, field: &F, tail: &[F::Elem]) -> Vec<F::Elem> {
        let halves = |entry| {
            let residue = field.to_residue(entry).expect("the matrix had residues");
            [residue as u32, (residue >> HALF_BITS) as u32].map(f64::from)
        };
        let halves: Vec<[f64; 2]> = tail.iter().map(halves).collect();
        let radix = field.integer(1 << HALF_BITS);
        // It keeps the sums positive, which spares an unpredictable branch for each.
        let offset = 1 << f64::MANTISSA_DIGITS;
        let excess = field.mul(&field.element(offset), &field.add(&radix, &field.one()));
        let element = |sum: f64| field.element(offset.wrapping_add_signed(sum as i64));
        let mut product = Vec::with_capacity(self.order + PANEL);
        for panel in self.panels.chunks_exact(self.order) {
            let [low, high] = sums(&panel[self.order - tail.len()..], &halves);
            product.extend(low.into_iter().zip(high).map(|(low, high)| {
                field.add(&field.mul(&element(high), &radix), &field.sub(&element(low), &excess))
            }));
        }
        product.truncate(self.order);
        product
    }
}

/// On its own, this loop is vectorised along the rows.
#[inline(never)]
fn sums(columns: &[[f64; PANEL]], halves: &[[f64; 2]]) -> [[f64; PANEL]; 2] {
    let mut sums = [[0.0; PANEL]; 2];
    for (column, halves) in columns.iter().zip(halves) {
        for (sums, half) in sums.iter_mut().zip(halves) {
            sums.iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry * half);
        }
    }
    sums
}
