//! Totals and marginals where all terms of a determinant or Pfaffian have one sign.

use poly_arith::{Crt, Field, Integers, Montgomery, PrimeField, Ring};
use poly_enum::engine::EngineOptions;
use poly_graph::adjacency::Adjacency;
use poly_graph::matching;
use poly_linalg::{Elimination, Form, integer};

use super::measure::Measure;
use super::{Query, Reduced};
use crate::problem::Encoding;
use crate::{Error, Problem, parallel, planar};

pub(super) struct Determinant<E> {
    encoding: Encoding,
    weights: Option<Vec<E>>,
    pub(super) total: E,
}

impl Query<'_> {
    /// An encoding whose coefficients are all equal, if one is known: Matrix-Tree, or Kasteleyn's for the
    /// matchings of a planar graph.
    pub(super) fn monotone_encoding(&self, reduced: &Reduced) -> Result<Option<Encoding>, Error> {
        let orientation = match self.problem {
            Problem::Trees | Problem::Arborescences { .. } | Problem::ArborescencesOfAnyRoot { .. } => None,
            Problem::Matchings => match planar::pfaffian_orientation(&reduced.graph) {
                None => return Ok(None),
                orientation => orientation,
            },
            _ => return Ok(None),
        };
        self.problem.encoding(&reduced.graph, orientation.as_deref()).map(Some)
    }

    /// There is none without a monotone encoding, or if the largest solutions are wanted and none spans.
    pub(super) fn determinant<Z: Integers>(
        &self,
        z: &Z,
        reduced: &Reduced,
        measure: &Measure<Z::Elem>,
        options: &EngineOptions,
    ) -> Result<Option<Determinant<Z::Elem>>, Error> {
        if measure.scores.is_some() || reduced.is_partial && self.problem.obstacle(&reduced.graph).is_some() {
            return Ok(None);
        }
        let Some(mut encoding) = self.monotone_encoding(reduced)? else { return Ok(None) };
        let weights = measure.weights_of(reduced);
        let mut matched = Vec::new();
        if self.problem == Problem::Matchings {
            let mut mates = matching::largest(&Adjacency::undirected(&reduced.graph));
            if mates.contains(&matching::NONE) {
                return Ok((!reduced.is_partial).then(|| Determinant {
                    encoding,
                    weights: None,
                    total: z.zero(),
                }));
            }
            for (edge, ends) in reduced.graph.all_ends().enumerate() {
                if mates[ends[0] as usize] == ends[1] {
                    matched.push(edge);
                    // A parallel edge is not taken as well.
                    ends.iter().for_each(|&end| mates[end as usize] = matching::NONE);
                }
            }
            if encoding.form == Form::Determinant {
                encoding.put_on_diagonal(matched.iter().copied());
            }
        }
        encoding.renumber_by_distance();
        if encoding.form == Form::Pfaffian {
            encoding.pair_up(matched.into_iter());
        }
        let matrix = encoding.matrix(z, weights.as_deref());
        if let Some(available) = options.matrix_memory
            && let Some(needed) = matrix.memory_beyond(available)
        {
            return Err(poly_enum::Error::TooLarge { needed, available }.into());
        }
        let value = integer::evaluate(z, encoding.form, &matrix).expect("the matrix is built skew");
        // Weights that are not positive hide the sign of the terms, and whether there are any.
        let hides_terms = weights.iter().flatten().any(|weight| z.is_negative(weight) || z.is_zero(weight));
        let plain = if hides_terms { evaluate(z, &encoding, None) } else { value.clone() };
        let total = if z.is_negative(&plain) { z.neg(&value) } else { value };
        Ok((!reduced.is_partial || !z.is_zero(&plain)).then_some(Determinant { encoding, weights, total }))
    }
}

fn evaluate<Z: Integers>(z: &Z, encoding: &Encoding, weights: Option<&[Z::Elem]>) -> Z::Elem {
    integer::evaluate(z, encoding.form, &encoding.matrix(z, weights)).expect("the matrix is built skew")
}

impl<E: Clone + Send + Sync> Determinant<E> {
    /// The total through each edge, whose share is its weight times vᵀA⁻¹u. There is none if terms cancel to zero.
    pub(super) fn marginals<Z: Integers<Elem = E>>(&self, z: &Z, threads: usize) -> Option<Vec<E>> {
        let Self { encoding, weights, total } = self;
        let signed = weights.as_ref().filter(|weights| weights.iter().any(|weight| z.is_negative(weight)));
        if z.is_zero(total) {
            return signed.is_none().then(|| vec![z.zero(); encoding.pairs.len()]);
        }
        let sizes = signed.map(|weights| weights.iter().map(|weight| z.abs(weight)).collect::<Vec<_>>());
        let bits = sizes.map_or_else(|| z.bits(total), |sizes| z.bits(&evaluate(z, encoding, Some(&sizes))));
        let usable = PrimeField::descending().filter(|field| z.residue(total, field) != 0);
        let primes: Vec<_> = usable.take(bits as usize / 61 + 1).collect();
        let image = |index: usize| -> Vec<u64> {
            let field = Montgomery::new(primes[index]).expect("the prime is odd");
            let reduce = |value: &E| field.element(z.residue(value, &primes[index]));
            let weights: Option<Vec<u64>> =
                weights.as_ref().map(|weights| weights.iter().map(reduce).collect());
            let elimination =
                Elimination::new(&field, encoding.form, &encoding.matrix(&field, weights.as_deref()))
                    .expect("the total is not zero here");
            let (inverse, total) = (elimination.selected_inverse(&field), reduce(total));
            let marginal = |(edge, pair)| {
                let share = Encoding::entries(pair).fold(0, |sum, (row, column, sign)| {
                    let entry = inverse(column, row).expect("the edge's entries are stored");
                    if sign < 0 { field.sub(&sum, &entry) } else { field.add(&sum, &entry) }
                });
                let weighed =
                    weights.as_ref().map_or(share, |weights: &Vec<u64>| field.mul(&share, &weights[edge]));
                field.residue(field.mul(&weighed, &total))
            };
            encoding.pairs.iter().enumerate().map(marginal).collect()
        };
        let (images, crt) = (parallel::map(threads, primes.len(), image), Crt::new(*z, &primes)?);
        Some(parallel::map(threads, encoding.pairs.len(), |edge| crt.combine(|index| images[index][edge])))
    }
}
