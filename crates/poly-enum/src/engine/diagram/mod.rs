//! A polynomial as a diagram of sums and products in flat arrays. It knows nothing of how it was built.
//!
//! Children precede their parents. `walk` lists the terms, with `tables` of the small nodes, and `fold`
//! computes with all terms at once.

pub(crate) mod arena;
pub(crate) mod factored;
pub(crate) mod fold;
pub(crate) mod tables;
pub(crate) mod walk;

use arena::{Arena, footprint_of_fields};

/// A node's index, or `NONE`. As a child, `NONE` is the polynomial 1.
pub(crate) type NodeId = u32;
pub(crate) const NONE: u32 = u32::MAX;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Node {
    /// Its arms, as a range of `Diagram::arms`.
    pub(crate) first_arm: u32,
    pub(crate) end_arm: u32,
    pub(crate) shape: Shape,
    /// Whether it multiplies the children of its two arms, instead of adding its arms.
    pub(crate) is_product: bool,
}

/// What the walk must know of a node's solutions in advance.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Shape {
    /// How many there are, saturating.
    pub(crate) solutions: u32,
    /// The size of the largest.
    pub(crate) size: u32,
    /// Whether all have that size.
    pub(crate) is_uniform: bool,
}

/// `weight` times some edges times the child. In a sum of the engine's, every arm but the last starts with the
/// edge that it takes and the later arms leave.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Arm<E> {
    pub(crate) weight: E,
    first_edge: u32,
    length: u32,
    pub(crate) child: NodeId,
}

/// Its weights are of the type `E`.
#[derive(Debug, Clone)]
pub(crate) struct Diagram<E> {
    pub(crate) nodes: Arena<Node>,
    pub(crate) arms: Arena<Arm<E>>,
    edges: Arena<u32>,
}

footprint_of_fields!(Diagram<E>: nodes, arms, edges);

impl<E> Default for Diagram<E> {
    fn default() -> Self {
        Self { nodes: Arena::default(), arms: Arena::default(), edges: Arena::default() }
    }
}

impl<E> Arm<E> {
    pub(crate) fn with_weight<T>(&self, weight: T) -> Arm<T> {
        Arm { weight, first_edge: self.first_edge, length: self.length, child: self.child }
    }
}

impl Shape {
    fn plus(self, other: Self) -> Self {
        Self {
            solutions: self.solutions.saturating_add(other.solutions),
            size: self.size.max(other.size),
            is_uniform: self.is_uniform && other.is_uniform && self.size == other.size,
        }
    }

    fn times(self, other: Self) -> Self {
        Self {
            solutions: self.solutions.saturating_mul(other.solutions),
            size: self.size + other.size,
            is_uniform: self.is_uniform && other.is_uniform,
        }
    }
}

impl<E> Diagram<E> {
    /// Stores the edges of an arm that a later node will have.
    pub(crate) fn arm(&mut self, weight: E, edges: &[u32], child: NodeId) -> Arm<E> {
        let first_edge = self.edges.len() as u32;
        self.edges.extend_from_slice(edges);
        Arm { weight, first_edge, length: edges.len() as u32, child }
    }

    #[inline]
    pub(crate) fn edges_of(&self, arm: &Arm<E>) -> &[u32] {
        &self.edges[arm.first_edge as usize..][..arm.length as usize]
    }

    #[inline]
    pub(crate) fn arms_of(&self, id: NodeId) -> &[Arm<E>] {
        let node = &self.nodes[id as usize];
        &self.arms[node.first_arm as usize..node.end_arm as usize]
    }

    #[inline]
    pub(crate) fn shape(&self, id: NodeId) -> Shape {
        let one = Shape { solutions: 1, size: 0, is_uniform: true };
        self.nodes.get(id as usize).map_or(one, |node| node.shape)
    }

    pub(crate) fn renumber_edges(&mut self, numbers: &[u32]) {
        self.edges.iter_mut().for_each(|edge| *edge = numbers[*edge as usize]);
    }

    /// The same diagram with other weights, unless `weight` has none for an arm, which it gets with its index.
    pub(crate) fn try_map<T>(&self, mut weight: impl FnMut(usize, &E) -> Option<T>) -> Option<Diagram<T>> {
        let arms = self
            .arms
            .iter()
            .enumerate()
            .map(|(index, arm)| Some(arm.with_weight(weight(index, &arm.weight)?)));
        Some(Diagram {
            nodes: self.nodes.clone(),
            arms: arms.collect::<Option<Vec<_>>>()?.into(),
            edges: self.edges.clone(),
        })
    }

    /// Whether two diagrams differ in their weights at most.
    pub(crate) fn has_the_form_of(&self, other: &Self) -> bool {
        let form = |arm: &Arm<E>| (arm.first_edge, arm.length, arm.child);
        let ranges = |node: &Node| (node.first_arm, node.is_product);
        *self.edges == *other.edges
            && self.arms.iter().map(form).eq(other.arms.iter().map(form))
            && self.nodes.iter().map(ranges).eq(other.nodes.iter().map(ranges))
    }

    pub(crate) fn insert_sum(&mut self, arms: impl IntoIterator<Item = Arm<E>>) -> NodeId {
        let first_arm = self.arms.len();
        self.arms.extend(arms);
        self.insert(first_arm, false)
    }

    /// A sum of single edges, each with its weight.
    pub(crate) fn insert_choices(&mut self, choices: impl Iterator<Item = (u32, E)>) -> NodeId {
        self.insert_arms(choices.map(|(edge, weight)| (weight, [edge], NONE)))
    }

    /// A sum of arms, each given by its weight, its edges and its child.
    pub(crate) fn insert_arms(
        &mut self,
        arms: impl Iterator<Item = (E, impl AsRef<[u32]>, NodeId)>,
    ) -> NodeId {
        let first_arm = self.arms.len();
        for (weight, edges, child) in arms {
            let arm = self.arm(weight, edges.as_ref(), child);
            self.arms.push(arm);
        }
        self.insert(first_arm, false)
    }

    pub(crate) fn insert_product(&mut self, one: &E, factors: [NodeId; 2]) -> NodeId
    where
        E: Clone,
    {
        let first_arm = self.arms.len();
        self.arms.extend(factors.map(|child| Arm { weight: one.clone(), first_edge: 0, length: 0, child }));
        self.insert(first_arm, true)
    }

    /// Makes a node of the arms from `first_arm` on.
    fn insert(&mut self, first_arm: usize, is_product: bool) -> NodeId {
        let shapes = self.arms[first_arm..].iter().map(|arm| {
            let below = self.shape(arm.child);
            Shape { size: below.size + arm.length, ..below }
        });
        let shape = shapes.reduce(if is_product { Shape::times } else { Shape::plus }).unwrap_or_default();
        let end_arm = self.arms.len() as u32;
        self.nodes.push(Node { first_arm: first_arm as u32, end_arm, shape, is_product });
        self.nodes.len() as NodeId - 1
    }
}
