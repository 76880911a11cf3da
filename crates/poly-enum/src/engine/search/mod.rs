//! The depth-first search.

pub(crate) mod cursor;
pub(crate) mod fold;
pub(crate) mod machine;
pub(crate) mod memo;
pub(crate) mod pool;
pub(crate) mod split;
