//! What is added up for each of Glynn's terms.

use super::{Factors, LANES, Lanes};

pub(super) trait Terms: Sync {
    fn outputs(&self) -> usize;

    /// Writes each output for 32 terms, which have these `signs`.
    fn write(&self, factors: Factors, signs: &Lanes, outputs: &mut [Lanes]);
}

/// The product of numbers that are `PARTS` doubles each. The matrix has a column for each part.
pub(super) trait Product<const PARTS: usize>: Sync {
    fn times(&self, a: &[Lanes; PARTS], b: &[Lanes; PARTS]) -> [Lanes; PARTS];
}

#[inline(always)]
fn each_lane(value: impl Fn(usize) -> f64) -> Lanes {
    let mut lanes = [0.0; LANES];
    for (lane, own) in lanes.iter_mut().enumerate() {
        *own = value(lane);
    }
    lanes
}

pub(super) struct Real;

impl Product<1> for Real {
    #[inline(always)]
    fn times(&self, [a]: &[Lanes; 1], [b]: &[Lanes; 1]) -> [Lanes; 1] {
        [each_lane(|lane| a[lane] * b[lane])]
    }
}

pub(super) struct Complex;

impl Product<2> for Complex {
    #[inline(always)]
    fn times(&self, [a, b]: &[Lanes; 2], [c, d]: &[Lanes; 2]) -> [Lanes; 2] {
        [
            each_lane(|lane| a[lane] * c[lane] - b[lane] * d[lane]),
            each_lane(|lane| a[lane] * d[lane] + b[lane] * c[lane]),
        ]
    }
}

/// A prime of `BITS` bits. Its residues are below it in size, and are multiplied by integers of up to `FACTOR_BITS` bits.
#[derive(Clone, Copy)]
pub(super) struct Modulus {
    prime: f64,
    reciprocal: f64,
}

impl Modulus {
    /// The sum of a column of residues is then a factor, and the sum of a piece is a double.
    pub(super) const BITS: u32 = 45;
    pub(super) const FACTOR_BITS: u32 = 50;

    pub(super) fn new(prime: u64) -> Self {
        Self { prime: prime as f64, reciprocal: 1.0 / prime as f64 }
    }

    /// The integer `value` less a nearest multiple of the prime.
    #[inline(always)]
    fn reduce(self, value: f64) -> f64 {
        /// Within 2⁵¹ of this, the doubles are the integers.
        const BIAS: f64 = (3u64 << 51) as f64;
        (value.mul_add(self.reciprocal, BIAS) - BIAS).mul_add(-self.prime, value)
    }
}

impl Product<1> for Modulus {
    /// A fused multiply-add gives the rounding error of the product exactly.
    #[inline(always)]
    fn times(&self, [a]: &[Lanes; 1], [b]: &[Lanes; 1]) -> [Lanes; 1] {
        [each_lane(
            #[inline(always)]
            |lane| {
                let rounded = a[lane] * b[lane];
                self.reduce(rounded) + a[lane].mul_add(b[lane], -rounded)
            },
        )]
    }
}

#[inline(always)]
fn factor<const PARTS: usize>(factors: Factors, index: usize) -> [Lanes; PARTS] {
    let mut parts = [[0.0; LANES]; PARTS];
    for (part, own) in parts.iter_mut().enumerate() {
        *own = factors.get(PARTS * index + part);
    }
    parts
}

#[inline(always)]
fn real<const PARTS: usize>(value: Lanes) -> [Lanes; PARTS] {
    let mut parts = [[0.0; LANES]; PARTS];
    parts[0] = value;
    parts
}

/// Adds the absolute values of the parts.
#[inline(always)]
fn add_sizes<const PARTS: usize>(sizes: &mut Lanes, value: &[Lanes; PARTS]) {
    for part in value {
        *sizes = each_lane(|lane| sizes[lane] + part[lane].abs());
    }
}

/// The outputs are the parts of the term, and its size.
pub(super) struct Values<P, const PARTS: usize>(pub(super) P);

impl<P: Product<PARTS>, const PARTS: usize> Terms for Values<P, PARTS> {
    fn outputs(&self) -> usize {
        PARTS + 1
    }

    #[inline(always)]
    fn write(&self, factors: Factors, signs: &Lanes, outputs: &mut [Lanes]) {
        let mut product = real(*signs);
        for index in 0..factors.low.len() / PARTS {
            product = self.0.times(&product, &factor(factors, index));
        }
        outputs[..PARTS].copy_from_slice(&product);
        outputs[PARTS] = [0.0; LANES];
        add_sizes(&mut outputs[PARTS], &product);
    }
}

/// The outputs are those of `Values`, the sum of the sizes of the term's derivatives, and the parts of its derivative by each
/// factor. Their sums by row are the minors.
pub(super) struct Derivatives<P, const PARTS: usize> {
    pub(super) product: P,
    pub(super) order: usize,
}

/// The output that has the first part of the derivative by this factor.
pub(super) fn derivative_output(parts: usize, column: usize) -> usize {
    parts + 2 + parts * column
}

impl<P: Product<PARTS>, const PARTS: usize> Terms for Derivatives<P, PARTS> {
    fn outputs(&self) -> usize {
        derivative_output(PARTS, self.order)
    }

    #[inline(always)]
    fn write(&self, factors: Factors, signs: &Lanes, outputs: &mut [Lanes]) {
        let (first, derivatives) = outputs.split_at_mut(derivative_output(PARTS, 0));
        let (derivatives, _) = derivatives.as_chunks_mut::<PARTS>();
        let mut before = real(*signs);
        for (index, derivative) in derivatives.iter_mut().enumerate() {
            *derivative = before;
            before = self.product.times(&before, &factor(factors, index));
        }
        first[..PARTS].copy_from_slice(&before);
        first[PARTS] = [0.0; LANES];
        add_sizes(&mut first[PARTS], &before);

        let (mut after, mut sizes) = (real([1.0; LANES]), [0.0; LANES]);
        for (index, derivative) in derivatives.iter_mut().enumerate().rev() {
            *derivative = self.product.times(derivative, &after);
            add_sizes(&mut sizes, derivative);
            after = self.product.times(&after, &factor(factors, index));
        }
        first[PARTS + 1] = sizes;
    }
}

/// Short integers. They are multiplied exactly in groups, and the outputs are the product of those modulo each prime.
pub(super) struct Grouped {
    pub(super) per_group: usize,
    pub(super) moduli: Vec<Modulus>,
}

impl Terms for Grouped {
    fn outputs(&self) -> usize {
        self.moduli.len()
    }

    #[inline(always)]
    fn write(&self, factors: Factors, signs: &Lanes, outputs: &mut [Lanes]) {
        let order = factors.low.len();
        let mut first = 0;
        while first < order {
            let mut group = [factors.get(first)];
            for column in first + 1..order.min(first + self.per_group) {
                group = Real.times(&group, &[factors.get(column)]);
            }
            for (output, modulus) in outputs.iter_mut().zip(&self.moduli) {
                *output = match first {
                    0 => each_lane(
                        #[inline(always)]
                        |lane| modulus.reduce(signs[lane] * group[0][lane]),
                    ),
                    _ => modulus.times(&[*output], &group)[0],
                };
            }
            first += self.per_group;
        }
    }
}
