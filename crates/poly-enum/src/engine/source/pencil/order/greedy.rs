//! Orders built one coordinate at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use poly_arith::LeanSort;

use super::incidence::Incidence;

/// Sweeps that each start where the one before ended, which is far from where that one began.
pub(super) fn sweeps(incidence: &Incidence) -> Vec<Vec<u32>> {
    let mut start = 0;
    let sweep_from_last = |_| {
        let order = sweep(incidence, incidence.coordinates_of[start][0]);
        start = order[order.len() - 1] as usize;
        order
    };
    (0..3).map(sweep_from_last).collect()
}

/// Finishes next the frontier coordinate whose edges bring in the fewest new ones; ties go to the oldest.
fn sweep(incidence: &Incidence, start: u32) -> Vec<u32> {
    let Incidence { coordinates_of, edges_at, .. } = incidence;
    let others = |edges: &Vec<u32>| edges.iter().map(|&edge| coordinates_of[edge as usize].len()).sum();
    let mut unseen: Vec<usize> = edges_at.iter().map(others).collect();
    let mut age = vec![None; edges_at.len()];
    let mut placed = vec![false; coordinates_of.len()];
    let (mut order, mut frontier, mut clock) = (Vec::new(), BinaryHeap::new(), 0);
    for seed in std::iter::once(start).chain(0..edges_at.len() as u32) {
        let mut arrivals = vec![seed];
        loop {
            for coordinate in arrivals.drain(..) {
                if age[coordinate as usize].is_some() {
                    continue;
                }
                age[coordinate as usize] = Some(clock);
                clock += 1;
                for &other in
                    edges_at[coordinate as usize].iter().flat_map(|&edge| &coordinates_of[edge as usize])
                {
                    unseen[other as usize] -= 1;
                    frontier
                        .extend(age[other as usize].map(|age| Reverse((unseen[other as usize], age, other))));
                }
            }
            let Some(Reverse((score, _, coordinate))) = frontier.pop() else { break };
            if score == unseen[coordinate as usize] {
                let first = order.len();
                order.extend(
                    edges_at[coordinate as usize]
                        .iter()
                        .filter(|&&edge| !std::mem::replace(&mut placed[edge as usize], true)),
                );
                // Edges among old coordinates first, so that new ones arrive as late as they can.
                let youngest = |edge: &u32| {
                    coordinates_of[*edge as usize]
                        .iter()
                        .map(|&end| age[end as usize].unwrap_or(usize::MAX))
                        .max()
                };
                order[first..].lean_sort_by_key(youngest);
                arrivals.extend(order[first..].iter().flat_map(|&edge| &coordinates_of[edge as usize]));
            }
        }
    }
    order
}
