//! Picks a method for an expression by estimated cost.
//!
//! A method that cannot foresee its time gets a short trial, since a small result is done before any estimate would be.
//! Then the terms are estimated, and from them the cost of the other methods. The first kind gets a second trial, for a part
//! of the lowest of those costs.

use poly_arith::Integers;
use rand::Rng;

use super::Planner;
use crate::Error;
use crate::input::Task;
use crate::method::offer::{Budget, Cost, Estimate, Offer, Outcome};
use crate::method::projections::{self, Size};

/// Giving up is a total loss, so a trial gets somewhat less than the time of the alternative.
const SHARE_OF_TRIAL: f64 = 0.8;

type Named<'t, 'a, Z> = (&'static str, Offer<'t, 'a, Z>);

impl<Z: Integers> Planner<'_, Z> {
    pub(super) fn cheapest<'a>(
        &self,
        task: &Task<'a, Z>,
        offers: &[Named<'_, 'a, Z>],
        rng: &mut dyn Rng,
    ) -> Outcome<'a, Z> {
        let patience_of =
            |offer: &Offer<Z>| if let Cost::BySize { patience, .. } = offer.cost { patience } else { None };
        let patience =
            offers.iter().filter_map(|(_, offer)| patience_of(offer)).fold(f64::INFINITY, f64::min);
        let first_trial = |own: f64| {
            Some(Budget { nanoseconds: own.min(patience), terms: None }).filter(|_| patience > 0.0)
        };
        if let Some(found) = self.trials(offers, first_trial, rng)? {
            return Ok(Some(found));
        }

        let size = if patience > 0.0 { projections::size(task, patience, rng)? } else { Size::AtLeast(1.0) };
        let terms = match size {
            Size::About(terms) => self.said(format!("size: about {terms:.1e} terms"), terms),
            Size::AtLeast(terms) => self.said(format!("size: at least {terms:.1e} terms"), terms),
            Size::Unknown => self.said("size: unknown".into(), 1.0),
        };
        let mut estimates: Vec<(Estimate, &Named<Z>)> = Vec::new();
        for named @ (_, offer) in offers {
            if let Cost::BySize { estimate, .. } = &offer.cost {
                estimates.push((estimate(terms), named));
            }
        }
        estimates.sort_by(|(a, _), (b, _)| a.nanoseconds.total_cmp(&b.nanoseconds));
        let available = task.options.result_memory.unwrap_or(u64::MAX);
        let least_bytes = estimates.iter().map(|(estimate, _)| estimate.bytes).fold(f64::INFINITY, f64::min);
        // Where only a lower bound is known, a method that holds all terms may need any amount.
        let room = if matches!(size, Size::AtLeast(_)) { 0.0 } else { available as f64 };
        estimates.retain(|(estimate, _)| estimate.bytes <= room);
        let Some((best, _)) = estimates.first() else {
            return Err(Error::ResultTooLarge {
                terms,
                needed: least_bytes as u64,
                available: available.min(least_bytes as u64),
            });
        };

        let budget = Budget { nanoseconds: SHARE_OF_TRIAL * best.nanoseconds, terms: Some(terms) };
        let second_trial = |own: f64| {
            Some(budget).filter(|_| matches!(size, Size::About(_)) && budget.nanoseconds > own.min(patience))
        };
        if let Some(found) = self.trials(offers, second_trial, rng)? {
            return Ok(Some(found));
        }
        for (estimate, (name, offer)) in estimates {
            let time = seconds(estimate.nanoseconds);
            (self.explain)(&match size {
                Size::About(_) => format!("method: {name}, estimated at {time}"),
                _ => format!("method: {name}"),
            });
            if let Some(found) = (offer.run)(None, rng)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Tries each method that can give up. `budget` gets the nanoseconds that the method asks for at first.
    fn trials<'a>(
        &self,
        offers: &[Named<'_, 'a, Z>],
        budget: impl Fn(f64) -> Option<Budget>,
        rng: &mut dyn Rng,
    ) -> Outcome<'a, Z> {
        for (name, offer) in offers {
            let Cost::Trial(own) = offer.cost else { continue };
            let Some(budget) = budget(own) else { continue };
            (self.explain)(&format!("method: {name}, tried for up to {}", seconds(budget.nanoseconds)));
            if let Some(found) = (offer.run)(Some(budget), rng)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn said(&self, line: String, terms: f64) -> f64 {
        (self.explain)(&line);
        terms
    }
}

fn seconds(nanoseconds: f64) -> String {
    match nanoseconds / 1e9 {
        seconds @ 1e-3..1e4 => format!("{seconds:.3} s"),
        seconds => format!("{seconds:.1e} s"),
    }
}
