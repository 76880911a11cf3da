//! Signals that reach a run with `--exec`, and limits on the memory of the process.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStderr, Command, Stdio};

use crate::harness::*;
use rustix::process::{Pid, Signal, kill_process};

/// Like `command`, in a process that has run the shell commands `setup`.
fn command_after(setup: &str, arguments: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{setup}; exec \"$0\" \"$@\""), env!("CARGO_BIN_EXE_polyenum")]);
    shell.args(arguments.split_whitespace());
    shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    shell
}

/// Starts the command, and waits for a first line on its standard error, which must contain `expected`.
fn start(command: &mut Command, input: &str, expected: &str) -> (Child, BufReader<ChildStderr>) {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let (mut errors, mut line) = (BufReader::new(child.stderr.take().unwrap()), String::new());
    errors.read_line(&mut line).unwrap();
    // On a busy machine the estimate of a long count comes first.
    if line.contains("is estimated to take") {
        errors.read_line(&mut line).unwrap();
    }
    assert!(line.contains(expected), "{line}");
    (child, errors)
}

/// Sends the signal, and returns the rest of standard error. That ends only when all processes have.
fn interrupt(script: &str, signal: Signal) -> String {
    // A test that runs in the background would otherwise inherit an ignored SIGINT.
    signal_hook::flag::register_conditional_default(signal.as_raw(), std::sync::Arc::new(true.into()))
        .unwrap();
    let (mut child, mut errors) = start(command("interpolate --vars 1 --exec").arg(script), "", "busy");
    kill_process(Pid::from_child(&child), signal).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
    let mut rest = String::new();
    errors.read_to_string(&mut rest).unwrap();
    rest
}

#[test]
fn a_signal_ends_a_busy_program_and_its_children() {
    let work = "(sleep 20; echo child survived >&2) & echo busy >&2; wait; echo program survived >&2";
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        assert_eq!(interrupt(work, signal), "");
        assert_eq!(interrupt(&format!("trap '' INT TERM HUP; {work}"), signal), "");
    }
}

#[test]
fn a_program_may_clean_up_after_a_signal() {
    let script = "trap 'echo cleaned >&2; exit' TERM; sleep 20 & echo busy >&2; wait";
    assert_eq!(interrupt(script, Signal::TERM), "cleaned\n");
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let mut nohup = command_after("trap '' HUP", "interpolate --vars 1 --exec");
    let outcome = finish(nohup.arg("kill -HUP $PPID; sleep 0.1; while read request; do echo 5; done"), "");
    assert_eq!((outcome.status, outcome.out.as_str()), (0, "5\n"));
}

#[test]
fn the_example_box_takes_long_numbers() {
    let mut python = Command::new("python3");
    python.arg("examples/box.py").stdin(Stdio::piped()).stdout(Stdio::piped());
    // (x + 2y)(y − z) + 7 is x + 7 at y = 0 and z = −1.
    let zeros = "0".repeat(5000);
    assert_eq!(finish(&mut python, format!("0 1{zeros}0 0 -1\n")).out, format!("1{zeros}7\n"));
}

#[test]
fn a_count_forgets_subproblems_before_it_reaches_a_ulimit() {
    for limit in ["ulimit -v 100000", "ulimit -d 50000"] {
        let (mut child, _) = start(&mut command_after(limit, "count matchings -"), &complete(60), "outgrown");
        child.kill().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(Signal::KILL.as_raw()));
    }
}

#[test]
fn more_memory_than_the_process_may_have_is_lowered_with_a_note() {
    let outcome =
        finish(&mut command_after("ulimit -v 100000", "count matchings - --memory 2G"), complete(12));
    assert_eq!(outcome.out, "10395\n");
    assert!(outcome.err.contains("--memory is lowered"), "{outcome:?}");
}
