//! Adjacency lists, DOT, GML, GraphML, Pajek, HIF and JSON mean what their specifications and writers say.

mod instances;
mod reading;

use poly_problems::Problem::{CycleCovers, Trees};
use reading::*;

#[test]
fn dot_names_an_edge_again_by_its_key_or_in_a_strict_graph() {
    for (file, graph) in [
        (
            "graph { a -- b [key=k]; b -- a [key=k, weight=3]; a -- b [key=l]; b -- c [key=k] }",
            "3; a-b:3 a-b:1 b-c:1",
        ),
        ("digraph { a -> b [key=0]; b -> a [key=0]; a -> b; a -> b }", "2; a-b b-a a-b a-b"),
        ("strict graph { edge [weight=2]; a -- b [weight=5]; b -- a [color=red]; a -- a }", "2; a-b:5 a-a:2"),
        ("strict graph { a -- b; edge [weight=2]; a -- b -- c }", "3; a-b:1 b-c:2"),
    ] {
        assert_eq!(clean(Trees, file), graph, "{file}");
    }
    assert!(notes(Trees, "graph { a -- b [key=k]; a -- b [key=k] }").contains("leaves out 1 of 2"));
}

#[test]
fn dot_has_scopes_and_defaults() {
    for (file, graph) in [
        ("graph { subgraph x { subgraph s { a } } subgraph y { subgraph s { b } -- c } }", "3; b-c"),
        ("graph { subgraph s { a } subgraph s { b } -- c }", "3; a-c b-c"),
        ("graph { subgraph s { edge [weight=4] } a -- b; subgraph s { b -- c } }", "3; a-b:1 b-c:4"),
        ("graph { edge [weight=4]; a -- b; b -- c [weight=\"\"] }", "3; a-b:4 b-c:1"),
        ("graph { a -- b [weight=5]; b -- c }", "3; a-b:5 b-c:1"),
    ] {
        assert_eq!(clean(Trees, file), graph, "{file}");
    }
    let by_length = with(|options| options.weight = Some("len".into()));
    assert_eq!(shown(Trees, "graph { a -- b [len=5]; b -- c }", &by_length).unwrap().0, "3; a-b:5 b-c");
    assert!(notes(CycleCovers, "digraph { a -> b [dir=both] }").contains("dir only says how"));
}
