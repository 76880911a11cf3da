//! A matrix in the brackets of a programming language.

use crate::Error;
use crate::read::syntax;
use crate::read::table::Row;

/// The rows of `[[1, 2], [3, 4]]` or `[1 2; 3 4]`, as algebra systems write them; `None` for other text.
pub(super) fn rows(text: &str) -> Result<Option<Vec<Row>>, Error> {
    let is_comment = |line: &str| line.trim_start().starts_with(['#', '%']);
    let content: String =
        text.lines().flat_map(|line| [if is_comment(line) { "" } else { line }, "\n"]).collect();
    let Some(start) = content.find(['[', '{']) else { return Ok(None) };
    let Some(list) = unwrapped(&content[..start], &content[start..]) else { return Ok(None) };
    let line = 1 + content[..start].matches('\n').count();
    let inside = &list[1..];
    if inside.trim_start().starts_with(['[', '{', '(', ']', '}']) {
        return nested(inside, line).map(Some);
    }
    // R's `[,1]` and `[1,]` are labels of a table.
    let starts_with_an_entry = !inside.starts_with(',');
    if !(list.starts_with('[') && list.ends_with(']') && starts_with_an_entry) {
        return Ok(None);
    }
    // Maxima, PARI and Sage bracket each row, and not the whole.
    let rows = match inside.contains('[') {
        true => format!("{list}]"),
        false => format!("[{}]]", inside[..inside.len() - 1].replace(';', "][").replace('\n', "]\n[")),
    };
    let mut rows = nested(&rows, line)?;
    rows.retain(|row| !row.fields.is_empty());
    Ok(Some(rows))
}

/// The `list` without the end of the statement that starts with `before`, such as `A = Matrix(`.
fn unwrapped<'a>(before: &str, list: &'a str) -> Option<&'a str> {
    const CALLS: [&str; 6] = ["matrix(", "array(", "np.array(", "np.matrix(", "sympy.matrix(", "mat("];
    let is_name =
        |name: &str| name.trim().chars().all(|character| character.is_alphanumeric() || character == '_');
    let assignment = [":=", "=", ":"].iter().find_map(|sign| before.split_once(sign));
    let call = assignment.filter(|(name, _)| is_name(name)).map_or(before, |(_, call)| call).trim();
    let list = list.trim_end().trim_end_matches([';', '$']).trim_end();
    match call {
        "" => Some(list),
        _ if CALLS.contains(&call.to_lowercase().as_str()) => list.strip_suffix(')').map(str::trim_end),
        _ => None,
    }
}

/// The rows of a list of lists, from after its first bracket, which is on this `line`.
fn nested(inside: &str, mut line: usize) -> Result<Vec<Row>, Error> {
    let (mut rows, mut depth): (Vec<Row>, _) = (Vec::new(), 1);
    // A cell is open until the next blank or comma; two commas in a row would hide an empty one.
    let (mut is_in_cell, mut is_after_comma) = (false, false);
    for character in inside.chars() {
        let is_content = !character.is_whitespace() && !"[]{}(),".contains(character);
        match (character, depth, rows.last_mut()) {
            ('\n', ..) => line += 1,
            _ if character.is_whitespace() => {}
            (',', 1 | 2, _) if !is_after_comma => {}
            ('[' | '{' | '(', 1, _) => {
                rows.push(Row { line, fields: Vec::new() });
                depth = 2;
            }
            (']' | '}' | ')', 1 | 2, _) => depth -= 1,
            (_, 2, Some(row)) if is_content => match row.fields.last_mut().filter(|_| is_in_cell) {
                Some(cell) => cell.push(character),
                None => row.fields.push(character.into()),
            },
            _ => {
                return Err(syntax(line, format!("expected a list of rows of numbers, found {character:?}")));
            }
        }
        is_in_cell = is_content;
        is_after_comma = character == ',' || is_after_comma && character.is_whitespace();
    }
    if depth > 0 { Err(syntax(line, "a bracket is not closed")) } else { Ok(rows) }
}
