//! Counting on the diagram, without listing.

use std::sync::Arc;

use poly_arith::Integers;
use rand::Rng;

use super::certificate::{ATTEMPTS, Attempt, Certificate};
use super::counter::Counter;
use super::search::cursor::Region;
use super::search::machine::{Machine, Step};
use super::search::memo::Memo;
use super::search::pool::{self, Pool};
use super::search::store::CountStore;
use super::source::Source;
use super::source::pencil::setup::Setup;
use super::source::pencil::{PencilSource, split};
use super::{Cursor, EngineOptions, Report};
use crate::options::MAX_THREADS;
use crate::{Error, Pencil};

/// The number of monomials of `pencil`, in time proportional to the size of its diagram.
///
/// # Errors
/// If an option is out of range, the input is too large, or the certificate fails repeatedly.
pub fn count<Z: Integers, R: Rng + ?Sized>(
    integers: &Z,
    pencil: &Pencil,
    options: &EngineOptions,
    rng: &mut R,
) -> Result<(Z::Elem, Report), Error> {
    let certificate = Certificate::new(options.epsilon)?;
    Counting { pencil, regions: vec![Region::ALL], options, certificate }.run(*integers, rng)
}

/// As [`count`], for the solutions that `cursor` stands for.
///
/// # Errors
/// As [`count`], and if the cursor was made for another pencil.
pub fn count_from<Z: Integers, R: Rng + ?Sized>(
    integers: &Z,
    pencil: &Pencil,
    cursor: &Cursor,
    options: &EngineOptions,
    rng: &mut R,
) -> Result<(Z::Elem, Report), Error> {
    let regions = cursor.regions_of(pencil)?;
    Counting { pencil, regions, options, certificate: Certificate::new(options.epsilon)? }.run(*integers, rng)
}

/// A count of the solutions in some regions.
pub(super) struct Counting<'a> {
    pub(super) pencil: &'a Pencil,
    pub(super) regions: Vec<Region>,
    pub(super) options: &'a EngineOptions,
    pub(super) certificate: Certificate,
}

/// What one thread counted.
struct Share<N> {
    solutions: N,
    report: Report,
    lookups: u64,
}

impl Counting<'_> {
    pub(super) fn run<Z: Counter, R: Rng + ?Sized>(
        &self,
        integers: Z,
        rng: &mut R,
    ) -> Result<(Z::Elem, Report), Error> {
        let ((count, report), error_bound) = self.certificate.repeat(|| {
            let setup = Arc::new(Setup::new(self.pencil, self.options, self.certificate, ATTEMPTS, rng)?);
            let Share { solutions, report, lookups } = self.attempt(integers, &setup)?;
            let risks = setup.risks((integers.length(&solutions) as f64).exp2(), report.nodes, lookups);
            Ok(Attempt { solutions: solutions.clone(), result: (solutions, report), risks })
        })?;
        Ok((count, Report { error_bound, ..report }))
    }

    fn attempt<Z: Counter>(&self, integers: Z, setup: &Arc<Setup>) -> Result<Share<Z::Elem>, Error> {
        /// A count cannot give back a part of its subtree, so it is cut into many in advance.
        const SUBTREES_PER_THREAD: usize = 24;
        let threads = self.options.threads.clamp(1, MAX_THREADS);
        let mut source = PencilSource::new(setup.clone())?;
        let mut regions = self.regions.clone();
        if let ([Region::Subtree(decisions)], 2..) = (&regions[..], threads) {
            let subtrees = split::split(&mut source, decisions.clone(), SUBTREES_PER_THREAD * threads)?;
            regions = subtrees.into_iter().rev().map(|subtree| Region::Subtree(subtree.decisions)).collect();
        }
        let mut sources: Vec<_> = (1..threads).map(|_| source.sibling()).collect();
        sources.push(source);

        let memo = Memo::new(self.options.memory);
        let shares = pool::share(&mut regions, sources, |pool, source| {
            let store = CountStore::new(integers, &memo, &self.options.progress);
            count_subtrees(integers, setup, pool, Machine::new(source, store, false))
        })?;
        let mut total = Share { solutions: integers.number(0), report: Report::default(), lookups: 0 };
        for share in shares {
            total.solutions = integers.sum(&total.solutions, &share.solutions);
            total.report.absorb(&share.report);
            total.lookups += share.lookups;
        }
        Ok(total)
    }
}

fn count_subtrees<Z: Counter>(
    integers: Z,
    setup: &Setup,
    pool: &Pool,
    mut machine: Machine<PencilSource, CountStore<Z, poly_arith::Montgomery>>,
) -> Result<Share<Z::Elem>, Error> {
    let mut solutions = integers.number(0);
    while let Some(subtree) = pool.take() {
        machine.begin(&subtree)?;
        while machine.step()? != Step::Finished {}
        let mut values = setup.check_points.each(|_| 0);
        if let Some(tally) = machine.result() {
            solutions = integers.sum(&solutions, &tally.count);
            values = tally.values;
        }
        Certificate::compare(&values, &setup.sum_of_subtree(&subtree))?;
    }
    let report =
        Report { nodes: machine.source.nodes(), evictions: machine.store.evictions, ..Report::default() };
    Ok(Share { solutions, report, lookups: machine.lookups })
}
