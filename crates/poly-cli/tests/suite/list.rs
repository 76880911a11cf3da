//! `list` and `count`, end to end.

use std::io::{BufRead, BufReader, Write};

use crate::harness::*;

#[test]
fn outputs() {
    let triangle = "a b\nb c 2.5 # a weight\nc x-ray\nc a\n";
    insta::assert_snapshot!(transcript(&[
        ("list hypertrees examples/committees.txt --verify", ""),
        ("list trees -", triangle),
        ("list trees - --output ids --algorithm delay", triangle),
        ("list trees - --output jsonl", triangle),
        ("list trees - --output none", triangle),
        ("list arborescences - --root b", triangle),
        ("list arborescences - --root x-ray --towards", triangle),
    ]));
}

#[test]
fn degenerate_inputs() {
    insta::assert_snapshot!(transcript(&[
        ("count trees -", ""),
        ("count hypertrees -", ""),
        ("count arborescences -", ""),
        ("list matchings -", ""),
        ("count cycle-covers -", ""),
        ("list trees - --output jsonl", "a"),
        ("count hypertrees -", "a"),
        ("count matchings -", "a"),
        ("count cycle-covers -", "a"),
        ("list cycle-covers -", "a a\na b\nb a\nb b"),
        ("list trees - --output ids", "a a\na b\nb a"),
        ("list hypertrees - --output ids", "a b c\nc b a\na a b"),
        ("list hypertrees -", "a b c\nb c d"),
        ("list hypertrees -", "a b c\na b d\na b e"),
        ("list trees -", "a b\nc d"),
        ("list matchings -", "a b\na c\na d"),
        ("list arborescences - --root b", "a b"),
    ]));
}

#[test]
fn bad_input_and_usage() {
    insta::assert_snapshot!(transcript(&[
        ("list trees -", "a b\n\na b 1 2"),
        ("list trees -", "a b\na b c"),
        ("list hypertrees -", "a b c\na b"),
        ("list trees missing.txt", ""),
        ("list arborescences - --root z", "a b"),
        ("list trees - --root a", "a b"),
        ("count trees - --epsilon 0", "a b"),
        ("count trees - --memory lots", "a b"),
    ]));
}

#[test]
fn the_order_ignores_seed_and_memory_and_limits_are_prefixes() {
    let all = ok("list trees - --output ids --seed 1", complete(7));
    assert_eq!(all.lines().count(), 16_807);
    assert!(all == ok("list trees - --output ids --seed 2 --memory 2K --verify", complete(7)));
    for limit in [0, 1, 100, 5000] {
        let outcome = run(&format!("list trees - --output ids --limit {limit}"), complete(7));
        assert!(
            outcome.out.lines().count() == limit
                && all.starts_with(&outcome.out)
                && outcome.err.contains("error bound")
        );
    }
}

#[test]
fn lines_of_a_large_graph_are_ascending_trees() {
    for line in ok("list trees - --output ids --limit 50 --verify", grid(13)).lines() {
        let ids: Vec<u32> = line.split(' ').map(|id| id.parse().unwrap()).collect();
        assert!(ids.len() == 168 && ids.is_sorted_by(|a, b| a < b) && ids[167] <= 312);
    }
}

#[test]
fn stats_name_every_figure() {
    let err = run("list trees - --output none --stats --memory 4K", complete(6)).err;
    for name in ["solutions: 1296", "time to first", "longest gap", "nodes", "error bound"] {
        assert!(err.contains(name), "{err}");
    }
    assert!(!err.contains("evictions: 0") && err.contains("peak memory") == cfg!(target_os = "linux"));
}

#[test]
fn a_closed_pipe_ends_an_endless_run_with_success() {
    let mut child = command("list trees -").spawn().unwrap();
    child.stdin.take().unwrap().write_all(complete(20).as_bytes()).unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(first.split(' ').count(), 19);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}
