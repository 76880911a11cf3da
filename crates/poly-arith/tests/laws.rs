//! One suite of ring and field laws, run on every ring.

use poly_arith::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rand::{RngExt, SeedableRng, rngs::StdRng};

const PRIMES: [u64; 8] =
    [2, 3, 101, (1 << 31) - 1, (1 << 50) - 27, (1 << 61) - 1, (1 << 62) - 57, (1 << 63) - 25];

fn word() -> impl Strategy<Value = i64> {
    prop_oneof![-3i64..4, any::<i64>(), Just(i64::MIN), Just(i64::MAX)]
}

fn for_words(test: impl Fn([i64; 6])) {
    let config =
        Config { rng_seed: RngSeed::Fixed(1), cases: 128, failure_persistence: None, ..Config::default() };
    let words = proptest::array::uniform6(word());
    let run = TestRunner::new(config).run(&words, |words| {
        test(words);
        Ok(())
    });
    run.unwrap();
}

fn ring_laws<R: Ring>(ring: &R, element: impl Fn(i64, i64) -> R::Elem) {
    for_words(|w| {
        let [a, b, c] = [0, 2, 4].map(|i| element(w[i], w[i + 1]));
        assert_eq!(ring.add(&a, &b), ring.add(&b, &a));
        assert_eq!(ring.mul(&a, &b), ring.mul(&b, &a));
        assert_eq!(ring.add(&ring.add(&a, &b), &c), ring.add(&a, &ring.add(&b, &c)));
        assert_eq!(ring.mul(&ring.mul(&a, &b), &c), ring.mul(&a, &ring.mul(&b, &c)));
        assert_eq!(ring.mul(&a, &ring.add(&b, &c)), ring.add(&ring.mul(&a, &b), &ring.mul(&a, &c)));
        assert_eq!(ring.add(&ring.sub(&a, &b), &b), a);
        assert_eq!(ring.mul(&a, &ring.one()), a);
        assert!(ring.is_zero(&ring.add(&a, &ring.neg(&a))));
        assert_eq!(ring.pow(&a, 3), ring.mul(&a, &ring.mul(&a, &a)));
        assert_eq!(ring.pow(&a, 0), ring.one());
        let (x, y) = (w[0] >> 33, w[1] >> 33);
        assert_eq!(ring.mul(&ring.integer(x), &ring.integer(y)), ring.integer(x * y));

        let left: Vec<_> = [&a, &b, &c].into_iter().cycle().take(11).cloned().collect();
        let right: Vec<_> = [&c, &a].into_iter().cycle().take(11).cloned().collect();
        let plain = left.iter().zip(&right).fold(ring.zero(), |sum, (x, y)| ring.add(&sum, &ring.mul(x, y)));
        assert_eq!(ring.dot(&left, &right), plain);
        let mut row = left.clone();
        ring.add_scaled(&mut row, &b, &right);
        assert!((0..11).all(|i| row[i] == ring.add(&left[i], &ring.mul(&b, &right[i]))));
    });
}

fn field_laws<F: Field>(field: &F) {
    let element =
        |x: i64, y: i64| field.div(&field.element(x as u64), &field.integer(y)).unwrap_or(field.integer(x));
    ring_laws(field, element);
    assert_eq!(field.inverse(&field.zero()), None);
    assert!(field.is_zero(&field.element(0)));
    for_words(|w| {
        let values = [0, 2, 4].map(|i| element(w[i], w[i + 1]));
        for a in values.iter().filter(|a| !field.is_zero(a)) {
            assert_eq!(field.mul(a, &field.inverse(a).unwrap()), field.one());
        }
        assert_eq!(field.batch_inverse(&values), values.iter().map(|a| field.inverse(a)).collect());
        if let Some(order) = field.order() {
            assert_eq!(field.pow(&values[0], order), values[0]);
        }
    });
}

fn remainders_determine_integers_and_fractions<Z: Integers>(z: Z) {
    let fields: Vec<_> = (1..).filter_map(|k| PrimeField::new((1 << 62) - k).ok()).take(23).collect();
    let (crt, q, bound) = (Crt::new(z, &fields).unwrap(), Rationals(z), z.shift_left(&z.one(), 640));
    assert!(Crt::new(z, &[fields[0], fields[0]]).is_none() && Crt::new(z, &[]).is_none());
    for_words(|w| {
        let [a, b, c] = [0, 2, 4].map(|i| z.add(&z.pow(&z.integer(w[i]), 10), &z.integer(w[i + 1])));
        let negative = z.neg(&z.mul(&a, &a));
        assert_eq!(crt.combine(|index| z.residue(&negative, &fields[index])), negative);
        let (mut x, mut y) = (z.mul(&a, &c), z.mul(&b, &c));
        let gcd = z.gcd(&x, &y);
        while let Some((_, rest)) = z.div_rem(&x, &y) {
            (x, y) = (y, rest);
        }
        assert_eq!(gcd, z.abs(&x));
        if let Some(fraction) = q.fraction(&z.neg(&a), &b) {
            let residue = crt.combine(|index| q.residue(&fraction, &fields[index]).unwrap());
            let too_small = z.sub(fraction.denominator(), &z.one());
            assert_eq!(q.reconstruct(&residue, crt.modulus(), &bound, &too_small), None);
            assert_eq!(q.reconstruct(&residue, crt.modulus(), &bound, &bound), Some(fraction));
        }
    });
}

fn many_remainders_determine_an_integer<Z: Integers>(z: Z) {
    for count in [1, 2, 16, 17, 32, 33, 100] {
        let mut fields: Vec<_> = PrimeField::descending().take(count).collect();
        let integer = z.pow(&z.integer(-7), 21 * count as u64);
        let crt = Crt::new(z, &fields).unwrap();
        assert_eq!(crt.combine(|index| z.residue(&integer, &fields[index])), integer);
        fields.push(fields[count / 2]);
        assert!(Crt::new(z, &fields).is_none());
    }
}

/// Builds two long numbers backwards from their quotients, so that every step of Euclid's algorithm is known.
fn long_numbers_take_the_steps_of_euclid<Z: Integers>(z: Z) {
    let (q, rng) = (Rationals(z), &mut StdRng::seed_from_u64(2));
    for (steps, share_of_long) in [(9000, 0.0), (3000, 0.002), (400, 0.05), (12, 0.8)] {
        let mut quotient = || {
            let short = z.integer(1 + (rng.random::<i64>().trailing_zeros() / 2) as i64);
            let bits = if rng.random_bool(share_of_long) { rng.random_range(0..2000) } else { 0 };
            z.add(&z.shift_left(&short, bits), &z.integer((bits % 7) as i64))
        };
        let quotients: Vec<_> = (0..steps).map(|_| quotient()).chain([z.integer(2)]).collect();
        let next = |sequence: &[Z::Elem], quotient: &Z::Elem| {
            z.add(&z.mul(quotient, &sequence[sequence.len() - 1]), &sequence[sequence.len() - 2])
        };
        let (mut remainders, mut cofactors) = (vec![z.zero(), z.one()], vec![z.zero(), z.one()]);
        for (from_last, from_first) in quotients.iter().rev().zip(&quotients) {
            remainders.push(next(&remainders, from_last));
            cofactors.push(next(&cofactors, &z.neg(from_first)));
        }
        remainders.reverse();
        let (modulus, residue, common) = (&remainders[0], &remainders[1], z.pow(&z.integer(3), 2000));
        assert_eq!(z.gcd(&z.mul(modulus, &common), &z.mul(residue, &common)), common);
        for step in (2..=steps).step_by(steps / 6) {
            let (numerator, denominator) = (&remainders[step], &cofactors[step]);
            let expected =
                q.fraction(numerator, denominator).filter(|_| z.gcd(numerator, denominator) == z.one());
            for bound in [numerator, &z.sub(&remainders[step - 1], &z.one())] {
                assert_eq!(q.reconstruct(residue, modulus, bound, modulus), expected);
            }
        }
    }
}

fn backend_laws<Z: Integers>(z: Z) {
    ring_laws(&z, |x, y| z.mul(&z.integer(x), &z.pow(&z.integer(y), 2)));
    field_laws(&Rationals(z));
    let mersenne = |bits| z.sub(&z.shift_left(&z.one(), bits), &z.one());
    for prime in [z.integer(2), z.natural((u64::MAX - 58).into()), mersenne(127), mersenne(521)] {
        field_laws(&BigPrimeField::new(z, prime).unwrap());
    }
    // The last is a strong pseudoprime to the first 13 prime bases.
    for composite in [
        z.integer(-7),
        z.zero(),
        z.one(),
        mersenne(67),
        z.shift_left(&z.one(), 80),
        z.parse("3317044064679887385961981").unwrap(),
    ] {
        assert!(BigPrimeField::new(z, composite).is_err());
    }
    remainders_determine_integers_and_fractions(z);
    many_remainders_determine_an_integer(z);
    long_numbers_take_the_steps_of_euclid(z);
    for_words(|w| {
        let wide = i128::from(w[0]) * i128::from(w[1]);
        let (a, b) = (z.parse(&wide.to_string()).unwrap(), z.integer(w[2]));
        assert_eq!(a, z.mul(&z.integer(w[0]), &z.integer(w[1])));
        assert_eq!(z.abs(&a), z.natural(wide.unsigned_abs()));
        assert_eq!(z.bits(&a), u64::from(128 - wide.unsigned_abs().leading_zeros()));
        assert_eq!(z.to_i64(&a), wide.try_into().ok());
        assert_eq!(z.gcd(&a, &z.integer(w[0])), z.abs(&z.integer(w[0])));
        for prime in PRIMES {
            let field = PrimeField::new(prime).unwrap();
            assert_eq!(z.residue(&a, &field), wide.rem_euclid(prime.into()) as u64);
        }
        if let Some((quotient, rest)) = z.div_rem(&a, &b) {
            assert_eq!(z.add(&z.mul(&quotient, &b), &rest), a);
            assert!(z.abs(&rest) < z.abs(&b) && !z.is_negative(&z.mul(&rest, &b)));
        } else {
            assert_eq!(w[2], 0);
        }
    });
    assert_eq!(Rationals(z).parse("6/-4").unwrap().to_string(), "-3/2");
    for bad in ["", "-", "1_0", " 1", "1/0", "0x1", "1.5"] {
        assert_eq!(Rationals(z).parse(bad), None, "{bad}");
    }
}

#[test]
fn word_fields_obey_the_laws() {
    for prime in PRIMES {
        let field = PrimeField::new(prime).unwrap();
        field_laws(&field);
        if prime > 2 {
            field_laws(&Montgomery::new(field).unwrap());
        }
        for_words(|w| {
            let (a, b) = (field.integer(w[0]), field.integer(w[1]));
            assert_eq!(u128::from(field.mul(&a, &b)), u128::from(a) * u128::from(b) % u128::from(prime));
        });
    }
}

#[cfg(feature = "num-bigint")]
#[test]
fn num_bigint_obeys_the_laws() {
    backend_laws(NumBigint);
}

#[test]
fn primality_matches_trial_division_and_known_pseudoprimes() {
    for n in 0..5000u64 {
        assert_eq!(is_prime(n), n > 1 && (2..n).all(|d| n % d != 0), "{n}");
    }
    assert!(is_prime(u64::MAX - 58));
    for composite in [3_215_031_751, 341_550_071_728_321, 3_825_123_056_546_413_051, u64::MAX] {
        assert_eq!(PrimeField::new(composite), Err(Error::NotPrime(composite.to_string())));
    }
    assert!(matches!(PrimeField::new(u64::MAX - 58), Err(Error::ModulusOutOfRange { .. })));
}

#[test]
fn extensions_obey_the_laws() {
    for (prime, above, order) in
        [(2, 1, 2), (2, 200, 256), (3, 3, 9), (5, 1000, 3125), (65_537, 1 << 20, 65_537 * 65_537)]
    {
        let field = Extension::larger_than(PrimeField::new(prime).unwrap(), above).unwrap();
        assert_eq!((field.order(), field.characteristic()), (Some(order), Some(prime)));
        field_laws(&field);
    }
    assert!(Extension::larger_than(PrimeField::new((1 << 61) - 1).unwrap(), 1 << 62).is_err());
}

#[cfg(feature = "gmp")]
#[test]
fn gmp_obeys_the_laws() {
    backend_laws(Gmp);
}
