//! Finished subproblems, as a diagram of sums and products in flat arrays.
//!
//! Children precede their parents, so the diagram is forgotten as a whole, in constant time. Its index
//! splits one bucket at each insertion (linear hashing), so growing never pauses either.

pub(crate) mod walk;

use poly_arith::Ring;

use crate::engine::source::pencil::inverse::Live;
use crate::engine::source::pencil::setup::Setup;

/// A node's index, or `NONE`; as a child, `NONE` is the polynomial 1.
pub(crate) type NodeId = u32;
pub(crate) const NONE: u32 = u32::MAX;

/// The most solutions, and the most edges in all, that a node may have to be written out as a table.
const TABLE_ROWS: u32 = 256;
const TABLE_ENTRIES: u32 = 4096;
/// Rows are copied in blocks of up to this many edges, so tables and solutions are padded by as many.
pub(crate) const PADDING: usize = 16;

#[derive(Clone, Copy)]
pub(crate) struct Node {
    key: [u64; 2],
    /// The next node in its bucket.
    chain: NodeId,
    /// Its arms, as a range of `Diagram::arms`.
    pub(crate) first_arm: u32,
    pub(crate) end_arm: u32,
    /// The number of solutions, saturating.
    pub(crate) solutions: u32,
    /// The size of its largest solution.
    pub(crate) size: u32,
    /// Its index in `Diagram::tables`, or `NONE`.
    table: u32,
    /// Whether it multiplies the children of its two arms, instead of adding its arms.
    pub(crate) is_product: bool,
    /// Whether all its solutions have the same size.
    uniform: bool,
    visits: u8,
}

/// `weight` times some edges times the child. In a sum, every arm but the last starts with the edge that
/// it takes and the later arms leave.
#[derive(Clone, Copy)]
pub(crate) struct Arm {
    pub(crate) weight: u64,
    first_edge: u32,
    length: u32,
    pub(crate) child: NodeId,
}

/// The solutions of a small node, written out: `rows` rows of `size` edges.
#[derive(Clone, Copy, Default)]
pub(crate) struct Table {
    pub(crate) first_edge: u32,
    pub(crate) first_weight: u32,
    pub(crate) rows: u32,
    pub(crate) size: u32,
}

pub(crate) struct Diagram {
    pub(crate) nodes: Vec<Node>,
    pub(crate) arms: Vec<Arm>,
    pub(crate) edges: Vec<u32>,
    /// For each node, its value at each check point.
    values: Vec<u64>,
    buckets: Vec<NodeId>,
    tables: Vec<Table>,
    pub(crate) table_weights: Vec<u64>,
    /// Whether tables carry the coefficient of each row.
    pub(crate) weighted: bool,
    /// How often it has been cleared. Indices are only valid within one epoch.
    pub(crate) epoch: u64,
    /// The longest that each array has been, in bytes: cleared pages stay resident.
    high_water: [usize; 7],
    capacity: usize,
    checks: usize,
}

impl Diagram {
    pub(crate) fn new(setup: &Setup, memory: u64) -> Self {
        let capacity = Self::capacity(memory);
        let (nodes, arms, values, tables, table_weights, high_water) = Default::default();
        let (edges, buckets, checks) = (vec![0; PADDING], vec![NONE], setup.check_points.len());
        Self {
            nodes,
            arms,
            edges,
            values,
            buckets,
            tables,
            table_weights,
            weighted: false,
            epoch: 0,
            high_water,
            capacity,
            checks,
        }
    }

    /// At this size no array outgrows its 32-bit indices.
    fn capacity(memory: u64) -> usize {
        memory.min(15 << 30).try_into().unwrap_or(usize::MAX)
    }

    pub(crate) fn limit(&mut self, memory: u64) {
        self.capacity = Self::capacity(memory);
    }

    fn sizes(&self) -> [usize; 7] {
        let Self { nodes, arms, edges, values, buckets, tables, table_weights: weights, .. } = self;
        [
            size_of_val(&nodes[..]),
            size_of_val(&arms[..]),
            4 * edges.len(),
            8 * values.len(),
            4 * buckets.len(),
            size_of_val(&tables[..]),
            8 * weights.len(),
        ]
    }

    pub(crate) fn bytes(&self) -> usize {
        self.sizes().iter().sum()
    }

    pub(crate) fn is_full(&self) -> bool {
        let resident: usize =
            self.sizes().iter().zip(&self.high_water).map(|(now, then)| now.max(then)).sum();
        resident > self.capacity && !self.nodes.is_empty()
    }

    pub(crate) fn clear(&mut self) {
        // Freeing all pages would be a long pause. Each array keeps nearly what this epoch used, which leaves a
        // little room for the proportions to change.
        let kept = (self.capacity as f64 / self.bytes() as f64).min(1.0) * 0.98;
        let sizes = self.sizes().map(|used| (used as f64 * kept) as usize);
        fn reset<T>(array: &mut Vec<T>, length: usize, high_water: &mut usize, kept: usize) {
            array.truncate(length);
            array.shrink_to(kept / size_of::<T>());
            *high_water = kept;
        }
        let marks = &mut self.high_water;
        reset(&mut self.nodes, 0, &mut marks[0], sizes[0]);
        reset(&mut self.arms, 0, &mut marks[1], sizes[1]);
        reset(&mut self.edges, PADDING, &mut marks[2], sizes[2]);
        reset(&mut self.values, 0, &mut marks[3], sizes[3]);
        reset(&mut self.buckets, 1, &mut marks[4], sizes[4]);
        reset(&mut self.tables, 0, &mut marks[5], sizes[5]);
        reset(&mut self.table_weights, 0, &mut marks[6], sizes[6]);
        self.buckets[0] = NONE;
        self.epoch += 1;
    }

    #[inline]
    fn bucket(&self, key: [u64; 2]) -> usize {
        let mask = self.buckets.len().next_power_of_two() - 1;
        let bucket = key[1] as usize & mask;
        if bucket < self.buckets.len() { bucket } else { bucket & (mask >> 1) }
    }

    #[inline]
    pub(crate) fn find(&self, key: u128) -> Option<NodeId> {
        let key = [key as u64, (key >> 64) as u64];
        let mut id = self.buckets[self.bucket(key)];
        while let Some(node) = self.nodes.get(id as usize) {
            if node.key == key {
                return Some(id);
            }
            id = node.chain;
        }
        None
    }

    fn link(&mut self, id: NodeId) {
        let bucket = self.bucket(self.nodes[id as usize].key);
        self.nodes[id as usize].chain = std::mem::replace(&mut self.buckets[bucket], id);
    }

    /// Makes room in the index for one more node.
    fn grow_index(&mut self) {
        // Rebuilding a small index is brief, and spares a middling diagram all splits and most collisions.
        const REBUILT_AT: usize = 1 << 11;
        const ROOMY: usize = 1 << 18;
        if self.nodes.len() == REBUILT_AT && self.capacity >= 256 * ROOMY {
            self.buckets.clear();
            self.buckets.resize(ROOMY, NONE);
            (0..REBUILT_AT as NodeId).for_each(|id| self.link(id));
        } else if self.nodes.len() + 1 >= self.buckets.len() {
            self.split_bucket();
        }
    }

    fn split_bucket(&mut self) {
        let split = self.buckets.len() - (1 << self.buckets.len().ilog2());
        self.buckets.push(NONE);
        let mut id = std::mem::replace(&mut self.buckets[split], NONE);
        while id != NONE {
            let next = self.nodes[id as usize].chain;
            self.link(id);
            id = next;
        }
    }

    /// Appends edges before the padding, and returns where they start.
    fn store(&mut self, edges: impl IntoIterator<Item = u32>) -> u32 {
        let start = self.edges.len() - PADDING;
        self.edges.truncate(start);
        self.edges.extend(edges);
        self.edges.extend([0; PADDING]);
        start as u32
    }

    pub(crate) fn arm(&mut self, weight: u64, edges: &[u32], child: NodeId) -> Arm {
        Arm { weight, first_edge: self.store(edges.iter().copied()), length: edges.len() as u32, child }
    }

    #[inline]
    pub(crate) fn edges_of(&self, arm: &Arm) -> &[u32] {
        &self.edges[arm.first_edge as usize..][..arm.length as usize]
    }

    #[inline]
    pub(crate) fn arms_of(&self, id: NodeId) -> &[Arm] {
        let node = &self.nodes[id as usize];
        &self.arms[node.first_arm as usize..node.end_arm as usize]
    }

    #[inline]
    pub(crate) fn value(&self, setup: &Setup, id: NodeId, check: usize) -> u64 {
        if id == NONE { setup.field.one() } else { self.values[id as usize * self.checks + check] }
    }

    pub(crate) fn arm_value(&self, setup: &Setup, arm: &Arm, check: usize) -> u64 {
        let value = setup.monomial(check, arm.weight, self.edges_of(arm));
        if arm.child == NONE { value } else { setup.field.mul(&value, &self.value(setup, arm.child, check)) }
    }

    pub(crate) fn insert_choice(&mut self, setup: &Setup, key: u128, live: &[Live]) -> NodeId {
        let edges = self.store(live.iter().map(|live| live.edge))..;
        let arms = live.iter().zip(edges).map(|(live, first_edge)| Arm {
            weight: live.q,
            first_edge,
            length: 1,
            child: NONE,
        });
        self.insert(setup, key, false, arms)
    }

    pub(crate) fn insert_product(&mut self, setup: &Setup, key: u128, factors: [NodeId; 2]) -> NodeId {
        self.insert(
            setup,
            key,
            true,
            factors.map(|child| Arm { weight: setup.field.one(), first_edge: 0, length: 0, child }),
        )
    }

    pub(crate) fn insert(
        &mut self,
        setup: &Setup,
        key: u128,
        is_product: bool,
        arms: impl IntoIterator<Item = Arm>,
    ) -> NodeId {
        let first_arm = self.arms.len();
        self.arms.extend(arms);
        let arms = &self.arms[first_arm..];
        let shapes = arms.iter().map(|arm| match self.nodes.get(arm.child as usize) {
            Some(child) => (child.solutions, child.size + arm.length, child.uniform),
            None => (1, arm.length, true),
        });
        let combined = shapes.reduce(|a, b| match is_product {
            true => (a.0.saturating_mul(b.0), a.1 + b.1, a.2 && b.2),
            false => (a.0.saturating_add(b.0), a.1.max(b.1), a.2 && b.2 && a.1 == b.1),
        });
        let (solutions, size, uniform) = combined.unwrap_or_default();
        for check in 0..self.checks {
            let values = arms.iter().map(|arm| self.arm_value(setup, arm, check));
            let value = values
                .reduce(|a, b| if is_product { setup.field.mul(&a, &b) } else { setup.field.add(&a, &b) });
            self.values.push(value.unwrap_or_default());
        }
        let (id, key) = (self.nodes.len() as NodeId, [key as u64, (key >> 64) as u64]);
        let (first_arm, end_arm) = (first_arm as u32, self.arms.len() as u32);
        self.grow_index();
        self.nodes.push(Node {
            key,
            chain: NONE,
            first_arm,
            end_arm,
            solutions,
            size,
            table: NONE,
            is_product,
            uniform,
            visits: 0,
        });
        self.link(id);
        id
    }

    /// The node's table. A small node gets one once it has been asked for often enough to repay it.
    #[inline]
    pub(crate) fn table(&mut self, setup: &Setup, id: NodeId) -> Option<Table> {
        let node = &mut self.nodes[id as usize];
        if node.table != NONE {
            return Some(self.tables[node.table as usize]);
        }
        if node.solutions > TABLE_ROWS || !node.uniform || node.size > TABLE_ENTRIES / node.solutions {
            return None;
        }
        node.visits = node.visits.saturating_add(1);
        (node.visits > 2 && !self.is_full()).then(|| self.write_table(setup, id))
    }

    #[cold]
    fn write_table(&mut self, setup: &Setup, id: NodeId) -> Table {
        let Node { solutions: rows, size, .. } = self.nodes[id as usize];
        let mut edges = vec![0; (rows * size) as usize];
        let mut weights = vec![setup.field.one(); if self.weighted { rows as usize } else { 0 }];
        self.fill(
            setup,
            id,
            Block { row: 0, column: 0, repeat: 1, stride: size as usize },
            &mut edges,
            &mut weights,
        );
        let table = Table {
            first_edge: self.store(edges),
            first_weight: self.table_weights.len() as u32,
            rows,
            size,
        };
        self.table_weights.extend(weights);
        self.nodes[id as usize].table = self.tables.len() as u32;
        self.tables.push(table);
        table
    }

    /// Writes the node's solutions into a block of a table. Every level has fewer solutions than the one
    /// above, so the recursion is at most `TABLE_ROWS` deep.
    fn fill(&self, setup: &Setup, id: NodeId, mut block: Block, edges: &mut [u32], weights: &mut [u64]) {
        let Some(node) = self.nodes.get(id as usize) else { return };
        let rows_of = |id: NodeId| self.nodes.get(id as usize).map_or(1, |node| node.solutions as usize);
        if let (true, [first, second]) = (node.is_product, self.arms_of(id)) {
            let period = block.repeat * rows_of(second.child);
            self.fill(setup, first.child, Block { repeat: period, ..block }, edges, weights);
            let column = block.column + self.nodes[first.child as usize].size as usize;
            for outer in 0..rows_of(first.child) {
                self.fill(
                    setup,
                    second.child,
                    Block { row: block.row + outer * period, column, ..block },
                    edges,
                    weights,
                );
            }
            return;
        }
        for arm in self.arms_of(id) {
            let rows = block.row..block.row + block.repeat * rows_of(arm.child);
            for (offset, &edge) in self.edges_of(arm).iter().enumerate() {
                rows.clone().for_each(|row| edges[row * block.stride + block.column + offset] = edge);
            }
            for weight in weights.get_mut(rows.clone()).unwrap_or_default() {
                *weight = setup.field.mul(weight, &arm.weight);
            }
            self.fill(
                setup,
                arm.child,
                Block { column: block.column + arm.length as usize, ..block },
                edges,
                weights,
            );
            block.row = rows.end;
        }
    }
}

/// Where a node's solutions go in a table; each fills `repeat` consecutive rows.
#[derive(Clone, Copy)]
struct Block {
    row: usize,
    column: usize,
    repeat: usize,
    stride: usize,
}
