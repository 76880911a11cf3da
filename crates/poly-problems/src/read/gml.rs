//! GML: nested lists of keys and values, as in `graph [ node [ id 0 ] edge [ source 0 target 0 ] ]`.

use std::collections::HashSet;

use super::draft::{Draft, Place, ReadWeight};
use super::limits::MAX_NESTING;
use super::references::unescaped;
use super::scanner::Scanner;
use super::{ReadOptions, syntax};
use crate::Error;

enum Value {
    Text(String),
    List(Vec<Item>),
}

struct Item {
    line: usize,
    key: String,
    value: Value,
}

/// Whether `graph [` comes after at most a few pairs such as `Creator "igraph"`.
pub(super) fn recognises(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    for _ in 0..8 {
        skip_blanks(&mut scanner);
        let key = word(&mut scanner);
        skip_blanks(&mut scanner);
        if key.eq_ignore_ascii_case("graph") {
            return scanner.accept("[");
        }
        if !key.starts_with(|first: char| first.is_ascii_alphabetic()) || scalar(&mut scanner).is_err() {
            break;
        }
    }
    false
}

pub(super) fn graphs(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Draft>, Error> {
    let items = list(&mut Scanner::new(text), 0)?;
    let drafts = lists(&items, "graph").map(|(_, items)| graph(items, options, notes));
    let drafts = drafts.collect::<Result<Vec<_>, _>>()?;
    if drafts.is_empty() { Err(syntax(1, "there is no `graph [ … ]`")) } else { Ok(drafts) }
}

fn graph(items: &[Item], options: &ReadOptions, notes: &mut Vec<String>) -> Result<Draft, Error> {
    let directed = matches!(text(items, "directed"), Some("1" | "true"));
    let (mut draft, mut labels) = (Draft::new(0..0), Vec::new());
    for (line, node) in lists(items, "node") {
        let id = text(node, "id").ok_or_else(|| syntax(line, "this node has no id"))?;
        if draft.vertices.add_vertex(id) as usize != labels.len() {
            return Err(syntax(line, format!("the node {id} is declared twice")));
        }
        labels.push(text(node, "label").or_else(|| text(node, "name")));
    }
    let mut keys = HashSet::new();
    for (line, edge) in lists(items, "edge") {
        let end = |name: &str| {
            let id = text(edge, name).ok_or_else(|| syntax(line, format!("this edge has no {name}")))?;
            draft
                .vertices
                .vertex(id)
                .ok_or_else(|| syntax(line, format!("its {name} {id} is not among the nodes")))
        };
        let ends = [end("source")?, end("target")?];
        if text(edge, "key").is_some_and(|key| !keys.insert((ends, key))) {
            return Err(syntax(line, "an earlier edge has the same ends and key"));
        }
        let weight = text(edge, options.weight_name()).map(ReadWeight::new);
        draft.push(ends, weight, Some(directed), Place::Line(line))?;
    }
    if let Some(labels) = labels.into_iter().collect::<Option<Vec<_>>>() {
        notes.extend(draft.relabel(labels.into_iter()));
    }
    Ok(draft)
}

/// The first text under `key`.
fn text<'a>(items: &'a [Item], key: &str) -> Option<&'a str> {
    items.iter().find_map(|item| match &item.value {
        Value::Text(text) if item.key.eq_ignore_ascii_case(key) => Some(text.as_str()),
        _ => None,
    })
}

/// Every list under `key`, with its line.
fn lists<'a>(items: &'a [Item], key: &'a str) -> impl Iterator<Item = (usize, &'a [Item])> {
    items.iter().filter_map(move |item| match &item.value {
        Value::List(inner) if item.key.eq_ignore_ascii_case(key) => Some((item.line, &inner[..])),
        _ => None,
    })
}

/// The items up to the closing bracket, or at depth 0 up to the end.
fn list(scanner: &mut Scanner, depth: usize) -> Result<Vec<Item>, Error> {
    if depth > MAX_NESTING {
        return Err(scanner.error(format!("lists are nested deeper than the limit of {MAX_NESTING}")));
    }
    let mut items = Vec::new();
    loop {
        skip_blanks(scanner);
        if depth > 0 && scanner.accept("]") || depth == 0 && scanner.rest().is_empty() {
            return Ok(items);
        }
        let (line, key) = (scanner.line(), word(scanner));
        if !key.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            return Err(if key.is_empty() {
                scanner.expected("a key or ']'")
            } else {
                scanner.error(format!("{key:?} is no key"))
            });
        }
        skip_blanks(scanner);
        let value = if scanner.accept("[") {
            Value::List(list(scanner, depth + 1)?)
        } else {
            Value::Text(scalar(scanner)?)
        };
        items.push(Item { line, key: key.into(), value });
    }
}

fn skip_blanks(scanner: &mut Scanner) {
    scanner.take_while(char::is_whitespace);
    while scanner.accept("#") {
        scanner.take_while(|character| character != '\n');
        scanner.take_while(char::is_whitespace);
    }
}

fn word<'a>(scanner: &mut Scanner<'a>) -> &'a str {
    scanner.take_while(|character| !character.is_whitespace() && !"[]\"".contains(character))
}

fn scalar(scanner: &mut Scanner) -> Result<String, Error> {
    if scanner.accept("\"") {
        return Ok(unescaped(scanner.take_through("\"")?));
    }
    Some(word(scanner))
        .filter(|word| !word.is_empty())
        .map(String::from)
        .ok_or_else(|| scanner.expected("a value"))
}
