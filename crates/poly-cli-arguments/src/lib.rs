//! The grammar of the `polyenum` command. It is no interface for other crates.
//!
//! It is apart from `poly-cli` so that it need not be optimised: what clap derives is long, and runs once.
#![allow(missing_docs, reason = "a doc comment here is a text of `--help`")]

mod examples;
mod in_messages;
mod instance;
mod names;
mod run;
mod values;

use std::num::NonZeroU64;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};
pub use in_messages::WORDING;
pub use instance::Instance;
pub use names::*;
use poly_problems::{Order, Weighting};
pub use run::Run;
pub use values::Shard;
use values::*;

/// Lists, counts and samples hypertrees, trees, matchings, paths and other subgraphs, and expands
/// and factors symbolic determinants and polynomials that can only be evaluated.
#[derive(Parser)]
#[command(name = "polyenum", version, after_help = examples::ALL)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// The big-integer library [default: num-bigint if it is built]
    #[arg(long, global = true, value_enum)]
    pub backend: Option<Backend>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print every solution, one a line
    #[command(after_help = examples::LIST)]
    List(List),
    /// Print the number of solutions
    #[command(after_help = examples::COUNT)]
    Count(Count),
    /// Print independent, exactly uniform solutions
    #[command(after_help = examples::SAMPLE)]
    Sample(Sample),
    /// Draw the first solutions as an SVG sheet
    #[command(after_help = examples::DRAW)]
    Draw(Draw),
    /// Print the sum over the solutions of the product of their weights, which may be names or expressions
    #[command(after_help = examples::POLYNOMIAL)]
    Polynomial(Polynomial),
    /// Print the terms of a polynomial that is given as an expression or a program
    #[command(after_help = examples::INTERPOLATE)]
    Interpolate(Interpolate),
    /// Print the irreducible factors of such a polynomial or quotient, without expanding it
    #[command(after_help = examples::FACTOR)]
    Factor(Interpolate),
    /// Print the determinant of a matrix
    #[command(after_help = examples::DET)]
    Det(Matrix),
    /// Print the Pfaffian of a skew-symmetric matrix
    #[command(after_help = examples::PFAFFIAN)]
    Pfaffian(Matrix),
    /// Print a completion script for a shell
    #[command(after_help = examples::COMPLETIONS)]
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    #[command(after_help = examples::MAN)]
    Man,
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
    #[arg(long, value_enum, default_value_t = AlgorithmName::AUTO, value_name = "NAME")]
    pub algorithm: AlgorithmName,
    /// Check each solution against the problem's definition before printing it
    #[arg(long)]
    pub verify: bool,
    /// Only shard I of N, counted from 0; the N shards are disjoint and together complete
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<Shard>,
    /// Write to this file instead of standard output
    #[arg(short = 'o', long, value_name = "OUT")]
    pub out: Option<PathBuf>,
    /// Record progress in this file, so that the same command resumes an interrupted run
    #[arg(long, value_name = "FILE", requires = "out")]
    pub checkpoint: Option<PathBuf>,
    #[command(flatten)]
    pub ordering: Ordering,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Args)]
pub struct Count {
    #[command(flatten)]
    pub instance: Instance,
    /// Print each edge's number and the number of solutions through it
    #[arg(long)]
    pub marginals: bool,
    /// Divide each marginal by the total
    #[arg(long, requires = "marginals")]
    pub probabilities: bool,
    /// Print a line `SIZE COUNT` for each number of edges that solutions have
    #[arg(long, conflicts_with_all = ["marginals", "optimal", "shard"])]
    pub by_size: bool,
    #[command(flatten)]
    pub weighting: Weighing,
    /// Round to N significant digits
    #[arg(long, value_name = "N", value_parser = digits())]
    pub digits: Option<u32>,
    /// Only shard I of N, counted from 0; the N shards are disjoint and together complete
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with_all = ["marginals", "undirected", "weighted", "optimal", "reliability", "float"])]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Args)]
pub struct Sample {
    #[command(flatten)]
    pub instance: Instance,
    /// How many solutions to draw
    #[arg(short = 'n', long, default_value_t = 1, value_name = "N")]
    pub samples: u64,
    #[command(flatten)]
    pub weighting: Weighing,
    /// How to print a solution
    #[arg(long, value_enum, default_value_t = Output::Text)]
    pub output: Output,
    /// Check each solution against the problem's definition before printing it
    #[arg(long)]
    pub verify: bool,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Args)]
pub struct Draw {
    #[command(flatten)]
    pub instance: Instance,
    /// How many solutions to draw at most
    #[arg(long, default_value_t = 12, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub limit: u16,
    /// The SVG file to write, or - for standard output
    #[arg(short = 'o', long = "out", value_name = "PICTURE.svg")]
    pub picture: PathBuf,
    #[command(flatten)]
    pub ordering: Ordering,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Args)]
pub struct Polynomial {
    #[command(flatten)]
    pub instance: Instance,
    /// Work modulo this prime instead of over the rationals
    #[arg(long, value_name = "P")]
    modulus: Option<String>,
    /// Stop after N terms
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    /// Only shard I of N of the terms, counted from 0; the N shards are disjoint and together complete
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<Shard>,
    /// How to print a term
    #[arg(long, value_enum, default_value_t = TermOutput::Text)]
    output: TermOutput,
    #[command(flatten)]
    pub run: Run,
}

impl Polynomial {
    /// The arguments of the `interpolate` that multiplies it out.
    pub fn expansion(&self) -> Interpolate {
        Interpolate {
            file: Some(self.instance.file.clone()),
            exec: None,
            vars: None,
            rational: false,
            outputs: None,
            jobs: None,
            probes: None,
            timeout: Duration::MAX,
            algorithm: AlgorithmName::AUTO,
            explain: self.instance.explain,
            degree: None,
            total_degree: None,
            terms: None,
            coefficient_bits: None,
            denominator: NonZeroU64::MIN,
            modulus: self.modulus.clone(),
            points: None,
            limit: self.limit,
            shard: self.shard,
            output: self.output,
            run: self.run.clone(),
        }
    }
}

#[derive(Args)]
pub struct Weighing {
    /// Take each solution in proportion to the product of its weights
    #[arg(long, conflicts_with = "optimal")]
    weighted: bool,
    /// Take only the solutions of least total weight, or with --order weight-desc of greatest
    #[arg(long)]
    optimal: bool,
    /// Which end --optimal means
    #[arg(long, value_enum, requires = "optimal")]
    order: Option<OrderName>,
    /// Take each weight as the chance that its edge is present, and each solution by the chance that it is what is present
    #[arg(long, conflicts_with_all = ["weighted", "optimal", "maximum"])]
    reliability: bool,
    /// Compute in floating point, to within 1e-9; far faster for long weights
    #[arg(long)]
    pub float: bool,
}

impl Weighing {
    pub fn weighting(&self) -> Weighting {
        match self {
            Self { reliability: true, .. } => Weighting::Reliability,
            Self { weighted: true, .. } => Weighting::Product,
            Self { optimal: false, .. } => Weighting::Uniform,
            Self { order: Some(OrderName::WeightDesc), .. } => Weighting::Heaviest,
            _ => Weighting::Lightest,
        }
    }
}

fn digits() -> impl clap::builder::TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(1..=1_000_000)
}

#[derive(Args)]
pub struct Ordering {
    /// Give the solutions in order of their total weight
    #[arg(long, value_enum)]
    order: Option<OrderName>,
    /// Give only the solutions of least weight, or with weight-desc of greatest
    #[arg(long)]
    optimal: bool,
}

impl Ordering {
    pub fn order(&self) -> Option<Order> {
        match (self.order, self.optimal) {
            (None, false) => None,
            (Some(OrderName::Weight), false) => Some(Order::Ascending),
            (Some(OrderName::WeightDesc), false) => Some(Order::Descending),
            (Some(OrderName::WeightDesc), true) => Some(Order::Heaviest),
            (_, true) => Some(Order::Lightest),
        }
    }
}

#[derive(Args)]
pub struct Interpolate {
    /// An unexpanded expression, or - for standard input
    #[arg(required_unless_present = "exec", conflicts_with_all = ["exec", "vars"])]
    pub file: Option<PathBuf>,
    /// A program that answers each line `M x1 … xN` with the value modulo M, or exactly if M is 0
    #[arg(long, value_name = "COMMAND", requires = "vars")]
    pub exec: Option<String>,
    /// The program's number of variables
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    pub vars: Option<u32>,
    /// The box is a quotient of polynomials; a program replies 1/0 at a pole
    #[arg(long)]
    pub rational: bool,
    /// Each reply of the program has K values
    #[arg(long, value_name = "K", conflicts_with = "file", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub outputs: Option<u32>,
    /// Keep J copies of the program busy, and start one again if it dies; each gets its number in POLYENUM_JOB
    #[arg(long, value_name = "J", conflicts_with = "file", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Keep every reply of the program in FILE, from which the same command resumes
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    pub probes: Option<PathBuf>,
    /// Seconds to wait for one reply of the program
    #[arg(long, default_value = "60", value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Duration,
    /// The algorithm that finds the terms
    #[arg(long, value_enum, default_value_t = AlgorithmName::AUTO, value_name = "NAME")]
    pub algorithm: AlgorithmName,
    /// Print the plan to standard error: the structure found, the method and its estimate
    #[arg(long)]
    pub explain: bool,
    /// A bound on the degree in each variable
    #[arg(long, value_name = "d")]
    pub degree: Option<u64>,
    /// A bound on the total degree
    #[arg(long, value_name = "D")]
    pub total_degree: Option<u64>,
    /// A bound on the number of terms
    #[arg(long, value_name = "T")]
    pub terms: Option<u64>,
    /// Every coefficient is below 2^C in absolute value
    #[arg(long, value_name = "C")]
    pub coefficient_bits: Option<u64>,
    /// A common denominator of the coefficients, for one-call
    #[arg(long, default_value = "1", value_name = "N")]
    pub denominator: NonZeroU64,
    /// Work modulo this prime instead of over the rationals
    #[arg(long, value_name = "P")]
    pub modulus: Option<String>,
    /// How the paper's algorithms draw points [default: small over the rationals]
    #[arg(long, value_enum)]
    pub points: Option<PointsName>,
    /// Stop after N terms
    #[arg(long, value_name = "N")]
    pub limit: Option<u64>,
    /// Only shard I of N, counted from 0; the N shards are disjoint and together complete
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with = "exec")]
    pub shard: Option<Shard>,
    /// How to print a term
    #[arg(long, value_enum, default_value_t = TermOutput::Text)]
    pub output: TermOutput,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Args)]
pub struct Matrix {
    /// Rows of integers, fractions or decimals, nested lists, or Matrix Market; - for standard input
    pub file: PathBuf,
    /// Work modulo this prime instead of over the rationals
    #[arg(long, value_name = "P")]
    pub modulus: Option<String>,
    /// Round to N significant digits
    #[arg(long, value_name = "N", value_parser = digits(), conflicts_with = "modulus")]
    pub digits: Option<u32>,
    /// What separates the entries of a row [default: detected]
    #[arg(long, value_enum)]
    pub separator: Option<SeparatorName>,
    /// Whether the first row labels the columns [default: detected]
    #[arg(long, value_name = "yes|no", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    pub header: Option<bool>,
    /// Threads to work on
    #[arg(long, default_value_t = 1, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: u16,
    /// Print figures about the run to standard error
    #[arg(long)]
    pub stats: bool,
}
