//! The dense method, and the functions that are read as determinants.

use poly_arith::*;
use poly_enum::{Expression, Monomial, Want};
use proptest::prelude::*;
use rand::RngExt;
use rand::rngs::StdRng;

use super::{LARGE_PRIME, Planned, determinant, determinant_text, reduced};
use crate::explicit::*;
use crate::naive::*;

/// A random expression with 1 in the place of c, and sometimes of a or b too.
pub fn in_two_variables(seed: u64) -> Naive {
    let rng = &mut rng(seed);
    let naive = random_expression(rng.random_range(0..5), 1, rng);
    let dropped = [rng.random_range(0..3), 2];
    let term = |(monomial, value): (Monomial, Rational)| {
        let exponent =
            |variable: u32| if dropped.contains(&variable) { 0 } else { monomial.exponent(variable) };
        Naive::term(value, [0, 1, 2].map(exponent))
    };
    let sum = naive.terms.into_iter().map(term).fold(Naive::constant(0), |sum, term| sum.plus(&term));
    let without = |text: String, &variable: &u32| text.replace(["a^", "b^", "c^"][variable as usize], "1^");
    Naive { text: format!("let all = a*b*c;\n{}", dropped.iter().fold(naive.text, without)), ..sum }
}

fn terms(text: &str) -> Terms<Rational> {
    Planned::new(&format!("let all = a*b*c;\n{text}"), None, None, Want::Terms).terms()
}

fn difference(a: &Naive, b: &Naive) -> Naive {
    a.clone().plus(&b.times(&Naive::constant(-1)))
}

fn product(factors: impl IntoIterator<Item = Naive>) -> Naive {
    factors.into_iter().fold(Naive::constant(1), |product, factor| product.times(&factor))
}

/// A polynomial in x, by its leading coefficient and its roots.
struct Split {
    leading: Naive,
    roots: Vec<Naive>,
}

impl Split {
    fn random(degree: usize, rng: &mut StdRng) -> Self {
        let leading = Naive::term(Q.parse("-2/3").unwrap(), [0, rng.random_range(0..2), 0]);
        let root = |_| {
            let term = Naive::term(Q.integer(rng.random_range(-2..3)), [1, 0, rng.random_range(0..2)]);
            term.plus(&Naive::constant(rng.random_range(-2..3)))
        };
        Self { leading, roots: (0..degree).map(root).collect() }
    }

    /// As a product or a characteristic polynomial, with higher terms that cancel.
    fn text(&self, rng: &mut StdRng) -> String {
        let monic = if rng.random() {
            self.roots.iter().fold("1".into(), |product, root| format!("{product}*(x - {})", root.text))
        } else {
            let triangular = determinant_text(self.roots.len(), |row, column| match row.cmp(&column) {
                std::cmp::Ordering::Equal => self.roots[row].text.clone(),
                side => u8::from(side.is_lt()).to_string(),
            });
            format!("charpoly({}, x)", &triangular["det".len()..])
        };
        format!("{}*{monic} + (x^3 + a)^2 - x^6 - 2*a*x^3 - a^2", self.leading.text)
    }
}

proptest! {
    #![proptest_config(config(30))]

    #[test]
    fn dense_equals_naive_expansion(seed: u64) {
        let naive = in_two_variables(seed);
        for prime in [None, Some(LARGE_PRIME), Some(61), Some(11)] {
            let found = Planned::new(&naive.text, prime, Some("dense"), Want::Terms).terms();
            assert_eq!(found, reduced(&naive.terms, prime), "modulo {prime:?} on {}", naive.text);
        }
    }

    #[test]
    fn charpoly_is_the_determinant(order in 0..4usize, seed: u64) {
        let rng = &mut rng(seed);
        let matrix: Vec<Vec<Naive>> = (0..order).map(|_| (0..order).map(|_| random_entry(1, rng)).collect()).collect();
        let entry = |row: usize, column: usize| {
            difference(&Naive::term(Q.integer((row == column).into()), [1, 0, 0]), &matrix[row][column])
        };
        let shifted: Vec<Vec<Naive>> = (0..order).map(|row| (0..order).map(|column| entry(row, column)).collect()).collect();
        let text = format!("charpoly({}, a)", &determinant(&matrix).text["det".len()..]);
        assert_eq!(terms(&text), determinant(&shifted).terms, "{text}");
    }

    #[test]
    fn a_resultant_is_the_product_of_the_differences_of_roots(m in 0..4usize, n in 0..3usize, seed: u64) {
        let rng = &mut rng(seed);
        let (f, g) = (Split::random(m, rng), Split::random(n, rng));
        let differences = f.roots.iter().flat_map(|r| g.roots.iter().map(move |s| difference(r, s)));
        let expected = product(differences.chain(vec![f.leading.clone(); n]).chain(vec![g.leading.clone(); m]));
        let text = format!("resultant({}, {}, x)", f.text(rng), g.text(rng));
        assert_eq!(terms(&text), expected.terms, "{text}");
    }

    #[test]
    fn a_discriminant_is_the_product_of_their_squares(degree in 1..5usize, seed: u64) {
        let rng = &mut rng(seed);
        let f = Split::random(degree, rng);
        let pairs = (0..degree).flat_map(|i| (0..i).map(move |j| (i, j)));
        let root = product(pairs.map(|(i, j)| difference(&f.roots[i], &f.roots[j])).chain(vec![f.leading.clone(); degree - 1]));
        let text = format!("discriminant({}, x)", f.text(rng));
        assert_eq!(terms(&text), root.times(&root).terms, "{text}");
    }
}

/// The matrix of ones has the eigenvalue n once, and otherwise 0.
#[test]
fn a_large_determinant_in_few_variables_is_dense() {
    let ones = determinant_text(14, |_, _| "1".into()).replace("det", "");
    for (text, expected) in [
        (format!("charpoly({ones}, a)"), "a^13*(a - 14)"),
        (format!("det({ones} - a*eye(14))"), "a^13*(a - 14)"),
        (format!("det(b*{ones} + a*eye(14))"), "a^13*(a + 14*b)"),
        (format!("det(b*{ones} + (a^2 - 1/3)*eye(14))"), "(a^2 - 1/3)^13*(a^2 - 1/3 + 14*b)"),
    ] {
        for prime in [None, Some(1_000_000_007), Some(2)] {
            let planned = Planned::new(&text, prime, None, Want::Terms);
            assert_eq!(
                (planned.method(), planned.terms()),
                ("dense", reduced(&terms(expected), prime)),
                "{text}"
            );
        }
    }
}

#[test]
fn dense_leaves_sparse_results_and_further_variables_to_the_others() {
    let high = determinant_text(11, |row, column| if row == column { "a^100000" } else { "1" }.into());
    assert_ne!(Planned::new(&high, None, None, Want::Terms).method(), "dense");
    for (text, reason) in
        [("a + b + c", "two variables"), ("a^10000000000 + 1", "too many"), ("1/(a + 1)", "quotient")]
    {
        let refusal = Planned::with(text, None, Some("dense"), Want::Terms, &options(|_| ())).err().unwrap();
        assert!(refusal.to_string().contains(reason), "{refusal}");
    }
}

#[test]
fn an_eliminated_variable_is_gone_unless_it_stands_elsewhere() {
    assert_eq!(Expression::parse("Resultant[x - a, x - y, x]").unwrap().names(), ["a", "y"]);
    assert_eq!(Expression::parse("poldisc(x^2 + a, x) + x").unwrap().names(), ["a", "x"]);
    assert_eq!(terms("resultant(x - x, x + a, x)"), Terms::new());
}

#[test]
fn bad_arguments_have_a_place_and_a_cause() {
    for (text, message) in [
        ("1 + charpoly(M, x)", "column 5: charpoly needs a matrix"),
        ("charpoly([[1, 2]], x)", "1 rows and 2 columns"),
        ("charpoly([[1]])", "a matrix and a variable"),
        ("resultant(x, x + 1)", "two polynomials and a variable"),
        ("resultant(x, x + 1, 2*x)", "a variable as its last argument"),
        ("resultant(1/x, x, x)", "column 13: a divisor must not hold the variable"),
        ("resultant(x/0, x, x)", "column 13: this divisor is zero"),
        ("discriminant(y^2 + x - x, x)", "degree 1 or more"),
        ("discriminant(x^1000000000 + 1, x)", "limit of 4 million operations"),
    ] {
        let error = Expression::parse(text).unwrap_err().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}
