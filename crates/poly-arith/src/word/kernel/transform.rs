//! Polynomial products over word-size fields, by number-theoretic transforms.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::LazyLock;

use crate::ring::{SHORT, schoolbook_products};
use crate::word::WordField;
use crate::{Field, PrimeField, Ring};

/// Primes with large roots of unity, whose product exceeds any integer coefficient of a product.
static CARRIERS: LazyLock<[PrimeField; 3]> = LazyLock::new(|| {
    [(29 << 57) + 1, (69 << 55) + 1, (163 << 54) + 1]
        .map(|prime| PrimeField::new(prime).expect("it is prime"))
});

pub(crate) fn polynomial_products<F: WordField>(
    field: &F,
    left: &[&[u64]],
    right: &[&[u64]],
    inner: usize,
    window: Range<usize>,
) -> Vec<Vec<u64>> {
    let [a, b] = [left, right].map(|side| side.iter().map(|polynomial| polynomial.len()).max().unwrap_or(0));
    // The product may wrap around, as long as it does so below the window.
    let size = (a + b).saturating_sub(window.start + 1).max(window.end).max(a).max(b).next_power_of_two();
    let modulus = field.residues().modulus();
    let is_direct = modulus >> 62 == 0 && (modulus - 1).is_multiple_of(size as u64);
    if a.min(b).min(window.len()) <= if is_direct { SHORT / inner } else { 4 * SHORT } {
        return schoolbook_products(field, left, right, inner, window);
    }
    if is_direct {
        return cyclic_products(field, [left, right], inner, size, window);
    }
    let [first, second, third] = *CARRIERS;
    let [mut low, middle, high] =
        CARRIERS.map(|carrier| cyclic_products(&carrier, [left, right], inner, size, window.clone()));
    // Garner's digits of the integer coefficient, and their weights in the field.
    let divider = |field: &PrimeField, prime: &PrimeField| {
        field.inverse(&field.element(prime.modulus())).expect("the primes differ")
    };
    let dividers = [divider(&second, &first), divider(&third, &first), divider(&third, &second)];
    let (residues, [p, q]) =
        (field.residues(), [first, second].map(|prime| field.residues().element(prime.modulus())));
    let weights = [1, p, residues.mul(&p, &q)];
    for (a, (b, c)) in low.iter_mut().flatten().zip(middle.iter().flatten().zip(high.iter().flatten())) {
        let peel = |field: &PrimeField, value: &u64, digit: u64, divider: u64| {
            field.mul(&field.sub(value, &field.element(digit)), &divider)
        };
        let b = peel(&second, b, *a, dividers[0]);
        let c = peel(&third, &peel(&third, c, *a, dividers[1]), b, dividers[2]);
        *a = field.dot(&[*a, b, c].map(|digit| residues.element(digit)), &weights);
    }
    low
}

fn cyclic_products<F: WordField>(
    field: &F,
    sides: [&[&[u64]]; 2],
    inner: usize,
    size: usize,
    window: Range<usize>,
) -> Vec<Vec<u64>> {
    let (residues, roots) = (*field.residues(), Roots::cached(field.residues(), size));
    let transformed = |polynomial: &&[u64]| {
        let mut values: Vec<u64> = Vec::with_capacity(size);
        values.extend(polynomial.iter().map(|&entry| residues.element(entry)));
        values.resize(size, 0);
        roots.forward(&mut values, 0);
        values
    };
    let [left, right] = sides.map(|side| side.iter().map(transformed).collect::<Vec<_>>());
    // The pointwise products are Montgomery's; this undoes that and the transform's factor of `size`.
    let scale = Twiddle::new(
        &residues,
        residues.div(&field.reduce_short_sum(0, 1 << 64), &(size as u64)).expect("the size divides p − 1"),
    );
    let entry = |row: &[Vec<u64>], column: &[Vec<u64>]| {
        let mut sum = vec![0; size];
        for (a, b) in row.iter().zip(column) {
            for (entry, (&a, &b)) in sum.iter_mut().zip(a.iter().zip(b)) {
                *entry = residues.add(entry, &residues.montgomery_reduce(u128::from(a) * u128::from(b)));
            }
        }
        roots.backward(&mut sum, 0);
        sum[window.clone()]
            .iter()
            .map(|&value| below(scale.times(value, roots.modulus), roots.modulus))
            .collect()
    };
    left.chunks(inner).flat_map(|row| right.chunks(inner).map(|column| entry(row, column))).collect()
}

/// Replaces the coefficients of a polynomial by its values at the powers of `field.root_of_unity(values.len())`,
/// in bit-reversed order. That root must exist.
///
/// Tables of roots would take twice the memory of the values. So a long polynomial is split into remainders modulo
/// xⁿ − θⁿ, and scaling x by θ turns each of those into a transform of length n.
pub(crate) fn evaluate_at_roots(field: &PrimeField, values: &mut [u64]) {
    /// A part of at most this length stays in the second-level cache, with its table.
    const LONGEST_PART: usize = 1 << 15;
    let mut length = values.len();
    while length > LONGEST_PART {
        length /= 4;
    }
    let parts = values.len() / length;
    let roots = Roots::cached(field, length.max(parts));
    if parts == 1 {
        return roots.forward(values, 0);
    }
    for level in (0..parts.ilog2()).step_by(2) {
        let blocks = values.chunks_exact_mut(values.len() >> level);
        blocks.zip(0..).for_each(|(part, block)| roots.forward_pass(part, block));
    }
    let root = field.root_of_unity(values.len() as u64).expect("the caller has checked it");
    for (part, block) in values.chunks_exact_mut(length).zip(0u64..) {
        scale_variable(field, part, field.pow(&root, block.reverse_bits() >> (u64::BITS - parts.ilog2())));
        roots.forward(part, 0);
    }
}

/// Multiplies each coefficient, which may be any word, by `factor` to the power of its index.
fn scale_variable(field: &PrimeField, coefficients: &mut [u64], factor: u64) {
    /// So many powers advance side by side, in Montgomery form.
    const CHAINS: usize = 4;
    let radix = field.reduce_words(1, 0);
    let mut powers: [u64; CHAINS] =
        std::array::from_fn(|index| field.mul(&radix, &field.pow(&factor, index as u64)));
    let (step, modulus) = (Twiddle::new(field, field.pow(&factor, CHAINS as u64)), field.modulus());
    for group in coefficients.chunks_mut(CHAINS) {
        for (coefficient, power) in group.iter_mut().zip(&mut powers) {
            *coefficient = field.montgomery_reduce(u128::from(*coefficient) * u128::from(*power));
            *power = below(step.times(*power, modulus), modulus);
        }
    }
}

/// A constant factor with Shoup's quotient.
#[derive(Clone, Copy)]
struct Twiddle(u64, u64);

impl Twiddle {
    fn new(field: &PrimeField, factor: u64) -> Self {
        Self(factor, ((u128::from(factor) << 64) / u128::from(field.modulus())) as u64)
    }

    /// The product with any word, below 2p.
    #[inline(always)]
    fn times(self, value: u64, modulus: u64) -> u64 {
        self.0
            .wrapping_mul(value)
            .wrapping_sub((((u128::from(self.1) * u128::from(value)) >> 64) as u64).wrapping_mul(modulus))
    }
}

/// A value below twice the bound, brought below it.
#[inline(always)]
fn below(value: u64, bound: u64) -> u64 {
    value.min(value.wrapping_sub(bound))
}

/// Roots of unity and their inverses in bit-reversed order, in which a longer table extends a shorter one.
struct Roots {
    modulus: u64,
    tables: [Vec<Twiddle>; 2],
}

impl Roots {
    fn cached(field: &PrimeField, size: usize) -> Rc<Self> {
        thread_local!(static RECENT: RefCell<Vec<Rc<Roots>>> = const { RefCell::new(Vec::new()) });
        RECENT.with_borrow_mut(|recent| {
            let known =
                recent.iter().position(|roots| roots.modulus == field.modulus()).map(|at| recent.remove(at));
            let roots = known
                .filter(|roots| 2 * roots.tables[0].len() >= size)
                .unwrap_or_else(|| Rc::new(Self::new(field, size)));
            recent.insert(0, roots.clone());
            recent.truncate(CARRIERS.len() + 1);
            roots
        })
    }

    fn new(field: &PrimeField, size: usize) -> Self {
        let units = field.modulus() - 1;
        let non_square = field.non_square();
        let table = |generator: u64| {
            let mut table = vec![1];
            while 2 * table.len() < size {
                let root = field.pow(&generator, units / (4 * table.len() as u64));
                table.extend(table.clone().iter().map(|entry| field.mul(entry, &root)));
            }
            table.into_iter().map(|root| Twiddle::new(field, root)).collect()
        };
        Self {
            modulus: field.modulus(),
            tables: [table(non_square), table(field.pow(&non_square, units - 1))],
        }
    }

    #[inline(always)]
    fn forward_butterfly(&self, x: u64, y: u64, root: Twiddle) -> (u64, u64) {
        let p = self.modulus;
        let (x, y) = (below(x, 2 * p), root.times(y, p));
        (x + y, x + 2 * p - y)
    }

    /// Splits a block into its quarters, by two levels of butterflies.
    #[inline(always)]
    fn forward_pass(&self, values: &mut [u64], block: usize) {
        let table = &self.tables[0];
        let butterfly = |x: u64, y: u64, root: Twiddle| self.forward_butterfly(x, y, root);
        let (outer, low, high) = (table[block], table[2 * block], table[2 * block + 1]);
        for_quarters(values, |[a, b, c, d]| {
            let ((a, c), (b, d)) = (butterfly(a, c, outer), butterfly(b, d, outer));
            let ((a, b), (c, d)) = (butterfly(a, b, low), butterfly(c, d, high));
            [a, b, c, d]
        });
    }

    /// Harvey's lazy butterflies, two levels at a time and depth first; values stay below 4p until the end.
    fn forward(&self, values: &mut [u64], block: usize) {
        let (p, table) = (self.modulus, &self.tables[0][..]);
        let butterfly = |x: u64, y: u64, root: Twiddle| self.forward_butterfly(x, y, root);
        let pass = |values: &mut [u64], block: usize| self.forward_pass(values, block);
        if values.len() > CACHED {
            pass(values, block);
            return values
                .chunks_exact_mut(values.len() / 4)
                .zip(4 * block..)
                .for_each(|(part, block)| self.forward(part, block));
        }
        let (mut length, mut first) = (values.len(), block);
        while length >= 4 {
            values.chunks_exact_mut(length).zip(first..).for_each(|(part, block)| pass(part, block));
            (length, first) = (length / 4, 4 * first);
        }
        if length == 2 {
            values
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(&table[first..])
                .for_each(|([x, y], &root)| (*x, *y) = butterfly(*x, *y, root));
        }
        values.iter_mut().for_each(|value| *value = below(below(*value, 2 * p), p));
    }

    /// Undoes `forward` up to a factor of the length; values stay below 2p.
    fn backward(&self, values: &mut [u64], block: usize) {
        let (p, table) = (self.modulus, &self.tables[1][..]);
        let butterfly = |x: u64, y: u64, root: Twiddle| (below(x + y, 2 * p), root.times(x + 2 * p - y, p));
        let pass = |values: &mut [u64], block: usize| {
            let (outer, low, high) = (table[block], table[2 * block], table[2 * block + 1]);
            for_quarters(values, |[a, b, c, d]| {
                let ((a, b), (c, d)) = (butterfly(a, b, low), butterfly(c, d, high));
                let ((a, c), (b, d)) = (butterfly(a, c, outer), butterfly(b, d, outer));
                [a, b, c, d]
            });
        };
        let (size, mut length) = (values.len(), 4);
        if size > CACHED {
            values
                .chunks_exact_mut(size / 4)
                .zip(4 * block..)
                .for_each(|(part, block)| self.backward(part, block));
            return pass(values, block);
        }
        if size.ilog2() % 2 == 1 {
            values
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(&table[block * size / 2..])
                .for_each(|([x, y], &root)| (*x, *y) = butterfly(*x, *y, root));
            length = 8;
        }
        while length <= size {
            values
                .chunks_exact_mut(length)
                .zip(block * (size / length)..)
                .for_each(|(part, block)| pass(part, block));
            length *= 4;
        }
    }
}

/// The length of a block that stays in the first-level cache.
const CACHED: usize = 2048;

#[inline(always)]
fn for_quarters(values: &mut [u64], map: impl Fn([u64; 4]) -> [u64; 4]) {
    let (low, high) = values.split_at_mut(values.len() / 2);
    let ((a, b), (c, d)) = (low.split_at_mut(low.len() / 2), high.split_at_mut(high.len() / 2));
    for ((a, b), (c, d)) in a.iter_mut().zip(b).zip(c.iter_mut().zip(d)) {
        [*a, *b, *c, *d] = map([*a, *b, *c, *d]);
    }
}
