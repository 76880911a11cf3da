//! A problem on a graph, and its answers.

use std::ops::ControlFlow;
use std::sync::Arc;

use poly_arith::{NumBigint, Ring};
use poly_enum::Algorithm;
use poly_enum::engine::{self, Cursor};
use poly_problems::{Error, Order, Problem, Query, Weighting, draw};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyList, PyTuple};

use crate::graph::Graph;
use crate::numbers::integer;
use crate::settings::{Run, Settings};
use crate::work::{Sender, Stream, batch_length, guarded, interruptible};

/// Arborescences without a root are those of any root.
pub fn problem_named(name: &str, root: Option<u32>, towards: bool) -> PyResult<Problem> {
    Ok(match (name, root) {
        ("hypertrees", _) => Problem::Hypertrees,
        ("trees", _) => Problem::Trees,
        ("arborescences", Some(root)) => Problem::Arborescences { root, towards },
        ("arborescences", None) => Problem::ArborescencesOfAnyRoot { towards },
        ("matchings", _) => Problem::Matchings,
        ("cycle-covers", _) => Problem::CycleCovers,
        ("undirected-cycle-covers", _) => Problem::UndirectedCycleCovers,
        _ => return Err(PyValueError::new_err(format!("there is no problem {name:?}"))),
    })
}

pub fn named<T: Copy>(name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let choice = choices.iter().find(|(own, _)| *own == name);
    choice
        .map(|(_, value)| *value)
        .ok_or_else(|| PyValueError::new_err(format!("there is no choice {name:?}")))
}

const WEIGHTINGS: [(&str, Weighting); 4] = [
    ("uniform", Weighting::Uniform),
    ("product", Weighting::Product),
    ("lightest", Weighting::Lightest),
    ("heaviest", Weighting::Heaviest),
];
const ORDERS: [(&str, Order); 4] = [
    ("ascending", Order::Ascending),
    ("descending", Order::Descending),
    ("lightest", Order::Lightest),
    ("heaviest", Order::Heaviest),
];

#[pyclass(frozen)]
#[derive(Debug, Clone)]
pub struct Question {
    problem: Problem,
    graph: Arc<poly_problems::Graph>,
    /// The included edges, and the excluded ones.
    constraints: [Vec<u32>; 2],
    maximum: bool,
    explain: bool,
    settings: Settings,
}

/// The index of a shard, and the number of shards.
type Shard = (u32, u32);
/// The total, the marginals, and the denominator that they share.
type PythonTotals<'py> = (Bound<'py, PyAny>, Vec<Bound<'py, PyAny>>, Bound<'py, PyAny>);

#[pymethods]
impl Question {
    #[new]
    fn new(
        problem: &str,
        graph: &Graph,
        root: Option<u32>,
        towards: bool,
        constraints: [Vec<u32>; 2],
        maximum: bool,
        settings: Settings,
    ) -> PyResult<Self> {
        Ok(Self {
            problem: problem_named(problem, root, towards)?,
            graph: graph.0.clone(),
            constraints,
            maximum,
            explain: false,
            settings,
        })
    }

    /// The same question, which tells its plans to standard error.
    fn explained(&self) -> Self {
        Self { explain: true, ..self.clone() }
    }

    fn totals<'py>(
        &self,
        py: Python<'py>,
        weighting: &str,
        with_marginals: bool,
    ) -> PyResult<PythonTotals<'py>> {
        /// A count on so few vertices is over before a thread would have started.
        const TINY: usize = 10;
        let (weighting, own) = (named(weighting, &WEIGHTINGS)?, self.clone());
        let is_tiny = self.graph.vertices() <= TINY
            && self.graph.edges() <= TINY * TINY
            && weighting == Weighting::Uniform
            && !with_marginals;
        let work = move |run: &Run| {
            let options = if is_tiny { engine::EngineOptions::default() } else { run.for_engine() };
            let total = if with_marginals { Query::total_with_marginals } else { Query::total };
            Ok(total(&own.query(), &NumBigint, weighting, &options, &mut run.rng())?.0)
        };
        let totals = if is_tiny {
            guarded(|| work(&Run::new(self.settings)))?
        } else {
            interruptible(py, self.settings, work)?
        };
        let marginals =
            totals.marginals.iter().map(|marginal| integer(py, marginal)).collect::<PyResult<_>>()?;
        let power_of_ten = NumBigint.pow(&NumBigint.integer(10), totals.places);
        let denominator = power_of_ten * totals.denominator.unwrap_or_else(|| NumBigint.one());
        Ok((integer(py, &totals.total)?, marginals, integer(py, &denominator)?))
    }

    fn count_of_shard<'py>(&self, py: Python<'py>, shard: Shard) -> PyResult<Bound<'py, PyAny>> {
        let own = self.clone();
        let count = interruptible(py, self.settings, move |run| {
            let (options, rng) = (run.for_engine(), &mut run.rng());
            let pencil = own.query().pencil(&options, rng)?;
            let cursor = Cursor::shard(&pencil, shard.0, shard.1, &options)?;
            Ok(engine::count_from(&NumBigint, &pencil, &cursor, &options, rng)?.0)
        })?;
        integer(py, &count)
    }

    fn list(
        &self,
        order: Option<&str>,
        shard: Option<Shard>,
        limit: Option<u64>,
    ) -> PyResult<SolutionStream> {
        let order = order.map(|order| named(order, &ORDERS)).transpose()?;
        self.stream(limit, move |own, run, batcher| own.visit(run, order, shard, limit, batcher))
    }

    fn sample(&self, weighting: &str, samples: u64) -> PyResult<SolutionStream> {
        let weighting = named(weighting, &WEIGHTINGS)?;
        self.stream(Some(samples), move |own, run, batcher| {
            let (options, rng) = (run.for_engine(), &mut run.rng());
            own.query()
                .sample_by(&NumBigint, weighting, &options, rng, |edges| batcher.accept(edges))
                .map(drop)
        })
    }

    fn draw(&self, py: Python<'_>, solutions: Vec<Vec<u32>>) -> PyResult<String> {
        let own = self.clone();
        interruptible(py, self.settings, move |_| draw::sheet(own.problem, &own.graph, &solutions))
    }
}

impl Question {
    fn query(&self) -> Query<'_> {
        let [included, excluded] = &self.constraints;
        let query =
            Query::new(self.problem, &self.graph).include(included).exclude(excluded).maximum(self.maximum);
        if self.explain { query.explain(&crate::polynomial::tell) } else { query }
    }

    fn stream(
        &self,
        limit: Option<u64>,
        produce: impl FnOnce(&Self, &Run, &mut Batcher) -> Result<(), Error> + Send + 'static,
    ) -> PyResult<SolutionStream> {
        let (own, limit) = (self.clone(), limit.unwrap_or(u64::MAX));
        let stream = Stream::start(self.settings, move |run, sender| {
            let mut batcher = Batcher { sender, batch: Batch::default(), wanted: 1, sent: 0, limit };
            let outcome = if limit > 0 { produce(&own, run, &mut batcher) } else { Ok(()) };
            let _ = batcher.flush();
            outcome
        });
        stream.map(SolutionStream)
    }

    fn visit(
        &self,
        run: &Run,
        order: Option<Order>,
        shard: Option<Shard>,
        limit: Option<u64>,
        batcher: &mut Batcher,
    ) -> Result<(), Error> {
        let (query, options, rng) = (self.query(), run.for_engine(), &mut run.rng());
        let mut accept = |edges: &[u32]| batcher.accept(edges);
        if let Some(order) = order {
            return query.by_weight(&NumBigint, order, &options, rng, |edges, _| accept(edges)).map(drop);
        }
        if shard.is_none() {
            if self.problem == Problem::UndirectedCycleCovers {
                return query
                    .list_by(&NumBigint, Algorithm::DegreeTwo, &run.for_interpolation(), rng, &mut accept)
                    .map(drop);
            }
            if let Some(shortcut) = query.shortcut(limit, &options, rng)? {
                return shortcut.visit(accept).map(drop);
            }
        }
        let pencil = query.pencil(&options, rng)?;
        let mut listing = match shard {
            Some((index, count)) => {
                engine::list_from(&pencil, &Cursor::shard(&pencil, index, count, &options)?, &options, rng)?
            }
            None => engine::list(&pencil, &options, rng)?,
        };
        let _ = listing.visit(accept)?;
        Ok(listing.certify().map(drop)?)
    }
}

/// Solutions of one size.
#[derive(Debug, Default)]
struct Batch {
    solutions: usize,
    size: usize,
    edges: Vec<u32>,
}

struct Batcher<'a> {
    sender: &'a Sender<Batch>,
    batch: Batch,
    /// The number of solutions at which the batch is sent.
    wanted: usize,
    sent: u64,
    limit: u64,
}

impl Batcher<'_> {
    #[inline(always)]
    fn accept(&mut self, edges: &[u32]) -> ControlFlow<()> {
        if edges.len() != self.batch.size {
            self.flush()?;
            self.batch.size = edges.len();
        }
        self.batch.edges.extend_from_slice(edges);
        self.batch.solutions += 1;
        if self.batch.solutions == self.wanted { self.flush() } else { ControlFlow::Continue(()) }
    }

    /// Breaks at the limit, or if nobody reads any more.
    #[cold]
    fn flush(&mut self) -> ControlFlow<()> {
        const MAX_EDGES: usize = 1 << 17;
        if self.batch.solutions == 0 {
            return ControlFlow::Continue(());
        }
        let size = self.batch.size;
        self.sent += self.batch.solutions as u64;
        self.wanted = (batch_length(self.sent, 1 + MAX_EDGES / size.max(1)) as u64)
            .min(self.limit - self.sent) as usize;
        let next = Batch { solutions: 0, size, edges: Vec::with_capacity(self.wanted * size) };
        self.sender.send(std::mem::replace(&mut self.batch, next))?;
        if self.wanted == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

#[pyclass(frozen)]
#[derive(Debug)]
pub struct SolutionStream(Stream<Batch>);

#[pymethods]
impl SolutionStream {
    /// The edges as native 32-bit words, with the number of solutions and their size.
    fn next_words<'py>(&self, py: Python<'py>) -> PyResult<Option<(Bound<'py, PyByteArray>, usize, usize)>> {
        let Some(Batch { solutions, size, edges }) = self.0.next(py)? else { return Ok(None) };
        let words = PyByteArray::new_with(py, 4 * edges.len(), |bytes| {
            bytes
                .chunks_exact_mut(4)
                .zip(&edges)
                .for_each(|(word, edge)| word.copy_from_slice(&edge.to_ne_bytes()));
            Ok(())
        })?;
        Ok(Some((words, solutions, size)))
    }

    /// Each solution as a tuple of the `keys` of its edges, in their order.
    fn next_tuples<'py>(
        &self,
        py: Python<'py>,
        keys: &Bound<'py, PyList>,
    ) -> PyResult<Option<Vec<Bound<'py, PyTuple>>>> {
        let Some(Batch { solutions, size, mut edges }) = self.0.next(py)? else { return Ok(None) };
        let tuple = |index: usize| {
            let own = &mut edges[index * size..][..size];
            own.sort_unstable();
            PyTuple::new(
                py,
                own.iter().map(|&edge| keys.get_item(edge as usize)).collect::<PyResult<Vec<_>>>()?,
            )
        };
        (0..solutions).map(tuple).collect::<PyResult<_>>().map(Some)
    }
}
