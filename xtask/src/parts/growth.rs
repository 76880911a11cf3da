//! How the time of each command grows when an easy input gets ten times as large.

use anyhow::Result;
use poly_benches::cases;

use crate::bench::Bench;
use crate::figures::speedup;
use crate::limits::{GIGABYTES, memory_cell, time_cell};
use crate::page::Page;

const COMMANDS: [&str; 5] = [
    "count trees",
    "count matchings --maximum",
    "sample trees --output none",
    "list trees --limit 1000 --output none",
    "list matchings --maximum --limit 1000 --output none",
];

pub fn run(bench: &Bench) -> Result<Page> {
    let small = if bench.quick { 300 } else { 5000 };
    let mut page = Page::new("Large, easy inputs");
    page.table(
        "Ten times the size",
        &format!(
            "The whole process, on shuffled graphs of about {small} and {} vertices. A run gets {} s and {GIGABYTES} GB. A grid's \
             counts are not near linear, and neither is a frontier whose counts are long.",
            10 * small,
            bench.time_limit
        ),
        &["shape", "command", "small", "large", "growth", "memory"],
    );
    for shape in &cases::SHAPES[..if bench.quick { 2 } else { cases::SHAPES.len() }] {
        let file =
            |vertices: u32| bench.generated(&format!("{shape}-{vertices}"), &cases::shape(shape, vertices));
        let files = [file(small)?, file(10 * small)?];
        for command in COMMANDS {
            let arguments: Vec<&str> = command.split(' ').collect();
            let (short, long) = (
                bench.limited_polyenum(&arguments, &files[0])?,
                bench.limited_polyenum(&arguments, &files[1])?,
            );
            let both = short.as_ref().ok().zip(long.as_ref().ok());
            let growth = both.map_or(String::new(), |(short, long)| speedup(short.seconds, long.seconds));
            let shown = format!("`{}`", command.trim_end_matches(" --output none"));
            page.row(&[shape, &shown, &time_cell(&short), &time_cell(&long), &growth, &memory_cell(&long)]);
        }
    }
    Ok(page)
}
