//! The edges at each vertex, in one array.

use crate::Graph;

/// An edge as one of its ends sees it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Link {
    pub to: u32,
    pub edge: u32,
}

#[derive(Debug)]
pub struct Adjacency {
    starts: Vec<usize>,
    links: Vec<Link>,
}

impl Adjacency {
    /// From each arc's tail, head and edge. Loops are left out.
    pub fn of_arcs(vertices: usize, arcs: impl Iterator<Item = (u32, u32, u32)> + Clone) -> Self {
        let arcs = arcs.filter(|(from, to, _)| from != to);
        let mut starts = vec![0; vertices + 2];
        arcs.clone().for_each(|(from, ..)| starts[from as usize + 2] += 1);
        (2..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut links = vec![Link::default(); starts[vertices + 1]];
        for (from, to, edge) in arcs {
            links[starts[from as usize + 1]] = Link { to, edge };
            starts[from as usize + 1] += 1;
        }
        starts.pop();
        Self { starts, links }
    }

    /// Each end of an edge is linked to each other end.
    pub fn undirected(graph: &Graph) -> Self {
        let arcs = graph.all_ends().zip(0..).flat_map(|(ends, edge)| {
            ends.iter().flat_map(move |&from| ends.iter().map(move |&to| (from, to, edge)))
        });
        Self::of_arcs(graph.vertices(), arcs)
    }

    pub fn vertices(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn of(&self, vertex: u32) -> &[Link] {
        &self.links[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    /// The tail, head and edge of each link.
    pub fn arcs(&self) -> impl Iterator<Item = (u32, u32, u32)> + Clone {
        (0..self.vertices() as u32)
            .flat_map(|from| self.of(from).iter().map(move |link| (from, link.to, link.edge)))
    }

    /// The same without parallel links.
    pub fn simple(&self) -> Self {
        let mut seen_from = vec![u32::MAX; self.vertices()];
        let is_first =
            |&(from, to, _): &(u32, u32, u32)| std::mem::replace(&mut seen_from[to as usize], from) != from;
        let arcs: Vec<_> = self.arcs().filter(is_first).collect();
        Self::of_arcs(self.vertices(), arcs.into_iter())
    }

    /// The position of each vertex in a depth-first search from each of `roots` that is still unreached, and by position
    /// its parent there. A root is its own parent.
    pub fn depth_first(&self, roots: impl Iterator<Item = u32>) -> (Vec<u32>, Vec<u32>) {
        const UNREACHED: u32 = u32::MAX;
        let (mut positions, mut parents, mut path) =
            (vec![UNREACHED; self.vertices()], Vec::new(), Vec::new());
        for root in roots {
            let mut next = (positions[root as usize] == UNREACHED).then_some(root);
            loop {
                if let Some(vertex) = next {
                    let position = parents.len() as u32;
                    positions[vertex as usize] = position;
                    parents.push(path.last().map_or(position, |(parent, _)| *parent));
                    path.push((position, self.of(vertex).iter()));
                } else {
                    path.pop();
                }
                let Some((_, links)) = path.last_mut() else { break };
                next = links.map(|link| link.to).find(|&vertex| positions[vertex as usize] == UNREACHED);
            }
        }
        (positions, parents)
    }

    /// The vertices that `sources` reach, nearest first, each but those with the edge that reached it. Then the
    /// same from each of `restarts` that is still unreached.
    pub fn breadth_first(
        &self,
        sources: &[u32],
        restarts: impl Iterator<Item = u32>,
    ) -> Vec<(u32, Option<u32>)> {
        let mut is_reached = vec![false; self.vertices()];
        let mut reach = |vertex: u32| !std::mem::replace(&mut is_reached[vertex as usize], true);
        let mut found: Vec<_> =
            sources.iter().filter(|&&source| reach(source)).map(|&source| (source, None)).collect();
        let (mut restarts, mut next) = (restarts, 0);
        loop {
            while let Some(&(vertex, _)) = found.get(next) {
                found.extend(
                    self.of(vertex)
                        .iter()
                        .filter(|link| reach(link.to))
                        .map(|link| (link.to, Some(link.edge))),
                );
                next += 1;
            }
            let Some(restart) = restarts.find(|&vertex| reach(vertex)) else { return found };
            found.push((restart, None));
        }
    }
}
