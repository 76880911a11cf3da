//! A determinant or Pfaffian by expansion, with each minor computed once.
//!
//! A minor goes by the set of columns that it has used, or for a Pfaffian the set of indices. Each level has the
//! minors that are one row, or one pair of indices, larger than those of the level before.

use std::collections::BTreeMap;

use poly_linalg::{Form, Matrix, permutation_is_odd};

use super::expander::Expander;
use super::merge::{Key, Polynomial, push_product};

/// Sets of columns are the bits of this type.
type Columns = u128;

/// Up to this order a matrix has so few minors that they seldom outgrow the result.
pub(crate) const SMALL_ORDER: usize = 10;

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
        let order = Some(matrix.rows()).filter(|&order| order <= Columns::BITS as usize)?;
        if form == Form::Pfaffian && order % 2 == 1 {
            return Some(Vec::new());
        }
        let support = |row: usize| {
            (0..order)
                .filter(|&column| !matrix[(row, column)].is_empty())
                .fold(0, |set: Columns, column| set | 1 << column)
        };
        let supports: Vec<Columns> = (0..order).map(support).collect();
        // With the rows in order of their first column, a banded matrix has few minors. A small matrix has few in
        // any order, and its constant rows go first, where they keep the degrees of all minors low.
        let is_constant =
            |entry: &Polynomial<K>| entry.iter().all(|term| term.key.words().iter().all(|&word| word == 0));
        let goes_first =
            |row: usize| order <= SMALL_ORDER && matrix.row(row).iter().all(|entry| is_constant(entry));
        // Among equals, the row with the first variables goes last. Its products then differ in their leading exponents,
        // and overlap little when they are merged.
        let leading =
            |row: usize| matrix.row(row).iter().filter_map(|entry| Some(entry.first()?.key.words())).max();
        let mut rows: Vec<u32> = (0..order as u32).collect();
        if form == Form::Determinant {
            rows.sort_by_cached_key(|&row| {
                let row = row as usize;
                (!goes_first(row), supports[row].trailing_zeros(), leading(row))
            });
        }
        let levels = if form == Form::Pfaffian { order / 2 } else { order };
        let all = Columns::MAX.checked_shr(Columns::BITS - order as u32).unwrap_or(0);

        let mut minors = vec![(0, self.constant(if permutation_is_odd(&rows) { -1 } else { 1 }))];
        for level in 0..levels {
            // A minor that lacks a column which no later row has cannot be completed.
            let later = rows[level + 1..].iter().fold(0, |set, &row| set | supports[row as usize]);
            let needed = if form == Form::Pfaffian { 0 } else { all & !later };
            let mut larger: BTreeMap<Columns, Vec<Step>> = BTreeMap::new();
            for (minor, &(used, _)) in minors.iter().enumerate() {
                let row =
                    if form == Form::Pfaffian { Columns::trailing_ones(used) } else { rows[level] } as usize;
                let used = if form == Form::Pfaffian { used | 1 << row } else { used };
                self.budget.spend(WORK_PER_STEP * (supports[row] & !used).count_ones() as usize)?;
                for column in (0..order).filter(|&column| (supports[row] & !used) >> column & 1 == 1) {
                    let (grown, before) = (used | 1 << column, (1 << column) - 1);
                    // The sign counts the used columns after this one, or the unused indices before it.
                    let passed = if form == Form::Pfaffian { before & !used } else { used & !before };
                    if needed & !grown == 0 {
                        larger.entry(grown).or_default().push(Step {
                            minor,
                            entry: (row, column),
                            is_negated: passed.count_ones() % 2 == 1,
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
