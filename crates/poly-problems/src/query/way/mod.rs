//! The ways to count and to sample. Each says whether it applies and what it would cost, and knows no other. The `planner`
//! chooses among them.

mod acyclic;
mod counts;
mod determinant;
mod diagram;
mod engine;
mod forms;
mod listing;
mod numbers;
mod offer;
mod permanent;
mod planner;
mod program;
mod rounded;
mod sampling;
mod searching;
#[cfg(all(test, feature = "num-bigint"))]
mod tests;
mod twins;

use std::ops::ControlFlow;

use diagram::Diagram;
use forms::Forms;
pub(super) use numbers::Numbers;
pub(super) use offer::{Case, Counted, Planning, Want};
use offer::{Drawer, Drawn, Way};
use planner::Taken;
use poly_arith::Integers;
use poly_enum::engine::Report;
pub(super) use program::{has_program_within, record_within};
use rand::Rng;
pub(super) use searching::tree;

use crate::Error;
use crate::problem::Polynomial;

// The lists of ways. Those that need no estimate are tried in this order. The others are asked in this order, and each
// may spend less on its estimate if an earlier one is cheap.

fn ways_to_total<'c, N: Forms>() -> Vec<Way<'c, N, Counted<N::Elem>>> {
    vec![
        Way { name: "determinant", offer: |case, _| N::by_determinant(case, Want::Total) },
        Way { name: "permanent", offer: |case, _| N::by_permanent(case, Want::Total) },
        Way { name: "integers", offer: |case, _| N::by_integers(case, Want::Total) },
        Way { name: "acyclic", offer: |case, _| acyclic::diagram(case)?.and_then(diagram::total(case)) },
        Way { name: "twins", offer: |case, _| twins::offer(case) },
        Way { name: "program", offer: |case, rival| program::total(case, Want::Total, rival) },
        Way {
            name: "short engine",
            offer: |case, _| engine::short_try(case)?.and_then(diagram::total(case)),
        },
        Way { name: "engine", offer: |case, _| engine::total(case) },
        Way { name: "listing", offer: |case, _| listing::total(case, Want::Total) },
    ]
}

fn ways_by_size<'c, N: Numbers>() -> Vec<Way<'c, N, Counted<N::Elem>>> {
    vec![
        Way { name: "program", offer: |case, rival| program::total(case, Want::BySize, rival) },
        Way { name: "listing", offer: |case, _| listing::total(case, Want::BySize) },
    ]
}

fn ways_to_marginals<'c, N: Forms>() -> Vec<Way<'c, N, Counted<N::Elem>>> {
    vec![
        Way { name: "determinant", offer: |case, _| N::by_determinant(case, Want::Marginals) },
        Way { name: "permanent", offer: |case, _| N::by_permanent(case, Want::Marginals) },
        Way { name: "integers", offer: |case, _| N::by_integers(case, Want::Marginals) },
        Way { name: "acyclic", offer: |case, _| acyclic::diagram(case)?.and_then(diagram::marginals(case)) },
        Way {
            name: "program",
            offer: |case, rival| program::diagram(case, rival)?.and_then(diagram::marginals(case)),
        },
        Way {
            name: "short engine",
            offer: |case, _| engine::short_try(case)?.and_then(diagram::marginals(case)),
        },
        Way { name: "engine", offer: |case, _| engine::diagram(case)?.and_then(diagram::marginals(case)) },
        Way { name: "listing", offer: |case, _| listing::diagram(case)?.and_then(diagram::marginals(case)) },
        Way { name: "counts", offer: |case, _| counts::marginals(case) },
    ]
}

fn ways_to_sample<'c, Z: Integers>() -> Vec<Way<'c, Z, Drawer<'c>>> {
    vec![
        Way { name: "elimination", offer: |case, _| sampling::elimination::of_any_root(case) },
        Way { name: "roots", offer: |case, _| sampling::roots::offer(case) },
        Way { name: "walks", offer: |case, _| sampling::wilson::short_walks(case) },
        Way { name: "long walks", offer: |case, _| sampling::wilson::long_walks(case) },
        Way { name: "elimination", offer: |case, _| sampling::elimination::of_one_root(case) },
        Way { name: "adjugate", offer: |case, _| sampling::adjugate::offer(case) },
        Way { name: "marginals", offer: |case, _| sampling::marginals::offer(case) },
        Way { name: "dimers", offer: |case, _| sampling::dimers::offer(case) },
        Way { name: "rejection", offer: |case, _| sampling::rejection::offer(case) },
        Way { name: "subsets", offer: |case, _| sampling::subsets::offer(case) },
        Way { name: "acyclic", offer: |case, _| acyclic::diagram(case)?.and_then(diagram::drawer(case)?) },
        Way {
            name: "program",
            offer: |case, rival| program::diagram(case, rival)?.and_then(diagram::drawer(case)?),
        },
        Way {
            name: "short engine",
            offer: |case, _| engine::short_try(case)?.and_then(diagram::drawer(case)?),
        },
        Way { name: "engine", offer: |case, _| engine::diagram(case)?.and_then(diagram::drawer(case)?) },
        Way { name: "listing", offer: |case, _| listing::diagram(case)?.and_then(diagram::drawer(case)?) },
        Way { name: "counts", offer: |case, _| counts::drawer(case, permanent::seconds(case)) },
    ]
}

fn ways_to_a_diagram<'c, N: Numbers>() -> Vec<Way<'c, N, Diagram>> {
    vec![
        Way { name: "acyclic", offer: |case, _| acyclic::diagram(case) },
        Way { name: "program", offer: program::diagram },
        Way { name: "short engine", offer: |case, _| engine::short_try(case) },
        Way { name: "engine", offer: |case, _| engine::diagram_in_any_case(case) },
        Way { name: "listing", offer: |case, _| listing::diagram(case) },
    ]
}

impl<N: Forms> Case<'_, N> {
    /// The totals in the units of the measure, with all their digits.
    pub(super) fn count(self, want: Want, rng: &mut dyn Rng) -> Result<Counted<N::Elem>, Error> {
        let ways = match want {
            Want::Total => ways_to_total(),
            Want::Marginals => ways_to_marginals(),
            Want::BySize if self.reduced.has_one_size() => {
                let mut counted = self.count(Want::Total, rng)?;
                if !self.z.is_zero(&counted.total) {
                    counted.by_size = vec![(self.size(rng)?, counted.total.clone())];
                }
                return Ok(counted);
            }
            Want::BySize => ways_by_size(),
        };
        planner::first_result(self, &ways, rng)
    }

    /// All solutions, whatever the measure.
    pub(super) fn diagram(self, rng: &mut dyn Rng) -> Result<Diagram, Error> {
        planner::first_result(self, &ways_to_a_diagram(), rng)
    }

    /// The same if that takes at most so many `seconds`.
    pub(super) fn diagram_within(self, seconds: f64) -> Result<Option<Diagram>, Error> {
        let solutions = match acyclic::solutions(self.reduced, self.options.memory) {
            None => record_within(self.reduced, seconds, self.options, self.planning)?,
            solutions => solutions,
        };
        Ok(solutions.map(|solutions| Diagram { solutions, report: Report::default() }))
    }

    /// The number of edges of each solution, for a problem whose solutions all have as many. For the largest partial ones it is
    /// their rank, which differs only among edges of any size.
    pub(super) fn size(self, rng: &mut dyn Rng) -> Result<usize, Error> {
        let (definition, graph) = (self.reduced.definition(), &self.reduced.graph);
        if !self.reduced.is_partial {
            return Ok(definition.size(graph.vertices()).unwrap_or(0));
        }
        if let Some(size) = definition.largest_size(graph) {
            return Ok(size);
        }
        if self.reduced.polynomial() == Polynomial::Unknown {
            return searching::largest_rank(self.reduced, self.options);
        }
        let of_dense_rank = 1e-4 + 1e-9 * (graph.vertices() as f64).powi(3);
        match program::largest_rank(self.reduced, of_dense_rank, self.options)? {
            Some(size) => Ok(size),
            None => engine::largest_rank(self, rng),
        }
    }
}

impl<Z: Integers> Case<'_, Z> {
    /// Visits samples until the visitor breaks. The weights must be positive.
    pub(super) fn sample(
        self,
        rng: &mut dyn Rng,
        visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let mut report = Report::default();
        planner::follow(self, &ways_to_sample(), rng, |mut drawer, quota, rng| {
            for _ in 0..quota {
                self.options.progress.proceed()?;
                match drawer(rng, &mut report)? {
                    Drawn::Solution(edges) if visitor(&edges).is_continue() => {}
                    Drawn::Solution(_) | Drawn::NoSolution => return Ok(Taken::Done(())),
                    Drawn::GaveUp => return Ok(Taken::GaveUp),
                }
            }
            Ok(Taken::Paused(drawer))
        })?;
        Ok(report)
    }
}
