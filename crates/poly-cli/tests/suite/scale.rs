//! `--threads`, `--shard` and `-o`.

use std::collections::HashSet;

use crate::harness::*;

#[test]
fn threads_give_the_same_set() {
    let (graph, list) = (grid(4), "list trees - --output ids");
    let expected = ok(list, &graph);
    assert_eq!(sorted_lines(&ok(&format!("{list} --threads 3 --verify"), &graph)), sorted_lines(&expected));
    assert_eq!(ok("count matchings - --threads 3", complete(12)), "10395\n");
    let expected: HashSet<_> = expected.lines().collect();
    for limit in [0, 1, 2, 1000, 100_351, 100_352, 100_353] {
        let out = ok(&format!("{list} --threads 3 --limit {limit}"), &graph);
        let lines: HashSet<_> = out.lines().collect();
        assert!(lines.is_subset(&expected));
        assert_eq!([lines.len(), out.lines().count()], [limit.min(100_352); 2]);
    }
}

#[test]
fn shards_fit_together_whatever_the_seed_and_threads() {
    for (question, graph) in [
        ("trees -", complete(7)),
        ("matchings - --maximum", complete(9)),
        ("matchings - --include 3 --exclude 20,30", complete(10)),
        ("trees -", "a b\n".into()),
        ("matchings -", complete(5)),
    ] {
        let mut all = String::new();
        for index in 0..3 {
            let shard = format!("{question} --shard {index}/3 --seed {index} --threads {}", index + 1);
            let share = ok(&format!("list {shard}"), &graph);
            assert_eq!(ok(&format!("count {shard}"), &graph), format!("{}\n", share.lines().count()));
            all += &share;
        }
        assert_eq!(sorted_lines(&all), sorted_lines(&ok(&format!("list {question}"), &graph)));
    }
}

#[test]
fn shards_of_a_huge_count_add_up_to_the_determinant() {
    let near = |from: u32| (0..40).filter(move |&to| (1..=2).contains(&from.abs_diff(to)));
    let band: String = (0..40).flat_map(|from| near(from).map(move |to| format!("{from} {to}\n"))).collect();
    let count = |options: &str| -> u64 {
        ok(&format!("count arborescences - --any-root {options}"), &band).trim().parse().unwrap()
    };
    assert_eq!(count(""), 357_775_772_951_658_560);
    assert_eq!(count("--shard 0/2") + count("--shard 1/2"), count(""));
}

#[test]
fn an_output_file_gets_the_solutions_and_never_replaces_the_input() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("graph"), complete(4)).unwrap();
    let status =
        |out: &str| finish(command("list matchings graph -o").arg(out).current_dir(&folder), "").status;
    assert_eq!([status("./graph"), status("out")], [2, 0]);
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!([read("graph"), read("out")], [complete(4), ok("list matchings -", complete(4))]);
}

#[test]
fn bad_shards_are_refused() {
    for options in ["2/2", "0/0", "1", "a/b", "0/70000", "0/2 --algorithm delay", "0/2 --order weight"] {
        let outcome = run(&format!("list trees - --shard {options}"), "a b 1\n");
        assert!(outcome.status == 2 && outcome.err.contains("shard"), "{outcome:?}");
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(ok(&format!("completions {shell}"), "").contains("checkpoint"));
    }
}
