//! Each check against a box that is right, and against boxes that are wrong in a known way.

use std::cell::Cell;

use poly_arith::{PrimeField, Ring};
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::*;
use crate::from_fn;

const LARGE_PRIME: u64 = (1 << 61) - 1;

fn field(prime: u64) -> PrimeField {
    PrimeField::new(prime).unwrap()
}

fn rng() -> StdRng {
    StdRng::seed_from_u64(0)
}

/// A term in three variables.
fn term(coefficient: u64, exponents: [u64; 3]) -> Term<u64> {
    Term { coefficient, monomial: Monomial::new((0..).zip(exponents)) }
}

fn sum_of(terms: &[Term<u64>]) -> impl BlackBox<PrimeField> {
    from_fn(3, move |field: &PrimeField, point: &[u64]| {
        terms.iter().fold(0, |sum, term| field.add(&sum, &term.evaluate(field, point)))
    })
}

fn new_check(field: &PrimeField) -> Check<u64> {
    Check::new(field, 3, &InterpolationOptions::default(), WITHIN_BOUNDS, &mut rng()).unwrap()
}

/// [`terms_agree`] with ε = 10⁻³⁰, which is 100 bits.
fn agree(black_box: &impl BlackBox<PrimeField>, terms: &[Term<u64>], stated: Option<u64>) -> bool {
    let terms = terms.iter().map(|term| (&term.monomial, term.coefficient));
    terms_agree(&field(LARGE_PRIME), black_box, terms, stated, 1e-30, &mut rng()).unwrap()
}

#[test]
fn a_missing_repeated_or_altered_term_is_noticed() {
    let field = field(LARGE_PRIME);
    let terms = [term(3, [1, 1, 0]), term(5, [0, 0, 2])];
    let black_box = sum_of(&terms);
    for (others, is_right) in [
        (vec![term(5, [0, 0, 2])], true),
        (vec![], false),
        (vec![term(5, [0, 0, 2]); 2], false),
        (vec![term(6, [0, 0, 2])], false),
        (vec![term(5, [0, 0, 1])], false),
        (vec![term(5, [0, 2, 0])], false),
    ] {
        let found = [&terms[..1], &others].concat();
        assert_eq!(agree(&black_box, &found, None), is_right, "{found:?}");
        let mut check = new_check(&field);
        found.iter().for_each(|term| check.add(&field, term));
        assert_eq!(check.finish(&field, &black_box).err(), (!is_right).then(|| WITHIN_BOUNDS.broken()));
    }
}

#[test]
fn there_are_enough_points_for_the_degree_and_each_can_refuse() {
    // A point gives 61 bits less those of the degree, which is taken to be at least 2²⁴.
    for (degree, stated, points) in [(1, None, 3), (1, Some(1 << 50), 10), (1 << 50, Some(1), 10)] {
        let terms = [term(1, [degree, 0, 0])];
        for wrong_call in 1..=points + 1 {
            let calls = Cell::new(0);
            let black_box = from_fn(3, |field: &PrimeField, point: &[u64]| {
                calls.set(calls.get() + 1);
                terms[0].evaluate(field, point) + u64::from(calls.get() == wrong_call)
            });
            assert_eq!(agree(&black_box, &terms, stated), wrong_call > points, "{degree} {stated:?}");
        }
    }
}

#[test]
fn a_term_is_not_alone_if_another_lies_within_its_support() {
    let field = field(LARGE_PRIME);
    let candidate = term(3, [1, 1, 0]);
    let beside = |other| {
        new_check(&field).is_alone_on_its_support(&field, &sum_of(&[candidate.clone(), other]), &candidate)
    };
    assert_eq!(beside(term(5, [1, 0, 1])), Ok(()));
    assert_eq!(beside(term(5, [1, 0, 0])), Err(WITHIN_BOUNDS.broken()));
}

#[test]
fn a_square_of_any_variable_is_not_multilinear() {
    let options = InterpolationOptions::default();
    let require = |exponents| {
        require_multilinear(&field(LARGE_PRIME), &sum_of(&[term(3, exponents)]), &options, &mut rng())
    };
    assert_eq!(require([1, 1, 1]), Ok(()));
    for exponents in [[2, 1, 1], [1, 2, 1], [1, 1, 2]] {
        assert_eq!(require(exponents), Err(MULTILINEAR.broken()));
    }
}

#[test]
fn the_degree_is_tested_whenever_the_field_has_enough_elements() {
    let field = field(7);
    let test = |exponent, degree| {
        new_check(&field).degree_at_most(&field, &sum_of(&[term(3, [0, exponent, 0])]), degree)
    };
    for degree in 0..=4 {
        assert_eq!(test(degree as u64, degree), Ok(()));
        assert_eq!(test(degree as u64 + 1, degree), Err(WITHIN_BOUNDS.broken()));
    }
    // Degree 5 would take seven non-zero nodes.
    assert_eq!(test(6, 5), Ok(()));
}

#[test]
fn the_leading_weights_are_those_of_a_divided_difference() {
    // −1/6, 1/2, −1/2 and 1/6.
    assert_eq!(leading_weights(&field(101), 3), Ok(vec![84, 51, 50, 17]));
    assert_eq!(leading_weights(&field(7), 6), Err(Error::FieldTooSmall { order: 7, needed: 7 }));
}
