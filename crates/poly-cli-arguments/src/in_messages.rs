//! The options as the notes and errors of `poly-problems` name them.

use poly_problems::Wording;

/// The user of the command needs the `--option`, and counts edges from 1.
pub static WORDING: Wording = {
    let mut wording = Wording::LIBRARY;
    wording.format = "--input-format";
    wording.as_edge_list = "--input-format edge-list";
    wording.as_adjacency_list = "--input-format adjacency-list";
    wording.as_matrix = "--input-format matrix";
    wording.as_matrix_or_adjacency_list = "--input-format matrix or adjacency-list";
    wording.as_graph6 = "--input-format graph6";
    wording.separator = "--separator";
    wording.by_space = "--separator space";
    wording.by_tab = "--separator tab";
    wording.by_comma = "--separator comma";
    wording.by_semicolon = "--separator semicolon";
    wording.with_header = "--header yes";
    wording.without_header = "--header no";
    wording.ends = "--ends";
    wording.weight = "--weight";
    wording.zeros = "--zeros";
    wording.zeros_as_edges = "--zeros edges";
    wording.zeros_as_absent = "--zeros absent";
    wording.only_triples = "--only-triples";
    wording.mixed = "--mixed";
    wording.largest_edge = "--largest-edge";
    wording.merge_opposite = "--merge-opposite";
    wording.undirected_covers = "--undirected";
    wording.questions_of_undirected_covers = "`list`, `count` and `sample`";
    wording.edge = "edge number";
    wording.first_edge = 1;
    wording
};
