//! Factors, quotients by their divisors and denominators, and linear systems.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use poly_enum::quotient::{self, QuotientBox, Reply};
use poly_enum::{OutsideBox, RationalExpression, factor};

use super::*;

/// Expressions that show only their values. They must have the same variables.
struct Opaque {
    outputs: Vec<RationalExpression>,
    calls: AtomicU64,
}

impl Opaque {
    fn new(texts: &[&str]) -> Self {
        Self {
            outputs: texts.iter().map(|text| RationalExpression::parse(text).unwrap()).collect(),
            calls: 0.into(),
        }
    }
}

impl QuotientBox<PrimeField> for Opaque {
    fn variables(&self) -> usize {
        self.outputs[0].names().len()
    }

    fn outputs(&self) -> usize {
        self.outputs.len()
    }

    fn replies(&self, field: &PrimeField, points: &[Vec<u64>]) -> Result<Vec<Reply<u64>>, Error> {
        self.calls.fetch_add(points.len() as u64, Relaxed);
        let columns =
            self.outputs.iter().map(|output| output.replies(field, points)).collect::<Result<Vec<_>, _>>()?;
        let reply = |index: usize| columns.iter().map(|column| Some(column[index].as_ref()?[0])).collect();
        Ok((0..points.len()).map(reply).collect())
    }
}

impl OutsideBox<Backend> for Opaque {}

fn terms_of(polynomial: &Polynomial<Backend>) -> Terms<Rational> {
    let mut collector = Collector { terms: Terms::new(), limit: usize::MAX };
    let _ = polynomial.visit(&Default::default(), &mut rng(2), &mut collector).unwrap();
    collector.terms
}

/// The numerator and the denominator of each output.
fn sides(input: Input<Backend>, options: &InterpolationOptions) -> (Vec<[Terms<Rational>; 2]>, &'static str) {
    let found = interpolate(input, Goal::default(), options, &mut rng(1)).unwrap();
    let sides = found.iter().map(|result| [terms_of(result), terms_of(result.denominator().unwrap())]);
    (sides.collect(), found[0].summary().method)
}

/// The same by the method of lines, which knows no factors.
fn by_lines(black_box: &Opaque) -> Vec<[Terms<Rational>; 2]> {
    let found = quotient::over_rationals(&Backend, black_box, &Default::default(), &mut rng(1)).unwrap();
    let side = |terms: Vec<poly_enum::Term<Rational>>| {
        terms.into_iter().map(|term| (term.monomial, term.coefficient)).collect()
    };
    found.into_iter().map(|own| [side(own.numerator), side(own.denominator)]).collect()
}

/// The constant, and the number of terms and the exponent of each factor.
fn shape(input: Input<Backend>, seed: u64) -> (String, Vec<(usize, i64)>) {
    let found = factor(input, Goal::default(), &Default::default(), &mut rng(seed)).unwrap().remove(0);
    let factors = found.factors.iter().map(|(own, exponent)| (terms_of(own).len(), *exponent));
    (found.constant.to_string(), factors.collect())
}

/// a + g(b, c) and the like are irreducible, and with the coefficient 1 they are primitive.
fn irreducible(highest: u64, rng: &mut StdRng) -> Naive {
    let lone = rng.random_range(0..3);
    let mut exponents = [0; 3];
    exponents[lone] = 1;
    (0..rng.random_range(0..4)).fold(Naive::term(Q.one(), exponents), |sum, _| {
        let exponents =
            std::array::from_fn(|variable| if variable == lone { 0 } else { rng.random_range(0..=highest) });
        sum.plus(&Naive::term(Q.integer(rng.random_range(-99..99)), exponents))
    })
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn a_product_of_known_irreducibles_comes_apart_into_them(highest in prop_oneof![Just(1u64), Just(2), Just(8)], seed: u64) {
        let rng = &mut rng(seed);
        let mut known: Vec<(Naive, i64)> = Vec::new();
        for _ in 0..rng.random_range(1..4) {
            let own = irreducible(highest, rng);
            let negative = own.times(&Naive::constant(-1)).terms;
            if known.iter().all(|(other, _)| other.terms != own.terms && other.terms != negative) {
                known.push((own, [1, 1, 1, 2, -1, -2][rng.random_range(0..6)]));
            }
        }
        let powers: String = known.iter().map(|(own, exponent)| format!("*({})^({exponent})", own.text)).collect();
        let text = format!("-14/9*(1 + 0*a*b*c){powers}");
        let opaque = Opaque::new(&[&text]);
        for input in [Input::quotient_box(Backend, &opaque), Input::parse(Backend, &text).unwrap()] {
            let found = factor(input, Goal::default(), &Default::default(), rng).unwrap().remove(0);
            let mut constant = found.constant.clone();
            for (own, exponent) in &known {
                let has = |terms: &Terms<Rational>| found.factors.iter().any(|found| (&terms_of(&found.0), found.1) == (terms, *exponent));
                if !has(&own.terms) {
                    assert!(has(&own.times(&Naive::constant(-1)).terms), "{text}");
                    constant = if exponent % 2 == 0 { constant } else { Q.neg(&constant) };
                }
            }
            assert_eq!((constant.to_string().as_str(), found.factors.len()), ("-14/9", known.len()), "{text}");
        }
    }

    #[test]
    fn a_file_s_divisors_give_what_lines_give(seed: u64) {
        let rng = &mut rng(seed);
        let atoms: Vec<String> = (0..4).map(|_| irreducible(1, rng).text).collect();
        let fraction = |rng: &mut StdRng| {
            let [above, first, second] = [(); 3].map(|()| &atoms[rng.random_range(0..4)]);
            format!("{}*{above}/(2*{first}*{second} + 0)^{}", rng.random_range(-9..9), rng.random_range(0..3))
        };
        let [f, g, h, k] = [(); 4].map(|()| fraction(rng));
        let text = match seed % 3 {
            0 => format!("{f} + {g} + {h} - ({f}) + {k}"),
            1 => format!("det([[{f}, {g}], [{g}, {h}]])"),
            _ => format!("({f} + a)/(b + 1/(c + {g}))"),
        };
        let text = format!("(1 + 0*a*b*c)*({text})");
        let (found, _) = sides(Input::parse_quotient(Backend, &text).unwrap(), &Default::default());
        assert_eq!(found, by_lines(&Opaque::new(&[&text])), "{text}");
    }
}

/// A circulant determinant has one factor for each divisor of its order.
#[test]
fn determinants_with_known_factors() {
    let of = |order, entry: &dyn Fn(usize, usize) -> String| {
        shape(Input::parse(Backend, &determinant_text(order, entry)).unwrap(), 1)
    };
    assert_eq!(of(5, &|row, column| format!("x{row}^{column}")).1, [(2, 1); 10]);
    assert_eq!(
        of(6, &|row, column| format!("x{}", (6 + column - row) % 6)).1,
        [(6, 1), (6, 1), (21, 1), (21, 1)]
    );
    assert_eq!(of(3, &|row, column| format!("x{row}_{column}")), ("1".into(), vec![(6, 1)]));
    assert_eq!(of(2, &|_, column| format!("x{column}")), ("0".into(), Vec::new()));
    // The two halves of a symmetric Toeplitz determinant differ only in signs.
    let toeplitz = of(8, &|row, column| format!("x{}", row.abs_diff(column))).1;
    assert!(toeplitz.len() == 2 && toeplitz[0] == toeplitz[1], "{toeplitz:?}");
}

/// On a line with small coordinates, x² − y and x·y − z² often split, and the linear forms often meet.
#[test]
fn unlucky_lines_are_left() {
    for seed in 0..60 {
        for (text, expected) in [("x^2 - y", &[(2, 1)][..]), ("(x*y - z^2)*(x - y)*(y - z)", &[(2, 1); 3])] {
            assert_eq!(
                shape(Input::quotient_box(Backend, &Opaque::new(&[text])), seed).1,
                expected,
                "{seed}"
            );
        }
    }
}

#[test]
fn small_factors_cost_calls_by_their_own_size() {
    let opaque = Opaque::new(&["(a + b + c + d + e + f + 1)^12 * (a*b - c*d + 3) * (e^2*f - a + 7)"]);
    assert_eq!(shape(Input::quotient_box(Backend, &opaque), 1).1, [(7, 12), (3, 1), (3, 1)]);
    assert!(opaque.calls.load(Relaxed) < 20_000, "{:?}", opaque.calls);
}

#[test]
fn a_box_with_many_small_factors_below_goes_by_them() {
    let first = "a/(a + b)^2/(1 - c)^3 + 5/(7*a - b*c)/(a + 1)^2 + 10^30*c^2/(b^2*(2*a + c)*9^20)";
    let second = "(a + b*c)/(a + b)/(3*c - 1) + 1/b";
    for texts in [&[first][..], &[first, second, "a + b + c", "0*a*b*c"]] {
        let opaque = Opaque::new(texts);
        let (found, method) = sides(Input::quotient_box(Backend, &opaque), &Default::default());
        assert_eq!((&found, method), (&by_lines(&opaque), "denominators"));
        let of_saved_replies = options(|options| options.call_sequence = 1);
        assert_eq!(sides(Input::quotient_box(Backend, &opaque), &of_saved_replies), (found, "lines"));
    }
    let large = Opaque::new(&["1/((a + b + c)^8*(a^17*b + c^9 + 1))"]);
    assert_eq!(sides(Input::quotient_box(Backend, &large), &Default::default()), (by_lines(&large), "lines"));
}

#[test]
fn long_numerators_over_one_denominator_take_primes_for_their_own_length() {
    let calls = |call_sequence| {
        let (opaque, options) =
            (Opaque::new(&["(1 + 3^5*a + 5^3*b)^40/7^20"]), options(|own| own.call_sequence = call_sequence));
        let found =
            interpolate(Input::sparse_box(Backend, &opaque), Goal::default(), &options, &mut rng(1)).unwrap();
        (terms_of(&found[0]), opaque.calls.load(Relaxed))
    };
    let ((terms, calls), (expected, calls_before)) = (calls(2), calls(1));
    assert!(terms == expected && 4 * calls < 3 * calls_before, "{calls} {calls_before}");
}

#[test]
fn finished_coefficients_take_no_further_calls() {
    // Of the 101 coefficients, the longest needs 34 primes and the mean one half as many.
    let opaque = Opaque::new(&["(a + 10^6*b)^100/3"]);
    let input = Input::sparse_box(Backend, &opaque);
    let found = interpolate(input, Goal::default(), &Default::default(), &mut rng(1)).unwrap();
    let [expected, _] = by_lines(&Opaque::new(&["(a + 10^6*b)^100/3"])).remove(0);
    let calls = opaque.calls.load(Relaxed);
    assert!(terms_of(&found[0]) == expected && calls < 101 * 25, "{calls}");
}

#[test]
fn factors_below_in_one_variable_cost_only_one_line() {
    let calls = |alone: &str| {
        let opaque = Opaque::new(&[&format!(
            "(a^9 + b + 1)/({alone}*(a + b)^4*(a*b - 2)^2*(a - 3*b + 1)^3*(a - b)^2)"
        )]);
        let (found, method) = sides(Input::quotient_box(Backend, &opaque), &Default::default());
        let calls = opaque.calls.load(Relaxed);
        assert_eq!((found, method), (by_lines(&opaque), "denominators"));
        calls
    };
    // A root of 1000 is too long to be told on one line, and a² + 1 has none.
    calls("(a - 1000)*(a^2 + 1)*(3*b - 1)");
    let (few, many) =
        (calls("a"), calls("a*(a - 1)*(2*a - 7)*(a + 4)*(a - 9)*(b + 2)*(5*b - 3)*(b - 6)*(b + 8)"));
    assert!(many < few + 40, "{few} {many}");
}

/// The first is a Schur polynomial, whose two sides have 12! terms each.
#[test]
fn a_short_quotient_of_long_or_idle_parts() {
    let alternant = |last: usize| {
        determinant_text(12, |row, column| format!("x{row}^{}", if column < 11 { column } else { last }))
    };
    for (text, expected) in [
        (format!("{}/{}", alternant(12), alternant(11)), [12, 1]),
        ("(x + y + z + w + 1)^400/((x + y + z + w + 1)^400 + 1)*0".into(), [0, 1]),
        ("(x/(x + 1))^0*(y/(y + 1))^2".into(), [1, 3]),
    ] {
        let (found, _) = sides(Input::parse_quotient(Backend, &text).unwrap(), &Default::default());
        assert_eq!(found[0].each_ref().map(Terms::len), expected, "{text}");
    }
}

#[test]
fn solutions_and_inverses_follow_cramer_s_rule() {
    let rng = &mut rng(1);
    for prime in [None, None, None, Some(LARGE_PRIME)] {
        let mut entry = |row, column| match (row == column, rng.random_range(0..3)) {
            (true, _) => format!("a + b*c + {}", rng.random_range(1..9)),
            (_, 0) => irreducible(1, rng).text,
            _ => "0".into(),
        };
        let matrix: Vec<Vec<String>> =
            (0..3).map(|row| (0..3).map(|column| entry(row, column)).collect()).collect();
        let determinant = determinant_text(3, |row, column| matrix[row][column].clone());
        let cramer = |unknown: usize, right: [&str; 3]| {
            let above = determinant_text(3, |row, column| {
                if column == unknown { right[row].into() } else { matrix[row][column].clone() }
            });
            format!("{above}/{determinant}")
        };
        let of = |text: &str| {
            let modulus = prime.map(|prime| Modulus::Word(PrimeField::new(prime).unwrap()));
            sides(Input::parse_quotient(Backend, text).unwrap().modulo(modulus).unwrap(), &Default::default())
                .0
        };
        let list = |items: Vec<String>| of(&format!("[{}]", items.join(", ")));
        let solution = list((0..3).map(|unknown| cramer(unknown, ["1", "a", "1/b"])).collect());
        assert_eq!(of(&format!("solve({}, [1, a, 1/b])", &determinant[3..])), solution);
        let units = [["1", "0", "0"], ["0", "1", "0"], ["0", "0", "1"]];
        let inverse = list((0..9).map(|index| cramer(index / 3, units[index % 3])).collect());
        assert_eq!(of(&determinant.replace("det", "inverse")), inverse);
    }
}
