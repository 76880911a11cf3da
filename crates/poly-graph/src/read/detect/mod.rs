//! Telling formats apart. All evidence for one format or another is weighed in this folder.
//!
//! This file goes by the first lines and the extension, `foreign` names what cannot be read, and `shape`
//! checks a table before it is taken for an edge list.

mod foreign;
mod shape;

pub(super) use foreign::binary as refuse_binary;
pub(super) use shape::of_table;

use super::format::extension;
use super::{
    Format, ReadOptions, adjacency_list, dimacs, dot, gml, hmetis, matrix_market, metis, nauty, pajek,
    planar_code,
};
use crate::{Error, Purpose, Wording};

/// The format that was stated, or that an extension settles. A `.csv` may hold any table, and settles nothing.
fn settled(options: &ReadOptions) -> Option<Format> {
    options.format.or_else(|| by_extension(options).filter(|&format| format != Format::EdgeList))
}

fn by_extension(options: &ReadOptions) -> Option<Format> {
    Format::of_path(options.path.as_ref()?)
}

/// The format, if the first bytes show that the file can be read one graph at a time.
pub(super) fn streamed(head: &[u8], options: &ReadOptions) -> Option<Format> {
    let is_plain = head.iter().all(|byte| byte.is_ascii_graphic() || b"\r\n".contains(byte));
    match settled(options) {
        Some(Format::PlanarCode) => Some(Format::PlanarCode),
        Some(format @ (Format::Graph6 | Format::Sparse6 | Format::Digraph6)) => is_plain.then_some(format),
        None if head.starts_with(planar_code::HEADER) => Some(Format::PlanarCode),
        None if by_extension(options) == Some(Format::EdgeList) => None,
        None => (is_plain && nauty::recognises(head)).then_some(Format::Graph6),
        _ => None,
    }
}

/// The format of a text. An edge list is what is left over, so its table must still pass [`of_table`].
pub(super) fn of_text(
    text: &str,
    purpose: Purpose,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Format, Error> {
    if options.format != Some(Format::EdgeList) {
        foreign::text(text)?;
    }
    if let Some(format) = settled(options).or_else(|| by_signature(text)) {
        return Ok(format);
    }
    foreign::nested_list(text, options.wording)?;
    if by_extension(options) == Some(Format::EdgeList) {
        return Ok(Format::EdgeList);
    }
    if nauty::recognises(text.as_bytes()) {
        return Ok(Format::Graph6);
    }
    let extension = options.path.as_deref().and_then(extension).unwrap_or_default();
    foreign::by_extension(&extension, options.wording)?;
    let Wording { as_edge_list, as_graph6, .. } = options.wording;
    if text.trim().is_empty() {
        notes.push(format!(
            "the input is empty, and is read as one graph with no vertex; {as_graph6} reads it as no graph"
        ));
    }
    if options.header.is_some() || options.ends.is_some() || options.mixed && purpose.arity == 3 {
        return Ok(Format::EdgeList);
    }
    // Files of many formats end in .graph.
    if extension == "graph" && metis::has_its_outline(text) {
        return Ok(Format::Metis);
    }
    let (format, name) = match purpose.arity {
        3 if hmetis::recognises(text) => (Format::Hmetis, "hMETIS"),
        2 if metis::recognises(text) => (Format::Metis, "METIS"),
        _ => return Ok(Format::EdgeList),
    };
    notes.push(format!(
        "the first line gives sizes, so this is read as {name}; {as_edge_list} reads it otherwise"
    ));
    Ok(format)
}

/// The formats that announce themselves.
fn by_signature(text: &str) -> Option<Format> {
    let start = text.trim_start();
    let is_xml = ["<?xml", "<graphml", "<!"].iter().any(|opening| start.starts_with(opening));
    let is_json = start.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}']));
    let signatures = [
        (matrix_market::recognises(text), Format::MatrixMarket),
        (is_xml, Format::GraphMl),
        (is_json, Format::Json),
        (dimacs::recognises(text), Format::Dimacs),
        (gml::recognises(text), Format::Gml),
        (dot::recognises(text), Format::Dot),
        (pajek::recognises(text), Format::Pajek),
        (adjacency_list::recognises(text), Format::AdjacencyList),
    ];
    signatures.into_iter().find_map(|(is_present, format)| is_present.then_some(format))
}

/// Which of the JSON formats a document is in.
pub(super) fn of_json(document: &serde_json::Value) -> Result<Format, Error> {
    let has = |key: &str| document.get(key).is_some();
    let edges_are_links = has("directed")
        || document["edges"][0].get("source").is_some()
        || has("options")
        || ["id", "key"].iter().any(|field| document["nodes"][0].get(field).is_some());
    Ok(match () {
        () if has("incidences") => Format::Hif,
        () if has("adjacency") => Format::AdjacencyJson,
        () if has("links") || has("edges") && edges_are_links => Format::NodeLink,
        () => foreign::json(document).map(|()| Format::Hif)?,
    })
}
