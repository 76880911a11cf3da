//! The depth-first search of Algorithm 3, whatever test it uses.

use poly_arith::Field;

use crate::check::Check;
use crate::{BlackBox, Error, Monomial, Term, Terms};

/// The two questions that the search asks of a multilinear box.
pub(super) trait Probe<F: Field> {
    /// Whether some monomial contains all of `forced`, and otherwise only variables of `free`.
    fn has_monomial(
        &mut self,
        field: &F,
        black_box: &impl BlackBox<F>,
        free: &[u32],
        forced: &[u32],
    ) -> Result<bool, Error>;
    fn coefficient(
        &mut self,
        field: &F,
        black_box: &impl BlackBox<F>,
        support: &[u32],
    ) -> Result<F::Elem, Error>;
}

/// The monomials that contain `forced`, and no other variable below `next`.
#[derive(Default)]
pub(super) struct Node {
    next: u32,
    forced: Vec<u32>,
}

pub(super) enum Visit<E> {
    Empty,
    Leaf(Term<E>),
    /// Without the next variable, then with it.
    Children([Node; 2]),
}

impl Node {
    pub(super) fn visit<F: Field>(
        self,
        field: &F,
        black_box: &impl BlackBox<F>,
        probe: &mut impl Probe<F>,
        total_degree: u64,
    ) -> Result<Visit<F::Elem>, Error> {
        let Self { next, forced } = self;
        let free: Vec<u32> = (next..black_box.variables() as u32).collect();
        if forced.len() as u64 > total_degree {
            return Ok(Visit::Empty);
        }
        if free.is_empty() {
            let term = Term {
                coefficient: probe.coefficient(field, black_box, &forced)?,
                monomial: Monomial::multilinear(&forced),
            };
            return Ok(if field.is_zero(&term.coefficient) { Visit::Empty } else { Visit::Leaf(term) });
        }
        if !probe.has_monomial(field, black_box, &free, &forced)? {
            return Ok(Visit::Empty);
        }
        let with = [&forced[..], &[next]].concat();
        Ok(Visit::Children([forced, with].map(|forced| Self { next: next + 1, forced })))
    }
}

/// The terms at the leaves, followed by the check of their sum.
pub(super) fn leaves<F: Field, B: BlackBox<F>, P: Probe<F>>(
    field: F,
    black_box: B,
    mut probe: P,
    total_degree: u64,
    mut check: Check<F::Elem>,
) -> impl Terms<F::Elem> {
    let mut pending = vec![Node::default()];
    crate::term::until_error(move || {
        while let Some(node) = pending.pop() {
            match node.visit(&field, &black_box, &mut probe, total_degree)? {
                Visit::Empty => {}
                Visit::Children([without, with]) => pending.extend([with, without]),
                Visit::Leaf(term) => {
                    check.add(&field, &term);
                    return Ok(Some(term));
                }
            }
        }
        check.finish(&field, &black_box).map(|()| None)
    })
}
