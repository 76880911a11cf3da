//! The fast engine: lists and counts the monomials of a [`Pencil`](crate::Pencil) with polynomial delay.
//!
//! It walks the tree of Algorithm 3, but inverts the matrix once at a random point and then decides each
//! branch by a low-rank update. Equal subproblems merge into a decision diagram, which is walked without
//! arithmetic. Every run is certified at a second random point.
//!
//! | part | its job |
//! |---|---|
//! | `source` | how a subproblem branches, and the key by which equal ones merge |
//! | `search` | one depth-first machine and one memo, with the memory cap, cursors and threads |
//! | `diagram` | stores nodes, walks them, and folds them in a [`Semiring`] |
//! | `solutions` | marginals, samples and orders from a whole diagram |
//! | `certificate` | the error budget |
//!
//! The other modules are the runs that put these together: `listing`, `count` and `compiled` for a pencil,
//! `opaque` for a black box, and `exact` for a diagram over ℚ of either.
//!
//! A solution is a slice of edge indices in no particular order. The order of the solutions depends on
//! the pencil alone, not on the random generator or the memory.

mod block;
mod certificate;
mod check_points;
mod compiled;
mod count;
mod counter;
mod decision;
mod diagram;
pub(crate) mod exact;
mod listing;
pub(crate) mod opaque;
mod search;
mod solutions;
mod source;

#[doc(hidden)]
pub use crate::options::EngineOptions as Options;
pub use crate::options::{EngineOptions, Progress, Report};
pub use block::{Block, BlockVisitor, SendBlockVisitor};
#[doc(hidden)]
pub use compiled::all_solutions;
pub use compiled::{Compiled, compile};
pub use count::{count, count_from};
pub use diagram::factored::Factored;
pub use diagram::fold::Semiring;
pub use exact::factor;
pub use listing::{Listing, list, list_from};
pub use search::cursor::Cursor;
// These are for poly-problems, and may change in any release.
#[doc(hidden)]
pub use search::cursor::Detached;
#[doc(hidden)]
pub use solutions::{Part, Sampler, Solutions, SolutionsBuilder, Walks};
