#![doc = include_str!("../README.md")]

mod error;
mod graph;
pub mod hamiltonian;
mod partition;
mod problem;
pub mod read;
mod weight;

pub use error::Error;
pub use graph::Graph;
pub use problem::Problem;
pub use weight::Weight;
