//! The fast engine on arbitrary vector pairs, against Algorithm 3 and against subsets tried one by one.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use crate::explicit::Backend;
use poly_arith::{Integers, Rationals, Ring};
use poly_enum::{Error, Form, InterpolationOptions, Pencil, engine, paper};
use poly_linalg::{Matrix, determinant};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng, rngs::StdRng};

type Vector = Vec<(usize, i64)>;
type Pair = [Vector; 2];

fn random_pairs(count: usize, dimension: usize, range: i64, rng: &mut StdRng) -> Vec<Pair> {
    let mut vector =
        || (0..dimension).map(|i| (i, rng.random_range(-range..=range) * rng.random_range(0..2))).collect();
    (0..count).map(|_| [vector(), vector()]).collect()
}

fn pencil(form: Form, dimension: usize, edges: &[Pair], constants: &[Pair]) -> Pencil {
    let mut pencil = Pencil::new(form, dimension);
    edges.iter().for_each(|[u, v]| _ = pencil.push(u, v).unwrap());
    constants.iter().for_each(|[u, v]| pencil.push_constant(u, v).unwrap());
    pencil
}

fn terms(pencil: &Pencil, options: &engine::EngineOptions, rng: &mut StdRng) -> BTreeMap<Vec<u32>, String> {
    let mut terms = BTreeMap::new();
    let visit = engine::list(pencil, options, rng).unwrap().visit_terms(&Backend, |edges, coefficient| {
        let mut edges = edges.to_vec();
        edges.sort();
        assert_eq!(terms.insert(edges, coefficient.to_string()), None);
        ControlFlow::<()>::Continue(())
    });
    assert!(visit.unwrap().is_continue());
    terms
}

/// Cauchy–Binet: the coefficient of a set of pairs is a product of determinants of their vectors.
fn by_subsets(form: Form, dimension: usize, edges: &[Pair]) -> BTreeMap<Vec<u32>, String> {
    let q = Rationals(Backend);
    let det = |vectors: Vec<&Vec<(usize, i64)>>| {
        let entry =
            |i, j: usize| q.integer(vectors[j].iter().find(|entry| entry.0 == i).map_or(0, |entry| entry.1));
        determinant(&q, &Matrix::from_fn(dimension, vectors.len(), entry)).unwrap_or(q.zero())
    };
    let subsets = (0..1u32 << edges.len())
        .map(|mask| (0..edges.len() as u32).filter(|e| mask >> e & 1 == 1).collect::<Vec<_>>());
    let coefficient = |subset: &[u32]| {
        let side = |side: usize| subset.iter().map(|&e| &edges[e as usize][side]).collect();
        match form {
            Form::Determinant => q.mul(&det(side(0)), &det(side(1))),
            Form::Pfaffian => det(subset.iter().flat_map(|&e| &edges[e as usize]).collect()),
        }
    };
    subsets
        .map(|subset| (coefficient(&subset).to_string(), subset))
        .filter(|term| term.0 != "0")
        .map(|(c, s)| (s, c))
        .collect()
}

fn form() -> impl Strategy<Value = Form> {
    prop_oneof![Just(Form::Determinant), Just(Form::Pfaffian)]
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(3), cases: 128, failure_persistence: None, ..Config::default() })]

    #[test]
    fn common_and_parity_bases_with_coefficients(form in form(), rank in 0..5usize, count in 0..11usize, huge: bool, seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let dimension = if form == Form::Pfaffian { 2 * rank } else { rank };
        let edges = random_pairs(count, dimension, if huge { 1 << 40 } else { 1 }, rng);
        let (pencil, expected) = (pencil(form, dimension, &edges, &[]), by_subsets(form, dimension, &edges));
        for memory in [0, 2000, 1 << 20] {
            let mut options = engine::EngineOptions::default();
            options.memory = memory;
            assert_eq!(terms(&pencil, &options, rng), expected);
            assert_eq!(engine::count(&Backend, &pencil, &options, rng).unwrap().0, Backend.natural(expected.len() as u128));
        }
    }

    #[test]
    fn constants_give_terms_of_every_degree(form in form(), dimension in 1..7usize, count in 0..8usize, seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let pencil = pencil(form, dimension, &random_pairs(count, dimension, 1, rng), &random_pairs(4, dimension, 2, rng));
        let mut options = InterpolationOptions::default();
        options.points = Some(poly_enum::Points::Large);
        let plain = paper::delay(&Rationals(Backend), &pencil, &options, rng).unwrap().map(Result::unwrap);
        let plain: BTreeMap<_, _> = plain.map(|term| (term.monomial.support().collect(), term.coefficient.to_string())).collect();
        assert_eq!(terms(&pencil, &engine::EngineOptions::default(), rng), plain);
    }
}

#[test]
fn coefficients_are_right_where_small_nodes_become_tables() {
    let mut generic = Pencil::new(Form::Determinant, 7);
    (0..49).for_each(|entry| _ = generic.push(&[(entry / 7, 1)], &[(entry % 7, 1)]).unwrap());
    let terms = terms(&generic, &engine::EngineOptions::default(), &mut StdRng::seed_from_u64(0));
    assert_eq!(terms.len(), 5040);
    for (entries, coefficient) in terms {
        let inversions = (0..7)
            .flat_map(|j| (0..j).map(move |i| (i, j)))
            .filter(|&(i, j)| entries[i] % 7 > entries[j] % 7);
        assert_eq!(coefficient, ["1", "-1"][inversions.count() % 2]);
    }
}

/// Edges in each of the three paths of a theta graph. Its matrix is then too wide to be inverted densely.
const PATH: usize = 80;

/// The incidence vectors of three paths between two vertices, of which the first has no coordinate.
fn theta_graph() -> Vec<Vector> {
    let vertex = |path: usize, step: usize| match step {
        0 => None,
        PATH => Some(0),
        _ => Some(path * (PATH - 1) + step),
    };
    let incidence = |edge: usize| {
        let ends = [0, 1].map(|end| vertex(edge / PATH, edge % PATH + end));
        ends.into_iter().zip([1, -1]).filter_map(|(end, sign)| Some((end?, sign))).collect()
    };
    (0..3 * PATH).map(incidence).collect()
}

/// The image under the map of determinant 1 that adds `factors[i]` times coordinate i to the next one.
fn sheared(vector: &[(usize, i64)], factors: &[i64]) -> Vector {
    let added = vector.iter().filter_map(|&(i, entry)| Some((i + 1, entry * factors.get(i)?)));
    vector.iter().copied().chain(added).collect()
}

/// A change of basis makes the vectors general but keeps the terms. They are the spanning trees of the theta
/// graph, each of which lacks one edge in each of two paths.
#[test]
fn general_vectors_are_right_in_a_wide_sparse_base() {
    let (rng, rank) = (&mut StdRng::seed_from_u64(0), 3 * PATH - 2);
    let mut factors = |dimension: usize| (1..dimension).map(|_| rng.random_range(2..6)).collect::<Vec<i64>>();
    let (left, right, both) = (factors(rank), factors(rank), factors(2 * rank));
    let interleaved = |vector: &[(usize, i64)], side: usize| {
        sheared(&vector.iter().map(|&(i, entry)| (2 * i + side, entry)).collect::<Vec<_>>(), &both)
    };
    let of_pairs = |form, dimension, pair: &dyn Fn(&Vector) -> Pair| {
        pencil(form, dimension, &theta_graph().iter().map(pair).collect::<Vec<_>>(), &[])
    };
    let symmetric = of_pairs(Form::Determinant, rank, &|edge| [sheared(edge, &left), sheared(edge, &left)]);
    let general = of_pairs(Form::Determinant, rank, &|edge| [sheared(edge, &left), sheared(edge, &right)]);
    let skew = of_pairs(Form::Pfaffian, 2 * rank, &|edge| [interleaved(edge, 0), interleaved(edge, 1)]);

    let (edges, path) = (3 * PATH as u32, PATH as u32);
    let expected: Vec<_> =
        (0..edges).flat_map(|e| ((e / path + 1) * path..edges).map(move |f| vec![e, f])).collect();
    let lacking = |mut tree: Vec<u32>| {
        tree.sort();
        (0..edges).filter(|edge| tree.binary_search(edge).is_err()).collect::<Vec<_>>()
    };
    for pencil in [symmetric, general, skew] {
        let options = engine::EngineOptions::default();
        let listing = engine::list(&pencil, &options, rng).unwrap();
        let mut found: Vec<_> = listing.map(|tree| lacking(tree.unwrap())).collect();
        found.sort();
        assert_eq!(found, expected);
        let (count, _) = engine::count(&Backend, &pencil, &options, rng).unwrap();
        assert_eq!(count, Backend.natural(expected.len() as u128));
    }
}

#[test]
fn bad_arguments_are_errors() {
    let rng = &mut StdRng::seed_from_u64(0);
    let mut pencil = Pencil::new(Form::Determinant, 1);
    assert!(matches!(pencil.push(&[(1, 1)], &[]), Err(Error::Invalid(_))));
    assert!(matches!(pencil.push(&[(0, i64::MAX), (0, 1)], &[]), Err(Error::Invalid(_))));
    (0..4).for_each(|_| _ = pencil.push(&[(0, 1)], &[(0, 1)]).unwrap());
    let mut error = |change: fn(&mut engine::EngineOptions)| {
        let mut options = engine::EngineOptions::default();
        change(&mut options);
        engine::list(&pencil, &options, rng).err().unwrap()
    };
    assert!(matches!(error(|options| options.epsilon = f64::NAN), Error::Invalid(_)));
    assert!(matches!(error(|options| options.prime = Some(91)), Error::Invalid(_)));
    assert_eq!(error(|options| options.prime = Some(7)), Error::FieldTooSmall { order: 7, needed: 8 });
    assert!(matches!(
        error(|options| options.matrix_memory = Some(10)),
        Error::TooLarge { available: 10, .. }
    ));
}

/// x₀ + p·x₁ + x₂, for the prime p that a run with this seed draws first.
fn with_a_vanishing_term(seed: u64) -> Pencil {
    let prime = poly_arith::PrimeField::random(60, &mut StdRng::seed_from_u64(seed)).modulus() as i64;
    pencil(Form::Determinant, 1, &[1, prime, 1].map(|entry| [vec![(0, entry)], vec![(0, 1)]]), &[])
}

#[test]
fn a_stopped_run_notices_a_term_that_vanished() {
    let (pencil, mut options) = (with_a_vanishing_term(1), engine::EngineOptions::default());
    options.epsilon = 1e-20;
    let mut listing = engine::list(&pencil, &options, &mut StdRng::seed_from_u64(1)).unwrap();
    assert_eq!(listing.by_ref().take(2).collect::<Result<Vec<_>, _>>(), Ok(vec![vec![0], vec![2]]));
    assert_eq!(listing.cursor(), Err(Error::Unlucky));
    assert_eq!(listing.certify(), Err(Error::Unlucky));
    assert_eq!(listing.next(), Some(Err(Error::Unlucky)));
    let (count, _) = engine::count(&Backend, &pencil, &options, &mut StdRng::seed_from_u64(1)).unwrap();
    assert_eq!(count, Backend.integer(3));

    let mut lucky = engine::list(&pencil, &options, &mut StdRng::seed_from_u64(2)).unwrap();
    lucky.nth(1);
    let rest = engine::list_from(&pencil, &lucky.cursor().unwrap(), &options, &mut StdRng::seed_from_u64(3));
    assert_eq!(rest.unwrap().collect::<Result<Vec<_>, _>>(), Ok(vec![vec![2]]));
}

#[test]
fn one_run_proves_no_more_than_its_keys_allow() {
    let mut generic = Pencil::new(Form::Determinant, 7);
    (0..49).for_each(|entry| _ = generic.push(&[(entry / 7, 1)], &[(entry % 7, 1)]).unwrap());
    let run = |epsilon: f64| {
        let mut options = engine::EngineOptions::default();
        options.epsilon = epsilon;
        let (_, report) = engine::count(&Backend, &generic, &options, &mut StdRng::seed_from_u64(0)).unwrap();
        (report, options.progress.nodes())
    };
    let (once, nodes_once) = run(1e-25);
    assert!(once.error_bound > (once.nodes as f64).powi(2) * (-128f64).exp2());
    let (repeated, nodes_repeated) = run(1e-300);
    assert!(repeated.error_bound <= 1e-300 && nodes_once > 0 && nodes_repeated >= 9 * nodes_once);
}

/// A continuant has a term for each way to tile a strip with squares and dominoes. With 7 beside the diagonal its
/// coefficients are far longer than a prime, and its terms far more than there are primes.
#[test]
fn huge_counts_are_proved_although_the_prime_might_divide_a_coefficient() {
    for (order, beside) in [(80, 1), (80, 7), (150, 7)] {
        let diagonal: Vec<Pair> = (0..order).map(|row| [vec![(row, 1)], vec![(row, 1)]]).collect();
        let neighbours = |row: usize| (0..order).filter(move |column| row.abs_diff(*column) == 1);
        let constants: Vec<Pair> = (0..order)
            .map(|row| [vec![(row, 1)], neighbours(row).map(|column| (column, beside)).collect()])
            .collect();
        let continuant = pencil(Form::Determinant, order, &diagonal, &constants);
        let options = engine::EngineOptions::default();
        let (count, report) =
            engine::count(&Backend, &continuant, &options, &mut StdRng::seed_from_u64(1)).unwrap();
        let (tilings, _) = (0..order).fold((1u128, 0), |(last, before), _| (last + before, last));
        assert_eq!(count.to_string(), tilings.to_string());
        assert!(report.error_bound > 0.0 && report.error_bound <= options.epsilon);
    }
}
