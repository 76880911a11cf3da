//! Counting on the diagram, without listing.

use std::sync::{Arc, Mutex};

use poly_arith::Integers;
use rand::Rng;

use super::search::split as plan;
use super::{Cursor, EngineOptions, Report};
use crate::engine::certificate::{self, Decision};
use crate::engine::counter::Counter;
use crate::engine::search::cursor::{Region, take_subtree};
use crate::engine::search::fold::{enter, fold};
use crate::engine::search::memo::{Memo, Tally};
use crate::engine::source::pencil::Search;
use crate::engine::source::pencil::setup::Setup;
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
    count_from(integers, pencil, &Cursor::start(pencil), options, rng)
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
    count_in(integers, pencil, cursor, options, rng)
}

pub(crate) fn count_in<Z: Counter, R: Rng + ?Sized>(
    integers: &Z,
    pencil: &Pencil,
    cursor: &Cursor,
    options: &EngineOptions,
    rng: &mut R,
) -> Result<(Z::Elem, Report), Error> {
    let parts = cursor.parts_of(pencil)?;
    certificate::most_complete(integers, pencil, options, rng, |setup| {
        attempt(integers, setup, parts.clone()).map(|(count, report)| (count.clone(), count, report))
    })
}

fn attempt<Z: Counter>(
    integers: &Z,
    setup: Arc<Setup>,
    mut parts: Vec<Region>,
) -> Result<(Z::Elem, Report), Error> {
    const PIECES_PER_THREAD: usize = 24;
    let (mut search, threads) = (Search::new(setup.clone())?, setup.options.threads.clamp(1, MAX_THREADS));
    if let ([Region::Subtree(decisions)], 2..) = (&parts[..], threads) {
        parts = plan::split(&mut search, decisions.clone(), PIECES_PER_THREAD * threads)?
            .into_iter()
            .rev()
            .map(|piece| Region::Subtree(piece.0))
            .collect();
    }
    let (memo, parts) = (Memo::new(*integers, &setup), Mutex::new(parts));
    let work = |mut search: Search| {
        let mut total = integers.number(0);
        while let Some(piece) = parts.lock().ok().and_then(|mut parts| take_subtree(&mut parts, true)) {
            total = integers.sum(&total, &count_piece(&mut search, &memo, &piece)?);
        }
        Ok::<_, Error>((total, search.nodes))
    };
    let (count, nodes) = std::thread::scope(|scope| {
        let helpers: Vec<_> =
            (1..threads).map(|_| search.sibling()).map(|search| scope.spawn(|| work(search))).collect();
        helpers.into_iter().try_fold(work(search)?, |total, helper| {
            let (count, nodes) = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            Ok::<_, Error>((integers.sum(&total.0, &count), total.1 + nodes))
        })
    })?;
    Ok((
        count,
        Report {
            nodes,
            evictions: memo.evictions.into_inner(),
            error_bound: certificate::error_bound(&setup),
            ..Report::default()
        },
    ))
}

fn count_piece<Z: Counter>(
    search: &mut Search,
    mut memo: &Memo<Z>,
    piece: &[Decision],
) -> Result<Z::Elem, Error> {
    let mut total = Tally { count: memo.integers.number(0), checks: memo.setup.checks(|_| 0) };
    if let Some(root) = search.start(piece)? {
        let weight = root.weight;
        let value = enter(search, root).map(|goal| fold(search, goal, &mut memo)).transpose()?;
        total = memo.arm((weight, &search.taken, value));
    }
    certificate::compare(memo.setup, &total.checks, &certificate::sum_of_subtree(memo.setup, piece))
        .map(|_| total.count)
}
