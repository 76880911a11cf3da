//! Terms that are made in blocks, each time that they are asked for.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use poly_arith::{Fraction, Integers, Rationals};
use rand::Rng;

use super::term::TermVisitor;
use crate::lift::{Coefficients, ExpandedCoefficient, Lifted};
use crate::packed::block::{as_integer, as_word};
use crate::packed::layout::Layout;
use crate::packed::{Method, Monomials, PackedTerms};
use crate::{Error, Expanded, InterpolationOptions, Renderer, threads};

/// Where the blocks go.
pub(crate) struct BlockVisitor<'v> {
    /// It is called for one block at a time.
    pub(crate) visit: &'v mut (dyn FnMut(PackedTerms) -> ControlFlow<()> + Send),
    /// Each thread calls it on its own blocks before it waits for its turn.
    pub(crate) renderer: Option<Renderer>,
}

impl<'v> BlockVisitor<'v> {
    pub(crate) fn new(visit: &'v mut (dyn FnMut(PackedTerms) -> ControlFlow<()> + Send)) -> Self {
        Self { visit, renderer: None }
    }
}

type Run =
    dyn Fn(&InterpolationOptions, &mut dyn Rng, BlockVisitor) -> Result<ControlFlow<()>, Error> + Send + Sync;

pub(crate) struct Streamed<Z: Integers> {
    /// It gives out only the task's shard, and ends with the check.
    pub(crate) run: Box<Run>,
    pub(crate) layout: Layout,
    /// Of all coefficients in the blocks.
    pub(crate) denominator: Z::Elem,
    /// Whether those are residues.
    pub(crate) is_reduced: bool,
    /// An estimate.
    pub(crate) terms: f64,
    pub(crate) bytes_per_term: f64,
    /// Known once the answer has been counted.
    pub(crate) count: OnceLock<u64>,
}

impl<Z: Integers> Streamed<Z> {
    pub(super) fn visit(
        &self,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
        visitor: &mut impl TermVisitor<Z::Elem>,
    ) -> Result<ControlFlow<()>, Error> {
        let is_whole = self.is_whole();
        let is_shared = is_whole && threads::allowed(options) > 1;
        let renderer = is_shared.then(|| visitor.renderer(self.layout.fields())).flatten();
        let visit = &mut |block: PackedTerms| {
            if is_whole
                && block.is_short()
                && let Some(flow) = visitor.visit_packed(block)
            {
                return flow;
            }
            block.with_long_coefficients().try_for_each(|(coefficient, key)| {
                let powers = self.layout.powers(key).map(|(variable, exponent)| (variable, exponent as i64));
                match as_word(coefficient).filter(|_| is_whole) {
                    Some(word) => visitor.visit(ExpandedCoefficient::Word(word), powers),
                    None => visitor.visit(ExpandedCoefficient::Long(&self.fraction(coefficient)), powers),
                }
            })
        };
        (self.run)(options, rng, BlockVisitor { visit, renderer })
    }

    /// The number of terms in the blocks.
    pub(super) fn count_all(&self, options: &InterpolationOptions, rng: &mut dyn Rng) -> Result<u64, Error> {
        if let Some(&count) = self.count.get() {
            return Ok(count);
        }
        let mut count = 0;
        let mut add = |block: PackedTerms| {
            count += block.iter().len() as u64;
            ControlFlow::Continue(())
        };
        let _ = (self.run)(options, rng, BlockVisitor::new(&mut add))?;
        Ok(*self.count.get_or_init(|| count))
    }

    /// All terms, by descending monomial if they are few.
    pub(crate) fn collect(
        &self,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Expanded<Z>, Error> {
        const SORTED_TERMS: f64 = 65_536.0;
        /// A fraction's own fields, and its two allocations.
        const BYTES_OF_FRACTION: f64 = 100.0;
        let is_short = self.is_whole() && self.bytes_per_term <= 8.0 * (self.layout.words + 1) as f64;
        let needed =
            (self.terms * (self.bytes_per_term + if is_short { 0.0 } else { BYTES_OF_FRACTION })) as u64;
        if let Some(available) = options.result_memory.filter(|&available| needed > available) {
            return Err(Error::ResultTooLarge { terms: self.terms, needed, available });
        }

        let (mut keys, mut coefficients) = (Vec::new(), Coefficients::default());
        let (q, is_whole) = (Rationals(Z::default()), self.is_whole());
        let mut push = |coefficient: &[u64], key: &[u64]| {
            keys.extend_from_slice(key);
            match as_word(coefficient).filter(|_| is_whole) {
                Some(word) => coefficients.push_word(&q, word),
                None => coefficients.push(&q, self.fraction(coefficient)),
            }
        };
        let (mut unsorted, mut coefficient_words) = (Vec::new(), 1);
        let mut keep = |block: PackedTerms| {
            coefficient_words = block.coefficient_words;
            match self.terms <= SORTED_TERMS {
                true => unsorted.extend_from_slice(block.words),
                false => block.with_long_coefficients().for_each(|(coefficient, key)| push(coefficient, key)),
            }
            ControlFlow::Continue(())
        };
        let _ = (self.run)(options, rng, BlockVisitor::new(&mut keep))?;
        let held = PackedTerms::new(&self.layout, &unsorted, coefficient_words);
        let mut sorted: Vec<_> = held.with_long_coefficients().collect();
        sorted.sort_unstable_by(|(_, a), (_, b)| b.cmp(a));
        sorted.into_iter().for_each(|(coefficient, key)| push(coefficient, key));
        let form = Monomials { layout: self.layout.clone(), keys };
        Ok(Expanded::new(Method::Minors, Lifted { form, coefficients }))
    }

    fn is_whole(&self) -> bool {
        self.denominator == Z::default().one()
    }

    fn fraction(&self, numerator: &[u64]) -> Fraction<Z::Elem> {
        let q = Rationals(Z::default());
        let numerator = as_integer(&q.0, numerator);
        match q.0.bits(&self.denominator) {
            1 => q.whole(numerator),
            _ => q.fraction(&numerator, &self.denominator).expect("a denominator is not zero"),
        }
    }
}
