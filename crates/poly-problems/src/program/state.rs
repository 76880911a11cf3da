//! A state is one or two words, with a field of bits for each slot. Zero is the state that no edge has changed.

use std::ops::{BitAnd, BitOr, BitXor, Mul, Not, Shl, Shr, Sub};

pub(crate) trait State:
    Copy
    + Default
    + Ord
    + Send
    + Sync
    + 'static
    + From<u8>
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32;

    fn wrapping_add(self, other: Self) -> Self;

    fn low_word(self) -> u64;

    fn from_word(word: u64) -> Self;

    fn trailing_zeros(self) -> u32;

    #[inline(always)]
    fn low_byte(self) -> u8 {
        self.low_word() as u8
    }

    /// A hash whose high bits are good. Hashes with different odd `factor`s are unrelated.
    fn hash(self, factor: u64) -> u64;

    /// The state that has `content` in each of these slots, and zero in the others.
    fn filled(slots: impl IntoIterator<Item = u32>, field_bits: u32, content: u8) -> Self {
        slots
            .into_iter()
            .fold(Self::default(), |state, slot| state | Self::from(content) << (slot * field_bits))
    }

    /// All bits of these slots.
    fn fields(slots: impl IntoIterator<Item = u32>, field_bits: u32) -> Self {
        Self::filled(slots, field_bits, (1 << field_bits) - 1)
    }
}

impl State for u64 {
    const BITS: u32 = 64;

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        self.wrapping_add(other)
    }

    #[inline(always)]
    fn low_word(self) -> u64 {
        self
    }

    #[inline(always)]
    fn from_word(word: u64) -> Self {
        word
    }

    #[inline(always)]
    fn trailing_zeros(self) -> u32 {
        self.trailing_zeros()
    }

    #[inline(always)]
    fn hash(self, factor: u64) -> u64 {
        (self ^ self >> 29).wrapping_mul(factor)
    }
}

impl State for u128 {
    const BITS: u32 = 128;

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        self.wrapping_add(other)
    }

    #[inline(always)]
    fn low_word(self) -> u64 {
        self as u64
    }

    #[inline(always)]
    fn from_word(word: u64) -> Self {
        word.into()
    }

    #[inline(always)]
    fn trailing_zeros(self) -> u32 {
        self.trailing_zeros()
    }

    #[inline(always)]
    fn hash(self, factor: u64) -> u64 {
        (self as u64 ^ ((self >> 64) as u64).wrapping_mul(factor).rotate_left(32)).hash(factor)
    }
}
