//! Totals and marginals where all terms of a determinant or Pfaffian have one sign.

use poly_arith::{Crt, Field, Integers, Montgomery, PrimeField, Ring};
use poly_graph::adjacency::Adjacency;
use poly_graph::matching;
use poly_linalg::{Elimination, Form, integer};

use super::offer::{Case, Cost, Counted, Offer, Want};
use crate::problem::Encoding;
use crate::{Error, Graph, parallel};

struct Determinant<'c, E> {
    encoding: Encoding,
    weights: Option<&'c [E]>,
    total: E,
}

/// A determinant takes nearly linear time on the thin graphs, so nothing beats it. A Pfaffian does not.
pub(super) fn offer<Z: Integers>(case: Case<Z>, want: Want) -> Option<Offer<Counted<Z::Elem>>> {
    let (reduced, is_whole) = (case.reduced, !case.reduced.is_partial && case.measure.scores.is_none());
    let encoding = is_whole.then(|| reduced.definition().monotone_encoding(&reduced.graph))?.ok()?;
    let passes = if want == Want::Total { 1.0 } else { 4.0 };
    let cost = if encoding.form == Form::Determinant {
        Cost::Least
    } else {
        Cost::once(passes * seconds_if_planar(case))
    };
    Some(Offer::new(cost, move |_, _| {
        let determinant = Determinant::new(case, encoding)?;
        let marginals = match want {
            Want::Total | Want::BySize => Some(Vec::new()),
            Want::Marginals => determinant.marginals(&case.z, case.options.threads),
        };
        Ok(marginals.map(|marginals| Counted::new(determinant.total, marginals)))
    }))
}

/// Roughly the time of the Pfaffian of a planar graph.
pub(super) fn seconds_if_planar<Z: Integers>(case: Case<Z>) -> f64 {
    let longest = case.measure.weights.iter().flatten().map(|weight| case.z.bits(weight)).max().unwrap_or(1);
    seconds_if_sparse(&case.reduced.graph, longest)
}

/// The same for weights of so many `bits`.
pub(super) fn seconds_if_sparse(graph: &Graph, bits: u64) -> f64 {
    let primes = 1.0 + graph.vertices() as f64 * bits as f64 / 124.0;
    2e-7 * primes * graph.edges() as f64
}

/// Makes the edges of a perfect matching of the graph the pivots.
fn with_matched_pivots(encoding: &mut Encoding, graph: &Graph) {
    let (mut mates, mut matched) = (matching::largest(&Adjacency::undirected(graph)), Vec::new());
    for (edge, ends) in graph.all_ends().enumerate() {
        if mates[ends[0] as usize] == ends[1] {
            matched.push(edge);
            // A parallel edge is not taken as well.
            ends.iter().for_each(|&end| mates[end as usize] = matching::NONE);
        }
    }
    if encoding.form == Form::Determinant {
        encoding.put_on_diagonal(matched.into_iter());
        encoding.renumber_by_distance();
    } else {
        encoding.renumber_by_distance();
        encoding.pair_up(matched.into_iter());
    }
}

fn evaluate<Z: Integers>(z: &Z, encoding: &Encoding, weights: Option<&[Z::Elem]>) -> Z::Elem {
    integer::evaluate(z, encoding.form, &encoding.matrix(z, weights)).expect("the matrix is built skew")
}

impl<'c, E: Clone + Send + Sync> Determinant<'c, E> {
    fn new<Z: Integers<Elem = E>>(case: Case<'c, Z>, mut encoding: Encoding) -> Result<Self, Error> {
        let (z, weights) = (&case.z, case.measure.weights.as_deref());
        match case.reduced.definition().pairs(&case.reduced.graph) {
            Some(pairs) => with_matched_pivots(&mut encoding, &pairs),
            None => encoding.renumber_by_distance(),
        }
        let matrix = encoding.matrix(z, weights);
        if let Some(available) = case.options.matrix_memory
            && let Some(needed) = matrix.memory_beyond(available)
        {
            return Err(poly_enum::Error::TooLarge { needed, available }.into());
        }
        let value = integer::evaluate(z, encoding.form, &matrix).expect("the matrix is built skew");
        // Negative weights hide the sign of the terms.
        let hides_sign = weights.into_iter().flatten().any(|weight| z.is_negative(weight));
        let is_negated =
            if hides_sign { z.is_negative(&evaluate(z, &encoding, None)) } else { z.is_negative(&value) };
        let total = if is_negated { z.neg(&value) } else { value };
        Ok(Self { encoding, weights, total })
    }

    /// The total through each edge, whose share is its weight times vᵀA⁻¹u. There is none if terms cancel to zero.
    fn marginals<Z: Integers<Elem = E>>(&self, z: &Z, threads: usize) -> Option<Vec<E>> {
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
