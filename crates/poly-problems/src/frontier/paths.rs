//! All solutions as the paths of an acyclic graph without dead ends.

use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::engine::Options;
use rand::Rng;

use super::Automaton;
use super::semirings::Reachability;
use super::sweep::Values;

#[derive(Debug, Clone, Copy)]
struct Arm {
    edge: Option<u32>,
    child: u32,
}

/// Every path ends in node 0, and a child comes before its parents.
#[derive(Debug)]
pub(crate) struct Paths {
    /// Where each node's arms begin, and where the last ones end.
    starts: Vec<u32>,
    arms: Vec<Arm>,
    root: Option<u32>,
}

/// A state from which a solution can be completed.
#[derive(Clone, Copy)]
struct Live {
    node: u32,
    /// The most edges that are still to come, where only the largest solutions are wanted.
    size: u32,
}

impl Paths {
    pub(super) fn new<A: Automaton>(automaton: &A, only_largest: bool, options: &Options) -> Option<Self> {
        let memory = options.memory.min(u32::MAX.into()) as usize;
        let mut layers = reachable_states(automaton, memory / 2, options)?;
        let mut paths = Self { starts: vec![0, 0], arms: Vec::new(), root: None };
        let mut later = layers.pop()?;
        let mut live = vec![Some(Live { node: 0, size: 0 }); later.len()];
        let mut arms: Vec<(u32, Arm)> = Vec::new();
        while let Some(states) = layers.pop() {
            let of_state = |&state: &A::State| {
                arms.clear();
                automaton.successors(layers.len(), state, |next, edge| {
                    let child = later.binary_search(&next).ok().and_then(|index| live[index]);
                    let added = u32::from(only_largest && edge.is_some());
                    arms.extend(child.map(|child| (child.size + added, Arm { edge, child: child.node })));
                });
                let size = arms.iter().map(|(size, _)| *size).max()?;
                arms.retain(|arm| arm.0 == size);
                Some(Live { node: paths.add_node(&arms), size })
            };
            live = states.iter().map(of_state).collect();
            later = states;
            if paths.bytes() > memory / 2 {
                return None;
            }
        }
        paths.root = live[0].map(|root| root.node);
        Some(paths)
    }

    /// A node that takes no edge and has no choice is its child.
    fn add_node(&mut self, arms: &[(u32, Arm)]) -> u32 {
        if let [(_, Arm { edge: None, child })] = arms {
            return *child;
        }
        self.arms.extend(arms.iter().map(|(_, arm)| arm));
        self.starts.push(self.arms.len() as u32);
        self.nodes() as u32 - 1
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.root.is_none()
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.arms) + size_of_val(&*self.starts)
    }

    fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    fn arms_of(&self, node: u32) -> &[Arm] {
        &self.arms[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    /// Gives each edge the index that `numbers` has for it.
    pub(crate) fn renumber(&mut self, numbers: &[u32]) {
        self.arms
            .iter_mut()
            .filter_map(|arm| arm.edge.as_mut())
            .for_each(|edge| *edge = numbers[*edge as usize]);
    }

    pub(crate) fn visit(&self, mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>) -> ControlFlow<()> {
        let (mut edges, mut next) = (Vec::new(), self.root);
        // The arms not yet taken at each choice, and the number of edges above it.
        let mut choices: Vec<(&[Arm], usize)> = Vec::new();
        loop {
            let (arms, above) = match next {
                Some(node) if node != 0 => (self.arms_of(node), edges.len()),
                _ => {
                    next.map_or(ControlFlow::Continue(()), |_| visitor(&edges))?;
                    let Some(choice) = choices.pop() else { return ControlFlow::Continue(()) };
                    choice
                }
            };
            choices.extend((arms.len() > 1).then(|| (&arms[1..], above)));
            edges.truncate(above);
            edges.extend(arms[0].edge);
            next = Some(arms[0].child);
        }
    }

    /// The paths with the number of solutions below each node, unless that needs more than `memory`.
    pub(crate) fn counted<Z: Integers>(self, z: &Z, memory: u64) -> Option<CountedPaths<Z>> {
        let (mut below, mut bytes) = (vec![z.one()], self.bytes() as u64);
        for node in 1..self.nodes() as u32 {
            let sum =
                self.arms_of(node).iter().fold(z.zero(), |sum, arm| z.add(&sum, &below[arm.child as usize]));
            // The marginals keep a second number for each node.
            bytes += 2 * (size_of::<Z::Elem>() as u64 + z.bits(&sum) / 8 + 16);
            below.push(Some(sum).filter(|_| bytes <= memory)?);
        }
        Some(CountedPaths { integers: *z, paths: self, below })
    }
}

/// The states of each layer, ascending, unless they take more than `memory`.
fn reachable_states<A: Automaton>(
    automaton: &A,
    memory: usize,
    options: &Options,
) -> Option<Vec<Vec<A::State>>> {
    let values = Values { semiring: Reachability, weights: None };
    let (mut layer, mut room) = (vec![vec![(automaton.start(), ())]], memory / size_of::<A::State>());
    let mut layers = vec![vec![automaton.start()]];
    for step in 0..automaton.steps() {
        layer = automaton.advance(step, &layer, &values, room / 2, options.threads)?;
        let mut states: Vec<A::State> = layer.iter().flatten().map(|(state, ())| *state).collect();
        states.sort_unstable();
        room = room.checked_sub(states.len())?;
        layers.push(states);
    }
    Some(layers)
}

pub(crate) struct CountedPaths<Z: Integers> {
    integers: Z,
    paths: Paths,
    below: Vec<Z::Elem>,
}

impl<Z: Integers> CountedPaths<Z> {
    /// For each of so many edges, the number of solutions through it.
    pub(crate) fn marginals(&self, edges: usize) -> Vec<Z::Elem> {
        let z = &self.integers;
        let (mut marginals, mut above) = (vec![z.zero(); edges], vec![z.zero(); self.below.len()]);
        self.paths.root.into_iter().for_each(|root| above[root as usize] = z.one());
        while let Some(ways) = above.pop() {
            for &Arm { edge, child } in self.paths.arms_of(above.len() as u32) {
                above[child as usize] = z.add(&above[child as usize], &ways);
                if let Some(marginal) = edge.map(|edge| &mut marginals[edge as usize]) {
                    *marginal = z.add(marginal, &z.mul(&ways, &self.below[child as usize]));
                }
            }
        }
        marginals
    }

    /// An exactly uniform solution, if there is one.
    pub(crate) fn sample(&self, rng: &mut dyn Rng) -> Option<Vec<u32>> {
        let z = &self.integers;
        let (mut node, mut edges) = (self.paths.root?, Vec::new());
        let mut rank = z.random_below(&self.below[node as usize], rng)?;
        while node != 0 {
            let mut arms = self.paths.arms_of(node).iter();
            let arm = loop {
                let arm = arms.next()?;
                if rank < self.below[arm.child as usize] {
                    break arm;
                }
                rank = z.sub(&rank, &self.below[arm.child as usize]);
            };
            edges.extend(arm.edge);
            node = arm.child;
        }
        Some(edges)
    }
}
