//! A listing that does not begin with the engine on the whole graph, read one solution at a time.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use poly_enum::engine::{Block, EngineOptions, Report};
use rand::Rng;

use super::{ListOptions, Listing, Rest};
use crate::Error;
use crate::problem::Polynomial;
use crate::query::Query;

/// A listing from [`Query::shortcut`].
#[derive(Debug)]
pub struct Shortcut<'a>(
    /// It is never locked. The mutex only makes this `Sync` and unwind-safe.
    Mutex<Box<Listing<'a>>>,
);

impl Shortcut<'_> {
    /// Calls `visitor` on each solution until it breaks, and certifies those that it has visited.
    ///
    /// # Errors
    /// Those of [`Listing::visit_blocks`] and of [`Listing::certify`].
    pub fn visit(self, mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>) -> Result<Report, Error> {
        let (mut listing, mut scratch) =
            (self.0.into_inner().unwrap_or_else(PoisonError::into_inner), Vec::new());
        let _ = listing.visit_blocks(&mut |block: Block| block.visit(&mut scratch, &mut visitor))?;
        listing.certify()
    }
}

impl<'a> Query<'a> {
    /// The [`listing`](Self::listing) for one thread, if it starts much sooner than [`list`](Self::list). For a problem that
    /// [has a search](crate::Problem::has_search) it always does.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use poly_problems::{Graph, Problem, Query};
    ///
    /// let cycle = Graph::from_edges(1000, (0..1000).map(|vertex| [vertex, (vertex + 1) % 1000]))?;
    /// let shortcut = Query::new(Problem::Trees, &cycle).shortcut(None, &Default::default(), &mut rand::rng())?;
    /// assert_eq!(shortcut.unwrap().visit(|_| ControlFlow::Continue(()))?.visited, 1000);
    /// # Ok::<(), poly_problems::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`list`](Self::list).
    pub fn shortcut<R: Rng + ?Sized>(
        &self,
        limit: Option<u64>,
        options: &EngineOptions,
        rng: &mut R,
    ) -> Result<Option<Shortcut<'a>>, Error> {
        if self.problem.definition().polynomial() == Polynomial::SymmetricDeterminant {
            return Ok(None);
        }
        let listing = self.listing(&ListOptions { limit, ..ListOptions::default() }, options, rng)?;
        let is_engine = listing.head.is_none() && matches!(listing.rest, Rest::Unstarted) && !self.maximum;
        Ok((!is_engine).then(|| Shortcut(Box::new(listing).into())))
    }
}
