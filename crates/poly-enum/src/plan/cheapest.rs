//! Picks a method for an expression by estimated cost.
//!
//! A method that cannot foresee its time gets a short trial, since a small result is done before any estimate would be.
//! Then the terms are estimated, and from them the cost of the other methods. The first kind gets a last trial, for a part
//! of the lowest of those costs. If the terms are too many for a quick estimate, a longer trial precedes the full one.

use poly_arith::Integers;
use rand::Rng;

use super::Planner;
use crate::Error;
use crate::input::Task;
use crate::method::offer::{Budget, Cost, Estimate, Offer, Outcome};
use crate::method::projections::{self, Size};

const NANOSECONDS_OF_QUICK_ESTIMATE: f64 = 1e6;
/// Giving up is a total loss, so a trial gets somewhat less than the time of the alternative.
const SHARE_OF_TRIAL: f64 = 0.8;

/// An offer with the name of its method.
pub(super) struct Named<'t, 'a, Z: Integers> {
    pub(super) name: &'static str,
    pub(super) offer: Offer<'t, 'a, Z>,
}

/// A method that gives up at a budget, with the most nanoseconds that it has had.
struct Trial<'o, 't, 'a, Z: Integers> {
    named: &'o Named<'t, 'a, Z>,
    at_once: f64,
    if_large: f64,
    spent: f64,
}

impl<Z: Integers> Planner<'_, Z> {
    pub(super) fn cheapest<'a>(
        &self,
        task: &Task<'a, Z>,
        offers: &[Named<'_, 'a, Z>],
        rng: &mut dyn Rng,
    ) -> Outcome<'a, Z> {
        let (mut trials, mut patience) = (Vec::new(), f64::INFINITY);
        for named in offers {
            match named.offer.cost {
                Cost::Trial { at_once, if_large } => {
                    trials.push(Trial { named, at_once, if_large, spent: 0.0 })
                }
                Cost::BySize { patience: Some(own), .. } => patience = patience.min(own),
                _ => {}
            }
        }
        // Half of it is for the trials, and half for the estimate.
        patience /= 2.0;
        let blind = |nanoseconds: f64| Budget { nanoseconds: nanoseconds.min(patience), terms: None };
        if let Some(found) = self.try_each(&mut trials, |trial| blind(trial.at_once), rng)? {
            return Ok(Some(found));
        }
        let mut size = Size::AtLeast(0.0);
        if patience > 0.0 && trials.iter().any(|trial| trial.if_large > trial.at_once) {
            size = projections::size(task, NANOSECONDS_OF_QUICK_ESTIMATE, rng)?;
        }
        if patience > 0.0 && !matches!(size, Size::About(_)) {
            if let Some(found) = self.try_each(&mut trials, |trial| blind(trial.if_large), rng)? {
                return Ok(Some(found));
            }
            size = projections::size(task, patience, rng)?;
        }

        let estimates = self.estimates(task, offers, size)?;
        if let (Size::About(terms), Some((best, _))) = (size, estimates.first()) {
            let budget = Budget { nanoseconds: SHARE_OF_TRIAL * best.nanoseconds, terms: Some(terms) };
            if let Some(found) = self.try_each(&mut trials, |_| budget, rng)? {
                return Ok(Some(found));
            }
        }
        for (estimate, Named { name, offer }) in estimates {
            (self.explain)(&match size {
                Size::About(_) => format!("method: {name}, estimated at {}", seconds(estimate.nanoseconds)),
                _ => format!("method: {name}"),
            });
            if let Some(found) = (offer.run)(None, rng)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Runs each trial whose budget is more than it has had.
    fn try_each<'a>(
        &self,
        trials: &mut [Trial<'_, '_, 'a, Z>],
        budget: impl Fn(&Trial<Z>) -> Budget,
        rng: &mut dyn Rng,
    ) -> Outcome<'a, Z> {
        for trial in trials {
            let budget = budget(trial);
            if budget.nanoseconds <= trial.spent {
                continue;
            }
            trial.spent = budget.nanoseconds;
            (self.explain)(&format!(
                "method: {}, tried for up to {}",
                trial.named.name,
                seconds(trial.spent)
            ));
            if let Some(found) = (trial.named.offer.run)(Some(budget), rng)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The methods that fit the memory at this size, the fastest first. It is an error if there are none.
    fn estimates<'o, 't, 'a>(
        &self,
        task: &Task<Z>,
        offers: &'o [Named<'t, 'a, Z>],
        size: Size,
    ) -> Result<Vec<(Estimate, &'o Named<'t, 'a, Z>)>, Error> {
        let (terms, line) = match size {
            Size::About(terms) => (terms, format!("size: about {terms:.1e} terms")),
            Size::AtLeast(0.0) => (1.0, "size: not estimated".into()),
            Size::AtLeast(terms) => (terms, format!("size: at least {terms:.1e} terms")),
            Size::Unknown => (1.0, "size: unknown".into()),
        };
        (self.explain)(&line);
        let mut estimates = Vec::new();
        for named in offers {
            if let Cost::BySize { estimate, .. } = &named.offer.cost {
                estimates.push((estimate(terms), named));
            }
        }
        estimates.sort_by(|(a, _), (b, _)| a.nanoseconds.total_cmp(&b.nanoseconds));
        let needed = estimates.iter().map(|(estimate, _)| estimate.bytes as u64).min().unwrap_or(0);
        let available = task.options.result_memory.unwrap_or(u64::MAX);
        // Where only a lower bound is known, a method that holds all terms may need any amount.
        let room = if matches!(size, Size::AtLeast(_)) { 0.0 } else { available as f64 };
        estimates.retain(|(estimate, _)| estimate.bytes <= room);
        if estimates.is_empty() {
            return Err(Error::ResultTooLarge { terms, needed, available: available.min(needed) });
        }
        Ok(estimates)
    }
}

fn seconds(nanoseconds: f64) -> String {
    match nanoseconds / 1e9 {
        seconds @ 1e-3..1e4 => format!("{seconds:.3} s"),
        seconds => format!("{seconds:.1e} s"),
    }
}
