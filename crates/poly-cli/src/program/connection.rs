//! One running copy of a program.
//!
//! One thread writes requests and another reads replies, so a batch cannot deadlock on full pipes, and the
//! wait for a reply can time out.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::GRACE;
#[cfg(unix)]
use super::group::Group;

pub const MAX_REPLY: usize = 32 << 20;

pub struct Connection {
    child: Child,
    #[cfg(unix)]
    group: Group,
    requests: Option<Sender<String>>,
    replies: Receiver<Vec<u8>>,
    /// The number of the request whose reply was last waited for, from 1.
    pub request: u64,
}

/// Why there is no reply.
pub struct Silence {
    pub has_ended: bool,
    pub message: String,
}

impl Connection {
    /// Starts the copy with this number, from 0.
    pub fn start(command: &str, number: usize) -> Result<Self, String> {
        let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
        let mut process = Command::new(shell);
        process
            .args([flag, command])
            .env("POLYENUM_JOB", number.to_string())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let cannot_start = |error| format!("cannot start {shell}: {error}");
        #[cfg(unix)]
        let (mut child, group) = Group::spawn(&mut process).map_err(cannot_start)?;
        #[cfg(not(unix))]
        let mut child = process.spawn().map_err(cannot_start)?;
        let (mut stdin, stdout) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let ((requests, pending), (received, replies)) = (mpsc::channel::<String>(), mpsc::sync_channel(64));
        std::thread::spawn(move || pending.iter().try_for_each(|batch| stdin.write_all(batch.as_bytes())));
        std::thread::spawn(move || {
            let mut reader = BufReader::new(stdout);
            loop {
                let mut line = Vec::new();
                let length = reader.by_ref().take(MAX_REPLY as u64).read_until(b'\n', &mut line).unwrap_or(0);
                if length == 0 || received.send(line).is_err() {
                    break;
                }
            }
        });
        Ok(Self {
            child,
            #[cfg(unix)]
            group,
            requests: Some(requests),
            replies,
            request: 0,
        })
    }

    /// If the program has stopped reading, the missing reply will say so.
    pub fn send<'a>(&self, lines: impl Iterator<Item = &'a str>) {
        let batch = lines.flat_map(|line| [line, "\n"]).collect();
        let _ = self.requests.as_ref().map(|requests| requests.send(batch));
    }

    /// The next line, with its line break unless the output ended there.
    pub fn reply(&mut self, timeout: Duration) -> Result<String, Silence> {
        self.request += 1;
        let started = Instant::now();
        let message = loop {
            match self.replies.recv_timeout(timeout.saturating_sub(started.elapsed()).min(GRACE)) {
                Ok(line) => return Ok(String::from_utf8_lossy(&line).into_owned()),
                Err(RecvTimeoutError::Disconnected) => return Err(self.end()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            #[cfg(unix)]
            if self.group.waits_for_terminal() {
                break "it tried to ask on the terminal, which a program in the background cannot; it must start \
                       without a question, as ssh does with a known host and a key in its agent"
                    .into();
            }
            if started.elapsed() >= timeout {
                break format!(
                    "no reply to request {} in {timeout:?}; it must flush each line, and --timeout allows longer",
                    self.request
                );
            }
        };
        Err(Silence { has_ended: false, message })
    }

    /// What to say once the output has ended.
    pub fn end(&mut self) -> Silence {
        let message = match self.exit_status() {
            Some(status) => format!("it ended ({status}) before its reply to request {}", self.request),
            None => format!("it closed its output before its reply to request {}", self.request),
        };
        Silence { has_ended: true, message }
    }

    /// Closes the program's input, which asks it to exit.
    pub fn hang_up(&mut self) {
        self.requests = None;
    }

    fn exit_status(&mut self) -> Option<std::process::ExitStatus> {
        let started = Instant::now();
        while started.elapsed() < GRACE && self.child.try_wait().ok()?.is_none() {
            std::thread::sleep(Duration::from_millis(1));
        }
        self.child.try_wait().ok()?
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.hang_up();
        if self.exit_status().is_none() {
            // The shell's children must go too.
            #[cfg(unix)]
            self.group.kill();
            let _ = self.child.kill().and_then(|()| self.child.wait());
        }
    }
}
