//! The solutions of small nodes, written out as rows so that the walk can copy them.

use poly_arith::Ring;

use super::arena::{Arena, Footprint, footprint_of_fields};
use super::{Diagram, NONE, NodeId, Shape};

/// The most solutions, and the most edges in all, that a node may have to be written out.
const MAX_ROWS: u32 = 256;
const MAX_ENTRIES: u32 = 4096;
/// A table repays its writing only if the node is met again and again.
const VISITS_BEFORE_WRITING: usize = 2;
/// It must be met once more for each time that its entries times the bytes of all tables so far reach this. So memory goes to the
/// nodes that are used most for their size, and the walk takes the others apart into those.
const COST_OF_A_VISIT: usize = 1 << 30;
/// Marks the state of a node that has a table.
const WRITTEN: u32 = 1 << 31;
/// Rows are copied in blocks of up to this many edges, so tables and solutions are padded by as many.
pub(crate) const PADDING: usize = 16;

/// `rows` rows of `size` edges.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Table {
    first_edge: u32,
    first_weight: u32,
    pub(crate) rows: u32,
    pub(crate) size: u32,
}

impl Table {
    /// The one solution of the polynomial 1.
    pub(crate) const UNIT: Self = Self { first_edge: 0, first_weight: NONE, rows: 1, size: 0 };
}

#[derive(Debug)]
pub(crate) struct Tables<E> {
    /// For each node, its visits so far, or `WRITTEN` with the number of its table.
    states: Arena<u32>,
    tables: Arena<Table>,
    edges: Arena<u32>,
    weights: Arena<E>,
    /// Whether each row comes with its coefficient.
    pub(crate) is_weighted: bool,
    /// The bytes that further tables may take.
    pub(crate) room: usize,
}

footprint_of_fields!(Tables<E>: states, tables, edges, weights);

impl<E: Clone> Tables<E> {
    pub(crate) fn new(room: usize) -> Self {
        let (states, tables, edges, weights) = Default::default();
        Self { states, tables, edges, weights, is_weighted: false, room }
    }

    /// The node's table, if it is small and has been asked for often enough.
    #[inline]
    pub(crate) fn get<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        diagram: &Diagram<E>,
        id: NodeId,
    ) -> Option<Table> {
        let Shape { solutions, size, is_uniform } = diagram.nodes[id as usize].shape;
        if solutions > MAX_ROWS {
            return None;
        }
        match self.states.get(id as usize) {
            Some(&state) if state >= WRITTEN => Some(self.tables[(state - WRITTEN) as usize]),
            _ if is_uniform && size <= MAX_ENTRIES / solutions => self.count_visit(ring, diagram, id),
            _ => None,
        }
    }

    /// The rows of a table, followed by at least `PADDING` more edges.
    #[inline]
    pub(crate) fn rows(&self, table: Table) -> &[u32] {
        if table.size == 0 { &[0; PADDING] } else { &self.edges[table.first_edge as usize..] }
    }

    /// The coefficient of each row. There are none for [`Table::UNIT`].
    #[inline]
    pub(crate) fn weights(&self, table: Table) -> Option<&[E]> {
        self.weights.get(table.first_weight as usize..)?.get(..table.rows as usize)
    }

    fn count_visit<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        diagram: &Diagram<E>,
        id: NodeId,
    ) -> Option<Table> {
        if self.states.len() <= id as usize {
            self.states.resize(id as usize + 1, 0);
        }
        let visits = &mut self.states[id as usize];
        let Shape { solutions, size, .. } = diagram.nodes[id as usize].shape;
        let cost = ((solutions * size) as usize).saturating_mul(size_of_val(&self.edges[..]));
        if (*visits as usize) < VISITS_BEFORE_WRITING + cost / COST_OF_A_VISIT {
            *visits += 1;
            return None;
        }
        (self.room > 0).then(|| self.write(ring, diagram, id))
    }

    #[cold]
    fn write<R: Ring<Elem = E>>(&mut self, ring: &R, diagram: &Diagram<E>, id: NodeId) -> Table {
        let Shape { solutions: rows, size, .. } = diagram.shape(id);
        let bytes_before = self.used_bytes();
        // The new rows replace the old padding.
        let first_edge = self.edges.len().saturating_sub(PADDING);
        self.edges.resize(first_edge + (rows * size) as usize + PADDING, 0);
        let first_weight = self.weights.len();
        self.weights.resize(first_weight + if self.is_weighted { rows as usize } else { 0 }, ring.one());
        let mut writer = Writer {
            ring,
            diagram,
            edges: &mut self.edges[first_edge..],
            weights: &mut self.weights[first_weight..],
            stride: size as usize,
        };
        writer.fill(id, Block { row: 0, column: 0, repeat: 1 });

        let table = Table { first_edge: first_edge as u32, first_weight: first_weight as u32, rows, size };
        self.states[id as usize] = WRITTEN + self.tables.len() as u32;
        self.tables.push(table);
        self.room = self.room.saturating_sub(self.used_bytes() - bytes_before);
        table
    }
}

/// Where a node's solutions go in a table. Each fills `repeat` consecutive rows.
#[derive(Clone, Copy)]
struct Block {
    row: usize,
    column: usize,
    repeat: usize,
}

struct Writer<'a, R: Ring> {
    ring: &'a R,
    diagram: &'a Diagram<R::Elem>,
    edges: &'a mut [u32],
    /// Empty unless the table is weighted.
    weights: &'a mut [R::Elem],
    stride: usize,
}

impl<R: Ring> Writer<'_, R> {
    /// Writes a node's solutions into a block. Only arms with fewer solutions than their node recurse, so the
    /// depth is at most `MAX_ROWS`.
    fn fill(&mut self, mut id: NodeId, mut block: Block) {
        let diagram = self.diagram;
        let rows_of = |id: NodeId| diagram.shape(id).solutions as usize;
        while let Some(node) = diagram.nodes.get(id as usize) {
            let arms = diagram.arms_of(id);
            if let (true, [first, second]) = (node.is_product, arms) {
                let period = block.repeat * rows_of(second.child);
                self.fill(first.child, Block { repeat: period, ..block });
                let column = block.column + diagram.shape(first.child).size as usize;
                for outer in 0..rows_of(first.child) {
                    self.fill(second.child, Block { row: block.row + outer * period, column, ..block });
                }
                return;
            }
            for (index, arm) in arms.iter().enumerate() {
                let rows = block.row..block.row + block.repeat * rows_of(arm.child);
                let edges = diagram.edges_of(arm);
                for (offset, &edge) in edges.iter().enumerate() {
                    rows.clone().for_each(|row| self.edges[row * self.stride + block.column + offset] = edge);
                }
                for weight in self.weights.get_mut(rows.clone()).unwrap_or_default() {
                    *weight = self.ring.mul(weight, &arm.weight);
                }
                let below = Block { column: block.column + edges.len(), ..block };
                if index + 1 == arms.len() {
                    (id, block) = (arm.child, below);
                } else {
                    self.fill(arm.child, below);
                    block.row = rows.end;
                }
            }
        }
    }
}
