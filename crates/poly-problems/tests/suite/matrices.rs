//! The labels, scales and brackets of matrices, and the graphs that they stand for.

use crate::reading::*;
use poly_problems::Problem::{self, CycleCovers, Matchings, Trees};
use poly_problems::read::Format;

/// The graph and the notes.
fn as_matrix(problem: Problem, file: &str, header: Option<bool>) -> Result<(String, String), String> {
    let options = with(|options| (options.format, options.header) = (Some(Format::Matrix), header));
    shown(problem, file, &options).map_err(|error| error.to_string())
}

#[test]
fn a_corner_may_have_a_name() {
    let path = "3; 1-2:1 2-3:1";
    for header in ["id,1,2,3", "state,1,2,3", "from\\to,1,2,3", "state,V1,V2,V3"] {
        let file = format!("{header}\n1,0,1,0\n2,1,0,1\n3,0,1,0");
        assert_eq!(as_matrix(Trees, &file, None).unwrap().0, path, "{header}");
    }
    assert_eq!(clean(Trees, "state,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0"), path);
    assert_eq!(clean(Trees, "town,b,a\na,4,0\nb,0,4"), "2; a-b:4");
    assert_eq!(as_matrix(Matchings, "id,x,y\n17,1,2", None).unwrap().0, "3; 17-x:1 17-y:2");

    let (graph, notes) = as_matrix(Matchings, "x,y,z\n7,0,0\n8,0,0", None).unwrap();
    assert!(graph == "5; r1-x:7 r2-x:8" && notes.contains("leave its name blank"), "{graph}: {notes}");
    let all_numbers = "0 1 2 3\n1 0 1 0\n2 1 0 1\n3 0 1 0";
    assert!(as_matrix(Trees, all_numbers, None).unwrap().1.contains("`header = true`"));
    assert_eq!(as_matrix(Trees, all_numbers, Some(true)).unwrap().0, path);
}

#[test]
fn columns_may_be_numbered() {
    let (graph, notes) = as_matrix(Matchings, "worker,7,8\nAnn,4,0\nBob,0,5", None).unwrap();
    assert!(graph == "4; Ann-7:4 Bob-8:5" && notes.contains("`header = false`"), "{graph}: {notes}");
    let two_rows = "Ann,1,2\nBob,0,5";
    let (graph, notes) = as_matrix(Matchings, two_rows, None).unwrap();
    assert!(graph.ends_with(":5") && graph.starts_with("2; Ann-Ann:1") && notes.contains("`header = true`"));
    assert_eq!(as_matrix(Matchings, two_rows, Some(true)).unwrap().0, "3; Bob-2:5");
    assert_eq!(as_matrix(Matchings, ",0,1\nAnn,0,3\nBob,3,0", None).unwrap().0, "2; Ann-Bob:3");
    assert_eq!(as_matrix(Trees, ",0,1\nAnn,1,3\nBob,3,0", None).unwrap().0, "2; Ann-Ann:1 Ann-Bob:3");
    let titled = "Costs\nworker,1,2\nAnn,4,0\nBob,0,5";
    assert_eq!(as_matrix(Matchings, titled, Some(true)).unwrap().0, "4; Ann-1:4 Bob-2:5");
    let short_title = as_matrix(Trees, "Table 2\n0 3\n3 0", None).unwrap();
    assert!(short_title.0.starts_with("2;") && short_title.1.contains("though it holds numbers"));
    let long_title = "Costs of tasks\nworker x y\nAnn 4 0\nBob 0 5";
    assert_eq!(as_matrix(Matchings, long_title, None).unwrap().0, "4; Ann-x:4 Bob-y:5");
}

#[test]
fn a_bad_cell_does_not_make_its_row_a_header() {
    for (file, cause) in [
        ("worker,Cook,Clean\nAnn,n/a,1\nBob,3,7\nCy,9,4", r#"line 2: entry (1, 1) is "n/a""#),
        ("worker,Cook,Clean\nAnn,ill,1\nBob,3,7\nCy,9,4", r#"line 2: entry (1, 1) is "ill""#),
        ("worker,Cook,Clean\nAnn,ill,ill\nBob,3,7", r#"line 2: entry (1, 1) is "ill""#),
        ("Cook,Clean\n-,-\n3,7\n9,4", r#"line 2: entry (1, 1) is "-""#),
        ("x,5,2\n3,7,1\n9,4,1", r#"line 1: entry (1, 1) is "x""#),
        ("about 5,1,2\n3,7,1\n9,4,1", r#"line 1: entry (1, 1) is "about 5""#),
        ("x,5\n3,7", r#"line 1: entry (1, 1) is "x""#),
    ] {
        let error = as_matrix(Matchings, file, None).unwrap_err();
        assert!(error.starts_with(cause), "{file}: {error}");
    }
}

#[test]
fn a_symmetric_matrix_stored_as_general_is_undirected() {
    let market = |last: u32| {
        format!(
            "%%MatrixMarket matrix coordinate integer general\n3 3 5\n1 2 4\n2 1 4\n2 2 9\n3 2 5\n2 3 {last}"
        )
    };
    assert_eq!(clean(Trees, market(5)), "3; 1-2:4 2-2:9 3-2:5");
    assert_eq!(
        notes(Trees, market(5)),
        "the matrix is symmetric, so an entry and its mirror image are one edge"
    );
    assert_eq!(clean(CycleCovers, market(5)), "3; 1-2:4 2-1:4 2-2:9 3-2:5 2-3:5");
    assert_eq!(clean(Trees, market(6)), "3; 1-2:4 2-1:4 2-2:9 3-2:5 2-3:6");
    assert_eq!(clean(Trees, "%%MatrixMarket matrix array integer general\n2 2\n0\n3\n3\n0"), "2; 2-1:3");
}

#[test]
fn a_row_of_totals_gets_a_note() {
    let (_, notes) = as_matrix(Matchings, ",x,y\nAnn,1,2\nBob,3,4\nTotal,4,6", None).unwrap();
    assert_eq!(notes, r#""Total" is read as a vertex; if it holds totals, remove it"#);
}
