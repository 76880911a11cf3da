//! States that say which vertices are connected. Joining merges their parts.
//!
//! Each vertex knows the slot of its leader, which is the vertex of its part that is forgotten last. So forgetting a vertex
//! changes no other slot, and forgetting a leader ends its part. A field holds the leader's slot XOR its own.
//!
//! Where only some terminals are to be connected, the first of them is never forgotten. After the fields, a bit for each slot
//! marks the leaders of the other parts that have a forgotten terminal.

use poly_graph::decomposition::{Cut, Meeting, Model};
use smallvec::SmallVec;

use super::{Bag, Batch, Fields, Joiner, Place, Rule, Rules, State};

pub(crate) struct Partitions {
    pub(crate) connects: Connects,
    pub(crate) allows_cycles: bool,
}

/// The vertices that a solution must connect. The whole graph must connect them.
pub(crate) enum Connects {
    Nothing,
    All,
    Terminals { first: u32, is_terminal: Vec<bool> },
}

impl Partitions {
    pub(crate) fn acyclic(connects_all: bool) -> Self {
        Self { connects: if connects_all { Connects::All } else { Connects::Nothing }, allows_cycles: false }
    }
}

const fn field_bits<S: State>() -> u32 {
    if S::BITS == 64 { 4 } else { 5 }
}

impl Rules for Partitions {
    /// Berend and Tassa's bound on the Bell numbers.
    fn most_states(&self, vertices: u32) -> f64 {
        let size = f64::from(vertices.max(1));
        let for_marks = if self.pinned().is_some() { 3.0 } else { 1.0 };
        (for_marks * 0.792 * size / (size + 1.0).ln()).powf(size)
    }

    fn slots_of_a_run(&self) -> u32 {
        9
    }

    fn keeps_piles_apart(&self) -> bool {
        false
    }

    fn pinned(&self) -> Option<u32> {
        if let Connects::Terminals { first, .. } = self.connects { Some(first) } else { None }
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
        super::seconds_by_passes(meeting, 4e-9)
    }
}

impl<S: State> Rule<S> for Partitions {
    fn fields(&self, slots: u32) -> Fields {
        let (bits, marks) = (field_bits::<S>(), u32::from(self.pinned().is_some()));
        Fields { slots, bits, used_bits: slots * (bits + marks) }
    }

    fn taking(&self, fields: Fields, ends: &[Place]) -> SmallVec<[S; 2]> {
        let is_repeated =
            |(index, end): (usize, &Place)| ends[..index].iter().any(|earlier| earlier.vertex == end.vertex);
        let may_be_taken = self.allows_cycles || !ends.iter().enumerate().any(is_repeated);
        let with_leader = |leader: &Place| {
            let field = |end: &Place| S::filled([end.slot], fields.bits, (leader.slot ^ end.slot) as u8);
            ends.iter().map(field).fold(S::default(), S::bitor)
        };
        ends.iter()
            .min_by_key(|end| end.seniority)
            .filter(|_| may_be_taken)
            .map(with_leader)
            .into_iter()
            .collect()
    }

    fn joiner(
        &self,
        Fields { slots, bits, .. }: Fields,
        &Bag { boundary, closed, .. }: &Bag,
    ) -> Box<dyn Joiner<S>> {
        let mut seniorities = [0; 32];
        boundary.iter().chain(closed).for_each(|place| seniorities[place.slot as usize] = place.seniority);
        let closed_slots = |wanted: &dyn Fn(&Place) -> bool| -> SmallVec<[u32; 4]> {
            closed.iter().filter(|place| wanted(place)).map(|place| place.slot).collect()
        };
        let followers = closed_slots(&|place| matches!(self.connects, Connects::All) && place.seniority > 0);
        let marks = match &self.connects {
            Connects::Terminals { is_terminal, .. } => Some(Marks {
                offset: slots * bits,
                closed: S::filled(closed_slots(&|_| true), 1, 1) << (slots * bits),
                closed_terminals: closed_slots(&|place| is_terminal[place.vertex as usize]),
            }),
            _ => None,
        };
        Box::new(Merger {
            slots,
            allows_cycles: self.allows_cycles,
            seniorities,
            ones: S::filled(0..slots, bits, 1),
            own_slots: (0..slots)
                .map(|slot| S::filled([slot], bits, slot as u8))
                .fold(S::default(), S::bitor),
            followers: S::filled(followers, bits, 1 << (bits - 1)),
            kept: !S::fields(closed_slots(&|_| true), bits),
            marks,
        })
    }
}

struct Marks<S> {
    /// The position of the mark of slot 0, which is never set.
    offset: u32,
    /// The marks of the closed vertices.
    closed: S,
    closed_terminals: SmallVec<[u32; 4]>,
}

struct Merger<S> {
    slots: u32,
    allows_cycles: bool,
    marks: Option<Marks<S>>,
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

    /// The state with the parts of two slots merged, and whether that is allowed.
    #[inline(always)]
    fn merged(&self, state: S, slots: [u32; 2]) -> (S, bool) {
        let leaders = state ^ self.own_slots;
        let (a, b) = (Self::field(leaders, slots[0]), Self::field(leaders, slots[1]));
        let is_junior = self.seniorities[usize::from(a) % 32] > self.seniorities[usize::from(b) % 32];
        let junior = std::hint::select_unpredictable(is_junior, a, b);
        let members = self.zero_fields(leaders ^ (self.ones * junior.into())) >> (field_bits::<S>() - 1);
        let mut merged = state ^ (members * (a ^ b).into());
        if let Some(marks) = &self.marks {
            let moved = merged >> (marks.offset + u32::from(junior)) & 1.into();
            let senior = junior ^ a ^ b;
            merged = merged ^ moved << (marks.offset + u32::from(junior));
            merged = merged | (moved & u8::from(senior != 0).into()) << (marks.offset + u32::from(senior));
        }
        (merged, self.allows_cycles | (a != b))
    }

    /// The state with the part of a slot marked.
    #[inline(always)]
    fn marked(&self, state: S, slot: u32, marks: &Marks<S>) -> S {
        let leader = Self::field(state ^ self.own_slots, slot);
        state | S::from(u8::from(leader != 0)) << (marks.offset + u32::from(leader))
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
        let followers = (0..self.slots).filter(|&slot| Self::field(other, slot) != 0);
        let mut links = followers.map(|slot| [slot, slot ^ u32::from(Self::field(other, slot))]);
        let mut count = match (links.next(), &self.marks) {
            (None, None) => return results.fill(states, |state| self.forgotten(state)),
            (None, Some(_)) => results.fill(states, |state| (state, true)),
            (Some(first), _) => results.fill(states, |state| self.merged(state, first)),
        };
        count = links.fold(count, |count, link| results.refine(count, |state| self.merged(state, link)));
        if let Some(marks) = &self.marks {
            let of_other =
                (0..self.slots).filter(|slot| other >> (marks.offset + slot) & 1.into() != S::default());
            for slot in of_other.chain(marks.closed_terminals.iter().copied()) {
                results.refine(count, |state| (self.marked(state, slot, marks), true));
            }
            count = results.refine(count, |state| (state, state & marks.closed == S::default()));
        }
        if self.kept == !S::default() { count } else { results.refine(count, |state| self.forgotten(state)) }
    }
}
