//! Where subproblems come from.

pub(crate) mod pencil;
