/// A list of pairs of sparse vectors, in one allocation.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Pairs<E> {
    starts: Vec<usize>,
    entries: Vec<(u32, E)>,
}

impl<E> Default for Pairs<E> {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl<E> Pairs<E> {
    pub(crate) fn push(&mut self, pair: [impl IntoIterator<Item = (u32, E)>; 2]) {
        for vector in pair {
            self.entries.extend(vector);
            self.starts.push(self.entries.len());
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() / 2
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> [&[(u32, E)]; 2] {
        let starts = &self.starts[2 * index..][..3];
        [&self.entries[starts[0]..starts[1]], &self.entries[starts[1]..starts[2]]]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = [&[(u32, E)]; 2]> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}
