//! Evaluation and interpolation at the points s·rʲ, each in the time of a few products of polynomials.
//!
//! Evaluation is Bluestein's: since ij = C(i + j, 2) − C(i, 2) − C(j, 2), the values are one convolution. Interpolation
//! is Lagrange's formula, whose weights and node polynomial have closed forms at such points.

use poly_arith::{Field, PrimeField, Ring};
use rand::{Rng, RngExt};

use super::univariate::{Shifted, geometric, nanoseconds_of_product, product, scale};

/// Horner's rule is faster for up to this many coefficients.
const SHORT: usize = 4;

/// Evaluates polynomials along any progression with one ratio.
pub(super) struct Chirp {
    field: PrimeField,
    ratio: u64,
    /// The ratio to the powers C(k, 2), and their inverses.
    powers: Vec<u64>,
    inverses: Vec<u64>,
}

impl Chirp {
    /// For up to `length` coefficients, at up to `count` points.
    fn new(field: &PrimeField, ratio: u64, length: usize, count: usize) -> Self {
        let table = |ratio: u64, size: usize| {
            let step = |power: &mut u64, factor| Some(std::mem::replace(power, field.mul(power, &factor)));
            geometric(field, 1, ratio).scan(1, step).take(size).collect()
        };
        let inverse = field.inverse(&ratio).expect("the ratio is not zero");
        let powers = table(ratio, length + count);
        Self { field: *field, ratio, powers, inverses: table(inverse, length.max(count)) }
    }

    /// The values at some consecutive points of a progression, which are at least one.
    pub(super) fn values(&self, polynomial: Shifted, points: &[u64]) -> Vec<u64> {
        let (field, Shifted { low, coefficients }) = (&self.field, polynomial);
        if coefficients.len() <= SHORT && low <= 1 {
            return points.iter().map(|&point| polynomial.at(field, point)).collect();
        }
        let mut weighted = coefficients.to_vec();
        scale(field, &mut weighted, geometric(field, 1, points[0]));
        scale(field, &mut weighted, self.inverses.iter().copied());
        weighted.reverse();
        let window = weighted.len() - 1..weighted.len() - 1 + points.len();
        let mut values =
            field.polynomial_products(&[&weighted], &[&self.powers[..window.end]], 1, window).swap_remove(0);
        scale(field, &mut values, self.inverses.iter().copied());
        if low > 0 {
            let [start, ratio] = [points[0], self.ratio].map(|base| field.pow(&base, low as u64));
            scale(field, &mut values, geometric(field, start, ratio));
        }
        values
    }

    /// Roughly the time for the values of so many coefficients at so many points.
    pub(super) fn nanoseconds(length: usize, count: usize) -> f64 {
        if length <= SHORT {
            2.0 * (length * count) as f64
        } else {
            2.0 * nanoseconds_of_product(length, count)
        }
    }
}

/// Distinct points that are not zero.
pub(super) struct Progression {
    pub(super) points: Vec<u64>,
    chirp: Chirp,
    /// The powers of the ratio.
    nodes: Vec<u64>,
    /// For each node, one over the product of its distances from the others.
    weights: Vec<u64>,
    /// Π (1 − node·z), without its last coefficient.
    annihilator: Vec<u64>,
}

impl Progression {
    /// A random one. There must be at least one point, and at most p − 2.
    pub(super) fn new(field: &PrimeField, count: usize, rng: &mut dyn Rng) -> Self {
        loop {
            let [start, ratio] = [(); 2].map(|()| rng.random_range(1..field.modulus()));
            if let Some(progression) = Self::with_ratio(field, start, ratio, count) {
                return progression;
            }
        }
    }

    /// There is none unless the order of the ratio is above `count`.
    fn with_ratio(field: &PrimeField, start: u64, ratio: u64, count: usize) -> Option<Self> {
        // The products (r − 1)(r² − 1)…(rᵏ − 1).
        let mut factorials = vec![1];
        for power in geometric(field, ratio, ratio).take(count) {
            factorials.push(field.mul(&factorials[factorials.len() - 1], &field.sub(&power, &1)));
        }
        let inverses = field.batch_inverse(&factorials)?;
        let chirp = Chirp::new(field, ratio, count, count);
        let signed = |value: u64, signs: usize| if signs % 2 == 1 { field.neg(&value) } else { value };
        // The distances of node j hold the ratio to the power C(n − 1, 2) − C(n − 1 − j, 2).
        let weight = |node: usize| {
            let later = count - 1 - node;
            let power = field.mul(&chirp.powers[later], &chirp.inverses[count - 1]);
            signed(field.mul(&power, &field.mul(&inverses[node], &inverses[later])), later)
        };
        // Gauss's binomial theorem.
        let coefficient = |k: usize| {
            let binomial = field.mul(&factorials[count], &field.mul(&inverses[k], &inverses[count - k]));
            signed(field.mul(&chirp.powers[k], &binomial), k)
        };
        Some(Self {
            points: geometric(field, start, ratio).take(count).collect(),
            nodes: geometric(field, 1, ratio).take(count).collect(),
            weights: (0..count).map(weight).collect(),
            annihilator: (0..count).map(coefficient).collect(),
            chirp,
        })
    }

    /// What evaluates up to `length` coefficients at up to `count` of these points.
    pub(super) fn chirp(&self, length: usize, count: usize) -> Chirp {
        Chirp::new(&self.chirp.field, self.chirp.ratio, length, count)
    }

    /// The coefficients from that of x^`low` on, one for each point, of the polynomial with these values.
    pub(super) fn interpolate(&self, mut values: Vec<u64>, low: usize) -> Vec<u64> {
        let field = &self.chirp.field;
        let inverse = |base: u64| field.inverse(&base).expect("no point is zero");
        let [start, ratio] = [self.points[0], self.chirp.ratio].map(inverse);
        if low > 0 {
            let [start, ratio] = [start, ratio].map(|base| field.pow(&base, low as u64));
            scale(field, &mut values, geometric(field, start, ratio));
        }
        scale(field, &mut values, self.weights.iter().copied());
        // Reversed, the polynomial is the annihilator times the series Σ value/(1 − node·z).
        let series = self.chirp.values(Shifted { low: 0, coefficients: &values }, &self.nodes);
        let mut coefficients = product(field, &self.annihilator, &series);
        coefficients.truncate(values.len());
        coefficients.reverse();
        scale(field, &mut coefficients, geometric(field, 1, start));
        coefficients
    }

    /// Roughly the time to interpolate from so many points.
    pub(super) fn nanoseconds(count: usize) -> f64 {
        3.0 * nanoseconds_of_product(count, count) + 40.0 * count as f64
    }
}
