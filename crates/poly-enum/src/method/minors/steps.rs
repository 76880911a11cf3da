//! Which minors a determinant or Pfaffian has, and which lead to which. Only the zeros of the matrix decide that.
//!
//! A minor goes by the set of columns that it has used, or for a Pfaffian the set of indices. Each level has the minors
//! that are one row, or one pair of indices, larger than those of the level before. The first level has only the empty
//! minor, and the last only the whole. Each path between them is one product of entries.

use foldhash::{HashMap, HashMapExt};
use poly_linalg::Form;

use super::budget::{Budget, Stop};
use super::columns::{self, Columns};
use crate::method::offer::Estimate;

const NANOSECONDS_PER_STEP: f64 = 60.0;
/// With more, the minors would fit the memory only if most were single terms.
const MOST_STEPS: usize = 25_000_000;

/// From a minor to one of the next level, by one entry of the matrix.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The numbers of the two minors in their levels.
    pub(super) from: u32,
    pub(super) to: u32,
    /// Its index, row by row.
    pub(super) entry: u32,
    pub(super) is_negated: bool,
}

/// The steps from one level to the next.
#[derive(Clone)]
pub(super) struct Stage {
    pub(super) steps: Vec<Step>,
    /// The numbers of minors in the two levels.
    pub(super) sources: usize,
    pub(super) targets: usize,
}

impl Stage {
    pub(super) fn reversed(&self) -> Self {
        let steps = self.steps.iter().map(|&step| Step { from: step.to, to: step.from, ..step });
        Self { steps: steps.collect(), sources: self.targets, targets: self.sources }
    }

    /// Sorts the steps by their targets, and returns where those of each begin, and last their number.
    pub(super) fn sort_by_target(&mut self) -> Vec<usize> {
        let mut starts = vec![0; self.targets + 1];
        self.steps.iter().for_each(|step| starts[step.to as usize] += 1);
        (1..starts.len()).for_each(|target| starts[target] += starts[target - 1]);
        for step in self.steps.clone() {
            starts[step.to as usize] -= 1;
            self.steps[starts[step.to as usize]] = step;
        }
        starts
    }
}

/// The stages, with only the steps that lie on a path. A determinant takes its `rows` in this order. A Pfaffian has none,
/// since each minor goes on with the first index that it lacks.
pub(super) fn stages(
    form: Form,
    supports: &[Vec<usize>],
    rows: &[u32],
    budget: &Budget,
) -> Result<Vec<Stage>, Stop> {
    const MINORS_BETWEEN_QUESTIONS: usize = 1 << 10;
    let (order, is_pfaffian) = (supports.len(), form == Form::Pfaffian);
    // Where there are few zeros, the bound on the minors is about their number.
    if supports.iter().all(|support| 4 * support.len() >= 3 * order) {
        let minors =
            if is_pfaffian { 1.6f64.powi(order as i32) / 2.0 } else { columns::minors(supports, rows) };
        let steps = minors * order as f64 / 4.0;
        budget.foresee(Estimate { nanoseconds: NANOSECONDS_PER_STEP * steps, bytes: 0.0 })?;
        if steps > MOST_STEPS as f64 {
            return Err(Stop::TooCostly);
        }
    }
    let closed = columns::closed_by(supports, rows);
    let mut minors = vec![Columns::none(order)];
    let (mut stages, mut all_steps) = (Vec::new(), 0);
    for level in 0..if is_pfaffian { order / 2 } else { order } {
        let needed = closed.get(level).map_or(&[][..], Vec::as_slice);
        let mut numbers: HashMap<Columns, u32> = HashMap::with_capacity(minors.len());
        let (mut larger, mut steps, mut tried) = (Vec::new(), Vec::new(), 0);
        for (from, used) in minors.iter().enumerate() {
            let row = rows.get(level).map_or_else(|| used.first_missing(), |&row| row as usize);
            let used = if is_pfaffian { used.with(row) } else { used.clone() };
            for &column in supports[row].iter().filter(|&&column| !used.contains(column)) {
                tried += 1;
                if needed.iter().any(|&closed| closed != column && !used.contains(closed)) {
                    continue;
                }
                let to = *numbers.entry(used.with(column)).or_insert_with_key(|grown| {
                    larger.push(grown.clone());
                    larger.len() as u32 - 1
                });
                // The sign counts the unused indices before this one, or the used columns after it.
                let passed = if is_pfaffian { column } else { level } - used.before(column);
                let entry = (row * order + column) as u32;
                steps.push(Step { from: from as u32, to, entry, is_negated: passed % 2 == 1 });
            }
            if from % MINORS_BETWEEN_QUESTIONS == 0 || from + 1 == minors.len() {
                let bytes =
                    2 * size_of::<Step>() * (all_steps + steps.len()) + (128 + order / 4) * larger.len();
                let nanoseconds = NANOSECONDS_PER_STEP * std::mem::take(&mut tried) as f64;
                budget.spend(Estimate { nanoseconds, bytes: bytes as f64 })?;
                if all_steps + steps.len() > MOST_STEPS {
                    return Err(Stop::TooCostly);
                }
            }
        }
        all_steps += steps.len();
        stages.push(Stage { steps, sources: minors.len(), targets: larger.len() });
        minors = larger;
    }

    let mut leads_on = vec![true; minors.len()];
    for stage in stages.iter_mut().rev() {
        stage.steps.retain(|step| leads_on[step.to as usize]);
        leads_on = vec![false; stage.sources];
        stage.steps.iter().for_each(|step| leads_on[step.from as usize] = true);
    }
    Ok(stages)
}
