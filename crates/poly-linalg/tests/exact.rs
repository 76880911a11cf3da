//! ℤ and ℚ against plain elimination over ℚ, against a prime that they do not use, and across backends.

use poly_arith::*;
use poly_linalg::{Error, Form, Matrix, SparseMatrix, integer, rational};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng, rngs::StdRng};

/// Runs `$test` with each backend, and holds their results equal.
macro_rules! on_backends {
    ($test:ident($($argument:expr),*)) => {{
        let results = [
            #[cfg(feature = "num-bigint")]
            $test(NumBigint, $($argument),*),
            #[cfg(feature = "gmp")]
            $test(Gmp, $($argument),*),
        ];
        assert_eq!(results.first(), results.last());
    }};
}

fn skew<R: Ring>(ring: &R, matrix: &Matrix<R::Elem>) -> Matrix<R::Elem> {
    Matrix::from_fn(matrix.rows(), matrix.rows(), |i, j| ring.sub(&matrix[(i, j)], &matrix[(j, i)]))
}

fn against_plain_elimination<Z: Integers>(
    z: Z,
    rows: usize,
    columns: usize,
    density: f64,
    seed: u64,
) -> String {
    let (q, rng) = (&Rationals(z), &mut StdRng::seed_from_u64(seed));
    let mut random = |rows, columns| {
        let numerators = Matrix::from_fn(rows, columns, |_, _| {
            rng.random_range(-9..10) * i64::from(rng.random_bool(density))
        });
        numerators.map(|&numerator| q.div(&q.integer(numerator), &q.integer(rng.random_range(1..3))).unwrap())
    };
    let (matrix, square, right) = (random(rows, columns), random(rows, rows), random(rows, 2));
    assert_eq!(rational::rank(q, &matrix), poly_linalg::rank(q, &matrix));
    for right in [&right, &matrix.mul(q, &random(columns, 1)).unwrap()] {
        assert_eq!(rational::solve(q, &matrix, right), poly_linalg::solve(q, &matrix, right));
    }
    assert_eq!(rational::inverse(q, &square), poly_linalg::inverse(q, &square));
    assert_eq!(rational::pfaffian(q, &skew(q, &square)), poly_linalg::pfaffian(q, &skew(q, &square)));
    assert_eq!(rational::determinant(q, &square), poly_linalg::determinant(q, &square));
    rational::determinant(q, &square).unwrap().to_string()
}

fn identities<Z: Integers>(z: Z, order: usize, bits: usize, per_row: f64, seed: u64) -> String {
    let rng = &mut StdRng::seed_from_u64(seed);
    let b = Matrix::from_fn(order, order, |i, j| {
        let entry = z.shift_right(&z.pow(&z.integer(rng.random()), 3), 189 - bits);
        if (i + 1) % order == j || rng.random_bool((per_row / order as f64).min(1.0)) {
            entry
        } else {
            z.zero()
        }
    });
    let a = skew(&z, &b);
    let (det, pf) = (integer::determinant(&z, &b).unwrap(), integer::pfaffian(&z, &a).unwrap());
    let field = &PrimeField::new(1_000_000_007).unwrap();
    assert_eq!(
        Ok(z.residue(&det, field)),
        poly_linalg::determinant(field, &b.map(|entry| z.residue(entry, field)))
    );
    assert_eq!(z.mul(&pf, &pf), integer::determinant(&z, &a).unwrap());
    let congruent = b.mul(&z, &a).unwrap().mul(&z, &b.transpose()).unwrap();
    assert_eq!(integer::pfaffian(&z, &congruent).unwrap(), z.mul(&det, &pf));
    assert_eq!(
        integer::evaluate(&z, Form::Determinant, &SparseMatrix::from_dense(&z, &b).unwrap()).unwrap(),
        det
    );
    assert_eq!(
        integer::evaluate(&z, Form::Pfaffian, &SparseMatrix::from_dense(&z, &a).unwrap()).unwrap(),
        pf
    );
    format!("{det} {pf}")
}

/// A banded matrix with a few further entries. It may be symmetric, or have its columns rotated off the diagonal.
fn sparse_against_dense<Z: Integers>(z: Z, band: usize, further: usize, bits: u32, seed: u64) -> String {
    const ORDER: usize = 90;
    let rng = &mut StdRng::seed_from_u64(seed);
    let (is_symmetric, shift) = [(true, 0), (false, 0), (false, 7)][rng.random_range(0..3)];
    let near = (0..ORDER).flat_map(|row| (row..ORDER.min(row + band + 1)).map(move |column| (row, column)));
    let far: Vec<_> =
        (0..further).map(|_| (rng.random_range(0..ORDER), rng.random_range(0..ORDER))).collect();
    let mut entries = Vec::new();
    for (row, column) in near.chain(far) {
        let [value, other] = [(); 2].map(|()| z.integer(rng.random_range(-1i64 << bits..=1 << bits)));
        entries.push((column, (row + shift) % ORDER, if is_symmetric { value.clone() } else { other }));
        entries.push((row, (column + shift) % ORDER, value));
    }
    let matrix = SparseMatrix::new(ORDER, entries).unwrap();
    let value = integer::evaluate(&z, Form::Determinant, &matrix).unwrap();
    assert_eq!(value, integer::determinant(&z, &matrix.to_dense(&z)).unwrap());
    let skew_dense = skew(&z, &matrix.to_dense(&z));
    let pfaffian = integer::evaluate(&z, Form::Pfaffian, &SparseMatrix::from_dense(&z, &skew_dense).unwrap());
    assert_eq!(pfaffian, integer::pfaffian(&z, &skew_dense));
    value.to_string()
}

fn extremes<Z: Integers>(z: Z) -> String {
    // Sylvester's matrix meets Hadamard's bound.
    let sylvester = Matrix::from_fn(64, 64, |i, j| {
        z.integer(if (i & j).count_ones() % 2 == 0 { 1 << 40 } else { -1 << 40 })
    });
    assert_eq!(integer::determinant(&z, &sylvester).unwrap(), z.shift_left(&z.one(), 64 * 43));
    // The first prime that is tried divides this determinant.
    let prime = z.integer((1 << 62) - 57);
    let diagonal = Matrix::from_fn(12, 12, |i, j| if i == j { prime.clone() } else { z.zero() });
    assert_eq!(
        (integer::rank(&z, &diagonal), integer::determinant(&z, &diagonal)),
        (12, Ok(z.pow(&prime, 12)))
    );
    let lopsided = SparseMatrix::new(99, vec![(5, 2, prime)]).unwrap();
    assert_eq!(integer::evaluate(&z, Form::Pfaffian, &lopsided), Err(Error::NotSkew { row: 2, column: 5 }));
    integer::inverse(&z, &diagonal).unwrap()[(0, 0)].to_string()
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(7), cases: 40, failure_persistence: None, ..Config::default() })]

    #[test]
    fn rationals_match_plain_elimination(rows in 0..15usize, columns in 0..15usize, density in 0.05..1.0, seed: u64) {
        on_backends!(against_plain_elimination(rows, columns, density, seed));
    }

    #[test]
    fn fronts_match_dense_elimination(band in 0..3usize, further in prop_oneof![0..10usize, 100..150usize], bits in prop_oneof![Just(1), 2..40u32], seed: u64) {
        on_backends!(sparse_against_dense(band, further, bits, seed));
    }

    #[test]
    fn pfaffian_identities_hold_over_the_integers(order in 0..56usize, bits in 1..75usize, per_row in prop_oneof![Just(1.0), Just(99.0)], seed: u64) {
        on_backends!(identities(order, bits, per_row, seed));
    }
}

#[test]
fn tight_bounds_and_unlucky_primes() {
    on_backends!(extremes());
}
