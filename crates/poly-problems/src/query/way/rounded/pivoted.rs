//! The determinant of a monotone pencil whose elimination subtracts: for planar matchings, and for trees with negative weights.
//!
//! The pivots are on the diagonal, where a heavy perfect matching is put first. The result is taken only if its sensitivity to
//! the roundings is low, and a second run with other roundings agrees with it.

use std::cmp::Reverse;

use poly_arith::{Integers, LeanSort};
use poly_enum::Form;
use poly_enum::engine::EngineOptions;
use poly_graph::adjacency::Adjacency;
use poly_graph::matching;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::{FloatCase, has_weight, of_shares, real_weights, require_memory};
use crate::elimination::{Eliminated, Entry, Pivots, Plan};
use crate::float::{Float, ROUNDING, Rounded, TOLERANCE};
use crate::problem::Encoding;
use crate::query::way::offer::{Cost, Counted, Offer, Want};
use crate::{Error, Graph};

/// By how much an estimated error must stay below the tolerance.
const MARGIN: f64 = 30.0;

pub(in crate::query::way) fn offer<Z: Integers, T: Rounded>(
    case: FloatCase<Z, T>,
    want: Want,
) -> Option<Offer<Counted<T>>> {
    let (definition, graph) = (case.reduced.definition(), &*case.reduced.graph);
    let is_real = !has_weight(case, |[_, imaginary]| !imaginary.is_zero());
    let mut encoding =
        (is_real && !case.reduced.is_partial).then(|| definition.monotone_encoding(graph))?.ok()?;
    // A Pfaffian is found from its square, which does not tell its sign.
    if encoding.form == Form::Pfaffian && has_weight(case, |[real, _]| real.is_negative()) {
        return None;
    }
    let offer = Offer::new(Cost::Least, move |_, _| {
        let weights = &real_weights(case);
        let mut is_negated = false;
        if let Some(pairs) = definition.pairs(graph) {
            let matched = heavy_matching(&pairs, weights);
            let signs = matched.iter().flat_map(|&edge| Encoding::entries(&encoding.pairs[edge]));
            is_negated = signs.filter(|&(.., sign)| sign < 0).count() % 2 == 1;
            match encoding.form {
                Form::Determinant => encoding.put_on_diagonal(matched.into_iter()),
                Form::Pfaffian => encoding.pair_up(matched.into_iter()),
            }
        }
        let owners = if want == Want::Marginals { graph.edges() } else { 0 };
        let Some(Eliminated { determinant, mut shares, .. }) =
            checked(&encoding, weights, owners, case.options)?
        else {
            return Ok(None);
        };
        let mut total = if is_negated { -determinant } else { determinant };
        if encoding.form == Form::Pfaffian {
            total = determinant.sqrt();
            shares.iter_mut().for_each(|share| *share /= 2.0);
        }
        Ok(Some(of_shares(total, &shares)))
    });
    Some(Offer { detail: Some("with an estimate of its error".into()), ..offer })
}

/// A perfect matching that has heavy edges, if not the heaviest.
fn heavy_matching(graph: &Graph, weights: &[Float]) -> Vec<usize> {
    let mut descending: Vec<u32> = (0..graph.edges() as u32).collect();
    descending.lean_sort_by_key(|&edge| Reverse(weights[edge as usize].abs()));
    let both_ways = descending.iter().flat_map(|&edge| {
        let ends = graph.ends(edge);
        [(ends[0], ends[1], edge), (ends[1], ends[0], edge)]
    });
    let mut mates = matching::largest(&Adjacency::of_arcs(graph.vertices(), both_ways));
    descending.retain(|&edge| {
        let ends = graph.ends(edge);
        let is_matched = mates[ends[0] as usize] == ends[1];
        // A parallel edge is not taken as well.
        ends.iter().filter(|_| is_matched).for_each(|&end| mates[end as usize] = matching::NONE);
        is_matched
    });
    descending.into_iter().map(|edge| edge as usize).collect()
}

/// In a skew matrix the rows 2k and 2k + 1 change places, which puts the pivots on the diagonal.
fn entries(encoding: &Encoding, weights: &[Float]) -> Vec<Entry> {
    let mut entries = Vec::new();
    for (pair, owner) in encoding.pairs.iter().chain(&encoding.constants).zip(0..) {
        let weight = weights.get(owner as usize).copied().unwrap_or(Float::ONE);
        for (row, column, sign) in Encoding::entries(pair) {
            let (row, column, value) = (row as u32, column as u32, if sign < 0 { -weight } else { weight });
            match encoding.form {
                Form::Determinant => entries.push(Entry { row, column, value, owner }),
                Form::Pfaffian => entries.extend([
                    Entry { row: row ^ 1, column, value, owner },
                    Entry { row: column ^ 1, column: row, value: -value, owner },
                ]),
            }
        }
    }
    entries
}

/// There is no result if its error may be over the tolerance.
fn checked(
    encoding: &Encoding,
    weights: &[Float],
    owners: usize,
    options: &EngineOptions,
) -> Result<Option<Eliminated>, Error> {
    let (entries, order) = (entries(encoding, weights), encoding.dimension);
    let group = if encoding.form == Form::Pfaffian { 2 } else { 1 };
    let places = entries.iter().map(|entry| [entry.row, entry.column]);
    let plan = Plan::new(order + 1, order as u32, group, places, entries.len());
    require_memory(&plan, options)?;

    // Each entry is multiplied by the factor of its row and that of its column. The shares stay, and all roundings change.
    let run = |factors: &[[Float; 2]]| -> Result<_, Error> {
        let scaled = |&Entry { row, column, value, owner }: &Entry| Entry {
            row,
            column,
            value: value * factors[row as usize][0] * factors[column as usize][1],
            owner,
        };
        let found =
            plan.eliminate(entries.iter().map(scaled), Pivots::Diagonal, owners, &options.progress)?;
        let scale = factors.iter().flatten().fold(Float::ONE, |product, &factor| product * factor);
        let is_stable = |found: &Eliminated| MARGIN * ROUNDING * found.sensitivity <= TOLERANCE;
        Ok(found
            .filter(is_stable)
            .map(|found| Eliminated { determinant: found.determinant / scale, ..found }))
    };
    let Some(first) = run(&vec![[Float::ONE; 2]; order])? else { return Ok(None) };
    let rng = &mut StdRng::seed_from_u64(0);
    let factors: Vec<_> =
        (0..order).map(|_| [(); 2].map(|()| Float::of_double(rng.random_range(0.75..1.25)))).collect();
    let Some(second) = run(&factors)? else { return Ok(None) };

    let are_close = |a: f64, b: f64| MARGIN * (a - b).abs() <= TOLERANCE * a.abs().max(1.0);
    let agree = are_close(1.0, (second.determinant / first.determinant).to_f64())
        && first.shares.iter().zip(&second.shares).all(|(&a, &b)| are_close(a, b));
    Ok(agree.then_some(first))
}
