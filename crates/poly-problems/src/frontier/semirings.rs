//! What the states of a count carry.

use std::marker::PhantomData;

use poly_enum::engine::Semiring;

/// Natural numbers in a word, whose largest value stands for itself and all above.
#[derive(Default)]
pub(super) struct Saturating<Word>(PhantomData<Word>);

macro_rules! saturating {
    ($($word:ty),*) => {$(
        impl Semiring for Saturating<$word> {
            type Value = $word;

            fn empty_sum(&self) -> $word {
                0
            }
            fn empty_product(&self) -> $word {
                1
            }
            #[inline(always)]
            fn plus(&self, a: &$word, b: &$word) -> $word {
                a.saturating_add(*b)
            }
            #[inline(always)]
            fn times(&self, a: &$word, b: &$word) -> $word {
                a.saturating_mul(*b)
            }
        }
    )*};
}

saturating!(u64, u128);

/// The same in four words, the lowest first.
pub(super) struct SaturatingWide;

impl SaturatingWide {
    pub(super) const MAX: [u64; 4] = [u64::MAX; 4];

    pub(super) fn number(word: u64) -> [u64; 4] {
        [word, 0, 0, 0]
    }

    /// The number whose words are the `columns` with their carries.
    #[inline(always)]
    fn carried(columns: impl Fn(usize) -> u128) -> [u64; 4] {
        let mut carry = 0;
        let words: [u64; 4] = std::array::from_fn(|index| {
            let column = columns(index) + carry;
            carry = column >> 64;
            column as u64
        });
        if carry == 0 { words } else { Self::MAX }
    }
}

impl Semiring for SaturatingWide {
    type Value = [u64; 4];

    fn empty_sum(&self) -> [u64; 4] {
        Self::number(0)
    }
    fn empty_product(&self) -> [u64; 4] {
        Self::number(1)
    }
    #[inline(always)]
    fn plus(&self, a: &[u64; 4], b: &[u64; 4]) -> [u64; 4] {
        Self::carried(|index| u128::from(a[index]) + u128::from(b[index]))
    }
    /// A sweep multiplies only by weights, which have one word.
    #[inline(always)]
    fn times(&self, value: &[u64; 4], weight: &[u64; 4]) -> [u64; 4] {
        debug_assert_eq!(*weight, Self::number(weight[0]));
        Self::carried(|index| u128::from(value[index]) * u128::from(weight[0]))
    }
}

/// The highest rank, with the sum over the solutions that have it.
pub(super) struct Highest<S>(pub(super) S);

impl<S: Semiring> Semiring for Highest<S> {
    type Value = (i64, S::Value);

    fn empty_sum(&self) -> Self::Value {
        (i64::MIN, self.0.empty_sum())
    }
    fn empty_product(&self) -> Self::Value {
        (0, self.0.empty_product())
    }
    #[inline]
    fn plus(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        match a.0.cmp(&b.0) {
            std::cmp::Ordering::Equal => (a.0, self.0.plus(&a.1, &b.1)),
            std::cmp::Ordering::Greater => a.clone(),
            std::cmp::Ordering::Less => b.clone(),
        }
    }
    #[inline]
    fn times(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        (a.0.saturating_add(b.0), self.0.times(&a.1, &b.1))
    }
}

/// Nothing, for a sweep that only finds the states.
pub(super) struct Reachability;

impl Semiring for Reachability {
    type Value = ();

    fn empty_sum(&self) {}
    fn empty_product(&self) {}
    fn plus(&self, (): &(), (): &()) {}
    fn times(&self, (): &(), (): &()) {}
}
