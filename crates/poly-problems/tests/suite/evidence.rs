//! Files as pandas, R, networkx, igraph and SciPy write them are read by their evidence, or refused by name.

use crate::instances::*;
use crate::reading::*;
use poly_arith::{Rationals, Ring};
use poly_linalg::{Form, rational};
use poly_problems::Problem::{self, CycleCovers, Matchings, Trees};
use poly_problems::read::{self, Format, ReadOptions, Zeros};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::SliceRandom;
use serde_json::json;

fn named(name: &str) -> ReadOptions {
    with(|options| options.path = Some(name.into()))
}

const TRIANGLE: &str = "3; 0-1 1-2 0-2";

#[test]
fn a_cell_may_hold_what_separates_or_comments_elsewhere() {
    for (file, graph) in [
        ("Source,Target,Note\na,b,met\nb,c,met; wrote\na,c,\"two\nlines, # here\"", "3; a-b b-c a-c"),
        ("source,target\nHall,Room #1\nHall,Room #2", "3; Hall-Room #1 Hall-Room #2"),
        ("Room # a,Hall\nHall,Room # b", "3; Room # a-Hall Hall-Room # b"),
        ("Source,Target\nAnn [a,Bob\nBob,Ann [a", "2; Ann [a-Bob Bob-Ann [a"),
        ("source,target\na\tb,c\nc,d", "3; a\tb-c c-d"),
        ("source\ttarget\nC#\tDoe, J.\nF#\tC#", "3; C#-Doe, J. F#-C#"),
        ("source,target\n#rust,#go\n#go,c", "3; #rust-#go #go-c"),
        ("# roads\na,b # first, of two\n#a,c\nb,c # last", "3; a-b b-c"),
        ("(0, 0),(0, 1),{'a': 1, 'weight': 2}", "2; (0, 0)-(0, 1):2"),
        ("\tsource\ttarget\n0\tAnn Lee\tb\n1\tAnn Lee\tc", "3; Ann Lee-b Ann Lee-c"),
        ("0,Ann Lee,b\n1,Ann Lee,c\n2,Ann Lee,d", "4; Ann Lee-b Ann Lee-c Ann Lee-d"),
        ("1 2\n2\t3\n3\t4", "4; 1-2 2-3 3-4"),
        ("%comment\n1 2\n// more\n2 3", "3; 1-2 2-3"),
    ] {
        assert_eq!(clean(Trees, file), graph, "{file}");
    }
}

#[test]
fn indices_arrows_and_other_formats_of_a_triangle() {
    for file in [
        ",u,v\n0,0,1\n1,1,2\n2,0,2",
        ",0,1\n0,0,1\n1,1,2\n2,0,2",
        "Unnamed: 0,u,v\n3,0,1\n7,1,2\n8,0,2",
        "\"\",\"V1\",\"V2\"\n\"1\",0,1\n\"2\",1,2\n\"3\",0,2",
        "\"V1\" \"V2\"\n\"1\" 0 1\n\"2\" 1 2\n\"3\" 0 2",
        "0 -- 1\n1 -- 2\n0 -- 2",
        "0->1\n1->2\n2<-0",
        "strict graph G { /* c */ 0 -- 1 -- 2; 0:n -- {2} [color=\"a]\"] 1 -- 0 }",
        "Creator \"x\" graph [ node [ id 7 label \"0\" ] node [ id 8 name \"1\" ] node [ id 9 label \"&#50;\" ]
         edge [ source 7 target 8 ] edge [ source 8 target 9 ] edge [ target 9 source 7 ] ]",
        "*Vertices 3\n1 \"0\" 0.1 0.2\n2 1\n3 2\n*Edges\n1 2 c Blue\n*Edgeslist\n2 3\n1 3",
    ] {
        assert_eq!(clean(Trees, file), TRIANGLE, "{file}");
    }
    let with_header = with(|options| options.header = Some(true));
    assert_eq!(shown(Trees, ",u,v\n0,0,1\n1,1,2\n2,0,2", &with_header).unwrap().0, TRIANGLE);
    assert_eq!(shown(Trees, "0,1\n0,1\n1,2\n0,2", &with_header).unwrap().0, TRIANGLE);
    assert_eq!(shown(Trees, "0 1 2\n1 2\n2", &named("g.adjlist")).unwrap().0, "3; 0-1 0-2 1-2");
    assert_eq!(shown(Trees, "3 3\n2 3\n1 3\n1 2", &named("g.graph")).unwrap().0, "3; 1-2 1-3 2-3");
    assert_eq!(shown(Trees, "1 2\n2 3\n3 1", &named("g.graph")).unwrap().0, "3; 1-2 2-3 3-1");
    assert_eq!(clean(Trees, "4 2 011\n7 2 5\n7 1 5 3 6\n7 2 6\n7"), "4; 1-2:5 2-3:6");
    assert_eq!(clean(Trees, "p td 3 2\n1 2\n2 3"), "3; 1-2 2-3");
    assert_eq!(clean(Trees, "p ocr 1 2 2\n1 2\n1 3"), "3; 1-2 1-3");
    assert_eq!(clean(Matchings, "% bip unweighted\n1 1\n1 2"), "3; r1-c1 r1-c2");
}

#[test]
fn node_link_by_name_and_without_parallel_edges() {
    let by_name =
        r#"{"directed":false,"nodes":[{"name":2},{"name":0},{"name":1}],"edges":[{"source":2,"target":0}]}"#;
    assert_eq!(clean(Trees, by_name), "3; 2-0");
    assert_eq!(
        clean(Trees, r#"{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":0}]}"#),
        "2; b-a"
    );
    let simple = r#"{"multigraph":false,"links":[{"source":"a","target":"b"},{"source":"b","target":"a","weight":3}]}"#;
    assert_eq!(clean(Trees, simple), "2; a-b:3");
}

#[test]
fn ordinary_doubts_get_a_note_with_the_option() {
    for (problem, file, option) in [
        (Trees, "0,1\n0,1\n1,2\n0,2", "`header = true`"),
        (Matchings, "", "`format = Graph6`"),
        (Trees, "4 1 3\n2 0 5\n3 2 2", "`format = Matrix`"),
        (Trees, "%%MatrixMarket matrix coordinate integer symmetric\n2 2 1\n2 1 0", "`zeros = Absent`"),
        (CycleCovers, "%%MatrixMarket matrix array integer general\n2 2\n0\n7\n3\n0", "`zeros = Edges`"),
    ] {
        let notes = shown(problem, file, &ReadOptions::default()).unwrap().1;
        assert!(notes.contains(option), "{file}: {notes}");
    }
}

#[test]
fn other_formats_are_refused_by_name() {
    for (file, name) in [
        (&b"0 1 1\n1 0 1\n1 1 0"[..], "`format = Matrix`"),
        (b"0 1 2\n1 2\n2", "`format = AdjacencyList`"),
        (b"#x.py\n# GMT now\n# \nAnn Lee b\nb", "labels hold blanks"),
        (b"1 pp 2\n2 pp 3", "SIF"),
        (b"a|b\nb|c", "one label"),
        (b"[(0, 1), (0, 2), (1, 2)]", "Python"),
        (b"<?xml version='1.0'?><gexf><graph/></gexf>", "GEXF"),
        (br#"{"data":[],"elements":{"nodes":[],"edges":[]}}"#, "Cytoscape"),
        (b"\xfd7zXZ\0\0\x04", "xz"),
        (b"PK\x03\x04..xl/workbook.xml", "Excel"),
        (b"source,target\na,#N/A", "#N/A"),
    ] {
        assert!(refusal(Trees, file).contains(name), "{}", refusal(Trees, file));
    }
    assert!(shown(Trees, "# a\nb\nc", &named("g.lgl")).unwrap_err().to_string().contains("LGL"));
}

#[test]
fn matrices_are_adjacency_or_bipartite() {
    let matrix = |problem: Problem, file: &str, zeros: Option<Zeros>| {
        let options = with(|options| (options.format, options.zeros) = (Some(Format::Matrix), zeros));
        shown(problem, file, &options).unwrap().0
    };
    assert_eq!(matrix(Trees, "0 1 1\n1 0 2\n1 2 0", None), "3; 1-2:1 1-3:1 2-3:2");
    assert_eq!(matrix(CycleCovers, "[[0, 5], [5, 0]]", None), "2; 1-2:5 2-1:5");
    assert_eq!(matrix(CycleCovers, "a,b\n0,5\n6,0", Some(Zeros::Edges)), "2; a-a:0 a-b:5 b-a:6 b-b:0");
    assert_eq!(matrix(CycleCovers, ",b,a\na,1,0\nb,0,2", None), "2; a-b:1 b-a:2");
    assert_eq!(matrix(Matchings, "1 0 2\n0 3 0", None), "5; r1-c1:1 r1-c3:2 r2-c2:3");
    assert_eq!(matrix(Matchings, "who;x;y\nAnn;1,5;\nBob;;2", None), "4; Ann-x:1.5 Bob-y:2");
    assert_eq!(clean(Trees, ",a,b\na,0,1\nb,1,0"), "2; a-b:1");
    assert_eq!(
        clean(Matchings, "%MatrixMarket matrix array real general\n1 2\n1.5D+1\n2"),
        "3; r1-c1:15 r1-c2:2"
    );
}

#[test]
fn weights_are_picked_by_name_and_need_no_number_until_they_are_used() {
    let by_time = with(|options| options.weight = Some("time".into()));
    for file in [
        "source,target,weight,time\na,b,1,5",
        "u,v,time\na,b,5",
        "a b {'weight': 1, 'time': 5}",
        "graph { edge [time=5]; a -- b [weight=1] }",
        r#"{"links":[{"source":"a","target":"b","weight":1,"time":5}]}"#,
    ] {
        assert_eq!(shown(Trees, file, &by_time).unwrap().0, "2; a-b:5", "{file}");
    }
    for file in ["source,target,weight\na,b,1", "a b 1", "graph { a -- b }"] {
        assert!(shown(Trees, file, &by_time).unwrap_err().to_string().contains("time"), "{file}");
    }
    for file in [
        "a b inf",
        "a,b,NaN",
        "source,target,weight\na,b,heavy",
        r#"{"links":[{"source":"a","target":"b","weight":-Infinity}]}"#,
    ] {
        assert_eq!(clean(Trees, file), "2; a-b", "{file}");
    }
}

#[test]
fn a_call_is_a_weight_only_if_it_is_a_type_of_number() {
    for (value, graph) in [
        ("np.int64(3)", "2; a-b:3"),
        ("Decimal('0.1')", "2; a-b:0.1"),
        ("Fraction(-3, 4)", "2; a-b:-0.75"),
        ("1/8", "2; a-b:0.125"),
        ("sqrt(2)", "2; a-b"),
        ("3*sqrt(2)", "2; a-b"),
        ("np.exp(1)", "2; a-b"),
        ("2*np.float64(3)", "2; a-b"),
        ("(4)*x", "2; a-b"),
    ] {
        assert_eq!(clean(Trees, format!("a b {{'weight': {value}, 'n': 7}}")), graph, "{value}");
    }
}

#[test]
fn numbers_of_a_determinant() {
    let q = Rationals(Z);
    let determinant = |file: &str| {
        let matrix = read::matrix(&q, file.as_bytes(), &ReadOptions::default(), &mut Vec::new());
        matrix
            .map(|matrix| q.format(&rational::evaluate(&q, Form::Determinant, &matrix).unwrap()))
            .map_err(|e| e.to_string())
    };
    for file in [
        "[[1, 2], [3, 4]]",
        "[[1. 2.]\n [3. 4.]]",
        "Matrix([\n[1, 2],\n[3, 4]])",
        "{{1,2},{6/2,4}}",
        ",0,1\n0,1,2\n1,3,4",
        "0,1\n1,2\n3,4",
    ] {
        assert_eq!(determinant(file), Ok("-2".into()), "{file}");
    }
    assert_eq!(determinant("%%MatrixMarket matrix array unsigned-integer general\n1 1\n5"), Ok("5".into()));
    for (file, cause) in [
        ("2;1,5\n1;3.000", "\"3.000\" is ambiguous"),
        ("#DIV/0!,1\n2,3", "(1, 1) is \"#DIV/0!\""),
        ("1;2\n3;4,5,6", "\"4,5,6\""),
        ("[[1, 2], [3,, 4]]", "','"),
    ] {
        assert!(determinant(file).unwrap_err().contains(cause), "{file}: {:?}", determinant(file));
    }
}

const AWKWARD: [&str; 22] = [
    "a",
    "b",
    "7",
    "07",
    "New York",
    "Room #1",
    "#tag",
    "C#",
    "x;y",
    "Doe, J.",
    "tab\there",
    "Ann [a",
    "(0, 1)",
    "say \"hi\"",
    "%rate",
    "é東",
    "node",
    "a--b",
    "1,5",
    "{",
    "&amp;",
    "it's",
];

/// A multigraph without isolated vertices in every format that has labels, each with the file's name.
fn files(labels: &[&str], edges: &[(usize, usize, i32)]) -> Vec<(&'static str, String)> {
    let lines = |line: &dyn Fn(usize, usize, i32) -> String| {
        edges.iter().map(|&(a, b, w)| line(a, b, w) + "\n").collect::<String>()
    };
    let nodes =
        |line: &dyn Fn(usize) -> String| (0..labels.len()).map(|v| line(v) + "\n").collect::<String>();
    let doubled = |v: usize| format!("\"{}\"", labels[v].replace('"', "\"\""));
    let escaped = |v: usize| format!("\"{}\"", labels[v].replace('"', "\\\""));
    let entities = |v: usize| {
        format!("\"{}\"", labels[v].replace('&', "&amp;").replace('"', "&#34;").replace('\t', "&#9;"))
    };
    let mut files = vec![("g.txt", lines(&|a, b, w| format!("{} {} {w}", doubled(a), doubled(b))))];
    for separator in [",", ";", "\t"] {
        // Quoted only where it must be, as Python's csv module does it.
        let cell = |v: usize| {
            if labels[v].contains(separator) || labels[v].contains('"') {
                doubled(v)
            } else {
                labels[v].into()
            }
        };
        let row = |a: usize, b: usize, w: i32| [cell(a), cell(b), w.to_string()].join(separator);
        let header = ["source", "target", "weight"].join(separator);
        let indexed: String =
            lines(&row).lines().enumerate().map(|(i, row)| format!("{i}{separator}{row}\n")).collect();
        files.push(("g.csv", format!("{header}\n{}", lines(&row))));
        files.push(("g.csv", format!("{separator}{header}\n{indexed}")));
        files.push(("g.txt", lines(&|a, b, w| [doubled(a), doubled(b), w.to_string()].join(separator))));
    }
    files.push((
        "g.txt",
        format!(
            "digraph {{\n{}}}",
            lines(&|a, b, w| format!("{} -> {} [weight={w}];", escaped(a), escaped(b)))
        ),
    ));
    let gml_nodes = nodes(&|v| format!("node [ id {v} label {} ]", entities(v)));
    files.push((
        "g.txt",
        format!(
            "graph [ directed 1\n{gml_nodes}{}]",
            lines(&|a, b, w| format!("edge [ source {a} target {b} weight {w} ]"))
        ),
    ));
    let pajek_nodes = nodes(&|v| format!("{} \"{}\"", v + 1, labels[v].replace('"', "&#34;")));
    files.push((
        "g.net",
        format!(
            "*Vertices {}\n{pajek_nodes}*Arcs\n{}",
            labels.len(),
            lines(&|a, b, w| format!("{} {} {w}", a + 1, b + 1))
        ),
    ));
    let xml_edges = lines(&|a, b, w| {
        format!("<edge source={} target={}><data key='weight'>{w}</data></edge>", entities(a), entities(b))
    });
    files.push((
        "g.xml",
        format!(
            "<graphml><key id='weight'/><graph>{}{xml_edges}</graph></graphml>",
            nodes(&|v| format!("<node id={}/>", entities(v)))
        ),
    ));
    let ids: Vec<_> = labels.iter().map(|label| json!({"id": label})).collect();
    let links: Vec<_> = edges
        .iter()
        .map(|&(a, b, w)| json!({"source": labels[a], "target": labels[b], "weight": w}))
        .collect();
    let list = |v: usize| {
        edges
            .iter()
            .filter(|edge| edge.0 == v)
            .map(|&(_, b, w)| json!({"id": labels[b], "weight": w}))
            .collect::<Vec<_>>()
    };
    files.push(("g.json", json!({"nodes": ids, "links": links}).to_string()));
    files.push((
        "g.json",
        json!({"directed": true, "nodes": ids, "adjacency": (0..labels.len()).map(list).collect::<Vec<_>>()})
            .to_string(),
    ));
    let weight =
        |a: usize, b: usize| edges.iter().find(|edge| (edge.0, edge.1) == (a, b)).map_or(0, |edge| edge.2);
    if edges.iter().all(|&(a, b, w)| weight(a, b) == w) {
        let cells = |cell: &dyn Fn(usize) -> String| {
            (0..labels.len()).map(|v| format!(",{}", cell(v))).collect::<String>()
        };
        files.push((
            "g.csv",
            format!(
                "\"\"{}\n{}",
                cells(&doubled),
                nodes(&|a| doubled(a) + &cells(&|b| weight(a, b).to_string()))
            ),
        ));
    }
    files
}

fn random_files(seed: u64) -> (Vec<(&'static str, String)>, String) {
    let (rng, mut labels) = (&mut rng(seed), AWKWARD);
    labels.shuffle(rng);
    let labels = &labels[..rng.random_range(2..6)];
    // Sorted by tail and head, which is the order of the formats that have one.
    let mut ends: Vec<_> =
        (0..labels.len() + 2).map(|v| (v % labels.len(), rng.random_range(0..labels.len()))).collect();
    ends.sort();
    let edges: Vec<_> = ends.into_iter().zip(10..).map(|((a, b), weight)| (a, b, weight)).collect();
    let text: String = edges.iter().map(|&(a, b, w)| format!(" {}-{}:{w}", labels[a], labels[b])).collect();
    (files(labels, &edges), format!("{};{text}", labels.len()))
}

#[test]
fn awkward_labels_come_back_or_the_file_is_refused() {
    let (mut read, mut refused) = (0, 0);
    for seed in 0..400 {
        let (files, graph) = random_files(seed);
        for (name, file) in files {
            match shown(CycleCovers, &file, &named(name)) {
                // A bare `#tag` at the start of a line may be an edge that was commented out. A note says so.
                Ok((_, notes)) if file.contains("\n#tag") && notes.contains("starts a comment") => {
                    refused += 1
                }
                Ok((found, notes)) => assert_eq!(found, graph, "{file}\n{notes}"),
                Err(_) => refused += 1,
            }
            read += 1;
        }
    }
    assert!(refused * 50 < read, "{refused} of {read} files were refused");
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn no_reader_panics_on_a_damaged_file(seed: u64, which: usize, cut: usize, at: usize, byte in 9..127u8) {
        let mut files: Vec<String> = random_files(seed).0.into_iter().map(|(_, file)| file).collect();
        files.extend(["3 2 011\n7 2 5\n7 1 5 3 6\n7 2 6", "[[1, 2], [3, 4]]", "*Vertices 3 1\n*Matrix\n1 2", "a,b\nx,1,2\ny,3,"].map(String::from));
        let mut file = files.swap_remove(which % files.len()).into_bytes();
        read_as_anything(&file[..cut % file.len()]);
        let at = at % file.len();
        file[at] = byte;
        read_as_anything(&file);
    }
}

#[test]
fn lone_labels_with_blanks_do_not_hide_the_separator() {
    let declared = "New York\nRome\nSan Jose\nNew York,Rome,3\nNew York,San Jose,3\nRome,San Jose,3";
    assert_eq!(clean(Trees, declared), "3; New York-Rome:3 New York-San Jose:3 Rome-San Jose:3");
    let isolated = "Rome,Oslo,Le Mans,3\nSan Jose,Oslo,Le Mans,1\nNew York";
    assert_eq!(clean(Problem::Hypertrees, isolated), "5; Rome-Oslo-Le Mans:3 San Jose-Oslo-Le Mans:1");
    let (_, notes) =
        shown(Matchings, "Le Mans,Rome\nSan Jose,Rome\nNew York", &ReadOptions::default()).unwrap();
    assert!(notes.contains("`separator = Comma`"), "{notes}");
}

#[test]
fn every_row_may_end_in_a_comment() {
    assert_eq!(clean(Trees, "2, 1\t#1 2\n2, 3  # from\tto"), "3; 2-1 2-3");
    assert_eq!(clean(Trees, "a b # one\nb d\t#two\nc d # from\tto"), "4; a-b b-d c-d");
    let read = |text: &str| {
        let rationals = Rationals(Z);
        read::matrix(&rationals, text.as_bytes(), &ReadOptions::default(), &mut Vec::new()).unwrap()
    };
    for text in ["1\t2\t#first\n3\t1/2\t# second", "1;2 # first\n3;1/2 #second", "1, 2 #x,y\n3, 1/2 # second"]
    {
        assert_eq!(read(text), read("1 2\n3 1/2"), "{text}");
    }
}

#[test]
fn a_label_between_tabs_may_end_in_a_hash() {
    assert_eq!(clean(Trees, "a\tC#\t1\nb\tC#\t2\nb\ta\t3"), "3; a-C#:1 b-C#:2 b-a:3");
    assert_eq!(clean(Trees, "C#\nF#\na\na\tC#\nF#\ta"), "3; a-C# F#-a");
}
