//! Our listings beside backtracking and Algorithm 3.

use std::hint::black_box;
use std::ops::ControlFlow;

use anyhow::{Context, Result, ensure};
use poly_benches::backtracking;
use poly_benches::orders::Order;
use poly_enum::engine::Block;
use poly_problems::{Graph, ListOptions, Problem, Query};

use crate::bench::{Bench, label};
use crate::figures::duration;
use crate::leads::Leads;
use crate::limits::{Outcome, Unfinished};
use crate::page::Page;

pub const AWAY: Problem = Problem::Arborescences { root: 0, towards: false };

/// Cases with published or independently computed counts.
pub const COMPLETE: [(&str, Problem, u64); 9] = [
    ("complete-10", Problem::Trees, 100_000_000),
    ("grid-8x8", Problem::Matchings, 12_988_816),
    ("triples-complete-11", Problem::Hypertrees, 13_835_745),
    ("grid-5x5", Problem::Trees, 557_568_000),
    ("complete-16", Problem::Matchings, 2_027_025),
    ("digraph-complete-11", Problem::CycleCovers, 14_684_570),
    ("digraph-complete-11", AWAY, 2_357_947_691),
    ("triples-sparse-61", Problem::Hypertrees, 56_336_174),
    ("triples-sparse-101", Problem::Hypertrees, 675_233_152),
];

const ENDLESS: [(&str, Problem); 7] = [
    ("grid-30x30-shuffled", Problem::Trees),
    ("grid-30x30-shuffled", Problem::Matchings),
    ("cubic-200", Problem::Trees),
    ("cubic-200", Problem::Matchings),
    ("triples-sparse-501", Problem::Hypertrees),
    ("triples-enron", Problem::Hypertrees),
    ("mutilated-12x12", Problem::Matchings),
];

/// Both sides stop a listing here, so that backtracking ends within a minute or so.
const MOST_SOLUTIONS: u64 = 100_000_000;

/// The seconds that backtracking gets for a long listing, for the first solutions, and for its trial of each order.
const LISTING_SECONDS: u32 = 300;
const FIRST_SECONDS: u32 = 2;
const TRIAL_SECONDS: f64 = 0.2;

/// The visitor that reads every edge of a solution.
fn read(edges: &[u32]) {
    black_box(edges.iter().fold(0u32, |sum, &edge| sum.wrapping_add(edge)));
}

struct Backtracked {
    seen: u64,
    /// Whether it saw every solution, or as many as were wanted.
    is_done: bool,
    seconds: f64,
}

impl Backtracked {
    fn seconds_each(&self) -> f64 {
        self.seconds / self.seen as f64
    }
}

/// Backtracking on a graph in one order, up to `limit` solutions.
struct Baseline {
    problem: Problem,
    order: Order,
    graph: Graph,
    limit: u64,
}

impl Baseline {
    /// Takes the order that finds solutions fastest in a short trial.
    fn in_best_order(bench: &Bench, problem: Problem, graph: &Graph, limit: u64) -> Result<Self> {
        // Renumbering would move the root of the arborescences.
        let orders = if problem == AWAY { &[Order::File][..] } else { &Order::ALL };
        let trials = orders.iter().map(|&order| {
            let baseline = Self { problem, order, graph: order.apply(graph), limit };
            (baseline.run(bench, TRIAL_SECONDS).seconds_each(), baseline)
        });
        Ok(trials.min_by(|one, other| one.0.total_cmp(&other.0)).context("no order")?.1)
    }

    fn run(&self, bench: &Bench, seconds: f64) -> Backtracked {
        let is_late = bench.clock.deadline(seconds);
        let started = bench.clock.now();
        let mut seen = 0;
        let flow = backtracking::list(self.problem, &self.graph, &is_late, |edges| {
            read(edges);
            seen += 1;
            if seen == self.limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        Backtracked {
            seen,
            is_done: flow.is_continue() || seen == self.limit,
            seconds: bench.clock.now() - started,
        }
    }

    /// The time for the `expected` number of solutions, if they come within `allowed` seconds.
    fn time(&self, bench: &Bench, expected: u64, allowed: u32) -> Result<Outcome<f64>> {
        let (seconds, run) = bench.time(|| Ok(self.run(bench, allowed.into())))?;
        ensure!(!run.is_done || run.seen == expected, "backtracking found {}, not {expected}", run.seen);
        Ok(if run.is_done { Ok(seconds) } else { Err(Unfinished::OutOfTime(allowed)) })
    }
}

/// Reads every edge of each solution of a block, those of the prefix too.
fn read_block(block: Block) {
    let sum = |edges: &[u32]| edges.iter().fold(0u32, |sum, &edge| sum.wrapping_add(edge));
    block.rows().for_each(|row| _ = black_box(sum(black_box(block.prefix())).wrapping_add(sum(row))));
}

/// Our seconds for all solutions, or the first `limit`. The number that were `listed` is checked.
fn by_blocks(
    bench: &Bench,
    query: &Query,
    limit: u64,
    listed: u64,
    mut visitor: impl FnMut(Block),
) -> Result<f64> {
    let mut wanted = ListOptions::default();
    wanted.limit = Some(limit);
    let (seconds, report) = bench.time(|| {
        let (mut listing, mut left) = (query.listing(&wanted, &Default::default(), &mut rand::rng())?, limit);
        let _ = listing.visit_blocks(&mut |block| {
            let taken = left.min(block.count() as u64);
            visitor(block.slice(0..taken as usize));
            left -= taken;
            if left == 0 { ControlFlow::Break(taken as usize) } else { ControlFlow::Continue(()) }
        })?;
        Ok(listing.certify()?)
    })?;
    ensure!(report.visited == listed, "we found {}, not {listed}", report.visited);
    Ok(seconds)
}

pub fn run(bench: &Bench) -> Result<Page> {
    let mut page = Page::new("Listing");
    long_listings(bench, &mut page)?;
    first_solutions(bench, &mut page)?;
    under_a_memory_cap(bench, &mut page)?;
    Ok(page)
}

fn long_listings(bench: &Bench, page: &mut Page) -> Result<()> {
    let most = if bench.quick { MOST_SOLUTIONS / 100 } else { MOST_SOLUTIONS };
    page.table(
        "Long listings",
        &format!(
            "Time for each solution, our planning, set-up and certificate included. Both sides list all solutions, or their first \
             {most} where there are more, and add up all edges of each. We read them in blocks, as a prefix and rows. In the column \
             *filled*, each block is first written out as a matrix, and in the column *unread* nobody looks at it.\n\n\
             Backtracking (union-find or first free vertex, with pruning) gets the order that does best in a trial of {TRIAL_SECONDS} s: \
             narrow (from a beam search), breadth-first, minimum-degree or the file's. Ordering is not timed. \
             Algorithm 3 is averaged over its first 20 solutions. The number listed is checked on both sides."
        ),
        &["case", "solutions", "listed", "ours", "backtracking", "our lead", "backtracking's order", "filled", "unread", "Algorithm 3"],
    );
    let mut leads = Leads::default();
    for &(name, problem, solutions) in &COMPLETE[..if bench.quick { 3 } else { COMPLETE.len() }] {
        let graph = bench.graph(name, problem)?;
        let listed = solutions.min(most);
        // A listing that is not cut short must end by itself.
        let limit = if listed < solutions { listed } else { u64::MAX };
        let query = Query::new(problem, &graph);
        let ours = by_blocks(bench, &query, limit, listed, read_block).context(name)?;
        let baseline = Baseline::in_best_order(bench, problem, &graph, limit)?;
        let theirs = baseline.time(bench, listed, LISTING_SECONDS).context(name)?;
        let mut matrix = Vec::new();
        let filled = by_blocks(bench, &query, limit, listed, |block| {
            matrix.clear();
            block.append_to(&mut matrix);
            matrix.chunks_exact(block.size()).for_each(read);
        })?;
        let unread = by_blocks(bench, &query, limit, listed, |block| _ = black_box(block))?;
        let file = bench.case(name).context("no such case")?;
        let plain =
            bench.polyenum("list", problem, &file, "--algorithm delay --limit 20 --verify --output none")?;
        let each = |seconds: f64| duration(seconds / listed as f64);
        page.row(&[
            &label(name, problem),
            &solutions,
            &if listed < solutions { listed.to_string() } else { "all".into() },
            &each(ours),
            &theirs.map_or_else(|reason| format!("{reason} in all"), each),
            &leads.cell(Ok(ours), theirs),
            &baseline.order.name(),
            &each(filled),
            &each(unread),
            &duration(plain.seconds / 20.0),
        ]);
    }
    leads.sum_up(page);
    Ok(())
}

fn first_solutions(bench: &Bench, page: &mut Page) -> Result<()> {
    page.table(
        "The first 1,000 solutions",
        "The whole process of `polyenum list PROBLEM FILE --limit 1000 --output none`, and what it takes beyond one that only reads the \
         file, because its constraints contradict each other. Backtracking runs within a process that has the graph, in its best order, and its time includes \
         finding that one order. The lead is over the time beyond reading, taken as at least 10 µs. The mutilated board has no matching. triples-enron is \
         the set of three-person emails in the email-Enron hypergraph (A. Benson, ScHoLP-Tutorial); it is not in this repository, \
         and is measured when `--cases DIR` has it.",
        &["case", "ours", "beyond reading", "peak memory", "backtracking", "our lead", "backtracking's order"],
    );
    let mut leads = Leads::default();
    for (name, problem) in ENDLESS {
        let Some(file) = bench.case(name) else { continue };
        let ours = bench.polyenum("list", problem, &file, "--limit 1000 --output none")?;
        let reading = bench.polyenum("list", problem, &file, "--include 1 --exclude 1 --output none")?;
        let beyond = (ours.seconds - reading.seconds).max(1e-5);
        let graph = bench.graph(name, problem)?;
        let baseline = Baseline::in_best_order(bench, problem, &graph, 1000)?;
        let (ordering, _) = bench.time(|| Ok(baseline.order.apply(&graph)))?;
        let searching = baseline.time(bench, ours.stdout.trim().parse()?, FIRST_SECONDS).context(name)?;
        let theirs = searching.map(|seconds| seconds + ordering);
        page.row(&[
            &label(name, problem),
            &duration(ours.seconds),
            &duration(beyond),
            &format!("{} MB", ours.figure("peak memory")?),
            &theirs.map_or_else(|reason| reason.to_string(), duration),
            &leads.cell(Ok(beyond), theirs),
            &baseline.order.name(),
        ]);
    }
    leads.sum_up(page);
    Ok(())
}

fn under_a_memory_cap(bench: &Bench, page: &mut Page) -> Result<()> {
    page.table(
        "Under a memory cap",
        "`polyenum list trees complete-16.txt --limit N --output none --memory CAP`, which reads no solution. Peak memory is that of the whole process.",
        &["solutions", "cap", "time for each", "evictions", "peak memory"],
    );
    let (file, limit) =
        (bench.case("complete-16").context("no such case")?, if bench.quick { 1e8 } else { 1e9 });
    for cap in ["1G", "16M", "1M"] {
        let run = bench.polyenum(
            "list",
            Problem::Trees,
            &file,
            &format!("--limit {limit} --output none --memory {cap}"),
        )?;
        page.row(&[
            &limit,
            &cap,
            &duration(run.seconds / limit),
            &run.figure("evictions")?,
            &format!("{} MB", run.figure("peak memory")?),
        ]);
    }
    Ok(())
}
