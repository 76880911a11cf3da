//! The columns, labels and comments of tables, and the labels and brackets of matrices.

mod instances;
mod reading;

use poly_problems::Problem::Trees;
use reading::*;

#[test]
fn labels_that_nearly_agree_get_a_note() {
    for (file, remark) in [
        ("source,target\nBob,Cy\ncy,Ann", r#""cy" and "Cy" differ only in case"#),
        ("Émile a\nÉMILE a", r#""Émile" and "ÉMILE" differ only in case"#),
        ("source,target\n1,2.0\n2,3.0", r#""2" and "2.0" are the same number"#),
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
