//! What the JSON formats share.

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::draft::{Draft, Position, ReadWeight};
use super::syntax;
use crate::Error;

pub(super) fn parse(text: &str) -> Result<Value, Error> {
    serde_json::from_str(text).or_else(|_| serde_json::from_str(&with_quoted_constants(text))).map_err(
        |error| {
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or_default();
            syntax(error.line().max(1), format!("bad JSON at column {}: {cause}", error.column()))
        },
    )
}

/// Python writes `NaN` and `Infinity` bare, which JSON does not allow. They become strings.
fn with_quoted_constants(text: &str) -> String {
    let (mut quoted, mut rest) = (String::with_capacity(text.len()), text);
    let (mut is_in_string, mut is_escaped) = (false, false);
    while let Some(character) = rest.chars().next() {
        let constant =
            ["NaN", "Infinity", "-Infinity"].into_iter().find(|name| !is_in_string && rest.starts_with(name));
        match constant {
            Some(name) => quoted.extend(["\"", name, "\""]),
            None => quoted.push(character),
        }
        rest = &rest[constant.map_or(character.len_utf8(), str::len)..];
        is_in_string ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
    }
    quoted
}

pub(super) fn flag(document: &Value, key: &str) -> Result<Option<bool>, Error> {
    let as_bool =
        |flag: &Value| flag.as_bool().ok_or_else(|| Error::Invalid(format!("{key}: expected true or false")));
    document.get(key).map(as_bool).transpose()
}

pub(super) fn position(array: &str, index: usize) -> Position {
    Position::Named(format!("{array}[{index}]").into())
}

pub(super) fn object<'a>(value: &'a Value, position: &Position) -> Result<&'a Map<String, Value>, Error> {
    value.as_object().ok_or_else(|| position.error("expected an object"))
}

/// The items under `key`; none if the key is absent.
pub(super) fn array<'a>(document: &'a Value, key: &str) -> Result<&'a [Value], Error> {
    document
        .get(key)
        .map_or(Some(&[][..]), |items| items.as_array().map(Vec::as_slice))
        .ok_or_else(|| Error::Invalid(format!("{key}: expected an array")))
}

pub(super) fn weight(value: Option<&Value>) -> Option<ReadWeight> {
    match value? {
        Value::Null => None,
        Value::String(text) => Some(ReadWeight::new(text)),
        other => Some(ReadWeight::new(&other.to_string())),
    }
}

/// Turns identifiers into labels, which are text, and refuses two that would become the same.
#[derive(Default)]
pub(super) struct Labels(HashMap<String, bool>);

impl Labels {
    /// A draft with these nodes, labelled by their `key`. Without one they go by "name", or else by position.
    pub(super) fn declare(&mut self, nodes: &[Value], key: Option<&str>) -> Result<Draft, Error> {
        let mut draft = Draft::new(0..0);
        for (index, node) in nodes.iter().enumerate() {
            let position = position("nodes", index);
            let label = match (object(node, &position)?.get(key.unwrap_or("name")), key) {
                (Some(id), _) => self.of(id, &position)?,
                (None, None) => self.of(&index.into(), &position)?,
                (None, Some(key)) => return Err(position.error(format!("this node has no {key:?}"))),
            };
            if draft.vertices.add_vertex(&label) as usize != index {
                return Err(position.error(format!("the node {label:?} is listed twice")));
            }
        }
        Ok(draft)
    }

    pub(super) fn of(&mut self, id: &Value, position: &Position) -> Result<String, Error> {
        const EXACT: f64 = (1u64 << 53) as f64;
        let label = match (id, id.as_f64().filter(|number| id.is_f64() && number.fract() == 0.0)) {
            (Value::String(text), _) => text.clone(),
            (_, Some(whole)) if whole.abs() < EXACT => (whole as i64).to_string(),
            (_, Some(_)) => {
                return Err(position
                    .error(format!("the identifier {id} is too long for a number; write it as a string")));
            }
            _ => id.to_string(),
        };
        if *self.0.entry(label.clone()).or_insert(id.is_string()) != id.is_string() {
            return Err(
                position.error(format!("both {label} and \"{label}\" are identifiers; give them one type"))
            );
        }
        Ok(label)
    }
}
