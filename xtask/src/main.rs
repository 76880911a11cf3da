//! `cargo xtask bench`: every published figure, measured beside its peer or baseline in one run.

mod bench;
mod clock;
mod figures;
mod flint;
mod leads;
mod limits;
mod machine;
mod opaque;
mod page;
mod parts;
mod python;

use std::path::PathBuf;

use anyhow::Result;
use bench::Bench;
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the benchmarks, check that the sides agree, and rewrite docs/benchmarks/
    Bench {
        /// The parts to run [default: all]
        #[arg(value_parser = parts::ALL.map(|part| part.0))]
        names: Vec<String>,
        /// Smaller inputs and single runs; prints the tables and leaves the docs alone
        #[arg(long)]
        quick: bool,
        /// The CPU time for one run of either side in the parts that limit it
        #[arg(long, value_name = "SECONDS", default_value_t = bench::TIME_LIMIT, value_parser = clap::value_parser!(u32).range(1..))]
        time_limit: u32,
        /// A folder with further cases, such as triples-enron.txt
        #[arg(long, value_name = "DIR")]
        cases: Option<PathBuf>,
    },
}

fn main() -> Result<()> {
    let Task::Bench { names, quick, time_limit, cases } = Task::parse();
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let mut bench = Bench::new(quick, time_limit, cases)?;
    for (name, clock, part) in parts::ALL {
        if names.is_empty() || names.iter().any(|wanted| wanted == name) {
            bench.clock = clock;
            part(&bench)?.publish(&bench, name)?;
        }
    }
    Ok(())
}
