//! Murty and Lawler's partition: any optimiser gives all solutions in order.
//!
//! The solutions of a subspace other than its lightest, with free edges e₁ … eₖ, fall into k subspaces: the
//! i-th forces e₁ … eᵢ₋₁ and bans eᵢ.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;
use std::rc::Rc;

use poly_enum::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Free,
    Forced,
    Banned,
}

pub(super) trait Optimiser {
    /// What the solution of a subspace teaches about its parts.
    type Hint;

    /// A lightest solution that obeys `status`. The forced edges are part of the parent's solution.
    fn lightest(
        &self,
        status: &[Status],
        parent: Option<(&[u32], &Self::Hint)>,
    ) -> Option<(Vec<u32>, Self::Hint)>;
}

struct Subspace<H> {
    status: Vec<Status>,
    edges: Vec<u32>,
    hint: H,
}

/// The part of `parent` that bans its edge at `position`. Its solution is found again when its turn comes.
struct Waiting<H> {
    key: (Reverse<i128>, u64),
    parent: Rc<Subspace<H>>,
    position: usize,
}

impl<H> Ord for Waiting<H> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.key.cmp(&other.key)
    }
}

impl<H> PartialOrd for Waiting<H> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<H> PartialEq for Waiting<H> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<H> Eq for Waiting<H> {}

/// Tells whether there was a solution. Ties go to the latest entry, so the search among them is depth first.
pub(super) fn search<O: Optimiser>(
    optimiser: &O,
    weights: &[i128],
    (only_ties, memory): (bool, u64),
    visitor: &mut dyn FnMut(&[u32], i128) -> ControlFlow<()>,
) -> Result<bool, Error> {
    let weight_of = |edges: &[u32]| edges.iter().map(|&edge| weights[edge as usize]).sum::<i128>();
    let mut status = vec![Status::Free; weights.len()];
    let Some(mut best) = optimiser.lightest(&status, None) else { return Ok(false) };
    // A subspace's statuses, its edges, and two potentials for each of those.
    let subspace_bytes = weights.len() + 40 * best.0.len() + 128;
    let (mut waiting, mut entries, mut subspaces) = (BinaryHeap::new(), 0, 0);
    while visitor(&best.0, weight_of(&best.0)).is_continue() {
        let parent = Rc::new(Subspace { status: status.clone(), edges: best.0, hint: best.1 });
        let least = weight_of(&parent.edges);
        for (position, &edge) in
            parent.edges.iter().enumerate().filter(|pair| parent.status[*pair.1 as usize] == Status::Free)
        {
            status[edge as usize] = Status::Banned;
            let weight = optimiser
                .lightest(&status, Some((&parent.edges, &parent.hint)))
                .map(|best| weight_of(&best.0));
            if let Some(weight) = weight.filter(|&weight| !only_ties || weight == least) {
                entries += 1;
                waiting.push(Waiting { key: (Reverse(weight), entries), parent: parent.clone(), position });
            }
            status[edge as usize] = Status::Forced;
        }
        subspaces += usize::from(Rc::strong_count(&parent) > 1);
        drop(parent);
        if (subspaces * subspace_bytes + waiting.len() * size_of::<Waiting<O::Hint>>()) as u64 > memory {
            return Err(Error::MemoryLimit(memory));
        }
        let Some(Waiting { parent, position, .. }) = waiting.pop() else { break };
        subspaces -= usize::from(Rc::strong_count(&parent) == 1);
        status.copy_from_slice(&parent.status);
        parent.edges[..position].iter().for_each(|&edge| status[edge as usize] = Status::Forced);
        status[parent.edges[position] as usize] = Status::Banned;
        best = optimiser
            .lightest(&status, Some((&parent.edges, &parent.hint)))
            .expect("it had a solution before");
    }
    Ok(true)
}
