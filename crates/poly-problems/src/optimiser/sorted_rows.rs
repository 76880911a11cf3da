//! The rows of a cost matrix, each with its most promising edges first.

use poly_graph::adjacency::Link;

use crate::cost::Cost;
use crate::problem::Assignment;

/// So many edges of a row are sorted. A search seldom needs the others, and then it needs most of them.
pub(super) const SORTED: usize = 24;

pub(super) struct SortedRows<C> {
    /// A price for each column. What an edge costs beyond that is its excess.
    pub(super) floors: Vec<C>,
    /// The edges of each row in turn, with their columns. The first `SORTED` have the least excess, and ascend.
    links: Vec<Link>,
    starts: Vec<usize>,
}

impl<C: Cost> SortedRows<C> {
    /// The floor of a column is its least cost.
    pub(super) fn new(assignment: &Assignment, costs: &[C]) -> Self {
        let (mut floors, mut starts) = (vec![None; assignment.order], vec![0; assignment.order + 2]);
        for (edge, [row, column]) in assignment.entries() {
            starts[row + 2] += 1;
            if floors[column].is_none_or(|floor| costs[edge] < floor) {
                floors[column] = Some(costs[edge]);
            }
        }
        (2..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let mut links = vec![Link::default(); starts.pop().unwrap_or(0)];
        for (edge, [row, column]) in assignment.entries() {
            links[starts[row + 1]] = Link { to: column as u32, edge: edge as u32 };
            starts[row + 1] += 1;
        }
        let mut rows = Self { floors: Vec::new(), links, starts };
        rows.sort_by(floors.into_iter().map(Option::unwrap_or_default).collect(), costs);
        rows
    }

    pub(super) fn sort_by(&mut self, floors: Vec<C>, costs: &[C]) {
        let excess = |link: &Link| costs[link.edge as usize] - floors[link.to as usize];
        for bounds in self.starts.windows(2) {
            let row = &mut self.links[bounds[0]..bounds[1]];
            let sorted = SORTED.min(row.len());
            row[..sorted].sort_unstable_by_key(excess);
            // Few later edges are cheaper than all that are sorted so far, unless the row descends. So it is read from both ends.
            let (head, tail) = row.split_at_mut(sorted);
            let Some(mut highest) = head.last().map(excess) else { continue };
            for step in 0..tail.len() {
                let index = if step % 2 == 0 { step / 2 } else { tail.len() - 1 - step / 2 };
                let link = &mut tail[index];
                let own = excess(link);
                if own < highest {
                    let position = head.partition_point(|other| excess(other) <= own);
                    std::mem::swap(link, &mut head[sorted - 1]);
                    head[position..].rotate_right(1);
                    highest = excess(&head[sorted - 1]);
                }
            }
        }
        self.floors = floors;
    }

    #[inline]
    pub(super) fn of(&self, row: usize) -> &[Link] {
        &self.links[self.starts[row]..self.starts[row + 1]]
    }

    /// What any edge costs at least under `prices`, beyond its excess.
    pub(super) fn least_markup(&self, prices: &[C]) -> C {
        self.floors.iter().zip(prices).map(|(&floor, &price)| floor - price).min().unwrap_or_default()
    }
}
