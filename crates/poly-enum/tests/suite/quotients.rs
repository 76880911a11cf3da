//! Quotients of polynomials, against the sides that they were made from.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::explicit::*;
use poly_arith::*;
use poly_enum::quotient::{self, Quotient, QuotientBox};
use poly_enum::{Error, InterpolationOptions, Monomial, RationalExpression, Term};
use proptest::prelude::*;
use rand::RngExt;
use rand::rngs::StdRng;

const Q: Rationals<Backend> = Rationals(Backend);
type Polynomial = BTreeMap<Monomial, <Rationals<Backend> as Ring>::Elem>;

/// The calls of the expressions together, modulo each prime.
type Calls = RefCell<BTreeMap<u64, usize>>;

fn together<'a>(
    expressions: &'a [RationalExpression],
    calls: &'a Calls,
) -> impl QuotientBox<PrimeField> + 'a {
    quotient::from_fn(
        expressions[0].names().len(),
        expressions.len(),
        move |field: &PrimeField, point: &[u64]| {
            *calls.borrow_mut().entry(field.modulus()).or_default() += 1;
            Ok(expressions
                .iter()
                .map(|expression| Some(expression.replies(field, &[point.to_vec()]).unwrap()[0].as_ref()?[0]))
                .collect())
        },
    )
}

fn random_polynomial(variables: u32, terms: usize, degree: u64, bits: usize, rng: &mut StdRng) -> Polynomial {
    let term = |_| {
        let size = Backend.random_below(&Backend.shift_left(&Backend.one(), bits), rng).unwrap();
        let value = Q.fraction(
            &Backend.add(&size, &Backend.one()),
            &Backend.integer([1, -1, 7][rng.random_range(0..3)]),
        );
        (
            Monomial::new((0..variables).map(|variable| (variable, rng.random_range(0..=degree)))),
            value.unwrap(),
        )
    };
    (0..terms).map(term).collect()
}

fn text(polynomial: &Polynomial) -> String {
    let term = |(monomial, value): (&Monomial, _)| {
        monomial
            .powers()
            .iter()
            .fold(format!("({value})"), |text, (variable, power)| format!("{text}*x{variable}^{power}"))
    };
    format!("({})", polynomial.iter().map(term).collect::<Vec<_>>().join(" + "))
}

/// Whether the quotient's terms are those of the two sides, times one constant.
fn is_proportional(found: &Quotient<<Rationals<Backend> as Ring>::Elem>, sides: [&Polynomial; 2]) -> bool {
    let scale = &sides[1][&found.denominator[0].monomial];
    let scaled = |terms: &[Term<_>]| {
        terms
            .iter()
            .map(|term| (term.monomial.clone(), Q.mul(&term.coefficient, scale)))
            .collect::<Polynomial>()
    };
    scaled(&found.numerator) == *sides[0] && scaled(&found.denominator) == *sides[1]
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn common_factors_cancel(
        (variables, degree, terms) in prop_oneof![Just((1, 9, 5)), Just((2, 2, 30)), Just((3, 6, 4)), Just((14, 1, 3))],
        bits in prop_oneof![Just(4usize), Just(200)],
        has_constant: bool,
        seed: u64,
    ) {
        let rng = &mut rng(seed);
        let [mut above, mut below, common] = [bits, bits, 3].map(|bits| random_polynomial(variables, terms, degree, bits, rng));
        // The denominator is monic and linear in a variable that the numerator lacks, so the two are coprime.
        above.insert(Monomial::default(), Q.integer(1009));
        below.retain(|monomial, _| has_constant || monomial.total_degree() > 0);
        below.insert(Monomial::new([(variables, 1)]), Q.one());
        let all: String = (0..variables).map(|variable| format!("x{variable}^0*")).collect();
        let (top, bottom, common) = (text(&above), text(&below), text(&common));
        for written in [format!("{all}{top}/{bottom}"), format!("{all}{top}*{common}/({bottom}*{common})")] {
            let expression = RationalExpression::parse(&written).unwrap();
            let found = expression.in_lowest_terms(&Backend, &InterpolationOptions::default(), rng).unwrap();
            assert!(is_proportional(&found, [&above, &below]), "{written}");
            for prime in [1_000_003, (1 << 61) - 1] {
                let field = PrimeField::new(prime).unwrap();
                let image = quotient::over_field(&field, &expression, &InterpolationOptions::default(), rng).unwrap().remove(0);
                let reduced = found.numerator.iter().chain(&found.denominator).map(|term| Q.residue(&term.coefficient, &field).unwrap());
                assert!(reduced.eq(image.numerator.iter().chain(&image.denominator).map(|term| term.coefficient)));
            }
        }
    }
}

fn sizes(text: &str) -> [usize; 2] {
    let expression = RationalExpression::parse(text).unwrap();
    let found =
        quotient::over_rationals(&Backend, &expression, &InterpolationOptions::default(), &mut rng(0))
            .unwrap()
            .remove(0);
    assert_eq!(
        found,
        expression.in_lowest_terms(&Backend, &InterpolationOptions::default(), &mut rng(1)).unwrap()
    );
    [found.numerator.len(), found.denominator.len()]
}

#[test]
fn degenerate_quotients_and_unlucky_primes() {
    for (text, expected) in [
        ("0/(x + y)", [0, 1]),
        ("3/4", [1, 1]),
        ("(x + y)/(x + y)", [1, 1]),
        ("1/(x*y*z)", [1, 1]),
        ("(1/a + 1/b)/(1/a - 1/b)", [2, 2]),
        ("1/(1 + 1/(1 + 1/x))", [2, 2]),
        // This is among the first primes that are tried.
        ("(x + 1)/((29*2^57 + 1)*x^2 + x + 1)", [2, 3]),
        ("(x + 1/(29*2^57 + 1))/(x - y)", [2, 2]),
    ] {
        assert_eq!(sizes(text), expected, "{text}");
    }
}

#[test]
fn a_denominator_made_of_our_own_primes_is_survived() {
    let candidates =
        (1..1u64 << 12).step_by(2).flat_map(|odd| [61, 60].map(|top| (odd << (top - odd.ilog2())) + 1));
    let primes: Vec<String> =
        candidates.filter(|&odd| is_prime(odd)).take(40).map(|prime| prime.to_string()).collect();
    assert_eq!(sizes(&format!("(x + 1)/((x + 1)*(y + 1/({})))", primes.join("*"))), [1, 2]);
}

#[test]
fn calls_stay_below_the_published_ones() {
    let powers = |range: std::ops::Range<u32>| {
        range.map(|index| format!("z{index}^20")).collect::<Vec<_>>().join(" + ")
    };
    // FireFly 2.0, in Table 2 of Klappert, Klein and Lange, arXiv:2004.01463.
    for (text, terms, published) in [
        (format!("({})/({} - ({}))", powers(0..20), powers(0..10), powers(10..20)), 40, 951),
        ("(a^100 + b^200 + c^300)/(a*b*c*d*e + (a*b*c*d*e)^4)".into(), 5, 1285),
        ("((1 + a + b + c + d + e)^17 - 1)/(d - b + (a*b*c*d*e)^10)".into(), 26_336, 26_739),
        ("((1 + a + b + c + d + e)^20 - 1)/(d - b + (a*b*c*d*e)^10)".into(), 53_132, 53_213),
    ] {
        let (expressions, calls) = ([RationalExpression::parse(&text).unwrap()], Calls::default());
        let field = PrimeField::new((29 << 57) + 1).unwrap();
        let found = quotient::over_field(
            &field,
            &together(&expressions, &calls),
            &InterpolationOptions::default(),
            &mut rng(0),
        )
        .unwrap();
        assert_eq!(found[0].numerator.len() + found[0].denominator.len(), terms);
        assert!(calls.borrow()[&field.modulus()] <= published, "{calls:?} for {text}");
    }
}

#[test]
fn outputs_share_calls_and_further_primes_take_one_for_each_coefficient() {
    let texts =
        ["(3^200 + a + b + c)^5/(1 + a*b)", "(1 + a - b)^3/(a + b + c)", "5^90*(a + b)^4/(a - 7^50*c)"];
    let expressions = texts.map(|text| RationalExpression::parse(text).unwrap());
    let run = |expressions: &[RationalExpression]| {
        let calls = Calls::default();
        let found = quotient::over_rationals(
            &Backend,
            &together(expressions, &calls),
            &InterpolationOptions::default(),
            &mut rng(0),
        );
        (found.unwrap(), calls.into_inner().into_values().collect::<Vec<_>>())
    };
    let (all, calls) = run(&expressions);
    let alone = [0, 1, 2].map(|index| run(&expressions[index..=index]));
    for (found, (own, calls)) in all.iter().zip(&alone) {
        assert_eq!(*found, own[0]);
        assert_eq!(
            calls.iter().filter(|&&calls| calls > found.numerator.len() + found.denominator.len()).count(),
            1
        );
    }
    assert!(5 * calls.iter().sum::<usize>() <= 6 * alone[0].1.iter().sum::<usize>());
}

#[test]
fn a_box_that_is_no_quotient_gets_an_error() {
    let field = PrimeField::new(1_000_003).unwrap();
    let run = |black_box: &dyn QuotientBox<PrimeField>| {
        quotient::over_field(&field, black_box, &InterpolationOptions::default(), &mut rng(0))
    };
    assert_eq!(
        run(&quotient::from_fn(1, 1, |_: &PrimeField, _: &[u64]| Ok(None))),
        Err(Error::Undefined(None))
    );
    let noise =
        quotient::from_fn(1, 1, |_: &PrimeField, point: &[u64]| Ok(Some(vec![point[0].count_ones().into()])));
    assert!(run(&noise).unwrap_err().to_string().contains("no quotient"));
}

#[test]
fn a_box_with_few_values_does_not_pass_for_a_constant() {
    let parity = quotient::from_fn(1, 1, |_: &PrimeField, point: &[u64]| Ok(Some(vec![point[0] % 2])));
    for seed in 0..16 {
        let outcome =
            quotient::over_rationals(&Backend, &parity, &InterpolationOptions::default(), &mut rng(seed));
        assert!(outcome.is_err(), "{outcome:?} with the seed {seed}");
    }
}

#[test]
fn a_box_that_has_failed_a_check_must_pass_a_longer_one() {
    let field = PrimeField::new((29 << 57) + 1).unwrap();
    // The calls of a run on the box x, which is wrong at the calls with these numbers.
    let calls = |lies: &[usize]| {
        let made = std::cell::Cell::new(0);
        let mostly_x = quotient::from_fn(1, 1, |field: &PrimeField, point: &[u64]| {
            made.set(made.get() + 1);
            Ok(Some(vec![field.add(&point[0], &lies.contains(&made.get()).into())]))
        });
        let found =
            quotient::over_field(&field, &mostly_x, &InterpolationOptions::default(), &mut rng(0)).unwrap();
        assert_eq!(found[0].numerator, [Term { coefficient: 1, monomial: Monomial::multilinear(&[0]) }]);
        made.get()
    };
    let honest = calls(&[]);
    let after_one_lie = calls(&[honest]);
    assert!(after_one_lie >= 2 * honest + 15, "{honest} and {after_one_lie}");
    assert!(calls(&[honest, after_one_lie]) > after_one_lie + honest);
}

#[test]
fn a_power_that_the_modulus_hides_is_refused() {
    for (text, prime) in [
        ("(x^65537 + y)/(x + 1)", 65_537),
        ("(x + y)/(x^65538 + y)", 65_537),
        ("(x^1000000007 - x + 1)/(x + 2)", 1_000_000_007),
    ] {
        let (expression, field) = (RationalExpression::parse(text).unwrap(), PrimeField::new(prime).unwrap());
        let outcome =
            quotient::over_field(&field, &expression, &InterpolationOptions::default(), &mut rng(0));
        assert!(outcome.unwrap_err().to_string().contains("cannot tell x^p from x"), "{text}");
    }
    let cancelling = RationalExpression::parse("x^65537*y/(x^65537*(x + 1))").unwrap();
    let found = quotient::over_field(
        &PrimeField::new(65_537).unwrap(),
        &cancelling,
        &InterpolationOptions::default(),
        &mut rng(0),
    );
    assert_eq!(found.unwrap()[0].denominator.len(), 2);
}
