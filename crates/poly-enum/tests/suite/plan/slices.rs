//! Expansion in slices, its stream and its shards, against naive expansion.

use poly_enum::Shard;

use super::*;

/// Two and the small one are checked in an extension, and the middle one at several points.
const PRIMES: [Option<u64>; 5] = [None, Some(2), Some(11), Some(65_537), Some(LARGE_PRIME)];

fn expanded(text: &str, prime: Option<u64>, method: &str, shard: Option<Shard>, threads: usize) -> Planned {
    let mut goal = Goal::default();
    (goal.method, goal.shard) = (Some(method).filter(|&name| name != "auto"), shard);
    let options = options(|options| options.threads = threads);
    Planned::for_goal(text, prime, goal, &options).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn by_minors(naive: &Naive, prime: Option<u64>) -> Terms<Rational> {
    expanded(&format!("{VARIABLES}{}", naive.text), prime, "minors", None, 1).terms()
}

/// The terms of all shards, each found by the next of these methods.
fn union_of_shards(text: &str, prime: Option<u64>, methods: &[&str], threads: usize) -> Terms<Rational> {
    let mut union = Terms::new();
    for (index, method) in (0..).zip(methods) {
        let shard = expanded(text, prime, method, Shard::new(index, methods.len() as u32).ok(), threads);
        let terms = shard.terms();
        assert_eq!(shard.count(), terms.len().to_string());
        terms.into_iter().for_each(|(monomial, value)| assert_eq!(union.insert(monomial, value), None));
    }
    union
}

fn sum_of(terms: impl IntoIterator<Item = Naive>) -> Naive {
    let terms: Vec<Naive> = terms.into_iter().collect();
    let text = format!("({})", terms.iter().map(|term| &*term.text).collect::<Vec<_>>().join(" + "));
    let sum =
        terms.iter().fold(Naive::constant(0), |sum, term| Naive { text: String::new(), ..sum }.plus(term));
    Naive { text, ..sum }
}

/// A product of two sums with about 40,000 terms, which is too many to be held.
fn large_product(coefficient: impl Fn(&mut StdRng) -> Rational, rng: &mut StdRng) -> Naive {
    let mut term = || Naive::term(coefficient(rng), [(); 3].map(|()| rng.random_range(0..50)));
    let [first, second] = [(); 2].map(|()| sum_of((0..205).map(|_| term())));
    first.times(&second)
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn keys_of_several_words_and_any_modulus(
        order in 0..5usize,
        stride in prop_oneof![Just(1u64), Just(1 << 20), Just((1 << 33) + 1)],
        prime in prop::sample::select(&[None, Some(11), Some(65_537), Some(LARGE_PRIME)][..]),
        seed: u64,
    ) {
        let naive = random_expression(order, stride, &mut rng(seed));
        assert_eq!(by_minors(&naive, prime), reduced(&naive.terms, prime), "{}", naive.text);
    }

    /// Keys of a few bits have only a few positions, which often fall on the very end of a slice.
    #[test]
    fn the_shortest_keys(seed: u64) {
        let rng = &mut rng(seed);
        let mut small_sum = || {
            let exponents = (0..8).map(|bits| [bits & 1, bits >> 1 & 1, bits >> 2]);
            sum_of(exponents.map(|exponents| Naive::term(Q.integer(rng.random_range(-1..2)), exponents)))
        };
        for naive in [small_sum(), small_sum().plus(&small_sum()), small_sum().times(&small_sum())] {
            assert_eq!(expanded(&naive.text, None, "minors", None, 1).terms(), naive.terms, "{}", naive.text);
        }
    }

    #[test]
    fn coefficients_on_either_side_of_each_word_boundary(words in 1..7u64, below in 0..4u64, seed: u64) {
        let rng = &mut rng(seed);
        let mut near = |bits: u64| {
            let magnitude = Q.add(&Q.pow(&Q.integer(2), bits), &Q.integer(rng.random_range(-1..2)));
            if rng.random() { Q.neg(&magnitude) } else { magnitude }
        };
        let bits = 64 * words - below;
        let alone = Naive::term(near(bits), [1, 0, 0]);
        let mut binomial = |bits| Naive::term(near(bits), [1, 0, 0]).plus(&Naive::term(near(bits), [0, 1, 0]));
        let product = binomial(bits / 2).times(&binomial(bits - bits / 2 - 1));
        let matrix = [(); 2].map(|()| vec![binomial(bits / 2 - 1), binomial(bits / 2 - 1)]);
        for naive in [alone, product, determinant(&matrix)] {
            assert_eq!(by_minors(&naive, None), naive.terms, "{}", naive.text);
        }
    }

    #[test]
    fn shards_are_disjoint_and_complete_whichever_method_finds_each(
        methods in prop::collection::vec(prop::sample::select(&["auto", "minors", "projections", "zippel"][..]), 1..5),
        prime in prop_oneof![Just(None), Just(Some(LARGE_PRIME))],
        seed: u64,
    ) {
        let naive = random_expression(3, 1, &mut rng(seed));
        let text = format!("{VARIABLES}{}", naive.text);
        assert_eq!(union_of_shards(&text, prime, &methods, 1), reduced(&naive.terms, prime), "{text}");
    }
}

#[test]
fn a_large_product_streams_whole_in_shards_and_up_to_a_limit() {
    let naive = large_product(|rng| Q.integer(2 * rng.random_range(-9..9) + 1), &mut rng(1));
    for (prime, threads) in PRIMES.into_iter().zip([2, 1, 1, 2, 1]) {
        let (whole, expected) =
            (expanded(&naive.text, prime, "minors", None, threads), reduced(&naive.terms, prime));
        assert!(whole.terms() == expected, "{prime:?}");
        assert_eq!(whole.count(), expected.len().to_string());
        let first = whole.first_terms(5000);
        assert!(first.len() == 5000 && first.iter().all(|(monomial, value)| expected[monomial] == *value));
    }
    assert!(union_of_shards(&naive.text, None, &["minors"; 3], 2) == naive.terms);
    let cancelled = format!("{0} - {0}", naive.text);
    assert_eq!(expanded(&cancelled, None, "minors", None, 1).count(), "0");
}

#[test]
fn fractions_and_long_coefficients_stream_too() {
    let fraction = |rng: &mut StdRng| {
        Q.div(&Q.integer(rng.random_range(1..9)), &Q.integer(rng.random_range(1..9))).unwrap()
    };
    let long = |rng: &mut StdRng| Q.pow(&Q.integer(-1009), rng.random_range(0..15));
    // So many denominators have too long a common multiple, and are found modulo primes.
    let unrelated =
        sum_of((0..60).map(|power| {
            Naive::term(Q.inverse(&Q.integer(1_000_000 + power)).unwrap(), [power as u64, 0, 0])
        }));
    for naive in
        [unrelated.times(&unrelated), large_product(fraction, &mut rng(2)), large_product(long, &mut rng(3))]
    {
        assert!(by_minors(&naive, None) == naive.terms);
    }
}

/// The minors of these orders meet at different levels, according to how many terms combine.
#[test]
fn larger_matrices_equal_their_interpolation() {
    let rng = &mut rng(4);
    for (order, variables) in [(7, 49), (8, 20), (9, 6), (11, 3)] {
        let entries: Vec<String> = (0..order * order)
            .map(|_| format!("{}*x{}", rng.random_range(-2..4), rng.random_range(0..variables)))
            .collect();
        let general = determinant_text(order, |row, column| entries[row * order + column].clone());
        let skew = determinant_text(12, |row, column| {
            let entry = &entries[(row.min(column) * 12 + row.max(column)) % entries.len()];
            format!("({})*({entry})", (column as i32 - row as i32).signum())
        });
        for text in [general, skew.replace("det", "pf")] {
            let [multiplied, projected] =
                ["minors", "projections"].map(|method| expanded(&text, None, method, None, 2));
            assert!(multiplied.terms() == projected.terms(), "{text}");
        }
    }
}

/// (1 + x)ⁿ has the coefficients of Pascal's triangle, and here n has several digits in base p.
#[test]
fn a_power_beyond_the_prime_has_the_residues_of_the_binomials() {
    let base = Naive::constant(1).plus(&Naive::term(Q.integer(3), [1, 0, 0]));
    let power =
        (0..150).fold(Naive::constant(1), |power, _| Naive { text: String::new(), ..power }.times(&base));
    for prime in [2, 5, 149, 151].map(Some) {
        assert_eq!(expanded("(1 + 3*a)^150", prime, "minors", None, 1).terms(), reduced(&power.terms, prime));
    }
}

#[test]
fn a_result_beyond_the_memory_is_counted() {
    let options = options(|options| options.result_memory = Some(1 << 20));
    let text = "(1 + x + y + 2*z^2 + 3*t^3 + 5*u^5)^6 * (1 + u + t + 2*z^2 + 3*y^3 + 5*x^5)^6";
    // FLINT finds as many.
    assert_eq!(Planned::with(text, None, None, Want::Count, &options).unwrap().count(), "114000");
}

#[test]
fn only_polynomial_expressions_have_shards() {
    let mut goal = Goal::default();
    goal.shard = Shard::new(0, 2).ok();
    let refusal = Planned::for_goal("1/(x + 1)", None, goal, &Default::default()).map(|planned| planned.plan);
    assert!(matches!(refusal, Err(Error::Invalid(_))), "{refusal:?}");
    assert!(Shard::new(2, 2).is_err() && Shard::new(0, 0).is_err());
}
