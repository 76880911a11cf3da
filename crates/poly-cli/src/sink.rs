//! Where solutions go: the limit, the verification and the buffered output.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;

use poly_enum::engine::Block;
use poly_problems::{Graph, Query};

use crate::failure::Failure;
use crate::monitor::Pulse;
use crate::render::Renderer;
use crate::shared_output::SharedOutput;

/// The most solutions that a thread reserves at once. It touches the shared counters once a reservation.
const MAX_RESERVATION: u64 = 1 << 12;

/// Checks each solution without algebra, for `--verify`.
#[derive(Clone)]
pub struct Verifier<'a> {
    pub query: &'a Query<'a>,
    /// It is there under `--maximum`, where every solution must have the rank of the first.
    pub ranks: Option<&'a Graph>,
    /// The rank of the first solution, once there is one.
    pub rank: Option<usize>,
}

/// Takes the solutions of one thread, and passes their lines on to the [`SharedOutput`].
///
/// It reserves solutions under `--limit` before it takes them, so the threads together never exceed the limit.
#[derive(Clone)]
#[repr(align(128))]
pub struct ThreadSink<'a> {
    /// Set for slow algorithms, whose solutions should not wait in a buffer.
    pub flushes_every_line: bool,
    /// The tick of the monitor's clock from which the sink stops the listing, so that a checkpoint can be taken.
    pub pause_at: u64,
    renderer: Option<Renderer>,
    verifier: Option<Verifier<'a>>,
    shared: &'a SharedOutput<'a>,
    pulse: &'a Pulse,
    /// The size of the current reservation.
    reserved: u64,
    /// How much of the current reservation is still unused.
    countdown: u64,
    /// The solutions of all reservations that this sink has used up.
    seen: u64,
    /// The tick of the last flush. Lines wait in the buffer only until a solution arrives in a later tick.
    flushed_at: u64,
    /// For the solutions of a block that are taken one by one.
    scratch: Vec<u32>,
}

impl<'a> ThreadSink<'a> {
    pub fn new(
        renderer: Option<Renderer>,
        verifier: Option<Verifier<'a>>,
        shared: &'a SharedOutput<'a>,
        pulse: &'a Pulse,
    ) -> Self {
        Self {
            flushes_every_line: false,
            pause_at: u64::MAX,
            renderer,
            verifier,
            shared,
            pulse,
            reserved: 0,
            countdown: 0,
            seen: 0,
            flushed_at: 0,
            scratch: Vec::new(),
        }
    }

    pub fn shared(&self) -> &'a SharedOutput<'a> {
        self.shared
    }

    /// Reserves a first solution, and returns whether the limit allows one.
    pub fn open(&mut self) -> bool {
        self.reserved = self.shared.reserve(1);
        self.countdown = self.reserved;
        self.reserved > 0
    }

    /// Writes what is buffered, and gives back the unused part of the reservation.
    pub fn close(&mut self) {
        self.shared.record(self.reserved - self.countdown, self.countdown);
        (self.reserved, self.countdown) = (0, 0);
        let _ = self.flush();
    }

    /// Takes one solution, and breaks at the limit, at the pause or on a failure.
    #[inline(always)]
    pub fn accept(&mut self, edges: &[u32], weight: Option<&str>) -> ControlFlow<()> {
        if self.verifier.is_some() {
            self.verify(edges)?;
        }
        if let Some(renderer) = &mut self.renderer
            && (renderer.push(edges, weight)
                || self.flushes_every_line
                || self.flushed_at != self.pulse.ticks.load(Relaxed))
        {
            self.flush()?;
        }
        self.count(1)
    }

    /// The same for several solutions. It breaks with the number that it has taken.
    #[inline]
    pub fn accept_block(&mut self, block: Block) -> ControlFlow<usize> {
        if block.size() == block.prefix().len() && block.count() == 1 {
            return self.accept(block.prefix(), None).map_break(|()| 1);
        }
        if self.verifier.is_some() || self.renderer.as_ref().is_some_and(|renderer| !renderer.takes_blocks())
        {
            let mut scratch = std::mem::take(&mut self.scratch);
            let flow = block.visit(&mut scratch, |edges| self.accept(edges, None));
            self.scratch = scratch;
            return flow;
        }
        let mut taken = 0;
        while taken < block.count() {
            let part = block.slice(taken..block.count().min(taken + self.countdown as usize));
            taken += part.count();
            if let Some(renderer) = &mut self.renderer
                && (renderer.push_block(part) || self.flushed_at != self.pulse.ticks.load(Relaxed))
            {
                self.flush().map_break(|()| taken)?;
            }
            self.count(part.count() as u64).map_break(|()| taken)?;
        }
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn count(&mut self, solutions: u64) -> ControlFlow<()> {
        self.countdown -= solutions;
        if self.countdown == 0 { self.renew_reservation() } else { ControlFlow::Continue(()) }
    }

    #[inline(never)]
    fn verify(&mut self, edges: &[u32]) -> ControlFlow<()> {
        let Some(Verifier { query, ranks, rank }) = &mut self.verifier else {
            return ControlFlow::Continue(());
        };
        let own_rank = || ranks.map_or(0, |graph| edges.iter().map(|&edge| graph.rank_of(edge)).sum());
        if !query.admits(edges) || *rank.get_or_insert_with(own_rank) != own_rank() {
            let ids: Vec<u32> = edges.iter().map(|edge| edge + 1).collect();
            return self.shared.fail(Failure::Run(format!("--verify: the edges {ids:?} are not a solution")));
        }
        ControlFlow::Continue(())
    }

    /// Records the used-up reservation and makes the next, or breaks at the limit or the pause. Reservations
    /// grow with the solutions seen, so that a slow run still reports its progress often.
    #[cold]
    fn renew_reservation(&mut self) -> ControlFlow<()> {
        let reserved = std::mem::take(&mut self.reserved);
        self.shared.record(reserved, 0);
        self.pulse.solutions.fetch_add(reserved, Relaxed);
        self.seen += reserved;
        // The first solution is shown at once.
        if self.seen == reserved {
            self.flush()?;
        }
        if self.pulse.ticks.load(Relaxed) < self.pause_at {
            self.reserved = self.shared.reserve(MAX_RESERVATION.min(1 + self.seen / 16));
            self.countdown = self.reserved;
        }
        if self.reserved == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    #[cold]
    fn flush(&mut self) -> ControlFlow<()> {
        self.flushed_at = self.pulse.ticks.load(Relaxed);
        let lines = self.renderer.as_mut().map_or(&[][..], Renderer::take);
        if !lines.is_empty() {
            self.pulse.make_way();
        }
        self.shared.write(lines)
    }
}
