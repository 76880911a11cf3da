//! Each problem is an encoding, a predicate that shares nothing with it, and simple reasons for having
//! no solution.

mod arborescences;
mod cycle_covers;
mod encoding;
mod matchings;
mod spanning;
pub(crate) mod undirected_covers;

pub(crate) use arborescences::{links_to_children, parent_and_child};
pub(crate) use encoding::Encoding;
#[cfg(feature = "num-bigint")]
use poly_arith::{NumBigint, Ring};
use poly_enum::Pencil;
use poly_graph::Purpose;

use crate::{Error, Graph};

/// A kind of spanning structure. A solution is a set of edges; parallel edges are distinct.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Problem {
    /// Sets of triples that connect all vertices and have no Berge cycle.
    Hypertrees,
    /// Spanning trees.
    Trees,
    /// Spanning trees whose arcs all point away from the root, or all towards it.
    Arborescences {
        /// The root vertex.
        root: u32,
        /// Whether arcs point to the root.
        towards: bool,
    },
    /// Perfect matchings.
    Matchings,
    /// Sets of arcs with one arc into and one out of each vertex. A loop is a cycle.
    CycleCovers,
    /// Sets of edges that cover all vertices by disjoint cycles and single edges; a single edge stands for
    /// the cycle there and back. Its polynomial has degree 2, so it has no pencil: see [`Query::list_by`](crate::Query::list_by).
    UndirectedCycleCovers,
    /// The arborescences of all roots together.
    ArborescencesOfAnyRoot {
        /// Whether arcs point to the root.
        towards: bool,
    },
}

impl Problem {
    /// The number of ends of an edge in this problem's input.
    pub fn arity(self) -> usize {
        if self == Self::Hypertrees { 3 } else { 2 }
    }

    /// Whether edges are read as arcs.
    pub fn is_directed(self) -> bool {
        self == Self::CycleCovers || self.root_and_direction().is_some()
    }

    pub(crate) fn purpose(self) -> Purpose {
        let mut purpose = Purpose::EDGES;
        purpose.arity = self.arity();
        purpose.is_directed = self.is_directed();
        purpose.uses_loops = matches!(self, Self::CycleCovers | Self::UndirectedCycleCovers);
        purpose.may_be_assignment = self == Self::Matchings;
        purpose.has_undirected_form = self == Self::CycleCovers;
        purpose.root = self.root_and_direction().and_then(|(root, _)| root);
        purpose
    }

    /// For arborescences: their root if it is given, and whether arcs point to it.
    pub(crate) fn root_and_direction(self) -> Option<(Option<u32>, bool)> {
        match self {
            Self::Arborescences { root, towards } => Some((Some(root), towards)),
            Self::ArborescencesOfAnyRoot { towards } => Some((None, towards)),
            _ => None,
        }
    }

    /// The exact number of solutions, with the default options and `num-bigint`'s integers.
    /// [`Query::count`](crate::Query::count) takes constraints, options and other integers.
    ///
    /// # Errors
    /// Those of [`Query::count`](crate::Query::count).
    #[cfg(feature = "num-bigint")]
    pub fn count(self, graph: &Graph) -> Result<<NumBigint as Ring>::Elem, Error> {
        let query = crate::Query::new(self, graph);
        let (count, _) = query.count(&NumBigint, &Default::default(), &mut rand::rng())?;
        Ok(count)
    }

    /// The polynomial with one variable for each edge whose monomials are the solutions.
    ///
    /// # Errors
    /// If the graph's edges have the wrong number of ends, the root is not a vertex, or the problem
    /// is [`UndirectedCycleCovers`](Self::UndirectedCycleCovers).
    pub fn encode(self, graph: &Graph) -> Result<Pencil, Error> {
        Ok(self.encoding(graph, None)?.pencil(0.., graph.edges())?)
    }

    /// `orientation` tells for each edge of a matching whether its term is positive.
    pub(crate) fn encoding(self, graph: &Graph, orientation: Option<&[bool]>) -> Result<Encoding, Error> {
        self.check(graph)?;
        Ok(match self {
            Self::Hypertrees | Self::Trees => spanning::encode(graph),
            Self::Arborescences { root, towards } => arborescences::encode(graph, root, towards),
            Self::ArborescencesOfAnyRoot { towards } => arborescences::encode_any_root(graph, towards),
            Self::Matchings => matchings::encode(graph, orientation),
            Self::CycleCovers => cycle_covers::encode(graph),
            Self::UndirectedCycleCovers => {
                let questions = graph.wording.questions_of_undirected_covers;
                let takers = format!("only {questions} take them, and not by the engine");
                return Err(Error::Invalid(format!("undirected cycle covers have degree 2: {takers}")));
            }
        })
    }

    /// Whether `edges`, in any order, are a solution. It uses no algebra, and takes near-linear time.
    pub fn is_solution(self, graph: &Graph, edges: &[u32]) -> bool {
        let ends = edges.iter().map(|&edge| graph.ends(edge));
        self.check(graph).is_ok()
            && edges.iter().all(|&edge| (edge as usize) < graph.edges())
            && match self {
                Self::Hypertrees | Self::Trees => spanning::is_solution(graph, ends),
                Self::Arborescences { root, towards } => {
                    arborescences::is_solution(graph, ends, root, towards)
                }
                Self::ArborescencesOfAnyRoot { .. } => {
                    spanning::is_solution(graph, ends) && self.is_partial(graph, edges)
                }
                Self::UndirectedCycleCovers => undirected_covers::is_solution(graph, edges),
                Self::Matchings => covers_once(graph, ends.flatten().copied()),
                Self::CycleCovers => {
                    [0, 1].iter().all(|&side| covers_once(graph, ends.clone().map(|ends| ends[side])))
                }
            }
    }

    /// Whether `edges` could be part of a solution on a graph with more edges.
    pub(crate) fn is_partial(self, graph: &Graph, edges: &[u32]) -> bool {
        let ends = edges.iter().map(|&edge| graph.ends(edge));
        let at_most_once = |vertices: &mut dyn Iterator<Item = u32>| {
            let mut seen = std::collections::HashSet::new();
            vertices.filter(|&vertex| !seen.insert(vertex)).count() == 0
        };
        self.check(graph).is_ok()
            && edges.iter().all(|&edge| (edge as usize) < graph.edges())
            && match self {
                Self::Hypertrees | Self::Trees => spanning::parts(graph, ends).is_some(),
                Self::Arborescences { towards, .. } | Self::ArborescencesOfAnyRoot { towards } => {
                    let root = self.root_and_direction().and_then(|(root, _)| root);
                    at_most_once(&mut ends.clone().map(|ends| parent_and_child(ends, towards).1).chain(root))
                        && spanning::parts(graph, ends).is_some()
                }
                Self::Matchings => at_most_once(&mut ends.flatten().copied()),
                Self::CycleCovers => {
                    [0, 1].iter().all(|&side| at_most_once(&mut ends.clone().map(|ends| ends[side])))
                }
                Self::UndirectedCycleCovers => true,
            }
    }

    /// A simple reason why there is no solution. `None` does not mean that there is one.
    pub fn obstacle(self, graph: &Graph) -> Option<String> {
        match self.check(graph).map(|()| self) {
            Err(error) => Some(error.to_string()),
            Ok(Self::Hypertrees | Self::Trees) => spanning::obstacle(graph),
            Ok(Self::Arborescences { root, towards }) => arborescences::obstacle(graph, root, towards),
            Ok(Self::ArborescencesOfAnyRoot { towards }) => {
                arborescences::obstacle_to_any_root(graph, towards)
            }
            Ok(Self::Matchings) => matchings::obstacle(graph),
            Ok(Self::UndirectedCycleCovers) => undirected_covers::obstacle(graph),
            Ok(Self::CycleCovers) => cycle_covers::obstacle(graph),
        }
    }

    pub(crate) fn check(self, graph: &Graph) -> Result<(), Error> {
        match self {
            _ if graph.arity() != self.arity() => Err(Error::Invalid(format!(
                "this problem needs edges with {} ends, not {}",
                self.arity(),
                graph.arity()
            ))),
            Self::Arborescences { root, .. } if root as usize >= graph.vertices().max(1) => Err(
                Error::Invalid(format!("the root {root} is not one of the {} vertices", graph.vertices())),
            ),
            _ => Ok(()),
        }
    }
}

const NO_VERTEX: &str = "the input has no vertex";

/// Whether `vertices` names each vertex exactly once.
fn covers_once(graph: &Graph, vertices: impl Iterator<Item = u32>) -> bool {
    let mut times = vec![0u32; graph.vertices()];
    vertices.for_each(|vertex| times[vertex as usize] += 1);
    times.iter().all(|&times| times == 1)
}

/// The label of the first vertex that `vertices` does not name.
fn untouched(graph: &Graph, vertices: impl Iterator<Item = u32>) -> Option<std::borrow::Cow<'_, str>> {
    let mut touched = vec![false; graph.vertices()];
    vertices.for_each(|vertex| touched[vertex as usize] = true);
    touched.iter().position(|touched| !touched).map(|vertex| graph.label(vertex as u32))
}

/// eₚₗᵤₛ − eₘᵢₙᵤₛ, without the coordinate of the vertex `dropped`.
fn difference(plus: u32, minus: u32, dropped: u32) -> Vec<(usize, i64)> {
    let kept = [(plus, 1), (minus, -1)].into_iter().filter(|entry| entry.0 != dropped);
    kept.map(|(vertex, entry)| ((vertex - u32::from(vertex > dropped)) as usize, entry)).collect()
}

/// The order of a matrix with one vertex dropped. With no vertex at all it is 1, so that the pencil is zero.
fn dropped_order(graph: &Graph) -> usize {
    graph.vertices().abs_diff(1)
}
