//! Finds the terms of a box modulo one prime, by peeling them off its throws.
//!
//! Each throw is made once at a random point α, and once more for each code of the exponents, at α marked with that
//! code. In a bucket with one term, the ratio of the marked sum to the plain one has the code as its logarithm. The term
//! is then subtracted from the other throws, which leaves more terms alone there. A wrong term undoes itself, since
//! its negative is found in turn.

use std::sync::atomic::Ordering::Relaxed;

use poly_arith::{Field, PrimeField, Ring};
use rand::Rng;

use super::logarithms::{BATCH, Logarithms};
use super::shape::Shape;
use super::throw::{Buckets, Throw, estimated_terms};
use super::{MAX_LOAD, first_throw, refuse_beyond_memory};
use crate::Error;
use crate::packed::layout::MonomialValues;
use crate::packed::{Monomials, Residues, Run};
use crate::sampling::random_point;
use crate::threads::CHUNK;

/// What is left in the buckets of one throw.
struct Table {
    buckets: Buckets,
    /// For each bucket, its plain sum and then its marked ones.
    sums: Vec<u64>,
    /// A bit for each bucket that has changed since it was last read.
    changed: Vec<u64>,
}

/// Terms with their share in each sum of a bucket, or in its plain sum alone.
#[derive(Default)]
struct Terms {
    keys: Vec<u64>,
    shares: Vec<u64>,
}

struct Peeler<'a> {
    field: PrimeField,
    run: Run<'a>,
    shape: &'a Shape,
    logarithms: &'a Logarithms,
    /// The plain point, and then the marked ones.
    starts: Vec<Vec<u64>>,
    tables: Vec<Table>,
    /// For each code, what a monomial's marked share is in proportion to its plain one.
    marks: Vec<MonomialValues>,
    /// In the parts in which they were found, with only their plain shares.
    found: Vec<Terms>,
    count: usize,
}

/// The terms that peeling finds, unless it gets stuck. Terms whose exponents differ only by multiples of a high
/// power of two share every bucket.
pub(super) fn find_terms(
    field: &PrimeField,
    run: Run,
    shape: &Shape,
    logarithms: &Logarithms,
    rng: &mut dyn Rng,
) -> Result<Option<Residues>, Error> {
    /// Throws in a row that may free no term. Each is twice as large as the one before.
    const PATIENCE: i32 = 8;
    const MAX_THROWS: usize = 64;
    let plain = random_point(field, shape.twos.len(), rng);
    let marked = (0..shape.codes.len()).map(|code| shape.marked(field, &plain, code, logarithms.base));
    let starts: Vec<Vec<u64>> = std::iter::once(plain.clone()).chain(marked).collect();
    let ones = vec![1; plain.len()];
    let mark =
        |code| MonomialValues::new(field, &shape.layout, &shape.marked(field, &ones, code, logarithms.base));
    let bytes = super::bytes_per_term(shape.codes.len(), shape.layout.words);
    let too_many = super::available(bytes, run.options) as f64 / bytes;
    let enough = super::Enough { load: MAX_LOAD, most_terms: shape.most_terms, too_many };
    let Some(first) = first_throw(field, run, &shape.twos, &plain, enough, rng)? else { return Ok(None) };
    refuse_beyond_memory(first.terms, bytes, run.options)?;

    run.options.progress.begin("projecting");
    let mut peeler = Peeler {
        field: *field,
        run,
        shape,
        logarithms,
        starts,
        marks: (0..shape.codes.len()).map(mark).collect(),
        tables: Vec::new(),
        found: Vec::new(),
        count: 0,
    };
    let (mut throw, mut plain_sums, mut stalls) = (first.throw, Some(first.sums), 0);
    while stalls <= PATIENCE
        && peeler.tables.len() < MAX_THROWS
        && peeler.add_table(&throw, plain_sums.take())?
    {
        let before = peeler.count;
        peeler.peel();
        let left = peeler.terms_left();
        if left == 0.0 {
            return Ok(Some(peeler.into_residues()));
        }
        refuse_beyond_memory(peeler.count as f64 + left, bytes, run.options)?;
        stalls = if peeler.count == before { stalls + 1 } else { 0 };
        throw = Throw::new(
            field,
            &shape.twos,
            left / MAX_LOAD * 2f64.powi(stalls) + f64::from(stalls > 0) * 2f64.powi(stalls + 4),
            rng,
        );
    }
    Ok(None)
}

impl Table {
    /// Takes terms out of their buckets. `words` is the length of a key.
    fn subtract(&mut self, field: &PrimeField, terms: &Terms, words: usize, width: usize) {
        const GROUP: usize = 256;
        let mut buckets = Vec::with_capacity(GROUP);
        for (keys, shares) in terms.keys.chunks(GROUP * words).zip(terms.shares.chunks(GROUP * width)) {
            buckets.clear();
            buckets.extend(keys.chunks_exact(words).map(|key| self.buckets.of(key)));
            // A loop that only loads lets many cache misses overlap.
            std::hint::black_box(buckets.iter().fold(0, |any, bucket| any | self.sums[bucket * width]));
            for (&bucket, shares) in buckets.iter().zip(shares.chunks_exact(width)) {
                let sums = &mut self.sums[bucket * width..][..width];
                sums.iter_mut().zip(shares).for_each(|(sum, share)| *sum = field.sub(sum, share));
                self.changed[bucket / 64] |= 1 << (bucket % 64);
            }
        }
    }

    /// The terms that are alone in the changed buckets, among those of the words of `changed` from `first` on.
    fn read(&self, changed: &[u64], first: usize, shape: &Shape, logarithms: &Logarithms) -> Terms {
        let width = 1 + shape.codes.len();
        let sums_of = |bucket: usize| &self.sums[bucket * width..][..width];
        let mut candidates = Vec::new();
        for (mut bits, word) in changed.iter().copied().zip(first..) {
            while bits != 0 {
                candidates.push(64 * word + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
        retain_without_branches(&mut candidates, |bucket| {
            self.sums.get(bucket * width).is_some_and(|&plain| plain != 0)
        });

        let mut terms = Terms::default();
        let mut registers = (!candidates.is_empty()).then(|| logarithms.registers());
        for batch in candidates.chunks(BATCH) {
            let registers = registers.as_mut().expect("there are candidates");
            logarithms.divide_by(registers, batch.iter().map(|&bucket| sums_of(bucket)[0]));
            let of_code = |code: usize| {
                logarithms.of_ratios(registers, batch.iter().map(|&bucket| sums_of(bucket)[code]))
            };
            let codes: Vec<_> = (1..width).map(of_code).collect();
            // A bucket with several terms has random logarithms, which are mostly too large.
            let mut in_range: Vec<usize> = (0..batch.len()).collect();
            for (code, values) in codes.iter().enumerate() {
                let range = shape.range(code);
                retain_without_branches(&mut in_range, |index| values[index] < range);
            }
            let chosen = |values: &Vec<u64>| in_range.iter().map(|&index| values[index]).collect();
            let (keys, are_possible) = shape.decode(codes.iter().map(chosen).collect(), in_range.len());
            for ((key, is_possible), index) in
                keys.chunks_exact(shape.layout.words).zip(are_possible).zip(in_range)
            {
                if is_possible && self.buckets.of(key) == batch[index] {
                    terms.keys.extend_from_slice(key);
                    terms.shares.extend_from_slice(sums_of(batch[index]));
                }
            }
        }
        terms
    }
}

/// As [`Vec::retain`], for a condition that the processor cannot predict.
fn retain_without_branches(indices: &mut Vec<usize>, keep: impl Fn(usize) -> bool) {
    let mut kept = 0;
    for position in 0..indices.len() {
        indices[kept] = indices[position];
        kept += usize::from(keep(indices[kept]));
    }
    indices.truncate(kept);
}

impl Peeler<'_> {
    fn width(&self) -> usize {
        self.starts.len()
    }

    /// Makes a throw, whose plain sums may be known, and takes the terms found out of it. Returns false if the field
    /// lacks its root of unity.
    fn add_table(&mut self, throw: &Throw, plain_sums: Option<Vec<u64>>) -> Result<bool, Error> {
        let (width, mut columns) = (self.width(), Vec::new());
        for start in &self.starts[usize::from(plain_sums.is_some())..] {
            let Some(values) = throw.values(self.run, start)? else { return Ok(false) };
            columns.push(values);
        }
        let columns: Vec<_> = plain_sums
            .into_iter()
            .chain(self.run.threads.map(columns, |values| throw.sums(values)))
            .collect();
        let mut sums = Vec::with_capacity(throw.size * width);
        (0..throw.size).for_each(|bucket| sums.extend(columns.iter().map(|column| column[bucket])));
        let mut table = Table {
            buckets: throw.buckets(&self.shape.layout),
            sums,
            changed: vec![u64::MAX; throw.size.div_ceil(64)],
        };
        drop(columns);
        for terms in &self.found {
            table.subtract(&self.field, &self.with_marked_shares(terms), self.shape.layout.words, width);
        }
        self.tables.push(table);
        Ok(true)
    }

    /// Most terms are found after the last throw, so their marked shares are not worth keeping.
    fn with_marked_shares(&self, terms: &Terms) -> Terms {
        let mut shares = Vec::with_capacity(terms.shares.len() * self.width());
        for (key, &plain) in terms.keys.chunks_exact(self.shape.layout.words).zip(&terms.shares) {
            shares.push(plain);
            shares.extend(self.marks.iter().map(|mark| mark.times(plain, key)));
        }
        Terms { keys: terms.keys.clone(), shares }
    }

    /// Reads changed buckets and subtracts their terms everywhere, until none has changed.
    fn peel(&mut self) {
        /// Wrong terms could keep undoing each other.
        const MAX_PASSES: usize = 500;
        for _ in 0..MAX_PASSES {
            let before = self.count;
            (0..self.tables.len()).for_each(|index| self.peel_table(index));
            if self.count == before {
                return;
            }
        }
    }

    /// Reads the changed buckets of one table. Their terms are in no other bucket of it, so it can go in rounds, which
    /// keeps few marked shares in memory.
    fn peel_table(&mut self, index: usize) {
        const PARTS_PER_THREAD: usize = 4;
        let (field, shape, logarithms, threads) = (self.field, self.shape, self.logarithms, self.run.threads);
        let (words, width) = (shape.layout.words, self.width());
        let changed = self.tables[index].changed.clone();
        // Few changes are read together, so that the batches of logarithms are full.
        let set_bits: usize = changed.iter().map(|bits| bits.count_ones() as usize).sum();
        let length = changed.len().div_ceil(set_bits.div_ceil(CHUNK / 4).max(1));
        let pieces: Vec<_> = changed.chunks(length).enumerate().collect();
        for round in pieces.chunks(PARTS_PER_THREAD * threads.count()) {
            let table = &self.tables[index];
            let mut parts =
                threads.map(round, |&(part, changed)| table.read(changed, part * length, shape, logarithms));
            parts.retain(|terms| !terms.keys.is_empty());
            threads.map(&mut self.tables, |table| {
                parts.iter().for_each(|terms| table.subtract(&field, terms, words, width))
            });
            for Terms { keys, shares } in &parts {
                self.count += keys.len() / words;
                // The copies have no spare capacity.
                self.found.push(Terms {
                    keys: keys.clone(),
                    shares: shares.iter().step_by(width).copied().collect(),
                });
            }
            self.run.options.progress.terms.store(self.count as u64, Relaxed);
        }
        self.tables[index].changed.fill(0);
    }

    /// An estimate from the largest throw, which is zero only if all buckets are empty.
    fn terms_left(&self) -> f64 {
        let width = self.width();
        let of_table = |table: &Table| {
            let size = table.sums.len() / width;
            estimated_terms(size, table.sums.iter().step_by(width).filter(|&&plain| plain == 0).count())
        };
        self.tables.iter().map(of_table).fold(0.0, f64::max)
    }

    /// Each coefficient is its plain share over its monomial's value at α.
    fn into_residues(self) -> Residues {
        let Self { field, run, shape, starts, tables, found, count, .. } = self;
        drop(tables);
        let layout = shape.layout.clone();
        let inverses = MonomialValues::new(
            &field,
            &layout,
            &field.batch_inverse(&starts[0]).expect("no coordinate is zero"),
        );
        let parts = run.threads.map(found, |Terms { keys, mut shares }| {
            for (key, share) in keys.chunks_exact(layout.words).zip(&mut shares) {
                *share = inverses.times(*share, key);
            }
            (keys, shares)
        });
        let (mut all_keys, mut all_residues) =
            (Vec::with_capacity(count * layout.words), Vec::with_capacity(count));
        for (keys, residues) in parts {
            all_keys.extend(keys);
            all_residues.extend(residues);
        }
        Residues { monomials: Monomials { layout, keys: all_keys }, residues: all_residues }
    }
}
