//! `count`, `sample`, `draw`, constraints and weights, end to end.

use crate::harness::*;

#[test]
fn the_plan_names_its_way_with_the_width_and_the_estimate() {
    let plan = |arguments: &str| run(&format!("{arguments} - --explain"), complete(8)).err;
    assert!(plan("count trees").contains("way: determinant, which needs no estimate"));
    assert!(plan("count matchings").contains("way: program, along a line of width 7, estimated at"));
    assert!(
        plan("sample trees").contains("way: walks")
            && plan("list trees --limit 1").contains("way: the engine")
    );
    assert_eq!(run("count matchings -", complete(8)).err, "");
}

#[test]
fn undirected_covers_come_in_order_of_weight() {
    let square = "a b 1\nb c 2\nc d 4\nd a 8\n";
    assert_eq!(
        ok("list cycle-covers - --undirected --order weight --output ids", square),
        "1 3\n2 4\n1 2 3 4\n"
    );
}

#[test]
fn answers() {
    let square = "a b 1.5\nb c -2\nc d 0.25\nd a 1.5\na c 1e1\n";
    insta::assert_snapshot!(transcript(&[
        ("count trees - --marginals", square),
        ("list trees - --include 5,1 --output ids", square),
        ("count trees - --exclude 5", square),
        ("count trees - --exclude 1,2", square),
        ("count matchings - --include 1,2", square),
        ("list trees - --order weight --limit 3 --output jsonl", square),
        ("list trees - --optimal", square),
        ("list matchings - --order weight-desc --optimal", square),
        ("list trees - --maximum --verify", "a b\nc d\nd e\ne c\nf"),
        ("list matchings - --maximum --verify", "a b\nb c"),
        ("count hypertrees - --maximum", "a b c\nb c d\nx y z"),
        ("sample matchings - -n 2", "a b\nb c"),
        ("count trees - --include 6", square),
        ("count trees - --include 0", square),
        ("list trees - --optimal", "a b 1\nb c"),
        ("list matchings - --algorithm monotone", &complete(6)),
    ]));
}

#[test]
fn weighted_answers() {
    let triangle = "a b 1\nb c 2\nc a 3\n";
    let parse = "I saw 3\nsaw I 9\nsaw her 8\nher I 1\n";
    insta::assert_snapshot!(transcript(&[
        ("count trees -", triangle),
        ("count trees - --weighted", "a b 0.5\nb c 0.25\nc a -2\n"),
        ("count trees - --weighted --marginals --probabilities", triangle),
        ("count trees - --weighted --marginals --probabilities --digits 3", triangle),
        ("count trees - --weighted --marginals --probabilities", "a b 1\na b -1\n"),
        ("count trees - --weighted", "a b 1\nb c\n"),
        ("sample trees - --weighted", "a b 1\nb c -0.5\n"),
        ("sample trees - --weighted", "a b 1\nb c 0\n"),
        ("count trees - --optimal", "a b 1\nb c 2\nc a 2\n"),
        ("sample trees - --optimal --order weight-desc", triangle),
        ("list arborescences - --any-root --order weight-desc --limit 1", parse),
        ("count arborescences - --any-root --weighted", parse),
        ("list matchings - --maximum --order weight", "ann wash 4\nann cook 1\nbob cook 2\nbob shop 9\n"),
        ("list matchings - --order weight", "a c 10\na d inf\nb c inf\nb d 10\n"),
        ("list trees - --optimal --output jsonl", "a b 0.9\nb c 0.1\nc a 1.2345678901234567e-41\n"),
    ]));
}

#[test]
fn digits_round_the_exact_value() {
    for (value, digits, rounded) in [
        ("12345", 3, "1.23e+4"),
        ("-99996", 4, "-1.000e+5"),
        ("0.125", 2, "1.2e-1"),
        ("0.135", 2, "1.4e-1"),
        ("2/3", 1, "7e-1"),
        ("1", 3, "1.00e+0"),
        ("0", 3, "0"),
    ] {
        assert_eq!(ok(&format!("det - --digits {digits}"), format!("[[{value}]]")).trim(), rounded);
    }
    assert_eq!(ok("count trees - --digits 2", complete(100)), "1.0e+196\n");
}

#[test]
fn samples_follow_the_seed() {
    for problem in ["trees", "matchings", "cycle-covers --maximum"] {
        let sample = |seed: u32| ok(&format!("sample {problem} - -n 30 --verify --seed {seed}"), grid(4));
        assert!(sample(1) == sample(1) && sample(1) != sample(2) && sample(1).lines().count() == 30);
    }
}

#[test]
fn a_count_that_outgrows_the_memory_says_so_and_goes_on() {
    let outcome = run("count matchings - --memory 8K", complete(16));
    assert!(
        outcome.out == "2027025\n" && outcome.err.matches("outgrown --memory").count() == 1,
        "{outcome:?}"
    );
}

#[test]
fn draw_writes_one_panel_for_each_solution() {
    let folder = tempfile::tempdir().unwrap();
    let picture = folder.path().join("sheet.svg");
    ok(&format!("draw trees - --limit 5 -o {}", picture.display()), complete(4));
    assert_eq!(std::fs::read_to_string(picture).unwrap().matches("translate(").count(), 5);
}

#[test]
fn floats() {
    let (wide, chances) = ("a b 1e400\nb c 2e400\nc a 3e-400\n", "a b 0.9\nb c 0.9\nc a 0.5\n");
    insta::assert_snapshot!(transcript(&[
        ("count trees - --float", &complete(3)),
        ("count trees - --weighted --float --digits 12", wide),
        ("count trees - --weighted --float --marginals --probabilities --digits 3", "a b 1\nb c 2\nc a 3"),
        ("count connected - --reliability --float --terminals a,c --digits 12", chances),
        ("count forests - --weighted --float --by-size --digits 4", wide),
        ("count trees - --weighted --float", "a b 1\nb c 1\nc a -0.5"),
        ("count trees - --weighted --float --marginals --probabilities", "a b 1\nb c 1\nc a -0.5"),
        ("count trees - --weighted --float", "a b nan\nb c 1"),
        ("count connected - --reliability --float", "a b 1.5\nb c 1"),
        ("count trees - --float", "a b\nc d"),
        ("sample trees - --weighted --float", wide),
        ("sample trees - --weighted --float", "a b -1\nb c 1"),
        ("sample connected - --reliability", "a b 1\nb c 0.5\nc a 0"),
        ("list hypertrees - --order weight", "a b c 1e-90\nc d e 1e90\na d e 2.5\n"),
    ]));
}
