//! The quasi-linear algorithms against their definitions.

use std::collections::HashSet;

use poly_arith::univariate::{Recurrence, Vandermonde, distinct_roots, evaluate_at_roots_of_unity};
use poly_arith::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng, rngs::StdRng};

/// Smooth, moderately smooth, not smooth, too large for a transform of its own, and small.
const PRIMES: [u64; 5] = [(29 << 57) + 1, 998_244_353, (1 << 61) - 1, (1 << 63) - 25, 1009];

fn products_match_the_definition<F: Field>(field: &F, lengths: [usize; 2], start: usize, rng: &mut StdRng) {
    let [a, b, c, d] =
        [0, 0, 1, 1].map(|side| (0..lengths[side]).map(|_| field.integer(rng.random())).collect::<Vec<_>>());
    let mut plain = vec![field.zero(); a.len() + c.len() + 1];
    for (i, j) in (0..a.len()).flat_map(|i| (0..c.len()).map(move |j| (i, j))) {
        plain[i + j] =
            field.add(&plain[i + j], &field.add(&field.mul(&a[i], &c[j]), &field.mul(&b[i], &d[j])));
    }
    let start = start % plain.len();
    let window = start..rng.random_range(start..=plain.len());
    assert_eq!(field.polynomial_products(&[&a, &b], &[&c, &d], 2, window.clone()), [&plain[window]]);
}

/// Builds Σ cᵢ·mᵢʲ, and recovers the mᵢ and the cᵢ from it.
fn power_sums_come_apart<F: Field>(field: &F, count: usize, block: usize, rng: &mut StdRng) {
    let mut seen = HashSet::from([field.zero()]);
    let nodes: Vec<_> =
        (0..count).map(|_| field.element(rng.random())).filter(|node| seen.insert(node.clone())).collect();
    let weights: Vec<_> = nodes.iter().map(|node| field.pow(node, rng.random())).collect();
    let (mut powers, mut sums) = (vec![field.one(); nodes.len()], Vec::new());
    for _ in 0..2 * nodes.len() + 3 {
        sums.push(field.dot(&weights, &powers));
        powers = powers.iter().zip(&nodes).map(|(power, node)| field.mul(power, node)).collect();
    }
    let mut recurrence = Recurrence::new(field);
    sums.chunks(block).for_each(|block| recurrence.extend(field, block));
    assert_eq!(recurrence.order(), nodes.len());
    let roots = distinct_roots(field, &recurrence.polynomial(field), rng).unwrap();
    assert!(roots.len() == nodes.len() && roots.iter().all(|root| seen.contains(root)));
    let system = Vandermonde::new(field, &nodes).unwrap();
    assert_eq!(system.solve(field, &sums), Some(weights));
    sums[0] = field.add(&sums[0], &field.one());
    assert_eq!(system.solve(field, &sums), None);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(8), cases: 40, failure_persistence: None, ..Config::default() })]

    #[test]
    fn transforms_multiply(index in 0..5usize, a in 0..3000usize, b in 0..400usize, start: usize, seed: u64) {
        let (field, rng) = (PrimeField::new(PRIMES[index]).unwrap(), &mut StdRng::seed_from_u64(seed));
        products_match_the_definition(&field, [a, b], start, rng);
        products_match_the_definition(&Montgomery::new(field).unwrap(), [b, a], start, rng);
    }

    #[test]
    fn recurrences_roots_and_vandermonde_systems(index in 0..5usize, count in 0..300usize, block in 1..700usize, seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        power_sums_come_apart(&PrimeField::new(PRIMES[index]).unwrap(), count, block, rng);
        power_sums_come_apart(&Extension::larger_than(PrimeField::new(2 + seed % 2).unwrap(), 200).unwrap(), count % 12, block, rng);
    }
}

#[test]
fn short_and_long_transforms_equal_horners_rule() {
    let rng = &mut StdRng::seed_from_u64(9);
    for (bits, prime) in
        [(1, PRIMES[0]), (15, PRIMES[1]), (16, PRIMES[0]), (17, PRIMES[1]), (18, (63 << 44) + 1)]
    {
        let field = PrimeField::new(prime).unwrap();
        let coefficients: Vec<u64> = (0..1 << bits).map(|_| rng.random_range(0..prime)).collect();
        let mut values = coefficients.clone();
        let root = evaluate_at_roots_of_unity(&field, &mut values).unwrap();
        for _ in 0..8 {
            let index = rng.random_range(0..values.len());
            let point = field.pow(&root, (index as u64).reverse_bits() >> (64 - bits));
            let horner = |high: u64, low: &u64| field.add(&field.mul(&high, &point), low);
            assert_eq!(values[index], coefficients.iter().rev().fold(0, horner));
        }
    }
}

#[test]
fn only_distinct_linear_factors_have_roots() {
    for prime in PRIMES {
        let (field, rng) = (PrimeField::new(prime).unwrap(), &mut StdRng::seed_from_u64(0));
        let non_square = (2..).find(|candidate| field.pow(candidate, prime / 2) != 1).unwrap();
        for polynomial in [vec![field.neg(&non_square), 0, 1], vec![1, 2, 1], vec![]] {
            assert_eq!(distinct_roots(&field, &polynomial, rng), None);
        }
    }
}

#[test]
fn logarithms_invert_powers() {
    for prime in PRIMES.into_iter().chain([2, 3]) {
        let field = PrimeField::new(prime).unwrap();
        let logarithm = Logarithm::new(&field, 1000).unwrap();
        assert!(logarithm.capacity() >= (prime - 1).min(1 << 28));
        for exponent in [0, logarithm.capacity() / 3, logarithm.capacity() - 1] {
            assert_eq!(logarithm.of(&field, &field.pow(logarithm.base(), exponent)), Some(exponent));
        }
        assert_eq!(logarithm.of(&field, &0), None);
    }
}

#[cfg(feature = "num-bigint")]
mod factors {
    use poly_arith::univariate::{dense, factor};

    use super::*;

    type Polynomial = Vec<<NumBigint as Ring>::Elem>;
    const Z: NumBigint = NumBigint;

    fn of(coefficients: &[i64]) -> Polynomial {
        coefficients.iter().map(|&coefficient| Z.integer(coefficient)).collect()
    }

    fn factors(polynomial: &Polynomial) -> Vec<(Polynomial, usize)> {
        let mut factors = factor(&Z, polynomial).unwrap();
        factors.sort();
        factors
    }

    /// Irreducible by Eisenstein's criterion for 3, and primitive.
    fn irreducible(rng: &mut StdRng) -> Polynomial {
        let largest = 1i64 << rng.random_range(1..50);
        let top = 3 * rng.random_range(0..largest) + 1;
        let middle: Vec<i64> =
            (0..rng.random_range(0..7)).map(|_| 3 * rng.random_range(-largest..largest)).collect();
        of(&[&[if rng.random() { 3 } else { -3 }], &middle[..], &[top]].concat())
    }

    /// The product of x ± √2 ± √3 ± …, which is irreducible, but has only factors of degree 1 and 2 modulo every prime.
    fn swinnerton_dyer(primes: &[i64]) -> Polynomial {
        primes.iter().fold(of(&[0, 1]), |known, &prime| {
            // known(x + √p) = even + odd·√p, by Horner's rule.
            let (mut even, mut odd) = (Vec::new(), Vec::new());
            let plus = |a: Polynomial, b: &Polynomial| dense::sub(&Z, &a, &dense::mul(&Z, b, &of(&[-1])));
            for coefficient in known.into_iter().rev() {
                let lower = plus(dense::mul(&Z, &odd, &of(&[prime])), &vec![coefficient]);
                odd = plus(dense::mul(&Z, &odd, &of(&[0, 1])), &even);
                even = plus(dense::mul(&Z, &even, &of(&[0, 1])), &lower);
            }
            dense::sub(
                &Z,
                &dense::mul(&Z, &even, &even),
                &dense::mul(&Z, &dense::mul(&Z, &odd, &odd), &of(&[prime])),
            )
        })
    }

    #[test]
    fn a_product_of_known_irreducibles_comes_apart_into_them() {
        for seed in 0..60 {
            let rng = &mut StdRng::seed_from_u64(seed);
            let mut known: Vec<_> =
                (0..rng.random_range(0..5)).map(|_| (irreducible(rng), rng.random_range(1..4))).collect();
            known.extend(rng.random_bool(0.3).then(|| (of(&[0, 1]), rng.random_range(1..3))));
            known.sort();
            known.dedup_by(|a, b| a.0 == b.0);
            let copies = known.iter().flat_map(|(own, multiplicity)| std::iter::repeat_n(own, *multiplicity));
            assert_eq!(
                factors(&copies.fold(of(&[-12]), |product, own| dense::mul(&Z, &product, own))),
                known,
                "{seed}"
            );
        }
        assert_eq!(factors(&of(&[0, 0])), []);
    }

    /// There is one factor for each divisor d of n, of degree φ(d).
    #[test]
    fn cyclotomic_polynomials() {
        let degrees = |n: usize| {
            let mut degrees: Vec<usize> = factors(&of(&[&[-1], &vec![0; n - 1][..], &[1]].concat()))
                .iter()
                .map(|(own, _)| own.len() - 1)
                .collect();
            degrees.sort();
            degrees
        };
        assert_eq!(degrees(48), [1, 1, 2, 2, 2, 4, 4, 8, 8, 16]);
        assert_eq!(degrees(105), [1, 2, 4, 6, 8, 12, 24, 48]);
    }

    #[test]
    fn polynomials_that_split_modulo_every_prime() {
        let [small, large] = [&[7, 11, 13][..], &[2, 3, 5, 7, 11]].map(swinnerton_dyer);
        let mut both = vec![(small.clone(), 1), (large.clone(), 1)];
        both.sort();
        assert_eq!(factors(&dense::mul(&Z, &small, &large)), both);
    }
}
