//! Cursors, shards and threads each give every solution exactly once.

use std::ops::ControlFlow;

use crate::instances::*;
use poly_enum::engine::{self, Cursor, Listing};
use poly_enum::{Error, Pencil};
use poly_problems::{Graph, Problem};
use proptest::prelude::*;
use rand::RngExt;

/// Lets each of `threads` visitors take up to `turn` solutions, and tells whether the listing has ended.
fn take(listing: &mut Listing, threads: usize, turn: usize, all: &mut Vec<Vec<u32>>) -> bool {
    let mut shares = vec![Vec::new(); threads];
    let visitors = shares.iter_mut().map(|share| {
        move |edges: &[u32]| {
            share.push(sorted(edges.to_vec()));
            if share.len() == turn { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    });
    let flow = listing.visit_parallel(&mut visitors.collect::<Vec<_>>()).unwrap();
    all.extend(shares.concat());
    flow.is_continue()
}

/// Stops again and again, and each time goes on with other threads, or from text with another seed and memory.
fn with_stops(pencil: &Pencil, cursor: &Cursor, longest_turn: usize, seed: u64) -> Vec<Vec<u32>> {
    let (rng, mut all) = (&mut rng(seed), Vec::new());
    let mut listing = engine::list_from(pencil, cursor, &options(|_| ()), rng).unwrap();
    while !take(&mut listing, rng.random_range(1..4), rng.random_range(1..=longest_turn), &mut all) {
        if rng.random() {
            let cursor = listing.cursor().unwrap().to_string().parse().unwrap();
            let options = options(|options| options.memory = 1 << rng.random_range(8..22));
            listing = engine::list_from(pencil, &cursor, &options, rng).unwrap();
        }
    }
    let rest = engine::list_from(pencil, &listing.cursor().unwrap(), &options(|_| ()), rng);
    assert_eq!(rest.unwrap().count(), 0);
    sorted(all)
}

fn count(pencil: &Pencil, cursor: &Cursor, threads: usize) -> usize {
    let options = options(|options| options.threads = threads);
    engine::count_from(&Z, pencil, cursor, &options, &mut rng(0)).unwrap().0.to_string().parse().unwrap()
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn a_stopped_run_resumes((problem, graph) in instance(14), seed: u64) {
        let pencil = problem.encode(&graph).unwrap();
        assert_eq!(with_stops(&pencil, &Cursor::start(&pencil), 20, seed), brute_force(problem, &graph));
    }

    #[test]
    fn shards_partition_the_solutions((problem, graph) in instance(13), shards in 1..6u32, seed: u64) {
        let (pencil, mut all) = (problem.encode(&graph).unwrap(), Vec::new());
        for index in 0..shards {
            let cursor = Cursor::shard(&pencil, index, shards, &options(|_| ())).unwrap();
            let share = with_stops(&pencil, &cursor, 200, seed ^ u64::from(index));
            assert_eq!(count(&pencil, &cursor, 1 + index as usize), share.len());
            all.extend(share);
        }
        assert_eq!(sorted(all), brute_force(problem, &graph));
    }

    #[test]
    fn the_rest_of_a_run_can_be_counted((problem, graph) in instance(14), first in 0..30usize) {
        let pencil = problem.encode(&graph).unwrap();
        let mut listing = engine::list(&pencil, &options(|_| ()), &mut rng(0)).unwrap();
        let seen = listing.by_ref().take(first).count();
        assert_eq!(seen + count(&pencil, &listing.cursor().unwrap(), 3), brute_force(problem, &graph).len());
    }
}

/// These run long enough for the threads to hand work to each other.
#[test]
fn threads_reach_published_counts() {
    for (problem, graph, expected) in [
        (Problem::Trees, grid(4, 4), 100_352),
        (Problem::Hypertrees, complete_triples(9), 76_545),
        (Problem::CycleCovers, complete_digraph(9), 133_496),
    ] {
        let pencil = problem.encode(&graph).unwrap();
        for longest_turn in [5000, usize::MAX] {
            let all = with_stops(&pencil, &Cursor::start(&pencil), longest_turn, 1);
            assert!(all.len() == expected && all.is_sorted_by(|a, b| a < b));
            assert!(all.iter().all(|edges| problem.is_solution(&graph, edges)));
        }
        assert_eq!(count(&pencil, &Cursor::start(&pencil), 4), expected);
    }
}

#[test]
fn shards_are_balanced() {
    let pencil = Problem::Trees.encode(&grid(5, 5)).unwrap();
    let size = |index| count(&pencil, &Cursor::shard(&pencil, index, 4, &options(|_| ())).unwrap(), 1);
    let sizes = [0, 1, 2, 3].map(size);
    assert_eq!(sizes.iter().sum::<usize>(), 557_568_000);
    assert!(sizes.iter().all(|&size| size < 557_568_000 / 4 * 3 / 2), "{sizes:?}");
}

#[test]
fn a_cursor_fits_only_its_own_input() {
    let encode = |graph: Graph| Problem::Trees.encode(&graph).unwrap();
    let (own, other) = (encode(grid(2, 3)), encode(grid(3, 2)));
    let start = Cursor::start(&own).to_string();
    let open =
        |pencil, text: String| engine::list_from(pencil, &text.parse()?, &options(|_| ()), &mut rng(0));
    assert_eq!(open(&own, start.clone()).unwrap().count(), 15);
    assert!(matches!(open(&other, start.clone()), Err(Error::Invalid(_))));
    for ending in [" +7", " +1 -1", " 1", ";", ";after"] {
        assert!(
            matches!(open(&own, start.replace(";end", &format!("{ending};end"))), Err(Error::Invalid(_))),
            "{ending}"
        );
    }
    assert!(matches!(open(&own, start.replace("cursor 2", "cursor 12")), Err(Error::Invalid(_))));
    assert!(matches!(Cursor::shard(&own, 2, 2, &options(|_| ())), Err(Error::Invalid(_))));
}
