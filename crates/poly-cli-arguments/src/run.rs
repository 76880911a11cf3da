//! The options that all long commands share.

use clap::Args;
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::values::*;

#[derive(Args, Clone)]
#[command(next_help_heading = "Run")]
pub struct Run {
    /// Seed of the random choices [default: from the system]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Largest accepted chance of exiting 0 with a wrong result
    #[arg(long, default_value = "1e-9", value_parser = probability)]
    pub epsilon: f64,
    /// Memory for remembered subproblems, such as 256M; at most what the process may have [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory: Option<u64>,
    /// Threads to work on
    #[arg(long, default_value_t = 1, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: u16,
    /// Print figures about the run to standard error
    #[arg(long)]
    pub stats: bool,
}

impl Run {
    pub fn rng(&self) -> StdRng {
        self.seed.map_or_else(rand::make_rng, StdRng::seed_from_u64)
    }

    pub fn box_options(&self) -> poly_enum::InterpolationOptions {
        let mut options = poly_enum::InterpolationOptions::default();
        (options.epsilon, options.threads) = (self.epsilon, self.threads.into());
        options
    }
}
