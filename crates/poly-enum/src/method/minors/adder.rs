//! Multiplies sums of products out into polynomials that are held.

use std::sync::{Arc, Mutex, PoisonError};

use super::budget::{Budget, Stop};
use super::polynomial::{self, Format, HeldBytes, Polynomial, Product};
use super::slices::Slices;
use super::table::Table;
use crate::options::Progress;
use crate::packed::circle::Slice;
use crate::threads::Threads;

/// All threads share it.
pub(super) struct Adder<'a> {
    pub(super) format: &'a Format,
    pub(super) threads: &'a Threads,
    progress: &'a Progress,
    held: HeldBytes,
    most_bytes: f64,
    /// The tables that no thread is using.
    tables: Mutex<Vec<Table>>,
}

impl<'a> Adder<'a> {
    pub(super) fn new(
        format: &'a Format,
        threads: &'a Threads,
        progress: &'a Progress,
        budget: &Budget,
    ) -> Self {
        let (held, most_bytes) = (budget.held.clone(), budget.most_bytes);
        Self { format, threads, progress, held, most_bytes, tables: Mutex::default() }
    }

    pub(super) fn polynomial(&self, words: Vec<u64>) -> Arc<Polynomial> {
        Polynomial::new(words, self.format, &self.held)
    }

    pub(super) fn with_table<T>(&self, work: impl FnOnce(&mut Table) -> T) -> T {
        let tables = || self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        let mut table = tables().pop().unwrap_or_default();
        let result = work(&mut table);
        tables().push(table);
        result
    }

    /// About the number of terms of a sum.
    pub(super) fn estimate(&self, products: &[Product<&Polynomial>]) -> f64 {
        self.with_table(|table| Slices::estimate(self.format, products, table))
    }

    /// The sum, on this thread.
    pub(super) fn add(
        &self,
        products: &[Product<&Polynomial>],
        table: &mut Table,
    ) -> Result<Arc<Polynomial>, Stop> {
        Ok(self.polynomial(self.terms(products, Slice::WHOLE, table)?))
    }

    /// The sum, on all threads if it is large.
    pub(super) fn add_on_threads(&self, products: &[Product<&Polynomial>]) -> Result<Arc<Polynomial>, Stop> {
        const PRODUCTS_PER_THREAD: f64 = 5e4;
        let parts = self.threads.count().min((polynomial::size(products) / PRODUCTS_PER_THREAD) as usize);
        if parts <= 1 {
            return self.with_table(|table| self.add(products, table));
        }
        let of_part =
            |index| self.with_table(|table| self.terms(products, Slice::WHOLE.part(index, parts), table));
        let mut words = Vec::new();
        for part in self.threads.map(0..parts, of_part) {
            let part = part?;
            words.try_reserve_exact(part.len()).map_err(|_| Stop::TooCostly)?;
            words.extend(part);
        }
        Ok(self.polynomial(words))
    }

    fn terms(
        &self,
        products: &[Product<&Polynomial>],
        range: Slice,
        table: &mut Table,
    ) -> Result<Vec<u64>, Stop> {
        let mut slices = Slices::new(self.format, products, range);
        let mut words: Vec<u64> = Vec::new();
        while let Some(terms) = slices.next(table) {
            self.progress.proceed()?;
            if words.len() + terms.len() > words.capacity() {
                // The slices so far show about how long the list will be.
                let seen = (words.len() + terms.len()) as f64;
                let share_done = slices.done().map_or(1.0, |done| done.share() / range.share());
                let capacity = seen * (1.1 / share_done).min(MOST_GROWTH);
                if self.held.get() + 8.0 * seen > self.most_bytes {
                    return Err(Stop::TooCostly);
                }
                words.try_reserve_exact(capacity as usize - words.len()).map_err(|_| Stop::TooCostly)?;
            }
            words.extend_from_slice(terms);
        }
        Ok(words)
    }
}

/// A short first slice is a poor sample, so a list grows at most so many times at once.
const MOST_GROWTH: f64 = 64.0;
