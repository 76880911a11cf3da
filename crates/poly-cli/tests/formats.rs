//! Formats on the command line, and files of many graphs.

mod harness;

use harness::*;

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
