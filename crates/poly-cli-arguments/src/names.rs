//! The options whose values are names.

use std::sync::LazyLock;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use poly_enum::{About, Algorithm, Points};
use poly_problems::read::{Format, Separator, Zeros};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Backend {
    NumBigint,
    Gmp,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SeparatorName {
    Space,
    Tab,
    Comma,
    Semicolon,
}

impl From<SeparatorName> for Separator {
    fn from(name: SeparatorName) -> Self {
        match name {
            SeparatorName::Space => Self::Space,
            SeparatorName::Tab => Self::Tab,
            SeparatorName::Comma => Self::Comma,
            SeparatorName::Semicolon => Self::Semicolon,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ProblemName {
    /// Spanning hypertrees of a hypergraph of triples
    Hypertrees,
    /// Spanning trees
    Trees,
    /// Spanning trees of a digraph, directed away from a root
    Arborescences,
    /// Perfect matchings
    Matchings,
    /// Disjoint cycles that cover every vertex of a digraph
    CycleCovers,
    /// Simple paths of at least one edge
    Paths,
    /// Simple cycles
    Cycles,
    /// Sets of edges that connect all vertices, or the terminals
    Connected,
    /// All sets of edges without a cycle
    Forests,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Output {
    /// Edges by the labels of their ends
    Text,
    /// Edge numbers, from 1, ascending
    Ids,
    /// One JSON object with both
    Jsonl,
    /// Visit every solution, and print only how many
    None,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TermOutput {
    /// A sum that polyenum can read back
    Text,
    /// The coefficient, then each variable's exponent
    Exponents,
    /// One JSON object
    Jsonl,
    /// A sum in LaTeX
    Latex,
    /// Find every term, and print only how many
    None,
    /// The number of terms, without visiting them where there is a diagram
    Count,
    /// The diagram as an expression with shared parts, or else the plain sum
    #[value(alias = "factored")]
    Nested,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum PointsName {
    /// Up to twice the total degree, with repetition
    Small,
    /// One draw from a large set
    Large,
}

impl From<PointsName> for Points {
    fn from(name: PointsName) -> Self {
        match name {
            PointsName::Small => Self::Small,
            PointsName::Large => Self::Large,
        }
    }
}

/// `auto`, or one of the library's methods.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct AlgorithmName(Option<About>);

impl AlgorithmName {
    pub const AUTO: Self = Self(None);

    pub fn method(self) -> Option<About> {
        self.0
    }

    /// The algorithm for any black box that has this name.
    pub fn general(self) -> Option<Algorithm> {
        Algorithm::named(self.0?.name)
    }
}

impl ValueEnum for AlgorithmName {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<AlgorithmName>> = LazyLock::new(|| {
            std::iter::once(None)
                .chain(poly_enum::methods().into_iter().map(Some))
                .map(AlgorithmName)
                .collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, summary) =
            self.0.map_or(("auto", "The best that fits"), |about| (about.name, about.summary));
        Some(PossibleValue::new(name).help(summary))
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum OrderName {
    /// From the lightest up
    Weight,
    /// From the heaviest down
    WeightDesc,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FormatName {
    #[value(alias = "edgelist", alias = "csv")]
    EdgeList,
    Graph6,
    Sparse6,
    Digraph6,
    #[value(alias = "planar_code")]
    PlanarCode,
    Dimacs,
    #[value(alias = "mtx")]
    MatrixMarket,
    Graphml,
    NodeLink,
    Hif,
    Json,
    #[value(alias = "hgr")]
    Hmetis,
    Gml,
    #[value(alias = "gv")]
    Dot,
    #[value(alias = "net")]
    Pajek,
    AdjacencyJson,
    #[value(alias = "adjlist")]
    AdjacencyList,
    Metis,
    Matrix,
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::EdgeList => Self::EdgeList,
            FormatName::Graph6 => Self::Graph6,
            FormatName::Sparse6 => Self::Sparse6,
            FormatName::Digraph6 => Self::Digraph6,
            FormatName::PlanarCode => Self::PlanarCode,
            FormatName::Dimacs => Self::Dimacs,
            FormatName::MatrixMarket => Self::MatrixMarket,
            FormatName::Graphml => Self::GraphMl,
            FormatName::NodeLink => Self::NodeLink,
            FormatName::Hif => Self::Hif,
            FormatName::Json => Self::Json,
            FormatName::Hmetis => Self::Hmetis,
            FormatName::Gml => Self::Gml,
            FormatName::Dot => Self::Dot,
            FormatName::Pajek => Self::Pajek,
            FormatName::AdjacencyJson => Self::AdjacencyJson,
            FormatName::AdjacencyList => Self::AdjacencyList,
            FormatName::Metis => Self::Metis,
            FormatName::Matrix => Self::Matrix,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ZerosName {
    /// A free edge, as in a cost matrix
    Edges,
    /// No edge
    Absent,
}

impl From<ZerosName> for Zeros {
    fn from(name: ZerosName) -> Self {
        match name {
            ZerosName::Edges => Self::Edges,
            ZerosName::Absent => Self::Absent,
        }
    }
}

/// A value as it is written on the command line.
pub fn name_of(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}
