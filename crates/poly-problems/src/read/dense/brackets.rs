//! A matrix in the brackets of a programming language.

use crate::Error;
use crate::read::syntax;
use crate::read::table::Row;

/// The rows of `[[1, 2], [3, 4]]`, also as NumPy, SymPy and Mathematica print it; `None` for other text.
pub(super) fn rows(text: &str) -> Result<Option<Vec<Row>>, Error> {
    let is_comment = |line: &str| line.trim_start().starts_with('#');
    let content: String =
        text.lines().flat_map(|line| [if is_comment(line) { "" } else { line }, "\n"]).collect();
    let trimmed = content.trim();
    let unwrapped = ["Matrix(", "array(", "np.array("]
        .iter()
        .find_map(|call| trimmed.strip_prefix(call)?.strip_suffix(')'));
    let list = unwrapped.unwrap_or(trimmed).trim();
    let Some(inside) = list
        .strip_prefix(['[', '{'])
        .filter(|inside| inside.trim_start().starts_with(['[', '{', '(', ']', '}']))
    else {
        return Ok(None);
    };
    let mut line = 1 + content[..content.find(['[', '{']).unwrap_or(0)].matches('\n').count();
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
    if depth > 0 { Err(syntax(line, "a bracket is not closed")) } else { Ok(Some(rows)) }
}
