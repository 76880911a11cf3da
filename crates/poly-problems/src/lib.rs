#![doc = include_str!("../README.md")]
#![warn(missing_debug_implementations)]

pub mod draw;
mod frontier;
pub mod hamiltonian;
mod parallel;
mod permanent;
mod problem;
mod query;
pub mod read;

#[cfg(feature = "petgraph")]
pub use poly_graph::petgraph;
pub use poly_graph::{Error, Graph, Weight, Wording, planar};
pub use problem::Problem;
pub use query::{Order, Query, Shortcut, Totals, Weighting};
