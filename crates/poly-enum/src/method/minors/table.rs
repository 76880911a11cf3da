//! The hash table in which the terms of one slice are added up. This is the inner loop.
//!
//! A term's home slot grows with its position, and terms that collide are kept in order. So the table is sorted, and
//! is read out in one pass.

use std::hint::select_unpredictable;

use super::arithmetic::{Arithmetic, Coefficients, Long, Short};
use super::polynomial::Format;
use crate::packed::circle::Slice;

/// A slot holds a term with its distance from the start of the slice, or else this and the coefficient zero.
const EMPTY: u64 = u64::MAX;

const MARKS_AT_ONCE: usize = 64;

/// A polynomial times one term.
pub(super) struct Multiple<'a> {
    /// The terms of the polynomial that are still to come: these, and after them `later`.
    pub(super) next: &'a [u64],
    pub(super) later: &'a [u64],
    pub(super) factor: &'a [u64],
    pub(super) is_negated: bool,
}

/// How the table is used for one slice.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) slice: Slice,
    /// The slots that the whole circle would have.
    pub(super) scale: u64,
    /// How far a term may be from its home slot.
    pub(super) reach: usize,
}

impl Shape {
    /// Of a slice, so that no distance has the sign bit that marks an empty slot.
    pub(super) const MOST_WIDTH: u64 = i64::MAX as u64;

    #[inline(always)]
    fn home(&self, distance: u64) -> usize {
        ((u128::from(distance) * u128::from(self.scale)) >> 64) as usize
    }

    fn homes(&self) -> usize {
        self.home(self.slice.last - self.slice.first) + 1
    }
}

/// It is empty between two slices.
#[derive(Default)]
pub(super) struct Table {
    slots: Vec<u64>,
    /// A byte for each slot, which is 1 if that is full. Most are empty, and these are passed over faster.
    marks: Vec<u8>,
    /// The first `length` words are the terms that have been read out of it.
    terms: Vec<u64>,
    length: usize,
}

impl Table {
    /// The sum over the latest slice.
    pub(super) fn terms(&mut self) -> &mut [u64] {
        &mut self.terms[..self.length]
    }

    /// Takes from each multiple its terms in the slice, and adds them up. It returns the number of monomials, with those
    /// that have cancelled. There is none if the table was too crowded, and then the multiples are spoilt.
    pub(super) fn add(&mut self, format: &Format, multiples: &mut [Multiple], shape: Shape) -> Option<usize> {
        let needed = (shape.homes() + shape.reach + 1) * format.words();
        while self.slots.len() < needed {
            self.slots.push(EMPTY);
            self.slots.resize(self.slots.len() + format.words() - 1, 0);
        }
        self.terms.resize(self.slots.len(), 0);
        self.marks.resize((self.slots.len() / format.words()).next_multiple_of(MARKS_AT_ONCE), 0);
        match format.layout.words {
            1 => self.add_with_keys(Fixed::<1>, format.coefficients, multiples, shape),
            2 => self.add_with_keys(Fixed::<2>, format.coefficients, multiples, shape),
            words => self.add_with_keys(words, format.coefficients, multiples, shape),
        }
    }

    fn add_with_keys(
        &mut self,
        keys: impl Length,
        coefficients: Coefficients,
        multiples: &mut [Multiple],
        shape: Shape,
    ) -> Option<usize> {
        use Coefficients::{Integers, Residues};
        match coefficients {
            Integers(1) => Kernel { keys, arithmetic: Short::<1>, shape }.run(self, multiples),
            Integers(2) => Kernel { keys, arithmetic: Short::<2>, shape }.run(self, multiples),
            Integers(4) => Kernel { keys, arithmetic: Short::<4>, shape }.run(self, multiples),
            Integers(words) => Kernel { keys, arithmetic: Long(words), shape }.run(self, multiples),
            Residues(field) => Kernel { keys, arithmetic: field, shape }.run(self, multiples),
        }
    }
}

/// The words of a key, which the compiler may know.
trait Length: Copy {
    fn get(self) -> usize;
}

#[derive(Clone, Copy)]
struct Fixed<const WORDS: usize>;

impl<const WORDS: usize> Length for Fixed<WORDS> {
    #[inline(always)]
    fn get(self) -> usize {
        WORDS
    }
}

impl Length for usize {
    #[inline(always)]
    fn get(self) -> usize {
        self
    }
}

#[derive(Clone, Copy)]
struct Kernel<K, A> {
    keys: K,
    arithmetic: A,
    shape: Shape,
}

impl<K: Length, A: Arithmetic> Kernel<K, A> {
    #[inline(always)]
    fn words(&self) -> usize {
        self.keys.get() + self.arithmetic.words()
    }

    fn run(self, table: &mut Table, multiples: &mut [Multiple]) -> Option<usize> {
        let is_complete = self.add_all(&mut table.slots, &mut table.marks, multiples).is_some();
        let monomials = self.read_out(table);
        is_complete.then_some(monomials)
    }

    /// There is no result if the table is too crowded.
    #[inline(never)]
    fn add_all(self, slots: &mut [u64], marks: &mut [u8], multiples: &mut [Multiple]) -> Option<()> {
        for multiple in multiples {
            loop {
                multiple.next = self.add(slots, marks, multiple)?;
                if !multiple.next.is_empty() || multiple.later.is_empty() {
                    break;
                }
                multiple.next = std::mem::take(&mut multiple.later);
            }
        }
        Some(())
    }

    /// Adds those of `multiple.next` that are in the slice, and returns the others.
    #[inline(always)]
    fn add<'m>(self, slots: &mut [u64], marks: &mut [u8], multiple: &Multiple<'m>) -> Option<&'m [u64]> {
        let (keys, words, slice) = (self.keys.get(), self.words(), self.shape.slice);
        let (monomial, coefficient) = multiple.factor[..words].split_at(keys);
        let factor = self.arithmetic.factor(coefficient, multiple.is_negated);
        let (offset, width) = (monomial[0].wrapping_sub(slice.first), slice.last - slice.first);
        let mut next = multiple.next;
        while let Some((term, rest)) = next.split_at_checked(words) {
            let distance = term[0].wrapping_add(offset);
            if distance > width {
                break;
            }
            prefetch_ahead_of(term);
            let key_word =
                |word: usize| if word == 0 { distance } else { term[word].wrapping_add(monomial[word]) };
            let mut index = self.shape.home(distance);
            if self.is_taken(&slots[index * words..][..words], key_word) {
                index = self.probe(slots, marks, index, key_word)?;
            }
            marks[index] = 1;
            let slot = &mut slots[index * words..][..words];
            (0..keys).for_each(|word| slot[word] = key_word(word));
            self.arithmetic.add_product(&mut slot[keys..], &factor, &term[keys..]);
            next = rest;
        }
        Some(next)
    }

    /// Whether a slot has another monomial. It is unpredictable whether it is empty or has this one, so one test serves
    /// both: only an empty slot has its sign bit set.
    #[inline(always)]
    fn is_taken(self, slot: &[u64], key_word: impl Fn(usize) -> u64) -> bool {
        let later_words = (1..self.keys.get()).fold(0, |bits, word| bits | slot[word] ^ key_word(word));
        (slot[0] ^ key_word(0) | u64::from(later_words != 0)) as i64 > 0
    }

    /// The slot of a term whose home is taken. Later terms move up to make room for it.
    #[inline(always)]
    fn probe(
        self,
        slots: &mut [u64],
        marks: &mut [u8],
        home: usize,
        key_word: impl Fn(usize) -> u64 + Copy,
    ) -> Option<usize> {
        seldom();
        let words = self.words();
        for own in home..home + self.shape.reach {
            if !self.is_taken(&slots[own * words..][..words], key_word) {
                return Some(own);
            }
            if slots[own * words] > key_word(0) {
                let free = (own + 1..home + self.shape.reach).find(|&slot| marks[slot] == 0)?;
                marks[free] = 1;
                for slot in (own..free).rev() {
                    slots.copy_within(slot * words..(slot + 1) * words, (slot + 1) * words);
                }
                slots[own * words..][self.keys.get()..words].fill(0);
                return Some(own);
            }
        }
        None
    }

    /// Moves the terms that are not zero to `table.terms`, empties the slots, and returns how many were full.
    #[inline(never)]
    fn read_out(self, table: &mut Table) -> usize {
        let (keys, words) = (self.keys.get(), self.words());
        let (slots, terms) = (&mut table.slots[..], &mut table.terms[..]);
        let (mut length, mut monomials) = (0, 0);
        let groups = (self.shape.homes() + self.shape.reach).div_ceil(MARKS_AT_ONCE);
        for (group, marks) in table.marks.as_chunks_mut().0[..groups].iter_mut().enumerate() {
            let mut full = as_bits(std::mem::replace(marks, [0; MARKS_AT_ONCE]));
            while full != 0 {
                let index = group * MARKS_AT_ONCE + full.trailing_zeros() as usize;
                full &= full - 1;
                let (slot, term) = (&mut slots[index * words..][..words], &mut terms[length..][..words]);
                let is_zero = slot[keys..].iter().fold(0, |bits, word| bits | word) == 0;
                term.copy_from_slice(slot);
                term[0] = slot[0].wrapping_add(self.shape.slice.first);
                length += select_unpredictable(is_zero, 0, words);
                monomials += 1;
                slot[0] = EMPTY;
                slot[keys..].fill(0);
            }
        }
        table.length = length;
        monomials
    }
}

/// A call of it tells the compiler that a branch is rare.
#[cold]
fn seldom() {}

/// The processor follows only a few lists by itself, and none across the end of a page.
#[inline(always)]
#[allow(unsafe_code, unused_variables, reason = "only x86-64 has a stable way to prefetch")]
fn prefetch_ahead_of(term: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        const WORDS_AHEAD: usize = 128;
        // SAFETY: every x86-64 processor has the instruction, and it reads nothing, whatever the address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(term.as_ptr().wrapping_add(WORDS_AHEAD).cast()) }
    }
}

/// Bytes that are 0 or 1, as one bit each.
#[inline(always)]
fn as_bits(marks: [u8; MARKS_AT_ONCE]) -> u64 {
    /// A product with it has the lowest bit of each byte in its highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let eights =
        marks.as_chunks().0.iter().map(|&eight| u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56);
    eights.rfold(0, |high, low| high << 8 | low)
}
