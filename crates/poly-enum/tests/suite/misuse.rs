//! Boxes that break their promises, and arguments at the ends of their range.

use std::sync::Mutex;

use crate::explicit::*;
use poly_arith::*;
use poly_enum::Algorithm::*;
use poly_enum::engine::{self, Cursor};
use poly_enum::{BlackBox, Error, Expression, Form, Monomial, Pencil, Subtracted, Term, from_fn, sparse};

const Q: Rationals<Backend> = Rationals(Backend);

#[test]
fn a_power_of_the_characteristic_is_not_taken_for_its_base() {
    for (text, prime) in [
        ("x^7*y+z", 7),
        ("x^101", 101),
        ("x^100 - 1 + y", 101),
        ("x^4096*y", 2),
        ("x^4294967311", 4294967311),
    ] {
        let (expression, field) = (Expression::parse(text).unwrap(), PrimeField::new(prime).unwrap());
        let bounds = options(|options| options.degree = Some(1));
        for algorithm in [Delay, Incremental, BenOrTiwari, Zippel] {
            let terms =
                gather(|visitor| algorithm.modulo(&field, &expression, &bounds, &mut rng(1), visitor));
            assert!(matches!(terms, Err(Error::BrokenPromise { .. })), "{text} by {algorithm:?}: {terms:?}");
        }
    }
    let field = PrimeField::new(7).unwrap();
    let opaque = Explicit::new(&[(1, &[7, 1, 0]), (1, &[0, 0, 1])]);
    let by = |algorithm: poly_enum::Algorithm| {
        gather(|visitor| algorithm.modulo(&field, &opaque, &opaque.bounds(), &mut rng(1), visitor))
    };
    assert!(matches!(by(Delay), Err(Error::BrokenPromise { .. })));
    assert_eq!(by(BenOrTiwari), Ok(opaque.over(&field)));
}

#[test]
fn one_bad_prime_is_survived() {
    let power = Q.pow(&Q.integer(10), 40);
    let expected =
        Terms::from([(Monomial::multilinear(&[0]), power), (Monomial::multilinear(&[1]), Q.one())]);
    for (bad, is_garbage) in (0..4).flat_map(|bad| [(bad, false), (bad, true)]) {
        let seen = Mutex::new(Vec::new());
        let black_box = from_fn(2, |f: &PrimeField, x| {
            let mut seen = seen.lock().unwrap();
            if !seen.contains(f) {
                seen.push(*f);
            }
            let value = f.add(&f.mul(&f.pow(&f.integer(10), 40), &x[0]), &x[1]);
            let fault = if is_garbage { f.element(x[0] ^ x[1] >> 1) } else { x[0] };
            if seen.get(bad) == Some(f) { f.add(&value, &fault) } else { value }
        });
        let collect = |terms: Vec<Term<_>>| terms.into_iter().map(|t| (t.monomial, t.coefficient)).collect();
        let bounds = options(|options| options.degree = Some(1));
        let found = sparse::ben_or_tiwari_rational(&Backend, &black_box, &bounds, &mut rng(2));
        assert_eq!(found.map(collect), Ok(expected.clone()), "prime {bad}");
        assert!(seen.lock().unwrap().drain(..).count() < 20);
        if !is_garbage {
            let found =
                sparse::klivans_spielman_rational(&Backend, &black_box, &bounds, &mut rng(2)).unwrap();
            assert_eq!(found.collect::<Result<_, _>>().map(collect), Ok(expected.clone()), "prime {bad}");
        }
    }
}

#[test]
fn unreduced_replies_stand_for_their_residues() {
    struct Unreduced(Explicit);
    impl BlackBox<PrimeField> for Unreduced {
        fn variables(&self) -> usize {
            self.0.variables
        }
        fn evaluate(&self, field: &PrimeField, point: &[u64]) -> Result<u64, Error> {
            Ok(self.0.evaluate(field, point)? + 3 * field.modulus())
        }
    }
    let field = PrimeField::new((1 << 61) - 1).unwrap();
    for algorithm in [Delay, Incremental, DegreeTwo, BenOrTiwari, Zippel, KlivansSpielman] {
        let polynomial = Explicit::fitting(algorithm, 4, 5, 1);
        let (black_box, bounds) = (Unreduced(polynomial.clone()), polynomial.bounds());
        let terms = gather(|visitor| algorithm.over_field(&field, &black_box, &bounds, &mut rng(3), visitor));
        assert_eq!(terms, Ok(polynomial.over(&field)), "{algorithm:?}");
    }
}

#[test]
fn a_pencil_of_absurd_order_is_zero() {
    for (form, order) in
        [(Form::Determinant, usize::MAX), (Form::Pfaffian, usize::MAX - 1), (Form::Pfaffian, 1 << 40)]
    {
        let mut pencil = Pencil::new(form, order);
        pencil.push(&[(0, 2)], &[(1, 3)]).unwrap();
        let options = engine::EngineOptions::default();
        assert_eq!(pencil.evaluate(&Q, &[Q.one()]), Ok(Q.zero()));
        assert_eq!(pencil.coefficient(&Q, &[0]), Ok(Q.zero()));
        assert_eq!(pencil.coefficient_bits(), 0);
        assert_eq!(engine::list(&pencil, &options, &mut rng(1)).unwrap().count(), 0);
        assert_eq!(engine::count(&Backend, &pencil, &options, &mut rng(1)).unwrap().0, Backend.zero());
        assert!(Cursor::shard(&pencil, 0, 2, &options).is_ok());
        assert!(matches!(pencil.maximal(&options, &mut rng(1)), Err(Error::TooLarge { .. })));
    }
}

fn three_choices() -> Pencil {
    let mut pencil = Pencil::new(Form::Determinant, 1);
    (0..3).for_each(|_| _ = pencil.push(&[(0, 1)], &[(0, 1)]).unwrap());
    pencil
}

#[test]
fn any_number_of_threads_is_accepted() {
    let (pencil, mut settings) = (three_choices(), engine::EngineOptions::default());
    settings.threads = usize::MAX;
    assert_eq!(engine::count(&Backend, &pencil, &settings, &mut rng(1)).unwrap().0, Backend.integer(3));
    let settings = options(|options| options.threads = usize::MAX);
    let terms = gather(|visitor| Delay.over_rationals(&Q, &pencil, &settings, &mut rng(1), visitor));
    assert_eq!(terms.unwrap().len(), 3);
}

#[test]
fn a_missing_coordinate_is_an_error() {
    let black_box = from_fn(2, |f: &Rationals<Backend>, x| f.mul(&x[0], &x[1]));
    assert!(matches!(black_box.evaluate(&Q, &[Q.one()]), Err(Error::Invalid(_))));
    let stranger = Term { coefficient: Q.one(), monomial: Monomial::multilinear(&[2]) };
    let rest = Subtracted::new(&black_box, vec![stranger]);
    assert!(matches!(rest.evaluate(&Q, &[Q.one(), Q.one()]), Err(Error::Invalid(_))));
}

#[test]
fn a_cursor_that_is_cut_anywhere_is_refused() {
    let mut listing = engine::list(&three_choices(), &engine::EngineOptions::default(), &mut rng(1)).unwrap();
    listing.next();
    let cursor = listing.cursor().unwrap();
    let text = cursor.to_string();
    assert_eq!(text.parse(), Ok(cursor.clone()));
    assert!((0..text.len()).all(|length| text[..length].parse::<Cursor>().is_err()));
    let format_1 = text.replace("cursor 2", "cursor 1").replace(";end", "");
    assert_eq!(format_1.parse(), Ok(cursor));
    assert!(format_1[..40].parse::<Cursor>().is_err());
}
