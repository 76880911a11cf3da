//! Every format round-trips, untidy text reads as clean text, and no bytes make a reader panic.

use std::io::Write;

use crate::instances::*;
use crate::reading::*;
use poly_problems::read::{self, Format, ReadOptions};
use poly_problems::{Graph, Problem};
use proptest::prelude::*;
use serde_json::json;

fn six_bits(prefix: &str, vertices: usize, bits: impl Iterator<Item = bool>, padding: bool) -> Vec<u8> {
    let bits: Vec<bool> = bits.collect();
    let data = bits
        .chunks(6)
        .map(|six| 63 + (0..6).fold(0, |value, at| value << 1 | u8::from(*six.get(at).unwrap_or(&padding))));
    let size = if vertices < 63 {
        vec![vertices as u8 + 63]
    } else {
        vec![126, 63, 63 + (vertices >> 6) as u8, 63 + (vertices & 63) as u8]
    };
    prefix.bytes().chain(size).chain(data).chain([b'\n']).collect()
}

/// The graph in every format that keeps the order of edges and their weights, with vertices labelled from 1.
fn ordered_files(graph: &Graph) -> Vec<(Format, String)> {
    let (n, m, is_triples) = (graph.vertices(), graph.edges(), graph.arity() == 3);
    let edges = || {
        (0..m as u32).map(|edge| {
            (
                graph.ends(edge).iter().map(|end| (end + 1).to_string()).collect::<Vec<_>>(),
                graph.weight(edge).unwrap(),
            )
        })
    };
    let lines = |line: &dyn Fn(&[String], String) -> String| {
        edges().map(|(ends, weight)| line(&ends, weight.to_string()) + "\n").collect::<String>()
    };
    let each_vertex = |line: &dyn Fn(usize) -> String| (1..=n).map(line).collect::<String>();
    let element = |ends: &[String], weight: String| match ends {
        [a, b] => format!("<edge source='{a}' target=\"{b}\"><data key='w'> {weight} </data></edge>"),
        _ => format!(
            "<hyperedge>{}<data key='w'>{weight}</data></hyperedge>",
            ends.iter().map(|end| format!("<endpoint node='{end}'/>")).collect::<String>()
        ),
    };
    let graphml = format!(
        "<graphml><key id='w' attr.name='weight'/><graph>{}{}</graph></graphml>",
        each_vertex(&|v| format!("<node id='{v}'/>")),
        lines(&element)
    );
    let mut files = vec![
        (Format::GraphMl, graphml),
        (
            Format::EdgeList,
            each_vertex(&|v| format!("{v}\n"))
                + &lines(&|ends, weight| format!("{} {weight}", ends.join(" "))),
        ),
    ];
    let number = |weight: poly_problems::Weight| weight.to_string().parse::<f64>().unwrap();
    if is_triples {
        files.push((
            Format::Hmetis,
            format!("% c\n{m} {n} 1\n{}", lines(&|ends, weight| format!("{weight} {}", ends.join(" ")))),
        ));
        let incidences: Vec<_> = edges()
            .enumerate()
            .flat_map(|(edge, (ends, _))| {
                ends.into_iter().map(move |node| json!({"edge": edge, "node": node}))
            })
            .collect();
        let weights: Vec<_> = edges()
            .enumerate()
            .map(|(edge, (_, weight))| json!({"edge": edge, "weight": number(weight)}))
            .collect();
        let nodes: Vec<_> = (1..=n).map(|v| json!({"node": v.to_string()})).collect();
        if edges().all(|(ends, _)| ends[0] != ends[1] && !ends[..2].contains(&ends[2])) {
            files.push((
                Format::Hif,
                json!({"incidences": incidences, "edges": weights, "nodes": nodes}).to_string(),
            ));
        }
    } else {
        files.push((
            Format::Dimacs,
            format!("c x\np sp {n} {m}\n{}", lines(&|ends, weight| format!("a {} {weight}", ends.join(" ")))),
        ));
        files.push((
            Format::MatrixMarket,
            format!(
                "%%MatrixMarket matrix coordinate real general\n{n} {n} {m}\n{}",
                lines(&|ends, weight| format!("{} {weight}", ends.join(" ")))
            ),
        ));
        let links: Vec<_> = edges()
            .map(|(ends, weight)| json!({"source": ends[0], "target": ends[1], "weight": number(weight)}))
            .collect();
        files.push((Format::NodeLink, json!({"nodes": (1..=n).map(|v| json!({"id": v.to_string()})).collect::<Vec<_>>(), "links": links}).to_string()));
    }
    files
}

/// The simple graph or digraph in the formats that sort their edges, each with what it should read as.
fn packed_files(n: usize, has: impl Fn(usize, usize) -> bool + Copy) -> Vec<(Vec<u8>, String)> {
    let pairs = || (0..n).flat_map(|j| (0..j).map(move |i| (i, j)));
    let arcs = || (0..n * n).map(|k| (k / n, k % n));
    let text = |edges: &mut dyn Iterator<Item = (usize, usize)>, first: usize| {
        format!("{n};{}", edges.map(|(i, j)| format!(" {}-{}", i + first, j + first)).collect::<String>())
    };
    let width = usize::BITS - (n - 1).leading_zeros();
    let item =
        |vertex: usize| std::iter::once(false).chain((0..width).rev().map(move |bit| vertex >> bit & 1 == 1));
    // Every edge is preceded by a jump to its larger end, and a last jump makes the padding harmless.
    let mut current = 0;
    let mut jump = |j: usize| (std::mem::replace(&mut current, j) < j).then_some(j);
    let mut items: Vec<usize> =
        pairs().filter(|&(i, j)| has(i, j)).flat_map(|(i, j)| jump(j).into_iter().chain([i])).collect();
    items.extend(jump(n - 1));
    let neighbours = |v: usize| {
        (0..n).filter(move |&w| w != v && has(v.min(w), v.max(w))).map(|w| w as u16 + 1).chain([0])
    };
    let code = || std::iter::once(n as u16).chain((0..n).flat_map(neighbours));
    let (edges, by_rows) = (
        text(&mut pairs().filter(|&(i, j)| has(i, j)), 0),
        text(&mut arcs().filter(|&(i, j)| i < j && has(i, j)), 1),
    );
    vec![
        (six_bits("", n, pairs().map(|(i, j)| has(i, j)), false), edges.clone()),
        (six_bits(":", n, items.into_iter().flat_map(item), true), edges),
        (
            six_bits(">>digraph6<<&", n, arcs().map(|(i, j)| has(i, j)), false),
            text(&mut arcs().filter(|&(i, j)| has(i, j)), 0),
        ),
        (
            b">>planar_code<<".iter().copied().chain(code().map(|number| number as u8)).collect(),
            by_rows.clone(),
        ),
        (b">>planar_code le<<\0".iter().copied().chain(code().flat_map(u16::to_le_bytes)).collect(), by_rows),
    ]
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn formats_with_ordered_edges_round_trip(arity in 2..4usize, vertices in 1..9u32, edges in 0..9usize, seed: u64) {
        let graph = random_graph(arity, vertices, edges, &mut rng(seed));
        let (problem, mut relabelled) = (if arity == 3 { Problem::Hypertrees } else { Problem::CycleCovers }, Graph::new(arity).unwrap());
        (1..=vertices).for_each(|vertex| _ = relabelled.add_vertex(&vertex.to_string()));
        (0..graph.edges() as u32).for_each(|edge| _ = relabelled.add_edge(graph.ends(edge), graph.weight(edge)));
        for (format, file) in ordered_files(&graph) {
            assert_eq!(shown(problem, &file, &with(|options| options.format = Some(format))).unwrap().0, describe(&relabelled), "{file}");
            assert!(format == Format::Hmetis && edges == 0 || clean(problem, &file) == describe(&relabelled), "{file}");
        }
    }

    #[test]
    fn packed_formats_round_trip(n in prop_oneof![1..10usize, 60..70usize], seed: u64) {
        for (file, expected) in packed_files(n, |i, j| (seed ^ (i * 71 + j) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 62 == 0) {
            assert_eq!(clean(Problem::Trees, file), expected);
        }
    }

    #[test]
    fn no_reader_panics_on_damaged_files(arity in 2..4usize, which: usize, cut: usize, at: usize, byte: u8, seed: u64) {
        let ordered = ordered_files(&random_graph(arity, 5, 4, &mut rng(seed))).into_iter().map(|file| file.1.into_bytes());
        let mut files: Vec<_> = ordered.chain(packed_files(7, |i, j| i + j > 5).into_iter().map(|file| file.0)).collect();
        let mut file = files.swap_remove(which % files.len());
        read_as_anything(&file[..cut % file.len()]);
        let at = at % file.len();
        file[at] = byte;
        read_as_anything(&file);
    }

    #[test]
    fn no_reader_panics_on_arbitrary_bytes(bytes: Vec<u8>, text in "([ab01 ,;\t\n\"#%{}()\\[\\]:~é]|source|target|weight|->|graph|\\*Vertices ){0,30}") {
        read_as_anything(&bytes);
        read_as_anything(text.as_bytes());
    }
}

#[test]
fn the_examples_of_nautys_specification() {
    assert_eq!(clean(Problem::Trees, "DQc"), "5; 0-2 1-3 0-4 3-4");
    assert_eq!(clean(Problem::Trees, ":Fa@x^"), "7; 0-1 0-2 1-2 5-6");
    assert_eq!(clean(Problem::CycleCovers, "&DI?AO?"), "5; 0-2 0-4 3-1 3-4");
    assert_eq!(clean(Problem::Trees, ":CwI\r\n;ov\n"), clean(Problem::Trees, ":CwI\n:Co`\n"));
}

#[test]
fn text_as_people_save_it() {
    let plain = "Zoë \"São Paulo\" 1.5\n\"São Paulo\" x -2\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{plain}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(plain.as_bytes()).unwrap();
    let texts = [
        plain,
        "\u{feff}Zoë\tSão Paulo\t1.5\r\n\r\nSão Paulo\tx\t-2\t\r\n",
        "Zoë, São Paulo, 1.5,\r,,,\r\"São Paulo\",x,-2 # last",
        "Roads, 2026\n\nWEIGHT;Target;Source\n1,5;São Paulo;Zoë\n-2;x;São Paulo\n",
        "sep=;\nZoë;São Paulo;1,50\nSão Paulo;x;-2",
        ",source,target,colour,weight\n0,Zoë,São Paulo,red,1.5\n1,São Paulo,x,,-2",
        "Zoë \"São Paulo\" {'a': \"'weight': 9, (\", 'weight': np.float64(1.5)}\n\"São Paulo\" x {'weight': -2}",
    ];
    let encoded = [
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, ""),
        plain.chars().map(|character| character as u8).collect(),
        gzip.finish().unwrap(),
    ];
    for file in texts.into_iter().map(|text| text.as_bytes().to_vec()).chain(encoded) {
        assert_eq!(
            clean(Problem::Trees, &file),
            "3; Zoë-São Paulo:1.5 São Paulo-x:-2",
            "{}",
            String::from_utf8_lossy(&file)
        );
    }
    assert_eq!(clean(Problem::Trees, "(0, 0) (0, 1) {}\n東 \"a\"\"#\""), "4; (0, 0)-(0, 1) 東-a\"#");
}

#[test]
fn what_is_in_doubt_names_the_option() {
    for (file, option, settled) in [
        ("4 2\n1 2\n2 3", "`header = true`", "4; 1-2 2-3"),
        ("u v\n1 2", "`header = true`", "2; 1-2"),
        ("My roads\na,b\nb,c", "`header = true`", "3; a-b b-c"),
        ("source sink\nsource a", "`header = true`", "2; source-a"),
        ("a b 1,5\nb c 2,5", "`separator = Space`", "2; b-c:2.5"),
    ] {
        assert!(refusal(Problem::Trees, file).contains(option), "{file}");
        let options = with(|options| {
            (options.header, options.separator) =
                (Some(true), file.contains("1,5").then_some(read::Separator::Space))
        });
        assert_eq!(shown(Problem::Trees, file, &options).unwrap().0, settled);
    }
    assert_eq!(
        shown(Problem::Trees, "4 2\n1 2\n2 3", &with(|options| options.header = Some(false))).unwrap().0,
        "4; 4-2 1-2 2-3"
    );
}

#[test]
fn directions_and_sizes_of_edges() {
    let (graph, notes) =
        shown(Problem::CycleCovers, "p edge 2 2\ne 1 2\ne 2 2", &ReadOptions::default()).unwrap();
    assert!(graph == "2; 1-2 2-2 2-1" && notes.contains("undirected"));
    let (graph, notes) = shown(Problem::Trees, "a b\nb c\nb a\nc b", &ReadOptions::default()).unwrap();
    assert!(graph == "3; a-b b-c b-a c-b" && notes.contains("`merge_opposite = true`"));
    assert_eq!(
        shown(Problem::Trees, "a b\nb c\nb a\nc b", &with(|options| options.merge_opposite = true))
            .unwrap()
            .0,
        "3; a-b b-c"
    );
    let incidences =
        [[1, 1], [1, 2], [1, 3], [2, 3], [2, 4]].map(|[edge, node]| json!({"edge": edge, "node": node}));
    let hif = json!({"incidences": incidences}).to_string();
    assert_eq!(clean(Problem::Hypertrees, &hif), "4; 1-2-3 3-4");
    assert_eq!(refusal(Problem::Trees, &hif), "edge 1: this edge has 3 vertices, not 2");
    let (graph, notes) =
        shown(Problem::Hypertrees, &hif, &with(|options| options.only_triples = true)).unwrap();
    assert!(graph == "3; 1-2-3" && notes.contains("1 of 2 edges and 1 of 4 vertices"));
}

#[test]
fn labels_that_only_look_alike() {
    assert_eq!(clean(Problem::Trees, "a,b\nNew York,a\nNew\u{a0}York,b"), "3; a-b New York-a New York-b");
    assert!(
        shown(Problem::Trees, "é a\ne\u{301} a", &ReadOptions::default())
            .unwrap()
            .1
            .contains("encoded differently")
    );
}

#[test]
fn limits_and_hostile_files() {
    let entity =
        "<!DOCTYPE x [<!ENTITY e SYSTEM 'other.txt'>]><graphml><graph><node id='&e;'/></graph></graphml>";
    for (file, cause) in [
        ("p edge 1000000000000 1\ne 1 2", "above the limit"),
        (":~~~~~~~~", "above the limit"),
        (
            "%%MatrixMarket matrix coordinate pattern symmetric\n1000000000000 1000000000000 0",
            "above the limit",
        ),
        (entity, "entities are not expanded"),
        (&format!("<graphml>{}", "<a>".repeat(1000)), "limit of 256"),
        (&format!("{{\"incidences\":{}", "[".repeat(1000)), "recursion limit"),
        ("{\"incidences\":[{\"edge\":1,\"node\":1},{\"edge\":1,\"node\":\"1\"}]}", "one type"),
        ("DQc\nDQ\nDQc", "line 2: 5 vertices take 2 characters"),
        (&format!("graph {}", "{".repeat(1000)), "limit of 128"),
        (&format!("graph [{}", "a [".repeat(1000)), "limit of 128"),
        ("*Vertices 1000000000000", "above the limit"),
        ("%%MatrixMarket matrix coordinate pattern general\n9000000 1 0", "above the limit"),
    ] {
        assert!(refusal(Problem::Trees, file).contains(cause), "{}", refusal(Problem::Trees, file));
    }
}
