//! Solutions from the lightest up.
//!
//! A solution follows the lightest arm at every sum except for some detours. Those that add one detour after
//! a given solution's last are its successors, and are no lighter, so a heap gives all in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;
use std::rc::Rc;

use super::{Arm, NodeId, Semiring, Solutions};
use crate::Error;

/// The arm taken at the sum with some number, counting the sums on the way from 0.
type Detour = (u32, u32);

/// A solution to come: its weight, its number of detours, the earlier ones and the last.
type Waiting = (Reverse<i128>, usize, Rc<[Detour]>, Option<Detour>);

struct LeastWeight;

impl Semiring for LeastWeight {
    type Value = i128;

    fn empty_sum(&self) -> i128 {
        i128::MAX
    }
    fn empty_product(&self) -> i128 {
        0
    }
    fn plus(&self, a: &i128, b: &i128) -> i128 {
        *a.min(b)
    }
    fn times(&self, a: &i128, b: &i128) -> i128 {
        a.saturating_add(*b)
    }
}

impl Solutions {
    /// As [`Compiled::by_weight`](crate::engine::Compiled::by_weight).
    ///
    /// # Errors
    /// As there.
    pub fn by_weight<B>(
        &self,
        weights: &[i128],
        only_lightest: bool,
        mut visitor: impl FnMut(&[u32], i128) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        let range = weights
            .iter()
            .try_fold(0i128, |sum, weight| sum.checked_add(weight.checked_abs()?.checked_mul(2)?));
        if weights.len() != self.edges || range.is_none() {
            return Err(Error::Invalid(
                "there must be one weight for each edge, with a sum below 2^126".into(),
            ));
        }
        let diagram = &self.diagram;
        let own_weight =
            |arm: &Arm<u64>| diagram.edges_of(arm).iter().map(|&edge| weights[edge as usize]).sum::<i128>();
        let arm_weight =
            |least: &[i128], arm: &Arm<u64>| own_weight(arm) + least.get(arm.child as usize).unwrap_or(&0);
        let least = diagram.fold(&LeastWeight, own_weight);

        // Ties go to the entry with the most detours, which makes the search among them depth first.
        let mut waiting: BinaryHeap<Waiting> = BinaryHeap::new();
        waiting.extend(self.root.map(|root| (Reverse(arm_weight(&least, &root)), 0, Rc::default(), None)));
        let mut edges = Vec::new();
        while let Some((Reverse(weight), _, earlier, last)) = waiting.pop() {
            let detours: Rc<[Detour]> = earlier.iter().copied().chain(last).collect();
            let (mut ahead, mut sums) = (detours.iter().peekable(), 0..);
            self.descend(&mut edges, |id: NodeId| {
                let sum = sums.next().unwrap_or(u32::MAX);
                if let Some(&(_, arm)) = ahead.next_if(|detour| detour.0 == sum) {
                    return arm as usize;
                }
                let extras =
                    diagram.arms_of(id).iter().map(|arm| arm_weight(&least, arm) - least[id as usize]);
                let lightest = extras.clone().position(|extra| extra == 0).unwrap_or(0);
                if ahead.peek().is_none() {
                    let others = extras
                        .zip(0..)
                        .filter(|&(extra, arm)| arm as usize != lightest && (extra == 0 || !only_lightest));
                    waiting.extend(others.map(|(extra, arm)| {
                        (Reverse(weight + extra), detours.len() + 1, detours.clone(), Some((sum, arm)))
                    }));
                }
                lightest
            });
            if let ControlFlow::Break(reason) = visitor(&edges, weight) {
                return Ok(ControlFlow::Break(reason));
            }
            let bytes = size_of_val(&*least) + waiting.len() * (96 + size_of_val(&*detours));
            if bytes as u64 > self.spare_bytes() {
                return Err(Error::MemoryLimit(self.memory));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
