//! Where subproblems come from: how one branches, and the key by which equal ones merge.
//!
//! A subproblem is a polynomial in the edges that are still undecided, known up to a constant factor.

pub(crate) mod black_box;
pub(crate) mod pencil;

use poly_arith::{Field, Ring};
use smallvec::SmallVec;

use super::check_points::CheckPoints;
pub(crate) use super::decision::Decision;
use crate::Error;

/// An element of a source's field.
pub(crate) type Element<S> = <<S as Source>::Field as Ring>::Elem;

/// The edges that are taken on the way to a subproblem, forced ones included, and those that a decision left.
#[derive(Debug, Default)]
pub(crate) struct Path {
    pub(crate) taken: Vec<u32>,
    pub(crate) left: Vec<u32>,
}

impl Path {
    pub(crate) fn of(decisions: &[Decision]) -> Self {
        let edges = |is_taken: bool| {
            let wanted = decisions.iter().filter(|decision| decision.is_taken == is_taken);
            wanted.map(|decision| decision.edge).collect()
        };
        Self { taken: edges(true), left: edges(false) }
    }
}

/// The polynomial `weight` × the product of `taken` × the subproblem, or × 1 if there is none.
pub(crate) struct Branch<S: Source> {
    pub(crate) weight: Element<S>,
    pub(crate) taken: SmallVec<[u32; 4]>,
    pub(crate) subproblem: Option<S::Subproblem>,
}

/// What a subproblem consists of.
pub(crate) enum Expansion<S: Source> {
    /// Two factors with no edge in common.
    Product([S::Subproblem; 2]),
    /// The sum of the branch that takes the edge and the one that leaves it. Neither is zero.
    Decision {
        edge: u32,
        taking: Branch<S>,
        /// It is missing if it is too large to keep; [`Source::leaving`] then computes it again.
        leaving: Option<Branch<S>>,
    },
    /// The only branch: every solution takes some edge, or none does.
    Forced(Branch<S>),
}

/// Edges with their coefficients.
pub(crate) trait Choices<E>: Iterator<Item = (u32, E)> {}

impl<E, I: Iterator<Item = (u32, E)>> Choices<E> for I {}

/// A polynomial, as the search sees it. It keeps the stack of open subproblems, which go by their indices.
pub(crate) trait Source: Sized {
    type Field: Field;
    type Subproblem;

    /// The field, and the points at which the certificate evaluates the result.
    fn check_points(&self) -> &CheckPoints<Self::Field>;

    /// The terms that agree with `path`, less the edges that it takes, unless there are none.
    fn start(&mut self, path: &Path) -> Result<Option<Branch<Self>>, Error>;

    fn push(&mut self, subproblem: Self::Subproblem);

    fn truncate(&mut self, length: usize);

    /// Equal subproblems have equal keys, and others almost never do.
    fn key(&self, index: usize) -> u128;

    /// If the subproblem is seen to be a sum of single edges: the check points, and each edge with its coefficient.
    fn choices(&mut self, index: usize) -> Option<(&CheckPoints<Self::Field>, impl Choices<Element<Self>>)>;

    fn expand(&mut self, index: usize, path: &Path) -> Result<Expansion<Self>, Error>;

    /// The branch that an earlier expansion of this subproblem did not keep.
    fn leaving(&mut self, index: usize, path: &Path) -> Result<Branch<Self>, Error>;

    /// The number of subproblems solved by arithmetic so far.
    fn nodes(&self) -> u64;
}
