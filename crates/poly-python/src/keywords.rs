//! The keyword arguments as the notes and errors of `poly-problems` name them.

use poly_problems::Wording;

pub static WORDING: Wording = {
    let mut wording = Wording::LIBRARY;
    wording.format = "input_format";
    wording.as_edge_list = r#"input_format="edge-list""#;
    wording.as_adjacency_list = r#"input_format="adjacency-list""#;
    wording.as_matrix = r#"input_format="matrix""#;
    wording.as_matrix_or_adjacency_list = r#"input_format="matrix" or input_format="adjacency-list""#;
    wording.as_graph6 = r#"input_format="graph6""#;
    wording.separator = "separator";
    wording.by_space = r#"separator="space""#;
    wording.by_tab = r#"separator="tab""#;
    wording.by_comma = r#"separator="comma""#;
    wording.by_semicolon = r#"separator="semicolon""#;
    wording.with_header = "header=True";
    wording.without_header = "header=False";
    wording.ends = "ends";
    wording.weight = "weight";
    wording.zeros = "zeros";
    wording.zeros_as_edges = r#"zeros="edges""#;
    wording.zeros_as_absent = r#"zeros="absent""#;
    wording.only_triples = "only_triples=True";
    wording.mixed = "mixed=True";
    wording.largest_edge = "largest_edge";
    wording.merge_opposite = "merge_opposite=True";
    wording.undirected_covers = "undirected=True";
    wording
};
