//! All solutions as the paths of an acyclic graph without dead ends.

use std::borrow::Cow;
use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::engine::EngineOptions;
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
    /// The index by which each edge is given out.
    numbers: Vec<u32>,
}

/// A state from which a solution can be completed.
#[derive(Clone, Copy)]
struct Live {
    node: u32,
    /// The most that the edges still to come can add to the rank.
    rank: i64,
}

impl Paths {
    /// With `ranks`, it has only the solutions with the highest sum of them.
    pub(super) fn new<A: Automaton>(
        automaton: &A,
        ranks: Option<&[i64]>,
        numbers: Vec<u32>,
        options: &EngineOptions,
    ) -> Option<Self> {
        let memory = options.memory.min(u32::MAX.into()) as usize;
        let mut layers = reachable_states(automaton, memory / 2, options)?;
        let mut paths = Self { starts: vec![0, 0], arms: Vec::new(), root: None, numbers };
        let mut later = layers.pop()?;
        let mut live = vec![Some(Live { node: 0, rank: 0 }); later.len()];
        let mut arms: Vec<(i64, Arm)> = Vec::new();
        while let Some(states) = layers.pop() {
            let of_state = |&state: &A::State| {
                arms.clear();
                automaton.successors(layers.len(), state, |next, edge| {
                    let child = later.binary_search(&next).ok().and_then(|index| live[index]);
                    let added = ranks.zip(edge).map_or(0, |(ranks, edge)| ranks[edge as usize]);
                    arms.extend(child.map(|child| (child.rank + added, Arm { edge, child: child.node })));
                });
                let rank = arms.iter().map(|(rank, _)| *rank).max()?;
                arms.retain(|arm| arm.0 == rank);
                Some(Live { node: paths.add_node(&arms), rank })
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
    fn add_node(&mut self, arms: &[(i64, Arm)]) -> u32 {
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

    fn number(&self, arm: &Arm) -> Option<u32> {
        arm.edge.map(|edge| self.numbers[edge as usize])
    }

    /// The number of edges of the first solution.
    pub(crate) fn first_size(&self) -> Option<usize> {
        let mut size = None;
        let _ = self.visit(|edges| {
            size = Some(edges.len());
            ControlFlow::Break(())
        });
        size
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
            edges.extend(self.number(&arms[0]));
            next = Some(arms[0].child);
        }
    }

    /// The paths with the total weight below each node, unless that needs more than `memory`.
    pub(crate) fn counted<Z: Integers>(
        self,
        z: &Z,
        weights: Option<Vec<Z::Elem>>,
        memory: u64,
    ) -> Option<CountedPaths<Z>> {
        let mut bytes = self.bytes() as u64;
        let mut counted = CountedPaths { integers: *z, paths: self, weights, below: vec![z.one()] };
        for node in 1..counted.paths.nodes() as u32 {
            let sum = counted
                .paths
                .arms_of(node)
                .iter()
                .fold(z.zero(), |sum, arm| z.add(&sum, &counted.through(arm)));
            // The marginals keep a second number for each node.
            bytes += 2 * (size_of::<Z::Elem>() as u64 + z.bits(&sum) / 8 + 16);
            counted.below.push(Some(sum).filter(|_| bytes <= memory)?);
        }
        Some(counted)
    }
}

/// The states of each layer, ascending, unless they take more than `memory`.
fn reachable_states<A: Automaton>(
    automaton: &A,
    memory: usize,
    options: &EngineOptions,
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
    weights: Option<Vec<Z::Elem>>,
    below: Vec<Z::Elem>,
}

impl<Z: Integers> CountedPaths<Z> {
    fn weighed<'a>(&self, value: &'a Z::Elem, arm: &Arm) -> Cow<'a, Z::Elem> {
        match self.weights.as_ref().zip(arm.edge) {
            Some((weights, edge)) => Cow::Owned(self.integers.mul(value, &weights[edge as usize])),
            None => Cow::Borrowed(value),
        }
    }

    fn through(&self, arm: &Arm) -> Cow<'_, Z::Elem> {
        self.weighed(&self.below[arm.child as usize], arm)
    }

    pub(crate) fn total(&self) -> Z::Elem {
        self.paths.root.map_or_else(|| self.integers.zero(), |root| self.below[root as usize].clone())
    }

    /// For each of so many edges, the total over the solutions through it.
    pub(crate) fn marginals(&self, edges: usize) -> Vec<Z::Elem> {
        let z = &self.integers;
        let (mut marginals, mut above) = (vec![z.zero(); edges], vec![z.zero(); self.below.len()]);
        self.paths.root.into_iter().for_each(|root| above[root as usize] = z.one());
        while let Some(ways) = above.pop() {
            for arm in self.paths.arms_of(above.len() as u32) {
                let (ways, child) = (self.weighed(&ways, arm), arm.child as usize);
                above[child] = z.add(&above[child], &ways);
                if let Some(marginal) = self.paths.number(arm).map(|edge| &mut marginals[edge as usize]) {
                    *marginal = z.add(marginal, &z.mul(&ways, &self.below[child]));
                }
            }
        }
        marginals
    }

    /// A solution with a chance in proportion to its weight, if there is one. No weight may be negative.
    pub(crate) fn sample(&self, rng: &mut dyn Rng) -> Option<Vec<u32>> {
        let z = &self.integers;
        let (mut node, mut edges) = (self.paths.root?, Vec::new());
        while node != 0 {
            let mut rank = z.random_below(&self.below[node as usize], rng)?;
            let holds_rank = |arm: &&Arm| {
                rank = z.sub(&rank, &self.through(arm));
                z.is_negative(&rank)
            };
            let arm = self.paths.arms_of(node).iter().find(holds_rank)?;
            edges.extend(self.paths.number(arm));
            node = arm.child;
        }
        Some(edges)
    }
}
