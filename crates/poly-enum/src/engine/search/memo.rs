//! The counts of finished subproblems, shared among threads.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use poly_arith::Ring;

use crate::Error;
use crate::engine::counter::Counter;
use crate::engine::search::fold::{Algebra, Arm};
use crate::engine::source::pencil::inverse::Live;
use crate::engine::source::pencil::setup::{Checks, Setup};

/// The number of terms of a polynomial, and its values at the check points.
#[derive(Clone)]
pub(crate) struct Tally<E> {
    pub(crate) count: E,
    pub(crate) checks: Checks,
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
pub(crate) struct Memo<'a, Z: Counter> {
    pub(crate) integers: Z,
    pub(crate) setup: &'a Setup,
    shards: Vec<Mutex<Shard<Z::Elem>>>,
    pub(crate) evictions: AtomicU64,
}

impl<'a, Z: Counter> Memo<'a, Z> {
    pub(crate) fn new(integers: Z, setup: &'a Setup) -> Self {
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

    pub(crate) fn arm(&self, (weight, taken, below): Arm<Tally<Z::Elem>>) -> Tally<Z::Elem> {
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
