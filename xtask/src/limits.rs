//! Processes that may run out of time or memory, and what a table says when they do.

use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::page::{duration, speedup};

pub const GIGABYTES: u64 = 4;

/// What Rust, Python, C++ and FLINT print when an allocation fails.
const OUT_OF_MEMORY: [&str; 4] = ["memory allocation of", "MemoryError", "bad_alloc", "Unable to allocate"];

/// A result, or the words for why there is none.
pub type Outcome<T> = Result<T, String>;

/// A run that gave an answer.
pub struct Finished {
    pub seconds: f64,
    pub answer: String,
    pub megabytes: f64,
    /// Of a black box, where the run has one and counts them.
    pub calls: Option<f64>,
}

pub fn over(seconds: u32) -> String {
    format!("over {seconds} s")
}

pub fn time_cell(outcome: &Outcome<Finished>) -> String {
    outcome.as_ref().map_or_else(String::clone, |run| duration(run.seconds))
}

pub fn memory_cell(outcome: &Outcome<Finished>) -> String {
    outcome.as_ref().map_or(String::new(), |run| format!("{:.0} MB", run.megabytes))
}

/// Our lead, where both sides finished.
pub fn lead_cell(ours: &Outcome<Finished>, theirs: Option<f64>) -> String {
    match (ours, theirs) {
        (Ok(ours), Some(theirs)) => speedup(ours.seconds, theirs),
        (Err(_), Some(_)) => "we lose".into(),
        (_, None) => String::new(),
    }
}

/// A command for `program` with limited memory, and with limited CPU time if `seconds` are given.
pub fn command(program: &Path, seconds: Option<u32>) -> Command {
    let time = seconds.map_or(String::new(), |seconds| format!("ulimit -S -t {seconds}; "));
    let script = format!("ulimit -c 0; ulimit -v {}; {time}exec \"$0\" \"$@\"", GIGABYTES << 20);
    let mut command = Command::new("sh");
    command.arg("-c").arg(script).arg(program);
    command
}

/// Runs a command that stops itself after `seconds` of CPU time, and returns its standard output and error.
pub fn execute(command: &mut Command, seconds: u32) -> Result<Outcome<[String; 2]>> {
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let child = child.with_context(|| format!("cannot start {command:?}"))?;
    let id = Pid::from_raw(child.id().try_into()?);
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(child.wait_with_output()));
    // A process that only waits would never reach its limit of CPU time.
    let Ok(output) = receiver.recv_timeout(Duration::from_secs(30 + 10 * u64::from(seconds))) else {
        kill(id, Signal::SIGKILL)?;
        receiver.recv()??;
        return Ok(Err("stalled".into()));
    };
    let output = output?;
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let signal = output.status.signal().and_then(|number| Signal::try_from(number).ok());
    Ok(if output.status.success() {
        Ok([out, err])
    } else if matches!(signal, Some(Signal::SIGXCPU | Signal::SIGPROF)) {
        Err(over(seconds))
    } else if OUT_OF_MEMORY.iter().any(|words| out.contains(words) || err.contains(words)) {
        Err(format!("out of memory at {GIGABYTES} GB"))
    } else {
        eprintln!("{command:?} failed: {err}");
        Err(format!("failed with {}", output.status))
    })
}
