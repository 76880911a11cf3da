//! Two column names that differ only in a mark of either end, such as `from_bus` and `to_bus`.
//!
//! All names here are in lower case and without punctuation.

use crate::read::table::is_number;

/// Marks that make a pair of almost any word.
const DIRECTIONS: [[&str; 2]; 6] = [
    ["from", "to"],
    ["source", "target"],
    ["src", "dst"],
    ["src", "tgt"],
    ["origin", "destination"],
    ["origin", "dest"],
];
/// Marks that need a word for a vertex. MATPOWER has `fbus`, and pandapower's transformers have `hv_bus`.
const SIDES: [[&str; 2]; 4] = [["start", "end"], ["tail", "head"], ["f", "t"], ["hv", "lv"]];
/// Marks that labels have too.
const COUNTERS: [[&str; 2]; 5] = [["0", "1"], ["1", "2"], ["a", "b"], ["i", "j"], ["u", "v"]];
const VERTICES: [&str; 12] = [
    "node", "vertex", "bus", "junction", "station", "stop", "state", "city", "airport", "gene", "protein",
    "atom",
];
const IDENTIFIERS: [&str; 8] = ["", "id", "idx", "index", "name", "label", "no", "number"];
/// What has a from and a to without being a vertex.
const RANGES: [&str; 10] = ["date", "time", "year", "valid", "lat", "lon", "port", "km", "kv", "mw"];

/// The pairs that name vertices, with the first end first.
pub(super) fn of_vertices(names: &[String]) -> Vec<Vec<usize>> {
    let is_vertex = |stem: &str| {
        VERTICES.iter().any(|noun| stem.strip_prefix(noun).is_some_and(|rest| IDENTIFIERS.contains(&rest)))
    };
    let mut pairs: Vec<_> =
        DIRECTIONS.into_iter().chain(SIDES).flat_map(|marks| marked(names, marks, is_vertex)).collect();
    // `bus1 bus2 x` may well be an edge, and needs no names to be read as a header.
    let may_be_an_edge = |ends: &[usize]| ends.iter().all(|&end| end < 2) && names.len() <= 3;
    if !names.iter().any(|name| is_number(name)) {
        let counted = COUNTERS.into_iter().flat_map(|marks| {
            let stands_alone = matches!(marks[0], "i" | "u");
            marked(names, marks, |stem| is_vertex(stem) || stem.is_empty() && stands_alone)
        });
        pairs.extend(counted.filter(|ends| !may_be_an_edge(ends)));
    }
    pairs
}

/// The pairs with a direction, whatever they name.
pub(super) fn of_anything(names: &[String]) -> Vec<Vec<usize>> {
    let is_no_range = |stem: &str| {
        !stem.is_empty() && !RANGES.iter().any(|range| stem.starts_with(range) || stem.ends_with(range))
    };
    DIRECTIONS.into_iter().flat_map(|marks| marked(names, marks, is_no_range)).collect()
}

/// The pairs of columns that have these marks, both before or both after one stem.
fn marked(names: &[String], marks: [&str; 2], is_stem: impl Fn(&str) -> bool) -> Vec<Vec<usize>> {
    let [first, second] = marks;
    let pair = |(column, name): (usize, &String)| {
        let prefixed =
            name.strip_prefix(first).filter(|stem| is_stem(stem)).map(|stem| format!("{second}{stem}"));
        let suffixed =
            name.strip_suffix(first).filter(|stem| is_stem(stem)).map(|stem| format!("{stem}{second}"));
        let partner = prefixed.or(suffixed)?;
        Some(vec![column, names.iter().position(|name| *name == partner)?])
    };
    names.iter().enumerate().filter_map(pair).collect()
}
