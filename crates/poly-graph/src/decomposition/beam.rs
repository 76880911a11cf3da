//! A beam search for an order with a small frontier: of all beginnings of one length, the narrowest are continued.

use foldhash::HashSet;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::adjacency::Adjacency;

/// The numbers of beginnings that a search may keep.
const WIDTHS: std::ops::RangeInclusive<usize> = 2..=32_000;
const MAX_VERTICES: usize = 600;

/// The mark of a vertex is the number of its unreached neighbours, times two, plus this if it is unreached itself.
const UNREACHED: i16 = 1;
/// More than any mark can lose.
const TAKEN: i16 = 1 << 14;

#[derive(Clone, Copy)]
struct Beginning {
    frontier: usize,
    /// The sum of base^frontier so far.
    cost: f64,
    /// Of the set of its vertices.
    hash: u64,
    /// Its last vertex, and its index in the beam without that.
    vertex: u16,
    parent: u16,
}

/// By how much taking a vertex with this mark widens the frontier, plus one.
fn widening(mark: i16) -> usize {
    (mark as usize).div_ceil(2)
}

/// An order from a search of about so many `seconds`, unless the graph is too large for one. Each vertex of the frontier
/// multiplies the cost by `base`.
pub(super) fn search(adjacency: &Adjacency, base: f64, seconds: f64) -> Option<Vec<u32>> {
    let vertices = adjacency.vertices() as f64;
    let width = (seconds / (vertices * (1e-7 + 1e-9 * vertices))) as usize;
    (adjacency.vertices() <= MAX_VERTICES)
        .then(|| of_width(adjacency, base, width.clamp(*WIDTHS.start(), *WIDTHS.end())))
}

fn of_width(adjacency: &Adjacency, base: f64, width: usize) -> Vec<u32> {
    let vertices = adjacency.vertices();
    let rng = &mut StdRng::seed_from_u64(0);
    let keys: Vec<u64> = (0..vertices).map(|_| rng.random()).collect();
    let mut beam = vec![Beginning { frontier: 0, cost: 0.0, hash: 0, vertex: 0, parent: 0 }];
    // The marks of all vertices for each beginning in turn.
    let mut marks: Vec<i16> =
        (0..vertices as u32).map(|vertex| 2 * adjacency.of(vertex).len() as i16 + UNREACHED).collect();
    let (mut history, mut seen) = (Vec::new(), HashSet::default());
    let mut by_frontier: Vec<Vec<(u16, u16)>> = vec![Vec::new(); vertices + 1];
    for _ in 0..vertices {
        by_frontier.iter_mut().for_each(Vec::clear);
        for ((beginning, marks), parent) in beam.iter().zip(marks.chunks(vertices)).zip(0..) {
            let mut offer = |(&mark, vertex): (&i16, u16)| {
                by_frontier[beginning.frontier + widening(mark) - 1].push((parent, vertex))
            };
            let least = marks.iter().copied().fold(TAKEN, i16::min);
            // A vertex that does not widen the frontier is never better taken later.
            if widening(least) <= 1 {
                marks.iter().zip(0..).find(|(mark, _)| **mark == least).map(&mut offer);
            } else {
                let is_open =
                    |mark: i16| mark < TAKEN / 2 && (mark & UNREACHED == 0 || beginning.frontier == 0);
                marks.iter().zip(0..).filter(|(mark, _)| is_open(**mark)).for_each(offer);
            }
        }
        // The beam is sorted by cost, so of two ways to the same set the cheaper comes first.
        seen.clear();
        let offers = by_frontier.iter().enumerate().flat_map(|(frontier, offers)| {
            let (beam, keys, cost) = (&beam, &keys, base.powi(frontier as i32));
            offers.iter().map(move |&(parent, vertex)| {
                let old = beam[usize::from(parent)];
                Beginning {
                    frontier,
                    cost: old.cost + cost,
                    hash: old.hash ^ keys[usize::from(vertex)],
                    vertex,
                    parent,
                }
            })
        });
        beam = offers.filter(|beginning| seen.insert(beginning.hash)).take(width).collect();
        beam.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));

        let mut next = Vec::with_capacity(beam.len() * vertices);
        for (index, beginning) in beam.iter().enumerate() {
            next.extend_from_slice(&marks[usize::from(beginning.parent) * vertices..][..vertices]);
            take(adjacency, &mut next[index * vertices..], beginning.vertex.into());
        }
        marks = next;
        history.push(beam.iter().map(|beginning| (beginning.parent, beginning.vertex)).collect::<Vec<_>>());
    }
    let backwards = history.iter().rev().scan(0, |index, beam| {
        let (parent, vertex) = beam[*index];
        *index = parent.into();
        Some(u32::from(vertex))
    });
    backwards.collect::<Vec<_>>().into_iter().rev().collect()
}

fn take(adjacency: &Adjacency, marks: &mut [i16], vertex: u32) {
    for new in adjacency.of(vertex).iter().map(|link| link.to).chain([vertex]) {
        if marks[new as usize] & UNREACHED != 0 {
            marks[new as usize] -= UNREACHED;
            adjacency.of(new).iter().for_each(|link| marks[link.to as usize] -= 2);
        }
    }
    marks[vertex as usize] = TAKEN;
}
