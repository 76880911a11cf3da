//! The components of a growing set of edges, as trees that are joined by size and can be taken apart again.

pub(super) struct Components {
    parents: Vec<u32>,
    sizes: Vec<u32>,
    /// The root that each join has put below another.
    attached: Vec<u32>,
}

impl Components {
    pub(super) fn new(vertices: usize) -> Self {
        Self { parents: (0..vertices as u32).collect(), sizes: vec![1; vertices], attached: Vec::new() }
    }

    pub(super) fn count(&self) -> usize {
        self.parents.len() - self.attached.len()
    }

    #[inline]
    pub(super) fn root(&self, mut vertex: u32) -> usize {
        while self.parents[vertex as usize] != vertex {
            vertex = self.parents[vertex as usize];
        }
        vertex as usize
    }

    /// Tells whether the two were apart.
    #[inline]
    pub(super) fn join(&mut self, one: u32, other: u32) -> bool {
        let (one, other) = (self.root(one), self.root(other));
        if one != other {
            let (small, large) =
                if self.sizes[one] < self.sizes[other] { (one, other) } else { (other, one) };
            self.parents[small] = large as u32;
            self.sizes[large] += self.sizes[small];
            self.attached.push(small as u32);
        }
        one != other
    }

    /// Takes back the last join of two that were apart.
    #[inline]
    pub(super) fn undo(&mut self) {
        if let Some(small) = self.attached.pop() {
            let large = std::mem::replace(&mut self.parents[small as usize], small);
            self.sizes[large as usize] -= self.sizes[small as usize];
        }
    }
}
