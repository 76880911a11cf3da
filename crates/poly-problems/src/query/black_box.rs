//! A query as a plain black box, for the algorithms that know nothing of its matrix.

use std::ops::ControlFlow;

use poly_arith::{Field, Integers, PrimeField, Rationals};
use poly_enum::{Algorithm, BlackBox, InterpolationOptions, Monomial, Pencil, Points, engine};
use poly_linalg::{Form, SparseMatrix};
use rand::Rng;

use super::Query;
use crate::{Error, Graph, problem};

enum Polynomial<'a> {
    Pencil(Pencil),
    Symmetric(&'a Query<'a>),
}

impl<F: Field> BlackBox<F> for Polynomial<'_> {
    fn variables(&self) -> usize {
        match self {
            Self::Pencil(pencil) => pencil.edges(),
            Self::Symmetric(query) => query.graph.edges(),
        }
    }

    fn evaluate(&self, field: &F, point: &[F::Elem]) -> Result<F::Elem, poly_enum::Error> {
        match self {
            Self::Pencil(pencil) => pencil.evaluate(field, point),
            Self::Symmetric(query) => {
                let mut point = point.to_vec();
                query.excluded.iter().for_each(|&edge| point[edge as usize] = field.zero());
                Ok(symmetric_determinant(field, query.graph, &point))
            }
        }
    }
}

/// The determinant of the symmetric adjacency matrix, with a value for each edge.
fn symmetric_determinant<F: Field>(field: &F, graph: &Graph, point: &[F::Elem]) -> F::Elem {
    let mut entries = Vec::new();
    for (ends, value) in graph.all_ends().zip(point).filter(|pair| !field.is_zero(pair.1)) {
        let (i, j) = (ends[0] as usize, ends[1] as usize);
        entries.push((i, j, value.clone()));
        entries.extend((i != j).then(|| (j, i, value.clone())));
    }
    let determinant = SparseMatrix::new(graph.vertices(), entries)
        .and_then(|matrix| matrix.evaluate(field, Form::Determinant));
    determinant.expect("ends are vertices")
}

impl Query<'_> {
    /// Lists the solutions by one of the general algorithms instead of the fast engine. The bounds in
    /// `options` are filled in from the problem. The result is `Continue` after a complete, checked run.
    ///
    /// # Errors
    /// If the graph does not fit the problem, the algorithm does not fit its polynomial, or the run fails.
    pub fn list_by<Z: Integers>(
        &self,
        integers: &Z,
        algorithm: Algorithm,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
        visitor: &mut (dyn FnMut(&[u32]) -> ControlFlow<()> + Send),
    ) -> Result<ControlFlow<()>, Error> {
        let polynomial = self.black_box(algorithm, options, rng)?;
        let (degree, total_degree) = match &polynomial {
            Polynomial::Pencil(pencil) => (1, pencil.total_degree()),
            Polynomial::Symmetric(_) => (2, self.graph.vertices()),
        };
        let mut options = options.clone();
        (options.degree, options.total_degree) = (Some(degree), Some(total_degree as u64));
        options.coefficient_bits = Some(if let Polynomial::Pencil(pencil) = &polynomial {
            pencil.coefficient_bits() + 1
        } else {
            0
        });
        options.points.get_or_insert(Points::Large);
        // Only undirected covers do not have the included edges and the bounds on the size built in.
        let mut visit = |monomial: Monomial| {
            let edges: Vec<u32> = monomial.support().collect();
            let is_admitted = self.sizes.admit(edges.len())
                && self.included.iter().all(|&edge| monomial.exponent(edge) > 0);
            if is_admitted { visitor(&edges) } else { ControlFlow::Continue(()) }
        };
        Ok(if algorithm.needs_rationals() {
            algorithm.over_rationals(&Rationals(*integers), &polynomial, &options, rng, &mut |term| {
                visit(term.monomial)
            })?
        } else {
            // Every coefficient is generic or a power of 2 up to sign, so any odd prime serves. This one is smooth.
            let field = PrimeField::new((29 << 57) + 1).expect("it is prime");
            algorithm.over_field(&field, &polynomial, &options, rng, &mut |term| visit(term.monomial))?
        })
    }

    fn black_box(
        &self,
        algorithm: Algorithm,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Polynomial<'_>, Error> {
        use Algorithm::{Delay, Diagram, Monotone, MonotoneIncremental, OneCall};
        let unfit = |reason: &str| Err(Error::Invalid(format!("this algorithm does not fit: {reason}")));
        let (reduced, mut for_rank) = (self.reduce()?, engine::EngineOptions::default());
        for_rank.epsilon = options.epsilon;
        let definition = self.problem.definition();
        if definition.polynomial() == problem::Polynomial::SymmetricDeterminant {
            if matches!(algorithm, Delay | Diagram | OneCall | Monotone | MonotoneIncremental) {
                return unfit("the polynomial has degree 2 and mixed signs; use degree-two");
            } else if !self.maximum {
                return Ok(Polynomial::Symmetric(self));
            }
        }
        let Some(reduced) = reduced.filter(|_| matches!(algorithm, Monotone | MonotoneIncremental)) else {
            return Ok(Polynomial::Pencil(self.pencil(&for_rank, rng)?));
        };
        match reduced.definition().monotone_encoding(&reduced.graph) {
            Ok(_) if reduced.is_partial => unfit("the polynomial has mixed signs; use delay or incremental"),
            Ok(encoding) => Ok(Polynomial::Pencil(encoding.pencil(reduced.numbers, self.graph.edges())?)),
            Err(reason) => unfit(reason),
        }
    }
}
