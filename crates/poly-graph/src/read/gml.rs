//! GML: nested lists of keys and values, as in `graph [ node [ id 0 ] edge [ source 0 target 0 ] ]`.

use std::collections::HashSet;

use super::draft::{Draft, Position, ReadWeight};
use super::limits::MAX_NESTING;
use super::references::{by_number_or_name, unescaped};
use super::scanner::Scanner;
use super::{ReadOptions, spelling, syntax};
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

impl Item {
    fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            Value::List(_) => None,
        }
    }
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
    let is_directed = direction(items)?.unwrap_or(false);
    let weight_key = weight_key(items, options);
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
        let weight = weight_key.and_then(|key| weight(edge, key));
        draft.push(ends, weight, Some(direction(edge)?.unwrap_or(is_directed)), Position::Line(line))?;
    }
    if let Some(labels) = labels.into_iter().collect::<Option<Vec<_>>>() {
        notes.extend(draft.relabel(labels.into_iter()));
    }
    Ok(draft)
}

/// What a graph or one edge says under `directed`.
fn direction(items: &[Item]) -> Result<Option<bool>, Error> {
    let Some(item) = item(items, "directed") else { return Ok(None) };
    match item.text().map(str::to_lowercase).as_deref() {
        Some("1" | "true") => Ok(Some(true)),
        Some("0" | "false") => Ok(Some(false)),
        _ => Err(syntax(item.line, "directed must be 0 or 1")),
    }
}

/// The one key that holds the weights of all edges of a graph. Gephi calls it `value`.
fn weight_key<'a>(graph: &'a [Item], options: &ReadOptions) -> Option<&'a str> {
    let keys = || lists(graph, "edge").flat_map(|(_, edge)| edge).map(|item| item.key.as_str());
    let of_gephi = || keys().find(|&key| key == "value" && options.weight.is_none());
    spelling(options.weight_name(), keys).or_else(of_gephi)
}

fn weight(edge: &[Item], key: &str) -> Option<ReadWeight> {
    let mut values = edge.iter().filter(|item| item.key == key).map(Item::text);
    Some(match (values.next()?, values.next()) {
        (Some(text), None) => ReadWeight::new(text),
        // networkx writes a list by repeating its key.
        _ => ReadWeight::unusable("[…]", format!("the weight {key:?} is a list")),
    })
}

fn item<'a>(items: &'a [Item], key: &str) -> Option<&'a Item> {
    let key = spelling(key, || items.iter().map(|item| item.key.as_str()))?;
    items.iter().find(|item| item.key == key)
}

fn text<'a>(items: &'a [Item], key: &str) -> Option<&'a str> {
    item(items, key)?.text()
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
        return Ok(unescaped(scanner.take_through("\"")?, by_number_or_name));
    }
    Some(word(scanner))
        .filter(|word| !word.is_empty())
        .map(String::from)
        .ok_or_else(|| scanner.expected("a value"))
}
