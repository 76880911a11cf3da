#![doc = include_str!("../README.md")]
#![warn(missing_debug_implementations)]

mod adjacency;
pub mod draw;
mod error;
mod frontier;
mod graph;
pub mod hamiltonian;
mod matching;
mod parallel;
mod partition;
mod permanent;
#[cfg(feature = "petgraph")]
pub mod petgraph;
pub mod planar;
mod problem;
mod query;
pub mod read;
mod weight;
mod wording;

pub use error::Error;
pub use graph::Graph;
pub use problem::Problem;
pub use query::{Order, Query, Shortcut, Totals, Weighting};
pub use weight::Weight;
pub use wording::Wording;
