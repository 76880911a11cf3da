//! A problem as a plain black box, for the algorithms that know nothing of its matrix.

use std::ops::ControlFlow;

use poly_arith::{Field, Integers, PrimeField, Rationals};
use poly_enum::{Algorithm, BlackBox, Options, Pencil, Points};
use rand::Rng;

use super::{Problem, undirected_covers};
use crate::{Error, Graph};

enum Polynomial<'a> {
    Pencil(Pencil),
    Symmetric(&'a Graph),
}

impl<F: Field> BlackBox<F> for Polynomial<'_> {
    fn variables(&self) -> usize {
        match self {
            Self::Pencil(pencil) => pencil.edges(),
            Self::Symmetric(graph) => graph.edges(),
        }
    }

    fn evaluate(&self, field: &F, point: &[F::Elem]) -> Result<F::Elem, poly_enum::Error> {
        match self {
            Self::Pencil(pencil) => pencil.evaluate(field, point),
            Self::Symmetric(graph) => Ok(undirected_covers::evaluate(field, graph, point)),
        }
    }
}

impl Problem {
    /// Lists the solutions by one of the general algorithms instead of the fast engine. The bounds in
    /// `options` are filled in from the problem. The result is `Continue` after a complete, checked run.
    ///
    /// # Errors
    /// If the graph does not fit the problem, the algorithm does not fit its polynomial, or the run fails.
    pub fn list_by<Z: Integers>(
        self,
        integers: &Z,
        graph: &Graph,
        algorithm: Algorithm,
        options: &Options,
        rng: &mut dyn Rng,
        visitor: &mut (dyn FnMut(&[u32]) -> ControlFlow<()> + Send),
    ) -> Result<ControlFlow<()>, Error> {
        use Algorithm::{Delay, Monotone, MonotoneIncremental, OneCall};
        self.check(graph)?;
        let unfit = |reason: &str| Err(Error::Invalid(format!("this algorithm does not fit: {reason}")));
        let polynomial = match (self, algorithm) {
            (Self::UndirectedCycleCovers, Delay | OneCall | Monotone | MonotoneIncremental) => {
                return unfit("the polynomial has degree 2 and mixed signs; use degree-two");
            }
            (Self::UndirectedCycleCovers, _) => Polynomial::Symmetric(graph),
            (Self::Hypertrees | Self::Matchings | Self::CycleCovers, Monotone | MonotoneIncremental) => {
                return unfit("the polynomial has mixed signs; use delay or incremental");
            }
            _ => Polynomial::Pencil(self.encode(graph)?),
        };
        let (degree, total_degree) = match &polynomial {
            Polynomial::Pencil(pencil) => (1, pencil.total_degree()),
            Polynomial::Symmetric(graph) => (2, graph.vertices()),
        };
        let mut options = options.clone();
        (options.degree, options.total_degree, options.coefficient_bits) =
            (Some(degree), Some(total_degree as u64), Some(1));
        options.points.get_or_insert(Points::Large);
        let mut visit = |monomial: poly_enum::Monomial| visitor(&monomial.support().collect::<Vec<_>>());
        Ok(if algorithm.needs_rationals() {
            algorithm.over_rationals(&Rationals(*integers), &polynomial, &options, rng, &mut |term| {
                visit(term.monomial)
            })?
        } else {
            // Every coefficient is a power of 2 up to sign, so an odd prime loses none. This one is smooth.
            let field = PrimeField::new((29 << 57) + 1).expect("it is prime");
            algorithm.over_field(&field, &polynomial, &options, rng, &mut |term| visit(term.monomial))?
        })
    }
}
