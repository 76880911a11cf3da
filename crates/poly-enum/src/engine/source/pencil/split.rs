//! Cuts the top of the search into many subtrees of estimated sizes, for shards and for counting threads.
//!
//! The subtrees are the leaves of a tree of decisions, and so partition the solutions even in an unlucky run.

use std::collections::BTreeSet;
use std::sync::Arc;

use poly_arith::LeanSort;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::PencilSource;
use super::setup::Setup;
use crate::engine::EngineOptions;
use crate::engine::certificate::Certificate;
use crate::engine::source::{Branch, Decision, Path, Source};
use crate::{Error, Pencil};

/// Every shard has about this many subtrees, so that the errors in their estimated sizes average out.
const SUBTREES_PER_SHARD: usize = 256;
const MAX_SUBTREES: usize = 1 << 17;
/// The share of all solutions.
const WHOLE: u64 = 1 << 48;

pub(crate) struct Subtree {
    pub(crate) decisions: Vec<Decision>,
    /// Its estimated part of `WHOLE`.
    share: u64,
}

/// The subtrees of one shard, in search order. The seed is fixed, so every machine makes the same plan.
pub(crate) fn shard(
    pencil: &Pencil,
    index: usize,
    shards: usize,
    options: &EngineOptions,
) -> Result<Vec<Vec<Decision>>, Error> {
    let options = EngineOptions { matrix_memory: options.matrix_memory, ..EngineOptions::default() };
    let setup = Setup::new(
        pencil,
        &options,
        Certificate::new(options.epsilon)?,
        1,
        &mut Xoshiro256PlusPlus::seed_from_u64(0),
    )?;
    let wanted = if shards == 1 { 0 } else { (SUBTREES_PER_SHARD * shards).min(MAX_SUBTREES) };
    let subtrees = split(&mut PencilSource::new(Arc::new(setup))?, Vec::new(), wanted)?;
    // The largest first, each to the shard that has least so far.
    let mut by_size: Vec<usize> = (0..subtrees.len()).collect();
    by_size.lean_sort_by_key(|&subtree| std::cmp::Reverse(subtrees[subtree].share));
    let mut loads: BTreeSet<(u64, usize)> = (0..shards).map(|shard| (0, shard)).collect();
    let mut owners = vec![0; subtrees.len()];
    for subtree in by_size {
        let (load, shard) = loads.pop_first().unwrap_or_default();
        loads.insert((load + subtrees[subtree].share, shard));
        owners[subtree] = shard;
    }
    let owned = subtrees.into_iter().zip(owners).filter(|(_, owner)| *owner == index);
    Ok(owned.map(|(subtree, _)| subtree.decisions).collect())
}

/// A subtree that may be cut further.
struct Pending {
    subtree: Subtree,
    branch: Branch<PencilSource>,
    /// How many edges were taken before the branch.
    taken_before: usize,
}

/// About `wanted` subtrees of the solutions that agree with `decisions`.
pub(crate) fn split(
    source: &mut PencilSource,
    decisions: Vec<Decision>,
    wanted: usize,
) -> Result<Vec<Subtree>, Error> {
    let mut path = Path::of(&decisions);
    let subtree = Subtree { decisions, share: WHOLE };
    let Some(branch) = source.start(&path)?.filter(|_| wanted > 1) else { return Ok(vec![subtree]) };
    let mut subtrees = Vec::new();
    let mut pending = vec![Pending { subtree, branch, taken_before: path.taken.len() }];
    while let Some(Pending { subtree, branch, taken_before }) = pending.pop() {
        let share = subtree.share;
        let Some(subproblem) = branch.subproblem.filter(|_| share > WHOLE / wanted as u64) else {
            subtrees.push(subtree);
            continue;
        };
        path.taken.truncate(taken_before);
        path.taken.extend_from_slice(&branch.taken);
        path.left = Path::of(&subtree.decisions).left;
        source.push(subproblem);
        let (edge, [taking, leaving]) = source.branches(0, &path)?;
        source.truncate(0);

        let odds = ratio(Size::of(&source.setup, &leaving), Size::of(&source.setup, &taking));
        let share_taken = ((share as f64 / (1.0 + odds)) as u64).clamp(share / 64, share - share / 64);
        for (branch, is_taken, share) in [(leaving, false, share - share_taken), (taking, true, share_taken)]
        {
            let decisions = [&subtree.decisions[..], &[Decision { edge, is_taken }]].concat();
            pending.push(Pending {
                subtree: Subtree { decisions, share },
                branch,
                taken_before: path.taken.len(),
            });
        }
    }
    Ok(subtrees)
}

/// The live edges of a branch, and how many of them a solution takes.
struct Size {
    live: u64,
    taken: u64,
}

impl Size {
    fn of(setup: &Setup, branch: &Branch<PencilSource>) -> Self {
        let Some(subproblem) = &branch.subproblem else { return Self { live: 0, taken: 0 } };
        let (live, degree) =
            (subproblem.live.len() as u64, setup.field.residue(subproblem.mean_degree(setup)));
        Self { live, taken: if degree <= live { degree } else { live / 2 } }
    }
}

/// The ratio of two binomial coefficients to the power 3/4, since not every subset is a solution. It uses
/// only operations that every machine rounds alike.
fn ratio(above: Size, below: Size) -> f64 {
    let factorials = |a: u64, b: u64| {
        (b + 1..=a).map(|i| i as f64).product::<f64>() / (a + 1..=b).map(|i| i as f64).product::<f64>()
    };
    let ratio = factorials(above.live, below.live)
        * factorials(below.taken, above.taken)
        * factorials(below.live - below.taken, above.live - above.taken);
    if ratio.is_nan() { 1.0 } else { ratio.sqrt() * ratio.sqrt().sqrt() }
}
