//! Some sixty seeded expressions of many kinds, on which the planner's choice is measured.

use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::determinants::{
    circulant, determinant, generic, hankel, sylvester, symmetric, toeplitz, vandermonde,
};
use crate::expressions::{
    characteristic, fateman, linear_form, matrix, one_variable, pearce, random_sum, rows,
};

/// One input.
pub struct Varied {
    /// Its kind and size.
    pub name: String,
    /// Its expression file.
    pub text: String,
    /// Options of `interpolate`.
    pub options: &'static str,
}

fn linear_entries(order: usize) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    determinant(order, |_, _| linear_form(&["x", "y", "z"], 9, rng))
}

/// Five diagonals in one variable, with the rows and columns in the order of `numbers`.
fn band_in_order(numbers: &[usize]) -> String {
    determinant(numbers.len(), |row, column| match numbers[row].abs_diff(numbers[column]) {
        0 => format!("{} - {}*w", 4 + row % 3, 1 + row % 5),
        1 | 2 => "-1".into(),
        _ => "0".into(),
    })
}

fn band(order: usize) -> String {
    band_in_order(&Vec::from_iter(0..order))
}

fn shuffled_band(order: usize) -> String {
    let mut numbers = Vec::from_iter(0..order);
    numbers.shuffle(&mut StdRng::seed_from_u64(0));
    band_in_order(&numbers)
}

fn skew_toeplitz(order: usize) -> String {
    let entry = |row: usize, column: usize| {
        format!("{}*x{}", (column as i64 - row as i64).signum(), row.abs_diff(column))
    };
    format!("pf({})", matrix(&rows(order, entry)))
}

/// Three Hankel blocks in variables of their own, with a common variable above them.
fn block_triangular(block: usize) -> String {
    determinant(3 * block, |row, column| match (row / block).cmp(&(column / block)) {
        std::cmp::Ordering::Less => "u".into(),
        std::cmp::Ordering::Equal => format!("x{}_{}", row / block, row % block + column % block),
        std::cmp::Ordering::Greater => "0".into(),
    })
}

fn power_of_sum(variables: usize, exponent: usize) -> String {
    format!("(1{})^{exponent}", String::from_iter((0..variables).map(|variable| format!(" + x{variable}"))))
}

fn separate_factors(factors: usize) -> String {
    Vec::from_iter((0..factors).map(|factor| format!("(x{factor} - 2*y{factor}^2)"))).join("*")
}

/// A multilinear recurrence, whose terms are a Fibonacci number. Its names sort by step, which keeps the diagram small.
fn recurrence(steps: usize) -> String {
    let definition =
        |step: usize| format!("let f{step} = x{step}a*f{} + x{step}b*f{};\n", step - 1, step - 2);
    format!("let f0 = 1; let f1 = x1a;\n{}f{steps}", String::from_iter((2..=steps).map(definition)))
}

fn product_of_random_sums(terms: usize) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    format!("({})*({})", random_sum(terms, rng), random_sum(terms, rng))
}

/// A large product that cancels, and leaves a small one.
fn cancelling(exponent: usize) -> String {
    let (f, g) = (power_of_sum(5, exponent), format!("(x0 - x1 + x2 - x3 + x4)^{exponent}"));
    format!("let f = {f}; let g = {g};\n(f + x0)*g - g*f")
}

fn high_degrees(order: usize) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    determinant(order, |row, _| {
        format!("x{}^{} + 1/{}", row % 3, rng.random_range(1..1_000_000), rng.random_range(1..10))
    })
}

type Generator = fn(usize) -> String;

/// Each kind, with its sizes and options.
const KINDS: [(&str, Generator, &[usize], &str); 37] = [
    ("toeplitz", toeplitz, &[5, 8, 10, 11], ""),
    ("hankel", hankel, &[5, 9], ""),
    ("circulant", circulant, &[6, 9, 10], ""),
    ("symmetric", symmetric, &[5, 8], ""),
    ("generic", generic, &[5, 9], ""),
    ("vandermonde", vandermonde, &[5, 8], ""),
    ("sylvester", sylvester, &[3, 7], ""),
    ("linear entries", linear_entries, &[6, 12, 17], ""),
    ("one variable", one_variable, &[12, 40], ""),
    ("characteristic", characteristic, &[10, 40], ""),
    ("band", band, &[40, 200], ""),
    ("shuffled band", shuffled_band, &[150], ""),
    ("skew toeplitz", skew_toeplitz, &[8, 16], ""),
    ("block triangular", block_triangular, &[2, 5], ""),
    ("power in 1 variable", |exponent| power_of_sum(1, exponent), &[100, 3000], ""),
    ("power in 3 variables", |exponent| power_of_sum(3, exponent), &[12, 60], ""),
    ("power in 9 variables", |exponent| power_of_sum(9, exponent), &[3, 11], ""),
    ("fateman", fateman, &[4, 14], ""),
    ("pearce", pearce, &[2, 7], ""),
    ("separate factors", separate_factors, &[8, 18], ""),
    ("recurrence", recurrence, &[14, 26], ""),
    ("product of random sums", product_of_random_sums, &[20, 400], ""),
    ("cancelling", cancelling, &[10], ""),
    ("high degrees", high_degrees, &[3, 6], ""),
    ("toeplitz", toeplitz, &[10], "--modulus 101"),
    ("toeplitz", toeplitz, &[10], "--modulus 998244353"),
    ("one variable", one_variable, &[30], "--modulus 1000000007"),
    ("power in 1 variable", |exponent| power_of_sum(1, exponent), &[20_000], "--modulus 65537"),
    ("power in 3 variables", |exponent| power_of_sum(3, exponent), &[3000], "--modulus 7"),
    ("fateman", fateman, &[10], "--modulus 2"),
    ("circulant", circulant, &[10], "--limit 5000"),
    ("toeplitz", toeplitz, &[12], "--limit 3"),
    ("power in 9 variables", |exponent| power_of_sum(9, exponent), &[30], "--limit 10"),
    ("recurrence", recurrence, &[50], "--limit 1000"),
    ("recurrence", recurrence, &[22, 50], "--output count"),
    ("separate factors", separate_factors, &[40], "--output count"),
    ("generic", generic, &[12], "--output count"),
];

/// All the inputs.
pub fn all() -> Vec<Varied> {
    let of_kind =
        |&(kind, generate, sizes, options): &(&'static str, Generator, &'static [usize], &'static str)| {
            sizes.iter().map(move |&size| Varied {
                name: format!("{kind}, {size}"),
                text: generate(size),
                options,
            })
        };
    KINDS.iter().flat_map(of_kind).collect()
}
