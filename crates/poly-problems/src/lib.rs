#![doc = include_str!("../README.md")]
#![warn(missing_debug_implementations)]

pub mod draw;
mod error;
mod graph;
pub mod hamiltonian;
mod partition;
#[cfg(feature = "petgraph")]
pub mod petgraph;
pub mod planar;
mod problem;
mod query;
pub mod read;
mod weight;

pub use error::Error;
pub use graph::Graph;
pub use problem::Problem;
pub use query::{Order, Query};
pub use weight::Weight;
