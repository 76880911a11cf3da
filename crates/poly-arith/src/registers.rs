//! Arithmetic on many points at once, a point to a vector lane.

use crate::word::kernel::{Combine, Combiner, GRAIN};
use crate::{Field, PrimeField, Ring};

/// The words between two registers. At distances that are powers of two, the operands of a sum would compete for one set
/// of the cache.
const GAP: usize = GRAIN;

/// A constant, plus multiples of registers, plus products of two registers.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Combination {
    /// A residue.
    pub constant: u64,
    /// Each register with the residue that it is multiplied by.
    pub scaled: Vec<(usize, u64)>,
    /// Pairs of registers.
    pub products: Vec<[usize; 2]>,
}

/// Numbered registers, each of which holds the same number of residues modulo an odd prime. Operations apply
/// position by position, on AVX-512 IFMA, AVX2 or scalars, whichever the CPU has. Primes below 2⁵⁰ are fastest.
///
/// Like indexing, its methods panic on a register that does not exist.
///
/// ```
/// use poly_arith::{Combination, PrimeField, Registers};
///
/// let mut registers = Registers::new(&PrimeField::new(101)?, 2, 3).unwrap();
/// registers.write(0, [1, 2, 3]);
/// registers.combine(1, &Combination { constant: 100, scaled: vec![], products: vec![[0, 0]] });
/// assert_eq!(registers.read(1)[..3], [0, 3, 8]);
/// # Ok::<(), poly_arith::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Registers {
    field: PrimeField,
    kernel: Combiner,
    /// A residue a is held as the kernel's word for a·radix, since the kernel divides each product by the radix.
    radix: u64,
    width: usize,
    count: usize,
    /// From `origin` on, which is aligned for vectors: the registers, and then two more as scratch.
    words: Vec<u64>,
    origin: usize,
    /// The operands of a combination as the kernel wants them.
    scaled: Vec<(usize, u64)>,
    products: Vec<[usize; 2]>,
}

impl Registers {
    /// Roughly how many times as long an operation takes on this processor as on one with AVX-512 IFMA, modulo a
    /// prime below 2⁵⁰.
    pub fn slowdown() -> f64 {
        Combiner::slowdown()
    }

    /// `count` registers of zeros, or `None` if the prime is 2. The width is rounded up to a power of two, and to at
    /// least 8.
    pub fn new(field: &PrimeField, count: usize, width: usize) -> Option<Self> {
        if field.modulus() == 2 {
            return None;
        }
        let width = width.max(GRAIN).next_power_of_two();
        let words = vec![0; (count + 2) * (width + GAP) + GRAIN];
        let origin = words.as_ptr().align_offset(8 * GRAIN).min(GRAIN);
        // The kernel's product of 1 and 1 shows its radix.
        let kernel = Combiner::new(field);
        let mut ones = [kernel.word(1); GRAIN];
        kernel.run(Combine {
            words: &mut ones,
            target: 0,
            length: GRAIN,
            constant: 0,
            scaled: &[],
            products: &[[0, 0]],
        });
        let radix = field.inverse(&kernel.residue(ones[0]))?;
        Some(Self {
            field: *field,
            kernel,
            radix,
            width,
            count,
            words,
            origin,
            scaled: Vec::new(),
            products: Vec::new(),
        })
    }

    /// The number of residues in each register.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Fills a register with the first of these words, and with ones if they run out.
    pub fn write(&mut self, register: usize, values: impl IntoIterator<Item = u64>) {
        let (start, mut values) = (self.start(register), values.into_iter());
        self.words[start..][..self.width]
            .fill_with(|| self.kernel.word(values.next().map_or(1, |value| self.field.element(value))));
        self.scale(start, start, self.field.mul(&self.radix, &self.radix));
    }

    /// The residues of a register.
    pub fn read(&mut self, register: usize) -> &[u64] {
        let scratch = self.scratch();
        self.scale(scratch, self.start(register), 1);
        let residues = &mut self.words[scratch..][..self.width];
        residues.iter_mut().for_each(|word| *word = self.kernel.residue(*word));
        residues
    }

    /// Sets `target` to a combination, in which it may occur itself.
    pub fn combine(&mut self, target: usize, combination: &Combination) {
        let (mut scaled, mut products) =
            (std::mem::take(&mut self.scaled), std::mem::take(&mut self.products));
        let held = |residue: u64| match self.field.element(residue) {
            residue if residue == 0 || self.radix == 1 => self.kernel.word(residue),
            residue => self.kernel.word(self.field.mul(&residue, &self.radix)),
        };
        scaled.clear();
        scaled.extend(
            combination.scaled.iter().map(|&(register, factor)| (self.start(register), held(factor))),
        );
        products.clear();
        products.extend(combination.products.iter().map(|pair| pair.map(|register| self.start(register))));
        let (target, constant) = (self.start(target), held(combination.constant));
        self.kernel.run(Combine {
            words: &mut self.words,
            target,
            length: self.width,
            constant,
            scaled: &scaled,
            products: &products,
        });
        (self.scaled, self.products) = (scaled, products);
    }

    /// Sets `target` to the inverses of `source`, for three products each and one inversion in all. Returns the
    /// positions that are zero, where the result means nothing.
    pub fn invert(&mut self, target: usize, source: usize) -> Vec<usize> {
        let (source, tree) = (self.start(source), self.scratch());
        self.words.copy_within(source..source + self.width, tree);
        let mut zeros = Vec::new();
        if !self.invert_by_halves(tree, self.width) {
            zeros.extend(
                (0..self.width).filter(|position| self.kernel.residue(self.words[tree + position]) == 0),
            );
            zeros.iter().for_each(|position| self.words[tree + position] = self.kernel.word(1));
            self.invert_by_halves(tree, self.width);
        }
        let target = self.start(target);
        self.words.copy_within(tree..tree + self.width, target);
        zeros
    }

    /// Inverts `length` words through the products of their two halves, which go right after them. If one is zero,
    /// it leaves them as they are and returns false.
    fn invert_by_halves(&mut self, start: usize, length: usize) -> bool {
        if length == GRAIN {
            let (field, words) = (self.field, &mut self.words[start..][..GRAIN]);
            let residues: [u64; GRAIN] = std::array::from_fn(|index| self.kernel.residue(words[index]));
            let Some(inverses) = field.batch_inverse(&residues) else { return false };
            let squared_radix = field.mul(&self.radix, &self.radix);
            words
                .iter_mut()
                .zip(inverses)
                .for_each(|(word, inverse)| *word = self.kernel.word(field.mul(&inverse, &squared_radix)));
            return true;
        }
        let half = length / 2;
        let (low, high, both) = (start, start + half, start + length);
        self.multiply(both, [low, high], half);
        if !self.invert_by_halves(both, half) {
            return false;
        }
        // Each half times the inverse of both is the inverse of the other.
        self.multiply(low, [low, both], half);
        self.multiply(high, [high, both], half);
        let (low, high) = self.words[start..][..length].split_at_mut(half);
        low.swap_with_slice(high);
        true
    }

    fn multiply(&mut self, target: usize, factors: [usize; 2], length: usize) {
        self.kernel.run(Combine {
            words: &mut self.words,
            target,
            length,
            constant: 0,
            scaled: &[],
            products: &[factors],
        });
    }

    /// Multiplies a register's words by `scalar`, and divides them by the radix.
    fn scale(&mut self, target: usize, source: usize, scalar: u64) {
        let (words, length) = (&mut self.words[..], self.width);
        self.kernel.run(Combine {
            words,
            target,
            length,
            constant: 0,
            scaled: &[(source, self.kernel.word(scalar))],
            products: &[],
        });
    }

    #[inline]
    fn start(&self, register: usize) -> usize {
        assert!(register < self.count, "there is no register {register}");
        self.origin + register * (self.width + GAP)
    }

    fn scratch(&self) -> usize {
        self.origin + self.count * (self.width + GAP)
    }
}
