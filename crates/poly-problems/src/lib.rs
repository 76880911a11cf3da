#![doc = include_str!("../README.md")]
#![warn(missing_debug_implementations)]

mod cost;
pub mod draw;
mod elimination;
mod float;
pub mod hamiltonian;
mod optimiser;
mod parallel;
mod permanent;
mod problem;
mod program;
mod query;
pub mod read;
mod search;
mod vectors;

pub use float::Float;
#[cfg(feature = "petgraph")]
pub use poly_graph::petgraph;
pub use poly_graph::{Error, Graph, WantedPaths, Weight, Wording, planar};
pub use problem::Problem;
pub use query::{
    Breakdown, ListOptions, Listing, Order, Query, Search, Shortcut, Totals, Unexpanded, Weighting,
};
