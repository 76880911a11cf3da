//! Sums and products that are written down instead of computed. Those that the root needs become the engine's diagram.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use poly_enum::engine::{Part, Solutions, SolutionsBuilder};
use smallvec::SmallVec;

use super::{Arithmetic, Pairs, Picks};

/// After these two, the values are the labels and then the operations.
type Value = u32;
const ZERO: Value = 0;
const ONE: Value = 1;
const FIRST_LABEL: Value = 2;

/// The product of two values, plus a third.
#[derive(Clone, Copy)]
struct Operation {
    factors: [Value; 2],
    addend: Value,
}

pub(in crate::program) struct Recording {
    first_operation: Value,
    operations: Mutex<Vec<Operation>>,
    most_operations: usize,
    is_full: AtomicBool,
}

/// What the root needs of an operation.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    None,
    /// It is only the addend of one other, so their products are arms of one sum.
    PartialSum,
    Node,
}

impl Recording {
    /// For labels below `labels`. The operations may take so many `bytes`.
    pub(in crate::program) fn new(labels: usize, bytes: u64) -> Self {
        Self {
            first_operation: FIRST_LABEL + labels as Value,
            operations: Mutex::default(),
            most_operations: (bytes / size_of::<Operation>() as u64).min(1 << 30) as usize,
            is_full: AtomicBool::new(false),
        }
    }

    /// The value `factors` + `addend`. An operation is recorded only if that is no value yet.
    #[inline]
    fn value_of(&self, operations: &mut Vec<Operation>, factors: [Value; 2], addend: Value) -> Value {
        match (factors, addend) {
            ([ONE, only] | [only, ONE], ZERO) => only,
            _ => {
                operations.push(Operation { factors, addend });
                self.first_operation + operations.len() as Value - 1
            }
        }
    }

    /// The diagram of the value at the root, unless it takes more than `memory` beside the operations.
    pub(in crate::program) fn into_solutions(self, root: Option<Value>, memory: u64) -> Option<Solutions> {
        let first = self.first_operation;
        let mut operations = self.operations.into_inner().unwrap_or_else(PoisonError::into_inner);
        // The root becomes the last operation, so that it is a node even if it is one label.
        operations.extend(root.map(|root| Operation { factors: [root, ONE], addend: ZERO }));
        let uses = uses(&operations, first, root.is_some());
        let room = memory
            .checked_sub((operations.len() * (size_of::<Operation>() + 1 + size_of::<Part>())) as u64)?;

        let (mut builder, mut parts) = (SolutionsBuilder::default(), vec![Part::UNIT; operations.len()]);
        let index_of = |value: Value| value.checked_sub(first).map(|index| index as usize);
        let mut arms: Vec<(SmallVec<[u32; 2]>, Part)> = Vec::new();
        for node in (0..operations.len()).filter(|&index| uses[index] == Use::Node) {
            let mut next = Some(operations[node]);
            while let Some(Operation { factors, addend }) = next {
                let labels = factors.iter().filter(|&factor| (FIRST_LABEL..first).contains(factor));
                let [one, other] =
                    factors.map(|factor| index_of(factor).map_or(Part::UNIT, |index| parts[index]));
                arms.push((labels.map(|label| label - FIRST_LABEL).collect(), builder.product(one, other)));
                next = match index_of(addend) {
                    Some(index) if uses[index] == Use::PartialSum => Some(operations[index]),
                    _ => (addend != ZERO).then_some(Operation { factors: [addend, ONE], addend: ZERO }),
                };
            }
            parts[node] = match &arms[..] {
                [(labels, only)] if labels.is_empty() => *only,
                _ => builder.sum(arms.iter().map(|(labels, part)| (&labels[..], *part))),
            };
            arms.clear();
            if builder.bytes() > room {
                return None;
            }
        }
        Some(builder.finish(root.and(parts.pop()), (first - FIRST_LABEL) as usize, memory))
    }
}

/// For each operation, whose values count from `first`. If there is a root, it is the last.
fn uses(operations: &[Operation], first: Value, has_root: bool) -> Vec<Use> {
    let mut uses = vec![Use::None; operations.len()];
    uses.last_mut().filter(|_| has_root).into_iter().for_each(|root| *root = Use::Node);
    for (index, Operation { factors, addend }) in operations.iter().enumerate().rev() {
        if uses[index] == Use::None {
            continue;
        }
        factors
            .iter()
            .filter_map(|factor| factor.checked_sub(first))
            .for_each(|factor| uses[factor as usize] = Use::Node);
        if let Some(addend) = addend.checked_sub(first).map(|addend| &mut uses[addend as usize]) {
            *addend = if *addend == Use::None { Use::PartialSum } else { Use::Node };
        }
    }
    uses
}

impl Arithmetic for Recording {
    type Values = Vec<Value>;

    fn of_labels(&self, labels: impl Iterator<Item = Option<u32>>) -> Vec<Value> {
        labels.map(|label| label.map_or(ONE, |label| FIRST_LABEL + label)).collect()
    }

    fn clear(&self, values: &mut Vec<Value>) {
        values.clear();
    }

    fn extend(&self, values: &mut Vec<Value>, from: &Vec<Value>, picks: Picks) {
        picks.append(values, from);
    }

    fn pad(&self, sums: &mut Vec<Value>, length: usize) {
        sums.resize(length, ZERO);
    }

    fn set_zero(&self, sums: &mut Vec<Value>, index: usize) {
        sums[index] = ZERO;
    }

    fn add_products(
        &self,
        sums: &mut Vec<Value>,
        pairs: Pairs,
        left: &Vec<Value>,
        right: &Vec<Value>,
        index: usize,
    ) {
        let operations = &mut self.operations.lock().unwrap_or_else(PoisonError::into_inner);
        for (source, target) in pairs.iter() {
            sums[target] = self.value_of(operations, [left[source], right[index]], sums[target]);
        }
        self.is_full.store(operations.len() > self.most_operations, Relaxed);
    }

    fn bytes(&self, values: &Vec<Value>) -> u64 {
        size_of_val(&**values) as u64
    }

    fn is_full(&self) -> bool {
        self.is_full.load(Relaxed)
    }
}
