//! Lists a product of finished nodes, with no arithmetic unless coefficients are wanted.

use std::ops::ControlFlow;

use poly_arith::Ring;

use crate::engine::certificate::Decision;
use crate::engine::diagram::{Diagram, NONE, NodeId, PADDING, Table};
use crate::engine::source::pencil::setup::{Checks, Setup};

/// A sum with arms still to come.
#[derive(Clone, Copy)]
struct Fork {
    next_arm: u32,
    end_arm: u32,
    /// The factors still to list after it, and the state to return to.
    rest: u32,
    links: u32,
    length: u32,
    weight: u64,
}

/// The walk gives batches: a common prefix followed by each row of a table.
#[derive(Default)]
pub(crate) struct Walk {
    pub(crate) factors: Vec<NodeId>,
    /// The current solution: `length` edges of prefix, a row of the table, and padding.
    solution: Vec<u32>,
    length: usize,
    weight: u64,
    table: Table,
    next_row: u32,
    forks: Vec<Fork>,
    /// Linked lists of factors: a node, and the index of the next link.
    links: Vec<(NodeId, u32)>,
}

impl Walk {
    /// Starts on `weight` times `prefix` times `self.factors`, at the first batch.
    pub(crate) fn start(&mut self, setup: &Setup, diagram: &mut Diagram, weight: u64, prefix: &[u32]) {
        let size: usize = self.factors.iter().map(|&id| diagram.nodes[id as usize].size as usize).sum();
        self.solution.clear();
        self.solution.extend_from_slice(prefix);
        self.solution.resize(prefix.len() + size + PADDING, 0);
        (self.length, self.weight) = (prefix.len(), weight);
        self.links.clear();
        let mut rest = NONE;
        for &id in self.factors.iter().rev() {
            self.links.push((id, rest));
            rest = self.links.len() as u32 - 1;
        }
        self.descend(setup, diagram, NONE, rest);
    }

    /// Moves to the next batch, if there is one.
    #[inline]
    pub(crate) fn advance(&mut self, setup: &Setup, diagram: &mut Diagram) -> bool {
        let Some(fork) = self.forks.last_mut() else { return false };
        let Fork { next_arm, rest, links, length, weight, .. } = *fork;
        fork.next_arm += 1;
        if fork.next_arm == fork.end_arm {
            self.forks.pop();
        }
        self.links.truncate(links as usize);
        (self.length, self.weight) = (length as usize, weight);
        let child = self.follow(setup, diagram, next_arm);
        self.descend(setup, diagram, child, rest);
        true
    }

    #[inline]
    fn follow(&mut self, setup: &Setup, diagram: &Diagram, arm: u32) -> NodeId {
        let arm = &diagram.arms[arm as usize];
        for &edge in diagram.edges_of(arm) {
            self.solution[self.length] = edge;
            self.length += 1;
        }
        if diagram.weighted {
            self.weight = setup.field.mul(&self.weight, &arm.weight);
        }
        arm.child
    }

    #[inline]
    fn descend(&mut self, setup: &Setup, diagram: &mut Diagram, mut id: NodeId, mut rest: u32) {
        self.next_row = 0;
        self.table = loop {
            if id == NONE {
                let Some(&link) = self.links.get(rest as usize) else {
                    break Table { rows: 1, first_weight: NONE, ..Table::default() };
                };
                (id, rest) = link;
            }
            if rest == NONE
                && let Some(table) = diagram.table(setup, id)
            {
                break table;
            }
            let node = &diagram.nodes[id as usize];
            if node.is_product {
                self.links.push((diagram.arms[node.first_arm as usize + 1].child, rest));
                (id, rest) = (diagram.arms[node.first_arm as usize].child, self.links.len() as u32 - 1);
            } else {
                let (links, length) = (self.links.len() as u32, self.length as u32);
                if node.first_arm + 1 < node.end_arm {
                    self.forks.push(Fork {
                        next_arm: node.first_arm + 1,
                        end_arm: node.end_arm,
                        rest,
                        links,
                        length,
                        weight: self.weight,
                    });
                }
                id = self.follow(setup, diagram, node.first_arm);
            }
        };
    }

    /// Rows of the batch that have not been visited.
    #[inline]
    pub(crate) fn rows_left(&self) -> u32 {
        self.table.rows - self.next_row
    }

    /// The solution visited last.
    pub(crate) fn current(&self) -> &[u32] {
        &self.solution[..self.length + self.table.size as usize]
    }

    /// The coefficient of the solution visited last, if the diagram was weighted all along.
    pub(crate) fn coefficient(&self, setup: &Setup, diagram: &Diagram) -> u64 {
        match self.table.first_weight {
            NONE => self.weight,
            first => {
                setup.field.mul(&self.weight, &diagram.table_weights[(first + self.next_row - 1) as usize])
            }
        }
    }

    /// Visits the rest of the batch.
    #[inline]
    pub(crate) fn visit<B>(
        &mut self,
        diagram: &Diagram,
        visitor: &mut impl FnMut(&[u32]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        match self.table.size as usize {
            0..=4 => self.visit_rows::<4, B>(diagram, visitor),
            5..=8 => self.visit_rows::<8, B>(diagram, visitor),
            9..=PADDING => self.visit_rows::<PADDING, B>(diagram, visitor),
            _ => self.visit_rows::<0, B>(diagram, visitor),
        }
    }

    /// A copy of constant length is a few vector moves; `COPY` is that length, or 0 for the row's own.
    #[inline]
    fn visit_rows<const COPY: usize, B>(
        &mut self,
        diagram: &Diagram,
        visitor: &mut impl FnMut(&[u32]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let (size, length) = (self.table.size as usize, self.length);
        let copy = if COPY == 0 { size } else { COPY };
        let (rows, solution) = (&diagram.edges[self.table.first_edge as usize..], &mut self.solution[..]);
        for row in self.next_row..self.table.rows {
            solution[length..][..copy].copy_from_slice(&rows[row as usize * size..][..copy]);
            if let ControlFlow::Break(reason) = visitor(&solution[..length + size]) {
                self.next_row = row + 1;
                return ControlFlow::Break(reason);
            }
        }
        self.next_row = self.table.rows;
        ControlFlow::Continue(())
    }

    /// Appends the decisions that lead through the factors to the current solution, and returns the part
    /// of the factors' product that comes after it.
    pub(crate) fn trace(&self, setup: &Setup, diagram: &Diagram, decisions: &mut Vec<Decision>) -> Checks {
        let (field, start) = (&setup.field, decisions.len());
        let mut used = vec![false; setup.edges.len()];
        self.current().iter().for_each(|&edge| used[edge as usize] = true);
        setup.checks(|check| {
            decisions.truncate(start);
            // Each pending factor, with the product of those below it.
            let mut pending: Vec<(NodeId, u64)> = Vec::new();
            let push = |pending: &mut Vec<(NodeId, u64)>, id: NodeId| {
                let below = pending.last().map_or(field.one(), |&(top, below)| {
                    field.mul(&below, &diagram.value(setup, top, check))
                });
                pending.extend((id != NONE).then_some((id, below)));
            };
            self.factors.iter().rev().for_each(|&id| push(&mut pending, id));
            let (mut monomial, mut later) = (field.one(), 0);
            while let Some((id, below)) = pending.pop() {
                let arms = diagram.arms_of(id);
                if diagram.nodes[id as usize].is_product {
                    arms.iter().rev().for_each(|arm| push(&mut pending, arm.child));
                    continue;
                }
                let mut chosen = 0;
                while chosen + 1 < arms.len() {
                    let edge = diagram.edges_of(&arms[chosen])[0];
                    decisions.push((edge, used[edge as usize]));
                    if used[edge as usize] {
                        break;
                    }
                    chosen += 1;
                }
                let rest = arms[chosen + 1..]
                    .iter()
                    .fold(0, |sum, arm| field.add(&sum, &diagram.arm_value(setup, arm, check)));
                later = field.add(&later, &field.mul(&monomial, &field.mul(&rest, &below)));
                monomial = setup.monomial(
                    check,
                    field.mul(&monomial, &arms[chosen].weight),
                    diagram.edges_of(&arms[chosen]),
                );
                push(&mut pending, arms[chosen].child);
            }
            later
        })
    }
}
