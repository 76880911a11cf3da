//! No output replaces the input or another output, under whatever name.
#![cfg(unix)]

use std::fs::{self, File};
use std::os::unix::fs::symlink;

use crate::harness::*;

const GRAPH: &str = "a b\nb c\n";

#[test]
fn one_file_under_two_names_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("graph"), GRAPH).unwrap();
    fs::write(path("old"), "kept").unwrap();
    for (original, link) in [("graph", "hard"), ("graph", "linked.polyenum-draft"), ("old", "old-too")] {
        fs::hard_link(path(original), path(link)).unwrap();
    }
    symlink("graph", path("soft")).unwrap();
    symlink("new", path("dangling")).unwrap();
    symlink(".", path("here")).unwrap();
    let run = |arguments: &str| {
        command(arguments).current_dir(&folder).stdin(File::open(path("graph")).unwrap()).output().unwrap()
    };
    for arguments in [
        "list trees graph -o hard",
        "list trees graph -o soft",
        "list trees - -o graph",
        "list trees - -o hard",
        "list trees /dev/stdin -o hard",
        "draw trees graph -o hard",
        "draw trees - -o graph",
        "list trees graph -o hard --checkpoint new",
        "list trees - -o graph --checkpoint new",
        "list trees - -o new --checkpoint hard",
        "list trees - -o new --checkpoint linked",
        "list trees graph -o old --checkpoint old-too",
        "list trees graph -o here/new --checkpoint new",
        "list trees graph -o dangling --checkpoint new",
    ] {
        let outcome = run(arguments);
        assert_eq!(outcome.status.code(), Some(2), "{arguments}");
        assert!(String::from_utf8_lossy(&outcome.stderr).contains("two uses"), "{arguments}");
        assert_eq!(["graph", "old"].map(|name| fs::read_to_string(path(name)).unwrap()), [GRAPH, "kept"]);
        assert!(!path("new").exists(), "{arguments}");
    }
    assert!(run("list trees - -o old").status.success());
    assert_eq!(fs::read_to_string(path("old")).unwrap(), "a-b b-c\n");
    assert_eq!(run("list trees - -o /dev/stdout").stdout, b"a-b b-c\n");
}
