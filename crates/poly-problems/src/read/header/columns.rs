//! Which columns of a table hold an edge's ends and its weight, by their names.

use crate::read::ReadOptions;
use crate::read::table::is_number;

const SOURCES: [&str; 9] =
    ["source", "src", "from", "origin", "tail", "start", "parent", "sender", "fromnode"];
const TARGETS: [&str; 12] = [
    "target",
    "tgt",
    "to",
    "dst",
    "dest",
    "destination",
    "head",
    "end",
    "child",
    "receiver",
    "tonode",
    "sink",
];
const WEIGHTS: [&str; 6] = ["weight", "weights", "cost", "length", "distance", "value"];

pub(in crate::read) struct Columns {
    pub(in crate::read) count: usize,
    pub(in crate::read) ends: Vec<usize>,
    pub(in crate::read) weight: Option<usize>,
    /// Gephi's column that says Directed or Undirected.
    pub(in crate::read) kind: Option<usize>,
}

pub(super) fn plain(name: &str) -> String {
    name.to_lowercase().chars().filter(|character| character.is_alphanumeric()).collect()
}

/// The columns that a row names, if it names the ends, or a weight beside the columns that must be the ends.
pub(in crate::read) fn columns(
    cells: &[impl AsRef<str>],
    arity: usize,
    options: &ReadOptions,
) -> Option<Columns> {
    let names: Vec<String> = cells.iter().take(256).map(|cell| plain(cell.as_ref())).collect();
    let is_one_of = |name: &str, known: &[&str]| {
        known.iter().any(|known| matches!(name.strip_prefix(known), Some("" | "id" | "node" | "vertex")))
    };
    let find = |known: &[&str]| names.iter().position(|name| is_one_of(name, known));
    let numbered =
        |prefix: &str| (1..=arity).map(|end| find(&[&format!("{prefix}{end}")])).collect::<Option<Vec<_>>>();
    let weight = match &options.weight {
        Some(wanted) => (cells.iter().position(|cell| cell.as_ref() == wanted))
            .or_else(|| names.iter().position(|name| *name == plain(wanted) && !name.is_empty())),
        None => find(&WEIGHTS[..2]).or_else(|| find(&WEIGHTS)),
    };
    let beside_the_weight = || {
        let weight = weight?;
        let mut others: Vec<usize> =
            (0..names.len()).filter(|&column| column != weight && !names[column].is_empty()).collect();
        if options.weight.is_some() {
            others.truncate(arity);
        }
        let is_surely_a_weight =
            options.weight.is_some() || weight == arity || is_one_of(&names[weight], &WEIGHTS[..2]);
        let are_names = options.header.is_some() || !others.iter().any(|&column| is_number(&names[column]));
        (is_surely_a_weight && are_names && others.len() == arity).then_some(others)
    };
    let ends = (find(&SOURCES).zip(find(&TARGETS)).filter(|_| arity == 2).map(|ends| vec![ends.0, ends.1]))
        .or_else(|| ["node", "vertex", "id"].into_iter().find_map(numbered))
        .or_else(beside_the_weight)?;
    Some(Columns { count: cells.len(), ends, weight, kind: find(&["type"]) })
}
