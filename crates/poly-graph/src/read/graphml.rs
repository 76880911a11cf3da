//! GraphML. The parser reads no DTD and expands no entity but XML's own five and character references.

use std::collections::HashSet;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::draft::{Draft, Position, ReadWeight};
use super::{ReadOptions, references, spelling, syntax};
use crate::Error;

const MAX_NESTING: usize = 256;

/// An open element, as far as it matters.
#[derive(Clone, Copy, PartialEq)]
enum Element {
    Root,
    /// Declares an attribute of edges.
    Key,
    /// With whether its edges are arcs by default.
    Graph(Option<bool>),
    Node,
    Edge(usize),
    /// Holds the weight of this edge, or the default of the last key.
    Weight(Option<usize>),
    Other,
}

struct Key {
    id: String,
    name: String,
    default: Option<ReadWeight>,
}

#[derive(Default)]
struct State {
    graphs: Vec<Draft>,
    open: Vec<Element>,
    /// Those whose name is the weight's in any case.
    keys: Vec<Key>,
    /// networkx declares one for each type of number.
    weight_keys: HashSet<String>,
    weight_name: String,
    default_weight: Option<ReadWeight>,
    declared: HashSet<u32>,
    content: String,
}

pub(super) fn graphs(text: &str, options: &ReadOptions) -> Result<Vec<Draft>, Error> {
    let mut state = State { weight_name: options.weight_name().into(), ..State::default() };
    let (mut reader, mut line, mut counted) = (Reader::from_str(text), 1, 0);
    reader.config_mut().expand_empty_elements = true;
    loop {
        let event = reader.read_event();
        let offset = (if event.is_ok() { reader.buffer_position() } else { reader.error_position() }
            as usize)
            .clamp(counted, text.len());
        line += text.as_bytes()[std::mem::replace(&mut counted, offset)..offset]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        let (position, wants_text) =
            (Position::Line(line), matches!(state.open.last(), Some(Element::Weight(_))));
        match event.map_err(|error| syntax(line, format!("bad XML: {error}")))? {
            Event::Start(_) if state.open.len() == MAX_NESTING => {
                return Err(
                    position.error(format!("elements are nested deeper than the limit of {MAX_NESTING}"))
                );
            }
            Event::Start(tag) => state.start(&tag, position)?,
            Event::End(_) => state.end()?,
            Event::Text(part) if wants_text => state.content.push_str(&part.xml10_content()),
            Event::CData(part) if wants_text => state.content.push_str(&part.xml10_content()),
            Event::GeneralRef(reference) if wants_text => {
                let character = references::by_number_or_name(&reference);
                state.content.push(character.ok_or_else(|| position.error("entities are not expanded"))?);
            }
            Event::Eof if !state.open.is_empty() => {
                return Err(position.error("the file ends inside an element"));
            }
            Event::Eof if state.graphs.is_empty() => {
                return Err(position.error("there is no <graph> element"));
            }
            Event::Eof => return Ok(state.graphs),
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart, name: &str, position: &Position) -> Result<Option<String>, Error> {
    let Some(found) =
        tag.try_get_attribute(name).map_err(|error| position.error(format!("bad XML: {error}")))?
    else {
        return Ok(None);
    };
    let value = found
        .normalized_value(XmlVersion::Implicit1_0)
        .map_err(|error| position.error(format!("{error}; entities are not expanded")))?;
    Ok(Some(value.into()))
}

impl State {
    fn start(&mut self, tag: &BytesStart, position: Position) -> Result<(), Error> {
        let (name, parent) = (tag.local_name().into_inner(), self.open.last().copied());
        let get = |attribute_name: &str| attribute(tag, attribute_name, &position);
        let need = |attribute_name: &str| {
            get(attribute_name)?
                .ok_or_else(|| position.error(format!("<{name}> needs the attribute {attribute_name}")))
        };
        let choice = |attribute_name: &str, [no, yes]: [&[&str]; 2]| match get(attribute_name)?.as_deref() {
            None => Ok(None),
            Some(value) if no.contains(&value) || yes.contains(&value) => Ok(Some(yes.contains(&value))),
            Some(value) => {
                Err(position.error(format!("{attribute_name} is {value:?}, not {} or {}", yes[0], no[0])))
            }
        };
        if (name, parent) == ("graph", Some(Element::Root)) {
            self.choose_weight_keys();
            self.graphs.push(Draft::new(0..0));
            self.declared.clear();
        }
        let element = match (name, parent, self.graphs.last_mut()) {
            ("graphml", None, _) => Element::Root,
            (_, None, _) => {
                return Err(position.error(format!("the root element is <{name}>, not <graphml>")));
            }
            ("key", Some(Element::Root), _) => {
                let name = get("attr.name")?.or(get("id")?).unwrap_or_default();
                let is_for_edges =
                    matches!(get("for")?.as_deref(), None | Some("edge" | "hyperedge" | "all"));
                if is_for_edges && name.eq_ignore_ascii_case(&self.weight_name) {
                    self.keys.push(Key { id: need("id")?, name, default: None });
                    Element::Key
                } else {
                    Element::Other
                }
            }
            ("default", Some(Element::Key), _) => Element::Weight(None),
            ("graph", Some(Element::Root | Element::Node | Element::Edge(_)), _) => {
                Element::Graph(choice("edgedefault", [&["undirected"], &["directed"]])?)
            }
            ("locator", Some(Element::Graph(_) | Element::Node), _) => {
                return Err(position.error("<locator> refers to another file, which is not read"));
            }
            ("node", Some(Element::Graph(_)), Some(draft)) => {
                let id = need("id")?;
                if !self.declared.insert(draft.vertices.add_vertex(&id)) {
                    return Err(position.error(format!("the node {id:?} is declared twice")));
                }
                Element::Node
            }
            ("edge" | "hyperedge", Some(Element::Graph(default)), Some(draft)) => {
                let ends = if name == "edge" { vec![need("source")?, need("target")?] } else { Vec::new() };
                let ends: Vec<u32> = ends.iter().map(|id| draft.vertices.add_vertex(id)).collect();
                let of_gephi = match get("type")?.as_deref() {
                    Some("directed") => Some(true),
                    Some("undirected") => Some(false),
                    _ => None,
                };
                let directed =
                    choice("directed", [&["false", "0"], &["true", "1"]])?.or(of_gephi).or(default);
                draft.push(ends, self.default_weight.clone(), directed, position.clone())?;
                Element::Edge(draft.edges.len() - 1)
            }
            ("endpoint", Some(Element::Edge(edge)), Some(draft)) => {
                draft.edges[edge].ends.push(draft.vertices.add_vertex(&need("node")?));
                Element::Other
            }
            ("data", Some(Element::Edge(edge)), _)
                if get("key")?.is_some_and(|key| self.weight_keys.contains(&key)) =>
            {
                Element::Weight(Some(edge))
            }
            _ => Element::Other,
        };
        self.open.push(element);
        Ok(())
    }

    /// Of the keys declared since the last graph, takes those that spell the weight's name best.
    fn choose_weight_keys(&mut self) {
        let keys = std::mem::take(&mut self.keys);
        let name = spelling(&self.weight_name, || keys.iter().map(|key| key.name.as_str()));
        for key in keys.iter().filter(|key| Some(key.name.as_str()) == name) {
            self.weight_keys.insert(key.id.clone());
            self.default_weight = key.default.clone().or(self.default_weight.take());
        }
    }

    fn end(&mut self) -> Result<(), Error> {
        match (self.open.pop(), self.graphs.last_mut()) {
            (Some(Element::Weight(edge)), draft) => {
                let content = std::mem::take(&mut self.content);
                let weight = (!content.trim().is_empty()).then(|| ReadWeight::new(&content));
                match (edge.zip(draft), self.keys.last_mut()) {
                    (Some((edge, draft)), _) => draft.edges[edge].weight = weight,
                    (None, Some(key)) => key.default = weight,
                    (None, None) => {}
                }
            }
            // An edge may come before its nodes, so they are looked for when the graph ends.
            (Some(Element::Graph(_)), Some(draft)) if self.open.len() == 1 => {
                let mut ends =
                    draft.edges.iter().flat_map(|edge| edge.ends.iter().map(move |end| (edge, end)));
                if let Some((edge, &end)) = ends.find(|pair| !self.declared.contains(pair.1)) {
                    return Err(edge
                        .position
                        .error(format!("the node {:?} is not declared", draft.vertices.label(end))));
                }
            }
            _ => {}
        }
        Ok(())
    }
}
