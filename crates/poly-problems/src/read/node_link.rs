//! Node-link JSON, as networkx and D3 have it.

use serde_json::Value;

use super::draft::Draft;
use super::json::{self, Labels};
use crate::Error;

pub(super) fn read(document: &Value) -> Result<Draft, Error> {
    let key = match (document.get("links"), document.get("edges")) {
        (Some(_), None) => "links",
        (None, Some(_)) => "edges",
        _ => {
            return Err(Error::Invalid(
                "node-link JSON is an object with either \"links\" or \"edges\"".into(),
            ));
        }
    };
    let directed = document
        .get("directed")
        .map(|flag| flag.as_bool().ok_or_else(|| Error::Invalid("directed: expected true or false".into())))
        .transpose()?;
    let (mut draft, mut labels, nodes) =
        (Draft::new(0..0), Labels::default(), json::array(document, "nodes")?);
    // Where nodes have no id, D3 refers to them by position.
    let by_position = !nodes.is_empty() && nodes.iter().all(|node| node.get("id").is_none());
    for (index, node) in nodes.iter().enumerate() {
        let place = json::place("nodes", index);
        let id = json::object(node, &place)?.get(if by_position { "name" } else { "id" });
        let label = id
            .or(by_position.then_some(&index.into()))
            .map(|id| labels.of(id, &place))
            .ok_or_else(|| place.error("this node has no \"id\""))??;
        if draft.vertices.add_vertex(&label) as usize != index {
            return Err(place.error(format!("the node {label:?} is listed twice")));
        }
    }
    for (index, link) in json::array(document, key)?.iter().enumerate() {
        let place = json::place(key, index);
        let mut end = |name: &str| {
            let id = json::object(link, &place)?
                .get(name)
                .ok_or_else(|| place.error(format!("this link has no {name:?}")))?;
            let vertex = match id.as_u64().filter(|_| by_position) {
                Some(position) => (position < nodes.len() as u64).then_some(position as u32),
                None if document.get("nodes").is_none() => {
                    Some(draft.vertices.add_vertex(&labels.of(id, &place)?))
                }
                None => draft.vertices.vertex(&labels.of(id, &place)?),
            };
            vertex.ok_or_else(|| place.error(format!("its {name} {id} is not among the nodes")))
        };
        let ends = [end("source")?, end("target")?];
        draft.push(ends, json::weight(link.get("weight"), &place)?, directed, place)?;
    }
    Ok(draft)
}
