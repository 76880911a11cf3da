//! A peer for counting perfect matchings: dynamic programming over the frontier of a vertex order.

use foldhash::HashMap;
use poly_problems::Graph;

use crate::orders::neighbours;

/// A bit for each vertex, held from its first neighbour's turn to its own. `None` if 64 are too few.
fn frontier_bits(neighbours: &[Vec<usize>]) -> Option<Vec<u64>> {
    let mut bits = vec![0; neighbours.len()];
    let mut taken = 0u64;
    for (vertex, others) in neighbours.iter().enumerate() {
        for &other in others.iter().chain([&vertex]) {
            if bits[other] == 0 {
                bits[other] = 1u64.checked_shl(taken.trailing_ones())?;
                taken |= bits[other];
            }
        }
        taken &= !bits[vertex];
    }
    Some(bits)
}

/// Counts by matching the first free vertex; a state is the set of later vertices already matched.
///
/// Returns `None` once `is_late` says so, or if the frontier passes 64 vertices or a count 128 bits.
pub fn count_matchings(graph: &Graph, is_late: impl Fn() -> bool) -> Option<u128> {
    let neighbours = neighbours(graph);
    let bits = frontier_bits(&neighbours)?;
    let mut by_first_free = vec![HashMap::<u64, u128>::default(); bits.len() + 1];
    by_first_free[0].insert(0, 1);
    for (vertex, others) in neighbours.iter().enumerate() {
        let partners: Vec<u64> =
            others.iter().filter(|&&other| other > vertex).map(|&other| bits[other]).collect();
        for (index, (matched, ways)) in std::mem::take(&mut by_first_free[vertex]).into_iter().enumerate() {
            if index % (1 << 16) == 0 && is_late() {
                return None;
            }
            for partner in partners.iter().filter(|&partner| matched & partner == 0) {
                let mut state = matched | partner;
                let mut free = vertex + 1;
                while free < bits.len() && state & bits[free] != 0 {
                    state ^= bits[free];
                    free += 1;
                }
                let total = by_first_free[free].entry(state).or_default();
                *total = total.checked_add(ways)?;
            }
        }
    }
    Some(by_first_free[bits.len()].values().sum())
}
