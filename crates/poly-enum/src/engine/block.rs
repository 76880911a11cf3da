//! Several solutions at once, as the walk finds them.

use std::ops::{ControlFlow, Range};

/// Solutions of one size that begin alike. Each is the [`prefix`](Self::prefix) followed by one of the [`rows`](Self::rows).
///
/// Reading these in place is several times as fast as reading a solution that has just been put together.
#[derive(Debug, Clone, Copy)]
pub struct Block<'a> {
    prefix: &'a [u32],
    /// The rows in turn, and perhaps more.
    table: &'a [u32],
    row_size: usize,
    count: usize,
}

/// Takes blocks. With `Break(n)` it stops after the first n solutions of the block, which must be at least one.
pub type BlockVisitor<'v> = dyn FnMut(Block<'_>) -> ControlFlow<usize> + 'v;

/// The same for another thread.
pub type SendBlockVisitor<'v> = dyn FnMut(Block<'_>) -> ControlFlow<usize> + Send + 'v;

impl<'a> Block<'a> {
    /// `table` must have `count` rows.
    #[doc(hidden)]
    #[inline]
    pub fn new(prefix: &'a [u32], table: &'a [u32], row_size: usize, count: usize) -> Self {
        Self { prefix, table, row_size, count }
    }

    /// One solution, with an empty row.
    #[inline]
    pub fn single(edges: &'a [u32]) -> Self {
        Self::new(edges, &[], 0, 1)
    }

    /// The number of solutions.
    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// The number of edges of each solution.
    #[inline]
    pub fn size(&self) -> usize {
        self.prefix.len() + self.row_size
    }

    /// The edges that all solutions have.
    #[inline]
    pub fn prefix(&self) -> &'a [u32] {
        self.prefix
    }

    /// The further edges of each solution.
    #[inline]
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &'a [u32]> + Clone + use<'a> {
        let Self { table, row_size, .. } = *self;
        (0..self.count).map(move |row| &table[row * row_size..][..row_size])
    }

    /// All rows, one after another.
    #[inline]
    pub fn table(&self) -> &'a [u32] {
        &self.table[..self.count * self.row_size]
    }

    /// Some of its solutions.
    ///
    /// # Panics
    /// If the range is not within the block.
    #[inline]
    #[must_use]
    pub fn slice(&self, solutions: Range<usize>) -> Self {
        assert!(solutions.end <= self.count, "the block has {} solutions", self.count);
        Self { table: &self.table[solutions.start * self.row_size..], count: solutions.len(), ..*self }
    }

    /// Appends each solution whole, so that `buffer` is a matrix with [`size`](Self::size) columns.
    #[inline]
    pub fn append_to(&self, buffer: &mut Vec<u32>) {
        /// Copies of this fixed length are a few vector moves. What they write too much is overwritten.
        const STRIDE: usize = 8;
        let (start, size) = (buffer.len(), self.size());
        let padded_rows = (self.count * self.row_size).saturating_sub(self.row_size)
            + self.row_size.next_multiple_of(STRIDE);
        if self.count < 4 || self.prefix.len() > 8 * STRIDE || self.table.len() < padded_rows {
            return self.rows().for_each(|row| {
                [self.prefix, row].into_iter().for_each(|part| buffer.extend_from_slice(part))
            });
        }
        let mut prefix = [0; 8 * STRIDE];
        prefix[..self.prefix.len()].copy_from_slice(self.prefix);
        buffer.resize(start + self.count * size + STRIDE, 0);
        let copy = |to: &mut [u32], from: &[u32], length: usize| {
            (0..length)
                .step_by(STRIDE)
                .for_each(|at| to[at..][..STRIDE].copy_from_slice(&from[at..][..STRIDE]));
        };
        for row in 0..self.count {
            let line = &mut buffer[start + row * size..];
            copy(line, &prefix, self.prefix.len());
            copy(&mut line[self.prefix.len()..], &self.table[row * self.row_size..], self.row_size);
        }
        buffer.truncate(start + self.count * size);
    }

    /// Calls `visitor` on each solution, which it puts together in `scratch`. The result suits a [`BlockVisitor`].
    #[inline]
    pub fn visit(
        &self,
        scratch: &mut Vec<u32>,
        mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> ControlFlow<usize> {
        if self.row_size == 0 {
            return (1..=self.count).try_for_each(|taken| visitor(self.prefix).map_break(|()| taken));
        }
        scratch.clear();
        scratch.extend_from_slice(self.prefix);
        self.rows().zip(1..).try_for_each(|(row, taken)| {
            scratch.truncate(self.prefix.len());
            scratch.extend_from_slice(row);
            visitor(scratch).map_break(|()| taken)
        })
    }
}
