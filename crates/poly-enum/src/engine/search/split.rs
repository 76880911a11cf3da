//! Cuts the top of the search into many pieces, for shards and for counting threads.
//!
//! The pieces are the leaves of a tree of decisions, and so partition the solutions whatever the kernel says.

use std::sync::Arc;

use poly_arith::Ring;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use crate::engine::EngineOptions;
use crate::engine::certificate::{Decision, taken_and_left};
use crate::engine::source::pencil::setup::Setup;
use crate::engine::source::pencil::{Branch, Search};
use crate::{Error, Pencil};

/// Every shard has about this many pieces, so that the errors in their estimated sizes average out.
const PIECES_PER_SHARD: usize = 256;
const MAX_PIECES: usize = 1 << 17;

/// The pieces of one shard, in search order. The seed is fixed, so every machine makes the same plan.
pub(crate) fn shard(
    pencil: &Pencil,
    index: usize,
    shards: usize,
    options: &EngineOptions,
) -> Result<Vec<Vec<Decision>>, Error> {
    let options = EngineOptions { matrix_memory: options.matrix_memory, ..EngineOptions::default() };
    let setup = Arc::new(Setup::new(pencil, &options, &mut Xoshiro256PlusPlus::seed_from_u64(0))?);
    let wanted = if shards == 1 { 0 } else { (PIECES_PER_SHARD * shards).min(MAX_PIECES) };
    let pieces = split(&mut Search::new(setup)?, Vec::new(), wanted)?;
    // The largest first, each to the shard that has least so far.
    let mut by_size: Vec<usize> = (0..pieces.len()).collect();
    by_size.sort_by_key(|&piece| std::cmp::Reverse(pieces[piece].1));
    let mut loads: std::collections::BTreeSet<(u64, usize)> = (0..shards).map(|shard| (0, shard)).collect();
    let mut owners = vec![0; pieces.len()];
    for piece in by_size {
        let (load, shard) = loads.pop_first().unwrap_or_default();
        loads.insert((load + pieces[piece].1, shard));
        owners[piece] = shard;
    }
    Ok(pieces.into_iter().zip(owners).filter(|pair| pair.1 == index).map(|pair| pair.0.0).collect())
}

/// About `wanted` pieces of the solutions that agree with `decisions`, each with its estimated share.
pub(crate) fn split(
    search: &mut Search,
    decisions: Vec<Decision>,
    wanted: usize,
) -> Result<Vec<(Vec<Decision>, u64)>, Error> {
    const WHOLE: u64 = 1 << 48;
    let Some(root) = search.start(&decisions)?.filter(|_| wanted > 1) else {
        return Ok(vec![(decisions, WHOLE)]);
    };
    let (mut pieces, mut pending) = (Vec::new(), vec![(decisions, root, WHOLE, search.taken.len())]);
    while let Some((decisions, Branch { taken, goal, .. }, share, length)) = pending.pop() {
        let Some(goal) = goal.filter(|_| share > WHOLE / wanted as u64) else {
            pieces.push((decisions, share));
            continue;
        };
        search.taken.truncate(length);
        search.taken.extend_from_slice(&taken);
        [_, search.left] = taken_and_left(&decisions);
        let (edge, branches) = search.decide(goal)?;
        let [first, second] = [0, 1].map(|side| size_estimate(&search.setup, &branches[side]));
        let share_taken =
            ((share as f64 / (1.0 + ratio(second, first))) as u64).clamp(share / 64, share - share / 64);
        for (branch, (taken, share)) in
            branches.into_iter().zip([(true, share_taken), (false, share - share_taken)]).rev()
        {
            pending.push(([&decisions[..], &[(edge, taken)]].concat(), branch, share, search.taken.len()));
        }
    }
    Ok(pieces)
}

/// The live edges of a branch, and how many of them a solution takes; by Euler's identity that is Σ xₑ·qₑ.
fn size_estimate(setup: &Setup, branch: &Branch) -> (u64, u64) {
    let (field, live) = (&setup.field, branch.goal.as_ref().map_or(&[][..], |goal| &goal.live));
    let degree = field.residue(
        live.iter()
            .fold(0, |sum, live| field.add(&sum, &field.mul(&live.q, &setup.point[live.edge as usize]))),
    );
    (live.len() as u64, if degree <= live.len() as u64 { degree } else { live.len() as u64 / 2 })
}

/// The ratio of two binomial coefficients to the power 3/4, since not every subset is a solution. It uses
/// only operations that every machine rounds alike.
fn ratio((n, k): (u64, u64), (m, j): (u64, u64)) -> f64 {
    let factorials = |a: u64, b: u64| {
        (b + 1..=a).map(|i| i as f64).product::<f64>() / (a + 1..=b).map(|i| i as f64).product::<f64>()
    };
    let ratio = factorials(n, m) * factorials(j, k) * factorials(m - j, n - k);
    if ratio.is_nan() { 1.0 } else { ratio.sqrt() * ratio.sqrt().sqrt() }
}
