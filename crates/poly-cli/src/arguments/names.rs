//! The options whose values are names.

use clap::ValueEnum;
use poly_enum::{Algorithm, Points};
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
    /// Find every term, and print only how many
    None,
    /// The number of terms, without visiting them where there is a diagram
    Count,
    /// The diagram as an expression with shared parts, or else the plain sum
    Factored,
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

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum AlgorithmName {
    /// The best that fits
    Auto,
    /// The fast engine, for determinants and Pfaffians
    Engine,
    /// Algorithm 3 with merging: multilinear, often far fewer calls than terms
    Diagram,
    /// Algorithm 3: multilinear, polynomial delay
    Delay,
    /// Algorithm 3 with one call for each test
    OneCall,
    /// Algorithm 3 without randomness, for coefficients of one sign
    Monotone,
    /// Algorithm 2: distinct supports, incremental delay
    Incremental,
    /// Algorithm 2 without randomness, for coefficients of one sign
    MonotoneIncremental,
    /// Algorithm 4: degree 2, incremental delay
    DegreeTwo,
    /// Any polynomial, with the fewest calls; deterministic over the rationals if --terms is given
    BenOrTiwari,
    /// Any polynomial, by cyclic projections: more calls, but little work besides
    Projections,
    /// Any expression, multiplied out with each minor computed once
    Minors,
    /// Any polynomial, one variable at a time
    Zippel,
    /// Any polynomial, incremental delay
    KlivansSpielman,
}

impl AlgorithmName {
    /// The algorithm for any black box that has this name.
    pub fn general(self) -> Option<Algorithm> {
        Some(match self {
            Self::Auto | Self::Engine | Self::Minors => return None,
            Self::Projections => Algorithm::Projections,
            Self::Diagram => Algorithm::Diagram,
            Self::Delay => Algorithm::Delay,
            Self::OneCall => Algorithm::OneCall,
            Self::Monotone => Algorithm::Monotone,
            Self::Incremental => Algorithm::Incremental,
            Self::MonotoneIncremental => Algorithm::MonotoneIncremental,
            Self::DegreeTwo => Algorithm::DegreeTwo,
            Self::BenOrTiwari => Algorithm::BenOrTiwari,
            Self::Zippel => Algorithm::Zippel,
            Self::KlivansSpielman => Algorithm::KlivansSpielman,
        })
    }

    pub fn of(algorithm: Algorithm) -> String {
        let algorithm =
            if algorithm == Algorithm::BenOrTiwariDeterministic { Algorithm::BenOrTiwari } else { algorithm };
        let name = Self::value_variants().iter().find(|name| name.general() == Some(algorithm));
        name.copied().map(name_of).unwrap_or_default()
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
