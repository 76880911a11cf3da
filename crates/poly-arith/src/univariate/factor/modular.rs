//! Factors modulo an odd prime, after Yun, and Cantor and Zassenhaus.

use rand::{Rng, RngExt};

use super::Power;
use crate::univariate::dense::{
    derivative, div_rem_by, gcd, monic, mul, quotient, remainder, reversed, series_inverse, sub, trimmed,
};
use crate::univariate::distinct_roots;
use crate::{PrimeField, Ring};

/// For each multiplicity, ascending, the monic product of the irreducible factors that have it. The prime must be above
/// the degree.
pub fn square_free_parts(field: &PrimeField, polynomial: &[u64]) -> Vec<Power<u64>> {
    let mut rest = monic(field, trimmed(field, polynomial.to_vec()));
    let (mut slope, mut parts) = (derivative(field, &rest), Vec::new());
    // The round for 0 takes out all repetitions.
    for multiplicity in 0..polynomial.len() {
        if rest.len() <= 1 {
            break;
        }
        let part = monic(field, gcd(field, rest.clone(), trimmed(field, slope.clone())));
        rest = quotient(field, &rest, &part);
        slope = sub(field, &quotient(field, &slope, &part), &derivative(field, &rest));
        parts.extend((multiplicity > 0 && part.len() > 1).then_some((part, multiplicity)));
    }
    parts
}

/// The degree of each irreducible factor of a square-free polynomial, ascending.
pub fn factor_degrees(field: &PrimeField, polynomial: &[u64]) -> Vec<usize> {
    let polynomial = trimmed(field, polynomial.to_vec());
    if polynomial.len() <= 1 { Vec::new() } else { ByDegree::new(field, &polynomial).degrees().collect() }
}

/// The roots that a polynomial has in the field, each once. They are those that it shares with xᵖ − x.
pub fn roots_in_field(field: &PrimeField, polynomial: &[u64], rng: &mut dyn Rng) -> Vec<u64> {
    let (polynomial, x) = (trimmed(field, polynomial.to_vec()), [0, 1]);
    if polynomial.len() <= 1 {
        return Vec::new();
    }
    let x_to_the_p = Residues::new(field, &polynomial).pow(&x, field.modulus());
    let linear_factors = gcd(field, polynomial, trimmed(field, sub(field, &x_to_the_p, &x)));
    distinct_roots(field, &linear_factors, rng).unwrap_or_default()
}

/// The polynomials modulo one of positive degree.
struct Residues<'a> {
    field: &'a PrimeField,
    modulus: &'a [u64],
    inverse: Vec<u64>,
}

impl<'a> Residues<'a> {
    fn new(field: &'a PrimeField, modulus: &'a [u64]) -> Self {
        let inverse =
            series_inverse(field, &reversed(modulus), modulus.len()).expect("it has no leading zero");
        Self { field, modulus, inverse }
    }

    fn mul(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let [_, rest] = div_rem_by(self.field, &mul(self.field, a, b), self.modulus, &self.inverse);
        rest
    }

    fn pow(&self, base: &[u64], exponent: u64) -> Vec<u64> {
        (0..=exponent.ilog2()).rev().fold(vec![1], |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, base) } else { square }
        })
    }
}

/// A square-free polynomial, as the products of its factors of each degree.
pub(super) struct ByDegree {
    products: Vec<(usize, Vec<u64>)>,
    /// The p-th power of each power of x, modulo the polynomial. Taking p-th powers is linear.
    frobenius: Vec<Vec<u64>>,
}

impl ByDegree {
    /// x^(pᵈ) − x is the product of the irreducible polynomials whose degree divides d.
    pub(super) fn new(field: &PrimeField, polynomial: &[u64]) -> Self {
        let (residues, x) = (Residues::new(field, polynomial), [0, 1]);
        let x_to_the_p = residues.pow(&x, field.modulus());
        let frobenius = std::iter::successors(Some(vec![1]), |power| Some(residues.mul(power, &x_to_the_p)));
        let mut found =
            Self { products: Vec::new(), frobenius: frobenius.take(polynomial.len() - 1).collect() };

        let (mut rest, mut power, mut degree) = (monic(field, polynomial.to_vec()), x.to_vec(), 1);
        while 2 * degree < rest.len() {
            power = found.pth_power(field, &power);
            let product = monic(field, gcd(field, rest.clone(), sub(field, &power, &x)));
            if product.len() > 1 {
                rest = quotient(field, &rest, &product);
                found.products.push((degree, product));
            }
            degree += 1;
        }
        found.products.extend((rest.len() > 1).then(|| (rest.len() - 1, rest)));
        found
    }

    fn pth_power(&self, field: &PrimeField, residue: &[u64]) -> Vec<u64> {
        let mut power = vec![0; self.frobenius.len()];
        residue
            .iter()
            .zip(&self.frobenius)
            .for_each(|(factor, row)| field.add_scaled(&mut power, factor, row));
        trimmed(field, power)
    }

    pub(super) fn degrees(&self) -> impl Iterator<Item = usize> {
        self.products
            .iter()
            .flat_map(|(degree, product)| std::iter::repeat_n(*degree, (product.len() - 1) / degree))
    }

    /// The monic irreducible factors. The norm of a random residue is a square modulo about half of them.
    pub(super) fn split(&self, field: &PrimeField, rng: &mut impl Rng) -> Vec<Vec<u64>> {
        let (mut pending, mut factors) = (self.products.clone(), Vec::new());
        while let Some((degree, product)) = pending.pop() {
            if product.len() == degree + 1 {
                factors.push(product);
                continue;
            }
            let residues = Residues::new(field, &product);
            let random =
                trimmed(field, (1..product.len()).map(|_| rng.random_range(0..field.modulus())).collect());
            let conjugate =
                |before: &Vec<u64>| Some(remainder(field, &self.pth_power(field, before), &product));
            let conjugates = std::iter::successors(Some(random), conjugate).take(degree);
            let norm = conjugates.fold(vec![1], |norm, conjugate| residues.mul(&norm, &conjugate));
            let character = residues.pow(&norm, field.modulus() / 2);
            let divisor = monic(field, gcd(field, product.clone(), sub(field, &character, &[1])));
            let halves = [quotient(field, &product, &divisor), divisor];
            pending.extend(halves.into_iter().filter(|half| half.len() > 1).map(|half| (degree, half)));
        }
        factors
    }
}
