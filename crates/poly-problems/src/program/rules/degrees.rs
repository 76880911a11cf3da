//! States that hold the degree of each vertex. Joining adds them.

use poly_graph::decomposition::{Cut, Meeting, Model};
use smallvec::SmallVec;

use super::{Bag, Batch, Fields, Joiner, Place, Rule, Rules, State};

pub(crate) enum Degrees {
    /// Each vertex gets the degree 1, so the solutions are matchings.
    One {
        /// The vertices that may also keep the degree 0. It is empty if there are none.
        is_optional: Vec<bool>,
    },
    /// Each vertex gets the degree 2, and an edge may count twice.
    Two,
}

impl Degrees {
    /// The degree that a vertex must reach, which is also the number of bits of its slot.
    fn full(&self) -> u32 {
        if matches!(self, Self::One { .. }) { 1 } else { 2 }
    }
}

impl Rules for Degrees {
    fn most_states(&self, vertices: u32) -> f64 {
        self.growth().powi(vertices as i32)
    }

    fn slots_of_a_run(&self) -> u32 {
        if self.full() == 1 { 14 } else { 8 }
    }

    fn keeps_piles_apart(&self) -> bool {
        true
    }
}

impl Model for Degrees {
    fn largest_bag(&self) -> usize {
        (u128::BITS / self.full()) as usize
    }

    fn growth(&self) -> f64 {
        f64::from(self.full() + 1)
    }

    fn bundle(&self) -> usize {
        if self.full() == 1 { 11 } else { 2 }
    }

    fn states(&self, cut: Cut) -> f64 {
        // Parity rules out half of the degrees. The edges of a star exclude each other.
        let by_degrees = (self.most_states(cut.boundary) / 2.0).max(1.0);
        let is_star = cut.closed == 0 && cut.boundary == cut.edges + 1 && cut.barely_inside >= cut.edges;
        by_degrees.min(if is_star {
            f64::from(cut.boundary).powi(self.full() as i32)
        } else {
            self.most_states(cut.edges.min(200))
        })
    }

    /// Each of those vertices is matched to at most one of the boundary.
    fn states_of_whole_vertices(&self, cut: Cut) -> f64 {
        if self.full() == 2 || cut.closed >= cut.boundary {
            return self.states(cut);
        }
        let binomials = (1..=cut.closed).scan(1.0, |binomial, size| {
            *binomial *= f64::from(cut.boundary + 1 - size) / f64::from(size);
            Some(*binomial)
        });
        self.states(cut).min(f64::from(cut.boundary) + binomials.sum::<f64>() / 2.0)
    }

    fn seconds(&self, meeting: Meeting) -> f64 {
        const FOR_A_JOIN: f64 = 6e-7;
        const FOR_A_STATE: f64 = 1e-9;
        const FOR_A_TEST: f64 = 0.3e-9;
        const FOR_A_PAIR: f64 = 2e-9;
        let [one, other] = meeting.states;
        let agreeing = one * other / self.most_states(meeting.closed.min(meeting.shared));
        let share_that_fits = 0.75f64.powi(meeting.shared.saturating_sub(meeting.closed) as i32);
        FOR_A_JOIN + FOR_A_STATE * (one + other) + agreeing * (FOR_A_TEST + FOR_A_PAIR * share_that_fits)
    }
}

impl<S: State> Rule<S> for Degrees {
    fn fields(&self, slots: u32) -> Fields {
        Fields { slots, bits: self.full(), used_bits: slots * self.full() }
    }

    fn taking(&self, _: Fields, ends: &[Place]) -> SmallVec<[S; 2]> {
        let least = if ends[0].vertex == ends[1].vertex { 2 } else { 1 };
        (least..=self.full())
            .map(|degree| S::filled(ends.iter().map(|end| end.slot), self.full(), degree as u8))
            .collect()
    }

    fn joiner(&self, _: Fields, &Bag { closed, .. }: &Bag) -> Box<dyn Joiner<S>> {
        let is_optional = |place: &Place| matches!(self, Self::One { is_optional } if is_optional.get(place.vertex as usize) == Some(&true));
        let (bits, required) =
            (self.full(), closed.iter().filter(|place| !is_optional(place)).map(|place| place.slot));
        Box::new(Adder {
            required: S::fields(required.clone(), bits),
            full: S::filled(required, bits, bits as u8),
            kept: !S::fields(closed.iter().map(|place| place.slot), bits),
            low_bits: (bits == 2).then(|| S::filled(0..S::BITS / 2, 2, 1)),
        })
    }
}

struct Adder<S> {
    /// The fields of the closed vertices that must have their full degree, and that degree in each.
    required: S,
    full: S,
    /// The fields of all vertices that are not closed.
    kept: S,
    /// The low bit of each field, if a field has two.
    low_bits: Option<S>,
}

impl<S: State> Joiner<S> for Adder<S> {
    fn join(&self, states: &[S], other: S, results: &mut Batch<S>) -> usize {
        // The degree 1 leaves no room for 2, and 2 leaves room for 0 alone.
        let excluded =
            self.low_bits.map_or(other, |low| (other & low) << 1 | other & !low | (other & !low) >> 1);
        let ([required, expected], kept) = (self.demand(other), self.kept);
        let tested = required | excluded;
        results.fill(states, |state| (state.wrapping_add(other) & kept, state & tested == expected))
    }

    fn demand(&self, other: S) -> [S; 2] {
        [self.required, self.full - (other & self.required)]
    }
}
