//! Compiles a determinant or Pfaffian, with pivots that keep its fill small.
//!
//! An entry collects its updates as one sum of products, which is computed when its row or column is eliminated.
//! A symmetric or skew matrix uses only its upper triangle.

use poly_arith::{Combination, Ring};
use poly_linalg::{Form, Matrix, permutation_is_odd};

use super::compile::{Compiler, Value};

/// The program grows with the cube of the order, and beyond this the blocked scalar elimination is as fast.
const MAX_ORDER: usize = 96;

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    None,
    Symmetric,
    Skew,
}

/// What is left of a matrix.
struct Remainder {
    symmetry: Symmetry,
    entries: Matrix<Combination>,
    rows: Vec<usize>,
    columns: Vec<usize>,
}

impl Remainder {
    fn is_stored(&self, row: usize, column: usize) -> bool {
        match self.symmetry {
            Symmetry::None => true,
            Symmetry::Symmetric => row <= column,
            Symmetry::Skew => row < column,
        }
    }

    fn is_filled(&self, row: usize, column: usize) -> bool {
        let position = if self.is_stored(row, column) { (row, column) } else { (column, row) };
        self.entries[position] != Combination::default()
    }

    /// The position of a pivot that is not zero at the random point and, by Markowitz's estimate, fills in least.
    fn pivot(&self, compiler: &Compiler) -> Option<(usize, usize)> {
        let in_row =
            |&row: &usize| (row, self.columns.iter().filter(|&&column| self.is_filled(row, column)).count());
        let in_column =
            |&column: &usize| (column, self.rows.iter().filter(|&&row| self.is_filled(row, column)).count());
        let columns: Vec<_> = self.columns.iter().map(in_column).collect();
        let mut candidates = Vec::new();
        for (row, row_count) in self.rows.iter().map(in_row) {
            let is_allowed = |column: usize| {
                if self.symmetry == Symmetry::Symmetric { row == column } else { self.is_stored(row, column) }
            };
            let usable =
                columns.iter().filter(|&&(column, _)| is_allowed(column) && self.is_filled(row, column));
            candidates.extend(
                usable.map(|&(column, column_count)| ((row_count - 1) * (column_count - 1), row, column)),
            );
        }
        candidates.sort_unstable();
        candidates
            .into_iter()
            .map(|(_, row, column)| (row, column))
            .find(|&position| compiler.sample_of(&self.entries[position]) != 0)
    }

    fn value(&self, compiler: &mut Compiler, row: usize, column: usize) -> Value {
        if self.is_stored(row, column) {
            return compiler.finish(self.entries[(row, column)].clone());
        }
        let mirror = compiler.finish(self.entries[(column, row)].clone());
        if self.symmetry == Symmetry::Skew { compiler.negated(mirror) } else { mirror }
    }

    /// Adds `scale` times the product of an eliminated column and an eliminated row to what is left.
    fn update(&mut self, compiler: &mut Compiler, scale: Value, column: usize, row: usize) {
        let in_row = |&at: &usize| {
            let value = self.value(compiler, row, at);
            compiler.unscaled(value)
        };
        let right: Vec<Value> = self.columns.iter().map(in_row).collect();
        for &i in &self.rows {
            let entry = self.value(compiler, i, column);
            let multiplier = compiler.product(entry, scale);
            for (&j, &other) in self.columns.iter().zip(&right) {
                if self.is_stored(i, j) {
                    compiler.add_product(&mut self.entries[(i, j)], multiplier, other);
                }
            }
        }
    }
}

impl Compiler {
    /// There is no value if the matrix is singular at the random point.
    pub(super) fn eliminate(&mut self, form: Form, matrix: &Matrix<Value>) -> Option<Value> {
        match form {
            _ if matrix.rows() > MAX_ORDER => None,
            Form::Pfaffian => self.eliminate_as(Symmetry::Skew, matrix),
            // Pivots on the diagonal keep the symmetry, but there may be none.
            Form::Determinant => (*matrix == matrix.transpose())
                .then(|| self.eliminate_as(Symmetry::Symmetric, matrix))
                .flatten()
                .or_else(|| self.eliminate_as(Symmetry::None, matrix)),
        }
    }

    fn eliminate_as(&mut self, symmetry: Symmetry, matrix: &Matrix<Value>) -> Option<Value> {
        let as_sum = |&value: &Value| {
            let mut sum = Combination::default();
            self.add(&mut sum, value);
            sum
        };
        let all: Vec<usize> = (0..matrix.rows()).collect();
        let mut rest = Remainder { symmetry, entries: matrix.map(as_sum), rows: all.clone(), columns: all };
        let (mut product, mut row_order, mut column_order) = (Value::constant(1), Vec::new(), Vec::new());
        while !rest.rows.is_empty() {
            let (row, column) = rest.pivot(self)?;
            let pivot = rest.value(self, row, column);
            product = self.product(product, pivot);
            // A Pfaffian loses both indices of the pivot, as rows and as columns.
            let (rows, columns) = if symmetry == Symmetry::Skew {
                ([row, column], [row, column])
            } else {
                ([row; 2], [column; 2])
            };
            rest.rows.retain(|index| !rows.contains(index));
            rest.columns.retain(|index| !columns.contains(index));
            row_order.push(row as u32);
            if symmetry == Symmetry::Skew { &mut row_order } else { &mut column_order }.push(column as u32);

            let inverse = self.inverse(pivot)?;
            let negated = self.unscaled(self.negated(inverse));
            rest.update(self, negated, column, row);
            if symmetry == Symmetry::Skew {
                rest.update(self, inverse, row, column);
            }
        }
        let is_odd = permutation_is_odd(&row_order) != permutation_is_odd(&column_order);
        Some(self.product(product, Value::constant(self.field.integer(if is_odd { -1 } else { 1 }))))
    }
}
