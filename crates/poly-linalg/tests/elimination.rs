//! Dense and sparse elimination against expansion by minors, and against each other.

use poly_arith::*;
use poly_linalg::{Error, *};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng, rngs::StdRng};

fn random<R: Ring>(ring: &R, rows: usize, columns: usize, density: f64, rng: &mut StdRng) -> Matrix<R::Elem> {
    Matrix::from_fn(rows, columns, |_, _| {
        ring.integer(if rng.random_bool(density) { rng.random_range(-9..10) } else { 0 })
    })
}

fn skew<R: Ring>(ring: &R, matrix: &Matrix<R::Elem>) -> Matrix<R::Elem> {
    Matrix::from_fn(matrix.rows(), matrix.rows(), |i, j| ring.sub(&matrix[(i, j)], &matrix[(j, i)]))
}

fn expand<R: Ring>(ring: &R, matrix: &Matrix<R::Elem>, form: Form, indices: &[usize]) -> R::Elem {
    let (row, columns) = match (form, indices) {
        (_, []) => return ring.one(),
        (Form::Determinant, _) => (matrix.rows() - indices.len(), indices),
        (Form::Pfaffian, [first, rest @ ..]) => (*first, rest),
    };
    (0..columns.len()).rev().fold(ring.zero(), |later, k| {
        let rest = [&columns[..k], &columns[k + 1..]].concat();
        ring.sub(&ring.mul(&matrix[(row, columns[k])], &expand(ring, matrix, form, &rest)), &later)
    })
}

fn check<F: Field>(field: &F, order: usize, density: f64, seed: u64) {
    let rng = &mut StdRng::seed_from_u64(seed);
    let mut b = random(field, order, order, density, rng);
    if rng.random() {
        // A planted permutation keeps sparse matrices invertible.
        (0..order).for_each(|i| b[(i, order - 1 - i)] = field.integer(rng.random_range(1..99)));
    }
    let a = skew(field, &b);
    let (det, pf) = (determinant(field, &b).unwrap(), pfaffian(field, &a).unwrap());
    if order <= 6 {
        let all: Vec<usize> = (0..order).collect();
        assert_eq!(det, expand(field, &b, Form::Determinant, &all));
        assert_eq!(pf, expand(field, &a, Form::Pfaffian, &all));
    }
    assert_eq!(field.mul(&pf, &pf), determinant(field, &a).unwrap());
    let congruent = b.mul(field, &a).unwrap().mul(field, &b.transpose()).unwrap();
    assert_eq!(pfaffian(field, &congruent).unwrap(), field.mul(&det, &pf));

    for (matrix, form, value) in [(&b, Form::Determinant, det), (&a, Form::Pfaffian, pf)] {
        let thin = SparseMatrix::from_dense(field, matrix).unwrap();
        assert_eq!(thin.evaluate(field, form).unwrap(), value);
        assert_eq!(rank(field, matrix) < order, field.is_zero(&value));
        if field.is_zero(&value) {
            assert_eq!(inverse(field, matrix), Err(Error::Singular));
            assert_eq!(Elimination::new(field, form, &thin).err(), Some(Error::Singular));
            continue;
        }
        let inverted = inverse(field, matrix).unwrap();
        assert_eq!(matrix.mul(field, &inverted).unwrap(), Matrix::identity(field, order));
        let elimination = Elimination::new(field, form, &thin).unwrap();
        let vectors = random(field, 2, order, 0.5, rng);
        let [right, left] = elimination.solve_both(field, vectors.row(0), vectors.row(1)).unwrap();
        assert_eq!(right, vectors.mul(field, &inverted.transpose()).unwrap().row(0));
        assert_eq!(left, vectors.mul(field, &inverted).unwrap().row(1));
        let selected = elimination.selected_inverse(field);
        for (i, j) in (0..order).flat_map(|i| (0..order).map(move |j| (i, j))) {
            match selected(i, j) {
                Some(entry) => assert_eq!(entry, inverted[(i, j)]),
                None => assert!(field.is_zero(&matrix[(j, i)])),
            }
        }
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(2), cases: 96, failure_persistence: None, ..Config::default() })]

    #[test]
    fn small_matrices_match_expansion(order in 0..9usize, density in 0.1..1.0, seed: u64) {
        for prime in [2, 3, 101, (1 << 63) - 25] {
            check(&PrimeField::new(prime).unwrap(), order, density, seed);
        }
        #[cfg(feature = "num-bigint")]
        check(&Rationals(NumBigint), order, density, seed);
    }

    #[test]
    fn blocked_and_sparse_elimination_agree(order in 30..110usize, per_row in 0.3..4.0, seed: u64) {
        for prime in [2, 5, (1 << 50) - 27, (1 << 62) - 57] {
            check(&PrimeField::new(prime).unwrap(), order, if seed % 4 == 0 { 0.9 } else { per_row / order as f64 }, seed);
        }
    }

    #[test]
    fn rectangular_systems_of_known_rank(rows in 0..80usize, columns in 0..80usize, inner in 0..80usize, seed: u64) {
        let (field, rng) = (&PrimeField::new((1 << 61) - 1).unwrap(), &mut StdRng::seed_from_u64(seed));
        let mut generic = |rows, columns| Matrix::from_fn(rows, columns, |_, _| field.element(rng.random()));
        let factor = generic(inner, columns);
        let repeated = Matrix::from_fn(inner, 2 * columns, |i, j| factor[(i, j / 2)]);
        let matrix = generic(rows, inner).mul(field, &repeated).unwrap();
        let expected = rows.min(columns).min(inner);
        assert_eq!(rank(field, &matrix), expected);
        let right = matrix.mul(field, &generic(2 * columns, 3)).unwrap();
        assert_eq!(matrix.mul(field, &solve(field, &matrix, &right).unwrap()).unwrap(), right);
        assert_eq!(solve(field, &matrix, &generic(rows, 1)).is_ok(), expected == rows);
    }
}

#[test]
fn bad_shapes_name_the_entry() {
    let field = &PrimeField::new(2).unwrap();
    let message = |rows| pfaffian(field, &Matrix::from_rows(rows).unwrap()).unwrap_err().to_string();
    assert!(message(vec![vec![0, 1], vec![0, 0]]).ends_with("entry (0, 1) is not minus entry (1, 0)"));
    assert!(message(vec![vec![0, 1], vec![1, 1]]).ends_with("entry (1, 1) is not zero"));
    assert!(message(vec![vec![0, 1]]).ends_with("it is 1 × 2"));
    assert_eq!(
        Matrix::from_rows(vec![vec![1], vec![]]),
        Err(Error::Ragged { row: 1, expected: 1, found: 0 })
    );
    let lopsided = SparseMatrix::new(100, vec![(7, 3, 1)]).unwrap();
    assert_eq!(lopsided.evaluate(field, Form::Pfaffian), Err(Error::NotSkew { row: 3, column: 7 }));
}

#[test]
fn unreduced_entries_stand_for_their_residues() {
    let field = PrimeField::new(101).unwrap();
    assert_eq!(field.inverse(&101), None);
    assert_eq!(field.inverse(&103), Some(51));
    assert_eq!(rank(&field, &Matrix::filled(1, 1, 101)), 0);
    for order in [2, 6, 60] {
        let rng = &mut StdRng::seed_from_u64(order as u64);
        let upper = random(&field, order, order, 4.0 / (order + 3) as f64, rng);
        let chain = |i: usize, j: usize| field.add(&upper[(i, j)], &u64::from(i + 1 == j));
        let reduced = Matrix::from_fn(order, order, |i, j| field.sub(&chain(i, j), &chain(j, i)));
        let raw = reduced.map(|entry| entry + 101 * rng.random_range(0..u64::MAX / 202));
        assert_eq!(determinant(&field, &raw), determinant(&field, &reduced));
        assert_eq!(pfaffian(&field, &raw), pfaffian(&field, &reduced));
        assert_eq!(solve(&field, &raw, &raw), solve(&field, &reduced, &reduced));
        assert_eq!(raw.mul(&field, &raw), reduced.mul(&field, &reduced));
        let sparse = SparseMatrix::from_dense(&field, &raw).unwrap();
        assert_eq!(sparse, SparseMatrix::from_dense(&field, &reduced).unwrap());
        let raw = sparse.map(|entry| entry + 101 * 12345);
        assert_eq!(raw.evaluate(&field, Form::Pfaffian), pfaffian(&field, &reduced));
    }
}

/// Both sides are monic of degree n, so n points decide. A smaller field is compared at all its points.
fn check_characteristic<F: Field>(field: &F, matrix: &Matrix<F::Elem>) -> Vec<F::Elem> {
    let (order, found) = (matrix.rows(), characteristic_polynomial(field, matrix).unwrap());
    assert_eq!((found.len(), &found[order]), (order + 1, &field.one()));
    for x in (0..order as i64).map(|index| field.integer(index)) {
        let diagonal = |i, j| if i == j { x.clone() } else { field.zero() };
        let shifted = Matrix::from_fn(order, order, |i, j| field.sub(&diagonal(i, j), &matrix[(i, j)]));
        let value = found.iter().rfold(field.zero(), |high, low| field.add(&field.mul(&high, &x), low));
        assert_eq!(value, determinant(field, &shifted).unwrap());
    }
    found
}

#[test]
fn characteristic_polynomials_agree_with_determinants() {
    let (rng, field) = (&mut StdRng::seed_from_u64(1), PrimeField::new((1 << 61) - 1).unwrap());
    for (order, density) in (0..14).flat_map(|order| [0.1, 0.3, 1.0].map(|density| (order, density))) {
        for small in [2, 17].map(|prime| PrimeField::new(prime).unwrap()) {
            check_characteristic(&small, &random(&small, order, order, density, rng));
        }
        let general = random(&field, order, order, density, rng);
        let symmetric = Matrix::from_fn(order, order, |i, j| general[(i.min(j), i.max(j))]);
        for matrix in [general, symmetric] {
            let whole = check_characteristic(&field, &matrix);
            let vector: Vec<u64> = (0..order).map(|_| rng.random()).collect();
            let sparse = SparseMatrix::from_dense(&field, &matrix).unwrap();
            let minimal = sparse.krylov_polynomial(&field, &vector).unwrap();
            let horner = |high: Matrix<u64>, low: &u64| {
                let mut value = high.mul(&field, &matrix).unwrap();
                (0..order).for_each(|i| value[(i, i)] = field.add(&value[(i, i)], low));
                value
            };
            let zero = Matrix::filled(order, order, 0);
            assert_eq!(minimal.iter().rfold(zero.clone(), horner), zero);
            assert!(minimal.len() < whole.len() || minimal == whole);
        }
    }
    assert!(characteristic_polynomial(&field, &Matrix::filled(1, 2, 0)).is_err());
}

/// Entries up to 2²¹ over the order are multiplied in doubles.
#[test]
fn characteristic_polynomials_of_short_entries_are_exact() {
    let (rng, order) = (&mut StdRng::seed_from_u64(2), 27);
    let field = PrimeField::new((1 << 63) - 25).unwrap();
    let longest = (1 << 21) / order as i64;
    for bound in [longest, -longest, longest + 1, 16 * longest] {
        let entry = |_, _| field.integer(bound - bound.signum() * rng.random_range(0..9));
        check_characteristic(&field, &Matrix::from_fn(order, order, entry));
    }
    let (fast, small) = (Montgomery::new(field).unwrap(), PrimeField::new(31).unwrap());
    check_characteristic(&fast, &random(&fast, order, order, 0.2, rng));
    check_characteristic(&small, &random(&small, order, order, 0.2, rng));
}
