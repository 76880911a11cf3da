//! Where a matrix is not zero, and the degrees there.

use poly_linalg::{Form, Matrix};

use crate::method::dense::span::Span;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) row: usize,
    pub(super) column: usize,
    /// An index into the pattern's gates.
    pub(super) polynomial: usize,
}

/// A determinant is transposed if that lowers the sum of the degrees of its columns.
pub(super) struct Pattern {
    pub(super) form: Form,
    pub(super) order: usize,
    pub(super) entries: Vec<Entry>,
    /// The different gates of the entries, and the span of each.
    pub(super) gates: Vec<usize>,
    pub(super) spans: Vec<Span>,
    /// That of the determinant.
    pub(super) span: Span,
    /// The highest in each column.
    pub(super) degrees: Vec<usize>,
    /// Whether only the diagonal reaches those degrees, as in xI − M.
    pub(super) has_diagonal_lead: bool,
}

impl Pattern {
    pub(super) fn new(form: Form, matrix: &Matrix<usize>, of_gates: &[Span], span: Span) -> Self {
        let order = matrix.rows();
        let (mut entries, mut of_rows, mut degrees) = (Vec::new(), vec![0; order], vec![0; order]);
        for (row, of_row) in of_rows.iter_mut().enumerate() {
            for (column, &gate) in matrix.row(row).iter().enumerate() {
                if !of_gates[gate].is_empty() {
                    entries.push(Entry { row, column, polynomial: gate });
                    *of_row = of_gates[gate].high().max(*of_row);
                    degrees[column] = of_gates[gate].high().max(degrees[column]);
                }
            }
        }
        if form == Form::Determinant && of_rows.iter().sum::<usize>() < degrees.iter().sum::<usize>() {
            entries.iter_mut().for_each(|entry| std::mem::swap(&mut entry.row, &mut entry.column));
            degrees = of_rows;
        }
        let is_leading = |entry: &Entry| of_gates[entry.polynomial].high() == degrees[entry.column];
        let has_diagonal_lead = entries.iter().all(|entry| entry.row == entry.column || !is_leading(entry));

        let mut gates: Vec<usize> = entries.iter().map(|entry| entry.polynomial).collect();
        gates.sort_unstable();
        gates.dedup();
        for entry in &mut entries {
            entry.polynomial = gates.partition_point(|&gate| gate < entry.polynomial);
        }
        let spans = gates.iter().map(|&gate| of_gates[gate]).collect();
        Self { form, order, entries, gates, spans, span, degrees, has_diagonal_lead }
    }

    pub(super) fn sum_of_degrees(&self) -> usize {
        self.degrees.iter().sum()
    }

    /// The coefficients of all entries.
    pub(super) fn terms(&self) -> f64 {
        self.entries.iter().map(|entry| self.spans[entry.polynomial].len() as f64).sum()
    }
}
