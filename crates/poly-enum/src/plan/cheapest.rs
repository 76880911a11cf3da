//! Picks a method for an expression by estimated cost.
//!
//! A method that cannot foresee its time starts first, since a small result is done before any estimate would be. Before
//! each large step it asks whether its rivals are still worse. Their costs follow from the number of terms, which is
//! estimated only as far as the answer needs. If it gives up, the cheapest of them takes over.

use std::cell::{Cell, RefCell};

use poly_arith::{Integers, LeanSort};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::Planner;
use crate::Error;
use crate::input::Task;
use crate::method::offer::{Cost, Estimate, Offer, Outcome, Rivals};
use crate::method::projections::{self, Size};
use crate::probing::degrees;

/// No estimate could save so short a time.
const FREE_NANOSECONDS: f64 = 3e6;

/// An offer with the name of its method.
pub(super) struct Named<'t, 'a, Z: Integers> {
    pub(super) name: &'static str,
    pub(super) offer: Offer<'t, 'a, Z>,
}

impl<Z: Integers> Planner<'_, Z> {
    pub(super) fn cheapest<'a>(
        &self,
        task: &Task<'a, Z>,
        offers: &[Named<'_, 'a, Z>],
        rng: &mut dyn Rng,
    ) -> Outcome<'a, Z> {
        let contenders = Contenders::new(task, offers, rng);
        let trials = offers.iter().filter(|named| matches!(named.offer.cost, Cost::Trial));
        for Named { name, offer } in trials.filter(|_| contenders.patience > 0.0) {
            (self.explain)(&format!("method: {name}, for as long as no other is estimated to be cheaper"));
            if let Some(found) = (offer.run)(Some(&contenders), rng)? {
                return Ok(Some(found));
            }
        }

        let size = contenders.final_size()?;
        (self.explain)(&match size {
            Size::About(terms) => format!("size: about {terms:.1e} terms"),
            Size::AtLeast(0.0) => "size: not estimated".into(),
            Size::AtLeast(terms) => format!("size: at least {terms:.1e} terms"),
            Size::Unknown => "size: unknown".into(),
        });
        for (estimate, Named { name, offer }) in contenders.that_fit(size)? {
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
}

/// The methods whose cost follows from the number of terms, and what is known of that number.
struct Contenders<'o, 't, 'a, Z: Integers> {
    task: &'o Task<'a, Z>,
    offers: &'o [Named<'t, 'a, Z>],
    /// The most nanoseconds that an estimate is worth.
    patience: f64,
    size: Cell<Size>,
    /// The nanoseconds that an estimate has been given, if they did not suffice.
    too_short: Cell<f64>,
    /// Up to this price, a trial goes on without a further look at them.
    floor: Cell<f64>,
    rng: RefCell<StdRng>,
}

impl<'o, 't, 'a, Z: Integers> Contenders<'o, 't, 'a, Z> {
    fn new(task: &'o Task<'a, Z>, offers: &'o [Named<'t, 'a, Z>], rng: &mut dyn Rng) -> Self {
        let patience_of = |named: &Named<Z>| match named.offer.cost {
            Cost::BySize { patience, .. } => patience,
            _ => None,
        };
        Self {
            task,
            offers,
            patience: offers.iter().filter_map(patience_of).fold(f64::INFINITY, f64::min) / 2.0,
            size: Cell::new(Size::AtLeast(0.0)),
            too_short: Cell::new(0.0),
            floor: Cell::new(FREE_NANOSECONDS),
            rng: RefCell::new(StdRng::from_rng(rng)),
        }
    }

    fn estimates(&self, terms: f64) -> impl Iterator<Item = (Estimate, &'o Named<'t, 'a, Z>)> {
        self.offers.iter().filter_map(move |named| match &named.offer.cost {
            Cost::BySize { estimate, .. } => Some((estimate(terms.max(1.0)), named)),
            _ => None,
        })
    }

    fn available(&self) -> u64 {
        self.task.options.result_memory.unwrap_or(u64::MAX)
    }

    /// The time, which counts for more in proportion as the memory passes what a run usually takes.
    fn price(&self, Estimate { nanoseconds, bytes }: Estimate) -> f64 {
        const LEAST_USUAL_BYTES: f64 = 5e7;
        let usual_bytes = (0.8 * self.task.options.memory as f64).max(LEAST_USUAL_BYTES);
        if bytes > self.available() as f64 {
            f64::INFINITY
        } else {
            nanoseconds * (bytes / usual_bytes).max(1.0)
        }
    }

    fn lowest_price(&self, terms: f64) -> f64 {
        self.estimates(terms).map(|(estimate, _)| self.price(estimate)).fold(f64::INFINITY, f64::min)
    }

    /// Estimates the terms, but only until they are seen to be `enough` or the time is up.
    fn estimate(&self, enough: f64, nanoseconds: f64) -> Result<Size, Error> {
        let size = match (
            projections::size(self.task, enough, nanoseconds, &mut *self.rng.borrow_mut())?,
            self.size.get(),
        ) {
            (Size::AtLeast(new), Size::AtLeast(old)) => Size::AtLeast(new.max(old)),
            (Size::About(new), Size::AtLeast(old)) => Size::About(new.max(old)),
            (size, _) => size,
        };
        self.size.set(size);
        Ok(size)
    }

    /// What the choice among these methods is made by.
    fn final_size(&self) -> Result<Size, Error> {
        /// How long a result is looked at whose bound is far beyond the memory.
        const NANOSECONDS_IF_HOPELESS: f64 = 3e9;
        match self.size.get() {
            Size::AtLeast(_) if self.patience > self.too_short.get() => {
                let nanoseconds =
                    if self.hopeless_terms().is_some() { NANOSECONDS_IF_HOPELESS } else { f64::INFINITY };
                self.estimate(f64::INFINITY, nanoseconds.min(self.patience))
            }
            size => Ok(size),
        }
    }

    /// The number of terms by the form of the expression, if no method could hold even a small part of so many.
    fn hopeless_terms(&self) -> Option<f64> {
        const SMALL_PART: f64 = 0.01;
        let polynomial = self.task.input.polynomial()?;
        let by_degrees = match degrees::max_terms(&polynomial.bounds.degrees, &self.task.certain_options()) {
            u64::MAX => f64::MAX,
            terms => terms as f64,
        };
        let terms = polynomial.uncombined_terms().min(by_degrees);
        let fits =
            |(estimate, _): (Estimate, _)| estimate.bytes > 0.0 && estimate.bytes <= self.available() as f64;
        (!self.estimates(SMALL_PART * terms).any(fits)).then_some(terms)
    }

    /// The methods that fit the memory at this size, the cheapest first. It is an error if there are none.
    fn that_fit(&self, size: Size) -> Result<Vec<(Estimate, &'o Named<'t, 'a, Z>)>, Error> {
        // Where only a lower bound is known, a method that holds all terms may need any amount.
        let (terms, room) = match size {
            Size::About(terms) => (terms, self.available() as f64),
            Size::AtLeast(terms) => (terms, 0.0),
            Size::Unknown => (1.0, self.available() as f64),
        };
        let mut fitting: Vec<_> =
            self.estimates(terms).filter(|(estimate, _)| estimate.bytes <= room).collect();
        fitting.lean_sort_by(|(a, _), (b, _)| self.price(*a).total_cmp(&self.price(*b)));
        if fitting.is_empty() {
            let terms = self.hopeless_terms().filter(|_| matches!(size, Size::AtLeast(_))).unwrap_or(terms);
            let needed = self.estimates(terms).map(|(estimate, _)| estimate.bytes as u64).min().unwrap_or(0);
            return Err(Error::ResultTooLarge { terms, needed, available: self.available().min(needed) });
        }
        Ok(fitting)
    }
}

impl<Z: Integers> Rivals for Contenders<'_, '_, '_, Z> {
    fn are_worse(&self, whole: Estimate, spent: f64) -> Result<bool, Error> {
        /// An estimate goes on until the rivals cost so many times as much, which answers the next questions too.
        const MARGIN: f64 = 2.0;
        const COUNTLESS: f64 = 1e18;
        const LONGEST_ESTIMATE: f64 = 2e10;
        let own = self.price(whole);
        let (terms, is_settled) = match self.size.get() {
            Size::About(terms) => (terms, true),
            Size::AtLeast(terms) => (terms, false),
            Size::Unknown => (COUNTLESS, true),
        };
        if own > self.floor.get() {
            self.floor.set(self.lowest_price(terms).max(FREE_NANOSECONDS));
        }
        if own <= self.floor.get() {
            return Ok(true);
        }
        if is_settled || own > self.lowest_price(COUNTLESS) {
            return Ok(false);
        }
        // An estimate may take a part of the time that it could save.
        let nanoseconds = self.patience.min((1e9 + spent / 10.0).max((own / 8.0).min(LONGEST_ESTIMATE)));
        if nanoseconds > MARGIN * self.too_short.get() {
            let wanted_price = self.lowest_price(COUNTLESS).min(MARGIN * own);
            let mut enough = terms.max(1.0);
            while self.lowest_price(enough) < wanted_price {
                enough *= 1.25;
            }
            if matches!(self.estimate(enough, nanoseconds)?, Size::AtLeast(terms) if terms < enough) {
                self.too_short.set(nanoseconds);
            }
            return self.are_worse(whole, spent);
        }
        // The terms are too many to tell. A rival that has little patience may be fast all the same.
        Ok(self.patience.is_infinite())
    }

    fn expect_terms(&self, terms: f64) {
        if matches!(self.size.get(), Size::AtLeast(known) if known < terms) {
            self.size.set(Size::AtLeast(terms));
        }
    }
}

fn seconds(nanoseconds: f64) -> String {
    match nanoseconds / 1e9 {
        seconds @ 1e-3..1e4 => format!("{seconds:.3} s"),
        seconds => format!("{seconds:.1e} s"),
    }
}
