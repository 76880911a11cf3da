//! The baseline: backtracking with the usual pruning, and no algebra.

use std::ops::ControlFlow;

use poly_problems::{Graph, Problem};

/// Calls `visitor` on each solution until it breaks or `is_late` says so; `Continue` means all were seen.
pub fn list(
    problem: Problem,
    graph: &Graph,
    is_late: &dyn Fn() -> bool,
    visitor: impl FnMut(&[u32]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let (vertices, edges) = (graph.vertices(), 0..graph.edges() as u32);
    let mut search = Search {
        graph,
        visitor,
        is_late,
        steps: 0,
        chosen: Vec::new(),
        parent: (0..vertices as u32).collect(),
        size: vec![1; vertices],
        last_edge: vec![0; vertices],
        choices: vec![Vec::new(); vertices],
        covered: vec![false; vertices],
    };
    for edge in edges {
        let ends = graph.ends(edge);
        ends.iter().for_each(|&end| search.last_edge[end as usize] = edge);
        match problem {
            Problem::Matchings if ends[0] != ends[1] => {
                search.choices[ends[0].min(ends[1]) as usize].push((edge, ends[0].max(ends[1])));
            }
            Problem::CycleCovers => search.choices[ends[0] as usize].push((edge, ends[1])),
            Problem::Arborescences { towards, .. } => {
                search.choices[ends[usize::from(!towards)] as usize].push((edge, ends[usize::from(towards)]));
            }
            _ => {}
        }
    }
    match problem {
        Problem::Trees => search.span::<2>(0, vertices),
        Problem::Hypertrees => search.span::<3>(0, vertices),
        Problem::Arborescences { root, .. } => search.choose_parent(0, root),
        _ => search.cover(0, problem == Problem::Matchings),
    }
}

struct Search<'a, V> {
    graph: &'a Graph,
    visitor: V,
    is_late: &'a dyn Fn() -> bool,
    steps: u32,
    chosen: Vec<u32>,
    /// Union-find by size, undone on the way back. A root knows the last edge that touches its part.
    parent: Vec<u32>,
    size: Vec<u32>,
    last_edge: Vec<u32>,
    /// For each vertex, the edges that can serve it, with their other ends.
    choices: Vec<Vec<(u32, u32)>>,
    covered: Vec<bool>,
}

impl<V: FnMut(&[u32]) -> ControlFlow<()>> Search<'_, V> {
    #[inline]
    fn with(&mut self, edge: u32, next: impl FnOnce(&mut Self) -> ControlFlow<()>) -> ControlFlow<()> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(1 << 16) && (self.is_late)() {
            return ControlFlow::Break(());
        }
        self.chosen.push(edge);
        next(self)?;
        self.chosen.pop();
        ControlFlow::Continue(())
    }

    #[inline]
    fn find(&self, mut vertex: u32) -> usize {
        while self.parent[vertex as usize] != vertex {
            vertex = self.parent[vertex as usize];
        }
        vertex as usize
    }

    /// Joins `parts` parts with edges from `first` on, giving up once a part has lost its last edge.
    fn span<const ARITY: usize>(&mut self, first: u32, parts: usize) -> ControlFlow<()> {
        // So many edges must follow the next one.
        let spare = parts.saturating_sub(ARITY) / (ARITY - 1);
        for edge in first..self.graph.edges().saturating_sub(spare) as u32 {
            let ends = self.graph.ends(edge);
            let roots: [usize; ARITY] = std::array::from_fn(|end| self.find(ends[end]));
            if (1..ARITY).all(|end| !roots[..end].contains(&roots[end])) {
                if parts == ARITY {
                    self.with(edge, |search| (search.visitor)(&search.chosen))?;
                } else {
                    let big = roots.into_iter().max_by_key(|&root| self.size[root]).unwrap_or(0);
                    let saved = (self.size[big], self.last_edge[big]);
                    self.size[big] = roots.iter().map(|&root| self.size[root]).sum();
                    self.last_edge[big] = roots.iter().fold(0, |last, &root| last.max(self.last_edge[root]));
                    roots.iter().for_each(|&root| self.parent[root] = big as u32);
                    if self.last_edge[big] > edge {
                        self.with(edge, |search| search.span::<ARITY>(edge + 1, parts + 1 - ARITY))?;
                    }
                    roots.iter().for_each(|&root| self.parent[root] = root as u32);
                    (self.size[big], self.last_edge[big]) = saved;
                }
            }
            if roots.iter().any(|&root| self.last_edge[root] == edge) {
                break;
            }
        }
        ControlFlow::Continue(())
    }

    /// Gives the first vertex that needs one a partner that is still free.
    fn cover(&mut self, vertex: usize, is_matching: bool) -> ControlFlow<()> {
        let Some(vertex) = (vertex..self.covered.len()).find(|&vertex| !is_matching || !self.covered[vertex])
        else {
            return (self.visitor)(&self.chosen);
        };
        for index in 0..self.choices[vertex].len() {
            let (edge, other) = self.choices[vertex][index];
            if !std::mem::replace(&mut self.covered[other as usize], true) {
                self.with(edge, |search| search.cover(vertex + 1, is_matching))?;
                self.covered[other as usize] = false;
            }
        }
        ControlFlow::Continue(())
    }

    /// Gives each vertex in turn a parent that is not below it.
    fn choose_parent(&mut self, vertex: usize, root: u32) -> ControlFlow<()> {
        let vertex = vertex + usize::from(vertex == root as usize);
        if vertex == self.parent.len() {
            return (self.visitor)(&self.chosen);
        }
        for index in 0..self.choices[vertex].len() {
            let (edge, other) = self.choices[vertex][index];
            if self.find(other) != vertex {
                self.parent[vertex] = other;
                self.with(edge, |search| search.choose_parent(vertex + 1, root))?;
                self.parent[vertex] = vertex as u32;
            }
        }
        ControlFlow::Continue(())
    }
}
