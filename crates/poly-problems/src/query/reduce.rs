//! Constraints as surgery on the graph, so that every method serves them unchanged.

use std::borrow::Cow;

use poly_graph::partition::Partition;

use super::Query;
use crate::problem::parent_and_child;
use crate::{Error, Graph, Problem};

/// A graph whose unconstrained solutions are the query's.
pub(super) struct Reduced<'a> {
    pub(super) graph: Cow<'a, Graph>,
    /// The original index of each edge, ascending.
    pub(super) numbers: Vec<u32>,
    /// Whether its largest partial solutions are meant.
    pub(super) is_partial: bool,
}

impl Reduced<'_> {
    /// The values of the edges that are left.
    pub(super) fn own<T: Clone>(&self, of_original: &[T]) -> Vec<T> {
        self.numbers.iter().map(|&edge| of_original[edge as usize].clone()).collect()
    }

    pub(super) fn original(&self, edges: Vec<u32>) -> Vec<u32> {
        edges.into_iter().map(|edge| self.numbers[edge as usize]).collect()
    }
}

impl<'a> Query<'a> {
    /// Excluded edges go, and so do those that compete with an included one. In a tree, the other edges at an
    /// included one move to a single end of it, which leaves it dangling and so in every solution. `None`
    /// means that the constraints contradict each other.
    pub(super) fn reduce(&self) -> Result<Option<Reduced<'a>>, Error> {
        let Self { problem, graph, included, excluded, maximum } = self;
        problem.check(graph)?;
        if let Some(edge) = included.iter().chain(excluded).find(|&&edge| edge as usize >= graph.edges()) {
            return Err(Error::Invalid(format!(
                "there is no edge at index {edge}: the input has {} edges",
                graph.edges()
            )));
        }
        let is_spanning = matches!(problem, Problem::Trees | Problem::Hypertrees);
        let is_partial = *maximum && *problem != Problem::Trees;
        if included.is_empty() && excluded.is_empty() && !(*maximum && is_spanning) {
            let numbers = (0..graph.edges() as u32).collect();
            return Ok(Some(Reduced { graph: Cow::Borrowed(graph), numbers, is_partial }));
        }
        if included.iter().any(|edge| excluded.binary_search(edge).is_ok())
            || !problem.is_partial(graph, included)
        {
            return Ok(None);
        }
        // The vertices that an included edge uses up, as first and as second end.
        let mut used = vec![[false; 2]; graph.vertices()];
        let mut merged = Partition::new(graph.vertices());
        for ends in included.iter().map(|&edge| graph.ends(edge)) {
            match *problem {
                Problem::Trees | Problem::Hypertrees => {
                    ends.iter().for_each(|&end| _ = merged.join(ends[0], end))
                }
                Problem::Arborescences { towards, .. } | Problem::ArborescencesOfAnyRoot { towards } => {
                    let (parent, child) = parent_and_child(ends, towards);
                    used[child as usize][usize::from(!towards)] = true;
                    merged.attach(child, parent);
                }
                Problem::Matchings => ends.iter().for_each(|&end| used[end as usize] = [true; 2]),
                Problem::CycleCovers => (0..2).for_each(|side| used[ends[side] as usize][side] = true),
                Problem::UndirectedCycleCovers => {}
            }
        }
        let (mut edges, mut numbers): (Vec<Vec<u32>>, _) = (Vec::new(), Vec::new());
        for (ends, edge) in graph.all_ends().zip(0..).filter(|pair| excluded.binary_search(&pair.1).is_err())
        {
            let is_included = included.binary_search(&edge).is_ok();
            if is_included || !(used[ends[0] as usize][0] || used[ends[1] as usize][1]) {
                edges
                    .push(ends.iter().map(|&end| if is_included { end } else { merged.find(end) }).collect());
                numbers.push(edge);
            }
        }
        let reduced =
            if *maximum && is_spanning { glued(graph, edges)? } else { graph.with_edges(edges.iter())? };
        Ok(Some(Reduced { graph: Cow::Owned(reduced), numbers, is_partial }))
    }
}

/// A graph with the original numbers of the edges, whose arborescences are a query's largest branchings.
#[derive(Debug)]
pub(super) struct Spanning {
    problem: Problem,
    graph: Graph,
}

impl Spanning {
    pub(super) fn query(&self) -> Query<'_> {
        Query::new(self.problem, &self.graph)
    }
}

impl Query<'_> {
    /// A vertex that can have no parent is a root of every branching, so all those can be one vertex. If that reaches the
    /// others, the largest branchings need no dense border. Cursors stand for the bordered pencil, so `reduce` keeps it.
    pub(super) fn spanning_branchings(&self, reduced: &Reduced) -> Result<Option<Spanning>, Error> {
        let Some((root, towards)) = self.problem.root_and_direction().filter(|_| reduced.is_partial) else {
            return Ok(None);
        };
        let usable = reduced.graph.all_ends().zip(&reduced.numbers).filter(|(ends, _)| {
            let (parent, child) = parent_and_child(ends, towards);
            parent != child && Some(child) != root
        });
        // Vertex 0 stands for all roots, and has the other edges as loops.
        let (mut names, mut vertices) = (vec![0; reduced.graph.vertices()], 1);
        for (ends, _) in usable.clone() {
            let name = &mut names[parent_and_child(ends, towards).1 as usize];
            if *name == 0 {
                *name = vertices;
                vertices += 1;
            }
        }
        let mut edges = vec![[0, 0]; self.graph.edges()];
        usable.for_each(|(ends, &edge)| edges[edge as usize] = [0, 1].map(|side| names[ends[side] as usize]));
        let (problem, graph) =
            (Problem::Arborescences { root: 0, towards }, Graph::from_edges(vertices, edges)?);
        Ok(problem.obstacle(&graph).is_none().then_some(Spanning { problem, graph }))
    }
}

/// The graph with one vertex of each component made the same vertex: its trees are the forests.
fn glued(graph: &Graph, edges: Vec<Vec<u32>>) -> Result<Graph, Error> {
    let mut components = Partition::new(graph.vertices());
    edges.iter().for_each(|ends| ends.iter().for_each(|&end| _ = components.join(ends[0], end)));
    let mut glued = Graph::new(graph.arity())?;
    let shared = glued.add_vertex("");
    let mut image = |vertex: u32| {
        if components.find(vertex) == vertex { shared } else { glued.add_vertex(&vertex.to_string()) }
    };
    let edges: Vec<Vec<u32>> =
        edges.into_iter().map(|ends| ends.into_iter().map(&mut image).collect()).collect();
    glued.with_edges(edges.iter())
}
