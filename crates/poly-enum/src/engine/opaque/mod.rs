//! The engine on a multilinear black box: Algorithm 3 with merging.
//!
//! `stream` gives the terms with polynomial delay within any memory. `whole` builds the diagram first.

mod stream;
mod whole;

pub(crate) use stream::{stream, stream_rational};
pub(crate) use whole::WholeRun;

use crate::Error;
use crate::check::MULTILINEAR;

/// A failed comparison may as well be the fault of the box.
pub(crate) fn blaming_the_box(error: Error) -> Error {
    if error == Error::Unlucky { MULTILINEAR.broken() } else { error }
}
