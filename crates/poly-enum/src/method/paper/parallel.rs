//! Algorithm 3 on several threads: the subtrees of its search are independent.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use poly_arith::Field;
use rand::Rng;

use super::delay::prepare;
use super::leading::Leading;
use super::tree::{Node, Visit};
use crate::{BlackBox, Error, InterpolationOptions, Term};

/// [`delay`](super::delay) on the current rayon pool. `visitor` gets the terms one at a time and in no
/// fixed order, until it breaks.
///
/// # Errors
/// As [`delay`](super::delay).
pub fn delay_parallel<F: Field, R: Rng + ?Sized>(
    field: &F,
    black_box: impl BlackBox<F> + Sync,
    options: &InterpolationOptions,
    rng: &mut R,
    visitor: impl FnMut(Term<F::Elem>) -> ControlFlow<()> + Send,
) -> Result<ControlFlow<()>, Error> {
    let (sampler, total_degree, check) = prepare(field, &black_box, options, rng)?;
    let (shared, stopped) =
        (Mutex::new((visitor, check, Ok(ControlFlow::Continue(())))), AtomicBool::new(false));
    let report = |found: Result<Term<F::Elem>, Error>| {
        let (visitor, check, outcome) = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
        if !stopped.load(Relaxed) {
            *outcome = found.inspect(|term| check.add(field, term)).map(visitor);
            stopped.store(*outcome != Ok(ControlFlow::Continue(())), Relaxed);
        }
    };
    let tree = Tree { field, black_box: &black_box, total_degree, stopped: &stopped, report: &report };
    rayon::scope(|scope| tree.search(scope, Node::default(), Leading::new(sampler)));
    let (_, check, outcome) = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    if outcome == Ok(ControlFlow::Continue(())) {
        check.finish(field, &black_box)?;
    }
    outcome
}

struct Tree<'a, F, B, V> {
    field: &'a F,
    black_box: &'a B,
    total_degree: u64,
    stopped: &'a AtomicBool,
    report: &'a V,
}

impl<F: Field, B: BlackBox<F> + Sync, V: Fn(Result<Term<F::Elem>, Error>) + Sync> Tree<'_, F, B, V> {
    fn search<'scope>(
        &'scope self,
        scope: &rayon::Scope<'scope>,
        mut node: Node,
        mut probe: Leading<F::Elem>,
    ) {
        while !self.stopped.load(Relaxed) {
            match node.visit(self.field, self.black_box, &mut probe, self.total_degree) {
                Ok(Visit::Children([without, with])) => {
                    let fork = Leading::new(probe.sampler.fork());
                    scope.spawn(move |scope| self.search(scope, with, fork));
                    node = without;
                }
                Ok(Visit::Empty) => return,
                Ok(Visit::Leaf(term)) => return (self.report)(Ok(term)),
                Err(error) => return (self.report)(Err(error)),
            }
        }
    }
}
