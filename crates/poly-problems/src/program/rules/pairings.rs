//! States for one simple cycle. Its edges so far are paths, and a state pairs their open ends.
//!
//! A field is zero for a vertex without an edge. Otherwise it holds its own slot XOR that of the other end of its path, or XOR
//! a slot that no vertex has if it has both its edges. After the fields, one bit says that the cycle is closed. In a
//! digraph, a bit for each slot then says whether a path ends there rather than starts.

use poly_graph::decomposition::{Cut, Meeting, Model};
use smallvec::SmallVec;

use super::distances::Distances;
use super::{Bag, Batch, Fields, Joiner, Place, Rule, Rules, State};

pub(crate) struct Pairings {
    pub(crate) is_directed: bool,
    /// The cycle must pass through all vertices from this one on.
    pub(crate) first_required: u32,
}

impl Rules for Pairings {
    fn most_states(&self, vertices: u32) -> f64 {
        let partners = 3.0 + f64::from(vertices).sqrt() * if self.is_directed { 2.0 } else { 1.0 };
        2.0 * partners.powi(vertices as i32)
    }

    fn slots_of_a_run(&self) -> u32 {
        6
    }

    fn keeps_piles_apart(&self) -> bool {
        true
    }
}

impl Model for Pairings {
    fn largest_bag(&self) -> usize {
        31
    }

    fn growth(&self) -> f64 {
        2.8
    }

    fn bundle(&self) -> usize {
        2
    }

    /// A fit to grids. Graphs that are far from planar have more.
    fn states(&self, cut: Cut) -> f64 {
        let (boundary, edges) = (cut.boundary as f32, cut.edges as f32);
        let by_boundary = 1.7 * boundary - 0.45 * cut.barely_inside as f32 - 1.0;
        f64::from(by_boundary.min(edges - 0.9 * cut.closed as f32).max(0.0).exp2())
    }

    fn seconds(&self, meeting: Meeting) -> f64 {
        super::seconds_by_passes(meeting, 2e-9)
    }
}

/// Where the parts of a state stand.
#[derive(Clone, Copy)]
struct Format<S> {
    fields: Fields,
    /// The high bit of each field, and its other bits.
    high: S,
    low: S,
    /// Each field as it is for a vertex that has both its edges.
    all_full: S,
    is_closed: S,
    /// The bit of slot 0 that says whether a path ends there. It is zero without directions.
    first_head: S,
}

impl<S: State> Format<S> {
    fn new(fields: Fields, is_directed: bool) -> Self {
        let Fields { slots, bits, .. } = fields;
        let (high, nobody) = (S::filled(0..slots, bits, 1 << (bits - 1)), (1u8 << bits) - 1);
        let all_full =
            (0..slots).map(|slot| S::filled([slot], bits, nobody ^ slot as u8)).fold(S::default(), S::bitor);
        let is_closed = S::from(1) << (slots * bits);
        let first_head = if is_directed { is_closed << 1 } else { S::default() };
        Self { fields, high, low: S::fields(0..slots, bits) ^ high, all_full, is_closed, first_head }
    }

    /// The slot that stands for no other end.
    #[inline(always)]
    fn nobody(&self) -> u32 {
        (1 << self.fields.bits) - 1
    }

    #[inline(always)]
    fn in_field(&self, slot: u32, content: u32) -> S {
        S::from(content as u8) << (slot * self.fields.bits % S::BITS)
    }

    /// The other end of a vertex's path, which is itself if it has no edge.
    #[inline(always)]
    fn mate(&self, state: S, slot: u32) -> u32 {
        u32::from((state >> (slot * self.fields.bits)).low_byte()) & self.nobody() ^ slot
    }

    /// The high bit of each field that is not zero.
    #[inline(always)]
    fn nonzero(&self, state: S) -> S {
        ((state & self.low).wrapping_add(self.low) | state) & self.high
    }

    /// The high bit of each field of a vertex that has one edge.
    #[inline(always)]
    fn open_ends(&self, state: S) -> S {
        self.nonzero(state) & self.nonzero(state ^ self.all_full)
    }

    /// The state with a further path from `start` to `end`, and whether that is possible.
    #[inline(always)]
    fn linked(&self, state: S, start: u32, end: u32) -> (S, bool) {
        let (zero, nobody) = (S::default(), self.nobody());
        let (before, after) = (self.mate(state, start), self.mate(state, end));
        let closes = before == end;
        // Each of the two gets its second edge. If it had none, the change of its far end then undoes that.
        let filled = self.in_field(start, before ^ nobody) ^ self.in_field(end, after ^ nobody);
        let old = |near: u32, far: u32| if near == far { nobody } else { near };
        let relinked = self.in_field(before, old(start, before) ^ after)
            ^ self.in_field(after, old(end, after) ^ before);
        let mut changed = state ^ filled ^ std::hint::select_unpredictable(closes, self.is_closed, relinked);
        let mut fits = (before != nobody) & (after != nobody) & (state & self.is_closed == zero);
        if self.first_head != zero {
            let (at_start, at_end) = (self.first_head << start, self.first_head << end);
            fits &= ((before == start) | (state & at_start != zero)) & (state & at_end == zero);
            changed = changed & !at_start | if after == end { at_end } else { zero };
        }
        (changed, fits)
    }
}

impl<S: State> Rule<S> for Pairings {
    fn fields(&self, slots: u32) -> Fields {
        let bits = if slots < 16 { 4 } else { 5 };
        Fields { slots, bits, used_bits: slots * bits + 1 + if self.is_directed { slots } else { 0 } }
    }

    fn taking(&self, fields: Fields, ends: &[Place]) -> SmallVec<[S; 2]> {
        let (format, start, end) = (Format::<S>::new(fields, self.is_directed), ends[0].slot, ends[1].slot);
        let of_loop = || format.in_field(start, format.nobody() ^ start) | format.is_closed;
        SmallVec::from_iter([if start == end {
            of_loop()
        } else {
            format.linked(S::default(), start, end).0
        }])
    }

    fn joiner(&self, fields: Fields, bag: &Bag) -> Box<dyn Joiner<S>> {
        let format = Format::new(fields, self.is_directed);
        let slots = |places: &[Place], is_required: bool| {
            let own = places.iter().filter(|place| (place.vertex >= self.first_required) == is_required);
            S::fields(own.map(|place| place.slot), fields.bits)
        };
        let required = slots(bag.closed, true);
        let closed = required | slots(bag.closed, false);
        let distances = bag.outside.as_ref().map(|outside| Distances::new(outside, bag.boundary));
        Box::new(Linker { format, required, closed, optional: slots(bag.boundary, false), distances })
    }

    fn accepted(&self, fields: Fields) -> S {
        Format::new(fields, self.is_directed).is_closed
    }

    /// The degrees.
    fn outline(&self, fields: Fields, states: &mut [S]) {
        let format = Format::<S>::new(fields, self.is_directed);
        states.iter_mut().for_each(|state| {
            *state = format.nonzero(*state) | format.nonzero(*state ^ format.all_full) >> 1
        });
    }
}

struct Linker<S> {
    format: Format<S>,
    /// The fields of the closed vertices, and of those among them that the cycle must pass through.
    closed: S,
    required: S,
    /// The fields of the other vertices that it need not pass through.
    optional: S,
    distances: Option<Distances>,
}

impl<S: State> Linker<S> {
    /// The state without the closed vertices, and whether it may still become a solution.
    #[inline(always)]
    fn forgotten(&self, state: S) -> (S, bool) {
        let (format, zero) = (&self.format, S::default());
        let is_closed = state & format.is_closed != zero;
        let may_not_be_open = std::hint::select_unpredictable(is_closed, !zero, self.closed);
        // No edge can follow a closed cycle, so it does not matter which vertices it has used.
        let cleared = self.closed | std::hint::select_unpredictable(is_closed, self.optional, zero);
        let fits =
            (format.open_ends(state) & may_not_be_open) | ((state ^ format.all_full) & self.required) == zero;
        (state & !cleared, fits)
    }
}

impl<S: State> Joiner<S> for Linker<S> {
    /// Each path of `other` takes one pass. The last pass also forgets.
    fn join(&self, states: &[S], other: S, results: &mut Batch<S>) -> usize {
        let (format, zero) = (self.format, S::default());
        let (mut links, mut full) = (SmallVec::<[[u32; 2]; 8]>::new(), other & format.is_closed);
        for slot in 0..format.fields.slots {
            let (mate, is_directed) = (format.mate(other, slot), format.first_head != zero);
            if mate == format.nobody() {
                full = full | format.in_field(slot, mate);
            } else if mate != slot
                && if is_directed { other & format.first_head << slot == zero } else { slot < mate }
            {
                links.push([slot, mate]);
            }
        }
        // What `other` has used up must be untouched. That includes the one chance to close the cycle.
        let with_full = |state: S| (state | other & full, state & full == zero);
        let link = |state: S, [start, end]: [u32; 2]| format.linked(state, start, end);
        let and_forget = |(state, fits): (S, bool)| {
            let (state, still_fits) = self.forgotten(state);
            (state, fits & still_fits)
        };
        match links[..] {
            [] => results.fill(states, |state| and_forget(with_full(state))),
            [only] if full == zero => results.fill(states, |state| and_forget(link(state, only))),
            [ref first @ .., last] => {
                let count = results.fill(states, with_full);
                let count =
                    first.iter().fold(count, |count, &path| results.refine(count, |state| link(state, path)));
                results.refine(count, |state| and_forget(link(state, last)))
            }
        }
    }

    fn least_further_edges(&self) -> Option<Box<dyn Fn(S) -> u32 + '_>> {
        let (format, distances) = (self.format, self.distances.as_ref()?);
        Some(Box::new(move |state| {
            if state & format.is_closed != S::default() {
                return 0;
            }
            let (mut open, mut ends) = (format.open_ends(state), SmallVec::<[[u8; 2]; 36]>::new());
            while open != S::default() {
                let slot = if format.fields.bits == 4 {
                    open.trailing_zeros() / 4
                } else {
                    open.trailing_zeros() / 5
                };
                ends.push([slot as u8, format.mate(state, slot) as u8]);
                open = open & (open - 1.into());
            }
            distances.to_close(&mut ends)
        }))
    }
}
