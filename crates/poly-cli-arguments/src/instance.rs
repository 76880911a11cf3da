//! The problem, its constraints, and how its graph is read.

use std::path::{Path, PathBuf};

use clap::Args;
use poly_problems::read;

use super::in_messages::WORDING;
use super::names::*;

#[derive(Args, Clone)]
pub struct Instance {
    /// What a solution is
    #[arg(value_enum)]
    pub problem: ProblemName,
    /// The graph, or - for standard input
    pub file: PathBuf,
    /// The root of the arborescences [default: the first vertex]
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    pub root: Option<String>,
    /// The arborescences of all roots together
    #[arg(long, conflicts_with = "root")]
    pub any_root: bool,
    /// Spanning forests of trees or arborescences, with one of these roots in each tree
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', allow_hyphen_values = true, conflicts_with_all = ["root", "any_root"])]
    pub roots: Vec<String>,
    /// Arcs of the arborescences point to the root, not away from it
    #[arg(long)]
    pub towards: bool,
    /// Cycle covers of an undirected graph; a lone edge is a cycle there and back
    #[arg(long)]
    pub undirected: bool,
    /// Matchings of any size, the empty one too
    #[arg(long, conflicts_with = "maximum")]
    pub any_size: bool,
    /// The first vertex of the paths [default: any, or as a DIMACS file says]
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    pub from: Option<String>,
    /// The last vertex of the paths [default: any, or as a DIMACS file says]
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    pub to: Option<String>,
    /// Paths or cycles through all vertices
    #[arg(long)]
    pub spanning: bool,
    /// Paths and cycles follow the edges as arcs [default: if the file says that it is directed]
    #[arg(long)]
    pub directed: bool,
    /// The vertices that are to be connected [default: all]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', allow_hyphen_values = true)]
    pub terminals: Vec<String>,
    /// Keep the solutions with at least N edges
    #[arg(long, value_name = "N", conflicts_with = "maximum")]
    pub min_size: Option<usize>,
    /// Keep the solutions with at most N edges
    #[arg(long, value_name = "N", conflicts_with = "maximum")]
    pub max_size: Option<usize>,
    /// Keep the solutions with all these edges, by number
    #[arg(long, value_name = "IDS", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..))]
    pub include: Vec<u32>,
    /// Keep the solutions with none of these edges
    #[arg(long, value_name = "IDS", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..))]
    pub exclude: Vec<u32>,
    /// The largest partial solutions, where there may be no spanning one
    #[arg(long, conflicts_with = "undirected")]
    pub maximum: bool,
    /// Print the plan to standard error: the way taken, the width of its decomposition, and its estimate
    #[arg(long)]
    pub explain: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args, Clone)]
pub struct Reading {
    /// Whether the command expects weights that are names or expressions.
    #[arg(skip)]
    pub symbols: bool,
    /// The file's format [default: by extension or content]
    #[arg(long, value_enum, value_name = "FORMAT", help_heading = "Input")]
    input_format: Option<FormatName>,
    /// What separates the fields of an edge list [default: detected]
    #[arg(long, value_enum, help_heading = "Input")]
    separator: Option<SeparatorName>,
    /// Whether a table starts with column names or sizes [default: detected]
    #[arg(long, value_name = "yes|no", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true, help_heading = "Input")]
    header: Option<bool>,
    /// The columns that hold an edge's ends, by name or by number from 1 [default: detected]
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "Input")]
    ends: Option<Vec<String>>,
    /// Keep only the edges of three vertices, and their vertices
    #[arg(long, help_heading = "Input")]
    pub only_triples: bool,
    /// Every field of an edge list is a vertex, so that hyperedges have any size
    #[arg(long, conflicts_with_all = ["only_triples", "ends"], help_heading = "Input")]
    pub mixed: bool,
    /// Leave out the edges of more than K vertices, and the vertices that only they have
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(2..), conflicts_with = "only_triples", help_heading = "Input")]
    pub largest_edge: Option<u32>,
    /// Read two opposite arcs as one edge, for an undirected problem
    #[arg(long, help_heading = "Input")]
    merge_opposite: bool,
    /// The column or attribute that holds the weights [default: weight]
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    weight: Option<String>,
    /// What a zero in a matrix is [default: absent, unless it is stored as a coordinate]
    #[arg(long, value_enum, help_heading = "Input")]
    zeros: Option<ZerosName>,
}

impl Reading {
    pub fn options(&self, file: &Path) -> read::ReadOptions {
        let mut options = read::ReadOptions::default();
        options.format = self.input_format.map(Into::into);
        options.path = Some(file.into());
        options.ends = self.ends.clone();
        (options.fractions, options.symbols) = (true, self.symbols);
        options.wording = &WORDING;
        (options.weight, options.zeros) = (self.weight.clone(), self.zeros.map(Into::into));
        (options.separator, options.header) = (self.separator.map(Into::into), self.header);
        (options.only_triples, options.merge_opposite) = (self.only_triples, self.merge_opposite);
        (options.mixed, options.largest_edge) = (self.mixed, self.largest_edge.map(|size| size as usize));
        options
    }
}
