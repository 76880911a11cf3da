//! Processes that may run out of time or memory, and what a table says when they do.

use std::fmt;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::figures::duration;

pub const GIGABYTES: u64 = 4;

/// What Rust, Python, C++ and FLINT print when an allocation fails.
const OUT_OF_MEMORY: [&str; 4] = ["memory allocation of", "MemoryError", "bad_alloc", "Unable to allocate"];

/// Why a run gave no answer.
#[derive(Clone, Copy)]
pub enum Unfinished {
    /// It passed this many seconds of CPU time.
    OutOfTime(u32),
    OutOfMemory,
    Stalled,
    Failed(ExitStatus),
}

impl fmt::Display for Unfinished {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::OutOfTime(seconds) => write!(out, "over {seconds} s"),
            Self::OutOfMemory => write!(out, "out of memory at {GIGABYTES} GB"),
            Self::Stalled => write!(out, "stalled"),
            Self::Failed(status) => write!(out, "failed with {status}"),
        }
    }
}

pub type Outcome<T> = Result<T, Unfinished>;

/// A run that gave an answer.
pub struct Finished {
    pub seconds: f64,
    pub answer: String,
    pub megabytes: f64,
    /// Of a black box, where the run has one and counts them.
    pub calls: Option<f64>,
}

pub fn seconds(outcome: &Outcome<Finished>) -> Outcome<f64> {
    outcome.as_ref().map(|run| run.seconds).map_err(|&reason| reason)
}

pub fn time_cell(outcome: &Outcome<Finished>) -> String {
    outcome.as_ref().map_or_else(ToString::to_string, |run| duration(run.seconds))
}

pub fn memory_cell(outcome: &Outcome<Finished>) -> String {
    outcome.as_ref().map_or(String::new(), |run| format!("{:.0} MB", run.megabytes))
}

/// A command for `program` with limited memory, and with limited CPU time if `seconds` are given.
pub fn command(program: &Path, seconds: Option<u32>) -> Command {
    let time = seconds.map_or(String::new(), |seconds| format!("ulimit -S -t {seconds}; "));
    let script = format!("ulimit -c 0; ulimit -v {}; {time}exec \"$0\" \"$@\"", GIGABYTES << 20);
    let mut command = Command::new("sh");
    command.arg("-c").arg(script).arg(program).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs a [`command`] that stops itself after `seconds` of CPU time, and returns its standard output and error.
pub fn execute(command: &mut Command, seconds: u32) -> Result<Outcome<[String; 2]>> {
    let child = command.spawn().with_context(|| format!("cannot start {command:?}"))?;
    let id = Pid::from_raw(child.id().try_into()?);
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(child.wait_with_output()));
    // A process that only waits would never reach its limit of CPU time.
    let Ok(output) = receiver.recv_timeout(Duration::from_secs(30 + 10 * u64::from(seconds))) else {
        kill(id, Signal::SIGKILL)?;
        receiver.recv()??;
        return Ok(Err(Unfinished::Stalled));
    };
    let output = output?;
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let signal = output.status.signal().and_then(|number| Signal::try_from(number).ok());
    Ok(if output.status.success() {
        Ok([out, err])
    } else if matches!(signal, Some(Signal::SIGXCPU | Signal::SIGPROF)) {
        Err(Unfinished::OutOfTime(seconds))
    } else if OUT_OF_MEMORY.iter().any(|words| out.contains(words) || err.contains(words)) {
        Err(Unfinished::OutOfMemory)
    } else {
        eprintln!("{command:?} failed: {err}");
        Err(Unfinished::Failed(output.status))
    })
}
