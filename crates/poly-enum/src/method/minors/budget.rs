//! The time and the memory that multiplying out may take.

use std::cell::Cell;

use super::polynomial::HeldBytes;
use crate::Error;
use crate::method::offer::{Estimate, Rivals};

/// Why the work has ended early.
pub(super) enum Stop {
    /// It would need more memory than there is, or another method is better.
    TooCostly,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Times are estimates from the number of products, so that no clock decides the plan.
pub(super) struct Budget<'a> {
    /// There are none if the method was asked for by name.
    rivals: Option<&'a dyn Rivals>,
    pub(super) held: HeldBytes,
    pub(super) most_bytes: f64,
    /// How often the whole work is to be done.
    repeats: f64,
    spent: Cell<f64>,
}

impl<'a> Budget<'a> {
    pub(super) fn new(rivals: Option<&'a dyn Rivals>, available: Option<u64>, repeats: f64) -> Self {
        /// The rest is for the gaps that freed polynomials leave, and for lists that are growing.
        const SHARE_OF_MEMORY: f64 = 0.7;
        let most_bytes = available.map_or(f64::MAX, |bytes| SHARE_OF_MEMORY * bytes as f64);
        Self { rivals, held: HeldBytes::default(), most_bytes, repeats, spent: Cell::new(0.0) }
    }

    /// Asks for so much further time, and so many bytes beside those that are held.
    pub(super) fn spend(&self, further: Estimate) -> Result<(), Stop> {
        self.foresee(further)?;
        self.spent.set(self.spent.get() + further.nanoseconds);
        Ok(())
    }

    pub(super) fn spend_time(&self, nanoseconds: f64) -> Result<(), Stop> {
        self.spend(Estimate { nanoseconds, bytes: 0.0 })
    }

    /// Stops at once if this could not be spent.
    pub(super) fn foresee(&self, further: Estimate) -> Result<(), Stop> {
        let total = Estimate {
            nanoseconds: self.repeats * (self.spent.get() + further.nanoseconds),
            bytes: self.held.get() + further.bytes,
        };
        if total.bytes <= self.most_bytes
            && self.rivals.map_or(Ok(true), |rivals| rivals.are_worse(total, self.spent.get()))?
        {
            Ok(())
        } else {
            Err(Stop::TooCostly)
        }
    }
}
