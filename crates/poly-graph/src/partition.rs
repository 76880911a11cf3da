/// Disjoint sets of `0..n`, by union-find with path halving.
#[derive(Debug, Clone)]
pub struct Partition {
    parent: Vec<u32>,
    pub parts: usize,
}

impl Partition {
    pub fn new(size: usize) -> Self {
        Self { parent: (0..size as u32).collect(), parts: size }
    }

    #[inline]
    pub fn find(&mut self, mut element: u32) -> u32 {
        while self.parent[element as usize] != element {
            self.parent[element as usize] = self.parent[self.parent[element as usize] as usize];
            element = self.parent[element as usize];
        }
        element
    }

    /// Merges the distinct parts of `child` and `parent`, keeping the representative of the latter.
    pub fn attach(&mut self, child: u32, parent: u32) {
        let (child, parent) = (self.find(child), self.find(parent));
        self.parent[child as usize] = parent;
        self.parts -= 1;
    }

    /// Merges two parts, and tells whether they were distinct.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.parent[a.max(b) as usize] = a.min(b);
        self.parts -= usize::from(a != b);
        a != b
    }
}
