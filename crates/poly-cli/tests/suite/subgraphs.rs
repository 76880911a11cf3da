//! Paths, cycles, connected sets, forests and `polynomial`, end to end.

use crate::harness::*;

const SQUARE: &str = "a b 0.5\nb c 0.5\nc d 0.9\nd a 1\na c 0.1\n";

#[test]
fn answers() {
    let dimacs = "p edge 4 5\ne 1 2\ne 2 3\ne 3 4\ne 4 1\ne 1 3\nl 2\nt 2 4\n";
    insta::assert_snapshot!(transcript(&[
        ("list paths - --from a --to c --order weight", SQUARE),
        ("count paths - --by-size", &complete(4)),
        ("count paths - --spanning --directed --weighted", SQUARE),
        ("count cycles -", "a a\na b\nb a"),
        ("count cycles - --input-format dot", "digraph { a -> b -> c -> a; a -> c }"),
        ("count connected - --reliability --terminals b,d", SQUARE),
        ("count connected - --reliability --marginals --probabilities --digits 3", SQUARE),
        ("count forests - --min-size 2 --max-size 2", &complete(4)),
        ("count matchings - --any-size --by-size", &complete(4)),
        ("count trees - --roots 1,2", &complete(5)),
        ("count arborescences - --roots a,c", "a b\nc b\nb d"),
        ("count paths - --input-format dimacs", dimacs),
        ("count paths - --input-format dimacs --max-size 3", dimacs),
        ("list paths - --from a --to c", "a b\nc d"),
        ("polynomial trees -", "a b\nb c\nc a"),
        ("polynomial trees - --output latex", "a b alpha\nb c k_on\nc a 1/R2"),
        ("polynomial trees -", "a b a\nb c"),
        ("polynomial trees -", "from,to,weight\na,b,x + y\nb,c,2*z"),
        ("polynomial trees -", "a,b,x + y\nb,c,2*z"),
        ("polynomial trees -", "a hub x\nb hub y\nc hub z"),
        ("polynomial matchings -", "a b k1\nc d k2"),
        ("polynomial hypertrees -", "a b c p\nc d e q"),
        ("polynomial paths - --from a --to c --output nested", "a b p\nb c q+1\nc a r"),
        ("polynomial matchings - --any-size --output count", &complete(8)),
    ]));
}

#[test]
fn errors_name_their_cause() {
    insta::assert_snapshot!(transcript(&[
        ("count paths - --from z", SQUARE),
        ("count trees - --roots a,z", SQUARE),
        ("count connected - --terminals a,z", SQUARE),
        ("count connected - --reliability", "a b 0.5\nb c 1.5"),
        ("count trees - --spanning", SQUARE),
        ("count cycles - --from a", SQUARE),
        ("count paths - --maximum", SQUARE),
        ("count paths - --min-size 3 --max-size 2", SQUARE),
        ("list paths - --algorithm zippel", SQUARE),
        ("polynomial trees -", "a b x\nb c x+*"),
        ("polynomial trees -", "E ES k1*[S]\nES E k2"),
        ("polynomial trees -", "a b x2\nb c"),
        ("count paths - --input-format dimacs", "p edge 2 1\ne 1 2\nt 1 3\n"),
    ]));
}

#[test]
fn shards_add_up_and_pictures_and_samples_are_solutions() {
    let graph = grid(3);
    for problem in [
        "paths",
        "cycles",
        "forests",
        "connected --terminals 0,8",
        "matchings --any-size",
        "trees --roots 0,8",
    ] {
        let ask = |command: &str, options: &str| ok(&format!("{command} {problem} - {options}"), &graph);
        let whole = ask("list", "--verify --output ids");
        assert_eq!(whole.lines().count().to_string(), ask("count", "").trim());
        let shards =
            [0, 1, 2].map(|index| ask("list", &format!("--shard {index}/3 --output ids --threads 2")));
        assert_eq!(sorted_lines(&shards.concat()), sorted_lines(&whole), "{problem}");
        assert_eq!(ask("count", "--shard 1/3").trim(), shards[1].lines().count().to_string());
        assert!(ask("sample", "-n 20 --output ids").lines().all(|line| whole.lines().any(|own| own == line)));
        let folder = tempfile::tempdir().unwrap();
        let picture = folder.path().join("sheet.svg");
        ask("draw", &format!("-o {}", picture.display()));
        assert!(std::fs::read_to_string(picture).unwrap().contains("<svg"));
    }
}

#[test]
fn hypertrees_with_edges_of_any_size() {
    let mixed = "a b c d\nd e\na e\nc\nb c e\ne f g\n";
    let hif = r#"{"incidences": [{"edge": 1, "node": "a"}, {"edge": 1, "node": "b"}, {"edge": 2, "node": "a"}], "edges": [{"edge": 3}]}"#;
    insta::assert_snapshot!(transcript(&[
        ("list hypertrees - --mixed --verify --output ids", mixed),
        ("count hypertrees - --mixed --by-size", mixed),
        ("count hypertrees - --mixed --largest-edge 3 --marginals", mixed),
        ("list hypertrees - --mixed --maximum --verify", "a b c d\nc d e\ne f\n"),
        ("count hypertrees - --mixed", "node1,node2,node3\na,b,\nb,c,d\n"),
        ("polynomial hypertrees - --mixed", "a b c d\na b\nb c d"),
        ("count hypertrees - --weighted", "3 4 1\n2 1 2\n3 2 3 4\n5 1 2 3 4\n"),
        ("list hypertrees -", hif),
        ("count hypertrees -", "a b c\nc d\n"),
        ("count hypertrees -", "a b c d e\n"),
        ("count hypertrees - --mixed", "a b c\nb c d\n"),
        ("list hypertrees - --mixed --algorithm engine", "a b c\nc d\n"),
        ("list hypertrees - --mixed --algorithm delay", mixed),
        ("count trees - --mixed", "a b"),
    ]));
    let picture = ok("draw hypertrees - --mixed -o -", mixed);
    assert!(picture.contains("<polygon") && picture.contains("Z M") && picture.contains("<line"));
}
