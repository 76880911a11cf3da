//! Where solutions go: the limit, the verification and the buffered output.

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use poly_problems::{Query, Weight};

use crate::failure::Failure;
use crate::monitor::Pulse;
use crate::render::Renderer;

/// A weight has at most 39 digits and an exponent below 10,040.
const LONGEST_WEIGHT: usize = 10_200;
const BUFFER: usize = 1 << 16;
/// Solutions between two looks at the clock, when they are not printed.
const STRIDE: u64 = 1 << 12;

pub struct Sink<'a> {
    renderer: Option<Renderer>,
    /// Whether to flush after every solution.
    pub is_slow: bool,
    verifier: Option<&'a Query<'a>>,
    /// Whether all solutions must have one size, and that of the first.
    pub is_maximum: bool,
    size: Option<usize>,
    pub first: Option<Instant>,
    pulse: &'a Pulse,
    limit: u64,
    /// `accept` counts down from `granted` and leaves the rest to `attend`, which grants more.
    granted: u64,
    countdown: u64,
    attended: u64,
    tick: u64,
    buffer: Vec<u8>,
    filled: usize,
    failure: Option<Failure>,
}

impl<'a> Sink<'a> {
    pub fn new(
        renderer: Option<Renderer>,
        verifier: Option<&'a Query<'a>>,
        limit: Option<u64>,
        pulse: &'a Pulse,
    ) -> Self {
        let buffer =
            vec![0; renderer.as_ref().map_or(0, |renderer| BUFFER + renderer.longest_line + LONGEST_WEIGHT)];
        let limit = limit.unwrap_or(u64::MAX);
        Self {
            renderer,
            verifier,
            is_slow: false,
            is_maximum: false,
            size: None,
            first: None,
            pulse,
            limit,
            granted: 1,
            countdown: 1,
            attended: 0,
            tick: 0,
            buffer,
            filled: 0,
            failure: None,
        }
    }

    pub fn solutions(&self) -> u64 {
        self.attended + self.granted - self.countdown
    }

    /// Takes one solution, and breaks at the limit or on a failure.
    #[inline(always)]
    pub fn accept(&mut self, edges: &[u32]) -> ControlFlow<()> {
        self.accept_weighted(edges, None)
    }

    #[inline(always)]
    pub fn accept_weighted(&mut self, edges: &[u32], weight: Option<Weight>) -> ControlFlow<()> {
        if self.renderer.is_some() || self.verifier.is_some() {
            self.print(edges, weight.as_ref())?;
        }
        std::hint::black_box(edges);
        self.countdown -= 1;
        if self.countdown == 0 { self.attend() } else { ControlFlow::Continue(()) }
    }

    #[inline(never)]
    fn print(&mut self, edges: &[u32], weight: Option<&Weight>) -> ControlFlow<()> {
        if self.verifier.is_some_and(|query| {
            !query.admits(edges) || self.is_maximum && *self.size.get_or_insert(edges.len()) != edges.len()
        }) {
            let ids: Vec<u32> = edges.iter().map(|edge| edge + 1).collect();
            return self.fail(Failure::Run(format!("--verify: the edges {ids:?} are not a solution")));
        }
        if let Some(renderer) = &mut self.renderer {
            self.filled += renderer.render(edges, &mut self.buffer[self.filled..]);
            if let Some(weight) = weight.filter(|_| renderer.is_json()) {
                let ending = format!(",\"weight\":\"{weight}\"}}\n");
                self.buffer[self.filled - 2..][..ending.len()].copy_from_slice(ending.as_bytes());
                self.filled += ending.len() - 2;
            }
            if self.is_slow || self.filled >= BUFFER || self.tick != self.pulse.ticks.load(Relaxed) {
                return self.flush();
            }
        }
        ControlFlow::Continue(())
    }

    #[cold]
    fn attend(&mut self) -> ControlFlow<()> {
        self.attended += self.granted;
        self.pulse.solutions.fetch_add(self.granted, Relaxed);
        self.granted = (self.limit - self.attended).min(STRIDE).min(1 + self.attended / 16);
        self.countdown = self.granted;
        if self.first.is_none() {
            self.first = Some(Instant::now());
            self.flush()?;
        }
        if self.granted == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn fail(&mut self, failure: Failure) -> ControlFlow<()> {
        self.failure.get_or_insert(failure);
        ControlFlow::Break(())
    }

    pub fn flush(&mut self) -> ControlFlow<()> {
        self.tick = self.pulse.ticks.load(Relaxed);
        let mut out = std::io::stdout().lock();
        let written =
            out.write_all(&self.buffer[..std::mem::take(&mut self.filled)]).and_then(|()| out.flush());
        written.map_or_else(|error| self.fail(error.into()), ControlFlow::Continue)
    }

    /// Writes what is left, and tells why the sink broke off if that was not the limit.
    pub fn finish(&mut self) -> Result<(), Failure> {
        let _ = self.flush();
        self.failure.take().map_or(Ok(()), Err)
    }
}
