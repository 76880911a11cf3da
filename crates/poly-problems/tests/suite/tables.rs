//! The columns, labels and comments of edge lists.

use crate::reading::*;
use poly_problems::Problem::{CycleCovers, Hypertrees, Trees};
use poly_problems::read::ReadOptions;

#[test]
fn labels_that_nearly_agree_get_a_note() {
    for (file, remark) in [
        ("source,target\nBob,Cy\ncy,Ann", r#""cy" and "Cy" differ only in case"#),
        ("Émile a\nÉMILE a", r#""Émile" and "ÉMILE" differ only in case"#),
        ("source,target\n1,2.0\n2,3.0", r#""2" and "2.0" are the same number"#),
        ("Rome a\nRome. a", r#""Rome" and "Rome." differ only in blanks or a full stop"#),
        ("07 a\n7.0 a", r#""07" and "7.0" are the same number"#),
        ("graph { 1000 -- \"1e3\" }", r#""1000" and "1e3" are the same number"#),
    ] {
        assert!(notes(Trees, file).contains(remark), "{file}: {}", notes(Trees, file));
    }
    assert_eq!(notes(Trees, "Ann Bob\nBob 1.0\n1.0 10"), "");
}

#[test]
fn a_label_may_start_as_a_comment_does() {
    for mark in ["%", "#", "//"] {
        let file = format!("source,target\n{mark} fat,b\nb,c\nc,{mark} fat");
        assert_eq!(clean(Trees, file), format!("3; {mark} fat-b b-c c-{mark} fat"));
        let doubtful = format!("source,target\n{mark} fat,b\nb,c");
        assert_eq!(clean(Trees, &doubtful), "2; b-c");
        assert!(notes(Trees, doubtful).contains(&format!("line 2: the {mark} starts a comment")));
        let commented = format!("{mark} roads, \"rails\na,b\n{mark} a,c\nb,c");
        assert_eq!((clean(Trees, &commented), notes(Trees, &commented)), ("3; a-b b-c".into(), "".into()));
    }
}

#[test]
fn the_ends_are_found_by_their_names() {
    for names in [
        "from_bus,to_bus",
        "fbus,tbus",
        "F_BUS,T_BUS",
        "bus0,bus1",
        "Bus1,Bus2",
        "hv_bus,lv_bus",
        "From Bus Number,To Bus Number",
        "node_from,node_to",
        "start_station_id,end_station_id",
        "from_account,to_account",
        "u,v",
    ] {
        let file = format!("line,{names}\n1,0,1\n2,1,2\n3,0,2");
        for header in [None, Some(true)] {
            let (graph, notes) = shown(CycleCovers, &file, &with(|options| options.header = header)).unwrap();
            assert_eq!(
                (graph.as_str(), notes.as_str()),
                ("3; 0-1 1-2 0-2", "the column \"line\" is ignored"),
                "{names}"
            );
        }
    }
    assert_eq!(clean(CycleCovers, "to_bus,valid_from,valid_to,from_bus\na,1,2,b"), "2; b-a");
    let by_length = with(|options| options.weight = Some("length_km".into()));
    assert_eq!(
        shown(Trees, ",name,from_bus,to_bus,length_km\n0,A,0,1,1.5", &by_length).unwrap().0,
        "2; 0-1:1.5"
    );
    assert_eq!(clean(Trees, "bus1 bus2\nbus3 bus4"), "4; bus1-bus2 bus3-bus4");
    assert_eq!(clean(Trees, "v w\nv u"), "3; v-w v-u");
}

#[test]
fn ends_in_doubt_name_the_option() {
    let with_header = with(|options| options.header = Some(true));
    let by_length = with(|options| options.weight = Some("km".into()));
    for (file, options) in [
        ("line,x,y\n1,0,1\n2,1,2", &with_header),
        ("edge_id,x,y,km\n1,0,1,5\n2,1,2,5", &by_length),
        (",id,x,y\n0,7,0,1\n1,8,1,2", &ReadOptions::default()),
    ] {
        assert!(
            shown(Trees, file, options).unwrap_err().to_string().contains("pass `ReadOptions::ends`"),
            "{file}"
        );
    }
    for (file, expected) in
        [("x,y,z\n1,2,3\n2,3,1", "3; 1-2:3 2-3:1"), ("start,end,from_bus,to_bus\n1,2,a,b", "2; a-b")]
    {
        let (graph, notes) = shown(Trees, file, &with_header).unwrap();
        assert_eq!(graph, expected);
        assert!(notes.contains("`ReadOptions::ends` chooses others"), "{notes}");
    }
    assert!(refusal(Trees, "l1,bus1,bus2\nl2,bus3,bus4").contains("`header = true`"));
    assert!(shown(Trees, "x,y,from_date,to_date\na,b,1,2", &with_header).is_err());
}

fn ends(columns: &str) -> ReadOptions {
    with(|options| options.ends = Some(columns.split(',').map(String::from).collect()))
}

#[test]
fn the_ends_are_chosen_by_name_or_number() {
    for (file, columns) in [
        ("id,x,y\n1,b,a\n2,c,b", "y,x"),
        ("Grid\nsource;target;X;Y\n1;1;b;a\n2;2;c;b", "y,x"),
        ("index,boss,age\na,b,3\nb,c,4", "index,boss"),
        ("1 b a 9\n2 c b 9", "3,2"),
        (",x,y\n0,b,a\n1,c,b", "3,2"),
        ("id,source,target\n1,b,a\n2,c,b", "3,2"),
    ] {
        assert_eq!(shown(CycleCovers, file, &ends(columns)).unwrap().0, "3; a-b b-c", "{file}");
    }
    assert_eq!(shown(Hypertrees, "n,x,y,z,weight\n1,a,b,c,2", &ends("z,y,x")).unwrap().0, "3; c-b-a:2");
    let mut weighted = ends("2,3");
    weighted.weight = Some("1".into());
    assert_eq!(shown(Trees, "5 1 2 0\n6 2 3 0", &weighted).unwrap().0, "3; 1-2:5 2-3:6");
    for (file, columns, cause) in [
        ("id,x,y\n1,b,a", "x,z", r#"line 1: there is no column "z" among ["id", "x", "y"]"#),
        ("id,x,y\n1,b,a", "x", "takes 2 different columns"),
        ("id,x,y\n1,b,a", "x,x", "takes 2 different columns"),
        ("id,x,y\n1,b,a", "0,1", "no column 0; they count from 1 to 3"),
        ("id,x,y\n1,b,a", "2,4", "no column 4"),
        ("id,x,y\n1,b,a", "2,3", "`header = true`"),
        ("graph { x -- y }", "x,y", "is for edge lists, and this is read as DOT"),
    ] {
        let error = shown(Trees, file, &ends(columns)).unwrap_err().to_string();
        assert!(error.contains(cause), "{columns}: {error}");
    }
}

#[test]
fn weights_may_be_names() {
    for file in ["s0 s1 k01\ns1 s2 k12", "s0,s1,alpha\ns1,s2,2*beta", "s0 -> s1 k\ns1 -> s2 sqrt(2)"] {
        assert_eq!(clean(CycleCovers, file), "3; s0-s1 s1-s2", "{file}");
        assert!(notes(CycleCovers, file).contains("a weight that is no number"), "{file}");
    }
    for (file, cause) in [
        ("a b c\nb c d\nc d a", "line 1: the weight \"c\" is no number, but a vertex"),
        ("Rome Oslo\nRome New York", "line 2: the weight \"York\" is not a decimal"),
        ("x1 x2 w1\na b 3\nb c 4", "`header = true`"),
    ] {
        assert!(refusal(Trees, file).contains(cause), "{}", refusal(Trees, file));
    }
}

#[test]
fn a_row_of_units_and_a_code_fence_are_no_edges() {
    for units in ["-,-,km", ",,[km]"] {
        let file = format!("from_bus,to_bus,length\n{units}\n1,2,5");
        assert_eq!(clean(Trees, &file), "2; 1-2:5");
        assert_eq!(notes(Trees, file), "line 2 is read as the units of the columns");
    }
    assert_eq!(clean(Trees, "source,target\n-,-\n-,+"), "2; --- --+");
    assert_eq!(clean(Trees, "```csv\nsource,target\na,b\n```\n"), "2; a-b");
    assert!(refusal(Trees, "\n```\na b\na b c d\n```").starts_with("line 4:"));
}
