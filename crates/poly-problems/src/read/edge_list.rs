//! One edge a line.

use super::draft::{Draft, Place};
use super::header::{self, Columns};
use super::table::{self, Row, Separator};
use super::{Options, syntax};
use crate::{Error, Weight};

pub(super) fn read(
    text: &str,
    arity: usize,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Draft, Error> {
    let is_weight =
        |field: &str| field.starts_with('{') || field.replacen(',', ".", 1).parse::<Weight>().is_ok();
    let fits =
        |fields: &[&str]| fields.len() == arity || fields.len() == arity + 1 && is_weight(fields[arity]);
    let table = table::read(text, options.separator, &fits, notes)?;
    let header = header::detect(&table, arity, options.header, notes)?;
    let (mut draft, rows) = (Draft::new(header.vertices), &table.rows[header.rows..]);
    for row in rows {
        let Fields { labels, weight, directed } = match &header.columns {
            Some(columns) => by_name(row, columns)?,
            None => by_position(row, arity, options.only_triples)?,
        };
        if labels.len() > 1 && labels.iter().any(|label| label.is_empty()) {
            return Err(syntax(row.line, "a label is empty"));
        }
        let (ends, place): (Vec<u32>, _) =
            (labels.iter().map(|label| draft.vertices.add_vertex(label)).collect(), Place::Line(row.line));
        if ends.len() > 1 {
            let weight =
                weight.map(|field| parse_weight(field, table.separator, &place)).transpose()?.flatten();
            draft.push(ends, weight, directed, place)?;
        }
    }
    if let Some(odd) = draft
        .edges
        .iter()
        .find(|edge| edge.weight.is_some())
        .filter(|_| draft.edges.iter().any(|edge| edge.weight.is_none()))
    {
        let alternative = if arity == 3 { "; if it is a fourth vertex, pass --only-triples" } else { "" };
        notes.push(
            odd.place
                .error(format!(
                    "the last field is read as a weight, though not every edge has one{alternative}"
                ))
                .to_string(),
        );
    }
    if draft.edges.is_empty() && rows.len() > 1 {
        notes.push(
            "every line is a lone label, so there is no edge; --separator or --input-format may be needed"
                .into(),
        );
    }
    Ok(draft)
}

struct Fields<'a> {
    labels: Vec<&'a str>,
    weight: Option<&'a str>,
    directed: Option<bool>,
}

fn by_position(row: &Row, arity: usize, only_triples: bool) -> Result<Fields<'_>, Error> {
    let mut labels: Vec<&str> = row.fields.iter().map(String::as_str).collect();
    if labels.len() > arity + 1 && !only_triples {
        let remedy = if arity == 3 {
            "--only-triples leaves larger edges out"
        } else {
            "quote labels with blanks, and name further columns in a header"
        };
        return Err(syntax(
            row.line,
            format!("expected {arity} labels and at most a weight, found {} fields; {remedy}", labels.len()),
        ));
    }
    let weight = (labels.len() == arity + 1 && !only_triples).then(|| labels.pop()).flatten();
    if arity == 3
        && weight.is_some_and(|field| {
            !field.contains(|character: char| character.is_ascii_digit() || character == '{')
        })
    {
        return Err(syntax(
            row.line,
            "this edge has 4 vertices, or a weight that is no number; --only-triples leaves such edges out",
        ));
    }
    Ok(Fields { labels, weight, directed: None })
}

fn by_name<'a>(row: &'a Row, columns: &Columns) -> Result<Fields<'a>, Error> {
    if row.fields.len() > columns.count {
        return Err(syntax(
            row.line,
            format!("this line has {} fields, but the header has {}", row.fields.len(), columns.count),
        ));
    }
    let field = |column: usize| row.fields.get(column).map(String::as_str).filter(|field| !field.is_empty());
    let (labels, weight): (Vec<&str>, _) =
        (columns.ends.iter().filter_map(|&column| field(column)).collect(), columns.weight.and_then(field));
    if labels.is_empty() || labels.len() == 1 && weight.is_some() {
        return Err(syntax(row.line, "a label is empty"));
    }
    let kind = columns.kind.and_then(field).map(str::to_lowercase);
    Ok(Fields {
        labels,
        weight,
        directed: ["undirected", "directed"]
            .iter()
            .position(|name| Some(*name) == kind.as_deref())
            .map(|at| at == 1),
    })
}

/// A number, or the attributes that networkx writes, such as `{'colour': 'red', 'weight': 2}`.
fn parse_weight(field: &str, separator: Separator, place: &Place) -> Result<Option<Weight>, Error> {
    let Some(attributes) = field.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) else {
        return place.weight(&separator.number(field)).map(Some);
    };
    let (mut quote, mut depth, mut escaped) = (None, 0, false);
    let is_outer_comma = |character: char| {
        match (character, quote) {
            _ if std::mem::take(&mut escaped) => {}
            ('\\', Some(_)) => escaped = true,
            (_, Some(open)) => quote = quote.filter(|_| character != open),
            ('\'' | '"', None) => quote = Some(character),
            ('(' | '[' | '{', None) => depth += 1,
            (')' | ']' | '}', None) => depth -= 1,
            _ => {}
        }
        character == ',' && quote.is_none() && depth == 0
    };
    let weight = attributes
        .split(is_outer_comma)
        .filter_map(|item| item.split_once(':'))
        .find(|(key, _)| matches!(key.trim(), "'weight'" | "\"weight\""));
    // NumPy writes its numbers as np.float64(2.5).
    weight
        .map(|(_, value)| {
            place.weight(value.rsplit('(').next().unwrap_or(value).trim_matches([')', '\'', '"', ' ']))
        })
        .transpose()
}
