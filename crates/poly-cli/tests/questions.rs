//! `count`, `sample`, `draw`, constraints and weights, end to end.

mod harness;

use harness::*;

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
fn samples_follow_the_seed() {
    for problem in ["trees", "matchings", "cycle-covers --maximum"] {
        let sample = |seed: u32| ok(&format!("sample {problem} - -n 30 --verify --seed {seed}"), grid(4));
        assert!(sample(1) == sample(1) && sample(1) != sample(2) && sample(1).lines().count() == 30);
    }
}

#[test]
fn a_count_that_outgrows_the_memory_says_so_and_goes_on() {
    let outcome = run("count matchings - --memory 8K", complete(12));
    assert!(outcome.out == "10395\n" && outcome.err.matches("outgrown --memory").count() == 1, "{outcome:?}");
}

#[test]
fn draw_writes_one_panel_for_each_solution() {
    let folder = tempfile::tempdir().unwrap();
    let picture = folder.path().join("sheet.svg");
    ok(&format!("draw trees - --limit 5 -o {}", picture.display()), complete(4));
    assert_eq!(std::fs::read_to_string(picture).unwrap().matches("translate(").count(), 5);
}
