//! One expansion on two threads, in shards, and near the end of the memory.

use anyhow::{Result, ensure};
use poly_benches::{determinants, expressions};

use crate::bench::Bench;
use crate::figures::{duration, rounded, speedup};
use crate::page::Page;

const SHARDS: u32 = 8;

pub fn run(bench: &Bench) -> Result<Page> {
    let mut page = Page::new("Threads, shards and memory of an expansion");
    let case = |family: &str, size: usize, text: fn(usize) -> String| {
        let size = if bench.quick { size / 2 } else { size };
        let name = format!("{family}-{size}");
        bench.generated(&name, &text(size)).map(|file| (name, file))
    };
    let cases = [
        case("pearce", 16, expressions::pearce)?,
        case("toeplitz", 13, determinants::toeplitz)?,
        case("hankel", 12, determinants::hankel)?,
        case("symmetric", 11, determinants::symmetric)?,
    ];
    page.table(
        "Threads and shards",
        "The whole process of `polyenum interpolate FILE > /dev/null`, with AVX-512 turned off. The inputs are those of \
         [the determinants](polynomials.md) and [the products](expansions.md). The eight shards run one after another, each on \
         one thread, and their terms must add up to those of the whole. Each computes all minors that are held.",
        &["case", "terms", "one thread", "two threads", "speed-up", "eight shards", "times the whole", "largest shard"],
    );
    for (name, file) in &cases {
        let (one, two) = (bench.expansion(file, "")?, bench.expansion(file, "--threads 2")?);
        let terms = one.figure("terms")?;
        let (mut seconds, mut sizes) = (0.0, Vec::new());
        for index in 0..SHARDS {
            let shard = bench.expansion(file, &format!("--shard {index}/{SHARDS}"))?;
            seconds += shard.seconds;
            sizes.push(shard.figure("terms")?);
        }
        ensure!(
            two.figure("terms")? == terms && sizes.iter().sum::<f64>() == terms,
            "{name}: the terms differ"
        );
        let largest = format!("{:.1}%", 100.0 * sizes.into_iter().fold(0.0, f64::max) / terms);
        page.row(&[
            name,
            &terms,
            &duration(one.seconds),
            &duration(two.seconds),
            &speedup(two.seconds, one.seconds),
            &duration(seconds),
            &rounded(seconds / one.seconds),
            &largest,
        ]);
    }

    page.table("Large results", "The same command, on one thread.", &["case", "terms", "time", "memory"]);
    for (name, file) in
        [case("toeplitz", 15, determinants::toeplitz)?, case("pearce", 20, expressions::pearce)?]
    {
        let run = bench.expansion(&file, "")?;
        let memory = format!("{:.0} MB", run.figure("peak memory")?);
        page.row(&[&name, &run.figure("terms")?, &duration(run.seconds), &memory]);
    }
    Ok(page)
}
