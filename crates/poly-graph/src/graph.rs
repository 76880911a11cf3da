use std::borrow::Cow;
use std::ops::Range;

use foldhash::{HashMap, HashMapExt};

use crate::partition::Partition;
use crate::{Error, Weight, Wording};

/// A multigraph, digraph or hypergraph with labelled vertices.
///
/// Vertices and edges count from 0, in the order in which they were added. The problem decides whether a
/// pair is an edge or an arc from its first end to its second. Accessors panic on an index out of range.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Graph {
    /// It is 0 if edges have any size.
    arity: usize,
    /// In that case, where the ends of each edge start, and where the last stop.
    starts: Vec<usize>,
    largest_edge: usize,
    /// The first vertices are labelled by these numbers, which takes no memory; the rest by `labels`.
    numbers: Range<u32>,
    labels: Vec<String>,
    /// The vertex of each of `labels`. Those that are numbers have a table of their own, which is much faster.
    indices: HashMap<String, u32>,
    number_indices: HashMap<u32, u32>,
    ends: Vec<u32>,
    edges: usize,
    /// The bits of the weights of the first edges, if those were given as doubles.
    doubles: Vec<u64>,
    /// The weights of the further edges, up to the last that has one.
    weights: Vec<Option<Weight>>,
    /// For each edge whose file gave it a weight that is no number: the error's message, and the sign if it is infinite.
    weight_faults: HashMap<u32, (String, Option<i128>)>,
    /// The text of each weight that is no number, or that is not taken as one.
    weight_texts: HashMap<u32, String>,
    pub(crate) has_arcs: bool,
    pub(crate) wanted_paths: WantedPaths,
    /// The words for errors about this graph: those that it was read with.
    #[doc(hidden)]
    pub wording: &'static Wording,
}

/// The paths that a file asks for, as the lines `t U V` and `l N` of a DIMACS file do.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WantedPaths {
    /// Their first and last vertex.
    pub ends: Option<[u32; 2]>,
    /// The most edges that they may have.
    pub most_edges: Option<usize>,
}

impl Graph {
    /// An empty graph whose edges will have `arity` ends.
    ///
    /// # Errors
    /// Unless `arity` is 2 or 3.
    pub fn new(arity: usize) -> Result<Self, Error> {
        if !(2..=3).contains(&arity) {
            return Err(Error::Invalid(format!("edges have 2 or 3 ends, not {arity}")));
        }
        Ok(Self::numbered(arity, 0..0))
    }

    /// An empty hypergraph whose edges may have any number of ends, on the vertices `0..vertices`.
    ///
    /// ```
    /// let mut graph = poly_graph::Graph::of_any_sizes(5);
    /// graph.add_edge(&[0, 1, 2, 3], None)?;
    /// graph.add_edge(&[3, 4], None)?;
    /// assert_eq!((graph.ends(1), graph.largest_edge()), (&[3, 4][..], 4));
    /// # Ok::<(), poly_graph::Error>(())
    /// ```
    pub fn of_any_sizes(vertices: u32) -> Self {
        Self::numbered(0, 0..vertices)
    }

    /// A graph of the same kind, with no vertex.
    #[doc(hidden)]
    pub fn emptied(&self) -> Self {
        Self { wording: self.wording, ..Self::numbered(self.arity, 0..0) }
    }

    pub(crate) fn numbered(arity: usize, numbers: Range<u32>) -> Self {
        Self {
            arity,
            starts: vec![0],
            largest_edge: 0,
            numbers,
            labels: Vec::new(),
            indices: HashMap::new(),
            number_indices: HashMap::new(),
            ends: Vec::new(),
            edges: 0,
            doubles: Vec::new(),
            weights: Vec::new(),
            weight_faults: HashMap::new(),
            weight_texts: HashMap::new(),
            has_arcs: false,
            wanted_paths: WantedPaths::default(),
            wording: &Wording::LIBRARY,
        }
    }

    /// The same vertices, for a graph that has no edges yet.
    pub(crate) fn with_arity(self, arity: usize) -> Self {
        Self { arity, ..self }
    }

    /// The graph on the vertices `0..vertices`, each labelled by its number.
    ///
    /// # Errors
    /// If an end is not a vertex, or edges have another size than 2 or 3.
    pub fn from_edges<const ARITY: usize>(
        vertices: u32,
        edges: impl IntoIterator<Item = [u32; ARITY]>,
    ) -> Result<Self, Error> {
        let mut graph = Self { numbers: 0..vertices, ..Self::new(ARITY)? };
        edges.into_iter().try_for_each(|ends| graph.add_edge(&ends, None).map(drop))?;
        Ok(graph)
    }

    /// The same vertices with these edges, whose `ends` come in turn. Each of the `weights` counts as the shortest decimal
    /// that rounds to it, so 0.1 is 1/10. It may be empty for no weights.
    ///
    /// # Errors
    /// If an end is not a vertex, a weight is not finite, the lengths do not fit, or edges have any size.
    pub fn with_doubles(&self, ends: Vec<u32>, weights: Vec<f64>) -> Result<Self, Error> {
        let (edges, vertices) = (ends.len().checked_div(self.arity).unwrap_or(0), self.vertices());
        let fault = if edges * self.arity != ends.len() || ![0, edges].contains(&weights.len()) {
            format!("{} ends do not fit {} weights", ends.len(), weights.len())
        } else if let Some(end) = ends.iter().copied().max().filter(|&end| end as usize >= vertices) {
            format!("{end} is not one of the {vertices} vertices")
        } else if let Some(edge) = weights.iter().position(|weight| !weight.is_finite()) {
            format!("{} has the weight {}", self.wording.name_of_edge(edge as u32), weights[edge])
        } else {
            let doubles = weights.into_iter().map(f64::to_bits).collect();
            return Ok(Self { ends, edges, doubles, ..self.with_edges(std::iter::empty())? });
        };
        Err(Error::Invalid(fault))
    }

    /// The vertex with this label, which is added if it is new.
    pub fn add_vertex(&mut self, label: &str) -> u32 {
        self.vertex(label).unwrap_or_else(|| {
            let vertex = self.vertices() as u32;
            self.labels.push(label.into());
            match plain_number(label) {
                Some(number) => self.number_indices.insert(number, vertex),
                None => self.indices.insert(label.into(), vertex),
            };
            vertex
        })
    }

    /// Adds an edge, also a loop or a parallel one, and returns its index.
    ///
    /// # Errors
    /// If the number of ends is wrong, or one is not a vertex.
    pub fn add_edge(&mut self, ends: &[u32], weight: Option<Weight>) -> Result<u32, Error> {
        if ![0, ends.len()].contains(&self.arity) || ends.iter().any(|&end| end as usize >= self.vertices()) {
            return Err(Error::Invalid(format!(
                "{ends:?} is not {} of the {} vertices",
                if self.arity == 0 { ends.len() } else { self.arity },
                self.vertices()
            )));
        }
        self.ends.extend_from_slice(ends);
        if self.arity == 0 {
            self.starts.push(self.ends.len());
            self.largest_edge = self.largest_edge.max(ends.len());
        }
        if weight.is_some() {
            self.weights.resize(self.edges - self.doubles.len(), None);
            self.weights.push(weight);
        }
        self.edges += 1;
        Ok(self.edges() as u32 - 1)
    }

    /// The number of ends of each edge, or 0 if they may have [any](Self::of_any_sizes).
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// The most ends that an edge has.
    pub fn largest_edge(&self) -> usize {
        self.arity.max(self.largest_edge)
    }

    /// What an edge counts towards the largest partial solutions. Among edges of any size, that is the number of components
    /// which it saves.
    #[doc(hidden)]
    pub fn rank_of(&self, edge: u32) -> usize {
        if self.arity == 0 { self.ends(edge).len().saturating_sub(1) } else { 1 }
    }

    /// The number of vertices.
    pub fn vertices(&self) -> usize {
        self.numbers.len() + self.labels.len()
    }

    /// The number of edges.
    pub fn edges(&self) -> usize {
        self.edges
    }

    /// The vertex with this label.
    pub fn vertex(&self, label: &str) -> Option<u32> {
        match plain_number(label) {
            Some(number) if self.numbers.contains(&number) => Some(number - self.numbers.start),
            Some(number) => self.number_indices.get(&number).copied(),
            None => self.indices.get(label).copied(),
        }
    }

    /// The label of a vertex.
    pub fn label(&self, vertex: u32) -> Cow<'_, str> {
        match (vertex as usize).checked_sub(self.numbers.len()) {
            Some(index) => Cow::Borrowed(&self.labels[index]),
            None => Cow::Owned((self.numbers.start + vertex).to_string()),
        }
    }

    /// The ends of an edge.
    #[inline]
    pub fn ends(&self, edge: u32) -> &[u32] {
        match self.arity {
            0 => &self.ends[self.starts[edge as usize]..self.starts[edge as usize + 1]],
            arity => &self.ends[edge as usize * arity..][..arity],
        }
    }

    /// The weight of an edge, if it has one.
    #[inline]
    pub fn weight(&self, edge: u32) -> Option<Weight> {
        assert!((edge as usize) < self.edges, "there is no edge {edge}");
        match self.double(edge) {
            Some(double) => Some(Weight::of_double(double)),
            None => *self.weights.get(edge as usize - self.doubles.len())?,
        }
    }

    /// The weight of an edge, if it was given as a double.
    #[doc(hidden)]
    #[inline]
    pub fn double(&self, edge: u32) -> Option<f64> {
        self.doubles.get(edge as usize).copied().map(f64::from_bits)
    }

    /// The weight of an edge as text, also if its file gave it one that is no number.
    pub fn weight_as_written(&self, edge: u32) -> Option<String> {
        self.weight(edge).map(|weight| weight.to_string()).or_else(|| self.weight_texts.get(&edge).cloned())
    }

    /// Whether it was read from a file as a directed graph.
    pub fn has_arcs(&self) -> bool {
        self.has_arcs
    }

    /// What its file says of the paths that are wanted.
    pub fn wanted_paths(&self) -> WantedPaths {
        self.wanted_paths
    }

    pub(crate) fn set_weight_text(&mut self, edge: u32, text: String) {
        self.weight_texts.insert(edge, text);
    }

    /// The exact sum of the weights of these edges, written as a [`Weight`] is, if each has one.
    pub fn total_weight<Z: poly_arith::Integers>(&self, integers: &Z, edges: &[u32]) -> Option<String> {
        let weights: Vec<Weight> = edges.iter().map(|&edge| self.weight(edge)).collect::<Option<_>>()?;
        Some(Weight::exact_sum(integers, weights.into_iter()))
    }

    pub(crate) fn set_weight_fault(&mut self, edge: u32, fault: String, infinite_sign: Option<i128>) {
        self.weight_faults.insert(edge, (fault, infinite_sign));
    }

    #[doc(hidden)]
    #[inline]
    pub fn infinite_sign(&self, edge: u32) -> Option<i128> {
        self.weight_faults.get(&edge)?.1
    }

    /// The weight, or why there is none.
    #[doc(hidden)]
    #[inline]
    pub fn needed_weight(&self, edge: u32) -> Result<Weight, Error> {
        self.weight(edge).ok_or_else(|| match self.weight_faults.get(&edge) {
            Some((fault, _)) => Error::Invalid(fault.clone()),
            None => Error::Invalid(format!("{} has no weight", self.wording.name_of_edge(edge))),
        })
    }

    /// Whether every vertex can be reached from every other, with directions ignored.
    pub fn is_connected(&self) -> bool {
        let mut parts = Partition::new(self.vertices());
        let joins =
            self.all_ends().flat_map(|ends| ends.windows(2)).filter(|pair| parts.join(pair[0], pair[1]));
        joins.count() + 1 >= self.vertices()
    }

    /// The same vertices with other edges, which have no weights.
    #[doc(hidden)]
    pub fn with_edges<'a>(&self, mut edges: impl Iterator<Item = &'a [u32]>) -> Result<Self, Error> {
        let mut graph = Self {
            labels: self.labels.clone(),
            indices: self.indices.clone(),
            number_indices: self.number_indices.clone(),
            wording: self.wording,
            ..Self::numbered(self.arity, self.numbers.clone())
        };
        edges.try_for_each(|ends| graph.add_edge(ends, None).map(drop)).map(|()| graph)
    }

    /// The labels that are stored, which are all but a first run of numbers.
    pub(crate) fn spelled_labels(&self) -> &[String] {
        &self.labels
    }

    #[doc(hidden)]
    #[inline]
    pub fn all_ends(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        (0..self.edges as u32).map(|edge| self.ends(edge))
    }
}

/// The number that is written exactly like this.
fn plain_number(label: &str) -> Option<u32> {
    label.parse().ok().filter(|_| label == "0" || !label.starts_with(['0', '+']))
}
