//! Where solutions go: the limit, the verification and the buffered output.

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use poly_problems::{Graph, Problem};

use crate::failure::Failure;
use crate::monitor::Pulse;
use crate::render::Renderer;

const BUFFER: usize = 1 << 16;
/// Solutions between two looks at the clock, when they are not printed.
const STRIDE: u64 = 1 << 12;

pub struct Sink<'a> {
    pub renderer: Option<Renderer>,
    pub verifier: Option<(Problem, &'a Graph)>,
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
        verifier: Option<(Problem, &'a Graph)>,
        limit: Option<u64>,
        pulse: &'a Pulse,
    ) -> Self {
        let buffer = vec![0; renderer.as_ref().map_or(0, |renderer| BUFFER + renderer.longest_line)];
        let limit = limit.unwrap_or(u64::MAX);
        Self {
            renderer,
            verifier,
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
        if self.renderer.is_some() || self.verifier.is_some() {
            self.print(edges)?;
        }
        std::hint::black_box(edges);
        self.countdown -= 1;
        if self.countdown == 0 { self.attend() } else { ControlFlow::Continue(()) }
    }

    #[inline(never)]
    fn print(&mut self, edges: &[u32]) -> ControlFlow<()> {
        if self.verifier.is_some_and(|(problem, graph)| !problem.is_solution(graph, edges)) {
            let ids: Vec<u32> = edges.iter().map(|edge| edge + 1).collect();
            return self.fail(Failure::Run(format!("--verify: the edges {ids:?} are not a solution")));
        }
        if let Some(renderer) = &mut self.renderer {
            self.filled += renderer.render(edges, &mut self.buffer[self.filled..]);
            if self.filled >= BUFFER || self.tick != self.pulse.ticks.load(Relaxed) {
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
