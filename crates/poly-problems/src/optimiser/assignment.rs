//! Lightest bipartite perfect matchings, and so cycle covers, by shortest augmenting paths.

use std::cell::RefCell;
use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use poly_graph::adjacency::Link;

use super::partition_search::{Solved, Solver, Status};
use super::sorted_rows::{SORTED, SortedRows};
use crate::cost::Cost;
use crate::problem::Assignment;

pub(crate) struct Hungarian<'a, C: Ord> {
    costs: &'a [C],
    assignment: &'a Assignment,
    rows: SortedRows<C>,
    paths: RefCell<Paths<C>>,
}

/// The state of Dijkstra's algorithm. It is kept only for its memory.
#[derive(Default)]
struct Paths<C: Ord> {
    /// For each column.
    distances: Vec<C>,
    /// The last edge of the path to each column.
    via: Vec<u32>,
    /// The column of each row that has been reached.
    mates: Vec<usize>,
    queue: BinaryHeap<Reverse<(C, u32)>>,
    settled: Vec<usize>,
}

/// Under the `prices`, every matched row has its cheapest edge.
struct Matching<C> {
    /// The edge of each column, or `FREE`.
    owners: Vec<u32>,
    prices: Vec<C>,
}

const FREE: u32 = u32::MAX;

impl<'a, C: Cost> Hungarian<'a, C> {
    pub(crate) fn new(assignment: &'a Assignment, costs: &'a [C]) -> Self {
        let order = assignment.order;
        let paths = Paths {
            distances: vec![C::inf(); order],
            via: vec![0; order],
            mates: vec![0; order],
            ..Paths::default()
        };
        Self { costs, assignment, rows: SortedRows::new(assignment, costs), paths: paths.into() }
    }

    /// The row and the column of an edge.
    fn cell(&self, edge: u32) -> [usize; 2] {
        self.assignment.cells[edge as usize].expect("it is in a row").map(|index| index as usize)
    }

    /// Matches the free row `start` along a lightest path, if one is shorter than `limit`.
    fn augment(
        &self,
        start: usize,
        mut limit: C,
        status: &[Status],
        matching: &mut Matching<C>,
    ) -> Option<()> {
        let Matching { owners, prices } = matching;
        let Paths { distances, via, mates, queue, settled } = &mut *self.paths.borrow_mut();
        distances.fill(C::inf());
        queue.clear();
        settled.clear();
        let least_markup = self.rows.least_markup(prices);
        let (mut row, mut offset, mut end) = (start, C::ZERO, None);
        loop {
            for (position, &Link { to, edge }) in self.rows.of(row).iter().enumerate() {
                let (column, paid) = (to as usize, offset + self.costs[edge as usize]);
                // Neither this edge nor a later one can improve on a path that is known.
                if position < SORTED && paid - self.rows.floors[column] + least_markup >= limit {
                    break;
                }
                let reached = paid - prices[column];
                if reached >= distances[column] || reached >= limit || status[edge as usize] == Status::Banned
                {
                    continue;
                }
                match owners[column] {
                    FREE => (limit, end) = (reached, Some(column)),
                    own if status[own as usize] == Status::Forced => continue,
                    _ => queue.push(Reverse((reached, to))),
                }
                (distances[column], via[column]) = (reached, edge);
            }
            let mut nearest =
                std::iter::from_fn(|| queue.pop()).map(|Reverse((reached, to))| (reached, to as usize));
            let next = nearest.find(|&(reached, column)| reached >= limit || reached == distances[column]);
            let Some((reached, column)) = next.filter(|&(reached, _)| reached < limit) else { break };
            let own = owners[column];
            (row, offset) = (self.cell(own)[0], reached - self.costs[own as usize] + prices[column]);
            mates[row] = column;
            settled.push(column);
        }
        let mut column = end?;
        settled.iter().for_each(|&column| prices[column] -= limit - distances[column]);
        loop {
            owners[column] = via[column];
            match self.cell(via[column])[0] {
                row if row == start => return Some(()),
                row => column = mates[row],
            }
        }
    }

    /// The edges of the row of `own`, each with how much dearer than `own` it is under `prices`.
    fn slacks(&self, own: u32, prices: &[C]) -> impl Iterator<Item = (Link, C)> {
        let [row, column] = self.cell(own);
        let least = self.costs[own as usize] - prices[column];
        let slack = move |link: Link| self.costs[link.edge as usize] - prices[link.to as usize] - least;
        self.rows.of(row).iter().map(move |&link| (link, slack(link)))
    }

    /// The edges whose perfect matchings are the lightest ones, if there is any.
    pub(crate) fn tight_edges(&self) -> Option<Vec<bool>> {
        let Solved { edges, hint: prices } = self.lightest(&vec![Status::Free; self.costs.len()], None)?;
        let mut is_tight = vec![false; self.costs.len()];
        for (link, slack) in edges.into_iter().flat_map(|own| self.slacks(own, &prices)) {
            is_tight[link.edge as usize] = slack == C::ZERO;
        }
        Some(is_tight)
    }
}

impl<C: Cost> Solver<C> for Hungarian<'_, C> {
    /// The prices of the columns, with which one augmentation repairs a banned edge.
    type Hint = Vec<C>;

    /// The edges come in the order of their columns.
    fn lightest(&self, status: &[Status], parent: Option<&Solved<Vec<C>>>) -> Option<Solved<Vec<C>>> {
        if let Some(parent) = parent {
            return self.lightest_within(status, parent, C::inf().half());
        }
        let order = self.assignment.order;
        let mut matching = Matching { owners: vec![FREE; order], prices: self.rows.floors.clone() };
        (0..order).try_for_each(|row| self.augment(row, C::inf(), status, &mut matching))?;
        Some(Solved { edges: matching.owners, hint: matching.prices })
    }

    fn lightest_within(
        &self,
        status: &[Status],
        parent: &Solved<Vec<C>>,
        surcharge: C,
    ) -> Option<Solved<Vec<C>>> {
        let column = parent.edges.iter().position(|&edge| status[edge as usize] == Status::Banned)?;
        let mut matching = Matching { owners: parent.edges.clone(), prices: parent.hint.clone() };
        let banned = std::mem::replace(&mut matching.owners[column], FREE);
        let limit = self.costs[banned as usize] - parent.hint[column] + surcharge + C::ONE;
        self.augment(self.cell(banned)[0], limit, status, &mut matching)?;
        Some(Solved { edges: matching.owners, hint: matching.prices })
    }

    fn stops_early(&self) -> bool {
        true
    }

    /// The prices of all parts are close to these, so the rows are sorted by them.
    fn learn_from(&mut self, best: &Solved<Vec<C>>) {
        self.rows.sort_by(best.hint.clone(), self.costs);
    }

    /// The row of a banned edge needs a later column, and its column a later row, unless a parallel edge serves both.
    fn surcharges(
        &self,
        status: &[Status],
        Solved { edges, hint: prices }: &Solved<Vec<C>>,
    ) -> Vec<Option<C>> {
        /// The other edges of a row are only bounded.
        const SCANNED: usize = SORTED / 3;
        let lower =
            |least: &mut Option<C>, slack: C| *least = Some(least.map_or(slack, |least| least.min(slack)));
        let is_free = |edge: u32| status[edge as usize] == Status::Free;
        let least_markup = self.rows.least_markup(prices);
        let mut of_columns = vec![None; edges.len()];
        let (mut surcharges, mut of_later_rows) = (of_columns.clone(), None::<C>);
        for (own_column, &own) in edges.iter().enumerate().rev().filter(|(_, own)| is_free(**own)) {
            let (mut of_row, mut parallel, mut of_rest) = (None, None, None);
            for (position, (Link { to, edge }, slack)) in self.slacks(own, prices).enumerate() {
                let column = to as usize;
                if position == SCANNED {
                    let markup = self.rows.floors[column] - prices[column];
                    of_rest = Some((slack - markup + least_markup).max(C::ZERO));
                    break;
                }
                if edge != own && is_free(edge) && is_free(edges[column]) {
                    match column.cmp(&own_column) {
                        Ordering::Less => lower(&mut of_columns[column], slack),
                        Ordering::Equal => lower(&mut parallel, slack),
                        Ordering::Greater => lower(&mut of_row, slack),
                    }
                }
            }
            let of_column = of_columns[own_column].into_iter().chain(of_later_rows).min();
            let by_two_edges = of_row.zip(of_column).map(|(a, b)| a + b);
            surcharges[own_column] = [by_two_edges, parallel, of_rest].into_iter().flatten().min();
            of_rest.into_iter().for_each(|slack| lower(&mut of_later_rows, slack));
        }
        surcharges
    }
}
