//! Labels that are different vertices, but may be meant as one.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::{Graph, Weight};

/// A remark for each way in which two labels nearly agree.
pub(super) fn notes(graph: &Graph) -> impl Iterator<Item = String> {
    let encoding = twins(graph, normalized).map(|[label, _]| {
        format!(
            "two labels look like {label:?} but are encoded differently, and are read as different vertices"
        )
    });
    let remark = |how: &str, [one, other]: [String; 2]| {
        format!("the labels {one:?} and {other:?} {how}, and are read as different vertices")
    };
    let case = twins(graph, lower_case).map(|labels| remark("differ only in case", labels));
    let number = twins(graph, shortest_number).map(|labels| remark("are the same number", labels));
    let stray = twins(graph, trimmed).map(|labels| remark("differ only in blanks or a full stop", labels));
    [encoding, case, number, stray].into_iter().flatten()
}

/// The first two labels with the same plain form. `plain` may give `None` for a label that is plain already.
fn twins(graph: &Graph, plain: fn(&str) -> Option<String>) -> Option<[String; 2]> {
    let mut label_of_form: HashMap<String, &String> = HashMap::new();
    graph.spelled_labels().iter().find_map(|label| {
        let form = plain(label).filter(|form| form != label)?;
        let twin = match graph.vertex(&form) {
            Some(_) => form,
            None => label_of_form.insert(form, label)?.clone(),
        };
        Some([twin, label.clone()])
    })
}

fn normalized(label: &str) -> Option<String> {
    (!label.is_ascii()).then(|| label.nfkc().collect())
}

fn lower_case(label: &str) -> Option<String> {
    label.contains(char::is_uppercase).then(|| label.to_lowercase())
}

fn trimmed(label: &str) -> Option<String> {
    let trimmed = label.trim().trim_end_matches('.');
    (trimmed != label).then(|| trimmed.into())
}

fn shortest_number(label: &str) -> Option<String> {
    /// Beyond this, a label such as `12e345` is a code, and long to write out.
    const MAX_EXPONENT: u32 = 40;
    let is_plain = !label.starts_with('0') && label.bytes().all(|byte| byte.is_ascii_digit());
    if is_plain || label.starts_with(char::is_alphabetic) {
        return None;
    }
    let number: Weight = label.parse().ok()?;
    (number.exponent.unsigned_abs() <= MAX_EXPONENT).then(|| number.to_string())
}
