//! Takes the cheapest way, and the next if that gives up.
//!
//! How many samples are wanted is not known. So the way with the quickest first sample goes on until it has lost as much time
//! as the setup of one with quicker later samples would take.
//!
//! Ways that cannot foresee their time take turns, each from its start, for three times as long in each round.

use poly_arith::LeanSort;
use rand::Rng;

use super::numbers::Numbers;
use super::offer::{Case, Cost, Estimate, Offer, Way};
use crate::Error;

/// In seconds.
const FIRST_TURN: f64 = 0.02;
/// The seconds that a later way is told of if an earlier one takes turns.
const SEARCH_BESIDE_TURNS: f64 = 0.2;

/// What has come of a way's product.
pub(super) enum Taken<T, R> {
    Done(R),
    GaveUp,
    /// It has given its quota of samples, and could go on.
    Paused(T),
}

struct Named<'c, T> {
    name: &'static str,
    offer: Offer<'c, T>,
}

pub(super) fn first_result<'c, N: Numbers, T: 'c>(
    case: Case<'c, N>,
    ways: &[Way<'c, N, T>],
    rng: &mut dyn Rng,
) -> Result<T, Error> {
    follow(case, ways, rng, |result, _, _| Ok(Taken::Done(result)))
}

/// Gives the product of one way after another to `take`, with its quota of samples, until that is done.
pub(super) fn follow<'c, N: Numbers, T: 'c, R>(
    case: Case<'c, N>,
    ways: &[Way<'c, N, T>],
    rng: &mut dyn Rng,
    mut take: impl FnMut(T, u64, &mut dyn Rng) -> Result<Taken<T, R>, Error>,
) -> Result<R, Error> {
    let mut start = |Named { name, offer }: Named<'c, T>, best, quota| {
        announce(case, name, &offer);
        match (offer.start)(best, rng)? {
            Some(product) => take(product, quota, rng),
            None => Ok(Taken::GaveUp),
        }
    };
    let allowed = |way: &&Way<'c, N, T>| case.planning.only.is_none_or(|only| only == way.name);
    let (mut waiting, mut in_turns, mut best) = (Vec::new(), Vec::new(), None::<Estimate>);
    for way in ways.iter().filter(allowed) {
        let rival = if in_turns.is_empty() && case.reduced.sizes.most.is_none() {
            f64::MAX
        } else {
            SEARCH_BESIDE_TURNS
        };
        let Some(offer) = (way.offer)(case, best.map_or(rival, Estimate::seconds)) else { continue };
        best =
            best.into_iter().chain(offer.cost.estimate()).min_by(|a, b| a.seconds().total_cmp(&b.seconds()));
        let named = Named { name: way.name, offer };
        match named.offer.cost {
            Cost::Least => {
                if let Taken::Done(result) = start(named, None, u64::MAX)? {
                    return Ok(result);
                }
            }
            Cost::Turn => in_turns.push(way),
            _ => waiting.push(named),
        }
    }
    case.options.progress.proceed()?;

    // A way that has failed in a turn of this length has failed for another reason than time.
    let longest = best.map_or(1e9, |best| (best.seconds() / 8.0).max(1e-6));
    let shortest = if in_turns.len() == 1 { longest } else { FIRST_TURN.min(longest) };
    for seconds in std::iter::successors(Some(shortest), |seconds| Some(3.0 * seconds))
        .take_while(|&seconds| seconds <= longest)
    {
        for way in &in_turns {
            let Some(offer) = (way.offer)(case, seconds) else { continue };
            let turn = Estimate { setup: seconds, per_sample: 0.0 };
            if let Taken::Done(result) = start(Named { name: way.name, offer }, Some(turn), u64::MAX)? {
                return Ok(result);
            }
        }
    }

    let turn = |named: &Named<T>| match named.offer.cost {
        Cost::Least | Cost::Trial { .. } => -1.0,
        Cost::Estimated(estimate) => estimate.seconds(),
        Cost::Turn | Cost::LastResort => f64::INFINITY,
    };
    let best_seconds = best.map_or(0.0, Estimate::seconds);
    waiting.retain(
        |named| !matches!(named.offer.cost, Cost::Trial { from_seconds } if best_seconds < from_seconds),
    );
    waiting.lean_sort_by(|a, b| turn(a).total_cmp(&turn(b)));
    while !waiting.is_empty() {
        let named = waiting.remove(0);
        let (name, own) = (named.name, named.offer.cost.estimate());
        let successor = own.and_then(|own| successor(own, &waiting));
        match start(named, best, successor.map_or(u64::MAX, |(_, quota)| quota))? {
            Taken::Done(result) => return Ok(result),
            Taken::GaveUp => {}
            Taken::Paused(product) => {
                // The successor comes next. If that gives up, this one goes on.
                let index = successor.map_or(0, |(index, _)| index);
                waiting[..=index].rotate_right(1);
                let cost = Cost::per_sample(own.map_or(0.0, |own| own.per_sample));
                waiting.insert(1, Named { name, offer: Offer::new(cost, |_, _| Ok(Some(product))) });
            }
        }
    }
    Err(poly_enum::Error::MemoryLimit(case.options.memory).into())
}

/// The offer that is the first to pay for its setup, and the number of samples after which it does.
fn successor<T>(own: Estimate, waiting: &[Named<T>]) -> Option<(usize, u64)> {
    let estimates =
        waiting.iter().enumerate().filter_map(|(index, named)| Some((index, named.offer.cost.estimate()?)));
    let quicker = estimates.filter(|(_, other)| other.per_sample < own.per_sample);
    let quota = |other: Estimate| (other.setup / (own.per_sample - other.per_sample)).max(1.0) as u64;
    quicker.map(|(index, other)| (index, quota(other))).min_by_key(|&(_, quota)| quota)
}

fn announce<N: Numbers, T>(case: Case<N>, name: &str, offer: &Offer<T>) {
    offer.cost.estimate().inspect(|estimate| case.options.progress.set_expected_seconds(estimate.seconds()));
    if case.planning.explain.is_none() {
        return;
    }
    let detail = offer.detail.as_ref().map_or(String::new(), |detail| format!(", {detail}"));
    let cost = match offer.cost {
        Cost::Least => "which needs no estimate".into(),
        Cost::Trial { .. } => "for as long as no other is estimated to be cheaper".into(),
        Cost::Estimated(Estimate { setup, per_sample: 0.0 }) => format!("estimated at {setup:.1e} s"),
        Cost::Estimated(Estimate { setup: 0.0, per_sample }) => {
            format!("estimated at {per_sample:.1e} s a sample")
        }
        Cost::Estimated(Estimate { setup, per_sample }) => {
            format!("estimated at {setup:.1e} s and {per_sample:.1e} s a sample")
        }
        Cost::Turn => "in turns with the other ways".into(),
        Cost::LastResort => "as no other is left".into(),
    };
    case.planning.tell(format_args!("way: {name}{detail}, {cost}"));
}
