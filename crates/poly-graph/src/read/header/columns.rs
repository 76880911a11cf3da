//! Which columns of a table hold an edge's ends and its weight, by their names.

use super::pairs;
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
    pub(super) doubt: Option<Doubt>,
}

/// Why other columns might be the ends.
#[derive(Clone, Copy)]
pub(super) enum Doubt {
    /// They are merely the first.
    ByPosition,
    /// Two other columns have such names too.
    Rivals,
}

/// The column of this name, or else of one that differs only in case and punctuation.
pub(super) fn position(cells: &[impl AsRef<str>], wanted: &str) -> Option<usize> {
    let plain_wanted = plain(wanted);
    let is_similar = |cell: &str| !plain_wanted.is_empty() && plain(cell) == plain_wanted;
    let cells = || cells.iter().map(AsRef::as_ref);
    cells().position(|cell| cell == wanted).or_else(|| cells().position(is_similar))
}

pub(super) fn plain(name: &str) -> String {
    name.to_lowercase().chars().filter(|character| character.is_alphanumeric()).collect()
}

fn is_one_of(name: &str, known: &[&str]) -> bool {
    known.iter().any(|known| matches!(name.strip_prefix(known), Some("" | "id" | "node" | "vertex")))
}

fn find(names: &[String], known: &[&str]) -> Option<usize> {
    names.iter().position(|name| is_one_of(name, known))
}

fn plain_names(cells: &[impl AsRef<str>]) -> Vec<String> {
    cells.iter().take(256).map(|cell| plain(cell.as_ref())).collect()
}

impl Columns {
    /// With these ends, below a header of these cells.
    pub(super) fn new(cells: &[impl AsRef<str>], ends: Vec<usize>, options: &ReadOptions) -> Self {
        let mut names = plain_names(cells);
        ends.iter().for_each(|&end| names.get_mut(end).map_or((), String::clear));
        let weight = weight(cells, &names, options);
        Self { count: cells.len(), ends, weight, kind: find(&names, &["type"]), doubt: None }
    }
}

fn weight(cells: &[impl AsRef<str>], names: &[String], options: &ReadOptions) -> Option<usize> {
    match &options.weight {
        Some(wanted) => position(cells, wanted),
        None => find(names, &WEIGHTS[..2]).or_else(|| find(names, &WEIGHTS)),
    }
}

/// The columns that a row names, if it names the ends, or a weight beside the columns that must be the ends.
pub(in crate::read) fn columns(
    cells: &[impl AsRef<str>],
    arity: usize,
    options: &ReadOptions,
) -> Option<Columns> {
    if let Some(wanted) = &options.ends {
        let ends = wanted.iter().map(|name| position(cells, name)).collect::<Option<_>>()?;
        return Some(Columns::new(cells, ends, options));
    }
    let names = plain_names(cells);
    let candidates = named_ends(&names, arity);
    let Some(ends) = candidates.first() else { return beside_the_weight(cells, &names, arity, options) };
    let doubt = candidates.iter().any(|rival| rival != ends).then_some(Doubt::Rivals);
    Some(Columns { doubt, ..Columns::new(cells, ends.clone(), options) })
}

/// The sets of columns whose names make them the ends, the likeliest first.
fn named_ends(names: &[String], arity: usize) -> Vec<Vec<usize>> {
    let numbered = |noun: &str| {
        (1..=arity).map(|end| find(names, &[&format!("{noun}{end}")])).collect::<Option<Vec<_>>>()
    };
    let mut candidates: Vec<Vec<usize>> = ["node", "vertex", "id"].into_iter().filter_map(numbered).collect();
    if arity == 2 {
        candidates.extend(pairs::of_vertices(names));
        if let Some((source, target)) = find(names, &SOURCES).zip(find(names, &TARGETS)) {
            // Beside other ends, a start and an end are times.
            let rank = if names[source] == "start" { candidates.len() } else { 0 };
            candidates.insert(rank, vec![source, target]);
        }
        if candidates.is_empty() {
            candidates.extend(pairs::of_anything(names));
        }
    }
    candidates
}

fn beside_the_weight(
    cells: &[impl AsRef<str>],
    names: &[String],
    arity: usize,
    options: &ReadOptions,
) -> Option<Columns> {
    let weight = weight(cells, names, options)?;
    let mut others: Vec<usize> =
        (0..names.len()).filter(|&column| column != weight && !names[column].is_empty()).collect();
    let doubt = (others.len() > arity).then_some(Doubt::ByPosition);
    if options.weight.is_some() {
        others.truncate(arity);
    }
    let is_surely_a_weight =
        options.weight.is_some() || weight == arity || is_one_of(&names[weight], &WEIGHTS[..2]);
    let are_names = options.header.is_some() || !others.iter().any(|&column| is_number(&names[column]));
    (is_surely_a_weight && are_names && others.len() == arity)
        .then(|| Columns { doubt, ..Columns::new(cells, others, options) })
}
