//! Sparse elimination at many points side by side, with the pivots and the fill that one point has shown.
//!
//! Each entry, also each that fills in, has a slot with its values at all points. Once what is left of the matrix is
//! dense, blocked elimination finishes it point by point.

use poly_arith::{Field, Montgomery, PrimeField, Ring};
use poly_linalg::{Form, Matrix, determinant, permutation_is_odd};

use super::IS_SQUARE;
use super::pattern::Pattern;

/// The slots that one pivot touches.
struct Step {
    pivot: usize,
    /// The rest of its row, and of its column.
    row: Vec<usize>,
    column: Vec<usize>,
    /// For each slot of the column, those that are updated by each slot of the row.
    targets: Vec<usize>,
}

/// The first slots are the entries of the pattern.
#[derive(Default)]
pub(super) struct Schedule {
    steps: Vec<Step>,
    slots: usize,
    /// The order of what the steps leave, and its rows, columns and slots.
    rest_order: usize,
    rest: Vec<(usize, usize, usize)>,
    is_odd: bool,
}

/// What is left of the matrix at the point that chooses the pivots.
struct Remainder {
    /// Each row's columns with their slots, and each column's rows.
    rows: Vec<Vec<(usize, usize)>>,
    columns: Vec<Vec<usize>>,
    open_columns: Vec<usize>,
    values: Vec<u64>,
}

impl Schedule {
    /// From the value of each polynomial at one point. A Pfaffian gets no steps.
    pub(super) fn new(field: &PrimeField, pattern: &Pattern, sample: impl Fn(usize) -> u64) -> Self {
        match pattern.form {
            Form::Determinant => Self::of_determinant(field, pattern, sample),
            Form::Pfaffian => Self::default(),
        }
    }

    pub(super) fn of_determinant(
        field: &PrimeField,
        pattern: &Pattern,
        sample: impl Fn(usize) -> u64,
    ) -> Self {
        /// An update here costs as much as so many products of a blocked elimination.
        const COST_OF_UPDATE: usize = 5;
        /// Up to this order, the fixed costs of a determinant outweigh that.
        const SMALL_ORDER: usize = 12;
        const MAX_UPDATES: usize = 1 << 23;
        let mut left = Remainder::new(pattern, sample);
        let (mut steps, mut updates) = (Vec::new(), 0);
        let (mut row_order, mut column_order) = (Vec::new(), Vec::new());
        while let Some((row, column)) = left.pivot() {
            let own = (left.rows[row].len() - 1) * (left.columns[column].len() - 1);
            let order = left.open_columns.len();
            updates += own;
            if updates > MAX_UPDATES || order > SMALL_ORDER && COST_OF_UPDATE * own > order * order {
                break;
            }
            steps.push(left.eliminate(field, row, column));
            row_order.push(row as u32);
            column_order.push(column as u32);
        }

        let mut is_open = vec![true; pattern.order];
        row_order.iter().for_each(|&row| is_open[row as usize] = false);
        let mut rest = Vec::new();
        for (index, row) in (0..pattern.order).filter(|&row| is_open[row]).enumerate() {
            let position = |column: usize| left.open_columns.partition_point(|&other| other < column);
            rest.extend(left.rows[row].iter().map(|&(column, slot)| (index, position(column), slot)));
            row_order.push(row as u32);
        }
        column_order.extend(left.open_columns.iter().map(|&column| column as u32));
        let is_odd = permutation_is_odd(&row_order) != permutation_is_odd(&column_order);
        Self { steps, slots: left.values.len(), rest_order: left.open_columns.len(), rest, is_odd }
    }

    /// Roughly the time for one point.
    pub(super) fn nanoseconds(&self) -> f64 {
        let of_step = |step: &Step| 12.0 + 1.5 * (step.column.len() + step.targets.len()) as f64;
        let order = self.rest_order as f64;
        let of_rest = 0.1 * order.powi(3) + 8.0 * order.powi(2) + 50.0 * order;
        2.0 * self.slots as f64 + self.steps.iter().map(of_step).sum::<f64>() + of_rest
    }

    /// The value at each of so many points, given the values there of each polynomial. There is none at a point where a
    /// pivot vanishes, or if there are no steps.
    pub(super) fn determinants<'a>(
        &self,
        field: &Montgomery,
        pattern: &Pattern,
        lanes: usize,
        of_polynomial: impl Fn(usize) -> &'a [u64],
    ) -> Vec<Option<u64>> {
        if self.steps.is_empty() {
            return vec![None; lanes];
        }
        let mut words = Vec::with_capacity(self.slots * lanes);
        for entry in &pattern.entries {
            words.extend(of_polynomial(entry.polynomial)[..lanes].iter().map(|&value| field.element(value)));
        }
        words.resize(self.slots * lanes, 0);
        let mut products = vec![field.integer(if self.is_odd { -1 } else { 1 }); lanes];
        for step in &self.steps {
            step.run(field, &mut words, &mut products);
        }
        let mut rest = Matrix::filled(self.rest_order, self.rest_order, 0);
        let finish = |(lane, product): (usize, u64)| {
            if product == 0 {
                return None;
            }
            self.rest
                .iter()
                .for_each(|&(row, column, slot)| rest[(row, column)] = words[slot * lanes + lane]);
            let of_rest =
                if self.rest_order == 0 { field.one() } else { determinant(field, &rest).expect(IS_SQUARE) };
            Some(field.residue(field.mul(&product, &of_rest)))
        };
        products.into_iter().enumerate().map(finish).collect()
    }
}

impl Step {
    /// It multiplies each point's product by the pivot, so a pivot that vanishes leaves a zero there.
    fn run(&self, field: &Montgomery, words: &mut [u64], products: &mut [u64]) {
        let (field, lanes) = (*field, products.len());
        let at = |slot: usize| slot * lanes..(slot + 1) * lanes;
        let pivots = &mut words[at(self.pivot)];
        for (product, pivot) in products.iter_mut().zip(&mut *pivots) {
            *product = field.mul(product, pivot);
            *pivot = (*pivot).max(1);
        }
        if self.targets.is_empty() {
            return;
        }
        let mut multipliers = vec![0; lanes];
        let inverses = field.batch_inverse(pivots).expect("zeros have been replaced");
        for (&below, targets) in self.column.iter().zip(self.targets.chunks(self.row.len())) {
            for (multiplier, (entry, inverse)) in
                multipliers.iter_mut().zip(words[at(below)].iter().zip(&inverses))
            {
                *multiplier = field.mul(entry, inverse);
            }
            for (&source, &target) in self.row.iter().zip(targets) {
                let [source, target] =
                    words.get_disjoint_mut([at(source), at(target)]).expect("the slots differ");
                for (entry, (above, multiplier)) in target.iter_mut().zip(source.iter().zip(&multipliers)) {
                    *entry = field.sub(entry, &field.mul(above, multiplier));
                }
            }
        }
    }
}

impl Remainder {
    fn new(pattern: &Pattern, sample: impl Fn(usize) -> u64) -> Self {
        let (mut rows, mut columns) = (vec![Vec::new(); pattern.order], vec![Vec::new(); pattern.order]);
        for (slot, entry) in pattern.entries.iter().enumerate() {
            rows[entry.row].push((entry.column, slot));
            columns[entry.column].push(entry.row);
        }
        rows.iter_mut().for_each(|row| row.sort_unstable());
        let values = pattern.entries.iter().map(|entry| sample(entry.polynomial)).collect();
        Self { rows, columns, open_columns: (0..pattern.order).collect(), values }
    }

    /// Where an entry is or belongs in its row.
    fn find(&self, row: usize, column: usize) -> Result<usize, usize> {
        self.rows[row].binary_search_by_key(&column, |&(own, _)| own)
    }

    /// The shortest row that is not zero in the shortest column.
    fn pivot(&self) -> Option<(usize, usize)> {
        let column = *self.open_columns.iter().min_by_key(|&&column| self.columns[column].len())?;
        let is_usable =
            |&row: &usize| self.find(row, column).is_ok_and(|at| self.values[self.rows[row][at].1] != 0);
        let usable = self.columns[column].iter().copied().filter(is_usable);
        Some((usable.min_by_key(|&row| (self.rows[row].len(), row != column))?, column))
    }

    /// Takes an entry out of its row, and returns its slot.
    fn take(&mut self, row: usize, column: usize) -> usize {
        let at = self.find(row, column).expect("a column lists the rows that have it");
        self.rows[row].remove(at).1
    }

    fn eliminate(&mut self, field: &PrimeField, row: usize, column: usize) -> Step {
        let pivot = self.take(row, column);
        let inverse = field.inverse(&self.values[pivot]).expect("a pivot is not zero");
        let above = std::mem::take(&mut self.rows[row]);
        above.iter().for_each(|&(own, _)| self.columns[own].retain(|&other| other != row));
        self.open_columns.retain(|&other| other != column);
        let sources = above.iter().map(|&(_, slot)| slot).collect();
        let mut step = Step { pivot, row: sources, column: Vec::new(), targets: Vec::new() };
        for lower in std::mem::take(&mut self.columns[column]).into_iter().filter(|&other| other != row) {
            let below = self.take(lower, column);
            let multiplier = field.mul(&self.values[below], &inverse);
            step.column.push(below);
            for &(own, source) in &above {
                let target = self.slot(lower, own);
                self.values[target] =
                    field.sub(&self.values[target], &field.mul(&multiplier, &self.values[source]));
                step.targets.push(target);
            }
        }
        step
    }

    /// The slot of an entry, which fills in if it had none.
    fn slot(&mut self, row: usize, column: usize) -> usize {
        let at = self.find(row, column).unwrap_or_else(|at| {
            self.rows[row].insert(at, (column, self.values.len()));
            self.columns[column].push(row);
            self.values.push(0);
            at
        });
        self.rows[row][at].1
    }
}
