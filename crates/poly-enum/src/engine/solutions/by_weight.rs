//! Solutions from the lightest up.
//!
//! A solution follows the lightest arm at every sum except for some detours. Those that add one detour after
//! a given solution's last are its successors, and are no lighter, so a heap gives all in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::marker::PhantomData;
use std::ops::{Add, ControlFlow, Sub};
use std::rc::Rc;

use super::{Arm, NodeId, Semiring, Solutions};
use crate::Error;

/// The arm taken at the sum with some number, counting the sums on the way from 0.
type Detour = (u32, u32);

/// A solution to come: its weight, its number of detours, the earlier ones and the last.
type Waiting<W> = (Reverse<W>, usize, Rc<[Detour]>, Option<Detour>);

/// It is folded over diagrams whose nodes all have a solution, so it needs no infinite weight.
struct LeastWeight<W>(PhantomData<W>);

impl<W: Copy + Ord + Default + Add<Output = W>> Semiring for LeastWeight<W> {
    type Value = W;

    fn empty_sum(&self) -> W {
        W::default()
    }
    fn empty_product(&self) -> W {
        W::default()
    }
    fn plus(&self, a: &W, b: &W) -> W {
        *a.min(b)
    }
    fn times(&self, a: &W, b: &W) -> W {
        *a + *b
    }
}

impl Solutions {
    /// As [`Compiled::by_weight`](crate::engine::Compiled::by_weight), for integers of any type. Their default is zero, and
    /// they must have room for twice the sum of the sizes of all weights.
    ///
    /// # Errors
    /// If there is not one weight for each edge, and [`Error::MemoryLimit`].
    pub fn by_weight<W: Copy + Ord + Default + Add<Output = W> + Sub<Output = W>, B>(
        &self,
        weights: &[W],
        only_lightest: bool,
        mut visitor: impl FnMut(&[u32], W) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        if weights.len() != self.edges {
            return Err(Error::Invalid("there must be one weight for each edge".into()));
        }
        let (diagram, zero) = (&self.diagram, W::default());
        let own_weight = |arm: &Arm<u64>| {
            diagram.edges_of(arm).iter().fold(zero, |sum, &edge| sum + weights[edge as usize])
        };
        let arm_weight =
            |least: &[W], arm: &Arm<u64>| own_weight(arm) + *least.get(arm.child as usize).unwrap_or(&zero);
        let least = diagram.fold(&LeastWeight(PhantomData), own_weight);

        // Ties go to the entry with the most detours, which makes the search among them depth first.
        let mut waiting: BinaryHeap<Waiting<W>> = BinaryHeap::new();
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
                let lightest = extras.clone().position(|extra| extra == zero).unwrap_or(0);
                if ahead.peek().is_none() {
                    let others = extras.zip(0..).filter(|&(extra, arm)| {
                        arm as usize != lightest && (extra == zero || !only_lightest)
                    });
                    waiting.extend(others.map(|(extra, arm)| {
                        (Reverse(weight + extra), detours.len() + 1, detours.clone(), Some((sum, arm)))
                    }));
                }
                lightest
            });
            if let ControlFlow::Break(reason) = visitor(&edges, weight) {
                return Ok(ControlFlow::Break(reason));
            }
            let bytes = size_of_val(&*least)
                + waiting.len() * (size_of::<Waiting<W>>() + 32 + size_of_val(&*detours));
            if bytes as u64 > self.spare_bytes() {
                return Err(Error::MemoryLimit(self.memory));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
