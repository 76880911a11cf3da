//! Counting on the diagram, without listing.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use poly_arith::{Integers, Ring};
use rand::Rng;

use super::counter::Counter;
use super::fold::{Algebra, Arm, enter, fold};
use super::kernel::Live;
use super::search::Search;
use super::setup::{Checks, Setup};
use super::{Options, Report, certificate};
use crate::{Error, Pencil};

/// The number of monomials of `pencil`, in time proportional to the size of its diagram.
///
/// # Errors
/// If an option is out of range, the input is too large, or the certificate fails repeatedly.
pub fn count<Z: Integers, R: Rng + ?Sized>(
    integers: &Z,
    pencil: &Pencil,
    options: &Options,
    rng: &mut R,
) -> Result<(Z::Elem, Report), Error> {
    count_in(integers, pencil, options, rng)
}

pub(super) fn count_in<Z: Counter, R: Rng + ?Sized>(
    integers: &Z,
    pencil: &Pencil,
    options: &Options,
    rng: &mut R,
) -> Result<(Z::Elem, Report), Error> {
    certificate::most_complete(integers, pencil, options, rng, |setup| {
        attempt(integers, setup).map(|(count, report)| (count.clone(), count, report))
    })
}

fn attempt<Z: Counter>(integers: &Z, setup: Arc<Setup>) -> Result<(Z::Elem, Report), Error> {
    let (mut search, root) = Search::new(setup.clone())?;
    let memo = Memo::new(*integers, &setup);
    let mut total = Tally { count: integers.number(0), checks: setup.checks(|_| 0) };
    if let Some(root) = root {
        let weight = root.weight;
        let value = enter(&mut search, root).map(|goal| fold(&mut search, goal, &mut &memo)).transpose()?;
        total = memo.arm((weight, &search.taken, value));
    }
    let error_bound = certificate::compare(&setup, &total.checks, &certificate::agreeing(&setup, &[]))?;
    Ok((
        total.count,
        Report {
            nodes: search.nodes,
            evictions: memo.evictions.into_inner(),
            error_bound,
            ..Report::default()
        },
    ))
}

/// The number of terms of a polynomial, and its values at the check points.
#[derive(Clone)]
struct Tally<E> {
    count: E,
    checks: Checks,
}

/// Fingerprints are uniform already.
#[derive(Default)]
struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn finish(&self) -> u64 {
        self.0
    }
    fn write(&mut self, _: &[u8]) {
        unreachable!("keys are single words")
    }
    fn write_u128(&mut self, key: u128) {
        self.0 = (key >> 64) as u64;
    }
}

struct Shard<E> {
    /// Each tally, with the nodes that it took to compute.
    tallies: HashMap<u128, (Tally<E>, u64), BuildHasherDefault<KeyHasher>>,
    heap_bytes: usize,
}

/// Finished subproblems, in shards that grow and evict apart so that no pause is long.
struct Memo<'a, Z: Counter> {
    integers: Z,
    setup: &'a Setup,
    shards: Vec<Mutex<Shard<Z::Elem>>>,
    evictions: AtomicU64,
}

impl<'a, Z: Counter> Memo<'a, Z> {
    fn new(integers: Z, setup: &'a Setup) -> Self {
        let shards = (setup.options.memory >> 18).clamp(1, 256).next_power_of_two();
        let shards =
            (0..shards).map(|_| Mutex::new(Shard { tallies: HashMap::default(), heap_bytes: 0 })).collect();
        Self { integers, setup, shards, evictions: AtomicU64::new(0) }
    }

    fn shard(&self, key: u128) -> MutexGuard<'_, Shard<Z::Elem>> {
        self.shards[(key >> 32) as usize & (self.shards.len() - 1)]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn heap_bytes(&self, tally: &Tally<Z::Elem>) -> usize {
        32 + self.integers.length(&tally.count) as usize / 8
            + if tally.checks.spilled() { 8 * tally.checks.capacity() } else { 0 }
    }

    fn remember(&self, key: u128, work: u64, tally: Tally<Z::Elem>) -> Tally<Z::Elem> {
        let mut shard = self.shard(key);
        let (length, capacity) = (shard.tallies.len(), shard.tallies.capacity());
        let slots = if length == capacity { 2 * capacity } else { capacity } * 8 / 7;
        let bytes = slots * (size_of::<(u128, (Tally<Z::Elem>, u64))>() + 1) + shard.heap_bytes;
        if bytes as u64 > self.setup.options.memory / self.shards.len() as u64 {
            // The costlier half stays, and ages so that it cannot stay for ever.
            let mut entries: Vec<_> = shard.tallies.drain().collect();
            entries.sort_unstable_by_key(|entry| std::cmp::Reverse(entry.1.1));
            entries.truncate(length / 2);
            shard.heap_bytes = entries.iter().map(|entry| self.heap_bytes(&entry.1.0)).sum();
            shard.tallies.extend(entries.into_iter().map(|(key, (tally, work))| (key, (tally, work / 2))));
            self.evictions.fetch_add(1, Ordering::Relaxed);
            self.setup.options.progress.evictions.fetch_add(1, Ordering::Relaxed);
        }
        shard.heap_bytes += self.heap_bytes(&tally);
        shard.tallies.insert(key, (tally.clone(), work));
        tally
    }

    fn arm(&self, (weight, taken, below): Arm<Tally<Z::Elem>>) -> Tally<Z::Elem> {
        let setup = self.setup;
        let checks = setup.checks(|check| {
            let value = setup.monomial(check, weight, taken);
            below.as_ref().map_or(value, |below| setup.field.mul(&value, &below.checks[check]))
        });
        Tally { count: below.map_or_else(|| self.integers.number(1), |below| below.count), checks }
    }
}

impl<Z: Counter> Algebra for &Memo<'_, Z> {
    type Value = Tally<Z::Elem>;

    fn recall(&mut self, key: u128) -> Option<Self::Value> {
        self.shard(key).tallies.get(&key).map(|entry| entry.0.clone())
    }

    fn choice(&mut self, _: u128, live: &[Live]) -> Result<Self::Value, Error> {
        let setup = self.setup;
        let sum = |check| {
            live.iter()
                .fold(0, |sum, live| setup.field.add(&sum, &setup.monomial(check, live.q, &[live.edge])))
        };
        Ok(Tally { count: self.integers.number(live.len()), checks: setup.checks(sum) })
    }

    fn product(&mut self, key: u128, work: u64, [a, b]: [Self::Value; 2]) -> Result<Self::Value, Error> {
        let checks = self.setup.checks(|check| self.setup.field.mul(&a.checks[check], &b.checks[check]));
        Ok(self.remember(key, work, Tally { count: self.integers.product(&a.count, &b.count), checks }))
    }

    fn sum(&mut self, key: u128, work: u64, arms: [Arm<Self::Value>; 2]) -> Result<Self::Value, Error> {
        let [a, b] = arms.map(|arm| self.arm(arm));
        let checks = self.setup.checks(|check| self.setup.field.add(&a.checks[check], &b.checks[check]));
        Ok(self.remember(key, work, Tally { count: self.integers.sum(&a.count, &b.count), checks }))
    }
}
