//! A run on a black box that is put off until its terms are asked for.

use std::ops::ControlFlow;

use poly_arith::Fraction;
use rand::Rng;

use super::summary::Summary;
use crate::engine::Factored;
use crate::lift::ExpandedCoefficient;
use crate::{Error, InterpolationOptions, Monomial};

/// A run on a box. It gives the terms to a visitor, unless a diagram is wanted and found.
pub(crate) type Deferred<'a, E> = dyn Fn(Form, &InterpolationOptions, &mut dyn Rng, DeferredVisitor<E>) -> Result<DeferredRun<E>, Error>
    + Send
    + Sync
    + 'a;

pub(crate) type DeferredVisitor<'v, E> =
    &'v mut (dyn FnMut(ExpandedCoefficient<E>, &Monomial) -> ControlFlow<()> + Send);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Terms,
    DiagramIfFound,
}

pub(crate) struct DeferredRun<E> {
    pub(crate) flow: ControlFlow<()>,
    pub(crate) diagram: Option<Factored<Fraction<E>>>,
    pub(crate) summary: Summary,
}
