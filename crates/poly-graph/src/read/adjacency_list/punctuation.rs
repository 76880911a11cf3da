//! The punctuation of lists that people type and programs print, such as `1 : 2 3` and `1: [2, 3]`.

use std::collections::HashSet;

use crate::read::table::Row;

/// What may stand between a vertex and its neighbours.
const MARKS: [&str; 7] = [":", "->", "→", "=>", "--", "|", "="];

/// Leaves only labels in the rows. Whatever could be a part of a label is kept unless the other rows explain it.
pub(super) fn remove(rows: &mut [Row]) {
    if !remove_marks(rows) {
        return;
    }
    let heads: HashSet<String> = rows.iter().map(|row| row.fields[0].clone()).collect();
    for row in rows {
        let neighbours = row.fields.split_off(1);
        row.fields.extend(neighbours.iter().flat_map(|field| labels_in(field, &heads)).map(String::from));
    }
}

/// Returns whether the rows have marks.
fn remove_marks(rows: &mut [Row]) -> bool {
    let is_mark = |field: &String| MARKS.contains(&field.as_str());
    let has_mark = |row: &Row| row.fields[0].ends_with(':') || row.fields.get(1).is_some_and(is_mark);
    if rows.iter().all(|row| has_mark(row) || row.fields.len() == 1) && rows.iter().any(has_mark) {
        for Row { fields, .. } in rows {
            if fields.get(1).is_some_and(is_mark) {
                fields.remove(1);
            } else if fields[0].ends_with(':') {
                fields[0].pop();
            }
        }
        return true;
    }
    split_tight_colons(rows)
}

/// `1:2 3` may also start with the label `1:2`, so every such neighbour must have a row.
fn split_tight_colons(rows: &mut [Row]) -> bool {
    let parts =
        |row: &Row| row.fields[0].split_once(':').map(|(head, first)| [head, first].map(String::from));
    let Some(parts) = rows.iter().map(parts).collect::<Option<Vec<_>>>() else { return false };
    let heads: HashSet<String> = parts.iter().map(|[head, _]| head.clone()).collect();
    let is_split = heads.len() == rows.len()
        && parts.iter().flat_map(|[_, first]| labels_in(first, &heads)).all(|label| heads.contains(label))
        && rows.iter().flat_map(|row| &row.fields[1..]).all(|field| !field.contains(':'));
    if is_split {
        rows.iter_mut().zip(parts).for_each(|(row, parts)| drop(row.fields.splice(..1, parts)));
    }
    is_split
}

/// The neighbours in a field such as `2,` or `[2, 3]`. The `heads` are the vertices that have a row.
fn labels_in<'a>(field: &'a str, heads: &HashSet<String>) -> Vec<&'a str> {
    if heads.contains(field) {
        return vec![field];
    }
    let field = field.trim_end_matches([',', ';']);
    let inside = field.strip_prefix(['[', '{']).and_then(|rest| rest.strip_suffix([']', '}']));
    // A tuple is one label, and a dictionary holds more than labels.
    if field.starts_with('(') || inside.is_some_and(|inside| inside.contains([':', '('])) {
        return vec![field];
    }
    let items = inside.unwrap_or(field).split(',').map(|item| item.trim().trim_matches(['\'', '"']));
    let items: Vec<&str> = items.filter(|item| !item.is_empty() && !MARKS.contains(item)).collect();
    // A label with a blank was quoted, and may hold a comma.
    if inside.is_none() && field.contains(' ') { vec![field] } else { items }
}
