//! Adjacency lists, DOT, GML, GraphML, Pajek, HIF and JSON mean what their specifications and writers say.

use crate::reading::*;
use poly_problems::Problem::{CycleCovers, Trees};
use serde_json::json;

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

fn gml(header: &str, edges: [&str; 2]) -> String {
    let [first, second] = edges;
    format!(
        "graph [ {header} node [ id 0 ] node [ id 1 ] node [ id 2 ]
         edge [ source 0 target 1 {first} ] edge [ source 1 target 2 {second} ] ]"
    )
}

#[test]
fn gml_keeps_names_apart_by_case() {
    let by_c = with(|options| options.weight = Some("c".into()));
    for (edges, graph) in [
        (["C 2 c 5", "C 3 c 7"], "3; 0-1:5 1-2:7"),
        (["C 2", "C 3 c 7"], "3; 0-1 1-2:7"),
        (["C 2", "C 3"], "3; 0-1:2 1-2:3"),
        (["c 2 c 4", "c 3"], "3; 0-1 1-2:3"),
    ] {
        assert_eq!(shown(Trees, gml("", edges), &by_c).unwrap().0, graph);
    }
    assert_eq!(clean(Trees, gml("", ["value 2", "value 3"])), "3; 0-1:2 1-2:3");
    assert_eq!(clean(Trees, gml("", ["value 2 weight 4", "value 3"])), "3; 0-1:4 1-2");
}

#[test]
fn gml_has_directions_of_single_edges_and_named_characters() {
    assert_eq!(clean(CycleCovers, gml("directed 1", ["directed 1", "directed 0"])), "3; 0-1 1-2 2-1");
    assert_eq!(clean(CycleCovers, gml("", ["", "directed 1"])), "3; 0-1 1-2 1-0");
    assert!(refusal(Trees, gml("directed yes", ["", ""])).contains("line 1: directed must be 0 or 1"));
    let file =
        r#"graph [ node [ id 0 label "&iexcl;Zo&euml; &amp; R&D;&yuml;" ] edge [ source 0 target 0 ] ]"#;
    assert_eq!(clean(Trees, file), "1; ¡Zoë & R&D;ÿ-¡Zoë & R&D;ÿ");
}

#[test]
fn graphml_keeps_names_apart_by_case_and_has_gephis_directions() {
    let file = "<graphml>
        <key id='small' for='edge' attr.name='weight'><default>7</default></key>
        <key id='big' for='edge' attr.name='Weight'><default>9</default></key>
        <graph edgedefault='undirected'><node id='a'/><node id='b'/>
        <edge source='a' target='b' type='directed'><data key='small'>2</data><data key='big'>3</data></edge>
        <edge source='a' target='b'/>
        <edge source='a' target='a'><data key='small'>&lt;none&gt;</data></edge></graph></graphml>";
    assert_eq!(clean(CycleCovers, file), "2; a-b:2 a-b:7 a-a b-a:7");
    let capital = with(|options| options.weight = Some("Weight".into()));
    assert_eq!(shown(Trees, file, &capital).unwrap().0, "2; a-b:3 a-b:9 a-a:9");
}

#[test]
fn pajek_has_titles_escapes_and_a_default_weight() {
    let titled = "My network\n*Vertices 3\n*Edges\n1 2\n2 3";
    assert_eq!(clean(Trees, titled), "3; 1-2 2-3");
    assert_eq!(notes(Trees, titled), "the text up to line 1 is read as a title");
    let labelled =
        "*Vertices 3\n1 \"say \"hi\" now\" 0 0 ic \"Red\"\n2 \"&#268;rt\"\n3 \"C:\\\"\n*Edgeslist\n1 2 3";
    assert_eq!(clean(Trees, labelled), "3; say \"hi\" now-Črt say \"hi\" now-C:\\");
    let weighted = "*Vertices 2\n*Edges\n1 2 5 c Red\n1 2\n1 2 c Blue\n1 2 [1-4]\n1 2 heavy";
    assert_eq!(clean(Trees, weighted), "2; 1-2:5 1-2:1 1-2:1 1-2:1 1-2");
}

#[test]
fn hif_has_arcs_and_loops() {
    let file = |incidences: [(u32, &str); 2]| {
        let incidences = incidences.map(|(node, role)| json!({"edge": 0, "node": node, "direction": role}));
        json!({"network-type": "directed", "incidences": incidences}).to_string()
    };
    assert_eq!(clean(CycleCovers, file([(1, "tail"), (1, "head")])), "1; 1-1");
    assert_eq!(clean(CycleCovers, file([(1, "head"), (2, "tail")])), "2; 2-1");
    assert_eq!(clean(Trees, file([(1, "head"), (2, "head")])), "2; 1-2");
    assert!(
        refusal(CycleCovers, file([(1, "head"), (2, "head")])).starts_with("edge 0: this edge has two heads")
    );
    let untyped = r#"{"incidences":[{"edge":0,"node":1,"direction":"head"},{"edge":0,"node":2}]}"#;
    assert_eq!(clean(CycleCovers, untyped), "2; 2-1");
}

#[test]
fn the_json_of_gephi_and_rustworkx() {
    let graphology = |kind: &str| {
        let edges = [
            json!({"key": "e", "source": "b", "target": "a", "attributes": {"weight": 2}}),
            json!({"source": "a", "target": "b", "undirected": kind == "mixed", "attributes": {"weight": 3}}),
        ];
        json!({"options": {"type": kind}, "nodes": [{"key": "a"}, {"key": "b"}], "edges": edges}).to_string()
    };
    assert_eq!(clean(CycleCovers, graphology("directed")), "2; b-a:2 a-b:3");
    assert_eq!(clean(CycleCovers, graphology("mixed")), "2; b-a:2 a-b:3 b-a:3");
    assert_eq!(clean(CycleCovers, graphology("undirected")), "2; b-a:2 a-b:3 a-b:2 b-a:3");
    assert_eq!(
        clean(Trees, r#"{"nodes":[{"key":5},{"key":0}],"edges":[{"source":0,"target":5}]}"#),
        "2; 0-5"
    );
    assert_eq!(clean(Trees, r#"{"nodes":[{"key":"a"}],"edges":[]}"#), "1;");
    let rustworkx = r#"{"directed":true,"attrs":null,"nodes":[{"id":0,"data":null},{"id":2,"data":null}],
        "links":[{"source":2,"target":0,"id":0,"data":{"weight":"1.5"}},{"source":0,"target":2,"id":1,"data":null}]}"#;
    assert_eq!(clean(CycleCovers, rustworkx), "2; 2-0:1.5 0-2");
}

fn as_named(name: &str, file: &str) -> Result<(String, String), String> {
    shown(Trees, file, &with(|options| options.path = Some(name.into()))).map_err(|error| error.to_string())
}

#[test]
fn adjacency_lists_have_punctuation_and_list_an_edge_from_either_end() {
    for file in [
        "1 : 2 3\n2 : 1 3\n3 : 1 2",
        "1: 2 3\n2: 3\n3",
        "1: 2, 3\n2: 1, 3\n3: 1, 2",
        "1: 2,3\n2: 3\n3:",
        "1:2 3\n2:3\n3:",
        "1:2,3\n2:1,3\n3:1,2",
        "1: [2, 3]\n2: [3]\n3: []",
        "1 -> 2 -> 3\n2 -> 3",
        "1 2 3\n2 1 3\n3 1",
    ] {
        assert_eq!(as_named("g.adjlist", file).unwrap().0, "3; 1-2 1-3 2-3", "{file}");
    }
    assert!(
        as_named("g.adjlist", "1 2 3\n2 1 3\n3 1").unwrap().1.contains(r#"line 2: "2" lists "3", but not"#)
    );
    assert_eq!(as_named("g.adjlist", "u:1 x y\nu:2 x").unwrap().0, "4; u:1-x u:1-y u:2-x");
    assert_eq!(as_named("g.adjlist", "1 2 2 1\n2 1 1").unwrap().0, "2; 1-2 1-2 1-1");
    assert!(refusal(Trees, "1: 2 3\n2: 1 3\n3: 1 2").contains("`format = AdjacencyList`"));
}

#[test]
fn multiline_adjacency_lists_are_known_by_content_or_extension() {
    let file = "0 2\n1 {'weight': 4}\n2 {}\n1 1\n2 {}\n2 0\n3 0";
    for name in ["g.txt", "g.adjlist", "g.multiline-adjlist"] {
        assert_eq!(as_named(name, file).unwrap().0, "4; 0-1:4 0-2 1-2", "{name}");
    }
    assert_eq!(as_named("g.multiline_adjlist", "a 1\nb\nb 0").unwrap().0, "2; a-b");
    assert_eq!(refusal(Trees, "0 3\n1 {}\n2 {}"), "line 1: the file ends before these 3 neighbours");
}
