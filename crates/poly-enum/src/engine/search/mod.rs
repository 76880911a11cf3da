//! The depth-first search. It knows nothing of matrices or boxes.
//!
//! | module | job |
//! |---|---|
//! | `machine` | expands subproblems one step at a time, and hands the finished ones to a `store` |
//! | `memo` | finds them again by their keys |
//! | `lister` | walks the diagram wherever the machine has reached known subproblems |
//! | `builder` | runs the machine to its end, and keeps the whole diagram |
//! | `cursor` | names what is left to do, as regions of the tree of decisions |
//! | `pool` | hands such regions out to threads |

pub(crate) mod builder;
pub(crate) mod cursor;
pub(crate) mod lister;
pub(crate) mod machine;
pub(crate) mod memo;
pub(crate) mod pool;
pub(crate) mod store;
