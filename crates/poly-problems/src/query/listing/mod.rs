//! Lists the solutions of any problem, in the way that suits the graph and the number that is wanted.
//!
//! | part | its job |
//! |---|---|
//! | `plan` | chooses the ways |
//! | `head`, `contraction` | give first solutions at once, where the way for the rest takes long to start |
//! | `shortcut` | the same with one solution at a time |

mod contraction;
mod head;
mod plan;
mod shortcut;

use std::ops::ControlFlow;

use head::{Filter, Head};
use poly_enum::Pencil;
use poly_enum::engine::{
    self, Block, BlockVisitor, Cursor, Detached, EngineOptions, Report, SendBlockVisitor, Walks,
};
use poly_graph::adjacency::Adjacency;
use poly_graph::matching;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
pub use shortcut::Shortcut;

use super::{Query, Search};
use crate::Error;

/// Which solutions a [`Listing`] has, and what it must be able to do.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ListOptions {
    /// How many will be read at most. It only guides the plan, and the visitor must stop by itself.
    pub limit: Option<u64>,
    /// Keeps the shard with this index, of so many. The shards are disjoint and together complete.
    pub shard: Option<(u32, u32)>,
    /// Whether [`Listing::cursor`] will be called.
    pub needs_cursors: bool,
    /// Goes on from this cursor of the same query, in its shard.
    pub cursor: Option<String>,
    /// Leaves a problem that has a pencil to the engine alone.
    pub only_engine: bool,
}

/// A listing in progress, from [`Query::listing`].
#[derive(Debug)]
pub struct Listing<'a> {
    query: Query<'a>,
    options: EngineOptions,
    rng: StdRng,
    head: Option<Head>,
    /// Passes over the head's solutions in the rest, unless that starts from a cursor without them.
    filter: Option<Filter>,
    rest: Rest,
    /// Of the ways that have ended.
    report: Report,
    visited: u64,
}

/// The way for the solutions after the head.
#[derive(Debug)]
enum Rest {
    /// The engine, which is started when it is needed.
    Unstarted,
    /// The engine, for the solutions of a cursor that are not in the head.
    Detached(Box<(Pencil, Detached)>),
    Engine(Box<engine::Listing>),
    Diagram(Box<Walks>),
    Search(Box<Search>),
    /// By augmenting paths.
    Matchings(Box<Matchings>),
    Nothing,
}

#[derive(Debug)]
struct Matchings {
    adjacency: Adjacency,
    /// The original index of each edge.
    numbers: Vec<u32>,
    /// After a pause, so many are found again and passed over.
    given: u64,
}

impl<'a> Query<'a> {
    /// Starts to list the solutions of any problem but undirected covers. `options.threads` is the number of visitors to come.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use poly_enum::engine::Block;
    /// use poly_problems::{Graph, Problem, Query};
    ///
    /// let wheel = Graph::from_edges(9, (0..8).flat_map(|rim| [[rim, (rim + 1) % 8], [rim, 8]]))?;
    /// let mut listing = Query::new(Problem::Trees, &wheel).listing(&Default::default(), &Default::default(), &mut rand::rng())?;
    /// let mut through_first_edge = 0;
    /// let mut visitor = |block: Block| {
    ///     let is_shared = block.prefix().contains(&0);
    ///     through_first_edge += block.rows().filter(|row| is_shared || row.contains(&0)).count();
    ///     ControlFlow::Continue(())
    /// };
    /// let _ = listing.visit_blocks(&mut visitor)?;
    /// assert_eq!((listing.certify()?.visited, through_first_edge), (2205, 1218));
    /// # Ok::<(), poly_problems::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`list`](Self::list) and [`search`](Self::search), and if the shard or the cursor does not fit.
    pub fn listing<R: Rng + ?Sized>(
        &self,
        wanted: &ListOptions,
        options: &EngineOptions,
        rng: &mut R,
    ) -> Result<Listing<'a>, Error> {
        let (query, options, rng) = (self.clone(), options.clone(), StdRng::from_rng(rng));
        let (rest, report) = (Rest::Nothing, Report::default());
        let mut listing = Listing { query, options, rng, head: None, filter: None, rest, report, visited: 0 };
        listing.plan(wanted).map(|()| listing)
    }
}

impl Listing<'_> {
    /// Gives the solutions that are left to `visitor` until it breaks. A later call goes on after the last one that it took.
    ///
    /// # Errors
    /// As [`engine::Listing::visit_blocks`].
    pub fn visit_blocks(&mut self, visitor: &mut BlockVisitor) -> Result<ControlFlow<()>, Error> {
        if self.visit_head(visitor)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        let visitor = &mut counting(&mut self.visited, self.filter.as_ref(), visitor);
        let mut one_by_one = |edges: &[u32]| visitor(Block::single(edges)).map_break(drop);
        match &mut self.rest {
            Rest::Engine(listing) => Ok(listing.visit_blocks(visitor)?),
            Rest::Diagram(walks) => Ok(walks.visit_blocks(visitor)),
            Rest::Search(search) => search.visit(one_by_one),
            Rest::Matchings(matchings) => Ok(matchings.visit(&mut one_by_one)),
            Rest::Unstarted | Rest::Detached(_) | Rest::Nothing => Ok(ControlFlow::Continue(())),
        }
    }

    /// The same with a thread for each visitor, until one breaks. A search gives all its solutions to the first.
    ///
    /// # Errors
    /// As [`engine::Listing::visit_blocks_parallel`].
    pub fn visit_blocks_parallel(
        &mut self,
        visitors: &mut [&mut SendBlockVisitor],
    ) -> Result<ControlFlow<()>, Error> {
        let Some((first, others)) = visitors.split_first_mut() else {
            return Err(Error::Invalid("there must be at least one visitor".into()));
        };
        if self.visit_head(first)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        if others.is_empty() || !matches!(self.rest, Rest::Engine(_) | Rest::Diagram(_)) {
            return self.visit_blocks(first);
        }
        let (mut counts, filter) = (vec![Count::default(); visitors.len()], self.filter.as_ref());
        let mut counters: Vec<_> = counts
            .iter_mut()
            .zip(visitors)
            .map(|(count, visitor)| counting(&mut count.0, filter, &mut **visitor))
            .collect();
        let mut visitors: Vec<_> = counters.iter_mut().map(|counter| counter as _).collect();
        let flow = match &mut self.rest {
            Rest::Engine(listing) => listing.visit_blocks_parallel(&mut visitors),
            Rest::Diagram(walks) => Ok(walks.visit_blocks_parallel(&mut visitors)),
            _ => unreachable!("no other way has threads"),
        };
        drop(counters);
        self.visited += counts.iter().map(|count| count.0).sum::<u64>();
        Ok(flow?)
    }

    /// Lists what is left of the head, and then starts the rest.
    fn visit_head(&mut self, visitor: &mut BlockVisitor) -> Result<ControlFlow<()>, Error> {
        if let Some(head) = &mut self.head {
            if head.visit(&mut counting(&mut self.visited, None, visitor))?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            self.report = head.listing.certify()?;
            let repeated = self.head.take().filter(|_| !matches!(self.rest, Rest::Detached(_)));
            self.filter = repeated.map(|head| head.into_filter(self.query.graph.edges()));
        }
        self.start_rest().map(ControlFlow::Continue)
    }

    /// Proves that the solutions so far are right and distinct, and that none was skipped, where a randomised way gave them.
    ///
    /// # Errors
    /// As [`engine::Listing::certify`].
    pub fn certify(&self) -> Result<Report, Error> {
        let mut report = self.report.clone();
        if let Some(head) = &self.head {
            report.absorb(&head.listing.certify()?);
        } else if let Rest::Engine(listing) = &self.rest {
            report.absorb(&listing.certify()?);
        }
        report.visited = self.visited;
        Ok(report)
    }

    /// Certifies the run so far, and returns the solutions that are left as one line, which every later release opens.
    ///
    /// # Errors
    /// As [`certify`](Self::certify), and perhaps if [`ListOptions::needs_cursors`] was not set.
    pub fn cursor(&self) -> Result<String, Error> {
        Ok(match (&self.head, &self.rest) {
            (Some(head), Rest::Detached(rest)) => {
                rest.1.with(&head.listing.cursor()?, &head.numbers).to_string()
            }
            (None, Rest::Engine(listing)) if self.filter.is_none() => listing.cursor()?.to_string(),
            (None, Rest::Search(search)) => search.cursor(),
            _ => return Err(Error::Invalid("this listing was started without `needs_cursors`".into())),
        })
    }

    fn start_engine(&mut self, pencil: &Pencil, cursor: &Cursor) -> Result<Rest, Error> {
        self.query.planning.tell(format_args!("way: the engine"));
        Ok(Rest::Engine(Box::new(engine::list_from(pencil, cursor, &self.options, &mut self.rng)?)))
    }
}

/// The solutions of one thread, in a cache line of their own.
#[derive(Clone, Default)]
#[repr(align(128))]
struct Count(u64);

/// The visitor that counts what `visitor` takes of the solutions which pass the `filter`.
fn counting<'v, V: FnMut(Block) -> ControlFlow<usize> + ?Sized>(
    visited: &'v mut u64,
    filter: Option<&'v Filter>,
    visitor: &'v mut V,
) -> impl FnMut(Block) -> ControlFlow<usize> + 'v {
    let mut counted = move |block: Block| {
        let flow = visitor(block).map_break(|taken| taken.clamp(1, block.count()));
        *visited += flow.break_value().unwrap_or(block.count()) as u64;
        flow
    };
    let mut hint = 0;
    move |block| match filter {
        Some(filter) => filter.visit(block, &mut hint, &mut counted),
        None => counted(block),
    }
}

impl Matchings {
    fn visit(&mut self, visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>) -> ControlFlow<()> {
        let (mut found, mut original) = (0, Vec::new());
        matching::for_each_largest(&self.adjacency, &mut |edges| {
            found += 1;
            if found <= self.given {
                return ControlFlow::Continue(());
            }
            self.given = found;
            original.clear();
            original.extend(edges.iter().map(|&edge| self.numbers[edge as usize]));
            visitor(&original)
        })
    }
}
