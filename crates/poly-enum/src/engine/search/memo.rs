//! Finished subproblems by their keys, in shards that grow and evict apart so that no pause is long.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::engine::diagram::arena::Footprint;

/// A 128-bit key without the alignment of `u128`, which would pad every entry.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key([u32; 4]);

impl From<u128> for Key {
    fn from(key: u128) -> Self {
        Self(std::array::from_fn(|word| (key >> (32 * word)) as u32))
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(u64::from(self.0[3]) << 32 | u64::from(self.0[2]));
    }
}

/// Keys are uniform already.
#[derive(Default)]
struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn finish(&self) -> u64 {
        self.0
    }
    fn write(&mut self, _: &[u8]) {
        unreachable!("a key hashes as one word")
    }
    fn write_u64(&mut self, word: u64) {
        self.0 = word;
    }
}

struct Shard<V> {
    values: HashMap<Key, V, BuildHasherDefault<KeyHasher>>,
    /// What the values hold outside the table.
    heap_bytes: usize,
}

/// A value that can be forgotten on its own, and computed again.
pub(crate) trait Evictable {
    /// The subproblems that it took to compute.
    fn work(&mut self) -> &mut u64;
    fn heap_bytes(&self) -> usize;
}

/// It can be shared among threads.
pub(crate) struct Memo<V> {
    shards: Vec<Mutex<Shard<V>>>,
    /// The bytes of all tables.
    bytes: AtomicUsize,
    memory: u64,
}

impl<V: Clone> Memo<V> {
    pub(crate) fn new(memory: u64) -> Self {
        let shards = (memory >> 18).clamp(1, 256).next_power_of_two();
        let empty = |_| Mutex::new(Shard { values: HashMap::default(), heap_bytes: 0 });
        Self { shards: (0..shards).map(empty).collect(), bytes: AtomicUsize::new(0), memory }
    }

    fn shard(&self, key: Key) -> MutexGuard<'_, Shard<V>> {
        self.shards[key.0[1] as usize & (self.shards.len() - 1)]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub(crate) fn get(&self, key: u128) -> Option<V> {
        self.shard(key.into()).values.get(&key.into()).cloned()
    }

    /// Inserts whatever the memory. The caller watches the [`Footprint`], and clears everything at once.
    pub(crate) fn insert(&self, key: u128, value: V) {
        let values = &mut self.shard(key.into()).values;
        let capacity = values.capacity();
        values.insert(key.into(), value);
        if values.capacity() > capacity {
            self.bytes.fetch_add(table_bytes::<V>(values.capacity()) - table_bytes::<V>(capacity), Relaxed);
        }
    }

    /// Inserts within the memory, and tells whether cheaper values had to go.
    pub(crate) fn insert_evicting(&self, key: u128, value: V) -> bool
    where
        V: Evictable,
    {
        let mut shard = self.shard(key.into());
        let (length, capacity) = (shard.values.len(), shard.values.capacity());
        let bytes =
            table_bytes::<V>(if length == capacity { 2 * capacity } else { capacity }) + shard.heap_bytes;
        let is_full = bytes as u64 > self.memory / self.shards.len() as u64;
        if is_full {
            shard.keep_costlier_half();
        }
        shard.heap_bytes += value.heap_bytes();
        shard.values.insert(key.into(), value);
        is_full
    }
}

fn table_bytes<V>(capacity: usize) -> usize {
    capacity * 8 / 7 * (size_of::<(Key, V)>() + 1)
}

impl<V: Evictable> Shard<V> {
    /// What stays has its work halved, so that it cannot stay for ever.
    fn keep_costlier_half(&mut self) {
        let mut entries: Vec<_> =
            self.values.drain().map(|(key, mut value)| (*value.work(), key, value)).collect();
        entries.sort_unstable_by_key(|(work, ..)| std::cmp::Reverse(*work));
        entries.truncate(entries.len() / 2);
        self.heap_bytes = 0;
        for (work, key, mut value) in entries {
            *value.work() = work / 2;
            self.heap_bytes += value.heap_bytes();
            self.values.insert(key, value);
        }
    }
}

impl<V> Footprint for Memo<V> {
    #[inline]
    fn used_bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    #[inline]
    fn resident_bytes(&self) -> usize {
        self.used_bytes()
    }

    /// A table keeps all of its pages or none, so the fraction is one of shards.
    fn clear(&mut self, kept: f64) {
        let kept_shards = (self.shards.len() as f64 * kept) as usize;
        let mut bytes = 0;
        for (index, shard) in self.shards.iter_mut().enumerate() {
            let values = &mut shard.get_mut().unwrap_or_else(PoisonError::into_inner).values;
            values.clear();
            if index >= kept_shards {
                values.shrink_to_fit();
            }
            bytes += table_bytes::<V>(values.capacity());
        }
        *self.bytes.get_mut() = bytes;
    }
}
