//! The one entry point: every method against naive expansion, and the choices of the planner.

mod dense;
mod factors;
mod slices;

use std::cell::RefCell;
use std::ops::ControlFlow;

use crate::explicit::*;
use crate::naive::*;
use poly_arith::*;
use poly_enum::{
    Algorithm, Error, ExpandedCoefficient, Goal, Input, InterpolationOptions, Modulus, Monomial, Polynomial,
    TermVisitor, Want, interpolate, methods,
};
use proptest::prelude::*;
use rand::RngExt;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;

type Integer = <Backend as Ring>::Elem;
const LARGE_PRIME: u64 = (1 << 61) - 1;

struct Collector {
    terms: Terms<Rational>,
    limit: usize,
}

impl TermVisitor<Integer> for Collector {
    fn visit(
        &mut self,
        coefficient: ExpandedCoefficient<Integer>,
        powers: impl Iterator<Item = (u32, i64)>,
    ) -> ControlFlow<()> {
        let monomial =
            Monomial::new(powers.map(|(variable, exponent)| (variable, exponent.try_into().unwrap())));
        assert_eq!(self.terms.insert(monomial, coefficient.to_fraction(&Backend)), None);
        if self.terms.len() < self.limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

/// An answer, with the lines of its plan.
struct Planned {
    polynomial: Polynomial<'static, Backend>,
    plan: String,
}

impl Planned {
    fn new(text: &str, prime: Option<u64>, method: Option<&str>, want: Want) -> Self {
        let options = options(|options| options.coefficient_bits = Some(10));
        Self::with(text, prime, method, want, &options).unwrap_or_else(|error| panic!("{text}: {error}"))
    }

    fn with(
        text: &str,
        prime: Option<u64>,
        method: Option<&str>,
        want: Want,
        options: &InterpolationOptions,
    ) -> Result<Self, Error> {
        let mut goal = Goal::default();
        (goal.method, goal.want) = (method, want);
        Self::for_goal(text, prime, goal, options)
    }

    fn for_goal(
        text: &str,
        prime: Option<u64>,
        goal: Goal,
        options: &InterpolationOptions,
    ) -> Result<Self, Error> {
        let input = Input::parse(Backend, text)?
            .modulo(prime.map(|prime| Modulus::Word(PrimeField::new(prime).unwrap())))?;
        let plan = RefCell::new(String::new());
        let explain = |line: &str| plan.borrow_mut().extend([line, "\n"]);
        let mut goal = goal;
        goal.explain = Some(&explain);
        let polynomial = interpolate(input, goal, options, &mut rng(1))?.remove(0);
        Ok(Self { polynomial, plan: plan.take() })
    }

    fn first_terms(&self, limit: usize) -> Terms<Rational> {
        let mut collector = Collector { terms: Terms::new(), limit };
        let _ = self.polynomial.visit(&Default::default(), &mut rng(2), &mut collector).unwrap();
        collector.terms
    }

    fn terms(&self) -> Terms<Rational> {
        self.first_terms(usize::MAX)
    }

    fn count(&self) -> String {
        self.polynomial.count(&Default::default(), &mut rng(3)).unwrap().to_string()
    }

    fn method(&self) -> &'static str {
        self.polynomial.summary().method
    }
}

fn reduced(terms: &Terms<Rational>, prime: Option<u64>) -> Terms<Rational> {
    let Some(field) = prime.map(|prime| PrimeField::new(prime).unwrap()) else { return terms.clone() };
    let residues = terms
        .iter()
        .map(|(monomial, value)| (monomial.clone(), Q.integer(Q.residue(value, &field).unwrap() as i64)));
    residues.filter(|(_, residue)| !Q.is_zero(residue)).collect()
}

fn determinant(matrix: &[Vec<Naive>]) -> Naive {
    let all: Vec<usize> = (0..matrix.len()).collect();
    let text = determinant_text(matrix.len(), |row, column| matrix[row][column].text.clone());
    Naive { text, terms: Naive::alternating(matrix, &all, &all, false).terms }
}

fn determinant_text(order: usize, entry: impl Fn(usize, usize) -> String) -> String {
    let row = |row: usize| {
        format!("[{}]", (0..order).map(|column| entry(row, column)).collect::<Vec<_>>().join(","))
    };
    format!("det([{}])", (0..order).map(row).collect::<Vec<_>>().join(","))
}

/// An expression in a, b and c that this method takes.
fn fitting(method: &str, seed: u64) -> Naive {
    let rng = &mut rng(seed);
    let class = match Algorithm::named(method) {
        Some(Algorithm::Diagram) => Algorithm::Delay,
        Some(algorithm)
            if algorithm.class() != poly_enum::Class::TotalPP && algorithm != Algorithm::KlivansSpielman =>
        {
            algorithm
        }
        _ if method == "dense" => return dense::in_two_variables(seed),
        _ if method == "engine" => {
            let mut entry = |row: usize, column: usize| {
                let variable = Naive::term(
                    Q.integer(rng.random_range(1..30)),
                    [0, 1, 2].map(|own| u64::from(own == row)),
                );
                let constant = Naive::constant(rng.random_range(-12..12));
                if row == column { constant.plus(&variable) } else { constant }
            };
            return determinant(
                &(0..3).map(|row| (0..3).map(|column| entry(row, column)).collect()).collect::<Vec<_>>(),
            );
        }
        _ => {
            let naive = random_expression(rng.random_range(0..4), 1, rng);
            return Naive { text: format!("{VARIABLES}{}", naive.text), ..naive };
        }
    };
    let terms = Explicit::fitting(class, 3, 5, seed).terms.into_iter();
    let terms = terms.map(|(monomial, value)| {
        Naive::term(Q.integer(value), [0, 1, 2].map(|variable| monomial.exponent(variable)))
    });
    terms.fold(Naive::constant(0), |sum, term| sum.plus(&term))
}

/// Matrices in a, in b and c, and in c alone, down the diagonal of a shuffled one that is zero below them.
fn block_triangular(rng: &mut StdRng) -> Naive {
    let mut blocks: Vec<usize> = (0..rng.random_range(2..6)).map(|_| rng.random_range(0..3)).collect();
    let rows = blocks.clone();
    blocks.shuffle(rng);
    let mut entry = |row: usize, column: usize| match row.cmp(&column) {
        std::cmp::Ordering::Less => random_entry(1, rng),
        std::cmp::Ordering::Equal if rng.random_ratio(5, 6) => {
            let exponents =
                [row == 0, row == 1, row > 0].map(|occurs| u64::from(occurs) * rng.random_range(0..3));
            Naive::term(Q.integer(rng.random_range(-3..4)), exponents)
                .plus(&Naive::constant(rng.random_range(-3..4)))
        }
        _ => Naive { text: "0".into(), terms: Terms::new() },
    };
    determinant(
        &rows
            .iter()
            .map(|&row| blocks.iter().map(|&column| entry(row, column)).collect())
            .collect::<Vec<_>>(),
    )
}

proptest! {
    #![proptest_config(config(3))]

    #[test]
    fn every_method_equals_naive_expansion(seed: u64) {
        for about in methods() {
            let naive = fitting(about.name, seed);
            let needs_rationals = Algorithm::named(about.name).is_some_and(Algorithm::needs_rationals);
            for prime in [None, Some(LARGE_PRIME), Some(11)].into_iter().filter(|prime| prime.is_none() || !needs_rationals) {
                let expected = reduced(&naive.terms, prime);
                let named = Planned::new(&naive.text, prime, Some(about.name), Want::Terms);
                assert_eq!(named.terms(), expected, "{} modulo {prime:?} on {}", about.name, naive.text);
                assert_eq!(named.method(), about.name);
                assert_eq!(named.count(), expected.len().to_string());
                assert_eq!(Planned::new(&naive.text, prime, None, Want::Terms).terms(), expected, "{}", naive.text);
            }
        }
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn an_expression_that_is_taken_apart_keeps_its_terms(prime in prop_oneof![Just(None), Just(Some(11))], seed: u64) {
        let rng = &mut rng(seed);
        let blocks = block_triangular(rng);
        let other = Naive::term(Q.integer(3), [0, 0, 2]).plus(&Naive::constant(-2));
        // The square keeps it from the engine.
        let text = format!("(a*b*c)^0*(-{})^3*{}^2/2", blocks.text, other.text);
        let half = Naive::term(Q.parse("-1/2").unwrap(), [0; 3]);
        let expected = reduced(&blocks.times(&blocks).times(&blocks).times(&other).times(&other).times(&half).terms, prime);
        assert_eq!(Planned::new(&text, prime, None, Want::Terms).terms(), expected, "{text}");
        assert_eq!(Planned::new(&text, prime, None, Want::Count).count(), expected.len().to_string());

        let first = Planned::new(&text, prime, None, Want::First(3)).first_terms(3);
        assert!(first.len() == expected.len().min(3) && first.iter().all(|(monomial, value)| expected[monomial] == *value));

        let mut plain = Collector { terms: Terms::new(), limit: usize::MAX };
        let nested = Planned::new(&text, prime, None, Want::Nested).polynomial.nest(&Default::default(), rng, &mut plain);
        if let Some(nested) = nested.unwrap() {
            let mut written = b"let all = a*b*c;\n".to_vec();
            nested.write(&["a", "b", "c"].map(String::from), &mut written).unwrap();
            plain.terms = Planned::new(&String::from_utf8(written).unwrap(), prime, Some("minors"), Want::Terms).terms();
            assert_eq!(nested.terms().to_string(), expected.len().to_string());
        }
        assert_eq!(plain.terms, expected);
    }
}

#[test]
fn factors_in_separate_variables_are_counted_apart() {
    let product: Vec<String> = (1..=40).map(|index| format!("(x{index} + y{index}^2)")).collect();
    let planned = Planned::new(&product.join("*"), None, None, Want::Count);
    assert!(planned.plan.starts_with("structure: a product of 40 factors"), "{}", planned.plan);
    assert_eq!(planned.count(), (1u64 << 40).to_string());
    assert!(planned.polynomial.summary().calls < 100);

    let blocks = "det([[a^2 + 1, u, b], [0, c^2 + c, 0], [b, v, a]])";
    assert!(
        Planned::new(blocks, None, None, Want::Terms).plan.starts_with("structure: a product of 2 factors")
    );
}

/// Two factors are too large to be held, so the second is visited anew for each term of the first.
#[test]
fn a_product_of_large_factors_streams() {
    let sum = |name: char| (0..7).map(|index| format!("{name}{index}")).collect::<Vec<_>>().join(" + ");
    let text = format!("({})^16*({})^16*(z - 2)", sum('x'), sum('y'));
    let planned = Planned::new(&text, None, None, Want::Terms);
    let of_power = 74_613u64;
    assert_eq!(planned.count(), (2 * of_power * of_power).to_string());
    let factorial = |n: u64| Q.integer((1..=n as i64).product());
    for (monomial, coefficient) in planned.first_terms(2 * of_power as usize + 10).into_iter().step_by(997) {
        let below = monomial
            .powers()
            .iter()
            .fold(Q.one(), |product, &(_, exponent)| Q.mul(&product, &factorial(exponent)));
        let scale = Q.integer(if monomial.exponent(14) == 0 { -2 } else { 1 });
        assert_eq!(Q.mul(&coefficient, &below), Q.mul(&scale, &Q.pow(&factorial(16), 2)));
    }
}

#[test]
fn a_sparse_determinant_of_any_order_is_multiplied_out() {
    let order = 200;
    let mut shuffled: Vec<usize> = (0..order).collect();
    shuffled.shuffle(&mut rng(1));
    for numbers in [(0..order).collect(), shuffled] {
        let cycle =
            determinant_text(order, |row, column| match (numbers[column] + order - numbers[row]) % order {
                0 => "x".into(),
                step => (-i32::from(step == 1)).to_string(),
            });
        let planned = Planned::new(&cycle, None, Some("minors"), Want::Terms);
        assert_eq!(planned.terms(), Planned::new("x^200 - 1", None, None, Want::Terms).terms());
    }
    let skew = |row: usize, column: usize| {
        if row.abs_diff(column) == 1 { format!("{}*x^2", column as i32 - row as i32) } else { "0".into() }
    };
    let pfaffian = determinant_text(order, skew).replace("det", "pf");
    assert_eq!(
        Planned::new(&pfaffian, None, Some("minors"), Want::Terms).terms(),
        [(Monomial::new([(0, 200)]), Q.one())].into()
    );
}

/// By Lucas's theorem, the digits of the exponent in base p give the number of terms.
#[test]
fn a_high_power_is_found_modulo_a_small_prime() {
    for (exponent, prime) in [(5000u64, 101), (100_000, 3)] {
        let digits = std::iter::successors(Some(exponent), |rest| (*rest >= prime).then_some(rest / prime));
        let planned = Planned::new(&format!("(1 + x)^{exponent}"), Some(prime), None, Want::Count);
        assert_eq!(planned.count(), digits.map(|rest| rest % prime + 1).product::<u64>().to_string());
        assert_eq!(planned.method(), "minors");
    }
}

/// A term that lacks 2k neighbouring variables has the coefficient ±6ᵏ.
#[test]
fn the_engine_counts_modulo_a_prime_that_may_divide_a_coefficient() {
    let continuant = determinant_text(80, |row, column| match column as isize - row as isize {
        0 => format!("x{row}"),
        1 => "2".into(),
        -1 => "3".into(),
        _ => "0".into(),
    });
    for (prime, count) in [(1_000_000_007, "37889062373143906"), (5, "37889062373143906"), (3, "1")] {
        let planned = Planned::new(&continuant, Some(prime), None, Want::Count);
        assert_eq!((planned.count().as_str(), planned.method()), (count, "engine"));
    }
}

#[test]
fn a_limit_streams_only_where_the_whole_is_dearer() {
    let circulant = determinant_text(8, |row, column| format!("x{}", (row + 8 - column) % 8));
    let whole = Planned::new(&circulant, None, None, Want::First(100_000));
    assert!(!whole.polynomial.is_lazy(), "{}", whole.plan);
    assert_eq!(whole.count(), "810");
    // The powers of half of the sum fit the memory in the first case, and so its slices can be made.
    for (variables, method) in [(8, "minors"), (24, "klivans-spielman")] {
        let sum = (0..variables).map(|index| format!("x{index}")).collect::<Vec<_>>().join(" + ");
        let huge = Planned::new(&format!("({sum})^20"), None, None, Want::First(2));
        assert_eq!((huge.first_terms(2).len(), huge.method()), (2, method));
    }
}

#[test]
fn a_power_of_two_below_is_not_taken_for_a_long_integer() {
    for (power, method) in
        [14, 18, 24, 30, 44].into_iter().flat_map(|power| [(power, "projections"), (power, "ben-or-tiwari")])
    {
        let term = |above, exponents| {
            Naive::term(Q.div(&Q.integer(above), &Q.pow(&Q.integer(2), power)).unwrap(), exponents)
        };
        let naive = term(1, [1, 0, 0]).plus(&term(-3, [0, 2, 0]));
        assert_eq!(Planned::new(&naive.text, None, Some(method), Want::Terms).terms(), naive.terms);
    }
}

#[test]
fn long_coefficients_count_against_the_memory() {
    let options = options(|options| options.result_memory = Some(50 << 20));
    let refusal =
        Planned::with("(1 + x)^30000", None, None, Want::Terms, &options).map(|planned| planned.plan);
    assert!(matches!(refusal, Err(Error::ResultTooLarge { terms: 3e4..4e4, .. })), "{refusal:?}");
}

#[test]
fn stated_bounds_hold_for_what_is_left_modulo_the_prime() {
    let options = options(|options| options.degree = Some(2));
    let run = |prime| {
        Planned::with("(7*x^3 + x)*(y + 1)", prime, None, Want::Terms, &options)
            .map(|planned| planned.count())
    };
    assert!(matches!(run(None), Err(Error::BrokenPromise { .. })));
    assert_eq!(run(Some(7)), Ok("2".into()));
}

#[test]
fn a_power_of_a_sum_equals_its_repeated_product() {
    let term = |coefficient: i64, exponents| Naive::term(Q.integer(coefficient), exponents);
    let independent =
        term(2, [1, 0, 0]).plus(&term(-3, [0, 2, 0])).plus(&term(5, [0, 0, 1])).plus(&Naive::constant(7));
    let dependent = term(1, [2, 0, 1]).plus(&term(-2, [1, 1, 1])).plus(&term(4, [0, 2, 1]));
    for base in [independent, dependent] {
        let power = (0..9).fold(Naive::constant(1), |power, _| power.times(&base));
        // The long factor makes the small prime the better field to work in.
        let text = format!("{}^9 + 0*2^5000", base.text);
        for prime in [None, Some(LARGE_PRIME), Some(5)] {
            assert_eq!(
                Planned::new(&text, prime, Some("minors"), Want::Terms).terms(),
                reduced(&power.terms, prime)
            );
        }
    }
}

#[test]
fn a_factor_that_is_zero_spares_the_others() {
    for (zero, prime) in
        [("(a - a)", None), ("0*(a + b)", None), ("det([[a, b], [a, b]])", None), ("(7*a + 7*b)", Some(7))]
    {
        let planned = Planned::new(&format!("(v + w + x + y + z)^3000*{zero}"), prime, None, Want::Terms);
        assert_eq!(planned.count(), "0");
    }
}
