//! The left-right planarity test of de Fraysseix and Rosenstiehl, in Brandes's three depth-first passes.
//!
//! A graph is planar exactly when the back edges of a depth-first search can be put on two sides of its tree
//! so that those which would cross are on different sides.

use super::Embedding;

type Edge = usize;

enum Step {
    /// The edge is reached from its source; a tree edge is then descended.
    Enter(Edge),
    /// The edge, and all above it, is done.
    Leave(Edge),
}

/// Back edges that must share a side, by the ones that return lowest and highest; `reference` links them.
type Interval = Option<[Edge; 2]>;

#[derive(Default)]
struct Search {
    /// Each edge from source to target: up the tree, or back down.
    arcs: Vec<[usize; 2]>,
    out: Vec<Vec<Edge>>,
    height: Vec<usize>,
    parent: Vec<Option<Edge>>,
    /// The lowest and second lowest height that an edge or those above it return to.
    low: Vec<[usize; 2]>,
    lowest_return: Vec<Edge>,
    /// An edge lies on the side of its reference, or on the other if it is flipped.
    reference: Vec<Option<Edge>>,
    flipped: Vec<bool>,
    /// Pairs of a left and a right interval that must be on different sides.
    conflicts: Vec<[Interval; 2]>,
}

pub(super) fn embed(vertices: usize, edges: Vec<[u32; 2]>) -> Option<Embedding> {
    let mut search = Search::orient(vertices, &edges);
    search.sort_by_nesting();
    search.assign_sides()?;
    search.resolve_sides();
    search.sort_by_nesting();
    Some(search.rotation())
}

impl Search {
    fn orient(vertices: usize, edges: &[[u32; 2]]) -> Self {
        let (count, mut incident) = (edges.len(), vec![Vec::new(); vertices]);
        edges
            .iter()
            .enumerate()
            .for_each(|(edge, ends)| ends.iter().for_each(|&end| incident[end as usize].push(edge)));
        let (mut arcs, mut out, mut low) =
            (vec![[0; 2]; count], vec![Vec::new(); vertices], vec![[0; 2]; count]);
        let (mut height, mut parent) = (vec![usize::MAX; vertices], vec![None; vertices]);
        for root in 0..vertices {
            let mut path = Vec::from_iter((height[root] == usize::MAX).then_some(root));
            height[root] = if path.is_empty() { height[root] } else { 0 };
            while let Some(&vertex) = path.last() {
                let finished = match incident[vertex].pop() {
                    Some(edge) if arcs[edge] != [0; 2] => continue,
                    Some(edge) => {
                        let other = (edges[edge][0] ^ edges[edge][1]) as usize ^ vertex;
                        arcs[edge] = [vertex, other];
                        out[vertex].push(edge);
                        low[edge] = [height[vertex].min(height[other]), height[vertex]];
                        if height[other] == usize::MAX {
                            (height[other], parent[other]) = (path.len(), Some(edge));
                            path.push(other);
                            continue;
                        }
                        Some(edge)
                    }
                    None => path.pop().and_then(|vertex| parent[vertex]),
                };
                if let Some((edge, below)) = finished.and_then(|edge| Some((edge, parent[arcs[edge][0]]?))) {
                    let lowest = low[edge][0].min(low[below][0]);
                    let second = |low: [usize; 2]| if low[0] > lowest { low[0] } else { low[1] };
                    low[below] = [lowest, second(low[edge]).min(second(low[below]))];
                }
            }
        }
        Self {
            arcs,
            out,
            height,
            parent,
            low,
            lowest_return: (0..count).collect(),
            reference: vec![None; count],
            flipped: vec![false; count],
            ..Self::default()
        }
    }

    /// Edges that return lower enclose the others; on the left, the order is mirrored.
    fn sort_by_nesting(&mut self) {
        for (vertex, out) in self.out.iter_mut().enumerate() {
            out.sort_by_key(|&edge| {
                let depth =
                    2 * self.low[edge][0] as isize + isize::from(self.low[edge][1] < self.height[vertex]);
                if self.flipped[edge] { -depth - 1 } else { depth }
            });
        }
    }

    fn is_tree(&self, edge: Edge) -> bool {
        self.parent[self.arcs[edge][1]] == Some(edge)
    }

    /// The depth-first traversal in the current order of the edges.
    fn steps(&self) -> Vec<Step> {
        let roots = (0..self.out.len()).filter(|&vertex| self.parent[vertex].is_none());
        let mut pending: Vec<Step> =
            roots.flat_map(|root| self.out[root].iter().rev()).map(|&edge| Step::Enter(edge)).collect();
        let mut steps = Vec::new();
        while let Some(step) = pending.pop() {
            if let Step::Enter(edge) = step {
                pending.push(Step::Leave(edge));
                pending.extend(
                    self.out[self.arcs[edge][1]]
                        .iter()
                        .rev()
                        .take_while(|_| self.is_tree(edge))
                        .map(|&above| Step::Enter(above)),
                );
            }
            steps.push(step);
        }
        steps
    }

    fn assign_sides(&mut self) -> Option<()> {
        let mut bottom = vec![0; self.arcs.len()];
        for step in self.steps() {
            match step {
                Step::Enter(edge) => {
                    bottom[edge] = self.conflicts.len();
                    self.conflicts.extend((!self.is_tree(edge)).then_some([None, Some([edge; 2])]));
                }
                Step::Leave(edge) => {
                    let source = self.arcs[edge][0];
                    if self.is_tree(edge) {
                        self.drop_returns_to_source(edge);
                    }
                    match self.parent[source].filter(|_| self.low[edge][0] < self.height[source]) {
                        Some(below) if self.out[source][0] == edge => {
                            self.lowest_return[below] = self.lowest_return[edge]
                        }
                        Some(below) => self.constrain(edge, below, bottom[edge])?,
                        None => {}
                    }
                }
            }
        }
        Some(())
    }

    /// Puts `lower` beneath `interval`.
    fn join(&mut self, interval: &mut Interval, lower: Interval) {
        if let (Some([low, high]), Some(lower)) = (*interval, lower) {
            self.reference[low] = Some(lower[1]);
            *interval = Some([lower[0], high]);
        } else {
            *interval = interval.or(lower);
        }
    }

    /// The returns of `edge` go on one side, and those of its earlier siblings that end higher on the other.
    fn constrain(&mut self, edge: Edge, below: Edge, bottom: usize) -> Option<()> {
        let [mut left, mut right]: [Interval; 2] = [None; 2];
        while self.conflicts.len() > bottom {
            let [one, other] = self.conflicts.pop()?;
            let interval = one.xor(other)?;
            if self.low[interval[0]][0] > self.low[below][0] {
                self.join(&mut right, Some(interval));
            } else {
                self.reference[interval[0]] = Some(self.lowest_return[below]);
            }
        }
        while let Some(&pair) = self.conflicts.last() {
            let (crossing, free) = match pair
                .map(|interval| interval.is_some_and(|[_, high]| self.low[high][0] > self.low[edge][0]))
            {
                [false, false] => break,
                [true, true] => return None,
                [true, false] => (pair[0], pair[1]),
                [false, true] => (pair[1], pair[0]),
            };
            self.conflicts.pop();
            self.join(&mut right, free);
            self.join(&mut left, crossing);
        }
        self.conflicts.extend(left.or(right).map(|_| [left, right]));
        Some(())
    }

    /// Back edges that end at the source of this tree edge constrain nothing further.
    fn drop_returns_to_source(&mut self, edge: Edge) {
        let source = self.arcs[edge][0];
        let lowest =
            |pair: &[Interval; 2]| pair.iter().flatten().map(|interval| self.low[interval[0]][0]).min();
        while let Some([left, _]) = self.conflicts.pop_if(|pair| lowest(pair) == Some(self.height[source])) {
            left.inspect(|interval| self.flipped[interval[0]] = true);
        }
        let Some(pair) = self.conflicts.last_mut() else { return };
        for side in 0..2 {
            let Some([low, high]) = pair[side] else { continue };
            let kept = std::iter::successors(Some(high), |&back| self.reference[back])
                .find(|&back| self.arcs[back][1] != source);
            pair[side] = kept.map(|high| [low, high]);
            if kept.is_none() {
                (self.reference[low], self.flipped[low]) = (pair[1 - side].map(|other| other[0]), true);
            }
        }
        if self.low[edge][0] < self.height[source] {
            self.reference[edge] =
                pair.iter().flatten().map(|interval| interval[1]).max_by_key(|&high| self.low[high][0]);
        }
    }

    fn resolve_sides(&mut self) {
        for edge in 0..self.arcs.len() {
            let chain: Vec<Edge> = std::iter::successors(Some(edge), |&edge| self.reference[edge]).collect();
            for pair in chain.windows(2).rev() {
                self.flipped[pair[0]] ^= self.flipped[pair[1]];
                self.reference[pair[0]] = None;
            }
        }
    }

    /// Around a vertex: the edge from its parent, then each outgoing edge between the returns above it.
    fn rotation(&self) -> Embedding {
        let mut returns = vec![[Vec::new(), Vec::new()]; self.arcs.len()];
        let mut climbing = vec![0; self.out.len()];
        for step in self.steps() {
            match step {
                Step::Enter(edge) if self.is_tree(edge) => climbing[self.arcs[edge][0]] = edge,
                Step::Enter(edge) => {
                    returns[climbing[self.arcs[edge][1]]][usize::from(!self.flipped[edge])].push(2 * edge + 1)
                }
                Step::Leave(_) => {}
            }
        }
        let mut next = vec![0; 2 * self.arcs.len()];
        for (out, parent) in self.out.iter().zip(&self.parent) {
            let flanked = |&edge: &Edge| {
                returns[edge][0]
                    .iter()
                    .rev()
                    .copied()
                    .chain([2 * edge])
                    .chain(returns[edge][1].iter().rev().copied())
            };
            let darts: Vec<usize> =
                parent.map(|edge| 2 * edge + 1).into_iter().chain(out.iter().flat_map(flanked)).collect();
            darts
                .iter()
                .zip(darts.iter().cycle().skip(1))
                .for_each(|(&dart, &following)| next[dart] = following as u32);
        }
        let in_forest = (0..self.arcs.len()).map(|edge| self.is_tree(edge)).collect();
        Embedding {
            tails: self.arcs.iter().flatten().map(|&vertex| vertex as u32).collect(),
            next,
            in_forest,
        }
    }
}
