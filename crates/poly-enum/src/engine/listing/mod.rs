//! The public face of a listing run: visitors, the iterator, the certificate and the cursor.

pub(crate) mod worker;

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::engine::search::pool::Sharing;
use poly_arith::{Integers, Rationals};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use worker::Worker;

use super::{Cursor, EngineOptions, Report, certificate};
use crate::engine::counter::Word;
use crate::engine::search::cursor::{Region, take_subtree};
use crate::engine::source::pencil::Search;
use crate::engine::source::pencil::setup::Setup;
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
    list_from(pencil, &Cursor::start(pencil), options, rng)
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
    let (parts, setup) = (cursor.parts_of(pencil)?, Arc::new(Setup::new(pencil, options, rng)?));
    Ok(Listing {
        workers: vec![Worker::new(Search::new(setup.clone())?)],
        setup,
        origin: cursor.clone(),
        parts,
        end: None,
    })
}

/// A listing in progress. Use [`visit`](Self::visit) for speed, or iterate for comfort.
///
/// A run that reaches the end certifies itself. After stopping early, call [`certify`](Self::certify).
pub struct Listing {
    setup: Arc<Setup>,
    origin: Cursor,
    /// What no worker has begun.
    parts: Vec<Region>,
    workers: Vec<Worker>,
    /// Once the run is over: the chance that a term vanished modulo its prime, or why it failed.
    end: Option<Result<f64, Error>>,
}

impl Listing {
    /// Calls `visitor` on each remaining solution until it breaks. The listing can then be resumed.
    ///
    /// # Errors
    /// [`Error::Unlucky`] if the certificate fails; solutions already visited may then be wrong.
    #[inline]
    pub fn visit<B>(
        &mut self,
        mut visitor: impl FnMut(&[u32]) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        while self.workers[0].walk.rows_left() > 0 || self.next_batch()? {
            let worker = &mut self.workers[0];
            if let ControlFlow::Break(reason) = worker.walk.visit(&worker.builder.diagram, &mut visitor) {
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
        match visitors {
            [] => return Err(Error::Invalid("there must be at least one visitor".into())),
            [visitor] => return self.visit(visitor),
            _ if self.end.is_some() => return self.visit(|_| ControlFlow::Break(())),
            _ => self.keep_workers(visitors.len())?,
        }
        let sharing = Sharing::new(&mut self.parts, visitors.len());
        let flows: Result<Vec<_>, Error> = std::thread::scope(|scope| {
            let start = |(worker, visitor)| scope.spawn(|| sharing.work(worker, visitor));
            let threads: Vec<_> = self.workers.iter_mut().zip(visitors).map(start).collect();
            threads
                .into_iter()
                .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        });
        match flows {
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
        let (setup, worker) = (self.setup.clone(), &mut self.workers[0]);
        worker.builder.diagram.weighted |= worker.visited() == 0;
        let modulus = setup.field.modulus();
        let lifts =
            worker.builder.diagram.weighted && setup.pencil.coefficient_bits() < u64::from(modulus.ilog2());
        while self.step()? {
            let Worker { walk, builder, .. } = &self.workers[0];
            let coefficient = if lifts {
                let residue = setup.field.residue(walk.coefficient(&setup, &builder.diagram));
                integers.integer(residue as i64 - if residue > modulus / 2 { modulus as i64 } else { 0 })
            } else {
                setup.pencil.coefficient(&Rationals(*integers), walk.current())?.numerator().clone()
            };
            if let ControlFlow::Break(reason) = visitor(walk.current(), &coefficient) {
                return Ok(ControlFlow::Break(reason));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Proves that the solutions visited so far are right and distinct.
    ///
    /// # Errors
    /// [`Error::Unlucky`] if they are not.
    pub fn certify(&self) -> Result<Report, Error> {
        self.cursor()?;
        let mut report = Report {
            error_bound: certificate::error_bound(&self.setup) + self.end.clone().unwrap_or(Ok(0.0))?,
            ..Report::default()
        };
        for worker in &self.workers {
            let (nodes, evictions) = (worker.builder.search.nodes, worker.builder.diagram.epoch);
            report.absorb(&Report {
                visited: worker.visited(),
                nodes,
                evictions,
                longest_gap: worker.longest_gap,
                error_bound: 0.0,
            });
        }
        Ok(report)
    }

    /// Certifies the run so far, and returns exactly the solutions that it has not visited, for [`list_from`].
    ///
    /// # Errors
    /// As [`certify`](Self::certify).
    pub fn cursor(&self) -> Result<Cursor, Error> {
        self.end.clone().transpose()?;
        let mut cursor = self.origin.clone();
        cursor.parts.clone_from(&self.parts);
        self.workers
            .iter()
            .try_for_each(|worker| worker.rest().map(|rest| cursor.parts.extend(rest)))
            .map(|()| cursor)
    }

    /// Moves to the next solution, if there is one.
    fn step(&mut self) -> Result<bool, Error> {
        Ok(self.visit(|_| ControlFlow::Break(()))?.is_break())
    }

    /// Makes the first `threads` workers the only busy ones, with equal shares of the memory.
    fn keep_workers(&mut self, threads: usize) -> Result<(), Error> {
        while self.workers.len() < threads {
            self.workers.push(Worker::new(self.workers[0].builder.search.sibling()));
        }
        let memory = self.setup.options.memory / self.workers.len() as u64;
        self.workers.iter_mut().for_each(|worker| worker.builder.diagram.limit(memory));
        let rests: Result<Vec<_>, _> = self.workers[threads..]
            .iter_mut()
            .filter(|worker| worker.is_busy())
            .map(Worker::give_up)
            .collect();
        self.parts
            .extend(rests.inspect_err(|error| self.end = Some(Err(error.clone())))?.into_iter().flatten());
        Ok(())
    }

    #[inline]
    fn next_batch(&mut self) -> Result<bool, Error> {
        match self.end.is_none().then(|| self.workers[0].next_batch()) {
            Some(Ok(true)) => Ok(true),
            Some(outcome) => self.next_piece(outcome.map(drop)),
            None => self.end.clone().transpose().map(|_| false),
        }
    }

    /// After a piece that ended with `outcome`, moves to the first batch of the next that has one.
    #[cold]
    fn next_piece(&mut self, outcome: Result<(), Error>) -> Result<bool, Error> {
        let found = outcome.and_then(|()| {
            self.keep_workers(1)?;
            while let Some(piece) = take_subtree(&mut self.parts, false) {
                self.workers[0].begin(piece)?;
                if self.workers[0].next_batch()? {
                    return Ok(true);
                }
            }
            Ok(false)
        });
        if found == Ok(true) { found } else { self.finish(found.map(drop)).map(|()| false) }
    }

    fn finish(&mut self, outcome: Result<(), Error>) -> Result<(), Error> {
        let end = outcome.and_then(|()| self.nothing_vanished());
        self.end.insert(end).clone().map(drop)
    }

    /// A bound on the chance that a finished run lost a term modulo its prime. If the plain bound is too
    /// weak, a count with new random choices must agree.
    fn nothing_vanished(&self) -> Result<f64, Error> {
        let Setup { pencil, options, spare_seed, .. } = &*self.setup;
        let (visited, nodes) = self
            .workers
            .iter()
            .fold((0, 0), |sum, worker| (sum.0 + worker.visited(), sum.1 + worker.builder.search.nodes));
        let chance = certificate::vanishing_chance(&self.setup, visited as f64, nodes);
        if chance <= options.epsilon / 4.0 {
            return Ok(chance);
        }
        let options = EngineOptions { epsilon: options.epsilon / 4.0, ..options.clone() };
        let (count, report) = crate::engine::count::count_in(
            &Word,
            pencil,
            &self.origin,
            &options,
            &mut StdRng::seed_from_u64(*spare_seed),
        )?;
        if count == visited { Ok(report.error_bound) } else { Err(Error::Unlucky) }
    }
}

/// Gives each solution with its edges ascending, and ends after an error.
impl Iterator for Listing {
    type Item = Result<Vec<u32>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.end.is_none().then(|| self.step())?;
        let sorted = || {
            let mut edges = self.workers[0].walk.current().to_vec();
            edges.sort_unstable();
            edges
        };
        found.map(|found| found.then(sorted)).transpose()
    }
}
