//! A sum of products, multiplied out one slice of the circle after another.
//!
//! A slice of a multiple is one run of its polynomial's terms. Slices are made so narrow that their table fits the cache.
//! Each is a fair sample of the terms, and so tells how wide the next may be.

use super::polynomial::{self, Format, Polynomial, Product};
use super::table::{Multiple, Shape, Table};
use crate::packed::circle::Slice;

/// Fewer make terms collide, and more take longer to read out.
const SLOTS_PER_MONOMIAL: f64 = 8.0;
/// Before it is known how many products share a monomial.
const SLOTS_PER_PRODUCT: f64 = 6.0;
const FIRST_SLOTS: f64 = 1024.0;
const CACHED_BYTES: f64 = 65_536.0;
/// A larger table loses more by misses of the cache than by collisions, so it gets half of the slots.
const LARGE_BYTES: f64 = 1e6;

pub(super) struct Slices<'a> {
    format: &'a Format,
    products: &'a [Product<&'a Polynomial>],
    multiples: Vec<Multiple<'a>>,
    /// The number of products of two terms, on the whole circle.
    size: f64,
    range: Slice,
    /// The part of it that is still to do.
    rest: Option<Slice>,
    /// How many have occurred so far.
    monomials: f64,
    /// It doubles whenever a table is too crowded, which shows that the positions are not scattered well.
    caution: usize,
}

impl<'a> Slices<'a> {
    pub(super) fn new(format: &'a Format, products: &'a [Product<&'a Polynomial>], range: Slice) -> Self {
        Self {
            format,
            products,
            multiples: multiples(products, range.first),
            size: polynomial::size(products),
            range,
            rest: Some(range),
            monomials: 0.0,
            caution: 1,
        }
    }

    /// The terms of the next slice, by ascending position.
    pub(super) fn next<'t>(&mut self, table: &'t mut Table) -> Option<&'t mut [u64]> {
        let most_slots = FIRST_SLOTS + 16.0 * self.monomials;
        let mut scale = (SLOTS_PER_MONOMIAL * self.estimated_monomials()).min(SLOTS_PER_PRODUCT * self.size);
        if self.best_slots(scale) * self.format.bytes() > LARGE_BYTES {
            scale /= 2.0;
        }
        self.add(table, scale, self.best_slots(scale).min(most_slots))
    }

    /// The slices so far, as one.
    pub(super) fn done(&self) -> Option<Slice> {
        let last = self.rest.map_or(Some(self.range.last), |rest| rest.first.checked_sub(1))?;
        (last >= self.range.first).then_some(Slice { last, ..self.range })
    }

    /// About the number of terms of a sum, from a few narrow slices.
    pub(super) fn estimate(format: &Format, products: &[Product<&Polynomial>], table: &mut Table) -> f64 {
        const MOST_SLICES: usize = 32;
        const ENOUGH_MONOMIALS: f64 = 200.0;
        let mut slices = Slices::new(format, products, Slice::WHOLE);
        let slots = slices.best_slots(0.0).min(8.0 * FIRST_SLOTS);
        let mut terms = 0;
        for _ in 0..MOST_SLICES {
            let Some(words) = slices.add(table, SLOTS_PER_PRODUCT * slices.size, slots) else { break };
            terms += words.len() / format.words();
            if slices.monomials >= ENOUGH_MONOMIALS {
                break;
            }
        }
        slices.done().map_or(slices.size, |done| ((terms + 1) as f64 / done.share()).min(slices.size))
    }

    /// On the whole circle.
    fn estimated_monomials(&self) -> f64 {
        /// A small sample may be too low by chance.
        const MARGIN: f64 = 8.0;
        self.done().map_or(f64::MAX, |done| (self.monomials + MARGIN) / done.share())
    }

    /// Those that fit the cache, or more if each multiple would otherwise have too few terms in a slice.
    fn best_slots(&self, scale: f64) -> f64 {
        const TERMS_PER_MULTIPLE: f64 = 16.0;
        const FEWEST_TERMS_PER_MULTIPLE: f64 = 2.0;
        const MOST_BYTES: f64 = 8e6;
        const FEWEST_SLOTS: f64 = 16.0;
        let for_one_term_each = self.multiples.len() as f64 * scale / self.size.max(1.0);
        let bytes =
            (TERMS_PER_MULTIPLE * for_one_term_each * self.format.bytes()).clamp(CACHED_BYTES, MOST_BYTES);
        (bytes / self.format.bytes()).max(FEWEST_TERMS_PER_MULTIPLE * for_one_term_each).max(FEWEST_SLOTS)
    }

    /// Adds up the slice that takes so many `slots`, where the circle would take `scale`.
    fn add<'t>(&mut self, table: &'t mut Table, scale: f64, slots: f64) -> Option<&'t mut [u64]> {
        const REACH: usize = 64;
        let rest = self.rest?;
        loop {
            let scale = (scale * self.caution as f64).max(1.0);
            let width = ((2f64.powi(64) * slots / scale) as u64).min(Shape::MOST_WIDTH);
            let last = rest.last.min(rest.first.saturating_add(width));
            let shape = Shape {
                slice: Slice { first: rest.first, last },
                scale: scale as u64,
                reach: REACH * self.caution,
            };
            if let Some(monomials) = table.add(self.format, &mut self.multiples, shape) {
                self.monomials += monomials as f64;
                self.rest = (last < rest.last).then(|| Slice { first: last + 1, ..rest });
                return Some(table.terms());
            }
            self.caution *= 2;
            self.multiples = multiples(self.products, rest.first);
        }
    }
}

/// One for each term of a shorter factor, each at the term that it takes to this position or the next after it.
fn multiples<'a>(products: &[Product<&'a Polynomial>], position: u64) -> Vec<Multiple<'a>> {
    let mut multiples = Vec::with_capacity(products.iter().map(|product| product.short.len()).sum());
    for &Product { short, long, is_negated } in products {
        multiples.extend(short.terms().map(|factor| {
            let [next, later] = long.turned_to(position.wrapping_sub(factor[0]));
            Multiple { next, later, factor, is_negated }
        }));
    }
    multiples
}
