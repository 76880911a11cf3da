//! A determinant or Pfaffian by expansion, with each minor computed once.
//!
//! A minor goes by the set of columns that it has used, or for a Pfaffian the set of indices. Each level has the
//! minors that are one row, or one pair of indices, larger than those of the level before.

use std::collections::BTreeMap;

use poly_linalg::{Form, Matrix, permutation_is_odd};

use super::columns::{self, Columns};
use super::expander::Expander;
use super::merge::{Key, Polynomial, push_product};

/// Up to this order a matrix has so few minors that they seldom outgrow the result.
pub(super) const SMALL_ORDER: usize = 10;

/// The work of looking at one minor and one entry, in terms written.
const WORK_PER_STEP: usize = 24;

/// One summand of a larger minor: a smaller one times an entry.
struct Step {
    minor: usize,
    entry: (usize, usize),
    is_negated: bool,
}

impl Expander<'_> {
    pub(super) fn by_minors<K: Key>(
        &self,
        form: Form,
        matrix: &Matrix<&Polynomial<K>>,
    ) -> Option<Polynomial<K>> {
        let order = matrix.rows();
        let is_pfaffian = form == Form::Pfaffian;
        if is_pfaffian && order % 2 == 1 {
            return Some(Vec::new());
        }
        let support = |row: usize| (0..order).filter(|&column| !matrix[(row, column)].is_empty()).collect();
        let supports: Vec<Vec<usize>> = (0..order).map(support).collect();
        // A Pfaffian has no order of rows: each minor goes on with the first index that it lacks.
        let rows = if is_pfaffian { Vec::new() } else { order_of_rows(matrix, &supports) };
        let closed = columns::closed_by(&supports, &rows);
        let levels = if is_pfaffian { order / 2 } else { order };

        let sign = self.constant(if permutation_is_odd(&rows) { -1 } else { 1 });
        let mut minors = vec![(Columns::none(order), sign)];
        for level in 0..levels {
            let needed = closed.get(level).map_or(&[][..], Vec::as_slice);
            let mut larger: BTreeMap<Columns, Vec<Step>> = BTreeMap::new();
            for (minor, (used, _)) in minors.iter().enumerate() {
                let row = rows.get(level).map_or_else(|| used.first_missing(), |&row| row as usize);
                let used = if is_pfaffian { used.with(row) } else { used.clone() };
                for &column in supports[row].iter().filter(|&&column| !used.contains(column)) {
                    self.budget.spend(WORK_PER_STEP + order / 64)?;
                    // The sign counts the unused indices before this one, or the used columns after it.
                    let passed = if is_pfaffian { column } else { level } - used.before(column);
                    let grown = used.with(column);
                    if needed.iter().all(|&column| grown.contains(column)) {
                        larger.entry(grown).or_default().push(Step {
                            minor,
                            entry: (row, column),
                            is_negated: passed % 2 == 1,
                        });
                    }
                }
            }
            let size = |step: &Step| minors[step.minor].1.len() * matrix[step.entry].len();
            let products = larger.values().flatten().map(size).sum();
            self.budget.foresee(products, larger.len(), levels - level - 1)?;

            let expand = |(used, steps): (Columns, Vec<Step>)| {
                let mut multiples = Vec::new();
                for step in steps {
                    push_product(
                        &self.field,
                        &mut multiples,
                        [&minors[step.minor].1, matrix[step.entry]],
                        step.is_negated,
                    );
                }
                Some((used, self.sum(multiples)?))
            };
            let next: Vec<_> = self.threads.map(larger, expand).into_iter().collect::<Option<_>>()?;
            minors.iter().for_each(|(_, minor)| self.budget.release(minor.len()));
            minors = next;
            minors.retain(|(_, minor)| !minor.is_empty());
        }
        Some(minors.pop().map(|(_, whole)| whole).unwrap_or_default())
    }
}

/// The order in which a determinant's rows are taken.
fn order_of_rows<K: Key>(matrix: &Matrix<&Polynomial<K>>, supports: &[Vec<usize>]) -> Vec<u32> {
    // With the rows in order of their first column, a banded matrix has few minors. A small matrix has few in any order, and
    // its constant rows go first, where they keep the degrees of all minors low.
    let is_small = matrix.rows() <= SMALL_ORDER;
    let is_constant =
        |entry: &Polynomial<K>| entry.iter().all(|term| term.key.words().iter().all(|&word| word == 0));
    let goes_first = |row: usize| is_small && matrix.row(row).iter().all(|entry| is_constant(entry));
    // Among equals, the row with the first variables goes last. Its products then differ in their leading exponents, and
    // overlap little when they are merged.
    let leading =
        |row: usize| matrix.row(row).iter().filter_map(|entry| Some(entry.first()?.key.words())).max();
    let mut rows: Vec<u32> = (0..matrix.rows() as u32).collect();
    rows.sort_by_cached_key(|&row| {
        let row = row as usize;
        (!goes_first(row), supports[row].first(), leading(row))
    });
    if is_small { rows } else { columns::with_few_minors(supports, rows) }
}
