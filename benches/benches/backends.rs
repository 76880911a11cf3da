//! The two backends on the same work; `--features gmp` adds the second.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use criterion::{Criterion, criterion_group, criterion_main};
use poly_arith::{Integers, Rationals};
use poly_benches::matrices::random;
use poly_linalg::{determinant, integer};

fn measure<Z: Integers>(criterion: &mut Criterion, z: Z, backend: &str) {
    let mut time = |name: &str, work: &dyn Fn()| {
        criterion.benchmark_group(name).sample_size(10).bench_function(backend, |bencher| bencher.iter(work));
    };
    let (small, large, fractions) = (random(&z, 30, 32), random(&z, 200, 32), random(&Rationals(z), 16, 32));
    let power = z.pow(&z.integer(3), 100_000);
    time("product of 160,000 bits", &|| drop(std::hint::black_box(z.mul(&power, &power))));
    time("elimination over Q, n = 16", &|| drop(determinant(&Rationals(z), &fractions)));
    time("inverse over Z, n = 30", &|| drop(integer::inverse(&z, &small)));
    time("determinant over Z, n = 200", &|| drop(integer::determinant(&z, &large)));
}

fn backends(criterion: &mut Criterion) {
    measure(criterion, poly_arith::NumBigint, "num-bigint");
    #[cfg(feature = "gmp")]
    measure(criterion, poly_arith::Gmp, "gmp");
}

criterion_group!(benches, backends);
criterion_main!(benches);
