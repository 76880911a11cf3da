//! One edge of any size a line.

use super::draft::{Draft, Position};
use super::edge_list::check_labels;
use super::table::{self, Expected, Separator};
use super::{ReadOptions, header};
use crate::{Error, Wording};

pub(super) fn read(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<(Draft, Separator), Error> {
    let Wording { mixed, ends, weight, without_header, .. } = options.wording;
    if options.ends.is_some() || options.weight.is_some() {
        return Err(Error::Invalid(format!(
            "{mixed} makes every field a vertex, so it takes neither {ends} nor {weight}"
        )));
    }
    let names_columns =
        |cells: &[&str]| (2..=3).any(|arity| header::columns(cells, arity, options).is_some());
    let expected = Expected { is_row: &|cells| cells.len() > 1, is_header: &names_columns };
    let table = table::read(text, options.separator, &expected, options.wording, notes)?;
    let mut draft = Draft::new(0..0);
    for (index, row) in table.rows.iter().enumerate() {
        let labels: Vec<&str> = row.fields.iter().map(String::as_str).collect();
        if index == 0 && options.header.unwrap_or_else(|| names_columns(&labels)) {
            let remark =
                format!("line {} is read as a header; {without_header} reads it as an edge", row.line);
            notes.extend(options.header.is_none().then_some(remark));
            continue;
        }
        check_labels(&labels, row.line)?;
        let ends: Vec<u32> = labels.iter().map(|label| draft.vertices.add_vertex(label)).collect();
        draft.push(ends, None, None, Position::Line(row.line))?;
    }
    Ok((draft, table.separator))
}
