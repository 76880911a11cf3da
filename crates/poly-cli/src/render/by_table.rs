//! Fast rendering for graphs of at most 256 edges. A solution becomes a bit set, and each byte of that set
//! is an index into a table that holds the text of those eight edges.
//!
//! The sets are collected first and rendered in a batch, so that a table look-up never stalls on a set that
//! is still being computed. The lines of a block share the text before and after the edges that vary, which is
//! rendered once.

use poly_enum::engine::Block;

/// The longest text that eight edges may have together.
const LONGEST: usize = 64;
/// Most are no longer than this.
const SHORT: usize = 16;
/// Shared text is copied in blocks of this many bytes.
const BLOCK: usize = 32;
const MAX_EDGES: usize = 256;
/// The most bytes that eight pieces with `u8` lengths can span. Slicing the line to this size once lets the
/// compiler drop the bounds check of each piece.
const WINDOW: usize = 8 * 256;
/// Bytes that a batch could fill if every solution took every edge.
const BATCH_BYTES: usize = 1 << 17;
/// The engine's blocks have no more solutions.
const MAX_ROWS: usize = 256;

/// The bytes that `drain` and `write_block` need, if no line is longer than this.
pub fn room(longest_line: usize) -> usize {
    BATCH_BYTES + MAX_ROWS * longest_line + 2 * WINDOW
}

/// The text of each subset of eight edges.
#[derive(Clone)]
#[repr(align(32))]
struct SubsetTable {
    /// Apart from the rests, so that they fill less of the cache.
    beginnings: [[u8; SHORT]; 256],
    rests: [[u8; LONGEST - SHORT]; 256],
    lengths: [u8; 256],
}

/// Collects solutions as bit sets, and renders them a batch at a time.
#[derive(Clone)]
pub struct TableRenderer {
    tables: Vec<SubsetTable>,
    /// Each edge as a set. A look-up is quicker than a shift by a variable amount.
    singletons: Box<[[u64; 4]; MAX_EDGES]>,
    /// The words of the sets in the batch.
    words: Vec<u64>,
    max_words: usize,
    /// What the lines of a block begin with, and what they end in.
    shared: [Vec<u8>; 2],
}

impl SubsetTable {
    fn new(edges: &[&[u8]]) -> Option<Self> {
        let mut table = Self { beginnings: [[0; _]; 256], rests: [[0; _]; 256], lengths: [0; 256] };
        for subset in 1..1usize << edges.len() {
            let (last, others) = (edges[subset.ilog2() as usize], subset ^ 1 << subset.ilog2());
            let (mut piece, start) = ([0; LONGEST], usize::from(table.lengths[others]));
            piece[..SHORT].copy_from_slice(&table.beginnings[others]);
            piece[SHORT..].copy_from_slice(&table.rests[others]);
            piece.get_mut(start..start + last.len())?.copy_from_slice(last);
            table.beginnings[subset].copy_from_slice(&piece[..SHORT]);
            table.rests[subset].copy_from_slice(&piece[SHORT..]);
            table.lengths[subset] = (start + last.len()) as u8;
        }
        Some(table)
    }
}

impl TableRenderer {
    /// Builds the tables from the text of each edge, which ends in a one-byte separator. Returns `None` if
    /// the edges are too many or their texts too long.
    pub fn new(edges: &[&[u8]]) -> Option<Self> {
        if !(1..=MAX_EDGES).contains(&edges.len()) {
            return None;
        }
        let singleton = |edge: usize| std::array::from_fn(|word| u64::from(word == edge / 64) << (edge % 64));
        let tables = edges.chunks(8).map(SubsetTable::new).collect::<Option<_>>()?;
        let longest_line = edges.iter().map(|edge| edge.len()).sum::<usize>();
        let max_words = BATCH_BYTES / longest_line * edges.len().div_ceil(64);
        Some(Self {
            tables,
            singletons: Box::new(std::array::from_fn(singleton)),
            words: Vec::new(),
            max_words,
            shared: [(); 2].map(|()| vec![0; longest_line + WINDOW]),
        })
    }

    /// Adds a solution to the batch, and tells whether that is full.
    #[inline(always)]
    pub fn push(&mut self, edges: &[u32]) -> bool {
        match self.tables.len() {
            0..=8 => self.push_set::<1>(edges),
            9..=16 => self.push_set::<2>(edges),
            17..=24 => self.push_set::<3>(edges),
            _ => self.push_set::<4>(edges),
        }
        self.words.len() >= self.max_words
    }

    #[inline(always)]
    fn push_set<const WORDS: usize>(&mut self, edges: &[u32]) {
        let set = self.with_edges([0; WORDS], edges);
        self.words.extend_from_slice(&set);
    }

    #[inline(always)]
    fn with_edges<const WORDS: usize>(&self, mut set: [u64; WORDS], edges: &[u32]) -> [u64; WORDS] {
        for &edge in edges {
            for (word, bit) in set.iter_mut().zip(&self.singletons[usize::from(edge as u8)]) {
                *word |= bit;
            }
        }
        set
    }

    /// Writes the lines of the batch and then those of a block, and returns their length.
    pub fn write_block(&mut self, block: Block, text: &mut [u8]) -> usize {
        let at = if self.words.is_empty() { 0 } else { self.drain(text) };
        at + match self.tables.len() {
            0..=8 => self.write_sets::<1>(block, &mut text[at..]),
            9..=16 => self.write_sets::<2>(block, &mut text[at..]),
            17..=24 => self.write_sets::<3>(block, &mut text[at..]),
            _ => self.write_sets::<4>(block, &mut text[at..]),
        }
    }

    fn write_sets<const WORDS: usize>(&mut self, block: Block, text: &mut [u8]) -> usize {
        let (prefix, mut varying) = (self.with_edges([0; WORDS], block.prefix()), [0; WORDS]);
        let mut words = std::mem::take(&mut self.words);
        words.resize(block.count() * WORDS, 0);
        for (set, row) in words.as_chunks_mut().0.iter_mut().zip(block.rows()) {
            *set = self.with_edges(prefix, row);
            (0..WORDS).for_each(|word| varying[word] |= set[word] ^ prefix[word]);
        }
        let varies = |&table: &usize| from_table(&varying, table) as u8 != 0;
        let first = (0..self.tables.len()).find(varies).unwrap_or(0);
        let end = (0..self.tables.len()).rfind(varies).map_or(0, |last| last + 1);
        let [head, tail] = &mut self.shared;
        let head_length = write_span(&self.tables[..first], 0, &prefix, head);
        let tail_length = write_span(&self.tables[end..], end, &prefix, tail);
        let lines = Lines { tables: &self.tables[first..end], first, head, head_length, tail, tail_length };
        let sets = words.as_chunks::<WORDS>().0;
        let length = match end - first {
            1 => lines.write(sets, text, |tables, _, word, line| unrolled::<1>(tables, word, line)),
            2 => lines.write(sets, text, |tables, _, word, line| unrolled::<2>(tables, word, line)),
            3 => lines.write(sets, text, |tables, _, word, line| unrolled::<3>(tables, word, line)),
            4 => lines.write(sets, text, |tables, _, word, line| unrolled::<4>(tables, word, line)),
            _ => lines.write(sets, text, |tables, set, _, line| write_span(tables, first, set, line)),
        };
        words.clear();
        self.words = words;
        length
    }

    /// Writes the lines of the batch, empties it, and returns their length.
    pub fn drain(&mut self, text: &mut [u8]) -> usize {
        let (mut at, words) = (0, self.tables.len().div_ceil(8));
        let (full, last) = self.tables.split_at(8 * (words - 1));
        for set in self.words.chunks_exact(words) {
            let start = at;
            for (tables, &word) in full.chunks_exact(8).zip(set) {
                at += unrolled::<8>(tables, word, &mut text[at..]);
            }
            at = (at + write(last, set[words - 1], &mut text[at..])).max(start + 1);
            text[at - 1] = b'\n';
        }
        self.words.clear();
        at
    }
}

/// How the lines of a block are made: a head, the pieces from the `first` table on, and a tail.
struct Lines<'a> {
    tables: &'a [SubsetTable],
    first: usize,
    head: &'a [u8],
    head_length: usize,
    tail: &'a [u8],
    tail_length: usize,
}

impl Lines<'_> {
    /// `pieces` gets the tables, a set, and its bits from the first table on.
    #[inline(always)]
    fn write<const WORDS: usize>(
        &self,
        sets: &[[u64; WORDS]],
        text: &mut [u8],
        pieces: impl Fn(&[SubsetTable], &[u64; WORDS], u64, &mut [u8]) -> usize,
    ) -> usize {
        let copy = |from: &[u8], length: usize, to: &mut [u8]| {
            let mut at = 0;
            while at < length {
                to[at..][..BLOCK].copy_from_slice(&from[at..][..BLOCK]);
                at += BLOCK;
            }
            length
        };
        sets.iter().fold(0, |start, set| {
            let mut at = start + copy(self.head, self.head_length, &mut text[start..]);
            at += pieces(self.tables, set, from_table(set, self.first), &mut text[at..]);
            at = (at + copy(self.tail, self.tail_length, &mut text[at..])).max(start + 1);
            text[at - 1] = b'\n';
            at
        })
    }
}

/// The 64 bits of a set from those of one table on.
#[inline(always)]
fn from_table<const WORDS: usize>(set: &[u64; WORDS], table: usize) -> u64 {
    if WORDS == 1 {
        return set[0] >> (table % 8 * 8);
    }
    let word = |index: usize| u128::from(set.get(index).copied().unwrap_or(0));
    ((word(table / 8 + 1) << 64 | word(table / 8)) >> (table % 8 * 8)) as u64
}

/// Writes the edges of a set that these tables have, of which the first has the number `first`.
#[inline(always)]
fn write_span<const WORDS: usize>(
    tables: &[SubsetTable],
    first: usize,
    set: &[u64; WORDS],
    line: &mut [u8],
) -> usize {
    let eights = tables.chunks(8).zip((first..).step_by(8));
    eights.fold(0, |at, (tables, first)| at + write(tables, from_table(set, first), &mut line[at..]))
}

#[inline(always)]
fn write(tables: &[SubsetTable], word: u64, line: &mut [u8]) -> usize {
    match tables.len() {
        1 => unrolled::<1>(tables, word, line),
        2 => unrolled::<2>(tables, word, line),
        3 => unrolled::<3>(tables, word, line),
        4 => unrolled::<4>(tables, word, line),
        5 => unrolled::<5>(tables, word, line),
        6 => unrolled::<6>(tables, word, line),
        7 => unrolled::<7>(tables, word, line),
        _ => unrolled::<8>(tables, word, line),
    }
}

/// All lengths are read before anything is written, so that no load waits for the address of a store.
#[inline(always)]
fn unrolled<const N: usize>(tables: &[SubsetTable], word: u64, line: &mut [u8]) -> usize {
    let (tables, line, subsets) = (&tables[..N], &mut line[..WINDOW], word.to_le_bytes());
    let mut starts = [0; 9];
    for index in 0..N {
        starts[index + 1] = starts[index] + usize::from(tables[index].lengths[usize::from(subsets[index])]);
    }
    for index in 0..N {
        let (subset, line) = (usize::from(subsets[index]), &mut line[starts[index]..][..LONGEST]);
        line[..SHORT].copy_from_slice(&tables[index].beginnings[subset]);
        if starts[index + 1] - starts[index] > SHORT {
            line[SHORT..].copy_from_slice(&tables[index].rests[subset]);
        }
    }
    starts[N]
}

#[cfg(test)]
mod tests {
    use rand::{SeedableRng, rngs::StdRng, seq::index::sample};

    use super::*;

    #[test]
    fn lines_equal_plain_formatting_at_every_size() {
        let (rng, mut line) = (&mut StdRng::seed_from_u64(0), vec![0; room(8 * MAX_EDGES)]);
        for size in 1..=MAX_EDGES {
            let width = size % 8;
            let texts: Vec<String> = (1..=size).map(|id| format!("{id:0width$} ")).collect();
            let mut renderer =
                TableRenderer::new(&texts.iter().map(String::as_bytes).collect::<Vec<_>>()).unwrap();
            for taken in [0, size / 3, size] {
                let mut edges: Vec<u32> = sample(rng, size, taken).iter().map(|edge| edge as u32).collect();
                let lines = (1..).find(|_| renderer.push(&edges)).unwrap();
                let length = renderer.drain(&mut line);
                edges.sort_unstable();
                let ids: Vec<String> = edges.iter().map(|edge| format!("{:0width$}", edge + 1)).collect();
                assert_eq!(&line[..length], (ids.join(" ") + "\n").repeat(lines).as_bytes());
            }
            for row_size in [0, 1, 3].into_iter().filter(|row_size| 2 * row_size < size) {
                let edges: Vec<u32> =
                    sample(rng, size, size / 2 + row_size).iter().map(|edge| edge as u32).collect();
                let (rows, prefix) = edges.split_at(2 * row_size);
                let block = Block::new(prefix, rows, row_size, 2);
                let plain = |row: &[u32]| {
                    let ids =
                        std::collections::BTreeSet::from_iter(prefix.iter().chain(row).map(|edge| edge + 1));
                    ids.iter().map(|id| format!("{id:0width$}")).collect::<Vec<_>>().join(" ") + "\n"
                };
                let length = renderer.write_block(block, &mut line);
                assert_eq!(&line[..length], block.rows().map(plain).collect::<String>().as_bytes());
            }
        }
    }
}
