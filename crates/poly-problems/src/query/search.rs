//! Listings of the problems that have no pencil, with shards and cursors.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use poly_enum::engine::{EngineOptions, Progress};

use super::reduce::Reduced;
use super::{Query, way};
use crate::Error;
use crate::problem::Polynomial;
use crate::search::Walk;

const CURSOR_HEADER: &str = "polyenum-search-1";

/// A listing from [`Query::search`]. It is exact, and runs on one thread.
pub struct Search {
    /// There is none if there is no solution.
    walk: Option<Walk>,
    /// The original index of each edge, unless it is the same.
    numbers: Option<Vec<u32>>,
    /// What a cursor must have been made for: the number of vertices, and the number of edges that are left.
    shape: String,
    progress: Arc<Progress>,
}

impl fmt::Debug for Search {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Search").field(&self.cursor()).finish()
    }
}

impl Search {
    /// Keeps shard `index` of `count`. The shards are disjoint and together complete.
    ///
    /// # Errors
    /// Unless `index` is below `count`, and if the run is cancelled.
    pub fn shard(mut self, index: u32, count: u32) -> Result<Self, Error> {
        if index >= count {
            return Err(Error::Invalid(format!("there is no shard {index} of {count}; they count from 0")));
        }
        self.walk.as_mut().map(|walk| walk.keep_shard(index, count, &self.progress)).transpose()?;
        Ok(self)
    }

    /// Goes on where a search of the same query stood when it gave this [`cursor`](Self::cursor), in its shard.
    ///
    /// # Errors
    /// If the cursor is damaged, or cannot be of this query. One of a similar query may go unnoticed.
    pub fn resume(mut self, cursor: &str) -> Result<Self, Error> {
        let place = cursor
            .strip_prefix(&format!("{CURSOR_HEADER};{};", self.shape))
            .and_then(|rest| rest.strip_suffix(";end"));
        let moved = place.and_then(|place| self.walk.as_mut().map_or(Some(()), |walk| walk.go_to(place)));
        moved
            .map(|()| self)
            .ok_or_else(|| Error::Invalid("the cursor is damaged, or is of another search".into()))
    }

    /// Whether a text starts as the cursors of searches do.
    pub fn is_cursor(text: &str) -> bool {
        text.starts_with(CURSOR_HEADER)
    }

    /// The solutions that are left, as one line of text. Every later release opens it.
    pub fn cursor(&self) -> String {
        format!(
            "{CURSOR_HEADER};{};{};end",
            self.shape,
            self.walk.as_ref().map_or(String::new(), Walk::place)
        )
    }

    /// Calls `visitor` on each solution that is left until it breaks. A later call goes on after that solution.
    ///
    /// # Errors
    /// If the run is cancelled.
    pub fn visit(
        &mut self,
        mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let Some(walk) = &mut self.walk else { return Ok(ControlFlow::Continue(())) };
        let Some(numbers) = &self.numbers else { return walk.visit(&self.progress, &mut visitor) };
        let mut original = Vec::new();
        walk.visit(&self.progress, &mut |edges| {
            original.clear();
            original.extend(edges.iter().map(|&edge| numbers[edge as usize]));
            visitor(&original)
        })
    }
}

impl Query<'_> {
    /// Starts to list paths, cycles, connected sets, forests, all matchings, or hypertrees with edges of over three
    /// vertices, on a graph of any width. There is no result
    /// for the other problems, which [`list`](Self::list) takes.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use poly_problems::{Graph, Problem, Query};
    ///
    /// let square = Graph::from_edges(4, [[0, 1], [1, 2], [2, 3], [3, 0]])?;
    /// let across = Problem::Paths { from: Some(0), to: Some(2), spanning: false, directed: false };
    /// let mut paths = Vec::new();
    /// let _ = Query::new(across, &square).search(&Default::default())?.unwrap().visit(|edges| {
    ///     paths.push(edges.to_vec());
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(paths, [[0, 1], [3, 2]]);
    /// # Ok::<(), poly_problems::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the graph does not fit the problem, or a constraint does not apply to it.
    pub fn search(&self, options: &EngineOptions) -> Result<Option<Search>, Error> {
        // Cursors name the edges of the reduced graph, so it is not simplified further.
        let reduced = self.reduce()?;
        let of_problem = || self.problem.on(self.graph).polynomial();
        if reduced.as_ref().map_or_else(of_problem, Reduced::polynomial) != Polynomial::Unknown {
            return Ok(None);
        }
        let reduced = reduced
            .filter(|reduced| reduced.is_partial || reduced.definition().obstacle(&reduced.graph).is_none());
        let shape = format!(
            "{} {}",
            self.graph.vertices(),
            reduced.as_ref().map_or(0, |reduced| reduced.numbers.len())
        );
        let walk =
            reduced.as_ref().map(|reduced| way::tree(reduced, options)).transpose()?.flatten().map(Walk::new);
        let numbers =
            reduced.map(|reduced| reduced.numbers).filter(|numbers| numbers.len() < self.graph.edges());
        Ok(Some(Search { walk, numbers, shape, progress: options.progress.clone() }))
    }
}
