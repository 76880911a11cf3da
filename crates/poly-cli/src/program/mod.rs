//! `--exec`: another program as a black box.
//!
//! One thread writes requests and another reads replies, so a batch cannot deadlock on full pipes, and the
//! wait for a reply can time out.

#[cfg(unix)]
mod group;

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use poly_arith::{Fraction, Integers, Rationals, Ring};
use poly_enum::{BlackBox, Error};

use crate::modulus::Image;

const MAX_REPLY: u64 = 32 << 20;
/// How long a program gets to exit by itself once it has nothing more to do.
const GRACE: Duration = Duration::from_millis(500);

pub struct Program<Z> {
    rationals: Rationals<Z>,
    variables: usize,
    timeout: Duration,
    connection: Mutex<Connection>,
}

struct Connection {
    child: Child,
    #[cfg(unix)]
    group: group::Group,
    requests: Option<Sender<String>>,
    replies: Receiver<Vec<u8>>,
    answered: u64,
    /// After one failure, replies no longer match requests.
    failure: Option<String>,
}

impl<Z: Integers> Program<Z> {
    pub fn start(integers: Z, command: &str, variables: usize, timeout: Duration) -> Result<Self, Error> {
        let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
        let mut process = Command::new(shell);
        process.args([flag, command]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let cannot_start = |error| Error::BlackBox(format!("cannot start {shell}: {error}"));
        #[cfg(unix)]
        let (mut child, group) = group::Group::spawn(&mut process).map_err(cannot_start)?;
        #[cfg(not(unix))]
        let mut child = process.spawn().map_err(cannot_start)?;
        let (mut stdin, stdout) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let ((requests, pending), (received, replies)) = (mpsc::channel::<String>(), mpsc::sync_channel(64));
        std::thread::spawn(move || pending.iter().try_for_each(|batch| stdin.write_all(batch.as_bytes())));
        std::thread::spawn(move || {
            let mut reader = BufReader::new(stdout);
            loop {
                let mut line = Vec::new();
                let length = reader.by_ref().take(MAX_REPLY).read_until(b'\n', &mut line).unwrap_or(0);
                if length == 0 || received.send(line).is_err() {
                    break;
                }
            }
        });
        let connection = Connection {
            child,
            #[cfg(unix)]
            group,
            requests: Some(requests),
            replies,
            answered: 0,
            failure: None,
        };
        Ok(Self { rationals: Rationals(integers), variables, timeout, connection: Mutex::new(connection) })
    }

    /// Sends all requests, then reads as many replies.
    fn ask<R: Ring>(
        &self,
        ring: &R,
        modulus: &str,
        points: &[Vec<R::Elem>],
    ) -> Result<Vec<Fraction<Z::Elem>>, Error> {
        let mut batch = String::new();
        for point in points {
            batch.push_str(modulus);
            point.iter().for_each(|value| batch.extend([" ", &ring.format(value)]));
            batch.push('\n');
        }
        let mut connection = self.connection.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(failure) = &connection.failure {
            return Err(Error::BlackBox(failure.clone()));
        }
        // If the program has stopped reading, the missing reply will say so.
        let _ = connection.requests.as_ref().map(|requests| requests.send(batch));
        let replies: Result<_, String> =
            points.iter().map(|_| connection.reply(&self.rationals, self.timeout)).collect();
        replies.map_err(|failure| Error::BlackBox(connection.failure.insert(failure).clone()))
    }
}

impl Connection {
    fn reply<Z: Integers>(
        &mut self,
        rationals: &Rationals<Z>,
        timeout: Duration,
    ) -> Result<Fraction<Z::Elem>, String> {
        self.answered += 1;
        let request = self.answered;
        match self.replies.recv_timeout(timeout) {
            Ok(line) => {
                let text = String::from_utf8_lossy(&line);
                let value = (line.len() < MAX_REPLY as usize).then(|| rationals.parse(text.trim())).flatten();
                let shown: String = text.trim().chars().take(60).collect();
                value.ok_or_else(|| {
                    format!("its reply to request {request} is {shown:?}, not an integer or a/b")
                })
            }
            Err(RecvTimeoutError::Timeout) => Err(format!(
                "no reply to request {request} in {timeout:?}; it must flush each line, and --timeout allows longer"
            )),
            Err(RecvTimeoutError::Disconnected) => Err(match self.exit_status() {
                Some(status) => format!("it ended ({status}) before its reply to request {request}"),
                None => format!("it closed its output before its reply to request {request}"),
            }),
        }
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
        self.requests = None;
        if self.exit_status().is_none() {
            // The shell's children must go too.
            #[cfg(unix)]
            self.group.kill();
            let _ = self.child.kill().and_then(|()| self.child.wait());
        }
    }
}

impl<Z: Integers, R: Image<Z>> BlackBox<R> for Program<Z> {
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, ring: &R, point: &[R::Elem]) -> Result<R::Elem, Error> {
        Ok(self.evaluate_batch(ring, &[point.to_vec()])?.swap_remove(0))
    }

    fn evaluate_batch(&self, ring: &R, points: &[Vec<R::Elem>]) -> Result<Vec<R::Elem>, Error> {
        let values =
            self.ask(ring, &ring.modulus_text()?, points)?.into_iter().map(|reply| ring.image(reply));
        values.collect::<Option<_>>().ok_or(Error::Undefined(None))
    }
}
