//! Ben-Or/Tiwari, Zippel and Klivans–Spielman against explicit polynomials.

use std::ops::ControlFlow;

use crate::explicit::*;
use poly_arith::*;
use poly_enum::Algorithm::{self, *};
use poly_enum::{BlackBox, Counted, Error, Expression, Interpolator, Monomial, Request, from_fn, sparse};
use proptest::prelude::*;
use rand::RngExt;

const Q: Rationals<Backend> = Rationals(Backend);
const SMOOTH: u64 = (29 << 57) + 1;
const MODULAR: [Algorithm; 3] = [BenOrTiwari, Zippel, KlivansSpielman];

fn random(variables: usize, terms: usize, factors: usize, degree: u64) -> Explicit {
    let rng = &mut rng(terms as u64);
    let mut term = || {
        (
            Monomial::new(
                (0..factors).map(|_| (rng.random_range(0..variables as u32), rng.random_range(1..=degree))),
            ),
            rng.random_range(1..1 << 40),
        )
    };
    Explicit { variables, terms: (0..terms).map(|_| term()).collect() }
}

proptest! {
    #![proptest_config(config(90))]

    #[test]
    fn any_polynomial_over_any_field(index in 0..3usize, variables in 0..5usize, terms in 0..14usize, bounded: bool, threads in 1..3usize, seed: u64) {
        let (algorithm, polynomial) = (MODULAR[index], Explicit::fitting(Zippel, variables, terms, seed));
        let mut options = if bounded { polynomial.bounds() } else { options(|_| ()) };
        (options.threads, options.terms) = (threads, bounded.then_some(terms as u64 + seed % 3));
        for algorithm in [algorithm, BenOrTiwariDeterministic].into_iter().take(1 + usize::from(bounded)) {
            assert_eq!(gather(|visitor| algorithm.over_rationals(&Q, &polynomial, &options, &mut rng(seed), visitor)), Ok(polynomial.over(&Q)));
        }
        let field = PrimeField::new([SMOOTH, 101, 65_537, 1_000_003, (1 << 61) - 1, 251][seed as usize % 6]).unwrap();
        assert_eq!(gather(|visitor| algorithm.modulo(&field, &polynomial, &options, &mut rng(seed), visitor)), Ok(polynomial.over(&field)));
    }

    #[test]
    fn a_false_bound_is_an_error_or_does_no_harm(index in 0..4usize, terms in 1..9usize, bound in 0..6u64, seed: u64) {
        let polynomial = Explicit::fitting(Zippel, 3, terms, seed);
        let options = options(|options| (options.degree, options.terms) = if index == 3 || seed % 3 == 0 { (None, Some(bound)) } else { (Some(bound), None) });
        let algorithm = MODULAR.get(index).copied().unwrap_or(BenOrTiwariDeterministic);
        match gather(|visitor| algorithm.over_rationals(&Q, &polynomial, &options, &mut rng(seed), visitor)) {
            Err(error) => assert!(matches!(error, Error::BrokenPromise { .. }), "{error}"),
            Ok(found) => assert_eq!(found, polynomial.over(&Q)),
        }
    }
}

#[test]
fn tiny_and_huge_prime_fields() {
    let polynomial = Explicit::new(&[(1, &[5, 0]), (-1, &[1, 2]), (7, &[0, 0])]);
    let huge = BigPrimeField::new(Backend, Backend.natural((1 << 89) - 1)).unwrap();
    for algorithm in MODULAR {
        let (two, options) = (PrimeField::new(2).unwrap(), polynomial.bounds());
        assert_eq!(
            gather(|visitor| algorithm.modulo(&two, &polynomial, &options, &mut rng(0), visitor)),
            Ok(polynomial.over(&two))
        );
        assert_eq!(
            gather(|visitor| algorithm.over_field(&huge, &polynomial, &options, &mut rng(0), visitor)),
            Ok(polynomial.over(&huge))
        );
    }
}

#[test]
fn exponents_need_not_fit_a_word() {
    for polynomial in [random(200, 60, 30, 2), random(5, 60, 4, 1_000_000)] {
        for (algorithm, options) in [
            (BenOrTiwari, polynomial.bounds()),
            (BenOrTiwari, options(|_| ())),
            (KlivansSpielman, polynomial.bounds()),
        ] {
            assert_eq!(
                gather(|visitor| algorithm.over_rationals(&Q, &polynomial, &options, &mut rng(0), visitor)),
                Ok(polynomial.over(&Q))
            );
        }
    }
}

#[test]
fn calls_for_each_term() {
    let field = PrimeField::new(SMOOTH).unwrap();
    for (polynomial, most) in [(random(12, 1500, 6, 2), 2.1), (random(20, 1000, 10, 1), 3.1)] {
        let counted = Counted::new(&polynomial);
        let terms = sparse::ben_or_tiwari(&field, &counted, &polynomial.bounds(), &mut rng(0)).unwrap();
        assert!(
            terms.len() == polynomial.terms.len() && counted.calls() as f64 <= most * terms.len() as f64,
            "{}",
            counted.calls()
        );
    }
    let polynomial = random(4, 9, 3, 3);
    let counted = Counted::new(&polynomial);
    sparse::ben_or_tiwari_deterministic(
        &Q,
        &counted,
        &options(|options| (options.terms, options.check) = (Some(12), false)),
    )
    .unwrap();
    assert_eq!(counted.calls(), 24);
}

#[test]
fn a_dense_polynomial_takes_one_call_for_each_term() {
    // Dense up to a total degree, in one total degree, and up to a degree in each variable.
    for (text, terms) in [
        ("(1 + a + 2*b + c - d)^14", 3060),
        ("(a + b + c + 3*d + e)^14", 3060),
        ("(1 + a)^14 * (2 + b)^9 * (1 - c)^19", 3000),
    ] {
        let (expression, field) = (Expression::parse(text).unwrap(), PrimeField::new(SMOOTH).unwrap());
        let expected =
            gather(|visitor| Zippel.over_field(&field, &expression, &options(|_| ()), &mut rng(0), visitor));
        let counted = Counted::new(&expression);
        let auto = Interpolator::new(None, Request::Terms);
        let found = gather(|visitor| {
            Ok(auto.over_field(&field, &counted, &options(|_| ()), &mut rng(0), visitor)?.flow)
        });
        assert_eq!(found, expected);
        assert_eq!(found.unwrap().len(), terms);
        assert!(counted.calls() as f64 <= 1.15 * terms as f64, "{text}: {}", counted.calls());
    }
}

#[test]
fn unlucky_primes_and_long_coefficients_lose_nothing() {
    // These are the first primes that are tried.
    let (p, q) = (SMOOTH, (27u64 << 56) + 1);
    for (text, expected) in [
        (format!("{p}*{q}*x^3 + y"), vec![(u128::from(p) * u128::from(q)).to_string(), "1".into()]),
        (format!("x/{p} + {q}*y - 1/{q}"), vec![format!("1/{p}"), q.to_string(), format!("-1/{q}")]),
        (format!("{p}*x"), vec![p.to_string()]),
        ("(-7/3)^301*x*y + 5".into(), vec![Q.pow(&Q.parse("-7/3").unwrap(), 301).to_string(), "5".into()]),
    ] {
        for algorithm in MODULAR {
            let expression = Expression::parse(&text).unwrap();
            let found = gather(|visitor| {
                algorithm.over_rationals(&Q, &expression, &options(|_| ()), &mut rng(0), visitor)
            })
            .unwrap();
            assert!(
                found.len() == expected.len()
                    && found.values().all(|value| expected.contains(&value.to_string())),
                "{algorithm:?} {text}"
            );
        }
    }
}

#[test]
fn what_is_no_polynomial_is_refused() {
    let pole = from_fn(2, |f: &PrimeField, x| f.add(&x[0], &f.inverse(&x[1]).unwrap()));
    let noise = from_fn(30, |f: &PrimeField, x| f.element(x[0].reverse_bits()));
    for algorithm in MODULAR {
        let field = PrimeField::new(SMOOTH).unwrap();
        let run = |black_box: &(dyn BlackBox<PrimeField> + Sync), degree| {
            gather(|visitor| {
                algorithm.over_field(
                    &field,
                    black_box,
                    &options(|options| options.degree = degree),
                    &mut rng(0),
                    visitor,
                )
            })
            .unwrap_err()
        };
        assert!(run(&pole, None).to_string().contains("no polynomial"));
        assert!(matches!(run(&noise, Some(3)), Error::BrokenPromise { .. }));
    }
}

#[test]
fn klivans_spielman_streams_from_an_astronomical_polynomial() {
    let product =
        Expression::parse(&(0..30).map(|i| format!("(x{i}^3 + 2)")).collect::<Vec<_>>().join("*")).unwrap();
    let mut seen = 0;
    let flow = KlivansSpielman.over_rationals(
        &Q,
        &product,
        &options(|options| options.degree = Some(3)),
        &mut rng(0),
        &mut |term| {
            assert_eq!(term.coefficient, Q.integer(1 << (30 - term.monomial.powers().len())));
            seen += 1;
            if seen == 5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    );
    assert_eq!(flow, Ok(ControlFlow::Break(())));
}
