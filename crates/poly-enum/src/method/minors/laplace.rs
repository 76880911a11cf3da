//! A determinant or Pfaffian by Laplace's expansion, with each minor computed once.
//!
//! The minors of the first rows grow level by level, and the small ones of the last rows grow towards them. The result is
//! the sum of the products of the two kinds at the level where they meet. So the largest minors are never made. Where
//! few terms combine they meet near the middle, and otherwise two or three rows from the end.

use std::sync::Arc;

use poly_arith::LeanSort;
use poly_linalg::{Form, permutation_is_odd};

use super::budget::Stop;
use super::columns;
use super::expander::Expander;
use super::level::{Level, NextLevel};
use super::polynomial::{self, Polynomial, Sum, borrowed};
use super::steps::{self, Stage};
use crate::method::offer::Estimate;

/// A level of fewer products is made without a thought.
const FEW_PRODUCTS: f64 = 1e4;

/// The minors of the last rows.
struct LastRows {
    /// From the empty minor on.
    levels: Vec<Level>,
    /// The products that they have taken.
    products: f64,
}

impl Expander<'_> {
    /// The `entries` are given row by row.
    pub(super) fn by_minors(
        &self,
        form: Form,
        order: usize,
        entries: &[Arc<Polynomial>],
    ) -> Result<Sum, Stop> {
        let is_pfaffian = form == Form::Pfaffian;
        let support =
            |row: usize| (0..order).filter(|column| entries[row * order + column].len() > 0).collect();
        let supports: Vec<Vec<usize>> = (0..order).map(support).collect();
        let rows = if is_pfaffian { Vec::new() } else { order_of_rows(entries, &supports) };
        let stages = steps::stages(form, &supports, &rows, self.budget)?;
        if is_pfaffian && order % 2 == 1 || stages.iter().any(|stage| stage.steps.is_empty()) {
            return Ok(Sum::new());
        }
        let mut sum = self.meet(&stages, entries)?;
        let is_odd = permutation_is_odd(&rows);
        sum.iter_mut().for_each(|product| product.is_negated = is_odd);
        Ok(sum)
    }

    fn meet(&self, stages: &[Stage], entries: &[Arc<Polynomial>]) -> Result<Sum, Stop> {
        let empty_minor = || Level::of_one(self.number(&[1]));
        let (mut first_rows, mut last_rows) =
            (empty_minor(), LastRows { levels: vec![empty_minor()], products: 0.0 });
        let (mut trend, mut foresee_at, mut products_before) = (Trend::START, FEW_PRODUCTS, 1.0);
        for (done, stage) in stages.iter().enumerate() {
            let (ahead, products) = (&stages[done..], first_rows.products(stage, entries));
            self.grow(&mut last_rows, ahead, products, entries)?;
            let joined = last_rows.levels.get(ahead.len()).map(|rest| first_rows.join(rest));
            let joined = match joined {
                Some(sum) if self.is_cheap_enough(&sum, products) => return Ok(sum),
                joined => joined,
            };

            trend = trend.up_to(&first_rows, std::mem::replace(&mut products_before, products));
            let next = NextLevel::new(self.adder, stage.clone(), first_rows, entries);
            let cost = next.cost();
            if joined.is_none() && products >= foresee_at {
                foresee_at = 1.5 * products;
                let levels_held = trend.levels_held(stages.len()).saturating_sub(done);
                let (products_ahead, most_terms) = trend.forecast(ahead, levels_held, entries);
                self.budget.foresee(Estimate {
                    nanoseconds: cost.nanoseconds * products_ahead / products,
                    bytes: most_terms * self.adder.format.bytes(),
                })?;
            }
            match (self.budget.spend(cost), joined) {
                (Err(Stop::TooCostly), Some(sum)) => return Ok(sum),
                (allowed, _) => allowed?,
            }
            last_rows.levels.truncate(ahead.len());
            first_rows = next.compute()?;
        }
        Ok(first_rows.join(&last_rows.levels[0]))
    }

    /// Adds levels towards the first of the stages `ahead`, which would take so many `products` from the other side.
    fn grow(
        &self,
        last_rows: &mut LastRows,
        ahead: &[Stage],
        products: f64,
        entries: &[Arc<Polynomial>],
    ) -> Result<(), Stop> {
        /// They may well go unused, so they may cost only this part of the other kind.
        const SHARE: f64 = 0.25;
        while let Some(index) = ahead.len().checked_sub(last_rows.levels.len()) {
            let (backwards, smaller) =
                (ahead[index].reversed(), &last_rows.levels[last_rows.levels.len() - 1]);
            let total = last_rows.products + smaller.products(&backwards, entries);
            if total > SHARE * products {
                break;
            }
            let next = NextLevel::new(self.adder, backwards, smaller.clone(), entries);
            self.budget.spend(next.cost())?;
            last_rows.levels.push(next.compute()?);
            last_rows.products = total;
        }
        Ok(())
    }

    /// Whether to take `joined` as the result, instead of going on with a level of so many `products`. That level must be
    /// stored and is followed by others, and the last of them takes a product for each term at least.
    fn is_cheap_enough(&self, joined: &Sum, products: f64) -> bool {
        const COST_OF_GOING_ON: f64 = 3.0;
        /// With more terms in its shorter factors, the table of a sum outgrows the cache. A small level may mend that.
        const MANY_MULTIPLES: usize = 2000;
        const SMALL_LEVEL: f64 = 2e6;
        let (size, multiples) =
            (polynomial::size(joined), joined.iter().map(|product| product.short.len()).sum::<usize>());
        if multiples > MANY_MULTIPLES && products <= SMALL_LEVEL.min(size / (2.0 * COST_OF_GOING_ON)) {
            return false;
        }
        let beyond = size / COST_OF_GOING_ON - products;
        beyond <= 0.0 || products >= FEW_PRODUCTS && beyond <= self.adder.estimate(&borrowed(joined))
    }
}

/// How the minors of the first rows have grown.
#[derive(Clone, Copy)]
struct Trend {
    mean_terms: f64,
    /// The factor by which the latest level has raised that mean.
    growth: f64,
    /// The part of that growth which each further level keeps.
    persistence: f64,
    /// Of the latest level.
    products_per_term: f64,
}

impl Trend {
    const START: Self = Self { mean_terms: 1.0, growth: 1.0, persistence: 0.0, products_per_term: 1.0 };

    /// With a further level, which has taken so many `products`.
    fn up_to(self, level: &Level, products: f64) -> Self {
        const LEAST_PERSISTENCE: f64 = 0.75;
        const MOST_PERSISTENCE: f64 = 0.97;
        let mean_terms = level.terms() / level.minors();
        let growth = mean_terms / self.mean_terms;
        let persistence = ((growth - 1.0) / (self.growth - 1.0).max(f64::EPSILON))
            .clamp(LEAST_PERSISTENCE, MOST_PERSISTENCE);
        // More and more products have the same monomial, so the growth fades faster than it has so far.
        Self {
            mean_terms,
            growth,
            persistence: persistence.powi(2).max(LEAST_PERSISTENCE),
            products_per_term: products / level.terms(),
        }
    }

    /// How many of so many levels will be stored at least.
    fn levels_held(self, levels: usize) -> usize {
        const MANY_COMBINE: f64 = 1.7;
        const LAST_ROWS: usize = 4;
        if self.products_per_term >= MANY_COMBINE {
            levels.saturating_sub(LAST_ROWS).min(3 * levels / 4)
        } else {
            levels / 2
        }
    }

    /// The products of all stages `ahead`, and the most terms of their first `levels_held` levels. It errs on the low side.
    fn forecast(mut self, ahead: &[Stage], levels_held: usize, entries: &[Arc<Polynomial>]) -> (f64, f64) {
        let (mut products, mut most_terms) = (0.0, 0.0f64);
        for (index, stage) in ahead.iter().enumerate() {
            let used = || stage.steps.iter().map(|step| &entries[step.entry as usize]);
            products += self.mean_terms * used().map(|entry| entry.len() as f64).sum::<f64>();
            self.growth = 1.0 + (self.growth - 1.0) * self.persistence;
            if !used().all(|entry| entry.is_constant()) {
                self.mean_terms *= self.growth;
            }
            if index < levels_held {
                most_terms = most_terms.max(self.mean_terms * stage.targets as f64);
            }
        }
        (products, most_terms)
    }
}

/// With the rows in order of their first column, a banded matrix has few minors. A small matrix has few in any order, and
/// its constant rows go first, where they keep the degrees of all minors low.
fn order_of_rows(entries: &[Arc<Polynomial>], supports: &[Vec<usize>]) -> Vec<u32> {
    const SMALL_ORDER: usize = 10;
    let order = supports.len();
    let goes_first = |row: usize| {
        order <= SMALL_ORDER && entries[row * order..][..order].iter().all(|entry| entry.is_constant())
    };
    let mut rows: Vec<u32> = (0..order as u32).collect();
    rows.lean_sort_by_key(|&row| (!goes_first(row as usize), supports[row as usize].first()));
    columns::with_few_minors(supports, rows)
}
