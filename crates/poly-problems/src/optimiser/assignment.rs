//! Lightest bipartite perfect matchings, and so cycle covers, by shortest augmenting paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::partition_search::{Solved, Solver, Status};
use crate::cost::Cost;
use poly_graph::adjacency::Link;

use crate::problem::Assignment;

/// So many edges of a row are sorted. A search seldom needs the others, and then it needs most of them.
const SORTED: usize = 24;

pub(crate) struct Hungarian<'a, C> {
    costs: &'a [C],
    assignment: &'a Assignment,
    /// The least cost in each column. What an edge costs beyond that is its excess.
    floors: Vec<C>,
    /// The edges of each row in turn, with their columns. The first `SORTED` have the least excess, and ascend.
    entries: Vec<Link>,
    starts: Vec<usize>,
}

impl<'a, C: Cost> Hungarian<'a, C> {
    pub(crate) fn new(assignment: &'a Assignment, costs: &'a [C]) -> Self {
        let (mut floors, mut starts) = (vec![None; assignment.order], vec![0; assignment.order + 2]);
        for (edge, [row, column]) in assignment.entries() {
            starts[row + 2] += 1;
            if floors[column].is_none_or(|floor| costs[edge] < floor) {
                floors[column] = Some(costs[edge]);
            }
        }
        let floors: Vec<C> = floors.into_iter().map(Option::unwrap_or_default).collect();
        (2..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let mut entries = vec![Link::default(); starts.pop().unwrap_or(0)];
        for (edge, [row, column]) in assignment.entries() {
            entries[starts[row + 1]] = Link { to: column as u32, edge: edge as u32 };
            starts[row + 1] += 1;
        }
        let excess = |link: &Link| costs[link.edge as usize] - floors[link.to as usize];
        for bounds in starts.windows(2) {
            put_least_first(&mut entries[bounds[0]..bounds[1]], excess);
        }
        Self { costs, assignment, floors, entries, starts }
    }

    fn row(&self, row: usize) -> &[Link] {
        &self.entries[self.starts[row]..self.starts[row + 1]]
    }

    /// The row and the column of an edge.
    fn cell(&self, edge: u32) -> [usize; 2] {
        self.assignment.cells[edge as usize].expect("it is in a row").map(|index| index as usize)
    }

    /// Matches the free row `start` along a lightest path. `owner` is each column's edge, and under `prices`
    /// every matched row has its cheapest edge.
    fn augment(
        &self,
        start: usize,
        status: &[Status],
        owner: &mut [Option<u32>],
        prices: &mut [C],
    ) -> Option<()> {
        let (mut distance, mut via) = (vec![C::inf(); prices.len()], vec![0; prices.len()]);
        let (mut queue, mut settled, mut mate) = (BinaryHeap::new(), Vec::new(), vec![0; prices.len()]);
        let (mut row, mut offset, mut to_free_column) = (start, C::ZERO, C::inf());
        let least_markup = self.floors.iter().zip(&*prices).map(|(&floor, &price)| floor - price).min()?;
        let (mut column, length) = loop {
            for (position, &Link { to, edge }) in self.row(row).iter().enumerate() {
                let (column, paid) = (to as usize, offset + self.costs[edge as usize]);
                // Neither this edge nor a later one can improve on a path that is known.
                if position < SORTED && paid - self.floors[column] + least_markup >= to_free_column {
                    break;
                }
                let reached = paid - prices[column];
                if reached < distance[column].min(to_free_column)
                    && status[edge as usize] != Status::Banned
                    && owner[column].is_none_or(|own| status[own as usize] != Status::Forced)
                {
                    (distance[column], via[column]) = (reached, edge);
                    to_free_column = if owner[column].is_none() { reached } else { to_free_column };
                    queue.push(Reverse((reached, owner[column].is_some(), column)));
                }
            }
            let is_current =
                |&Reverse((reached, _, column)): &Reverse<(C, bool, usize)>| reached == distance[column];
            let Reverse((reached, _, column)) = std::iter::from_fn(|| queue.pop()).find(is_current)?;
            let Some(own) = owner[column] else { break (column, reached) };
            (row, offset) = (self.cell(own)[0], reached - self.costs[own as usize] + prices[column]);
            mate[row] = column;
            settled.push(column);
        };
        settled.into_iter().for_each(|column| prices[column] -= length - distance[column]);
        loop {
            owner[column] = Some(via[column]);
            match self.cell(via[column])[0] {
                row if row == start => return Some(()),
                row => column = mate[row],
            }
        }
    }

    /// The edges of the row of `own`, each with its column and how much dearer than `own` it is under `prices`.
    fn slacks(&self, own: u32, prices: &[C]) -> impl Iterator<Item = (u32, usize, C)> {
        let [row, column] = self.cell(own);
        let least = self.costs[own as usize] - prices[column];
        self.row(row).iter().map(move |&Link { to, edge }| {
            (edge, to as usize, self.costs[edge as usize] - prices[to as usize] - least)
        })
    }

    /// The edges whose perfect matchings are the lightest ones, if there is any.
    pub(crate) fn tight_edges(&self) -> Option<Vec<bool>> {
        let Solved { edges, hint: prices } = self.lightest(&vec![Status::Free; self.costs.len()], None)?;
        let mut is_tight = vec![false; self.costs.len()];
        for (edge, _, slack) in edges.into_iter().flat_map(|own| self.slacks(own, &prices)) {
            is_tight[edge as usize] = slack == C::ZERO;
        }
        Some(is_tight)
    }
}

/// Moves the `SORTED` links of least `excess` to the front, in order.
fn put_least_first<C: Cost>(row: &mut [Link], excess: impl Fn(&Link) -> C) {
    if row.len() > SORTED {
        row.select_nth_unstable_by_key(SORTED, &excess);
    }
    let sorted = SORTED.min(row.len());
    row[..sorted].sort_unstable_by_key(excess);
}

impl<C: Cost> Solver<C> for Hungarian<'_, C> {
    /// The prices of the columns, with which one augmentation repairs a banned edge.
    type Hint = Vec<C>;

    /// The edges come in the order of their columns.
    fn lightest(&self, status: &[Status], parent: Option<&Solved<Vec<C>>>) -> Option<Solved<Vec<C>>> {
        let order = self.assignment.order;
        let (mut owner, mut is_free) = (vec![None; order], vec![true; order]);
        let mut prices = parent.map_or_else(|| self.floors.clone(), |parent| parent.hint.clone());
        for &edge in parent
            .iter()
            .flat_map(|parent| &parent.edges)
            .filter(|&&edge| status[edge as usize] != Status::Banned)
        {
            let [row, column] = self.cell(edge);
            (owner[column], is_free[row]) = (Some(edge), false);
        }
        (0..order)
            .filter(|&row| is_free[row])
            .try_for_each(|row| self.augment(row, status, &mut owner, &mut prices))?;
        Some(Solved { edges: owner.into_iter().flatten().collect(), hint: prices })
    }

    /// The row of a banned edge needs a later column, and its column a later row, unless a parallel edge serves both.
    fn surcharges(
        &self,
        status: &[Status],
        Solved { edges, hint: prices }: &Solved<Vec<C>>,
    ) -> Vec<Option<C>> {
        let mut least: Vec<[Option<C>; 3]> = vec![[None; 3]; edges.len()];
        let is_free = |edge: u32| status[edge as usize] == Status::Free;
        for (own_column, &own) in edges.iter().enumerate().filter(|(_, own)| is_free(**own)) {
            for (edge, column, slack) in self.slacks(own, prices) {
                let kind = (column.cmp(&own_column) as isize + 1) as usize;
                let least = &mut least[column.min(own_column)][kind];
                if least.is_none_or(|least| slack < least)
                    && edge != own
                    && is_free(edge)
                    && is_free(edges[column])
                {
                    *least = Some(slack);
                }
            }
        }
        let surcharge = |[of_column, parallel, of_row]: [Option<C>; 3]| {
            of_column.zip(of_row).map(|(a, b)| a + b).into_iter().chain(parallel).min()
        };
        least.into_iter().map(surcharge).collect()
    }
}
