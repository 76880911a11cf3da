//! Formats on the command line, and files of many graphs.

use crate::harness::*;

#[test]
fn collections_notes_and_labels() {
    let several = "Bw\nA?\nA_\n";
    insta::assert_snapshot!(transcript(&[
        ("count trees -", several),
        ("list trees - --limit 2", several),
        ("list matchings - --output jsonl", several),
        ("count arborescences - --root 0", "Bw"),
        ("count trees -", "Bw\nA_\nB\n"),
        ("count trees - --input-format edge-list", "Bw"),
        ("count trees -", "3 3\n1 2\n2 3\n1 3"),
        ("count trees - --header yes", "3 3\n1 2\n2 3\n1 3"),
        ("count trees -", "a b\nb a"),
        ("list hypertrees - --only-triples", "1 2 3\n1 2 3 4\n5 6"),
        ("list trees -", "\"a b\",\"say \"\"x\"\"\"\n007,a b"),
        ("interpolate -", "\u{feff}x\r\n− 2"),
    ]));
}

#[test]
fn the_extension_names_the_format() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("one.HGR");
    std::fs::write(&file, "1 3 0\n1 2 3\n").unwrap();
    assert_eq!(ok(&format!("list hypertrees {}", file.display()), ""), "1-2-3\n");
}

#[test]
fn a_disconnected_graph_says_how_it_was_read() {
    let outcome = run("count trees -", "a;b\nc;d\nd;e");
    assert_eq!(outcome.out, "0\n");
    assert!(outcome.err.contains("an edge list separated by semicolons, with 5 vertices and 3 edges"));
}

#[test]
fn a_weight_is_an_error_only_where_it_is_used() {
    assert_eq!(ok("count trees -", "a b 1\nb c NaN"), "1\n");
    let outcome = run("list trees - --optimal", "a b 1\nb c NaN");
    assert!(outcome.status == 2 && outcome.err.contains("line 2: the weight \"NaN\""), "{}", outcome.err);
    assert_eq!(ok("count cycle-covers - --input-format matrix --zeros edges", "0 7 3\n5 0 8\n9 4 0"), "6\n");
    assert_eq!(ok("list trees - --optimal --weight t", "from,to,weight,t\na,b,1,2\nb,a,2,1"), "b-a\n");
}

#[test]
fn the_ends_may_be_any_columns() {
    let rows = "1,0,1\n2,1,2\n3,2,3\n4,3,0\n5,0,2";
    assert_eq!(ok("count trees -", format!("line,from_bus,to_bus\n{rows}")), "8\n");
    assert_eq!(ok("count trees - --ends y,x", format!("line,x,y\n{rows}")), "8\n");
    assert_eq!(ok("count trees - --ends 2,3", rows), "8\n");
    let refused = run("count trees - --header yes", format!("line,x,y\n{rows}"));
    assert!(refused.status == 2 && refused.err.contains("pass --ends"), "{}", refused.err);
}

#[test]
fn fractions_are_exact_weights() {
    let triangle = "a b 1/3\nb c 1/3\nc a 1/2";
    assert_eq!(ok("count trees - --weighted", triangle), "4/9\n");
    assert_eq!(ok("count trees - --weighted --marginals", triangle), "1 5/18\n2 5/18\n3 1/3\n");
    assert!(ok("list trees - --optimal --output jsonl", triangle).ends_with("\"weight\":\"2/3\"}\n"));
    assert_eq!(ok("count cycle-covers - --input-format matrix --weighted", "1/3 1\n1/7 2"), "17/21\n");
    assert!(run("count trees - --weighted", "a b 1/0").err.contains("line 1: the weight \"1/0\""));
}

#[test]
fn expressions_as_other_systems_write_them() {
    for (foreign, plain) in [
        ("1.1e-9*s + .5 + 2E3 + 3*^2", "11/10000000000*s + 4601/2"),
        ("x⁴ - x¹²", "x^4 - x^12"),
        ("Det[{{a, b}, {c, 1}}] + det(Matrix([[a]])) + Matrix([[b]]).det()", "2*a + b - b*c"),
    ] {
        assert_eq!(
            sorted_lines(&ok("interpolate - --output jsonl", foreign)),
            sorted_lines(&ok("interpolate - --output jsonl", plain))
        );
    }
    assert_eq!(ok("interpolate -", "x[10] * x[2] * a[1, 2] * a[1,2]"), "a[1,2]**2*x[2]*x[10]\n");
    for bad in ["xⁿ", "x⁻¹", "Matrix([[x, 1], [1, x]])", "x[i]", "1e999999"] {
        assert_eq!(run("interpolate -", bad).status, 2, "{bad}");
    }
}
