//! What the libraries say of their settings reaches the user as the command's options.

use crate::harness::run;

#[test]
fn notes_and_errors_name_the_options_of_the_command() {
    let stored_zero = "%%MatrixMarket matrix coordinate integer symmetric\n2 2 1\n2 1 0";
    let cases = [
        ("trees", "", "--input-format graph6 reads"),
        ("trees", "0 1 1\n1 0 1\n1 1 0", "pass --input-format matrix or --input-format edge-list"),
        ("trees", "0 1 2\n1 2\n2", "pass --input-format adjacency-list or"),
        ("trees", "a b c d e", "pass --input-format matrix or adjacency-list"),
        ("trees", "a\nb", "--separator or --input-format may be needed"),
        ("trees", "u v\n1 2", "pass --header yes or --header no"),
        ("trees", "a b 1,5\nb c 2,5", "pass --separator space or --separator comma"),
        ("trees", "a b\nb a", "--merge-opposite reads"),
        ("trees", stored_zero, "--zeros absent leaves"),
        ("trees --zeros edges", "a b", "--zeros is for matrices"),
        ("trees --weight w", stored_zero, "leave out --weight"),
        ("matchings --input-format matrix", "0 7 1\n3 0 1", "--zeros edges reads"),
        ("hypertrees", "a b", "--only-triples leaves"),
        ("cycle-covers", "a -- b", "--undirected covers"),
    ];
    for (arguments, input, expected) in cases {
        let messages = run(&format!("count {arguments} -"), input).err;
        assert!(messages.contains(expected) && !messages.contains('`'), "{input:?}: {messages}");
    }
}

#[test]
fn a_matrix_is_doubted_in_the_same_words() {
    let messages = run("det -", "x 1 2\na 3 4\nb 5 6").err;
    assert!(messages.contains("--header no reads it as entries"), "{messages}");
}

#[test]
fn the_users_own_text_is_quoted_unchanged() {
    let messages = run("count trees -", "source,target,`header = true`\na,b,c").err;
    assert!(messages.contains(r#"the column "`header = true`" is ignored"#), "{messages}");
}
