//! Puts the messages of the libraries into the words of the command line.
//!
//! A library names a setting as a program sets it, and counts indices from 0. The user of the command needs
//! the `--option`, and counts from 1.

/// A library's phrase and the command line's. A phrase comes before any other that is a part of it.
const PHRASES: &[(&str, &str)] = &[
    ("`format = Matrix` or `AdjacencyList`", "--input-format matrix or adjacency-list"),
    ("`format = AdjacencyList`", "--input-format adjacency-list"),
    ("`format = EdgeList`", "--input-format edge-list"),
    ("`format = Graph6`", "--input-format graph6"),
    ("`format = Matrix`", "--input-format matrix"),
    ("`ReadOptions::format`", "--input-format"),
    ("`header = true`", "--header yes"),
    ("`header = false`", "--header no"),
    ("`separator = Space`", "--separator space"),
    ("`separator = Tab`", "--separator tab"),
    ("`separator = Comma`", "--separator comma"),
    ("`separator = Semicolon`", "--separator semicolon"),
    ("`ReadOptions::separator`", "--separator"),
    ("`only_triples = true`", "--only-triples"),
    ("`merge_opposite = true`", "--merge-opposite"),
    ("`ReadOptions::ends`", "--ends"),
    ("`ReadOptions::weight`", "--weight"),
    ("`zeros = Absent`", "--zeros absent"),
    ("`zeros = Edges`", "--zeros edges"),
    ("`ReadOptions::zeros`", "--zeros"),
    ("`Problem::UndirectedCycleCovers`", "--undirected"),
    ("`Query::list_by`, `count`, `marginals` and `sample`", "`list`, `count` and `sample`"),
];

/// A note or an error message of `poly-problems`.
pub fn of_problems(message: &str) -> String {
    if let Some((index, rest)) = about_an_edge(message) {
        return format!("edge number {} {rest}", index + 1);
    }
    PHRASES.iter().fold(message.into(), |message, (library, command)| message.replace(library, command))
}

/// An error of `poly-linalg`.
pub fn of_linalg(error: poly_linalg::Error) -> String {
    error.counted_from_one()
}

/// The index by which a message of `poly-problems` names an edge, and what it says about it.
fn about_an_edge(message: &str) -> Option<(u64, &str)> {
    let (index, rest) = message.strip_prefix("the edge at index ")?.split_once(' ')?;
    Some((index.parse().ok()?, rest))
}
