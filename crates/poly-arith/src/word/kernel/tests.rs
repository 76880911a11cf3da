//! Every vector path that this CPU has, and a model of IFMA, against the portable path.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::combine::{Combine, GRAIN};
use super::doubles::Doubles;
use super::ifma::{self, Instructions};
use super::vector::{AddProducts, AddScaled, Dot, Kernel};
use super::{avx2, portable};
use crate::word::WordField;
use crate::{Field, Montgomery, PrimeField, Ring, Rows};

/// The instructions as Intel's manual defines them, lane by lane.
#[derive(Clone, Copy)]
struct Model;

type Words = [u64; 8];
const DIGIT: u64 = (1 << 52) - 1;

fn product(a: u64, b: u64) -> u128 {
    u128::from(a & DIGIT) * u128::from(b & DIGIT)
}

impl Instructions for Model {
    type Vector = Words;

    fn splat(self, value: u64) -> Words {
        [value; 8]
    }
    fn load(self, values: &[u64]) -> Words {
        values[..8].try_into().unwrap()
    }
    fn store(self, vector: Words, values: &mut [u64]) {
        values[..8].copy_from_slice(&vector);
    }
    fn add(self, a: Words, b: Words) -> Words {
        std::array::from_fn(|i| a[i].wrapping_add(b[i]))
    }
    fn subtract_if_possible(self, a: Words, b: Words) -> Words {
        std::array::from_fn(|i| a[i].min(a[i].wrapping_sub(b[i])))
    }
    fn shift_down_52(self, a: Words) -> Words {
        a.map(|word| word >> 52)
    }
    fn shift_up_52(self, a: Words) -> Words {
        a.map(|word| word << 52)
    }
    fn add_low(self, sum: Words, a: Words, b: Words) -> Words {
        self.add(sum, std::array::from_fn(|i| product(a[i], b[i]) as u64 & DIGIT))
    }
    fn add_high(self, sum: Words, a: Words, b: Words) -> Words {
        self.add(sum, std::array::from_fn(|i| (product(a[i], b[i]) >> 52) as u64))
    }
}

/// Runs on path 0, 1 or 2, or gives `None` if the CPU lacks it.
fn on_path<F: WordField, K: Kernel>(path: usize, field: &F, kernel: K) -> Option<K::Output> {
    match path {
        0 => Some(ifma::run_on(Model, field, kernel)),
        1 => Some(avx2::Avx2::detect()?.run(field, kernel)),
        _ => Some(ifma::Avx512::detect()?.run(field, kernel)),
    }
}

fn paths_agree<F: WordField>(field: &F, [rows, columns, length]: [usize; 3], extreme: f64, rng: &mut StdRng) {
    let modulus = field.residues().modulus();
    let mut residues = |count: usize| -> Vec<u64> {
        let special = [modulus - 1, modulus - 1, (1 << modulus.ilog2()) - 1, 0, 1][rng.random_range(0..5)];
        (0..count)
            .map(|_| if rng.random_bool(extreme) { special } else { rng.random_range(0..modulus) })
            .collect()
    };
    let (a, b, start, factor) =
        (residues(rows * length), residues(columns * length), residues(rows * (columns + 1)), residues(1)[0]);
    let (left, right, stride) =
        (Rows::new(&a, length, rows, length), Rows::new(&b, length, columns, length), columns + 1);
    let (mut scaled, mut products) = (a.clone(), start.clone());
    portable::add_scaled(field, &mut scaled, factor, &b);
    portable::add_products(field, &mut products, stride, left, right, false);
    let plain = a.iter().zip(&b).fold(0, |sum, (x, y)| field.add(&sum, &field.mul(x, y)));
    assert_eq!(portable::dot(field, &a, &b), plain);
    for path in 0..3 {
        let Some(dot) = on_path(path, field, Dot(&a, &b)) else { continue };
        assert_eq!(dot, plain);
        let mut row = a.clone();
        on_path(path, field, AddScaled(&mut row, factor, &b));
        assert_eq!(row, scaled);
        for upper in [false, true] {
            let mut out = start.clone();
            on_path(path, field, AddProducts { out: &mut out, stride, left, right, upper });
            assert!((0..out.len()).all(|at| out[at] == products[at] || upper && at % stride < at / stride));
        }
    }
}

/// Each path divides its products by its own radix, which the product of two ones shows.
fn combinations_are_plain_sums(
    field: &PrimeField,
    [scaled, products, grains]: [usize; 3],
    extreme: f64,
    rng: &mut StdRng,
) {
    const REGISTERS: usize = 6;
    let (modulus, length) = (field.modulus(), GRAIN * (1 + grains % 9));
    let residue =
        |rng: &mut StdRng| if rng.random_bool(extreme) { modulus - 1 } else { rng.random_range(0..modulus) };
    let start = |rng: &mut StdRng| length * rng.random_range(1..REGISTERS);
    let words: Vec<u64> = (0..REGISTERS * length).map(|_| residue(rng)).collect();
    let scaled: Vec<_> = (0..scaled).map(|_| (start(rng), residue(rng))).collect();
    let products: Vec<_> = (0..3 * products).map(|_| [start(rng), start(rng)]).collect();
    let constant = residue(rng);
    for path in 0..4 {
        let run = |mut words: Vec<u64>, constant: u64, scaled: &[(usize, u64)], products: &[[usize; 2]]| {
            let combination = Combine { words: &mut words, target: 0, length, constant, scaled, products };
            match path {
                3 => combination.run_portable(field),
                _ => on_path(path, field, combination)?,
            }
            Some(words)
        };
        let Some(found) = run(words.clone(), constant, &scaled, &products) else { continue };
        let by_radix = run(vec![1; length], 0, &[(0, 1)], &[]).unwrap()[0];
        assert_ne!(by_radix, 0);
        for at in 0..length {
            let terms = scaled.iter().map(|(start, scalar)| field.mul(scalar, &words[start + at]));
            let terms = terms.chain(products.iter().map(|[a, b]| field.mul(&words[a + at], &words[b + at])));
            let sum = terms.fold(0, |sum, term| field.add(&sum, &term));
            assert_eq!(found[at], field.add(&constant, &field.mul(&sum, &by_radix)), "path {path}");
        }
    }
}

/// `operand` draws integers of absolute value up to (p + 1)/2, which is the most that a word may hold.
fn doubles_equal_the_portable_path(
    field: &PrimeField,
    [scaled, products, grains]: [usize; 3],
    mut operand: impl FnMut() -> i64,
) {
    let Some(doubles) = Doubles::new(field) else {
        return assert!(field.modulus() > 1 << 50 || !Doubles::is_supported());
    };
    let length = GRAIN * (1 + grains % 5);
    let values: Vec<i64> = (0..(1 + scaled + 2 * products) * length).map(|_| operand()).collect();
    let (constant, scalars): (i64, Vec<i64>) = (operand(), (0..scaled).map(|_| operand()).collect());
    let products: Vec<_> =
        (0..products).map(|index| [0, 1].map(|side| (scaled + 2 * index + side) * length)).collect();
    let run = |word: &dyn Fn(i64) -> u64, kernel: &dyn Fn(Combine)| {
        let mut words: Vec<u64> = values.iter().map(|&value| word(value)).collect();
        let scaled: Vec<_> = (0..).step_by(length).zip(scalars.iter().map(|&scalar| word(scalar))).collect();
        let constant = word(constant);
        kernel(Combine {
            words: &mut words,
            target: 0,
            length,
            constant,
            scaled: &scaled,
            products: &products,
        });
        words
    };
    let radix = field.pow(&field.element(2), 64);
    let expected = run(&|value| field.mul(&field.integer(value), &radix), &|sum| sum.run_portable(field));
    let found = run(&|value| (value as f64).to_bits(), &|sum| doubles.combine(sum));
    for (&word, expected) in found.iter().zip(expected).take(length) {
        assert!(f64::from_bits(word).abs() <= field.modulus().div_ceil(2) as f64);
        assert_eq!(field.mul(&doubles.residue(word), &radix), expected);
        assert_eq!(doubles.residue(doubles.word(expected)), expected);
    }
}

fn largest_field(bits: u32) -> PrimeField {
    (3..1u64 << bits).rev().find_map(|modulus| PrimeField::new(modulus).ok()).unwrap()
}

#[test]
fn doubles_hold_the_largest_sums_and_rounding_errors() {
    let field = largest_field(50);
    let most = field.modulus().div_ceil(2) as i64;
    // Products that are rounded by almost 2⁴⁹, down and up, and one that lies halfway.
    let near_half =
        [[(1 << 49) - (1 << 24) - 1, (1 << 49) - (1 << 25)], [1 << 25, (1 << 24) - 1], [1 << 25, 1 << 24]];
    for [a, b] in [[most, most], [most - 1, most], [(1 << 25) + 1, 1 << 24]].into_iter().chain(near_half) {
        for products in (0..=33).chain([1000]) {
            for sign in [1, -1] {
                // The registers hold the two factors in turn.
                let mut operands = [a, sign * b].into_iter().flat_map(|factor| [factor; GRAIN]).cycle();
                doubles_equal_the_portable_path(&field, [0, products, 0], || operands.next().unwrap());
                doubles_equal_the_portable_path(&field, [products, 3, 2], || sign * a);
            }
        }
    }
}

#[test]
fn doubles_leave_larger_primes_to_the_integer_kernels() {
    let field = (1 << 50..).find_map(|modulus| PrimeField::new(modulus).ok()).unwrap();
    assert!(Doubles::new(&field).is_none());
    assert!(matches!(super::Combiner::new(&field), super::Combiner::Integers(_)));
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(6), cases: 300, failure_persistence: None, ..Config::default() })]

    #[test]
    fn vector_paths_equal_the_portable_one(
        bits in prop_oneof![2..64u32, Just(52), Just(53), Just(63)],
        shape in (0..20usize, 0..20usize, 0..80usize),
        extreme in prop_oneof![Just(0.0), Just(0.5), Just(1.0)],
        seed: u64,
    ) {
        let rng = &mut StdRng::seed_from_u64(seed);
        for field in [largest_field(bits), PrimeField::random(bits, rng)] {
            paths_agree(&field, shape.into(), extreme, rng);
            combinations_are_plain_sums(&field, shape.into(), extreme, rng);
            paths_agree(&Montgomery::new(field).unwrap(), shape.into(), extreme, rng);
        }
    }

    #[test]
    fn so_do_doubles(
        bits in prop_oneof![2..=50u32, 25..=27u32, Just(50)],
        shape in (0..20usize, 0..40usize, 0..5usize),
        extreme in prop_oneof![Just(0.0), Just(0.5), Just(1.0)],
        seed: u64,
    ) {
        let rng = &mut StdRng::seed_from_u64(seed);
        for field in [largest_field(bits), PrimeField::random(bits, rng)] {
            let most = field.modulus().div_ceil(2) as i64;
            doubles_equal_the_portable_path(&field, shape.into(), || match rng.random_bool(extreme) {
                true => most - rng.random_range(0..=most >> 10),
                false => rng.random_range(-most..=most),
            });
        }
    }
}
