//! `interpolate`, and `list` with the paper's algorithms.

use crate::harness::*;

#[test]
fn outputs_and_algorithms() {
    let product = "let s = x - 1/2*y; s*(z + 3)";
    insta::assert_snapshot!(transcript(&[
        ("interpolate examples/discriminant.txt", ""),
        ("interpolate - --algorithm delay", product),
        ("interpolate - --algorithm incremental --output exponents", product),
        ("interpolate - --algorithm one-call --coefficient-bits 2 --denominator 2 --output jsonl", product),
        ("interpolate - --algorithm degree-two --modulus 5", "(x + 2*y)^2"),
        ("interpolate - --algorithm degree-two --modulus 2 --output exponents", "(x + y)^2"),
        ("interpolate - --algorithm monotone --limit 2", "(a + b)*(c + d)"),
        ("interpolate - --algorithm monotone-incremental --output none", "a^5 + a*b + 2"),
        ("interpolate - --algorithm engine", "det([[a + 1, b], [c, d/2]])"),
        ("interpolate - --modulus 3", "det([[a + 3, b], [c, d/2]])"),
        ("interpolate -", "x - x"),
        ("interpolate -", "(x^1000000 - 2/3*y)^2"),
        ("interpolate - --algorithm zippel --modulus 3", "(x + y)^3"),
        ("interpolate - --algorithm ben-or-tiwari --terms 5", "(x - y^4)^3"),
        ("interpolate - --limit 2 --output none", "(a + b + c + d + e + f + g + h)^200"),
        ("list cycle-covers - --undirected --verify", "a b\nb c\nc d\nd a"),
        ("count cycle-covers - --undirected", "a b\nb c\nc d\nd a"),
    ]));
}

#[test]
fn broken_promises_and_bad_input() {
    insta::assert_snapshot!(transcript(&[
        ("interpolate - --algorithm delay", "x^2 + y"),
        ("interpolate - --algorithm incremental", "x^2*y + x*y^2"),
        ("interpolate - --algorithm monotone", "x - y"),
        ("interpolate - --algorithm degree-two", "x^3"),
        ("interpolate - --algorithm delay --total-degree 1", "x*y + z"),
        ("interpolate - --algorithm one-call", "x"),
        ("interpolate - --algorithm monotone --modulus 7", "x"),
        ("interpolate - --algorithm engine", "x^2"),
        ("interpolate - --modulus 9", "x"),
        ("interpolate - --modulus 3", "x/3"),
        ("interpolate -", "x +\n* y"),
        ("list hypertrees - --algorithm monotone", "a b c"),
        ("list cycle-covers - --undirected --algorithm engine", "a b"),
    ]));
}

#[test]
fn the_plan_and_the_doubts_go_to_standard_error() {
    let outcome = run("interpolate - --output count --explain", "(x + Pi)^9*det([[a, b], [b, c]])");
    assert_eq!(outcome.out, "20\n");
    let lines = [
        "<stdin>:1:6: 'Pi' is taken as a variable",
        "structure: a product of 2 factors",
        "factor 1: method: minors",
    ];
    assert!(lines.iter().all(|line| outcome.err.contains(&format!("polyenum: {line}"))), "{}", outcome.err);
    assert_eq!(run("interpolate - --output count", "(x + y)^9*det([[a, b], [b, c]])").err, "");
}

#[test]
fn a_name_with_a_backslash_is_valid_json() {
    let term: serde_json::Value =
        serde_json::from_str(&ok("interpolate - --output jsonl", r"\[Alpha]^2")).unwrap();
    assert_eq!(term["powers"][r"\[Alpha]"], 2);
}

#[test]
fn text_reads_back() {
    let text = ok("interpolate - --algorithm degree-two", "(x - 2/3*y + 1)^2 - 9");
    assert_eq!(text.lines().count(), 6);
    assert_eq!(ok("interpolate -", format!("{text} - ((x - 2/3*y + 1)^2 - 9)")), "0\n");
}

#[test]
fn every_algorithm_lists_the_same_trees() {
    let expected = ok("list trees -", complete(4));
    for algorithm in [
        "delay",
        "delay --threads 2",
        "incremental",
        "one-call",
        "monotone",
        "monotone-incremental",
        "degree-two",
        "ben-or-tiwari",
        "zippel",
        "klivans-spielman",
    ] {
        assert_eq!(
            sorted_lines(&ok(&format!("list trees - --algorithm {algorithm}"), complete(4))),
            sorted_lines(&expected)
        );
    }
}

#[cfg(unix)]
mod exec {
    use super::*;

    /// 2·x1 + 3 at points of any size that fits the shell's arithmetic, modulo a small prime.
    const LINE: &str = "echo $(( (2 * x + 3) % m ))";

    fn exec(script: &str, arguments: &str) -> Outcome {
        finish(
            command(&format!("interpolate --vars 1 --algorithm delay {arguments}")).args(["--exec", script]),
            "",
        )
    }

    #[test]
    fn a_shell_loop_is_a_box() {
        let outcome = exec(&format!("while read m x; do {LINE}; done"), "--modulus 1000003");
        assert_eq!((outcome.status, outcome.out.as_str()), (0, "3\n+ 2*x1\n"));
    }

    #[test]
    fn a_batch_larger_than_the_pipes_does_not_deadlock() {
        let script = "while read m rest; do printf '%070000d\\n' 0; done";
        let arguments = "interpolate --vars 300 --algorithm monotone-incremental --degree 1 --epsilon 1e-300";
        assert_eq!(finish(command(arguments).args(["--exec", script]), "").out, "0\n");
    }

    #[test]
    fn failures_are_named() {
        for (script, arguments, status, message) in [
            ("exit 3", "", 1, "it ended (exit status: 3) before its reply to request 1"),
            ("sleep 60; true", "--timeout 0.1", 1, "no reply to request 1"),
            ("yes 1.5", "", 1, "its reply to request 1 is \"1.5\""),
            ("cat", "--modulus 2", 2, "extension field"),
        ] {
            let outcome = exec(script, arguments);
            assert!(outcome.status == status && outcome.err.contains(message), "{outcome:?}");
        }
    }

    #[test]
    fn terms_printed_before_a_box_dies_stay() {
        // The constant term is read at x = 0, and the box dies at the next request.
        let script = format!("while read m x; do {LINE}; if [ $x = 0 ]; then exit; fi; done");
        let outcome = exec(&script, "--modulus 2305843009213693951");
        assert_eq!((outcome.status, outcome.out.as_str()), (1, "3\n"));
    }
}

/// The nodal matrix of a ladder with a conductance between neighbours and a capacitor at each node.
fn ladder(nodes: usize, conductance: impl Fn(usize) -> String) -> String {
    let entry = |row: usize, column: usize| match column as isize - row as isize {
        0 if row + 1 == nodes => format!("{} + s*C{row}", conductance(row)),
        0 => format!("{} + {} + s*C{row}", conductance(row), conductance(row + 1)),
        1 | -1 => format!("-{}", conductance(row.max(column))),
        _ => "0".into(),
    };
    let row = |row: usize| {
        format!("[{}]", (0..nodes).map(|column| entry(row, column)).collect::<Vec<_>>().join(", "))
    };
    format!("det([{}])", (0..nodes).map(row).collect::<Vec<_>>().join(",\n"))
}

fn terms(arguments: &str, input: &str) -> Vec<String> {
    sorted_lines(&ok(&format!("interpolate - --output jsonl {arguments}"), input))
        .into_iter()
        .map(String::from)
        .collect()
}

#[test]
fn monomials_of_a_circuit_go_through_the_engine() {
    for circuit in [
        ladder(4, |index| format!("1/R{index}")),
        format!("-2/3*k/s*{}", ladder(3, |index| format!("{index}.5*G{index}^2"))),
        "pf([[0, k*S, 1/(2*a), 3], [-k*S, 0, b*a, k*E], [-1/(2*a), -b*a, 0, c^-2], [-3, -k*E, -c**(-2), 0]])"
            .into(),
    ] {
        for modulus in ["", "--modulus 1000003"] {
            let by_engine = terms(&format!("--algorithm engine {modulus}"), &circuit);
            assert_eq!(by_engine, terms(&format!("--algorithm zippel {modulus}"), &circuit), "{circuit}");
            assert_eq!(
                by_engine,
                terms(modulus, &ok(&format!("interpolate - --output nested {modulus}"), &circuit))
            );
            assert_eq!(by_engine, terms(modulus, &ok(&format!("interpolate - {modulus}"), &circuit)));
            assert_eq!(
                ok(&format!("interpolate - --output count {modulus}"), &circuit),
                format!("{}\n", by_engine.len())
            );
        }
    }
    assert_eq!(ok("interpolate -", "x/(2*y^2*x^3)"), "1/2*x**-2*y**-2\n");
    // Here a·b cancels the product of a and b, which only independent monomials rule out.
    assert_eq!(ok("interpolate -", "det([[a, a*b], [1, b]])"), "0\n");
}

#[test]
fn a_diagram_is_counted_and_printed_without_its_terms() {
    // The ladder's terms are the spanning trees of a fan, which a Fibonacci number counts.
    let fibonacci = (0..80).fold((0u64, 1u64), |(a, b), _| (b, a + b)).1;
    let circuit = ladder(40, |index| format!("G{index}"));
    assert_eq!(ok("interpolate - --output count", &circuit), format!("{fibonacci}\n"));
    assert!(ok("interpolate - --output nested", &circuit).lines().count() < 400);

    let product = (1..=30).map(|index| format!("(t{index} - {index}/7)")).collect::<Vec<_>>().join("*");
    assert_eq!(ok("interpolate - --output count", &product), format!("{}\n", 1 << 30));
    let nested = ok("interpolate - --output nested", &product);
    assert_eq!(ok("interpolate - --output factored", &product), nested);
    assert_eq!(ok("interpolate -", format!("{nested} - {product}")), "0\n");

    assert_eq!(ok("interpolate - --output count", "(x + y)^5"), "6\n");
    assert_eq!(ok("interpolate - --output count --modulus 2", "det([[a, 1], [2, b + 2]])"), "1\n");
    assert_eq!(ok("interpolate - --output nested", "x^2"), "x**2\n");
    assert_eq!(ok("interpolate - --output nested", "det([[a, b], [0, 0]])"), "0\n");
}

/// Above 32,768 terms, `minors` prints from tables, unless it still has to divide each term by a monomial.
#[test]
fn packed_terms_print_as_single_ones_do() {
    let sum = |stride: u32| {
        (0..200).map(|power| format!("a^{}*b^{}", power % 20 * stride, power / 20)).collect::<Vec<_>>()
    };
    let (first, second) = (sum(1).join(" - "), sum(20).join(" + ").replace('b', "a_name_that_fills_a_table"));
    for text in [format!("({first})*({second}) + a"), format!("2^100*({first})*({second}) + 1")] {
        for output in ["text", "exponents", "jsonl"] {
            let [by_tables, one_by_one] = [text.clone(), format!("({text})*b/b")].map(|text| {
                ok(&format!("interpolate - --algorithm minors --output {output}"), text).replace("+ ", "")
            });
            assert!(sorted_lines(&by_tables) == sorted_lines(&one_by_one), "{output}");
        }
        assert_eq!(ok("interpolate - --algorithm minors --limit 777", &text).lines().count(), 777);
    }
}

#[test]
fn threads_that_write_their_own_lines_print_the_same_terms() {
    let product = "(a + b + c + d + e + f + 1)^8*(a + 2*b + c + d + e + 3*f + 2)^8";
    for output in ["text", "exponents", "jsonl"] {
        let printed = |threads| {
            let text = ok(
                &format!("interpolate - --algorithm minors --output {output} --threads {threads}"),
                product,
            );
            assert!(!text.starts_with('+'));
            if output == "text" { format!("+ {text}") } else { text }
        };
        let (one, two) = (printed(1), printed(2));
        assert!(one.lines().count() == 74_613 && sorted_lines(&one) == sorted_lines(&two), "{output}");
    }
}

#[test]
fn the_shards_of_an_expansion_join_into_its_sum() {
    for (text, methods) in [
        ("(x - y/2 + 1/z)^6", ["auto", "projections", "minors"]),
        ("det([[1/a, b, c], [d, e*s, f], [g, h, 1/i]])", ["engine", "minors", "auto"]),
        ("x", ["auto"; 3]),
    ] {
        let shard =
            |(index, method)| ok(&format!("interpolate - --shard {index}/3 --algorithm {method}"), text);
        let joined: String = methods.iter().enumerate().map(shard).collect();
        assert_eq!(ok("interpolate -", format!("{joined} - ({text})")), "0\n");
    }
    let refused = run("interpolate - --shard 0/2", "1/(x + 1)");
    assert!(refused.status == 2 && refused.err.contains("no quotient"), "{refused:?}");
}

#[test]
fn factors_and_several_results() {
    let quotient = "(6*x^2 - 6*y^2)^2/(4*y*(x + 1)^3)";
    insta::assert_snapshot!(transcript(&[
        ("factor -", quotient),
        ("factor - --output count", quotient),
        ("factor - --output exponents", "(x^2 - 1)/2"),
        ("factor - --output jsonl", "1/x"),
        ("factor -", "[0, x^2]"),
        ("factor - --output count", "solve([[a, b], [b, a]], [1, 0])"),
        ("factor - --modulus 7", "x"),
        ("factor -", "x^5000 + y"),
        ("interpolate -", "solve([[1, 2], [3, 4]], [x, 1])"),
        ("interpolate - --output count", "inverse([[a, b], [0, c]])"),
        ("interpolate -", "[x + 1, 1/(x + 1)]"),
        ("interpolate -", "\nsolve([[a, b], [2*a, 2*b]], [1, 0])"),
        ("interpolate - --modulus 1000003", "inverse([[1000003*a, 0], [0, b]])"),
        ("interpolate -", "solve([[a, b], [c, d]], [1])"),
        ("interpolate -", "2*inverse([[a]])"),
    ]));
    let factored = ok("factor -", quotient);
    assert_eq!(ok("interpolate - --output count", format!("{factored} - {quotient}")), "0\n/\n1\n");
}
