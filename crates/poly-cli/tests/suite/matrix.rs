//! `det`, `pfaffian`, large moduli and `--backend`.

use crate::harness::*;

const MERSENNE_127: &str = "170141183460469231731687303715884105727";

#[test]
fn values_and_errors() {
    let market = "%%MatrixMarket matrix";
    insta::assert_snapshot!(transcript(&[
        ("det -", "1 1/2\n1/2 1/3"),
        ("det -", "Costs\n0,5;2\n-3;1e2;"),
        ("det -", ""),
        ("det - --modulus 7", "1 2\n3 4"),
        (&format!("det - --modulus {MERSENNE_127}"), "1 2\n3 4"),
        ("pfaffian -", "0 1 2 3\n-1 0 4 5\n-2 -4 0 6\n-3 -5 -6 0"),
        ("pfaffian - --modulus 2", "0 1\n1 0"),
        ("pfaffian -", &format!("{market} coordinate integer skew-symmetric\n% note\n2 2 1\n2 1 5")),
        ("det -", &format!("{market} array real symmetric\n2 2\n1.5\n2\n4")),
        ("pfaffian -", "0 1\n1 0"),
        ("det -", "1 2 3\n4 5 6"),
        ("det -", "1 2\n3"),
        ("det -", "1 2\n3 x"),
        ("det - --modulus 3", "1/3"),
        ("det - --modulus 340282366920938463463374607431768211457", "1"),
        ("det -", &format!("{market} coordinate pattern general\n1000000000000 1000000000000 0")),
        ("det -", &format!("{market} coordinate pattern general\n2 2 2\n1 1")),
        (&format!("interpolate - --algorithm delay --modulus {MERSENNE_127}"), "x - 1/2"),
    ]));
}

#[test]
fn matrices_as_algebra_systems_print_them() {
    for file in [
        "[1 2; 3 4]",
        "A = [1, 2;\n     3, 4];",
        "% a comment\n[1 2\n 3 4]",
        "[1 2]\n\n[3 4]",
        "m : matrix([1, 2], [3, 4])$",
        "M := Matrix([[1, 2], [3, 4]]);",
        "     [,1] [,2]\n[1,]    1    2\n[2,]    3    4",
        "A =\n\n   1.0e-02 *\n\n   100.0   200.0\n   3e2   400",
    ] {
        assert_eq!(ok("det -", file), "-2\n", "{file}");
    }
    assert_eq!(ok("det -", "   1.0e+03 *\n\n    1.2000    0.0010\n    0.0020    0.0030"), "3598\n");
    assert_eq!(ok("det - --header yes", "5 7\n1 2\n3 4"), "-2\n");
    for (file, cause) in [
        ("2.5 *\n1 2\n3 4", ":1: the factor \"2.5\" is no power of ten"),
        ("1e3 *\n1 2\n3 1/4", ":3: below a factor"),
        ("[1 2;\n3]", ":2: row 2 has 1 entries"),
        ("[1 - 2; 3 + 4; 5 6 7]", "entry (1, 2) is \"-\""),
    ] {
        let outcome = run("det -", file);
        assert!(outcome.status == 2 && outcome.err.contains(cause), "{file}: {}", outcome.err);
    }
}

#[test]
fn a_sparse_laplacian_counts_the_trees_of_a_cycle() {
    let entries: String = (1..2000).map(|i| format!("{i} {i} 2\n{} {i} -1\n", i + 1)).collect();
    let file =
        format!("%%MatrixMarket matrix coordinate integer symmetric\n2000 2000 3999\n{entries}2000 2000 2\n");
    assert_eq!(ok("det - --threads 2", file), "2001\n");
}

#[test]
fn each_backend_gives_the_same_count_or_names_its_feature() {
    for (backend, built) in [("num-bigint", cfg!(feature = "num-bigint")), ("gmp", cfg!(feature = "gmp"))] {
        let outcome = run(&format!("count trees - --backend {backend}"), grid(8));
        if built {
            assert_eq!(outcome.out, "126231322912498539682594816\n");
        } else {
            assert!(outcome.status == 2 && outcome.err.contains(&format!("--features {backend}")));
        }
    }
}
