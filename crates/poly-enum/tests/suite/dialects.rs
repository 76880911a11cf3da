//! Text as other systems write it, against the same polynomial in the plain grammar.

use crate::explicit::*;
use poly_arith::{PrimeField, Rationals, Ring};
use poly_enum::{BlackBox, Error, Expression, RationalExpression};
use proptest::prelude::*;

const Q: Rationals<Backend> = Rationals(Backend);

fn value(text: &str) -> (Vec<String>, String) {
    let expression = Expression::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(expression.notes(), [], "{text}");
    let point: Vec<_> =
        (1..=expression.names().len() as i64).map(|index| Q.integer(7 + index.pow(5))).collect();
    (expression.names().to_vec(), expression.evaluate(&Q, &point).unwrap().to_string())
}

fn assert_same(pairs: &[(&str, &str)]) {
    for (pasted, plain) in pairs {
        assert_eq!(value(pasted), value(plain), "{pasted}");
    }
}

const DETERMINANT: &str = "a*d - b*c";

#[test]
fn mathematica() {
    assert_same(&[
        ("Rational[1, 2]*x + Binomial[4, 2]*x", "13/2*x"),
        ("Sqrt[4/9] x - 2 x + 8^(2/3) + Abs[-3] + 5! + Factorial[0]", "-4/3*x + 128"),
        ("(* a (* nested *) square *)\nExpand[(x + y)^2 - 2 x y]", "x^2 + y^2"),
        ("1/2 x (y + 1) (y - 1) + 3x^2y", "x*(y*y - 1)/2 + 3*x*x*y"),
        ("Plus[1, Times[2, Power[x, 3]]] // Simplify // InputForm", "1 + 2*x*x*x"),
        ("In[1]:= m = {{a, b},\n {c, d}};\nDet[Transpose[m] - x IdentityMatrix[2]]", "(a - x)*(d - x) - b*c"),
        ("Out[12]//InputForm= 1.5`20*^2 Subscript[x, 1, 2] + x[1, 2]", "151*x[1,2]"),
        ("Det[List[List[a, b], List[c, d]]]", DETERMINANT),
        ("Binomial[x, 3] + Binomial[2, 5]", "x*(x - 1)*(x - 2)/6"),
        ("Binomial[100, 50] + Binomial[1000000, 2]", "100891344545564193334812497256 + 499999500000"),
    ]);
    assert_eq!(value("2 \\[Alpha]1 \\[CapitalOmega]").0, ["\\[Alpha]1", "\\[CapitalOmega]"]);
}

#[test]
fn maple_and_maxima() {
    assert_same(&[
        ("p := 12\\\n3*x;", "123*x"),
        ("p := long\\\r\nname + 1:", "longname + 1"),
        (
            "restart: with(LinearAlgebra):\n> M := Matrix(2, 2, [[a, b], [c, d]]):\n> Determinant(M);",
            DETERMINANT,
        ),
        ("LinearAlgebra:-Determinant(<<a, c> | <b, d>>);", DETERMINANT),
        ("linalg[det](<<a | b>, <c | d>> - <0, 1; 0, 0>)", "a*d - (b - 1)*c"),
        ("pf(<<0, -x> | <x, 0>>)", "x"),
        ("n := 3: p := x + 1: p := expand(p^(n - 1)):", "(x + 1)*(x + 1)"),
        ("determinant(matrix([a, b], [c, d]));", DETERMINANT),
        (
            "(%i1) /* rows */ M: matrix([a, b],\n[c, d])$ ratsimp(determinant(M - ident(2)))$",
            "(a - 1)*(d - 1) - b*c",
        ),
        ("(%o3) x^(2*3) + 2^2^2*x^6", "17*x^6"),
    ]);
}

#[test]
fn matlab_julia_and_pari() {
    assert_same(&[
        ("det([a b; c d])", DETERMINANT),
        ("syms a b c d\n% a matrix\nA = [a -b\n     -c d]; % signs\nans = det(A)", DETERMINANT),
        ("det([a - b, 1; c+1 (d)])", "(a - b)*d - c - 1"),
        ("A = [a b]; det([A; c, ... % more\n d])", DETERMINANT),
        ("x.^2.*y./sym(4) + nchoosek(5, 2)", "x*x*y/4 + 10"),
        (
            "using Symbolics\n@variables x y\n#= two\nlines =# (1//2)*x + 3//4*y + 2(x + 1)^2",
            "x/2 + 3*y/4 + 2*(x+1)^2",
        ),
        ("LinearAlgebra.det([2a b; c d;])", "2*a*d - b*c"),
        ("\\\\ a matrix\n? matdet([a,b;c,d] + matid(2))", "(a + 1)*(d + 1) - b*c"),
        ("%1 = x^2 + 1", "x*x + 1"),
    ]);
}

#[test]
fn form_and_sage() {
    assert_same(&[
        ("* a square\nSymbols x,y;\nLocal F = (x + y)^2*fac_(3);\nPrint +s;\n.end", "6*(x + y)^2"),
        ("   F =\n       + 123\\\n      456*x^2\n       - rat(1,2)*y\n      ;", "123456*x^2 - y/2"),
        ("sage: R.<a,b,c,d> = QQ[]\nsage: matrix(R, 2, 2, [a, b, c, d]).determinant()", DETERMINANT),
        (
            "a, b, c, d = var('a b c d')\nM = matrix([[a, b], [c, d]])\nM.transpose().det().expand()",
            DETERMINANT,
        ),
    ]);
}

#[test]
fn plain_text_keeps_its_meaning() {
    assert_same(&[
        ("let a = x + 1 a^2", "(x + 1)^2"),
        ("let a = x (a + 1)", "x + 1"),
        ("x\n* y\n- 1", "x*y - 1"),
        ("det([[a -b, 1], [c\n + 1, d]])", "(a - b)*d - c - 1"),
        ("#=====\nx # a path\\\n+ 1\n#=====#", "x + 1"),
        ("On + factor[1] - det + symbols", "symbols + On + factor [1] - det"),
        ("Print", "1*Print"),
        ("clear;", "1*clear"),
        ("Print +x\n+y", "y + x + Print"),
        ("#= header\nx +\n#= other =#\ny", "x + y"),
        (
            "symbols Normal, Pow, Max;\nNormal[1]*Pow[2, 3] + Max[1]",
            "symbols Normal, Pow, Max;\nMax [1] + Pow[2,3]*Normal[1]",
        ),
        ("x [1] [2]", "x[1][2]"),
        ("let s = x + power\n(s + 1)^2", "(x + power + 1)^2"),
    ]);
}

#[test]
fn a_binomial_has_a_value_modulo_a_small_prime() {
    let binomial = Expression::parse("binomial(100, 50)").unwrap();
    let residue = 100_891_344_545_564_193_334_812_497_256u128 % 7;
    assert_eq!(binomial.evaluate(&PrimeField::new(7).unwrap(), &[]), Ok(residue as u64));
}

#[test]
fn what_cannot_be_evaluated_is_named() {
    for (text, message) in [
        ("x + sin(x)", "column 5: the function 'sin' is not known"),
        ("let a = f(x)", "the function 'f' is not known"),
        ("cos (x)", "the function 'cos' is not known"),
        ("Log[2] x", "the function 'Log' is not known"),
        ("BesselJ[0, x]", "the function 'BesselJ' is not known"),
        ("x // Numerator", "the function 'Numerator' is not known"),
        ("Sqrt[2]", "Sqrt has no rational value"),
        ("sqrt(x)", "sqrt has no rational value"),
        ("(-4)^(1/2)", "this root is no rational number"),
        ("x^y", "an exponent must be a number"),
        ("2*%pi", "'%pi' is no rational number"),
        ("%i*x", "'%i' is no rational number"),
        ("x + 1i", "imaginary"),
        ("1/2x", "1/(2*x) in Julia"),
        ("1.5b0", "a part of the number"),
        ("0x1F", "base 10"),
        ("x % 2", "unexpected character '%'"),
        ("p := x; %^2;", "unexpected character '%'"),
        ("x + y\na + b", "line 2, column 1: expected an operator"),
        ("In[1]:= Expand[(x - 1)^2]\nOut[1]= -2 x + x^2 + 1", "only one result"),
        ("sage: expand((1 - x)^3)\n-x^3 + 3*x^2 - 3*x + 1", "only one result"),
        ("? 1 - x\n%1 = -x + 1", "only one result"),
        ("(%o2) %c*x + 1\n - 3*y", "'%c' is no rational number"),
        ("p: x + 1$\n%%^2;", "unexpected character '%'"),
        ("Local F = x1+...+x5\n + y;", "expected a number"),
        ("Local F = x;\n#do i=1,3\nLocal F = F*x;\n#enddo", "preprocessor"),
        ("Symbols x(:2);\nLocal F = (1 + x)^5;", "the function 'x' is not known"),
        ("A, B = symbols('A B', commutative=False)\nA*B - B*A", "expected an operator"),
        ("R.<x> = QQ[].quotient(x^2 + 1)\nx^2", "only a ring over QQ or ZZ"),
        ("sage: 7//2*x", "rounds down"),
        ("Collect[2 x, x, f]", "not known with 3 arguments"),
        ("1 000", "expected an operator"),
        ("12\\\n3 + )", "line 2, column 5"),
        ("x (* open", "column 3: this comment has no '*)'"),
        ("det(M)", "needs a matrix"),
        ("m = {{a}}; Det[m*m]", "a product of two matrices"),
        ("m = {{a}}; Det[m + 1]", "of its own shape"),
        ("m = {{a}}; m[1, 1]", "some systems count from 0"),
        ("[a b; c d]", "a matrix or a list is no polynomial"),
        ("det([a b; c])", "row 2 has 1 entries"),
        ("R.<x> = GF(7)[]\nx", "only a ring over QQ or ZZ"),
        ("1000000!", "limit of 100000"),
        ("det(eye(100000))", "4 million operations"),
        (&"2^".repeat(1000), "limit of 200"),
    ] {
        let error = RationalExpression::parse(text).map(drop).unwrap_err().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn doubts_are_noted_until_the_text_settles_them() {
    let notes = |text: &str| {
        let notes = RationalExpression::parse(text).unwrap().notes().to_vec();
        notes.iter().map(|note| format!("{}:{}: {}\n", note.line, note.column, note.text)).collect::<String>()
    };
    for (text, doubt) in [
        (
            "Det[{{1, I}, {-I, 1}}]",
            "1:10: 'I' is taken as a variable, although it is a constant in Mathematica",
        ),
        ("x/(1 + Pi)", "'symbols Pi;' confirms"),
        ("2π + x", "a constant in Julia"),
        ("e*x", "a constant in Sage"),
        ("p := gamma*x;", "a constant in Maple"),
        ("Zeta[3] + Zeta[5]", "a function of Mathematica"),
        ("x^2 + 2xy + y^2", "'xy' is taken as a variable, although it may be meant as a product"),
        ("F = x; G = y;", "'F' is assigned, but is no part of the result"),
        ("Factor[1]*Factor[2]", "a function of Mathematica"),
        ("rat((x + y)^2, x)", "in Maxima"),
        (">>> p = x + 1\n>>> -y", "'p' is assigned, but is no part of the result"),
        ("x^2^3", "MATLAB means"),
    ] {
        assert!(notes(text).contains(doubt) && notes(text).lines().count() == 1, "{text}: {}", notes(text));
    }
    for text in
        ["symbols I, E;\nI*E", "syms pi\npi", "det([a b c; d e f; g h i])", "gamma*xy*x*y", "let E = 2; E"]
    {
        assert_eq!(notes(text), "", "{text}");
    }
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn any_text_is_read_or_refused(
        text in r"([-+*/^(),;:=<>|!%#$`.{}\[\]\\xI0-3 \né]|det|matrix|eye|Sqrt|Binomial|syms |\(\*|\*\)|\\\[Pi\]){0,16}"
    ) {
        assert!(matches!(RationalExpression::parse(&text), Ok(_) | Err(Error::Syntax { .. })));
    }
}
