//! The adjacency JSON of networkx, which GerryChain writes too: for each node, a list of its neighbours.

use serde_json::Value;

use super::ReadOptions;
use super::draft::{Draft, Position};
use super::json::{self, Labels};
use crate::Error;

pub(super) fn read(document: &Value, options: &ReadOptions) -> Result<Draft, Error> {
    let directed = json::flag(document, "directed")?.unwrap_or(false);
    let (nodes, lists) = (json::array(document, "nodes")?, json::array(document, "adjacency")?);
    if nodes.len() != lists.len() {
        return Err(Error::Invalid(format!(
            "there are {} nodes, but {} adjacency lists",
            nodes.len(),
            lists.len()
        )));
    }
    let mut labels = Labels::default();
    let mut draft = labels.declare(nodes, Some("id"))?;
    for (vertex, list) in lists.iter().enumerate() {
        let neighbours =
            list.as_array().ok_or_else(|| json::position("adjacency", vertex).error("expected an array"))?;
        for (index, entry) in neighbours.iter().enumerate() {
            let position = Position::Named(format!("adjacency[{vertex}][{index}]").into());
            let id = json::object(entry, &position)?
                .get("id")
                .ok_or_else(|| position.error("this neighbour has no \"id\""))?;
            let neighbour = draft.vertices.vertex(&labels.of(id, &position)?);
            let neighbour =
                neighbour.ok_or_else(|| position.error(format!("its id {id} is not among the nodes")))?;
            draft.push(
                [vertex as u32, neighbour],
                json::weight(entry.get(options.weight_name())),
                Some(directed),
                position,
            )?;
        }
    }
    if !directed {
        draft.merge_opposite()?;
    }
    Ok(draft)
}
