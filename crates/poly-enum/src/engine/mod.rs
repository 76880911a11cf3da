//! The fast engine: lists and counts the monomials of a [`Pencil`](crate::Pencil) with polynomial delay.
//!
//! It walks the tree of Algorithm 3, but inverts the matrix once at a random point and then decides each
//! branch by a low-rank update. Equal subproblems merge into a decision diagram, which is walked without
//! arithmetic. Every run is certified at a second random point.
//!
//! A solution is a slice of edge indices in no particular order. The order of the solutions depends on
//! the pencil alone, not on the random generator or the memory.

mod certificate;
mod compiled;
mod count;
mod counter;
mod diagram;
mod listing;
mod options;
mod search;
mod source;

pub use compiled::{Compiled, compile};
pub use count::{count, count_from};
pub use listing::{Listing, list, list_from};
pub use options::{EngineOptions, EngineOptions as Options, Progress, Report};
pub use search::cursor::Cursor;
