//! The diagram of a black box against explicit polynomials, and the calls that it and `auto` make.

use std::ops::ControlFlow;

use crate::explicit::*;
use poly_arith::*;
use poly_enum::Algorithm::{self, BenOrTiwari, Delay, Diagram};
use poly_enum::engine::Factored;
use poly_enum::{
    BlackBox, Counted, Error, Expression, InterpolationOptions, Interpolator, Monomial, Request,
    from_arithmetic,
};
use poly_linalg::{Matrix, determinant};
use proptest::prelude::*;

const Q: Rationals<Backend> = Rationals(Backend);
type Rational = <Rationals<Backend> as Ring>::Elem;

trait AnyBox: BlackBox<Rationals<Backend>> + BlackBox<PrimeField> + Sync {}
impl<B: BlackBox<Rationals<Backend>> + BlackBox<PrimeField> + Sync> AnyBox for B {}

fn expanded<R: Ring>(ring: &R, polynomial: &Factored<R::Elem>) -> Terms<R::Elem> {
    let visit = |visitor: &mut (dyn FnMut(poly_enum::Term<R::Elem>) -> ControlFlow<()> + Send)| {
        Ok(polynomial.visit(ring, |support, coefficient| {
            visitor(poly_enum::Term { coefficient, monomial: Monomial::multilinear(support) })
        }))
    };
    gather(visit).unwrap()
}

/// The diagram over ℚ if one was found, and the calls made.
fn whole(algorithm: Option<Algorithm>, black_box: &impl AnyBox) -> (Option<Factored<Rational>>, u64) {
    let counted = Counted::new(black_box);
    let interpolator = Interpolator::new(algorithm, Request::Diagram);
    let answer =
        interpolator.over_rationals(&Q, &counted, &InterpolationOptions::default(), &mut rng(1), &mut |_| {
            ControlFlow::Continue(())
        });
    (answer.unwrap().diagram, counted.calls())
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn equal_to_the_explicit_polynomial(variables in 0..9usize, terms in 0..60usize, memory in prop_oneof![Just(0u64), Just(1500), Just(1 << 30)], seed: u64) {
        let polynomial = Explicit::fitting(Delay, variables, terms, seed);
        let options = options(|options| options.memory = memory);
        let rng = &mut rng(seed);
        assert_eq!(gather(|visitor| Diagram.over_rationals(&Q, &polynomial, &options, rng, visitor)), Ok(polynomial.over(&Q)));
        for prime in [2, 3, 37, 101, 65_537, (1 << 61) - 1] {
            let field = PrimeField::new(prime).unwrap();
            let expected = polynomial.over(&field);
            assert_eq!(gather(|visitor| Diagram.modulo(&field, &polynomial, &options, rng, visitor)).as_ref(), Ok(&expected));
            let mut diagram = None;
            let streamed = gather(|visitor| {
                let answer = Interpolator::new(Some(Diagram), Request::Diagram).modulo(&field, &polynomial, &options, rng, visitor)?;
                diagram = answer.diagram;
                Ok(answer.flow)
            });
            assert_eq!(diagram.map_or(streamed.unwrap(), |diagram| expanded(&field, &diagram)), expected);
        }
    }

    #[test]
    fn auto_is_right_and_a_higher_degree_is_refused(variables in 1..6usize, terms in 1..20usize, seed: u64) {
        let (polynomial, options, rng) = (Explicit::fitting(Algorithm::DegreeTwo, variables, terms, seed), InterpolationOptions::default(), &mut rng(seed));
        for request in [Request::Terms, Request::FirstTerms] {
            let auto = gather(|visitor| Ok(Interpolator::new(None, request).over_rationals(&Q, &polynomial, &options, rng, visitor)?.flow));
            assert_eq!(auto, Ok(polynomial.over(&Q)));
        }
        let is_multilinear = polynomial.terms.keys().flat_map(Monomial::powers).all(|power| power.1 == 1);
        match gather(|visitor| Diagram.over_rationals(&Q, &polynomial, &options, rng, visitor)) {
            Ok(terms) => assert!(is_multilinear && terms == polynomial.over(&Q)),
            Err(error) => assert!(!is_multilinear && matches!(error, Error::BrokenPromise { .. })),
        }
    }
}

#[test]
fn long_and_fractional_coefficients() {
    let expression = Expression::parse("(a + 1)*(b - 2/3)*(10^30*c + d/7^40)*(e + 5^200) + a*b").unwrap();
    let by = |algorithm: Algorithm| {
        gather(|visitor| {
            algorithm.over_rationals(&Q, &expression, &InterpolationOptions::default(), &mut rng(1), visitor)
        })
        .unwrap()
    };
    assert_eq!(by(Diagram), by(BenOrTiwari));
    assert_eq!(expanded(&Q, &whole(Some(Diagram), &expression).0.unwrap()), by(BenOrTiwari));
}

struct Determinant(usize);

impl<F: Field> BlackBox<F> for Determinant {
    fn variables(&self) -> usize {
        self.0 * self.0
    }
    fn evaluate(&self, field: &F, point: &[F::Elem]) -> Result<F::Elem, Error> {
        Ok(determinant(field, &Matrix::from_fn(self.0, self.0, |i, j| point[i * self.0 + j].clone()))
            .unwrap())
    }
}

#[test]
fn structure_takes_fewer_calls_than_there_are_terms() {
    let (diagram, calls) = whole(Some(Diagram), &Determinant(10));
    assert_eq!(diagram.unwrap().terms(&Backend), Backend.integer(3_628_800));
    assert!(calls <= 130_000, "{calls}");

    let symmetric = from_arithmetic(40, |numbers, x| {
        let mut sums = vec![numbers.integer(0); 11];
        sums[0] = numbers.integer(1);
        x.iter().for_each(|&x| {
            (1..11).rev().for_each(|degree| sums[degree] = sums[degree] + x * sums[degree - 1])
        });
        Ok(sums[10])
    });
    let (diagram, calls) = whole(Some(Diagram), &symmetric);
    assert_eq!(diagram.unwrap().terms(&Backend), Backend.integer(847_660_528));
    assert!(calls <= 4000, "{calls}");
    let (diagram, auto) = whole(None, &symmetric);
    assert!(diagram.is_some() && auto <= 4 * calls, "{auto} against {calls}");
}

#[test]
fn auto_loses_little_on_random_polynomials() {
    for (variables, terms) in [(48, 3), (12, 40), (48, 300)] {
        let polynomial = Explicit::fitting(Delay, variables, terms, 1);
        let (sparse, auto) = (whole(Some(BenOrTiwari), &polynomial).1, whole(None, &polynomial).1);
        assert!(2 * auto <= 3 * sparse, "{auto} against {sparse}");
    }
}

#[test]
fn the_first_terms_come_early_and_are_checked() {
    let (counted, mut terms) = (Counted::new(Determinant(12)), 0);
    let answer = Interpolator::new(None, Request::FirstTerms).over_rationals(
        &Q,
        &counted,
        &InterpolationOptions::default(),
        &mut rng(1),
        &mut |_| {
            terms += 1;
            if terms == 5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    );
    assert!(answer.unwrap().flow.is_break() && counted.calls() < 5000, "{}", counted.calls());

    // This box changes after the first term, which only the comparison at the stop can notice.
    let stopped = std::sync::atomic::AtomicI64::new(0);
    let fickle =
        from_arithmetic(2, |_, x| Ok(x[0] * (1 + stopped.load(std::sync::atomic::Ordering::Relaxed)) + x[1]));
    let outcome =
        Diagram.over_rationals(&Q, &fickle, &InterpolationOptions::default(), &mut rng(1), &mut |_| {
            stopped.store(1, std::sync::atomic::Ordering::Relaxed);
            ControlFlow::Break(())
        });
    assert!(matches!(outcome, Err(Error::BrokenPromise { .. })));
}

#[test]
fn a_closure_can_fail() {
    let failing = from_arithmetic(1, |_, _| Err("no licence".into()));
    let outcome = gather(|visitor| {
        BenOrTiwari.over_rationals(&Q, &failing, &InterpolationOptions::default(), &mut rng(1), visitor)
    });
    assert_eq!(outcome, Err(Error::BlackBox("no licence".into())));
    assert_eq!(
        from_arithmetic(1, |_, x| Ok(1 / x[0])).evaluate(&Q, &[Q.zero()]),
        Err(Error::Undefined(None))
    );
}
