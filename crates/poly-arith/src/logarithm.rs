//! Discrete logarithms of small exponents.

use std::collections::HashMap;

use crate::Field;
use crate::univariate::dense::powers;

/// Bits of the exponent that one table look-up yields.
const WINDOW: u32 = 10;

/// A base of high order in a finite field, and the tables to take logarithms to it.
#[derive(Debug, Clone)]
pub struct Logarithm<E> {
    base: E,
    capacity: u64,
    method: Method<E>,
}

#[derive(Debug, Clone)]
enum Method<E> {
    /// Pohlig and Hellman's: the base's order is a power of two. `digits` maps the roots of unity of order
    /// 2^WINDOW to their exponents, and `strips[i][k]` is base^(−k·2^(WINDOW·i)).
    Digits { digits: HashMap<E, u64>, strips: Vec<Vec<E>> },
    /// Shanks's, with the baby steps and the inverse of one giant step.
    Steps { babies: HashMap<E, u64>, giant: E },
}

impl<E: Clone + Eq + std::hash::Hash> Logarithm<E> {
    /// Where 2²⁸ divides q − 1, exponents go up to the whole power of two and cost a few hundred products.
    /// Otherwise they go up to about 2²⁸, or further if `needed` is, and cost one product for each 2¹⁶.
    /// There is no result over ℚ.
    pub fn new<F: Field<Elem = E>>(field: &F, needed: u64) -> Option<Self> {
        const LEAST_BITS: u32 = 28;
        if field.characteristic() == Some(0) {
            return None;
        }
        let units = field.order().map_or(u64::MAX, |order| order - 1);
        let candidates = (1..=units).map(|index| field.element(index));
        let twos = units.trailing_zeros();
        if twos >= LEAST_BITS && needed >> twos == 0 {
            let base = field.pow(
                &candidates.clone().find(|candidate| field.pow(candidate, units / 2) != field.one())?,
                units >> twos,
            );
            let digits = powers(field, &field.pow(&base, 1 << (twos - WINDOW))).zip(0..1 << WINDOW).collect();
            let inverse = field.inverse(&base)?;
            let strip = |index: u32| {
                powers(field, &field.pow(&inverse, 1 << (WINDOW * index))).take(1 << WINDOW).collect()
            };
            return Some(Self {
                base,
                capacity: 1 << twos,
                method: Method::Digits { digits, strips: (0..twos.div_ceil(WINDOW)).map(strip).collect() },
            });
        }
        let capacity = needed.saturating_add(1).max(1 << LEAST_BITS).min(units).min(1 << 44);
        let stride = (4 * capacity.isqrt()).min(capacity).min(1 << 22);
        // A base fits if none of its first powers is 1. Those of a subfield fail at once.
        candidates.into_iter().find_map(|base| {
            let mut babies = HashMap::new();
            powers(field, &base)
                .zip(0..stride)
                .try_for_each(|(power, exponent)| babies.insert(power, exponent).is_none().then_some(()))?;
            let giant = field.inverse(&field.pow(&base, stride))?;
            let logarithm = Self { capacity: capacity - 1, method: Method::Steps { babies, giant }, base };
            logarithm
                .of(field, &field.inverse(&logarithm.base)?)
                .is_none()
                .then_some(Self { capacity, ..logarithm })
        })
    }

    /// The base.
    pub fn base(&self) -> &E {
        &self.base
    }

    /// The powers of the base below this exponent are distinct.
    pub fn capacity(&self) -> u64 {
        self.capacity
    }

    /// The exponent below the capacity that gives `value`, if there is one.
    pub fn of<F: Field<Elem = E>>(&self, field: &F, value: &E) -> Option<u64> {
        let mut rest = value.clone();
        match &self.method {
            Method::Digits { digits, strips } => {
                let mut exponent = 0;
                for (strip, done) in strips.iter().zip((0..).step_by(WINDOW as usize)) {
                    let left = self.capacity.ilog2() - done;
                    let digit = digits.get(&field.pow(&rest, 1 << left.saturating_sub(WINDOW)))?
                        >> WINDOW.saturating_sub(left);
                    rest = field.mul(&rest, &strip[digit as usize]);
                    exponent |= digit << done;
                }
                Some(exponent)
            }
            Method::Steps { babies, giant } => {
                for high in (0..self.capacity).step_by(babies.len()) {
                    if let Some(low) = babies.get(&rest) {
                        return Some(high + low).filter(|&exponent| exponent < self.capacity);
                    }
                    rest = field.mul(&rest, giant);
                }
                None
            }
        }
    }
}
