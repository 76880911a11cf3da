//! The engine on a multilinear black box: Algorithm 3 with merging.
//!
//! `stream` gives the terms with polynomial delay within any memory. `whole` builds the diagram first.

mod stream;
mod whole;

use poly_arith::Field;
use rand::Rng;
pub(crate) use stream::{stream, stream_rational};
pub(crate) use whole::WholeRun;

use crate::check::{Check, Promise};
use crate::{BlackBox, Error, InterpolationOptions};

const MULTILINEAR: Promise = Promise { class: "multilinear", alternative: Promise::ANY_POLYNOMIAL };

/// A failed comparison may as well be the fault of the box.
pub(crate) fn blaming_the_box(error: Error) -> Error {
    if error == Error::Unlucky { MULTILINEAR.broken() } else { error }
}

/// Refuses a box that has a higher degree in some variable, with three calls for each.
pub(crate) fn require_multilinear<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<(), Error> {
    Check::new(field, black_box.variables(), options, MULTILINEAR, rng)?.degree_at_most(field, black_box, 1)
}
