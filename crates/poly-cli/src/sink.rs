//! Where solutions go: the limit, the verification and the buffered output.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;

use poly_problems::{Query, Weight};

use crate::failure::Failure;
use crate::monitor::Pulse;
use crate::outlet::Outlet;
use crate::render::Renderer;

/// The most solutions between two looks at what the threads share.
const STRIDE: u64 = 1 << 12;

/// `--verify`.
#[derive(Clone)]
pub struct Verifier<'a> {
    pub query: &'a Query<'a>,
    /// Whether all solutions must have one size, and that of the first.
    pub is_maximum: bool,
    pub size: Option<usize>,
}

/// One thread's end of the outlet. It may take solutions only while it holds a grant from the limit.
#[derive(Clone)]
#[repr(align(128))]
pub struct Sink<'a> {
    /// Whether to flush after every solution.
    pub is_slow: bool,
    /// The tick of the clock at which to break off.
    pub pause_at: u64,
    renderer: Option<Renderer>,
    verifier: Option<Verifier<'a>>,
    outlet: &'a Outlet,
    pulse: &'a Pulse,
    /// `accept` counts down from `granted` and leaves the rest to `attend`, which asks for more.
    granted: u64,
    countdown: u64,
    seen: u64,
    tick: u64,
}

impl<'a> Sink<'a> {
    pub fn new(
        renderer: Option<Renderer>,
        verifier: Option<Verifier<'a>>,
        outlet: &'a Outlet,
        pulse: &'a Pulse,
    ) -> Self {
        Self {
            is_slow: false,
            pause_at: u64::MAX,
            renderer,
            verifier,
            outlet,
            pulse,
            granted: 0,
            countdown: 0,
            seen: 0,
            tick: 0,
        }
    }

    /// Asks for a first grant, and tells whether the limit allows one.
    pub fn open(&mut self) -> bool {
        self.granted = self.outlet.grant(1);
        self.countdown = self.granted;
        self.granted > 0
    }

    /// Writes what is buffered, and returns the unused part of the grant.
    pub fn close(&mut self) {
        self.outlet.settle(self.granted - self.countdown, self.countdown);
        (self.granted, self.countdown) = (0, 0);
        let _ = self.flush();
    }

    /// Takes one solution, and breaks at the limit, at the pause or on a failure.
    #[inline(always)]
    pub fn accept(&mut self, edges: &[u32], weight: Option<&Weight>) -> ControlFlow<()> {
        if self.verifier.is_some() {
            self.verify(edges)?;
        }
        if let Some(renderer) = &mut self.renderer
            && (renderer.push(edges, weight) || self.is_slow || self.tick != self.pulse.ticks.load(Relaxed))
        {
            self.flush()?;
        }
        self.count(edges)
    }

    /// `accept`, for a sink that neither prints nor verifies.
    #[inline(always)]
    pub fn count(&mut self, edges: &[u32]) -> ControlFlow<()> {
        std::hint::black_box(edges);
        self.countdown -= 1;
        if self.countdown == 0 { self.attend() } else { ControlFlow::Continue(()) }
    }

    pub fn only_counts(&self) -> bool {
        self.renderer.is_none() && self.verifier.is_none()
    }

    #[inline(never)]
    fn verify(&mut self, edges: &[u32]) -> ControlFlow<()> {
        if let Some(Verifier { query, is_maximum, size }) = &mut self.verifier
            && (!query.admits(edges) || *is_maximum && *size.get_or_insert(edges.len()) != edges.len())
        {
            let ids: Vec<u32> = edges.iter().map(|edge| edge + 1).collect();
            return self.outlet.fail(Failure::Run(format!("--verify: the edges {ids:?} are not a solution")));
        }
        ControlFlow::Continue(())
    }

    #[cold]
    fn attend(&mut self) -> ControlFlow<()> {
        let granted = std::mem::take(&mut self.granted);
        self.outlet.settle(granted, 0);
        self.pulse.solutions.fetch_add(granted, Relaxed);
        self.seen += granted;
        if self.seen == granted {
            self.flush()?;
        }
        if self.pulse.ticks.load(Relaxed) < self.pause_at {
            self.granted = self.outlet.grant(STRIDE.min(1 + self.seen / 16));
            self.countdown = self.granted;
        }
        if self.granted == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    #[cold]
    fn flush(&mut self) -> ControlFlow<()> {
        self.tick = self.pulse.ticks.load(Relaxed);
        self.outlet.write(self.renderer.as_mut().map_or(&[], Renderer::take))
    }
}
