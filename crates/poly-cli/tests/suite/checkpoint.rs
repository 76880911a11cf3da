//! `--checkpoint`, on real processes that are killed.
#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::harness::*;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

const LIST: &str = "list trees graph --output ids -o out --checkpoint state";

fn folder(graph: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("graph"), graph).unwrap();
    folder
}

fn copy_of(stored: &Path) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in ["graph", "out", "state"] {
        fs::copy(stored.join(name), folder.path().join(name)).unwrap();
    }
    folder
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

fn run_in(folder: &TempDir, arguments: &str) -> Outcome {
    finish(command(arguments).current_dir(folder), "")
}

/// The number of different lines, each read as a set of edges. None may repeat.
fn distinct(folder: &TempDir, size: u32) -> usize {
    let set = |line: &str| line.split(' ').map(|id| 1u64 << id.parse::<u32>().unwrap()).sum::<u64>();
    let mut sets: Vec<u64> = read(folder, "out").lines().map(set).collect();
    sets.sort_unstable();
    assert!(sets.is_sorted_by(|a, b| a < b) && sets.iter().all(|set| set.count_ones() == size));
    sets.len()
}

#[test]
fn runs_that_are_killed_at_random_moments_end_with_every_solution_once() {
    let (folder, rng) = (folder(&complete(8)), &mut StdRng::seed_from_u64(0));
    // Without memory the run is slow, so that it lives through several checkpoints.
    for attempt in 0..12 {
        let options = format!("{LIST} --verify --memory 0 --threads {}", 1 + attempt % 2);
        let mut child = command(&options).current_dir(&folder).spawn().unwrap();
        std::thread::sleep(Duration::from_millis(
            rng.random_range(0..=if attempt % 3 == 0 { 250 } else { 60 }),
        ));
        kill_process(Pid::from_child(&child), [Signal::KILL, Signal::INT, Signal::TERM][attempt % 3])
            .unwrap();
        assert!(matches!(child.wait().unwrap().code(), None | Some(0 | 1)));
    }
    for _ in 0..2 {
        assert_eq!(run_in(&folder, LIST).status, 0);
        assert_eq!(distinct(&folder, 7), 262_144);
    }
}

#[test]
fn an_interrupted_run_keeps_all_that_it_wrote_and_its_limit() {
    let (folder, list) = (folder(&complete(11)), format!("{LIST} --limit 1000000"));
    let child = command(&format!("{list} --memory 0")).current_dir(&folder).spawn().unwrap();
    while fs::metadata(folder.path().join("out")).map_or(0, |file| file.len()) == 0 {
        std::thread::sleep(Duration::from_millis(1));
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let (stopped, before) = (child.wait_with_output().unwrap(), read(&folder, "out"));
    let solutions = format!("after {} solutions", before.lines().count());
    assert!(
        stopped.status.code() == Some(1) && String::from_utf8_lossy(&stopped.stderr).contains(&solutions)
    );
    assert!(run_in(&folder, &list).err.contains(&solutions));
    assert!(read(&folder, "out").starts_with(&before));
    assert_eq!(distinct(&folder, 10), 1_000_000);
}

#[test]
fn an_interrupt_does_not_wait_for_a_slow_first_solution() {
    let folder = folder(&grid(100));
    let child = command(&format!("{LIST} --algorithm engine")).current_dir(&folder).spawn().unwrap();
    while !folder.path().join("state").exists() {
        std::thread::sleep(Duration::from_millis(1));
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let stopped = child.wait_with_output().unwrap();
    assert!(String::from_utf8_lossy(&stopped.stderr).contains("after 0 solutions"));
    assert_eq!((stopped.status.code(), read(&folder, "out")), (Some(1), String::new()));
}

#[test]
fn a_run_resumes_after_a_failed_write() {
    let folder = folder(&complete(8));
    for blocks in [0, 1, 3000] {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {LIST} --memory 0");
        let mut shell = Command::new("sh");
        let full = shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_polyenum")])
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(
            full.status.code() == Some(1) && String::from_utf8_lossy(&full.stderr).contains("cannot write")
        );
    }
    assert_eq!(run_in(&folder, LIST).status, 0);
    assert_eq!(distinct(&folder, 7), 262_144);
}

#[test]
fn anything_but_the_same_job_is_refused_and_left_alone() {
    let folder = folder(&complete(5));
    assert_eq!(run_in(&folder, LIST).status, 0);
    let refused = |arguments: &str, cause: &str| {
        let before = ["out", "state"].map(|name| read(&folder, name));
        let outcome = run_in(&folder, arguments);
        assert!(outcome.status == 2 && outcome.err.contains(cause), "{outcome:?}");
        assert_eq!(["out", "state"].map(|name| read(&folder, name)), before);
    };
    for options in ["--limit 5", "--shard 0/2", "--include 1", "--exclude 1", "--maximum"] {
        refused(&format!("{LIST} {options}"), "other options");
    }
    refused(&LIST.replace("ids", "text"), "other options");
    refused(&LIST.replace("trees", "matchings"), "other options");
    for (name, old, new, cause) in [
        ("graph", "4 5", "3 5", "another input"),
        ("state", "\n125\n", "\n126\n", "damaged"),
        ("state", "checkpoint 1", "checkpoint 2", "later release"),
        ("state", "polyenum", "notes", "not a checkpoint"),
        ("out", "10", "11", "not the output"),
    ] {
        let original = read(&folder, name);
        fs::write(folder.path().join(name), original.replace(old, new)).unwrap();
        refused(LIST, cause);
        fs::write(folder.path().join(name), original).unwrap();
    }
}

/// Each folder holds an interrupted run as the release of that format left it. Its problem is `trees` unless it names one.
#[test]
fn every_released_format_resumes() {
    let formats = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checkpoints");
    for stored in fs::read_dir(formats).unwrap() {
        let stored = stored.unwrap().path();
        let problem = fs::read_to_string(stored.join("problem")).unwrap_or("trees".into());
        let (folder, list) = (copy_of(&stored), LIST.replace("trees", &problem));
        let before = read(&folder, "out");
        assert!(run_in(&folder, &list).err.contains(&format!("resuming after {} ", before.lines().count())));
        let after = read(&folder, "out");
        assert!(after.starts_with(&before));
        assert_eq!(
            sorted_lines(&after),
            sorted_lines(&ok(&format!("list {problem} - --output ids"), read(&folder, "graph")))
        );
    }
}

/// A run that was interrupted after nine solutions.
fn interrupted_run() -> TempDir {
    copy_of(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checkpoints/format-1"))
}

#[test]
fn what_was_written_after_the_checkpoint_is_cut_off() {
    let folder = interrupted_run();
    let before = read(&folder, "out");
    // It is longer than the rest of the output, so writing over it is not enough.
    fs::write(folder.path().join("out"), before.clone() + &"1 2 ".repeat(100_000)).unwrap();
    assert_eq!(run_in(&folder, LIST).status, 0);
    let after = read(&folder, "out");
    assert!(after.starts_with(&before));
    assert!(sorted_lines(&after) == sorted_lines(&ok("list trees - --output ids", read(&folder, "graph"))));
}

#[test]
fn an_output_that_another_run_holds_is_left_alone() {
    let folder = interrupted_run();
    let before = read(&folder, "out") + "not yet in a checkpoint\n";
    fs::write(folder.path().join("out"), &before).unwrap();
    let held = fs::File::open(folder.path().join("out")).unwrap();
    held.lock().unwrap();
    let outcome = run_in(&folder, LIST);
    assert!(outcome.status == 1 && outcome.err.contains("another run is writing"), "{outcome:?}");
    assert_eq!(read(&folder, "out"), before);
}

#[test]
fn a_long_output_is_recognised_by_its_end() {
    let folder = folder(&complete(6));
    assert_eq!(run_in(&folder, LIST).status, 0);
    assert!(run_in(&folder, LIST).err.contains("complete (solutions: 1296)"));
    let (path, whole) = (folder.path().join("out"), read(&folder, "out"));
    let cut = &whole[..whole.len() - 1];
    for changed in [cut, &format!("{cut} ")] {
        fs::write(&path, changed).unwrap();
        let outcome = run_in(&folder, LIST);
        assert!(outcome.status == 2 && outcome.err.contains("not the output"), "{outcome:?}");
    }
    fs::remove_file(&path).unwrap();
    assert_eq!((run_in(&folder, LIST).status, path.exists()), (2, false));
}

#[test]
fn an_unreadable_checkpoint_is_not_taken_for_a_missing_one() {
    let folder = folder(&complete(4));
    fs::create_dir(folder.path().join("state")).unwrap();
    assert_eq!((run_in(&folder, LIST).status, folder.path().join("out").exists()), (2, false));
}

#[test]
fn no_file_is_lost() {
    let folder = folder("a b\nb c\n");
    let old = "an older and longer result\n";
    fs::write(folder.path().join("out"), old).unwrap();
    for (arguments, status) in [
        ("list trees graph -o out --order weight", 2),
        ("list trees graph -o out --checkpoint missing/state", 1),
        ("list trees graph -o ./graph", 2),
        ("draw trees graph -o graph", 2),
        ("list trees graph -o state.polyenum-draft --checkpoint state", 2),
    ] {
        assert_eq!(run_in(&folder, arguments).status, status, "{arguments}");
        assert_eq!(["graph", "out"].map(|name| read(&folder, name)), ["a b\nb c\n", old], "{arguments}");
    }
    for (arguments, result) in
        [("list trees graph -o out", "a-b b-c\n"), ("list matchings graph -o out", ""), (LIST, "1 2\n")]
    {
        fs::write(folder.path().join("out"), old).unwrap();
        assert_eq!((run_in(&folder, arguments).status, read(&folder, "out")), (0, result.into()));
    }
    fs::write(folder.path().join("out"), "1 2\nappended\n").unwrap();
    assert_eq!((run_in(&folder, LIST).status, read(&folder, "out")), (0, "1 2\nappended\n".into()));
}

/// Windows refuses to truncate a file that is open for appending. Linux allows it, but shows the mode.
#[cfg(target_os = "linux")]
#[test]
fn the_output_is_not_opened_for_appending() {
    let folder = folder(&complete(11));
    let mut child = command(&format!("{LIST} --memory 0")).current_dir(&folder).spawn().unwrap();
    while !folder.path().join("state").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(1));
    }
    let process = Path::new("/proc").join(child.id().to_string());
    let descriptors = fs::read_dir(process.join("fd")).unwrap().flatten();
    let mut outputs = descriptors.filter(|fd| fd.path().read_link().is_ok_and(|file| file.ends_with("out")));
    let about = outputs.next().map(|fd| fs::read_to_string(process.join("fdinfo").join(fd.file_name())));
    child.kill().and_then(|()| child.wait()).unwrap();
    let about = about.unwrap().unwrap();
    let flags = about.lines().find_map(|line| line.strip_prefix("flags:")).unwrap();
    use rustix::fs::OFlags;
    let flags = OFlags::from_bits_retain(u32::from_str_radix(flags.trim(), 8).unwrap());
    assert!(flags.contains(OFlags::RDWR) && !flags.contains(OFlags::APPEND), "{flags:?}");
}
