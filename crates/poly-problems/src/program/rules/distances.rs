//! A lower bound on the edges that it takes to close some paths to one cycle.

use std::collections::VecDeque;

use poly_graph::adjacency::Adjacency;
use smallvec::SmallVec;

use super::Place;

/// The edges that are not below a join.
pub(crate) struct Outside<'a> {
    /// Of the whole graph, without directions.
    pub(in crate::program) adjacency: &'a Adjacency,
    pub(in crate::program) has: &'a dyn Fn(u32) -> bool,
    /// The edges from this one on do not count for the size.
    pub(in crate::program) first_auxiliary: u32,
    /// One of them that every solution has, with its ends.
    pub(in crate::program) forced: Option<(u32, [u32; 2])>,
}

/// After the slots come the two ends of the forced edge, which is like one more path.
const FORCED: [u8; 2] = [32, 33];
const FAR: u16 = u16::MAX;

/// Between each two slots, along the outside edges.
pub(super) struct Distances {
    between: [[u16; 34]; 34],
    has_forced: bool,
}

impl Distances {
    pub(super) fn new(outside: &Outside, boundary: &[Place]) -> Self {
        let of_forced = outside.forced.iter().flat_map(|(_, ends)| FORCED.into_iter().zip(*ends));
        let places: Vec<(u8, u32)> =
            boundary.iter().map(|place| (place.slot as u8, place.vertex)).chain(of_forced).collect();
        let mut between = [[FAR; 34]; 34];
        for &(slot, vertex) in &places {
            let distances = outside.distances_from(vertex);
            places.iter().for_each(|&(other, to)| {
                between[usize::from(slot)][usize::from(other)] = distances[to as usize]
            });
        }
        Self { between, has_forced: outside.forced.is_some() }
    }

    /// Each of the `ends`, which come with their mates, must be joined to another. That is its mate only if there is no
    /// other path.
    #[inline]
    pub(super) fn to_close(&self, ends: &mut SmallVec<[[u8; 2]; 36]>) -> u32 {
        if self.has_forced {
            ends.extend([FORCED, [FORCED[1], FORCED[0]]]);
        }
        let between = |one: u8, other: u8| self.between[usize::from(one)][usize::from(other)];
        if let [[one, other], _] = ends[..] {
            return between(one, other).into();
        }
        let to_nearest = |&[own, mate]: &[u8; 2]| {
            let others = ends
                .iter()
                .map(|&[other, _]| if other == own || other == mate { FAR } else { between(own, other) });
            u32::from(others.fold(FAR, u16::min))
        };
        ends.iter().map(to_nearest).sum::<u32>().div_ceil(2)
    }
}

impl Outside<'_> {
    fn distances_from(&self, source: u32) -> Vec<u16> {
        let (mut distances, mut queue) = (vec![FAR; self.adjacency.vertices()], VecDeque::from([source]));
        distances[source as usize] = 0;
        while let Some(vertex) = queue.pop_front() {
            let is_usable =
                |edge: u32| (self.has)(edge) && self.forced.is_none_or(|(forced, _)| forced != edge);
            for link in self.adjacency.of(vertex).iter().filter(|link| is_usable(link.edge)) {
                let counts = link.edge < self.first_auxiliary;
                let reached = (distances[vertex as usize] + u16::from(counts)).min(FAR - 1);
                if reached < distances[link.to as usize] {
                    distances[link.to as usize] = reached;
                    if counts { queue.push_back(link.to) } else { queue.push_front(link.to) }
                }
            }
        }
        distances
    }
}
