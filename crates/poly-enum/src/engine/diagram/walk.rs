//! Lists a product of nodes, with no arithmetic unless coefficients are wanted.

use std::ops::ControlFlow;

use poly_arith::Ring;

use super::tables::{PADDING, Table, Tables};
use super::{Diagram, NONE, NodeId};
use crate::engine::block::{Block, BlockVisitor};

/// A sum with arms still to come, and the state to return to for each.
struct Fork<E> {
    next_arm: u32,
    end_arm: u32,
    /// The first link of the factors that come after the sum.
    rest: u32,
    links: u32,
    length: u32,
    weight: E,
}

/// A factor that is still to be listed, in a linked list.
#[derive(Clone, Copy)]
struct Link {
    node: NodeId,
    next: u32,
}

/// The walk gives batches: a common prefix followed by each row of a table.
pub(crate) struct Walk<R: Ring> {
    ring: R,
    /// The current solution: `length` edges of prefix, a row of the table, and padding.
    solution: Vec<u32>,
    length: usize,
    /// The coefficient of the prefix, if the tables are weighted.
    weight: R::Elem,
    table: Table,
    next_row: u32,
    forks: Vec<Fork<R::Elem>>,
    links: Vec<Link>,
}

impl<R: Ring> Walk<R> {
    /// A walk that has nothing to list.
    pub(crate) fn new(ring: R) -> Self {
        let (solution, forks, links) = Default::default();
        Self {
            weight: ring.one(),
            ring,
            solution,
            length: 0,
            table: Table::default(),
            next_row: 0,
            forks,
            links,
        }
    }

    /// Starts on `weight` × `prefix` × `factors`, at the first batch.
    pub(crate) fn start(
        &mut self,
        diagram: &Diagram<R::Elem>,
        tables: &mut Tables<R::Elem>,
        weight: R::Elem,
        prefix: &[u32],
        factors: &[NodeId],
    ) {
        let size: usize = factors.iter().map(|&id| diagram.shape(id).size as usize).sum();
        self.solution.clear();
        self.solution.extend_from_slice(prefix);
        self.solution.resize(prefix.len() + size + PADDING, 0);
        self.length = prefix.len();
        self.weight = weight;
        self.links.clear();
        let rest = factors.iter().rev().fold(NONE, |next, &node| self.link(node, next));
        self.descend(diagram, tables, NONE, rest);
    }

    /// Moves to the next batch, if there is one.
    #[inline]
    pub(crate) fn advance(&mut self, diagram: &Diagram<R::Elem>, tables: &mut Tables<R::Elem>) -> bool {
        let Some(fork) = self.forks.last_mut() else { return false };
        let Fork { next_arm, rest, links, length, .. } = *fork;
        self.weight.clone_from(&fork.weight);
        fork.next_arm += 1;
        if fork.next_arm == fork.end_arm {
            self.forks.pop();
        }
        self.links.truncate(links as usize);
        self.length = length as usize;
        let child = self.follow(diagram, next_arm, tables.is_weighted);
        self.descend(diagram, tables, child, rest);
        true
    }

    #[inline]
    fn link(&mut self, node: NodeId, next: u32) -> u32 {
        self.links.push(Link { node, next });
        self.links.len() as u32 - 1
    }

    /// Adds an arm to the prefix, and returns its child.
    #[inline]
    fn follow(&mut self, diagram: &Diagram<R::Elem>, arm: u32, is_weighted: bool) -> NodeId {
        let arm = &diagram.arms[arm as usize];
        for &edge in diagram.edges_of(arm) {
            self.solution[self.length] = edge;
            self.length += 1;
        }
        if is_weighted {
            self.weight = self.ring.mul(&self.weight, &arm.weight);
        }
        arm.child
    }

    /// Follows first arms through the node `id` and the factors from the link `rest` on, down to a table.
    #[inline]
    fn descend(
        &mut self,
        diagram: &Diagram<R::Elem>,
        tables: &mut Tables<R::Elem>,
        mut id: NodeId,
        mut rest: u32,
    ) {
        self.next_row = 0;
        self.table = loop {
            if id == NONE {
                let Some(link) = self.links.get(rest as usize) else { break Table::UNIT };
                (id, rest) = (link.node, link.next);
            }
            if rest == NONE
                && let Some(table) = tables.get(&self.ring, diagram, id)
            {
                break table;
            }
            let node = &diagram.nodes[id as usize];
            if node.is_product {
                rest = self.link(diagram.arms[node.first_arm as usize + 1].child, rest);
                id = diagram.arms[node.first_arm as usize].child;
                continue;
            }
            if node.first_arm + 1 < node.end_arm {
                self.forks.push(Fork {
                    next_arm: node.first_arm + 1,
                    end_arm: node.end_arm,
                    rest,
                    links: self.links.len() as u32,
                    length: self.length as u32,
                    weight: self.weight.clone(),
                });
            }
            id = self.follow(diagram, node.first_arm, tables.is_weighted);
        };
    }

    /// Rows of the batch that have not been visited.
    #[inline]
    pub(crate) fn rows_left(&self) -> u32 {
        self.table.rows - self.next_row
    }

    /// The solution visited last.
    pub(crate) fn current(&self, tables: &Tables<R::Elem>) -> Vec<u32> {
        let size = self.table.size as usize;
        let row = &tables.rows(self.table)[self.next_row.saturating_sub(1) as usize * size..][..size];
        [&self.solution[..self.length], row].concat()
    }

    /// Gives the rest of the batch as one block. There must be a row left.
    #[inline]
    pub(crate) fn visit_block(
        &mut self,
        tables: &Tables<R::Elem>,
        visitor: &mut BlockVisitor,
    ) -> ControlFlow<()> {
        let (size, left) = (self.table.size as usize, self.rows_left() as usize);
        let rows = &tables.rows(self.table)[self.next_row as usize * size..];
        let flow = visitor(Block::new(&self.solution[..self.length], rows, size, left));
        self.next_row += flow.break_value().map_or(left, |taken| taken.clamp(1, left)) as u32;
        flow.map_break(drop)
    }

    /// Visits the rest of the batch with its coefficients, which are right if the tables were weighted all along.
    #[inline]
    pub(crate) fn visit_terms<B>(
        &mut self,
        tables: &Tables<R::Elem>,
        visitor: &mut impl FnMut(&[u32], R::Elem) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let (ring, prefix) = (self.ring.clone(), self.weight.clone());
        match tables.weights(self.table) {
            Some(weights) => self
                .visit_numbered(tables, &mut |edges, row| visitor(edges, ring.mul(&prefix, &weights[row]))),
            None => self.visit_rows::<0, B>(tables, &mut |edges, _| visitor(edges, prefix.clone())),
        }
    }

    /// Visits the rest of the batch.
    #[inline]
    pub(crate) fn visit<B>(
        &mut self,
        tables: &Tables<R::Elem>,
        visitor: &mut impl FnMut(&[u32]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.visit_numbered(tables, &mut |edges, _| visitor(edges))
    }

    #[inline]
    fn visit_numbered<B>(
        &mut self,
        tables: &Tables<R::Elem>,
        visitor: &mut impl FnMut(&[u32], usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        match self.table.size as usize {
            0..=4 => self.visit_rows::<4, B>(tables, visitor),
            5..=8 => self.visit_rows::<8, B>(tables, visitor),
            9..=PADDING => self.visit_rows::<PADDING, B>(tables, visitor),
            _ => self.visit_rows::<0, B>(tables, visitor),
        }
    }

    /// A copy of constant length is a few vector moves; `COPY` is that length, or 0 for the row's own.
    #[inline]
    fn visit_rows<const COPY: usize, B>(
        &mut self,
        tables: &Tables<R::Elem>,
        visitor: &mut impl FnMut(&[u32], usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let (size, length) = (self.table.size as usize, self.length);
        let copy = if COPY == 0 { size } else { COPY };
        let (rows, solution) = (tables.rows(self.table), &mut self.solution[..]);
        for row in self.next_row..self.table.rows {
            solution[length..][..copy].copy_from_slice(&rows[row as usize * size..][..copy]);
            if let ControlFlow::Break(reason) = visitor(&solution[..length + size], row as usize) {
                self.next_row = row + 1;
                return ControlFlow::Break(reason);
            }
        }
        self.next_row = self.table.rows;
        ControlFlow::Continue(())
    }
}
