//! States that say which vertices are connected. Joining merges their parts, unless that closes a cycle.
//!
//! Each vertex knows the slot of its leader, which is the vertex of its part that is forgotten last. So forgetting a vertex
//! changes no other slot, and forgetting a leader ends its part. A field holds the leader's slot XOR its own.

use poly_graph::decomposition::{Cut, Meeting, Model};
use smallvec::SmallVec;

use super::{Batch, Choice, Joiner, Place, Rule, Rules, State};

/// The solutions have no cycle.
pub(crate) struct Partitions {
    /// Whether they must connect all vertices. The graph must then be connected.
    pub(crate) connects_all: bool,
}

const fn field_bits<S: State>() -> u32 {
    if S::BITS == 64 { 4 } else { 5 }
}

impl Rules for Partitions {
    /// Berend and Tassa's bound on the Bell numbers.
    fn most_states(&self, vertices: u32) -> f64 {
        let size = f64::from(vertices.max(1));
        (0.792 * size / (size + 1.0).ln()).powf(size)
    }

    fn slots_of_a_run(&self) -> u32 {
        9
    }

    fn keeps_other_slots(&self) -> bool {
        false
    }
}

impl Model for Partitions {
    fn largest_bag(&self) -> usize {
        (u128::BITS / field_bits::<u128>()) as usize
    }

    fn growth(&self) -> f64 {
        2.5
    }

    fn bundle(&self) -> usize {
        1
    }

    /// The bits of the count are limited by the boundary, and by the edges that are free to be chosen. The constants are a
    /// fit to random sparse hypergraphs, where the estimate is typically off by a factor of 2.
    fn states(&self, cut: Cut) -> f64 {
        let (boundary, edges) = (cut.boundary as f32, cut.edges as f32);
        let by_boundary = (2.1 * boundary - 6.0).max(0.75 * boundary);
        let by_edges = (1.25 * edges - 0.76 * cut.closed as f32).max(0.1 * edges);
        // This is a smooth minimum of the two.
        let smaller = by_boundary * by_edges / (by_boundary * by_boundary + by_edges * by_edges + 0.1).sqrt();
        f64::from(smaller.exp2())
    }

    fn seconds(&self, meeting: Meeting) -> f64 {
        const FOR_A_JOIN: f64 = 6e-7;
        const FOR_A_STATE: f64 = 8e-9;
        const FOR_A_PAIR: f64 = 6e-9;
        /// A pair takes a pass for each vertex that has a leader on the smaller side.
        const FOR_A_PASS: f64 = 4e-9;
        let [one, other] = meeting.states;
        let passes = f64::from((one.min(other) as f32).log2());
        FOR_A_JOIN + FOR_A_STATE * (one + other) + (FOR_A_PAIR + FOR_A_PASS * passes) * one * other
    }
}

impl<S: State> Rule<S> for Partitions {
    fn field_bits(&self) -> u32 {
        field_bits::<S>()
    }

    fn choices(&self, edge: u32, ends: &[Place]) -> SmallVec<[Choice<S>; 3]> {
        let mut choices = SmallVec::from_iter([Choice::leaving_the_edge()]);
        let is_repeated =
            |(index, end): (usize, &Place)| ends[..index].iter().any(|earlier| earlier.vertex == end.vertex);
        if let Some(leader) = ends.iter().min_by_key(|end| end.seniority)
            && !ends.iter().enumerate().any(is_repeated)
        {
            let field =
                |end: &Place| S::filled([end.slot], field_bits::<S>(), (leader.slot ^ end.slot) as u8);
            choices.push(Choice::new(ends.iter().map(field).fold(S::default(), S::bitor), &[edge]));
        }
        choices
    }

    fn joiner(&self, boundary: &mut dyn Iterator<Item = Place>, closed: &[Place]) -> Box<dyn Joiner<S>> {
        let mut seniorities = [0; 32];
        boundary
            .chain(closed.iter().copied())
            .for_each(|place| seniorities[place.slot as usize] = place.seniority);
        let bits = field_bits::<S>();
        let slots = 0..S::BITS / bits;
        let followers =
            closed.iter().filter(|place| self.connects_all && place.seniority > 0).map(|place| place.slot);
        Box::new(Merger {
            seniorities,
            ones: S::filled(slots.clone(), bits, 1),
            own_slots: slots.map(|slot| S::filled([slot], bits, slot as u8)).fold(S::default(), S::bitor),
            followers: S::filled(followers, bits, 1 << (bits - 1)),
            kept: !S::fields(closed.iter().map(|place| place.slot), bits),
        })
    }
}

struct Merger<S> {
    /// By slot.
    seniorities: [u32; 32],
    /// 1 in each field, and each field's own slot.
    ones: S,
    own_slots: S,
    /// The high bit of the field of each closed vertex that must not be a leader.
    followers: S,
    /// The fields of all vertices that are not closed.
    kept: S,
}

impl<S: State> Merger<S> {
    #[inline(always)]
    fn field(state: S, slot: u32) -> u8 {
        (state >> (slot * field_bits::<S>())).low_byte() & ((1 << field_bits::<S>()) - 1)
    }

    /// The high bit of each field that is zero.
    #[inline(always)]
    fn zero_fields(&self, state: S) -> S {
        let high = self.ones << (field_bits::<S>() - 1);
        let low = high - self.ones;
        !((state & low).wrapping_add(low) | state) & high
    }

    /// The state with the parts of two slots merged, and whether they were different parts.
    #[inline(always)]
    fn merged(&self, state: S, slots: [u32; 2]) -> (S, bool) {
        let leaders = state ^ self.own_slots;
        let (a, b) = (Self::field(leaders, slots[0]), Self::field(leaders, slots[1]));
        let is_junior = self.seniorities[usize::from(a) % 32] > self.seniorities[usize::from(b) % 32];
        let junior = std::hint::select_unpredictable(is_junior, a, b);
        let members = self.zero_fields(leaders ^ (self.ones * junior.into())) >> (field_bits::<S>() - 1);
        (state ^ (members * (a ^ b).into()), a != b)
    }

    /// The state without the closed vertices, and whether no part has ended too early.
    #[inline(always)]
    fn forgotten(&self, state: S) -> (S, bool) {
        (state & self.kept, self.zero_fields(state) & self.followers == S::default())
    }
}

impl<S: State> Joiner<S> for Merger<S> {
    /// Each vertex that has a leader in `other` takes one pass, which drops the states that fail.
    fn join(&self, states: &[S], other: S, results: &mut Batch<S>) -> usize {
        let followers = (0..S::BITS / field_bits::<S>()).filter(|&slot| Self::field(other, slot) != 0);
        let mut links = followers.map(|slot| [slot, slot ^ u32::from(Self::field(other, slot))]);
        let Some(first) = links.next() else { return results.fill(states, |state| self.forgotten(state)) };
        let count = results.fill(states, |state| self.merged(state, first));
        let count = links.fold(count, |count, link| results.refine(count, |state| self.merged(state, link)));
        if self.kept == !S::default() { count } else { results.refine(count, |state| self.forgotten(state)) }
    }
}
