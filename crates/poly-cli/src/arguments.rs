//! The command line's grammar.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use poly_enum::engine;
use rand::SeedableRng;
use rand::rngs::StdRng;

/// Lists spanning hypertrees, trees, arborescences, perfect matchings and cycle covers.
#[derive(Parser)]
#[command(name = "polyenum", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print every solution, one a line
    List(List),
    /// Print the number of solutions
    Count(Count),
}

#[derive(Args)]
pub struct List {
    #[command(flatten)]
    pub instance: Instance,
    /// Stop after N solutions
    #[arg(long, value_name = "N")]
    pub limit: Option<u64>,
    /// How to print a solution
    #[arg(long, value_enum, default_value_t = Output::Text)]
    pub output: Output,
    /// The algorithm that finds the solutions
    #[arg(long, value_enum, default_value_t = Algorithm::Auto, value_name = "NAME")]
    pub algorithm: Algorithm,
    /// Check each solution against the problem's definition before printing it
    #[arg(long)]
    pub verify: bool,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Args)]
pub struct Count {
    #[command(flatten)]
    pub instance: Instance,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Args)]
pub struct Instance {
    /// What a solution is
    #[arg(value_enum)]
    pub problem: ProblemName,
    /// The graph, or - for standard input
    pub file: PathBuf,
    /// The root of the arborescences [default: the first vertex]
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    pub root: Option<String>,
    /// Arcs of the arborescences point to the root, not away from it
    #[arg(long)]
    pub towards: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Run")]
pub struct Run {
    /// Seed of the random choices [default: from the system]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Largest accepted chance of exiting 0 with a wrong result
    #[arg(long, default_value = "1e-9", value_parser = probability)]
    pub epsilon: f64,
    /// Memory for remembered subproblems, such as 256M
    #[arg(long, default_value = "1G", value_name = "SIZE", value_parser = size)]
    pub memory: u64,
    /// Print figures about the run to standard error
    #[arg(long)]
    pub stats: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ProblemName {
    /// Spanning hypertrees of a hypergraph of triples
    Hypertrees,
    /// Spanning trees
    Trees,
    /// Spanning trees of a digraph, directed away from a root
    Arborescences,
    /// Perfect matchings
    Matchings,
    /// Disjoint cycles that cover every vertex of a digraph
    CycleCovers,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Output {
    /// Edges by the labels of their ends
    Text,
    /// Edge numbers, from 1, ascending
    Ids,
    /// One JSON object with both
    Jsonl,
    /// Visit every solution, and print only how many
    None,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Algorithm {
    /// The fastest that fits
    Auto,
    /// The fast engine, for determinants and Pfaffians
    Engine,
    /// Algorithm 3: multilinear, polynomial delay
    Delay,
}

impl Run {
    pub fn rng(&self) -> StdRng {
        self.seed.map_or_else(rand::make_rng, StdRng::seed_from_u64)
    }

    pub fn engine_options(&self) -> engine::Options {
        let mut options = engine::Options::default();
        (options.epsilon, options.memory, options.time_gaps) = (self.epsilon, self.memory, self.stats);
        options.matrix_memory = crate::machine::available_memory();
        options
    }
}

fn probability(text: &str) -> Result<f64, String> {
    let value = text.parse().ok().filter(|&value| (f64::MIN_POSITIVE..1.0).contains(&value));
    value.ok_or_else(|| "expected a number strictly between 0 and 1, such as 1e-12".into())
}

fn size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|known| ["", "B", "IB"].iter().any(|end| format!("{known}{end}") == unit));
    let bytes = number
        .trim()
        .parse()
        .ok()
        .zip(power)
        .map(|(number, power): (f64, _)| number * (1u64 << (10 * power)) as f64);
    bytes
        .filter(|bytes| *bytes >= 0.0)
        .map(|bytes| bytes as u64)
        .ok_or_else(|| "expected a size such as 512K, 256M or 1.5G".into())
}
