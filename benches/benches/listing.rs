//! The fast engine, set-up and certificate included.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use std::hint::black_box;
use std::ops::ControlFlow;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use poly_benches::cases;
use poly_enum::engine;
use poly_problems::Problem;

fn listing(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("list");
    group.sample_size(10);
    for (name, problem, solutions) in [
        ("complete-10", Problem::Trees, 100_000_000),
        ("grid-8x8", Problem::Matchings, 12_988_816),
        ("triples-complete-11", Problem::Hypertrees, 13_835_745),
    ] {
        let pencil = problem.encode(&cases::load(&cases::path(name), problem).unwrap()).unwrap();
        group.throughput(Throughput::Elements(solutions)).bench_function(name, |bencher| {
            bencher.iter(|| {
                let mut listing =
                    engine::list(&pencil, &engine::EngineOptions::default(), &mut rand::rng()).unwrap();
                let visitor = |edges: &[u32]| {
                    black_box(edges);
                    ControlFlow::<()>::Continue(())
                };
                listing.visit(visitor).unwrap()
            });
        });
    }
}

criterion_group!(benches, listing);
criterion_main!(benches);
