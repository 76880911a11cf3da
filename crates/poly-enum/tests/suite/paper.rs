//! The paper's algorithms against explicit polynomials, and its theorems against counted calls.

use std::collections::HashSet;
use std::ops::ControlFlow;

use crate::explicit::*;
use poly_arith::*;
use poly_enum::Algorithm::{self, *};
use poly_enum::{BlackBox, Counted, Error, Monomial, Points, Restricted, Subtracted, Term, paper};
use proptest::prelude::*;
use rand::RngExt;

const Q: Rationals<Backend> = Rationals(Backend);
const ALL: [Algorithm; 6] = [Incremental, Delay, DegreeTwo, OneCall, Monotone, MonotoneIncremental];

fn holds_over_rationals<Z: Integers>(
    field: Rationals<Z>,
    algorithm: Algorithm,
    polynomial: &Explicit,
    options: &poly_enum::InterpolationOptions,
) {
    let found = gather(|visitor| algorithm.over_rationals(&field, polynomial, options, &mut rng(0), visitor));
    assert_eq!(found, Ok(polynomial.over(&field)));
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn every_algorithm_recovers_its_class(index in 0..6usize, variables in 0..6usize, terms in 0..7usize, small: bool, threads in 1..3usize, seed: u64) {
        let (algorithm, polynomial) = (ALL[index], Explicit::fitting(ALL[index], variables, terms, seed));
        let mut options = polynomial.bounds();
        (options.points, options.threads) = (Some(if small { Points::Small } else { Points::Large }), threads);
        holds_over_rationals(Q, algorithm, &polynomial, &options);
        #[cfg(all(feature = "gmp", feature = "num-bigint"))]
        holds_over_rationals(Rationals(Gmp), algorithm, &polynomial, &options);
        for prime in [2, 3, 127, (1 << 61) - 1] {
            let field = PrimeField::new(prime).unwrap();
            match gather(|visitor| algorithm.modulo(&field, &polynomial, &options, &mut rng(seed), visitor)) {
                Err(Error::Invalid(_)) => assert!(algorithm.needs_rationals()),
                found => assert_eq!(found, Ok(polynomial.over(&field))),
            }
        }
    }

    /// Theorems 1 and 2, with the constants that the functions' docs state.
    #[test]
    fn calls_and_points_stay_within_the_theorems(index in 0..6usize, n in 1..7usize, terms in 0..9usize, seed: u64) {
        let (algorithm, polynomial) = (ALL[index], Explicit::fitting(ALL[index], n, terms, seed));
        let mut options = polynomial.bounds();
        options.check = false;
        let (n, d, log) = (n as f64, options.total_degree.unwrap().max(1) as f64, 1e9f64.log2());
        let (between, largest_bits) = match algorithm {
            Incremental => ((n + 1.0) * ((n + 1.0 + (n + 1.0).log2() + log).ceil() + 1.0), (2.0 * d).log2()),
            Delay => ((2.0 * n + 1.0) * (d + 1.0) * (n + n.log2() + log).ceil(), (2.0 * d).log2()),
            DegreeTwo => ((n + 1.0) * (d + 3.0) * (n * 3f64.log2() + 1.0 + (2.0 * n + 1.0).log2() + log).ceil(), (2.0 * d).log2()),
            OneCall => (2.0 * n + 1.0, 2.0 * (n + 11.0 + d * ((2.0 * d * n).log2() + n + log)).ceil()),
            Monotone => ((2.0 * n + 1.0) * (d + 1.0), (d + 1.0).log2()),
            _ => (2.0 * (n + 1.0), 1.0),
        };
        let (counted, mut marks) = (Counted::new(&polynomial), vec![0]);
        let _ = algorithm.over_rationals(&Q, &counted, &options, &mut rng(seed), &mut |_| {
            marks.push(counted.calls());
            ControlFlow::Continue(())
        });
        marks.push(counted.calls());
        assert_eq!(marks.len(), polynomial.terms.len() + 2);
        assert!(marks.windows(2).all(|pair| (pair[1] - pair[0]) as f64 <= between), "{marks:?} {between}");
        assert!(counted.calls() as f64 <= (polynomial.terms.len() + 1) as f64 * between);
        assert!(counted.point_bits() as f64 <= largest_bits + 1.0);
    }

    #[test]
    fn a_broken_promise_is_an_error_or_does_no_harm(index in 0..6usize, terms in 1..8usize, bound in 1..12u64, seed: u64) {
        let polynomial = Explicit::fitting([DegreeTwo, Incremental, Delay][seed as usize % 3], 4, terms, seed);
        let options = options(|options| (options.total_degree, options.coefficient_bits) = (Some(bound), Some(bound)));
        match gather(|visitor| ALL[index].over_rationals(&Q, &polynomial, &options, &mut rng(seed), visitor)) {
            Err(error) => assert!(matches!(error, Error::BrokenPromise { .. }), "{error}"),
            Ok(found) => assert_eq!(found, polynomial.over(&Q)),
        }
    }
}

#[test]
fn failures_at_a_large_epsilon_are_no_more_frequent() {
    // x − y vanishes on half of {1, 2}², which is as bad as Schwartz–Zippel allows.
    let polynomial = Explicit::new(&[(1, &[1, 0]), (-1, &[0, 1])]);
    for points in [Points::Small, Points::Large] {
        let options = options(|options| {
            (options.epsilon, options.check, options.points, options.total_degree) =
                (0.3, false, Some(points), Some(1))
        });
        let missed = (0..2000)
            .filter(|&seed| !paper::not_zero(&Q, &polynomial, &options, &mut rng(seed)).unwrap())
            .count();
        assert!((1..=600).contains(&missed), "{missed}");
        for algorithm in [Incremental, Delay, DegreeTwo] {
            let run = |seed| {
                gather(|visitor| algorithm.over_field(&Q, &polynomial, &options, &mut rng(seed), visitor))
            };
            let failed = (0..2000).filter(|&seed| run(seed) != Ok(polynomial.over(&Q))).count();
            assert!((1..=600).contains(&failed), "{algorithm:?} {failed}");
        }
    }
}

#[test]
fn the_identity_test_has_two_forms() {
    let polynomial = Explicit::new(&[(2, &[1, 3]), (5, &[1, 0])]);
    let zero = Subtracted::new(
        Restricted::new(&polynomial, &[0]),
        vec![Term { coefficient: Q.integer(5), monomial: Monomial::multilinear(&[0]) }],
    );
    for (points, calls, bits) in [(Points::Small, 100, 1..=4), (Points::Large, 1, 95..=103)] {
        let options = options(|options| {
            (options.epsilon, options.points, options.total_degree) = (1e-30, Some(points), Some(4))
        });
        let counted = Counted::new(&zero);
        assert_eq!(paper::not_zero(&Q, &counted, &options, &mut rng(0)), Ok(false));
        assert!(counted.calls() == calls && bits.contains(&counted.point_bits()));
        assert_eq!(paper::not_zero(&Q, &polynomial, &options, &mut rng(0)), Ok(true));
    }
}

#[test]
fn correction_1_degree_l_takes_l_plus_one_points() {
    // With both variables set to Y, this is (Y − 1)(Y − 2): zero at the paper's l points.
    let polynomial = Counted::new(Explicit::new(&[(1, &[1, 1]), (-3, &[1, 0]), (2, &[0, 0])]));
    assert_eq!(paper::coefficient(&Q, &polynomial, &[0, 1]), Ok(Q.one()));
    assert_eq!(polynomial.calls(), 3);
    let test = |free: &[u32], forced: &[u32]| {
        paper::not_zero_improved(&Q, &polynomial, free, forced, &options(|_| ()), &mut rng(0))
    };
    assert_eq!([test(&[], &[0, 1]), test(&[0], &[1]), test(&[], &[1])], [Ok(true), Ok(true), Ok(false)]);
    assert!(
        matches!(test(&[1], &[1]), Err(Error::Invalid(_)))
            && matches!(test(&[2], &[]), Err(Error::Invalid(_)))
    );
}

#[test]
fn correction_2_a_minimal_support_carries_exponents() {
    let polynomial = Explicit::new(&[(7, &[3, 2])]);
    let term = paper::find_monomial(&Q, &polynomial, &polynomial.bounds(), &mut rng(0)).unwrap().unwrap();
    assert_eq!((term.coefficient, term.monomial.powers()), (Q.integer(7), &[(0, 3), (1, 2)][..]));
}

#[test]
fn correction_3_algorithm_4_keeps_the_rest_of_the_support() {
    for exponents in [[2, 2], [2, 1]] {
        let polynomial = Explicit::new(&[(5, &exponents)]);
        let term = paper::find_degree_two_monomial(&Q, &polynomial, &polynomial.bounds(), &mut rng(0))
            .unwrap()
            .unwrap();
        assert_eq!(Terms::from([(term.monomial, term.coefficient)]), polynomial.over(&Q));
    }
}

#[test]
fn correction_4_degree_two_shares_epsilon_among_3_to_the_n_terms() {
    // On the zero polynomial the only test repeats until its error is down to its share.
    let zero = Counted::new(Explicit { variables: 40, terms: Terms::new() });
    let options = options(|options| (options.epsilon, options.check) = (0.5, false));
    assert_eq!(paper::degree_two(&Q, &zero, &options, &mut rng(0)).unwrap().count(), 0);
    assert!(3f64.powi(40) * 0.5f64.powi(zero.calls() as i32) <= 0.5);
}

#[test]
fn correction_5_one_call_rounds_and_needs_a_denominator() {
    let polynomial = Explicit::new(&[(1, &[1, 1]), (-1, &[1, 0]), (-1, &[0, 0])]);
    holds_over_rationals(Q, OneCall, &polynomial, &polynomial.bounds());
    let third = Q.parse("1/3").unwrap();
    let thirds = poly_enum::from_fn(1, |q: &Rationals<_>, x| q.mul(&third, &x[0]));
    let mut options = polynomial.bounds();
    let run = |options: &_| {
        paper::one_call(&Q, &thirds, options, &mut rng(0)).unwrap().collect::<Result<Vec<_>, _>>()
    };
    assert!(matches!(run(&options), Err(Error::BrokenPromise { .. })));
    options.denominator = 6.try_into().unwrap();
    assert_eq!(run(&options).unwrap()[0].coefficient, third);
}

#[test]
fn correction_6_exponents_need_an_element_of_high_order() {
    // 2 has order 7 modulo 127, so it cannot tell x⁹ from x².
    let polynomial = Explicit::new(&[(3, &[9])]);
    let find = |prime| {
        paper::find_monomial(&PrimeField::new(prime).unwrap(), &polynomial, &polynomial.bounds(), &mut rng(0))
    };
    assert_eq!(find(127).unwrap().unwrap().monomial.exponent(0), 9);
    assert_eq!(find(17), Err(Error::FieldTooSmall { order: 17, needed: 18 }));
}

#[test]
fn correction_7_monotone_is_refused_in_a_finite_field() {
    let (field, polynomial) = (PrimeField::new(101).unwrap(), Explicit::new(&[(50, &[1, 0]), (51, &[0, 1])]));
    assert_eq!(polynomial.evaluate(&field, &[1, 1]), Ok(0));
    let run = gather(|visitor| {
        Monotone.over_field(&field, &polynomial, &polynomial.bounds(), &mut rng(0), visitor)
    });
    assert!(matches!(run, Err(Error::Invalid(_))));
}

#[test]
fn another_solution_in_both_directions() {
    let polynomial = Explicit::fitting(Delay, 5, 12, 1);
    let rng = &mut rng(0);
    let another = |known: &HashSet<Monomial>| match rng.random_range(0..9) {
        0 => Ok(None),
        1 => Ok(Some(Monomial::new([(0, 7)]))),
        2 => Ok(known.iter().next().cloned()),
        _ => paper::another_solution(
            paper::delay(&Q, &polynomial, &options(|_| ()), rng)?.map(|term| Ok(term?.monomial)),
            known,
        ),
    };
    let listed =
        paper::from_another_solution(another, |monomial| polynomial.terms.contains_key(monomial), 5, 1e-9)
            .unwrap();
    let mut listed: Vec<_> = listed.map(Result::unwrap).collect();
    listed.sort();
    assert!(listed.iter().eq(polynomial.terms.keys()));
}

#[test]
fn amplification_outlives_runs_that_stop_lie_repeat_or_fail() {
    for seed in 0..200 {
        let rng = &mut rng(seed);
        let start = || {
            let (fault, at) = (rng.random_range(0..12), rng.random_range(0..20));
            Ok((0..).map_while(move |i| match fault {
                0 if i >= at => None,
                1 if i >= at => Some(Ok(99)),
                2 if i >= at => Some(Ok(0)),
                3 if i >= at => Some(Err(Error::Unlucky)),
                _ => (i < 20).then_some(Ok((i + at) % 20)),
            }))
        };
        let mut listed: Vec<u32> =
            paper::amplify(start, |&solution| solution < 20, 1e-6).unwrap().map(Result::unwrap).collect();
        listed.sort();
        assert!(listed.into_iter().eq(0..20));
    }
}
