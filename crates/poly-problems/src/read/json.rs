//! What the two JSON formats share.

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::draft::{Draft, Place};
use super::{hif, node_link, syntax};
use crate::{Error, Weight};

pub(super) fn parse(text: &str) -> Result<Value, Error> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        syntax(
            error.line().max(1),
            format!(
                "bad JSON at column {}: {}",
                error.column(),
                message.split(" at line ").next().unwrap_or_default()
            ),
        )
    })
}

pub(super) fn read(document: &Value) -> Result<Draft, Error> {
    let has = |key: &str| document.get(key).is_some();
    let has_links = has("links")
        || has("edges")
            && (has("directed")
                || document["edges"][0].get("source").is_some()
                || document["nodes"][0].get("id").is_some());
    if has_links && !has("incidences") { node_link::read(document) } else { hif::read(document) }
}

pub(super) fn place(array: &str, index: usize) -> Place {
    Place::Named(format!("{array}[{index}]").into())
}

pub(super) fn object<'a>(value: &'a Value, place: &Place) -> Result<&'a Map<String, Value>, Error> {
    value.as_object().ok_or_else(|| place.error("expected an object"))
}

/// The items under `key`; none if the key is absent.
pub(super) fn array<'a>(document: &'a Value, key: &str) -> Result<&'a [Value], Error> {
    document
        .get(key)
        .map_or(Some(&[][..]), |items| items.as_array().map(Vec::as_slice))
        .ok_or_else(|| Error::Invalid(format!("{key}: expected an array")))
}

pub(super) fn weight(value: Option<&Value>, place: &Place) -> Result<Option<Weight>, Error> {
    match value {
        None | Some(Value::Null) => Ok(None),
        Some(Value::String(text)) => place.weight(text).map(Some),
        Some(other) => place.weight(&other.to_string()).map(Some),
    }
}

/// Turns identifiers into labels, which are text, and refuses two that would become the same.
#[derive(Default)]
pub(super) struct Labels(HashMap<String, bool>);

impl Labels {
    pub(super) fn of(&mut self, id: &Value, place: &Place) -> Result<String, Error> {
        const EXACT: f64 = (1u64 << 53) as f64;
        let label = match (id, id.as_f64().filter(|number| id.is_f64() && number.fract() == 0.0)) {
            (Value::String(text), _) => text.clone(),
            (_, Some(whole)) if whole.abs() < EXACT => (whole as i64).to_string(),
            (_, Some(_)) => {
                return Err(place
                    .error(format!("the identifier {id} is too long for a number; write it as a string")));
            }
            _ => id.to_string(),
        };
        if *self.0.entry(label.clone()).or_insert(id.is_string()) != id.is_string() {
            return Err(
                place.error(format!("both {label} and \"{label}\" are identifiers; give them one type"))
            );
        }
        Ok(label)
    }
}
