//! The product of a term's factors, and its derivatives. Each factor is the sum of a part from the high rows and a part from
//! the low ones.

use std::array::from_fn;
use std::hint::black_box;

use smallvec::SmallVec;

use super::numbers::Numbers;

pub(super) trait Factors: Sync {
    /// One part of each factor.
    type Parts: Sync;

    /// If it has room for more factors, their parts are `padding`. The two paddings must add up to 1.
    fn parts(&self, sums: &[i64], padding: i16) -> Self::Parts;

    /// Adds `change` to one part.
    fn raise(parts: &mut Self::Parts, column: usize, change: i16);

    fn product<N: Numbers>(&self, numbers: &N, sign: i64, high: &Self::Parts, low: &Self::Parts) -> N::Value;

    /// Adds to both `sums`, for each column, the product of the other factors.
    fn add_derivatives<N: Numbers>(
        &self,
        numbers: &N,
        sign: i64,
        parts: [&Self::Parts; 2],
        sums: [&mut [N::Value]; 2],
    );
}

/// Up to 32 factors of up to 7 bits. They are multiplied in pairs, pairs of pairs and so on, which the compiler does in
/// vector lanes.
pub(super) struct Short;

impl Short {
    pub(super) const MOST_FACTORS: usize = 32;
    pub(super) const MOST_BITS: u32 = 7;

    /// The factors, and the products of those whose indices are equal modulo 16, 8 and 4.
    #[inline(always)]
    fn tree(high: &[i16; 32], low: &[i16; 32]) -> ([i16; 32], [i16; 16], [i32; 8], [i64; 4]) {
        let ones: [i16; 32] = from_fn(|index| high[index] + low[index]);
        let twos: [i16; 16] = from_fn(|index| ones[index] * ones[index + 16]);
        // The compiler uses vectors only for results that it must store.
        let fours: [i32; 8] = black_box(from_fn(|index| i32::from(twos[index]) * i32::from(twos[index + 8])));
        (ones, twos, fours, from_fn(|index| i64::from(fours[index]) * i64::from(fours[index + 4])))
    }
}

impl Factors for Short {
    type Parts = [i16; 32];

    #[inline]
    fn parts(&self, sums: &[i64], padding: i16) -> [i16; 32] {
        from_fn(|column| sums.get(column).map_or(padding, |&sum| sum as i16))
    }

    #[inline]
    fn raise(parts: &mut [i16; 32], column: usize, change: i16) {
        parts[column] += change;
    }

    #[inline(always)]
    fn product<N: Numbers>(&self, numbers: &N, sign: i64, high: &[i16; 32], low: &[i16; 32]) -> N::Value {
        let (.., [a, b, c, d]) = Self::tree(high, low);
        numbers.times(&numbers.times(&numbers.times(&numbers.integer(sign * a), b), c), d)
    }

    #[inline(always)]
    fn add_derivatives<N: Numbers>(
        &self,
        numbers: &N,
        sign: i64,
        parts: [&[i16; 32]; 2],
        sums: [&mut [N::Value]; 2],
    ) {
        let (ones, twos, fours, eights) = Self::tree(parts[0], parts[1]);
        let outside: [N::Value; 4] = from_fn(|index| {
            numbers.times(
                &numbers.times(&numbers.integer(sign * eights[index ^ 1]), eights[index ^ 2]),
                eights[index ^ 3],
            )
        });
        let beside: [i64; 16] =
            from_fn(|index| i64::from(fours[(index % 8) ^ 4]) * i64::from(twos[index ^ 8]));
        let [first, second] = sums;
        for (column, (first, second)) in first.iter_mut().zip(second).enumerate().take(Self::MOST_FACTORS) {
            let derivative =
                numbers.times(&outside[column % 4], beside[column % 16] * i64::from(ones[column ^ 16]));
            numbers.add(first, &derivative);
            numbers.add(second, &derivative);
        }
    }
}

/// Any factors that fit a word. They are multiplied in groups that fit one too.
pub(super) struct Grouped {
    pub(super) per_group: usize,
}

impl Grouped {
    #[inline(always)]
    fn products<'a>(&self, high: &'a [i64], low: &'a [i64]) -> impl Iterator<Item = i64> + 'a {
        let groups = high.chunks(self.per_group).zip(low.chunks(self.per_group));
        groups.map(|(high, low)| high.iter().zip(low).map(|(a, b)| a + b).product())
    }
}

impl Factors for Grouped {
    type Parts = Vec<i64>;

    fn parts(&self, sums: &[i64], _: i16) -> Vec<i64> {
        sums.into()
    }

    fn raise(parts: &mut Vec<i64>, column: usize, change: i16) {
        parts[column] += i64::from(change);
    }

    #[inline(always)]
    fn product<N: Numbers>(&self, numbers: &N, sign: i64, high: &Vec<i64>, low: &Vec<i64>) -> N::Value {
        self.products(high, low).fold(numbers.integer(sign), |product, word| numbers.times(&product, word))
    }

    /// No factor may be zero.
    fn add_derivatives<N: Numbers>(
        &self,
        numbers: &N,
        sign: i64,
        parts: [&Vec<i64>; 2],
        sums: [&mut [N::Value]; 2],
    ) {
        let ([high, low], [first, second]) = (parts, sums);
        let products: SmallVec<[i64; 16]> = self.products(high, low).collect();
        for (group, &product) in products.iter().enumerate() {
            let others = products[..group].iter().chain(&products[group + 1..]);
            let outside = others.fold(numbers.integer(sign), |product, &word| numbers.times(&product, word));
            for column in group * self.per_group..high.len().min((group + 1) * self.per_group) {
                let derivative = numbers.times(&outside, product / (high[column] + low[column]));
                numbers.add(&mut first[column], &derivative);
                numbers.add(&mut second[column], &derivative);
            }
        }
    }
}
