//! Runs the real binary.

use std::io::Write;
use std::process::{Command, Stdio};

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_polyenum"));
    command
        .args(arguments.split_whitespace())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Outcome {
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    let feeder = std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    // A run that refuses its arguments need not read its input.
    let _ = feeder.join().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { status: output.status.code().unwrap(), out, err }
}

pub fn run(arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    finish(&mut command(arguments), input)
}

/// The standard output of a run that must succeed.
pub fn ok(arguments: &str, input: impl AsRef<[u8]>) -> String {
    let outcome = run(arguments, input);
    assert_eq!(outcome.status, 0, "{arguments}: {}", outcome.err);
    outcome.out
}

pub fn sorted_lines(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort();
    lines
}

/// Several runs as they would look in a terminal, for a snapshot.
pub fn transcript(runs: &[(&str, &str)]) -> String {
    let show = |&(arguments, input): &(&str, &str)| {
        let seed = if ["det", "pfaffian"].iter().any(|exact| arguments.starts_with(exact)) {
            ""
        } else {
            "--seed 1"
        };
        let Outcome { status, out, err } = run(&format!("{arguments} {seed}"), input);
        let err: String = err.lines().map(|line| format!("! {line}\n")).collect();
        format!("$ polyenum {arguments} <<< {input:?}\n{out}{err}[{status}]\n")
    };
    runs.iter().map(show).collect::<Vec<_>>().join("\n")
}

pub fn complete(n: u32) -> String {
    (1..=n).flat_map(|i| (i + 1..=n).map(move |j| format!("{i} {j}\n"))).collect()
}

pub fn grid(side: u32) -> String {
    let across = (0..side * side).filter(|v| v % side + 1 < side).map(|v| format!("{v} {}\n", v + 1));
    across.chain((0..side * side - side).map(|v| format!("{v} {}\n", v + side))).collect()
}
