//! Expressions: their values, their bounds, their errors, and their way to the fast engine.

use std::ops::ControlFlow;

use crate::explicit::*;
use poly_arith::{Rationals, Ring};
use poly_enum::{Algorithm, BlackBox, Error, Expression, Monomial, Points, engine};
use proptest::prelude::*;
use rand::RngExt;

const Q: Rationals<Backend> = Rationals(Backend);

#[test]
fn values_and_bounds() {
    for (text, value, degree, total) in [
        ("-x^2 + 1/2*y - -3", "1/2", 2, 2),
        ("2*-x**3/4 # halves", "-4", 3, 3),
        ("let s = x + y\nlet t = s*s; t*s - 0.25", "499/4", 3, 3),
        ("let unused = y^9 in x", "2", 1, 1),
        ("det([[x, y], [1, x*y],])", "9", 2, 3),
        ("pf([[0, x, 1, 0], [-x, 0, 0, 2], [-1, 0, 0, y], [0, -2, -y, 0]])", "4", 1, 2),
        ("det([]) * 1000000000000000000001 * x^(0) * y^0", "1000000000000000000001", 0, 0),
    ] {
        let expression = Expression::parse(text).unwrap();
        assert_eq!(
            expression
                .evaluate(&Q, &[Q.integer(2), Q.integer(3)][..expression.names().len()])
                .unwrap()
                .to_string(),
            value
        );
        assert_eq!((expression.degree(), expression.total_degree()), (degree, total), "{text}");
    }
    assert_eq!(Expression::parse("x10 + y + x2 + a").unwrap().names(), ["a", "x2", "x10", "y"]);
}

#[test]
fn errors_have_a_place_and_limits_hold() {
    let deep = ["(", "det([["].map(|opening| opening.repeat(100_000));
    for (text, message) in [
        ("", "line 1, column 1: expected a number"),
        ("x +\n y 2", "line 2, column 4: expected an operator"),
        ("1/x", "column 3: a divisor must be constant"),
        ("x/(2 - 2)", "column 3: this divisor is zero"),
        ("x^-1", "a divisor must be constant"),
        ("x + pf([[0, x], [x, 0]])", "column 5: the matrix is not skew-symmetric: entry (1, 2)"),
        ("det([[1, 2], [3]])", "row 2 has 1 entries"),
        ("let a = x\n-a", "is a ';' missing?"),
        ("(x^1099511627776)^2", "limit of 2^40"),
        (&deep[0], "limit of 200"),
        (&deep[1], "limit of 200"),
    ] {
        let error = Expression::parse(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let nested = format!("{}x{}", "det([[".repeat(199), "]])".repeat(199));
    assert_eq!(Expression::parse(&nested).unwrap().degree(), 1);
    let tower = Expression::parse("let a = 7^1000000; a^1000000").unwrap();
    assert!(matches!(tower.evaluate(&Q, &[]), Err(Error::Invalid(_))));
    let long = Expression::parse(&format!("{}x{}", "-".repeat(100_000), "+x".repeat(100_000))).unwrap();
    assert_eq!(long.evaluate(&Q, &[Q.one()]), Ok(Q.integer(100_001)));
}

#[test]
fn higher_rank_does_not_go_to_the_engine() {
    for text in ["det([[x, 0], [0, x]])", "det([[x*y]])", "det([[x]]) + 1", "x", "det([[x]])*det([[y]])"] {
        assert!(Expression::parse(text).unwrap().to_pencil(&Backend).is_none(), "{text}");
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn any_text_is_parsed_or_refused(text in "([-+*/^(),;=xy0-9. \n]|let |det\\(\\[\\[|\\]\\]\\)|é){0,30}") {
        assert!(matches!(Expression::parse(&text), Ok(_) | Err(Error::Syntax { .. })));
    }

    #[test]
    fn rank_one_matrices_keep_their_coefficients(skew: bool, order in 2..5usize, seed: u64) {
        let rng = &mut rng(seed);
        let mut vector = || (0..order).map(|_| format!("({}/{})", rng.random_range(-2..3), rng.random_range(1..4))).collect::<Vec<_>>();
        let pairs = ["a", "b", "c", "d", "1", "2"].map(|name| (name, vector(), vector()));
        let half = |i: usize, j: usize| pairs.iter().map(|(name, u, v)| format!("{}*{name}*{}", u[i], v[j])).collect::<Vec<_>>().join("+");
        let entry = |i, j| if skew { format!("{} - ({})", half(i, j), half(j, i)) } else { half(i, j) };
        let rows: Vec<_> = (0..order).map(|i| format!("[{}]", (0..order).map(|j| entry(i, j)).collect::<Vec<_>>().join(","))).collect();
        let expression = Expression::parse(&format!("-3/2*{}([{}])", if skew { "pf" } else { "det" }, rows.join(","))).unwrap();

        let (scaled, mut fast) = (expression.to_pencil(&Backend).unwrap(), Terms::new());
        let _ = engine::list(scaled.pencil(), &Default::default(), rng).unwrap().visit_terms(&Backend, |edges, coefficient| {
            fast.insert(Monomial::multilinear(edges), scaled.coefficient(edges, coefficient));
            ControlFlow::<()>::Continue(())
        });
        let options = options(|options| options.points = Some(Points::Large));
        assert_eq!(Ok(fast), gather(|visitor| Algorithm::Delay.over_field(&Q, &expression, &options, rng, visitor)));
    }
}
