//! The whole diagram at once, for the questions that need more than a count.

mod by_weight;

use std::sync::Arc;

use poly_arith::Integers;
use rand::Rng;

use super::certificate::{ATTEMPTS, Attempt, Certificate};
use super::diagram::arena::Footprint;
use super::diagram::{Arm, Diagram, NodeId};
use super::search::builder::Builder;
use super::source::Source;
use super::source::pencil::PencilSource;
use super::source::pencil::setup::Setup;
use super::{EngineOptions, Factored, Report, Semiring};
use crate::{Error, Pencil};

/// Builds and certifies the whole diagram of `pencil`.
///
/// # Errors
/// [`Error::MemoryLimit`] if it outgrows `options.memory`; otherwise as [`count`](crate::engine::count).
pub fn compile<Z: Integers, R: Rng + ?Sized>(
    integers: &Z,
    pencil: &Pencil,
    options: &EngineOptions,
    rng: &mut R,
) -> Result<Compiled<Z>, Error> {
    let certificate = Certificate::new(options.epsilon)?;
    let (mut compiled, error_bound) = certificate.repeat(|| {
        let setup = Arc::new(Setup::new(pencil, options, certificate, ATTEMPTS, rng)?);
        // A count for each node is to come, and a second one in a pass over the diagram.
        let count_bytes = 2 * (size_of::<Z::Elem>() + pencil.total_degree() / 4);
        let mut builder = Builder::new(PencilSource::new(setup.clone())?, options, count_bytes)?;
        while !builder.step()? {}
        let (nodes, lookups) = (builder.machine.source.nodes(), builder.machine.lookups);
        let Factored { diagram, root } = builder.finish(&setup.sum_of_subtree(&[]))?;

        let counts = diagram.fold(integers, |_| integers.one());
        let bytes = diagram.used_bytes() + counts.len() * count_bytes;
        let report = Report { nodes, ..Report::default() };
        let compiled = Compiled {
            integers: *integers,
            edges: pencil.edges(),
            diagram,
            counts,
            root,
            bytes,
            memory: options.memory,
            report,
        };
        let solutions = compiled.count();
        let risks = setup.risks((integers.bits(&solutions) as f64).exp2(), nodes, lookups);
        Ok(Attempt { solutions, result: compiled, risks })
    })?;
    compiled.report.error_bound = error_bound;
    Ok(compiled)
}

/// All solutions of a pencil, as a diagram with the number of solutions below each node.
#[derive(Debug)]
pub struct Compiled<Z: Integers> {
    integers: Z,
    edges: usize,
    diagram: Diagram<u64>,
    counts: Vec<Z::Elem>,
    /// There is none if there is no solution.
    root: Option<Arm<u64>>,
    /// What it takes, and what it may take.
    bytes: usize,
    memory: u64,
    report: Report,
}

impl<Z: Integers> Compiled<Z> {
    /// What building it did.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The number of solutions.
    pub fn count(&self) -> Z::Elem {
        self.root.map_or_else(|| self.integers.zero(), |root| self.count_of(root.child))
    }

    /// The sum over all solutions of the product of their edges' values, in one pass over the diagram.
    ///
    /// ```
    /// use poly_enum::engine::{self, EngineOptions, Semiring};
    /// use poly_enum::{Form, Pencil};
    ///
    /// struct Lightest;
    /// impl Semiring for Lightest {
    ///     type Value = u32;
    ///     fn empty_sum(&self) -> u32 { u32::MAX }
    ///     fn empty_product(&self) -> u32 { 0 }
    ///     fn plus(&self, a: &u32, b: &u32) -> u32 { *a.min(b) }
    ///     fn times(&self, a: &u32, b: &u32) -> u32 { a.saturating_add(*b) }
    /// }
    /// # #[cfg(feature = "num-bigint")] {
    /// // The assignments of two workers to two tasks.
    /// let mut pencil = Pencil::new(Form::Determinant, 2);
    /// for entry in 0..4 {
    ///     pencil.push(&[(entry / 2, 1)], &[(entry % 2, 1)])?;
    /// }
    /// let compiled = engine::compile(&poly_arith::NumBigint, &pencil, &EngineOptions::default(), &mut rand::rng())?;
    /// assert_eq!(compiled.fold(&Lightest, |edge| [1, 2, 3, 9][edge as usize]), 5);
    /// # }
    /// # Ok::<(), poly_enum::Error>(())
    /// ```
    pub fn fold<S: Semiring>(&self, semiring: &S, edge_value: impl FnMut(u32) -> S::Value) -> S::Value {
        self.diagram.fold_root(self.root.as_ref(), semiring, |_| semiring.empty_product(), edge_value)
    }

    fn count_of(&self, id: NodeId) -> Z::Elem {
        self.counts.get(id as usize).cloned().unwrap_or_else(|| self.integers.one())
    }

    /// For each edge, the number of solutions through it, in one pass from the root down.
    pub fn marginals(&self) -> Vec<Z::Elem> {
        let z = &self.integers;
        let mut marginals = vec![z.zero(); self.edges];
        // The ways to complete a solution of each node.
        let mut outside = vec![z.zero(); self.counts.len()];
        let mut pass_on = |outside: &mut [Z::Elem], arm: &Arm<u64>, ways: &Z::Elem| {
            let through = z.mul(ways, &self.count_of(arm.child));
            self.diagram
                .edges_of(arm)
                .iter()
                .for_each(|&edge| marginals[edge as usize] = z.add(&marginals[edge as usize], &through));
            if let Some(sum) = outside.get_mut(arm.child as usize) {
                *sum = z.add(sum, ways);
            }
        };
        self.root.iter().for_each(|root| pass_on(&mut outside, root, &z.one()));
        while let Some(ways) = outside.pop() {
            let (arms, is_product) =
                (self.diagram.arms_of(outside.len() as NodeId), self.diagram.nodes[outside.len()].is_product);
            for (index, arm) in arms.iter().enumerate() {
                pass_on(
                    &mut outside,
                    arm,
                    &if is_product {
                        z.mul(&ways, &self.count_of(arms[1 - index].child))
                    } else {
                        ways.clone()
                    },
                );
            }
        }
        marginals
    }

    /// An exactly uniform solution, in no particular order, if there is one.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Option<Vec<u32>> {
        let z = &self.integers;
        let mut edges = Vec::new();
        self.descend(&mut edges, |id| {
            let mut rank = z.random_below(&self.counts[id as usize], rng).unwrap_or_else(|| z.zero());
            let holds_rank = |arm: &Arm<u64>| {
                rank = z.sub(&rank, &self.count_of(arm.child));
                z.is_negative(&rank)
            };
            self.diagram.arms_of(id).iter().position(holds_rank).unwrap_or(0)
        });
        self.root.map(|_| edges)
    }

    /// Writes the solution that takes the arm `choose(node)` at each sum.
    fn descend(&self, edges: &mut Vec<u32>, mut choose: impl FnMut(NodeId) -> usize) {
        edges.clear();
        let mut pending: Vec<&Arm<u64>> = self.root.iter().collect();
        while let Some(arm) = pending.pop() {
            edges.extend_from_slice(self.diagram.edges_of(arm));
            match self.diagram.nodes.get(arm.child as usize) {
                Some(node) if node.is_product => pending.extend(self.diagram.arms_of(arm.child)),
                Some(_) => pending.push(&self.diagram.arms_of(arm.child)[choose(arm.child)]),
                None => {}
            }
        }
    }
}
