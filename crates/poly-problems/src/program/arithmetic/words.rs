//! Natural numbers of one length, side by side in one array.

use super::{Pairs, Picks};

#[derive(Clone)]
pub(in crate::program) struct Words {
    /// The words of each number, which come lowest first. It is at least 1.
    pub(super) width: usize,
    pub(super) words: Vec<u64>,
}

impl Default for Words {
    fn default() -> Self {
        Self { width: 1, words: Vec::new() }
    }
}

impl Words {
    pub(super) fn len(&self) -> usize {
        self.words.len() / self.width
    }

    /// Without its leading zeros.
    pub(super) fn number(&self, index: usize) -> &[u64] {
        let words = &self.words[index * self.width..][..self.width];
        &words[..words.iter().rposition(|&word| word != 0).map_or(0, |top| top + 1)]
    }

    /// A bound on the bits of the sum of all.
    pub(super) fn bits_of_sum(&self) -> usize {
        let any_of = |position: usize| match self.width {
            1 => self.words.iter().fold(0, |any, word| any | word),
            _ => self.words.chunks_exact(self.width).fold(0, |any, number| any | number[position]),
        };
        let of_longest = (0..self.width)
            .rev()
            .find_map(|position| Some(64 * position + any_of(position).checked_ilog2()? as usize + 1));
        of_longest.unwrap_or(0) + self.len().next_power_of_two().ilog2() as usize
    }

    pub(super) fn extend(&mut self, from: &Self, picks: Picks) {
        if self.words.is_empty() {
            self.width = from.width;
        } else if self.width < from.width {
            let narrow = std::mem::replace(self, Self { width: from.width, words: Vec::new() });
            self.extend_by_narrower(&narrow, 0..narrow.len());
        }
        match picks {
            Picks::Range(range) if self.width == from.width => {
                self.words.extend_from_slice(&from.words[range.start * from.width..range.end * from.width]);
            }
            Picks::Range(range) => self.extend_by_narrower(from, range),
            Picks::Listed(indices) => match (self.width, from.width) {
                (1, 1) => self.gather::<1>(from, indices),
                (2, 2) => self.gather::<2>(from, indices),
                (3, 3) => self.gather::<3>(from, indices),
                _ => self.extend_by_narrower(from, indices.iter().map(|&index| index as usize)),
            },
        }
    }

    fn gather<const WIDTH: usize>(&mut self, from: &Self, indices: &[u32]) {
        let (numbers, _) = from.words.as_chunks::<WIDTH>();
        self.words.extend(indices.iter().flat_map(|&index| numbers[index as usize]));
    }

    fn extend_by_narrower(&mut self, from: &Self, indices: impl Iterator<Item = usize>) {
        for index in indices {
            self.words.extend_from_slice(&from.words[index * from.width..][..from.width]);
            self.words.resize(self.words.len() + self.width - from.width, 0);
        }
    }

    /// Adds to each target its source times `factor`. No sum may overflow.
    pub(super) fn add_products(&mut self, pairs: Pairs, left: &Self, factor: &[u64]) {
        match (factor, left.width, self.width) {
            (&[factor], 1, 1) => self.add_multiples::<1, 1>(pairs, left, factor),
            (&[factor], 1, 2) => self.add_multiples::<1, 2>(pairs, left, factor),
            (&[factor], 2, 2) => self.add_multiples::<2, 2>(pairs, left, factor),
            (&[factor], 3, 3) => self.add_multiples::<3, 3>(pairs, left, factor),
            (&[factor], 4, 4) => self.add_multiples::<4, 4>(pairs, left, factor),
            _ => {
                for (source, target) in pairs.iter() {
                    let (sum, number) =
                        (&mut self.words[target * self.width..][..self.width], left.number(source));
                    for (position, &word) in factor.iter().enumerate().take(sum.len()) {
                        add_multiple(&mut sum[position..], number, word);
                    }
                }
            }
        }
    }

    fn add_multiples<const LEFT: usize, const WIDTH: usize>(
        &mut self,
        pairs: Pairs,
        left: &Self,
        factor: u64,
    ) {
        let ((sums, _), (numbers, _)) = (self.words.as_chunks_mut::<WIDTH>(), left.words.as_chunks::<LEFT>());
        pairs.iter().for_each(|(source, target)| add_multiple(&mut sums[target], &numbers[source], factor));
    }
}

#[inline(always)]
fn add_multiple(sum: &mut [u64], number: &[u64], factor: u64) {
    let (low, high) = sum.split_at_mut(number.len().min(sum.len()));
    let mut carry = 0;
    for (word, &other) in low.iter_mut().zip(number) {
        let total = u128::from(*word) + u128::from(other) * u128::from(factor) + u128::from(carry);
        (*word, carry) = (total as u64, (total >> 64) as u64);
    }
    for word in high {
        let has_overflowed;
        (*word, has_overflowed) = word.overflowing_add(carry);
        if !has_overflowed {
            break;
        }
        carry = 1;
    }
}
