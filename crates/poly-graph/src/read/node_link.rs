//! Node-link JSON, as networkx, D3, rustworkx and graphology have it. Gephi writes graphology's.

use std::collections::HashSet;

use serde_json::Value;

use super::ReadOptions;
use super::draft::Draft;
use super::json::{self, Labels};
use crate::Error;

pub(super) fn read(document: &Value, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Draft, Error> {
    let key = match (document.get("links"), document.get("edges")) {
        (Some(_), None) => "links",
        (None, Some(_)) => "edges",
        _ => {
            return Err(Error::Invalid(
                "node-link JSON is an object with either \"links\" or \"edges\"".into(),
            ));
        }
    };
    let directed = json::flag(document, "directed")?;
    let (nodes, links) = (json::array(document, "nodes")?, json::array(document, key)?);
    let some_node_has = |field: &str| nodes.iter().any(|node| node.get(field).is_some());
    let is_graphology = document["options"].get("type").is_some()
        || some_node_has("key") && !some_node_has("id") && !some_node_has("name");
    let id_field = if is_graphology && some_node_has("key") {
        Some("key")
    } else {
        (nodes.is_empty() || some_node_has("id")).then_some("id")
    };
    let by_position = id_field.is_none() && !refers_by_name(document, nodes, links, notes);
    let mut labels = Labels::default();
    let mut draft = labels.declare(nodes, id_field)?;
    for (index, link) in links.iter().enumerate() {
        let position = json::position(key, index);
        let mut end = |name: &str| {
            let id = json::object(link, &position)?
                .get(name)
                .ok_or_else(|| position.error(format!("this link has no {name:?}")))?;
            let vertex = match id.as_u64().filter(|_| by_position) {
                Some(node) => (node < nodes.len() as u64).then_some(node as u32),
                None if document.get("nodes").is_none() => {
                    Some(draft.vertices.add_vertex(&labels.of(id, &position)?))
                }
                None => draft.vertices.vertex(&labels.of(id, &position)?),
            };
            vertex.ok_or_else(|| position.error(format!("its {name} {id} is not among the nodes")))
        };
        let ends = [end("source")?, end("target")?];
        // graphology keeps the attributes of a link under "attributes", and rustworkx under "data".
        let holders = [link, &link["attributes"], &link["data"]];
        let weight = holders.into_iter().find_map(|holder| holder.get(options.weight_name()));
        let directed = directed.or(is_graphology.then(|| is_graphology_arc(document, link)));
        draft.push(ends, json::weight(weight), directed, position)?;
    }
    if json::flag(document, "multigraph")? == Some(false) {
        notes.extend(draft.merge_repeated("\"multigraph\": false"));
    }
    Ok(draft)
}

/// A graph is mixed unless it says otherwise, and an edge of a mixed graph is an arc unless it says otherwise.
fn is_graphology_arc(document: &Value, link: &Value) -> bool {
    document["options"]["type"] != "undirected" && link["undirected"] != true
}

/// Where nodes have no id, D3 refers to them by position, and networkx by name. That differs only if names
/// are numbers.
fn refers_by_name(document: &Value, nodes: &[Value], links: &[Value], notes: &mut Vec<String>) -> bool {
    let names: HashSet<u64> = nodes.iter().filter_map(|node| node["name"].as_u64()).collect();
    let numbers =
        || links.iter().flat_map(|link| [&link["source"], &link["target"]]).filter_map(Value::as_u64);
    if !numbers().all(|number| names.contains(&number)) {
        return false;
    }
    let is_networkx = document.get("directed").is_some() || document.get("multigraph").is_some();
    if is_networkx || numbers().any(|number| number >= nodes.len() as u64) {
        return true;
    }
    if numbers().any(|number| nodes[number as usize]["name"] != number) {
        notes.push(
            "the links are read as positions among the nodes; if they are names, call those \"id\"".into(),
        );
    }
    false
}
