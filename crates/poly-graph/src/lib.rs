#![doc = include_str!("../README.md")]
#![warn(missing_debug_implementations)]

pub mod decomposition;
pub mod draw;
mod error;
mod graph;
#[cfg(feature = "petgraph")]
pub mod petgraph;
pub mod planar;
mod purpose;
pub mod read;
mod weight;
mod wording;

// What is hidden here and in other modules is for poly-problems, and may change in any release.
#[doc(hidden)]
pub mod adjacency;
#[doc(hidden)]
pub mod matching;
#[doc(hidden)]
pub mod partition;

pub use error::Error;
pub use graph::{Graph, WantedPaths};
pub use purpose::Purpose;
pub use weight::Weight;
pub use wording::Wording;
