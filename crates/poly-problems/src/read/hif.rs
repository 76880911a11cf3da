//! The Hypergraph Interchange Format, held to its JSON schema.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::ReadOptions;
use super::draft::{Draft, Place};
use super::json::{self, Labels};
use crate::Error;

/// Checks that an object has the `required` keys, no keys but those and the `optional`, and values of the
/// types that the schema gives these keys.
fn check(value: &Value, required: &[&str], optional: &[&str], place: &Place) -> Result<(), Error> {
    let object = json::object(value, place)?;
    for (key, value) in object {
        let is_one_of = |names: &[&str]| value.as_str().is_some_and(|name| names.contains(&name));
        let (fits, expected) = match key.as_str() {
            key if !required.contains(&key) && !optional.contains(&key) => {
                return Err(place.error(format!("HIF has no field {key:?} here")));
            }
            "node" | "edge" => (
                value.is_string() || value.as_f64().is_some_and(|number| number.fract() == 0.0),
                "a string or an integer",
            ),
            "weight" => (value.is_number(), "a number"),
            "direction" => (is_one_of(&["head", "tail"]), "\"head\" or \"tail\""),
            "network-type" => {
                (is_one_of(&["undirected", "directed", "asc"]), "\"undirected\", \"directed\" or \"asc\"")
            }
            "attrs" | "metadata" => (value.is_object(), "an object"),
            _ => (value.is_array(), "an array"),
        };
        if !fits {
            return Err(place.error(format!("{key:?} must be {expected}, not {:.40}", value.to_string())));
        }
    }
    required
        .iter()
        .find(|key| !object.contains_key(**key))
        .map_or(Ok(()), |key| Err(place.error(format!("the field {key:?} that HIF requires is missing"))))
}

pub(super) fn read(document: &Value, options: &ReadOptions) -> Result<Draft, Error> {
    check(
        document,
        &["incidences"],
        &["network-type", "metadata", "nodes", "edges"],
        &Place::Named("the top level".into()),
    )?;
    let (mut draft, mut node_labels, mut edge_labels) =
        (Draft::new(0..0), Labels::default(), Labels::default());
    let (mut numbers, is_directed) = (HashMap::new(), document["network-type"] == "directed");
    let mut edge_of = |draft: &mut Draft, id: &Value, place: &Place| {
        let (label, next) = (edge_labels.of(id, place)?, draft.edges.len());
        let number = *numbers.entry(label).or_insert(next);
        if number == next {
            draft.push([], None, Some(is_directed), Place::Named(format!("edge {id}").into()))?;
        }
        Ok::<_, Error>(number)
    };
    for (index, node) in json::array(document, "nodes")?.iter().enumerate() {
        let place = json::place("nodes", index);
        check(node, &["node"], &["weight", "attrs"], &place)?;
        draft.vertices.add_vertex(&node_labels.of(&node["node"], &place)?);
    }
    for (index, edge) in json::array(document, "edges")?.iter().enumerate() {
        let place = json::place("edges", index);
        check(edge, &["edge"], &["weight", "attrs"], &place)?;
        let number = edge_of(&mut draft, &edge["edge"], &place)?;
        let name = options.weight_name();
        let weight = edge.get(name).filter(|_| name == "weight").or(edge["attrs"].get(name));
        draft.edges[number].weight = json::weight(weight).or(draft.edges[number].weight.take());
    }
    let mut seen = HashSet::new();
    for (index, incidence) in json::array(document, "incidences")?.iter().enumerate() {
        let place = json::place("incidences", index);
        check(incidence, &["edge", "node"], &["weight", "direction", "attrs"], &place)?;
        let (number, vertex) = (
            edge_of(&mut draft, &incidence["edge"], &place)?,
            draft.vertices.add_vertex(&node_labels.of(&incidence["node"], &place)?),
        );
        let ends = &mut draft.edges[number].ends;
        if seen.insert((number, vertex)) {
            ends.push(vertex);
            // An arc starts at its tail.
            if ends.len() == 2 && incidence["direction"] == "tail" {
                ends.swap(0, 1);
            }
        }
    }
    Ok(draft)
}
