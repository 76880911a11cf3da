//! The Hypergraph Interchange Format, held to its JSON schema.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::ReadOptions;
use super::draft::{Draft, Edge, Position};
use super::json::{self, Labels};
use crate::{Error, Purpose};

/// Checks that an object has the `required` keys, no keys but those and the `optional`, and values of the
/// types that the schema gives these keys.
fn check(value: &Value, required: &[&str], optional: &[&str], position: &Position) -> Result<(), Error> {
    let object = json::object(value, position)?;
    for (key, value) in object {
        let is_one_of = |names: &[&str]| value.as_str().is_some_and(|name| names.contains(&name));
        let (fits, expected) = match key.as_str() {
            key if !required.contains(&key) && !optional.contains(&key) => {
                return Err(position.error(format!("HIF has no field {key:?} here")));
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
            return Err(position.error(format!("{key:?} must be {expected}, not {:.40}", value.to_string())));
        }
    }
    required
        .iter()
        .find(|key| !object.contains_key(**key))
        .map_or(Ok(()), |key| Err(position.error(format!("the field {key:?} that HIF requires is missing"))))
}

pub(super) fn read(
    document: &Value,
    purpose: Purpose,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Draft, Error> {
    check(
        document,
        &["incidences"],
        &["network-type", "metadata", "nodes", "edges"],
        &Position::Named("the top level".into()),
    )?;
    let (mut draft, mut node_labels, mut edge_labels) =
        (Draft::new(0..0), Labels::default(), Labels::default());
    let (mut numbers, is_directed) = (HashMap::new(), document["network-type"] == "directed");
    let mut edge_of = |draft: &mut Draft, id: &Value, position: &Position| {
        let (label, next) = (edge_labels.of(id, position)?, draft.edges.len());
        let number = *numbers.entry(label).or_insert(next);
        if number == next {
            draft.push([], None, Some(is_directed), Position::Named(format!("edge {id}").into()))?;
        }
        Ok::<_, Error>(number)
    };
    for (index, node) in json::array(document, "nodes")?.iter().enumerate() {
        let position = json::position("nodes", index);
        check(node, &["node"], &["weight", "attrs"], &position)?;
        draft.vertices.add_vertex(&node_labels.of(&node["node"], &position)?);
    }
    for (index, edge) in json::array(document, "edges")?.iter().enumerate() {
        let position = json::position("edges", index);
        check(edge, &["edge"], &["weight", "attrs"], &position)?;
        let number = edge_of(&mut draft, &edge["edge"], &position)?;
        let name = options.weight_name();
        let weight = edge.get(name).filter(|_| name == "weight").or(edge["attrs"].get(name));
        draft.edges[number].weight = json::weight(weight).or(draft.edges[number].weight.take());
    }
    let mut seen = HashSet::new();
    let mut roles: HashMap<usize, Roles> = HashMap::new();
    for (index, incidence) in json::array(document, "incidences")?.iter().enumerate() {
        let position = json::position("incidences", index);
        check(incidence, &["edge", "node"], &["weight", "direction", "attrs"], &position)?;
        let (number, vertex) = (
            edge_of(&mut draft, &incidence["edge"], &position)?,
            draft.vertices.add_vertex(&node_labels.of(&incidence["node"], &position)?),
        );
        if seen.insert((number, vertex)) {
            draft.edges[number].ends.push(vertex);
        }
        match incidence["direction"].as_str() {
            Some("tail") => roles.entry(number).or_default().tails.push(vertex),
            Some(_) => roles.entry(number).or_default().heads.push(vertex),
            None => {}
        }
    }
    // A triple is the set of its vertices, whatever their roles.
    if purpose.arity == 2 && document["network-type"] != "undirected" {
        for (number, edge) in draft.edges.iter_mut().enumerate() {
            if let Some(roles) = roles.get(&number) {
                roles.orient(edge, purpose)?;
            }
        }
    }
    if is_directed && purpose.is_directed && roles.len() < draft.edges.len() {
        notes.push("an edge without a head or a tail is read as an arc from its first node".into());
    }
    Ok(draft)
}

/// The vertices of an edge whose incidences have a direction.
#[derive(Default)]
struct Roles {
    tails: Vec<u32>,
    heads: Vec<u32>,
}

impl Roles {
    /// Makes an edge of two vertices an arc, and one whose only vertex is both head and tail a loop.
    fn orient(&self, edge: &mut Edge, purpose: Purpose) -> Result<(), Error> {
        let fits = |tail: u32, head: u32| {
            self.tails.iter().all(|&own| own == tail) && self.heads.iter().all(|&own| own == head)
        };
        match edge.ends[..] {
            [only] if !self.tails.is_empty() && !self.heads.is_empty() => edge.ends.push(only),
            [first, second] if fits(first, second) => {}
            [first, second] if fits(second, first) => edge.ends.swap(0, 1),
            [_, _] if purpose.is_directed => {
                return Err(edge.position.error("this edge has two heads or two tails, so it is no arc"));
            }
            _ => return Ok(()),
        }
        edge.directed = Some(true);
        Ok(())
    }
}
