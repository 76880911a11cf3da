//! A problem on a graph, and its answers.

use std::ops::ControlFlow;
use std::sync::Arc;

use poly_arith::{NumBigint, Ring};
use poly_enum::Algorithm;
use poly_enum::engine::{self, Cursor};
use poly_problems::{Error, ListOptions, Order, Problem, Query, Totals, Weighting, draw};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyComplex};

use crate::floats::{self, Wanted};
use crate::graph::Graph;
use crate::numbers::{integer, number};
use crate::settings::{Run, Settings};
use crate::solutions::{Batcher, SolutionStream};
use crate::work::{Stream, guarded, interruptible};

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
        ("all-matchings", _) => Problem::AllMatchings,
        ("connected", _) => Problem::Connected,
        ("forests", _) => Problem::Forests,
        ("paths" | "directed-paths", _) => {
            Problem::Paths { from: None, to: None, spanning: false, directed: name != "paths" }
        }
        ("cycles" | "directed-cycles", _) => Problem::Cycles { spanning: false, directed: name != "cycles" },
        _ => return Err(PyValueError::new_err(format!("there is no problem {name:?}"))),
    })
}

pub fn named<T: Copy>(name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let choice = choices.iter().find(|(own, _)| *own == name);
    choice
        .map(|(_, value)| *value)
        .ok_or_else(|| PyValueError::new_err(format!("there is no choice {name:?}")))
}

const WEIGHTINGS: [(&str, Weighting); 5] = [
    ("reliability", Weighting::Reliability),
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
    narrowing: Narrowing,
    explain: bool,
    settings: Settings,
}

/// What a question says of vertices and sizes.
#[derive(Debug, Clone, Default, FromPyObject)]
struct Narrowing {
    source: Option<u32>,
    target: Option<u32>,
    spanning: bool,
    roots: Vec<u32>,
    terminals: Vec<u32>,
    min_size: usize,
    max_size: Option<usize>,
}

/// The index of a shard, and the number of shards.
type Shard = (u32, u32);
/// The total, the marginals, and the denominator that they share.
type PythonTotals<'py> = (Bound<'py, PyAny>, Vec<Bound<'py, PyAny>>, Bound<'py, PyAny>);

type PythonSizes<'py> = (Vec<(usize, Bound<'py, PyAny>)>, Bound<'py, PyAny>);

fn denominator<'py>(
    py: Python<'py>,
    totals: &Totals<<NumBigint as Ring>::Elem>,
) -> PyResult<Bound<'py, PyAny>> {
    let power_of_ten = NumBigint.pow(&NumBigint.integer(10), totals.places);
    integer(py, &totals.denominator.iter().fold(power_of_ten, |product, own| product * own))
}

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
            narrowing: Narrowing::default(),
            explain: false,
            settings,
        })
    }

    fn narrowed(&self, narrowing: Narrowing) -> Self {
        let Narrowing { source: from, target: to, spanning, .. } = narrowing;
        let problem = match self.problem {
            Problem::Paths { directed, .. } => Problem::Paths { from, to, spanning, directed },
            Problem::Cycles { directed, .. } => Problem::Cycles { spanning, directed },
            other => other,
        };
        Self { problem, narrowing, ..self.clone() }
    }

    /// The total of each size, and the denominator that they share.
    fn totals_by_size<'py>(&self, py: Python<'py>, weighting: &str) -> PyResult<PythonSizes<'py>> {
        let (weighting, own) = (named(weighting, &WEIGHTINGS)?, self.clone());
        let totals = interruptible(py, self.settings, move |run| {
            Ok(own.query(run).total_by_size(&NumBigint, weighting, &run.for_engine(), &mut run.rng())?.0)
        })?;
        let by_size = totals.by_size.iter().map(|(size, total)| Ok((*size, integer(py, total)?)));
        Ok((by_size.collect::<PyResult<_>>()?, denominator(py, &totals)?))
    }

    /// The text of the sum over the solutions. Without `weights`, those of the file are taken.
    fn polynomial(&self, py: Python<'_>, weights: Option<Vec<String>>) -> PyResult<String> {
        let own = self.clone();
        interruptible(py, self.settings, move |run| {
            Ok(own
                .query(run)
                .polynomial(&NumBigint, weights.as_deref(), &run.for_engine(), &mut run.rng())?
                .text)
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
            Ok(total(&own.query(run), &NumBigint, weighting, &options, &mut run.rng())?.0)
        };
        let totals = if is_tiny {
            guarded(|| work(&Run::new(self.settings)))?
        } else {
            interruptible(py, self.settings, work)?
        };
        let marginals =
            totals.marginals.iter().map(|marginal| integer(py, marginal)).collect::<PyResult<_>>()?;
        Ok((integer(py, &totals.total)?, marginals, denominator(py, &totals)?))
    }

    /// Whether the total is zero, the sizes that there are if those are `wanted`, and the wanted numbers as doubles.
    fn floats<'py>(
        &self,
        py: Python<'py>,
        weighting: &str,
        wanted: &str,
        log: bool,
    ) -> PyResult<(bool, Vec<usize>, Bound<'py, PyByteArray>)> {
        let (weighting, wanted, own) =
            (named(weighting, &WEIGHTINGS)?, named(wanted, &Wanted::NAMES)?, self.clone());
        let totals = interruptible(py, self.settings, move |run| {
            let (options, rng) = (run.for_engine(), &mut run.rng());
            Ok(own.query(run).total_in_floats(&NumBigint, weighting, wanted.breakdown(), &options, rng)?.0)
        })?;
        let sizes = totals.by_size.iter().map(|&(size, _)| size).collect();
        Ok((totals.total.is_zero(), sizes, floats::doubles(py, &totals, wanted, log)?))
    }

    /// The real and the imaginary part of the total weight. The weights of `imaginary` are the imaginary parts.
    fn complex_total<'py>(&self, py: Python<'py>, imaginary: &Graph) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let (own, imaginary) = (self.clone(), imaginary.weights());
        let parts = interruptible(py, self.settings, move |run| {
            Ok(own.query(run).complex_total(&NumBigint, &imaginary, &run.for_engine(), &mut run.rng())?.0)
        })?;
        parts.iter().map(|part| number(py, part)).collect()
    }

    fn complex_in_floats<'py>(
        &self,
        py: Python<'py>,
        imaginary: &Graph,
        log: bool,
    ) -> PyResult<Bound<'py, PyComplex>> {
        let (own, imaginary) = (self.clone(), imaginary.weights());
        let parts = interruptible(py, self.settings, move |run| {
            let (options, rng) = (run.for_engine(), &mut run.rng());
            Ok(own.query(run).complex_total_in_floats(&NumBigint, &imaginary, &options, rng)?.0)
        })?;
        floats::complex(py, parts, log)
    }

    fn count_of_shard<'py>(&self, py: Python<'py>, shard: Shard) -> PyResult<Bound<'py, PyAny>> {
        let own = self.clone();
        let count = interruptible(py, self.settings, move |run| {
            let (options, rng) = (run.for_engine(), &mut run.rng());
            if let Some(search) = own.query(run).search(&options)? {
                let mut count = 0u64;
                let _ = search.shard(shard.0, shard.1)?.visit(|_| {
                    count += 1;
                    ControlFlow::Continue(())
                })?;
                return Ok(count.into());
            }
            let pencil = own.query(run).pencil(&options, rng)?;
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

    fn sample(&self, weighting: &str, samples: u64, is_exact: bool) -> PyResult<SolutionStream> {
        let weighting = named(weighting, &WEIGHTINGS)?;
        self.stream(Some(samples), move |own, run, batcher| {
            let (options, rng) = (run.for_engine(), &mut run.rng());
            let sample = if is_exact { Query::sample_by } else { Query::sample_in_floats };
            sample(&own.query(run), &NumBigint, weighting, &options, rng, |edges: &[u32]| {
                batcher.accept(edges)
            })
            .map(drop)
        })
    }

    fn draw(&self, py: Python<'_>, solutions: Vec<Vec<u32>>) -> PyResult<String> {
        let own = self.clone();
        interruptible(py, self.settings, move |_| draw::sheet(own.problem, &own.graph, &solutions))
    }
}

impl Question {
    fn query(&self, run: &Run) -> Query<'_> {
        let [included, excluded] = &self.constraints;
        let query =
            Query::new(self.problem, &self.graph).include(included).exclude(excluded).maximum(self.maximum);
        let Narrowing { roots, terminals, min_size, max_size, .. } = &self.narrowing;
        let query = query.roots(roots).terminals(terminals).sizes(*min_size, *max_size);
        run.advise_if_slow(query.advice());
        if self.explain { query.explain(&crate::polynomial::tell) } else { query }
    }

    fn stream(
        &self,
        limit: Option<u64>,
        produce: impl FnOnce(&Self, &Run, &mut Batcher) -> Result<(), Error> + Send + 'static,
    ) -> PyResult<SolutionStream> {
        let (own, limit) = (self.clone(), limit.unwrap_or(u64::MAX));
        let stream = Stream::start(self.settings, move |run, sender| {
            let mut batcher = Batcher::new(sender, limit);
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
        let (query, options, rng) = (self.query(run), run.for_engine(), &mut run.rng());
        let mut accept = |edges: &[u32]| batcher.accept(edges);
        if let Some(order) = order {
            return query.by_weight(&NumBigint, order, &options, rng, |edges, _| accept(edges)).map(drop);
        }
        if shard.is_none() && self.problem == Problem::UndirectedCycleCovers {
            return query
                .list_by(&NumBigint, Algorithm::DegreeTwo, &run.for_interpolation(), rng, &mut accept)
                .map(drop);
        }
        let mut wanted = ListOptions::default();
        (wanted.limit, wanted.shard) = (limit, shard);
        let mut listing = query.listing(&wanted, &options, rng)?;
        let _ = listing.visit_blocks(&mut |block| batcher.accept_block(block))?;
        listing.certify().map(drop)
    }
}
