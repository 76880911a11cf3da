//! Each way, whatever it would cost, against expansion by minors and against the others.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::method::dense::span;

/// Each entry as its coefficients from the constant term up.
type Entries = Matrix<Vec<u64>>;

/// Few different values make singular leading matrices, repeated eigenvalues and vanishing pivots common.
fn random_entries(field: &PrimeField, order: usize, highest: usize, rng: &mut StdRng) -> Entries {
    let band = [1, 2, order][rng.random_range(0..3)];
    let density = [2.0 / (order as f64 + 2.0), 0.4, 1.0][rng.random_range(0..3)];
    let (largest, has_diagonal_lead) = ([1, 50][rng.random_range(0..2)], rng.random::<bool>());
    let degrees: Vec<usize> = (0..order).map(|_| rng.random_range(0..=highest).max(highest / 2)).collect();
    let mut entries = Matrix::from_fn(order, order, |row, column| {
        let is_present = row.abs_diff(column) <= band && rng.random_bool(density);
        let length = degrees[column] + usize::from(!has_diagonal_lead);
        let mut entry: Vec<u64> =
            (0..length).map(|_| rng.random_range(0..=largest * u64::from(is_present))).collect();
        entry.extend((has_diagonal_lead && row == column).then_some(field.integer(-1)));
        entry
    });
    if order > 1 && rng.random_ratio(1, 8) {
        (0..order).for_each(|column| entries[(0, column)] = entries[(1, column)].clone());
    }
    entries
}

fn trimmed(mut coefficients: Vec<u64>) -> Vec<u64> {
    coefficients.truncate(coefficients.iter().rposition(|&value| value != 0).map_or(0, |last| last + 1));
    coefficients
}

fn by_minors(field: &PrimeField, entries: &Entries, columns: &[usize]) -> Vec<u64> {
    let (row, mut sum) = (entries.rows() - columns.len(), vec![u64::from(columns.is_empty())]);
    for (position, &column) in columns.iter().enumerate() {
        let minor = by_minors(field, entries, &[&columns[..position], &columns[position + 1..]].concat());
        for (exponent, value) in entries[(row, column)].iter().enumerate() {
            sum.resize(sum.len().max(exponent + minor.len()), 0);
            let signed = if position % 2 == 1 { field.neg(value) } else { *value };
            field.add_scaled(&mut sum[exponent..], &signed, &minor);
        }
    }
    trimmed(sum)
}

/// The determinant by each way that applies. Wiedemann's divisor is completed both by values and by Hessenberg's process.
fn by_every_way(field: &PrimeField, entries: &Entries, rng: &mut StdRng) -> Vec<Vec<u64>> {
    let order = entries.rows();
    let of_gate = |gate: usize| &entries[(gate / order, gate % order)];
    let span_of = |entry: &Vec<u64>| {
        let terms = (0..entry.len()).filter(|&exponent| entry[exponent] != 0);
        terms.fold(Span::default(), |span, exponent| span.plus(Span::between(exponent, exponent)))
    };
    let spans: Vec<Span> = (0..order * order).map(|gate| span_of(of_gate(gate))).collect();
    let gates = Matrix::from_fn(order, order, |row, column| row * order + column);
    let span = span::of_matrix(Form::Determinant, &gates, &spans);
    if span.is_empty() {
        return vec![Vec::new()];
    }
    let mut determinant = Determinant::new(Form::Determinant, &gates, &spans, span);
    let mut ways =
        vec![(Way::Values, 0.0), (Way::Hessenberg, 0.0), (Way::Wiedemann, 0.0), (Way::Wiedemann, f64::MAX)];
    ways.extend(continuant::nanoseconds(&determinant.pattern).map(|_| (Way::Continuant, 0.0)));
    let shifted = |gate: usize| Shifted {
        low: spans[gate].low,
        coefficients: &of_gate(gate)[spans[gate].low..spans[gate].end],
    };
    let by_way = |(way, nanoseconds_per_value)| {
        (determinant.way, determinant.nanoseconds_per_value) = (way, nanoseconds_per_value);
        let image = determinant.image(field, shifted, &Progress::default(), rng).unwrap();
        trimmed([vec![0; span.low], image].concat())
    };
    ways.into_iter().map(by_way).collect()
}

/// In the small field, pivots and divisors often vanish at a point.
fn fields() -> impl Strategy<Value = PrimeField> {
    prop_oneof![Just(211), Just((29 << 57) + 1)].prop_map(|prime| PrimeField::new(prime).unwrap())
}

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn every_way_equals_expansion_by_minors(field in fields(), order in 0..6usize, highest in 0..7usize, seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let entries = random_entries(&field, order, highest, rng);
        let expected = by_minors(&field, &entries, &(0..order).collect::<Vec<_>>());
        for found in by_every_way(&field, &entries, rng) {
            prop_assert_eq!(&found, &expected, "{:?}", entries);
        }
    }
}

proptest! {
    #![proptest_config(config(40))]

    /// These are large enough for several blocks of points, and for a dense rest after the sparse steps.
    #[test]
    fn the_ways_agree_on_larger_matrices(field in fields(), order in 14..34usize, highest in 1..3usize, seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let found = by_every_way(&field, &random_entries(&field, order, highest, rng), rng);
        prop_assert!(found.iter().all(|other| *other == found[0]), "{:?}", found);
    }
}
