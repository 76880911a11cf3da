//! Solutions on their way to Python, in batches.

use std::ops::ControlFlow;

use poly_enum::engine::Block;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyList, PyTuple};

use crate::work::{Sender, Stream, batch_length};

#[derive(Debug, Default)]
pub struct Batch {
    edges: Vec<u32>,
    /// Each size in turn, with the number of solutions in a row that have it.
    runs: Vec<(usize, usize)>,
}

impl Batch {
    /// The edges of each solution.
    fn solutions(&mut self) -> impl Iterator<Item = &mut [u32]> {
        let (sizes, mut rest) = (
            self.runs.iter().flat_map(|&(size, count)| std::iter::repeat_n(size, count)),
            &mut self.edges[..],
        );
        sizes.map_while(move |size| rest.split_off_mut(..size))
    }
}

pub struct Batcher<'a> {
    sender: &'a Sender<Batch>,
    batch: Batch,
    solutions: usize,
    /// The number of solutions at which the batch is sent.
    wanted: usize,
    sent: u64,
    limit: u64,
}

impl<'a> Batcher<'a> {
    pub fn new(sender: &'a Sender<Batch>, limit: u64) -> Self {
        Self { sender, batch: Batch::default(), solutions: 0, wanted: 1, sent: 0, limit }
    }

    #[inline(always)]
    pub fn accept(&mut self, edges: &[u32]) -> ControlFlow<()> {
        self.batch.edges.extend_from_slice(edges);
        self.count(edges.len(), 1)
    }

    /// The same for several solutions. It breaks with the number that it has taken.
    #[inline]
    pub fn accept_block(&mut self, block: Block) -> ControlFlow<usize> {
        let mut taken = 0;
        while taken < block.count() {
            let part = block.slice(taken..block.count().min(taken + self.wanted - self.solutions));
            part.append_to(&mut self.batch.edges);
            taken += part.count();
            self.count(part.size(), part.count()).map_break(|()| taken)?;
        }
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn count(&mut self, size: usize, solutions: usize) -> ControlFlow<()> {
        match self.batch.runs.last_mut() {
            Some((last, count)) if *last == size => *count += solutions,
            _ => self.batch.runs.push((size, solutions)),
        }
        self.solutions += solutions;
        if self.solutions == self.wanted { self.flush() } else { ControlFlow::Continue(()) }
    }

    /// Breaks at the limit, or if nobody reads any more.
    #[cold]
    pub fn flush(&mut self) -> ControlFlow<()> {
        const MAX_EDGES: usize = 1 << 17;
        if self.solutions == 0 {
            return ControlFlow::Continue(());
        }
        let size = self.batch.edges.len().div_ceil(self.solutions);
        self.sent += std::mem::take(&mut self.solutions) as u64;
        self.wanted = (batch_length(self.sent, 1 + MAX_EDGES / size.max(1)) as u64)
            .min(self.limit - self.sent) as usize;
        let next = Batch { edges: Vec::with_capacity(self.wanted * size + 16), runs: Vec::new() };
        self.sender.send(std::mem::replace(&mut self.batch, next))?;
        if self.wanted == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Edges as native 32-bit words, with the number of solutions and their size.
type Words<'py> = (Bound<'py, PyByteArray>, usize, usize);

fn words<'py>(py: Python<'py>, edges: &[u32], solutions: usize, size: usize) -> PyResult<Words<'py>> {
    let bytes = PyByteArray::new_with(py, 4 * edges.len(), |bytes| {
        bytes
            .chunks_exact_mut(4)
            .zip(edges)
            .for_each(|(word, edge)| word.copy_from_slice(&edge.to_ne_bytes()));
        Ok(())
    })?;
    Ok((bytes, solutions, size))
}

#[pyclass(frozen)]
#[derive(Debug)]
pub struct SolutionStream(pub Stream<Batch>);

#[pymethods]
impl SolutionStream {
    /// The next batch, in parts of one size. Unless it `keeps_order`, there is one part for each size.
    fn next_words<'py>(&self, py: Python<'py>, keeps_order: bool) -> PyResult<Option<Vec<Words<'py>>>> {
        let Some(mut batch) = self.0.next(py)? else { return Ok(None) };
        if keeps_order || batch.runs.len() == 1 {
            let mut rest = &batch.edges[..];
            let part = |&(size, count): &(usize, usize)| {
                words(py, rest.split_off(..size * count).unwrap_or_default(), count, size)
            };
            return batch.runs.iter().map(part).collect::<PyResult<_>>().map(Some);
        }
        let largest = batch.runs.iter().map(|&(size, _)| size).max().unwrap_or(0);
        let mut by_size = vec![(0, Vec::new()); largest + 1];
        for solution in batch.solutions() {
            let (count, edges) = &mut by_size[solution.len()];
            edges.extend_from_slice(solution);
            *count += 1;
        }
        let filled = by_size.iter().enumerate().filter(|(_, (count, _))| *count > 0);
        filled.map(|(size, (count, edges))| words(py, edges, *count, size)).collect::<PyResult<_>>().map(Some)
    }

    /// Each solution as a tuple of the `keys` of its edges, in their order.
    fn next_tuples<'py>(
        &self,
        py: Python<'py>,
        keys: &Bound<'py, PyAny>,
    ) -> PyResult<Option<Vec<Bound<'py, PyTuple>>>> {
        let Some(mut batch) = self.0.next(py)? else { return Ok(None) };
        let list = keys.cast::<PyList>().ok();
        let key = |&edge: &u32| list.map_or_else(|| keys.get_item(edge), |list| list.get_item(edge as usize));
        let tuple = |edges: &mut [u32]| {
            edges.sort_unstable();
            PyTuple::new(py, edges.iter().map(key).collect::<PyResult<Vec<_>>>()?)
        };
        batch.solutions().map(tuple).collect::<PyResult<_>>().map(Some)
    }
}
