//! The coefficients of known monomials modulo another prime. That needs no marked sums and no logarithms, since the
//! bucket of every term is known.

use poly_arith::{Field, PrimeField, Ring};
use rand::Rng;

use super::MAX_LOAD;
use super::throw::{Buckets, Throw};
use crate::Error;
use crate::packed::layout::MonomialValues;
use crate::packed::{Monomials, Run};
use crate::sampling::random_point;

/// The terms of a bucket that are still unknown.
#[derive(Clone, Copy)]
struct Bucket {
    sum: u64,
    count: u32,
    /// The exclusive or of their indices, which is the index if there is one term.
    indices: u32,
}

struct Table {
    of_key: Buckets,
    buckets: Vec<Bucket>,
}

/// The residue of each of these monomials, unless the box has other terms too.
pub(super) fn residues(
    field: &PrimeField,
    run: Run,
    monomials: &Monomials,
    twos: &[u32],
    rng: &mut dyn Rng,
) -> Result<Option<Vec<u64>>, Error> {
    const MAX_THROWS: usize = 64;
    const UNKNOWN: u64 = u64::MAX;
    let key = |index: usize| monomials.key(index);
    let start = random_point(field, twos.len(), rng);
    let mut shares = vec![UNKNOWN; monomials.len()];
    let (mut tables, mut left, mut stalls): (Vec<Table>, _, _) = (Vec::new(), shares.len(), 0);
    while left > 0 || tables.is_empty() {
        let throw = Throw::new(field, twos, left as f64 / MAX_LOAD * f64::from(1 << stalls), rng);
        let values = if tables.len() < MAX_THROWS && stalls < 16 { throw.values(run, &start)? } else { None };
        let Some(values) = values else { return Ok(None) };
        let buckets =
            throw.sums(values).into_iter().map(|sum| Bucket { sum, count: 0, indices: 0 }).collect();
        let mut table = Table { of_key: throw.buckets(&monomials.layout), buckets };
        for (index, &share) in shares.iter().enumerate() {
            let bucket = &mut table.buckets[table.of_key.of(key(index))];
            if share == UNKNOWN {
                bucket.count += 1;
                bucket.indices ^= index as u32;
            } else {
                bucket.sum = field.sub(&bucket.sum, &share);
            }
        }
        let is_alone = |bucket: &&Bucket| bucket.count == 1;
        let mut alone: Vec<Bucket> = table.buckets.iter().filter(is_alone).copied().collect();
        stalls = if alone.is_empty() { stalls + 1 } else { 0 };
        tables.push(table);

        while !alone.is_empty() {
            // A term may be alone in two throws.
            alone.retain(|term| std::mem::replace(&mut shares[term.indices as usize], term.sum) == UNKNOWN);
            left -= alone.len();
            let freed = run.threads.map(&mut tables, |table| {
                let touched: Vec<usize> =
                    alone.iter().map(|term| table.of_key.of(key(term.indices as usize))).collect();
                for (&index, term) in touched.iter().zip(&alone) {
                    let bucket = &mut table.buckets[index];
                    *bucket = Bucket {
                        sum: field.sub(&bucket.sum, &term.sum),
                        count: bucket.count - 1,
                        indices: bucket.indices ^ term.indices,
                    };
                }
                touched
                    .into_iter()
                    .map(|index| &table.buckets[index])
                    .filter(is_alone)
                    .copied()
                    .collect::<Vec<_>>()
            });
            alone = freed.concat();
        }
    }
    if tables.into_iter().any(|table| table.buckets.iter().any(|bucket| bucket.sum != 0)) {
        return Ok(None);
    }
    let inverses = MonomialValues::new(
        field,
        &monomials.layout,
        &field.batch_inverse(&start).expect("no coordinate is zero"),
    );
    shares.iter_mut().enumerate().for_each(|(index, share)| *share = inverses.times(*share, key(index)));
    Ok(Some(shares))
}
