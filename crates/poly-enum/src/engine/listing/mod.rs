//! The public face of a listing run: visitors, the iterator, the certificate and the cursor.

mod worker;

use std::ops::ControlFlow;
use std::sync::Arc;

use poly_arith::{Integers, Rationals};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use worker::{VisitBatch, Worker};

use super::certificate::Certificate;
use super::count::Counting;
use super::counter::Word;
use super::search::cursor::{Position, Region, take_first};
use super::search::lister::Lister;
use super::search::pool;
use super::source::Source;
use super::source::pencil::PencilSource;
use super::source::pencil::setup::Setup;
use super::{BlockVisitor, Cursor, EngineOptions, Report, SendBlockVisitor};
use crate::{Error, Pencil};

/// Starts to list the monomials of `pencil`. This factors the matrix; the rest is done on demand.
///
/// The delay between two solutions is polynomial in the size of the pencil, and a few nanoseconds on
/// average where subproblems repeat. The memory is `options.memory` plus the pencil's own matrices.
///
/// # Errors
/// If an option is out of range, or the input is too large.
pub fn list<R: Rng + ?Sized>(
    pencil: &Pencil,
    options: &EngineOptions,
    rng: &mut R,
) -> Result<Listing, Error> {
    Listing::new(pencil, vec![Region::ALL], options, rng)
}

/// As [`list`], for the solutions that `cursor` stands for.
///
/// # Errors
/// As [`list`], and if the cursor was made for another pencil.
pub fn list_from<R: Rng + ?Sized>(
    pencil: &Pencil,
    cursor: &Cursor,
    options: &EngineOptions,
    rng: &mut R,
) -> Result<Listing, Error> {
    Listing::new(pencil, cursor.regions_of(pencil)?, options, rng)
}

/// A listing in progress. Use [`visit_blocks`](Self::visit_blocks) or [`visit`](Self::visit) for speed, or iterate for
/// comfort.
///
/// A run that reaches the end certifies itself. After stopping early, call [`certify`](Self::certify).
pub struct Listing {
    setup: Arc<Setup>,
    certificate: Certificate,
    /// All that the run was to list.
    origin: Vec<Region>,
    /// What no worker has begun.
    regions: Vec<Region>,
    workers: Vec<Worker>,
    /// Once the run is over: its error bound, or why it failed.
    end: Option<Result<f64, Error>>,
}

impl std::fmt::Debug for Listing {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Listing")
            .field("so_far", &self.figures())
            .field("end", &self.end)
            .finish_non_exhaustive()
    }
}

impl Listing {
    fn new<R: Rng + ?Sized>(
        pencil: &Pencil,
        regions: Vec<Region>,
        options: &EngineOptions,
        rng: &mut R,
    ) -> Result<Self, Error> {
        let certificate = Certificate::new(options.epsilon)?;
        let setup = Arc::new(Setup::new(pencil, options, certificate, 1, rng)?);
        let workers = vec![Worker::new(PencilSource::new(setup.clone())?)];
        Ok(Self { setup, certificate, origin: regions.clone(), regions, workers, end: None })
    }

    /// Calls `visitor` on each remaining solution until it breaks. The listing can then be resumed.
    ///
    /// # Errors
    /// [`Error::Unlucky`] if the certificate fails; solutions already visited may then be wrong.
    #[inline]
    pub fn visit<B>(
        &mut self,
        mut visitor: impl FnMut(&[u32]) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        while self.has_rows()? {
            if let ControlFlow::Break(reason) = self.workers[0].lister.visit(&mut visitor) {
                return Ok(ControlFlow::Break(reason));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// As [`visit`](Self::visit), with one thread for each visitor. Each solution goes to one of them, in no
    /// fixed order. When one breaks, the others stop within 256 solutions. The threads split the memory.
    ///
    /// # Errors
    /// As [`visit`](Self::visit), and if there is no visitor.
    pub fn visit_parallel(
        &mut self,
        visitors: &mut [impl FnMut(&[u32]) -> ControlFlow<()> + Send],
    ) -> Result<ControlFlow<()>, Error> {
        if let [visitor] = visitors {
            return self.visit(visitor);
        }
        self.share(
            visitors
                .iter_mut()
                .map(|visitor| Box::new(|lister: &mut Lister<_>| lister.visit(visitor)) as _)
                .collect(),
        )
    }

    /// As [`visit`](Self::visit), with the solutions in blocks. This is the fastest way to read them.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use poly_enum::engine::{self, Block};
    /// use poly_enum::{Form, Pencil};
    ///
    /// // The generic determinant of order 5, whose terms are the permutations.
    /// let mut pencil = Pencil::new(Form::Determinant, 5);
    /// for cell in 0..25 {
    ///     pencil.push(&[(cell / 5, 1)], &[(cell % 5, 1)])?;
    /// }
    /// let mut matrix = Vec::new();
    /// let mut fill = |block: Block| {
    ///     block.append_to(&mut matrix);
    ///     ControlFlow::Continue(())
    /// };
    /// let _ = engine::list(&pencil, &Default::default(), &mut rand::rng())?.visit_blocks(&mut fill)?;
    /// assert_eq!(matrix.len(), 120 * 5);
    /// # Ok::<(), poly_enum::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`visit`](Self::visit).
    pub fn visit_blocks(&mut self, visitor: &mut BlockVisitor) -> Result<ControlFlow<()>, Error> {
        while self.has_rows()? {
            if self.workers[0].lister.visit_block(visitor).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// As [`visit_parallel`](Self::visit_parallel), with the solutions in blocks.
    ///
    /// # Errors
    /// As there.
    pub fn visit_blocks_parallel(
        &mut self,
        visitors: &mut [&mut SendBlockVisitor],
    ) -> Result<ControlFlow<()>, Error> {
        if let [visitor] = visitors {
            return self.visit_blocks(visitor);
        }
        self.share(
            visitors
                .iter_mut()
                .map(|visitor| Box::new(|lister: &mut Lister<_>| lister.visit_block(visitor)) as _)
                .collect(),
        )
    }

    /// Lists on one thread for each of `visits`.
    fn share(&mut self, visits: Vec<Box<VisitBatch>>) -> Result<ControlFlow<()>, Error> {
        if visits.is_empty() {
            return Err(Error::Invalid("there must be at least one visitor".into()));
        } else if let Some(end) = &self.end {
            return end.clone().map(|_| ControlFlow::Continue(()));
        }
        self.keep_workers(visits.len())?;
        let jobs = self.workers.iter_mut().zip(visits).collect();
        match pool::share(&mut self.regions, jobs, |pool, (worker, mut visit)| worker.work(pool, &mut *visit))
        {
            Ok(flows) if flows.contains(&ControlFlow::Break(())) => Ok(ControlFlow::Break(())),
            outcome => self.finish(outcome.map(drop)).map(ControlFlow::Continue),
        }
    }

    /// As [`visit`](Self::visit), with the exact coefficient of each solution.
    ///
    /// A coefficient costs one product if [`Pencil::coefficient_bits`] shows that its residue determines
    /// it and the listing has only been read through this method, and one elimination over ℚ otherwise.
    ///
    /// # Errors
    /// As [`visit`](Self::visit).
    pub fn visit_terms<Z: Integers, B>(
        &mut self,
        integers: &Z,
        mut visitor: impl FnMut(&[u32], &Z::Elem) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        if let Some(flow) =
            self.visit_word_terms(|edges, coefficient| visitor(edges, &integers.integer(coefficient)))?
        {
            return Ok(flow);
        }
        while self.step()? {
            let edges = &self.workers[0].lister.current();
            let coefficient = self.setup.pencil.coefficient(&Rationals(*integers), edges)?;
            if let ControlFlow::Break(reason) = visitor(edges, coefficient.numerator()) {
                return Ok(ControlFlow::Break(reason));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// As [`visit_terms`](Self::visit_terms) where a coefficient costs one product, with no big integers.
    /// Elsewhere it visits nothing, and returns `None`.
    ///
    /// # Errors
    /// As [`visit`](Self::visit).
    #[inline]
    pub fn visit_word_terms<B>(
        &mut self,
        mut visitor: impl FnMut(&[u32], i64) -> ControlFlow<B>,
    ) -> Result<Option<ControlFlow<B>>, Error> {
        let (field, modulus) = (self.setup.field, self.setup.field.modulus());
        let is_fresh = self.workers[0].visited() == 0;
        let tables = &mut self.workers[0].lister.machine.store.tables;
        if !(tables.is_weighted || is_fresh)
            || self.setup.pencil.coefficient_bits() >= u64::from(modulus.ilog2())
        {
            return Ok(None);
        }
        tables.is_weighted = true;
        let mut with_integer = |edges: &[u32], coefficient: u64| {
            let residue = field.residue(coefficient);
            visitor(edges, residue as i64 - if residue > modulus / 2 { modulus as i64 } else { 0 })
        };
        while self.has_rows()? {
            if let ControlFlow::Break(reason) = self.workers[0].lister.visit_terms(&mut with_integer) {
                return Ok(Some(ControlFlow::Break(reason)));
            }
        }
        Ok(Some(ControlFlow::Continue(())))
    }

    /// Proves that the solutions visited so far are right and distinct, and that none was skipped.
    ///
    /// Where the plain bound on the error is above ε, that takes a count of them with new random choices.
    ///
    /// # Errors
    /// [`Error::Unlucky`] if they are not, and [`Error::Unproven`] if even counts cannot reach ε.
    pub fn certify(&self) -> Result<Report, Error> {
        Ok(Report { error_bound: self.conclude()?.0, ..self.figures() })
    }

    /// Certifies the run so far, and returns exactly the solutions that it has not visited, for [`list_from`].
    ///
    /// # Errors
    /// As [`certify`](Self::certify).
    pub fn cursor(&self) -> Result<Cursor, Error> {
        let (_, positions) = self.conclude()?;
        let begun = positions.into_iter().map(Region::After);
        Ok(Cursor::new(&self.setup.pencil, self.regions.iter().cloned().chain(begun).collect()))
    }

    /// The error bound of the run so far, and where the busy workers stand.
    fn conclude(&self) -> Result<(f64, Vec<Position>), Error> {
        if let Some(end) = &self.end {
            return Ok((end.clone()?, Vec::new()));
        }
        let positions = self.workers.iter().filter_map(|worker| worker.position().transpose());
        let positions = positions.collect::<Result<Vec<_>, _>>()?;
        let passed = self.workers.iter().flat_map(|worker| &worker.passed).chain(&positions);
        Ok((self.error_bound(passed.flat_map(Position::regions_before))?, positions))
    }

    /// The error bound of a run whose comparisons held, and which should have visited exactly these regions.
    fn error_bound(&self, regions: impl Iterator<Item = Region>) -> Result<f64, Error> {
        let Report { visited, nodes, .. } = self.figures();
        let lookups = self.workers.iter().map(|worker| worker.lister.machine.lookups).sum();
        self.certificate.conclude(self.setup.risks(visited as f64, nodes, lookups), |certificate| {
            let Setup { pencil, options, spare_seed, .. } = &*self.setup;
            let counting = Counting { pencil, regions: regions.collect(), options, certificate };
            let (count, report) = counting.run(Word, &mut StdRng::seed_from_u64(*spare_seed))?;
            if count == visited { Ok(report.error_bound) } else { Err(Error::Unlucky) }
        })
    }

    /// The report without its error bound.
    fn figures(&self) -> Report {
        let mut report = Report::default();
        for worker in &self.workers {
            let machine = &worker.lister.machine;
            report.absorb(&Report {
                visited: worker.visited(),
                nodes: machine.source.nodes(),
                evictions: machine.store.epoch,
                longest_gap: worker.longest_gap,
                error_bound: 0.0,
            });
        }
        report
    }

    /// Moves to the next solution, if there is one.
    fn step(&mut self) -> Result<bool, Error> {
        Ok(self.visit(|_| ControlFlow::Break(()))?.is_break())
    }

    /// Makes the first `threads` workers the only busy ones, with equal shares of the memory.
    fn keep_workers(&mut self, threads: usize) -> Result<(), Error> {
        while self.workers.len() < threads {
            self.workers.push(Worker::new(self.workers[0].lister.machine.source.sibling()));
        }
        let memory = self.setup.options.memory / self.workers.len() as u64;
        self.workers.iter_mut().for_each(|worker| worker.lister.machine.store.limit(memory));
        for worker in &mut self.workers[threads..] {
            self.regions.extend(worker.give_up().inspect_err(|error| self.end = Some(Err(error.clone())))?);
        }
        Ok(())
    }

    /// Whether the first worker has solutions to visit, after moving it to its next batch if need be.
    #[inline]
    fn has_rows(&mut self) -> Result<bool, Error> {
        if self.workers[0].lister.rows_left() > 0 {
            return Ok(true);
        }
        match self.end.is_none().then(|| self.workers[0].next_batch()) {
            Some(Ok(true)) => Ok(true),
            Some(outcome) => self.next_subtree(outcome.map(drop)),
            None => self.end.clone().transpose().map(|_| false),
        }
    }

    /// After a subtree that ended with `outcome`, moves to the first batch of the next that has one.
    #[cold]
    fn next_subtree(&mut self, outcome: Result<(), Error>) -> Result<bool, Error> {
        let found = outcome.and_then(|()| {
            self.keep_workers(1)?;
            while let Some(subtree) = take_first(&mut self.regions) {
                self.workers[0].begin(subtree)?;
                if self.workers[0].next_batch()? {
                    return Ok(true);
                }
            }
            Ok(false)
        });
        if found == Ok(true) { found } else { self.finish(found.map(drop)).map(|()| false) }
    }

    fn finish(&mut self, outcome: Result<(), Error>) -> Result<(), Error> {
        let end = outcome.and_then(|()| self.error_bound(self.origin.iter().cloned()));
        self.end.insert(end).clone().map(drop)
    }
}

/// Gives each solution with its edges ascending, and ends after an error.
impl Iterator for Listing {
    type Item = Result<Vec<u32>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.end.is_none().then(|| self.step())?;
        let sorted = || {
            let mut edges = self.workers[0].lister.current();
            edges.sort_unstable();
            edges
        };
        found.map(|found| found.then(sorted)).transpose()
    }
}
