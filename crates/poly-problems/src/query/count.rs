//! Counts and marginals: by a determinant where all terms have one sign, and otherwise as `hard` chooses.

use std::ops::ControlFlow;

use poly_arith::{Crt, Field, Integers, Montgomery, PrimeField, Ring};
use poly_enum::Algorithm;
use poly_enum::engine::{self, Options, Report};
use poly_linalg::{Elimination, integer};
use rand::Rng;

use super::{Query, Reduced};
use crate::problem::Encoding;
use crate::{Error, Problem, planar};

impl Query<'_> {
    /// An encoding whose coefficients are all equal, if one is known: Matrix-Tree, or Kasteleyn's for the
    /// matchings of a planar graph.
    pub(super) fn monotone_encoding(&self, reduced: &Reduced) -> Result<Option<Encoding>, Error> {
        let orientation = match self.problem {
            Problem::Trees | Problem::Arborescences { .. } => None,
            Problem::Matchings => match planar::pfaffian_orientation(&reduced.graph) {
                None => return Ok(None),
                orientation => orientation,
            },
            _ => return Ok(None),
        };
        self.problem.encoding(&reduced.graph, orientation.as_deref()).map(Some)
    }

    /// The reduced graph, its monotone encoding and the count, unless the diagram is needed.
    pub(super) fn by_determinant<Z: Integers>(
        &self,
        z: &Z,
        options: &Options,
    ) -> Result<Option<(Reduced<'_>, Encoding, Z::Elem)>, Error> {
        let Some(reduced) = self.reduce()? else { return Ok(None) };
        let Some(mut encoding) = self.monotone_encoding(&reduced)? else { return Ok(None) };
        if self.problem != Problem::Matchings {
            encoding.renumber_by_distance();
        }
        let matrix = encoding.matrix(z);
        if let Some((needed, available)) =
            options.matrix_memory.and_then(|available| Some((matrix.memory_beyond(available)?, available)))
        {
            return Err(poly_enum::Error::TooLarge { needed, available }.into());
        }
        let count = z.abs(&integer::evaluate(z, encoding.form, &matrix).expect("the matrix is built skew"));
        Ok((!reduced.is_partial || !z.is_zero(&count)).then_some((reduced, encoding, count)))
    }

    /// The exact number of solutions.
    ///
    /// Trees, forests, arborescences and the perfect matchings of a planar graph take polynomial time, on the
    /// current rayon pool. The rest take time exponential in the width of the graph, by dynamic programming within
    /// `options.memory`, by Ryser's formula or on the diagram, whichever is estimated to be fastest.
    ///
    /// # Errors
    /// Those of [`pencil`](Self::pencil) and of [`engine::count`].
    pub fn count<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        options: &Options,
        mut rng: &mut R,
    ) -> Result<(Z::Elem, Report), Error> {
        if let Some((.., count)) = self.by_determinant(integers, options)? {
            return Ok((count, Report::default()));
        }
        if let Some(counted) = self.count_without_algebra(integers, options, &mut rng)? {
            return Ok(counted);
        }
        if self.problem == Problem::UndirectedCycleCovers {
            let mut count = 0;
            return self
                .each_undirected_cover(integers, options, &mut rng, &mut |_| count += 1)
                .map(|report| (integers.natural(count), report));
        }
        Ok(engine::count(integers, &self.pencil(options, rng)?, options, rng)?)
    }

    /// For each edge, the number of solutions through it. If all states are needed and outgrow the memory,
    /// this falls back on one count for each edge.
    ///
    /// # Errors
    /// As [`count`](Self::count).
    pub fn marginals<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        options: &Options,
        mut rng: &mut R,
    ) -> Result<(Vec<Z::Elem>, Report), Error> {
        let (z, edges) = (integers, self.graph.edges());
        let (mut marginals, mut report) = (vec![z.zero(); edges], Report::default());
        let Some(reduced) = self.reduce()? else { return Ok((marginals, report)) };
        if let Some((_, encoding, count)) = self.by_determinant(z, options)? {
            reduced
                .numbers
                .iter()
                .zip(by_inverse(z, &encoding, &count))
                .for_each(|(&edge, marginal)| marginals[edge as usize] = marginal);
        } else if let Some(whole) = self.whole(z, &reduced, options, &mut rng)? {
            (marginals, report) = (whole.marginals(edges), whole.report());
        } else {
            let mut shared = options.clone();
            shared.epsilon = (options.epsilon / (edges + 1) as f64).max(f64::MIN_POSITIVE);
            let size = self.solution_size(&shared, &mut rng)?;
            for (marginal, edge) in marginals.iter_mut().zip(0..) {
                *marginal =
                    self.clone().include(&[edge]).count_of_size(z, size, &shared, &mut rng, &mut report)?;
            }
        }
        Ok((marginals, report))
    }

    /// The size of the solutions, if that depends on the constraints and there are any.
    pub(super) fn solution_size(&self, options: &Options, rng: &mut dyn Rng) -> Result<Option<usize>, Error> {
        Ok(if self.maximum {
            self.list(options, rng)?.next().transpose()?.map(|edges| edges.len())
        } else {
            None
        })
    }

    /// The count, or zero if the constraints have made the largest solutions smaller than `size`.
    pub(super) fn count_of_size<Z: Integers>(
        &self,
        z: &Z,
        size: Option<usize>,
        options: &Options,
        rng: &mut dyn Rng,
        report: &mut Report,
    ) -> Result<Z::Elem, Error> {
        if self.solution_size(options, rng)? != size {
            return Ok(z.zero());
        }
        self.count(z, options, rng).map(|(count, run)| {
            report.absorb(&run);
            count
        })
    }

    fn each_undirected_cover<Z: Integers>(
        &self,
        z: &Z,
        options: &Options,
        rng: &mut dyn Rng,
        visitor: &mut (dyn FnMut(&[u32]) + Send),
    ) -> Result<Report, Error> {
        let (mut general, mut report) = (poly_enum::Options::default(), Report::default());
        (general.epsilon, report.error_bound) = (options.epsilon, options.epsilon);
        let _ = self.list_by(z, Algorithm::BenOrTiwari, &general, rng, &mut |edges| {
            visitor(edges);
            ControlFlow::Continue(())
        })?;
        Ok(report)
    }
}

/// The share of the solutions that use an edge is vᵀA⁻¹u.
fn by_inverse<Z: Integers>(z: &Z, encoding: &Encoding, count: &Z::Elem) -> Vec<Z::Elem> {
    if z.is_zero(count) {
        return Vec::new();
    }
    let fields: Vec<_> = PrimeField::descending()
        .filter(|field| z.residue(count, field) != 0)
        .take(z.bits(count) as usize / 61 + 1)
        .collect();
    let image = |prime: &PrimeField| -> Vec<u64> {
        let field = Montgomery::new(*prime).expect("the prime is odd");
        let elimination = Elimination::new(&field, encoding.form, &encoding.matrix(&field))
            .expect("the count is not zero here");
        let (inverse, count) = (elimination.selected_inverse(&field), field.element(z.residue(count, prime)));
        let term = |(row, column, entry)| {
            field.mul(&field.integer(entry), &inverse(column, row).expect("the edge's entries are stored"))
        };
        let share = |pair| Encoding::entries(pair).map(term).fold(0, |sum, term| field.add(&sum, &term));
        encoding.pairs.iter().map(|pair| field.residue(field.mul(&share(pair), &count))).collect()
    };
    let (images, crt): (Vec<_>, _) =
        (fields.iter().map(image).collect(), Crt::new(*z, &fields).expect("the primes are distinct"));
    (0..encoding.pairs.len()).map(|edge| crt.combine(|index| images[index][edge])).collect()
}
