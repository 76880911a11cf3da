//! Projections, minors and evaluation in lanes, against naive expansion and evaluation point by point.

use std::ops::ControlFlow;

use crate::explicit::*;
use crate::naive::*;
use poly_arith::*;
use poly_enum::Algorithm::{self, BenOrTiwari, Projections};
use poly_enum::{
    Answer, BlackBox, Counted, Error, Expanded, ExpandedCoefficient, Expression, InterpolationOptions,
    Interpolator, Method, Monomial, Request, Term, from_fn,
};
use proptest::prelude::*;
use rand::RngExt;

const METHODS: [Option<Method>; 3] = [None, Some(Method::Minors), Some(Method::Interpolation(Projections))];
fn terms_of(expanded: &Expanded<Backend>) -> Terms<Rational> {
    let coefficient = |coefficient| match coefficient {
        ExpandedCoefficient::Word(word) => Q.integer(word),
        ExpandedCoefficient::Long(fraction) => Rational::clone(fraction),
    };
    let terms: Terms<_> = expanded
        .coefficients()
        .enumerate()
        .map(|(index, own)| (Monomial::new(expanded.powers(index)), coefficient(own)))
        .collect();
    assert_eq!(terms.len(), expanded.terms());
    terms
}

proptest! {
    #![proptest_config(config(80))]

    #[test]
    fn every_method_equals_naive_expansion(order in 0..5usize, stride in prop_oneof![Just(1u64), Just(1), Just(1024), Just(1_000_003)], threads in 1..3usize, seed: u64) {
        let rng = &mut rng(seed);
        let naive = random_expression(order, stride, rng);
        let expression = Expression::parse(&format!("{VARIABLES}{}", naive.text)).unwrap();
        let options = options(|options| options.threads = threads);
        for method in METHODS {
            let expanded = expression.expand(&Backend, method, &options, rng).unwrap().unwrap();
            assert_eq!(terms_of(&expanded), naive.terms, "{method:?} on {}", naive.text);
            assert!(method.is_none_or(|method| method == expanded.method()));
        }
        assert_eq!(projected(|by, visitor| by.over_rationals(&Q, &expression, &options, rng, visitor)), (Projections, naive.terms));
    }

    #[test]
    fn lanes_equal_evaluation_point_by_point(order in 0..7usize, count in 30..300usize, bits in prop_oneof![Just(17u32), Just(50), Just(63)], seed: u64) {
        let rng = &mut rng(seed);
        let expression = Expression::parse(&format!("{VARIABLES}{}", random_expression(order.min(4 + order % 3), 1, rng).text)).unwrap();
        let field = Montgomery::new(PrimeField::random(bits, rng)).unwrap();
        // Small coordinates make pivots vanish.
        let mut point = || [(); 3].map(|()| field.element(if rng.random() { rng.random() } else { rng.random_range(0..2) })).to_vec();
        let points: Vec<_> = (0..count).map(|_| point()).collect();
        let one_by_one = |points: &[Vec<u64>]| points.iter().map(|point| expression.evaluate(&field, point)).collect::<Result<Vec<_>, _>>();
        assert_eq!(expression.evaluate_batch(&field, &points), one_by_one(&points));
        let step = |point: &Vec<u64>| Some(point.iter().zip(&points[1]).map(|(a, b)| field.mul(a, b)).collect());
        let sequence: Vec<_> = std::iter::successors(Some(points[0].clone()), step).take(count).collect();
        assert_eq!(expression.evaluate_geometric(&field, &points[0], &points[1], count), one_by_one(&sequence));
    }

    #[test]
    fn projections_of_opaque_boxes(variables in prop_oneof![0..5usize, Just(45)], terms in 0..200usize, seed: u64) {
        let (polynomial, rng) = (Explicit::fitting(Projections, variables, terms, seed), &mut rng(seed));
        // The last prime lacks the roots of unity.
        let (prime, expected) = [(998_244_353, Projections), ((29 << 57) + 1, Projections), ((1 << 61) - 1, BenOrTiwari)][seed as usize % 3];
        let field = PrimeField::new(prime).unwrap();
        assert_eq!(projected(|by, visitor| by.modulo(&field, &polynomial, &InterpolationOptions::default(), rng, visitor)), (expected, polynomial.over(&field)));
    }
}

/// The algorithm that ran when projections were asked for, and its terms.
fn projected<E: Send + std::fmt::Debug + PartialEq>(
    run: impl FnOnce(
        Interpolator,
        &mut (dyn FnMut(Term<E>) -> ControlFlow<()> + Send),
    ) -> Result<Answer<E>, Error>,
) -> (Algorithm, Terms<E>) {
    let mut algorithm = None;
    let terms = gather(|visitor| {
        let answer = run(Interpolator::new(Some(Projections), Request::Terms), visitor)?;
        algorithm = Some(answer.algorithm);
        Ok(answer.flow)
    });
    let terms = terms.unwrap();
    (algorithm.unwrap(), terms)
}

#[test]
fn terms_that_share_every_bucket_and_primes_that_hide_terms() {
    let own_primes =
        (63..1u64 << 12).step_by(2).map(|odd| (odd << (49 - odd.ilog2())) + 1).filter(|&odd| is_prime(odd));
    let of_own_primes: Vec<_> =
        own_primes.take(12).enumerate().map(|(power, prime)| format!("{prime}*x^{power}")).collect();
    for (text, expected) in [
        ("x^1073741825 + x + y", BenOrTiwari),
        ("(63*2^44 + 1)*x + y^2", Projections),
        ("x/(63*2^44 + 1) + y^2", Projections),
        (&of_own_primes.join(" + "), Projections),
    ] {
        let (expression, options) = (Expression::parse(text).unwrap(), InterpolationOptions::default());
        let multiplied =
            expression.expand(&Backend, Some(Method::Minors), &options, &mut rng(1)).unwrap().unwrap();
        let found =
            projected(|by, visitor| by.over_rationals(&Q, &expression, &options, &mut rng(1), visitor));
        assert_eq!(found, (expected, terms_of(&multiplied)), "{text}");
    }
}

#[test]
fn both_methods_agree_on_a_large_toeplitz_determinant() {
    let row = |i: usize| {
        format!("[{}]", (0..11).map(|j| format!("x{}", i.abs_diff(j))).collect::<Vec<_>>().join(","))
    };
    let expression =
        Expression::parse(&format!("det([{}])", (0..11).map(row).collect::<Vec<_>>().join(","))).unwrap();
    let [projected, multiplied] = [METHODS[2], METHODS[1]].map(|method| {
        terms_of(
            &expression
                .expand(&Backend, method, &InterpolationOptions::default(), &mut rng(1))
                .unwrap()
                .unwrap(),
        )
    });
    assert!(projected == multiplied);
    // FLINT finds as many.
    assert_eq!(projected.len(), 90_296);
}

#[test]
fn a_coefficient_past_the_limit_is_refused_before_any_prime_is_used() {
    let expression = Expression::parse("3^1000000*(a + b + c)^9").unwrap();
    let options = InterpolationOptions::default();
    let outcome = expression.expand(&Backend, METHODS[2], &options, &mut rng(1));
    assert_eq!((outcome.err(), options.progress.calls()), (Some(Error::CoefficientLimit(1 << 18)), 0));
}

#[test]
fn a_result_beyond_the_memory_is_refused_with_its_size() {
    let expression = Expression::parse("(a + b + c + d + e + f + g + h + i + j)^30").unwrap();
    let options = options(|options| options.result_memory = Some(8 << 20));
    match expression.expand(&Backend, None, &options, &mut rng(1)) {
        Err(Error::ResultTooLarge { terms, needed, .. }) => {
            assert!(needed > 8 << 20 && (0.7..1.3).contains(&(terms / 211_915_132.0)))
        }
        other => panic!("{:?}", other.map(|expanded| expanded.map(|expanded| expanded.terms()))),
    }
}

#[test]
fn so_is_a_multilinear_one() {
    let factors: Vec<String> = (0..30).map(|index| format!("(x{index} + 1)")).collect();
    let options = options(|options| options.result_memory = Some(1 << 20));
    let refusal =
        Expression::parse(&factors.join("*")).unwrap().expand(&Backend, None, &options, &mut rng(1));
    assert!(matches!(refusal, Err(Error::ResultTooLarge { .. })));
}

#[test]
fn a_slow_box_keeps_the_fewest_calls() {
    let field = PrimeField::new((29 << 57) + 1).unwrap();
    let slow = Counted::new(from_fn(2, |f: &PrimeField, x| {
        let started = std::time::Instant::now();
        while started.elapsed().as_micros() < 3 {}
        f.mul(&f.pow(&f.add(&x[0], &1), 139), &f.pow(&f.add(&x[1], &1), 139))
    }));
    let terms = gather(|visitor| {
        Ok(Interpolator::new(None, Request::Terms)
            .over_field(&field, &slow, &InterpolationOptions::default(), &mut rng(1), visitor)?
            .flow)
    });
    assert_eq!(terms.unwrap().len(), 140 * 140);
    assert!(slow.calls() < 140 * 140 * 21 / 10, "{}", slow.calls());
}
