//! Graphviz's DOT. Ports are skipped, and so are all attributes but an edge's weight and key.

mod tokens;

use std::collections::{BTreeSet, HashMap};

use tokens::{Token, Tokens};

use super::draft::{Draft, Position, ReadWeight};
use super::limits::{MAX_EDGES, MAX_NESTING};
use super::{ReadOptions, syntax};
use crate::{Error, Purpose};

pub(super) fn recognises(text: &str) -> bool {
    Tokens::new(text).and_then(|mut tokens| opening(&mut tokens)).is_ok()
}

struct Opening {
    is_strict: bool,
    is_directed: bool,
}

/// Reads up to and including a graph's `{`.
fn opening(tokens: &mut Tokens) -> Result<Opening, Error> {
    let is_strict = tokens.accept("strict")?;
    let is_directed = tokens.accept("digraph")?;
    if !is_directed {
        tokens.expect("graph")?;
    }
    tokens.optional_id()?;
    if tokens.current != Token::Symbol("{") {
        return Err(tokens.expected("'{'"));
    }
    Ok(Opening { is_strict, is_directed })
}

pub(super) fn graphs(
    text: &str,
    purpose: Purpose,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Draft>, Error> {
    let (mut tokens, mut drafts) = (Tokens::new(text)?, Vec::new());
    while drafts.is_empty() || tokens.current != Token::End {
        let Opening { is_strict, is_directed } = opening(&mut tokens)?;
        let mut parser = Parser {
            tokens: &mut tokens,
            weight_name: options.weight_name(),
            is_strict,
            is_directed,
            draft: Draft::new(0..0),
            subgraphs: Vec::new(),
            names: HashMap::new(),
            open: Vec::new(),
            identified_edges: HashMap::new(),
            repeated_edges: 0,
            first_redrawn_edge: None,
        };
        parser.block(None)?;
        drafts.push(parser.finish(purpose, notes));
        tokens.accept(";")?;
    }
    Ok(drafts)
}

/// One side of an edge operator.
enum End {
    Nodes(Vec<u32>),
    Subgraph(usize),
}

#[derive(Default)]
struct Subgraph {
    nodes: BTreeSet<u32>,
    /// That of its own last `edge [weight=…]`.
    default_weight: Option<ReadWeight>,
}

#[derive(Default)]
struct Attributes {
    weight: Option<ReadWeight>,
    key: Option<String>,
}

struct Parser<'p, 'a> {
    tokens: &'p mut Tokens<'a>,
    weight_name: &'p str,
    is_strict: bool,
    is_directed: bool,
    draft: Draft,
    /// One that is opened again by its name keeps its nodes and its default.
    subgraphs: Vec<Subgraph>,
    /// A name belongs to the subgraph that it is used in.
    names: HashMap<(Option<usize>, String), usize>,
    /// The subgraphs around the current statement.
    open: Vec<usize>,
    /// The edges that a later statement can name again: by their ends in a strict graph, or by ends and key.
    identified_edges: HashMap<([u32; 2], Option<String>), usize>,
    repeated_edges: usize,
    /// The first line with a `dir` that draws an edge otherwise than its operator says.
    first_redrawn_edge: Option<usize>,
}

impl Parser<'_, '_> {
    fn finish(mut self, purpose: Purpose, notes: &mut Vec<String>) -> Draft {
        if self.repeated_edges > 0 {
            let reason = if self.is_strict { "the file says strict" } else { "some edges share a key" };
            notes.push(self.draft.repeats_note(reason, self.repeated_edges));
        }
        if let Some(line) = self.first_redrawn_edge.filter(|_| purpose.is_directed) {
            notes.push(format!("line {line}: dir only says how an edge is drawn, and is ignored"));
        }
        // Graphviz writes an empty string where it takes an attribute back.
        let empty = Some(ReadWeight::new(""));
        self.draft.edges.iter_mut().filter(|edge| edge.weight == empty).for_each(|edge| edge.weight = None);
        if self.weight_name == "weight" {
            self.draft.default_weights_to_one();
        }
        self.draft
    }

    /// Statements in braces. `default_weight` is that of the enclosing `edge [weight=…]`.
    fn block(&mut self, mut default_weight: Option<ReadWeight>) -> Result<(), Error> {
        self.tokens.expect("{")?;
        while !self.tokens.accept("}")? {
            if self.tokens.accept("edge")? {
                let Some(weight) = self.attributes()?.weight else { continue };
                if let Some(&subgraph) = self.open.last() {
                    self.subgraphs[subgraph].default_weight = Some(weight.clone());
                }
                default_weight = Some(weight);
            } else if self.tokens.accept("node")? || self.tokens.accept("graph")? {
                self.attributes()?;
            } else if !self.tokens.accept(";")? {
                self.statement(&default_weight)?;
            }
        }
        Ok(())
    }

    /// An assignment, a node, a subgraph, or a chain of edges.
    fn statement(&mut self, default_weight: &Option<ReadWeight>) -> Result<(), Error> {
        let (line, name) = (self.tokens.line, self.tokens.optional_id()?);
        if name.is_some() && self.tokens.accept("=")? {
            return self.tokens.id().map(drop);
        }
        let (own, other) = if self.is_directed { ("->", "--") } else { ("--", "->") };
        let mut chain = vec![self.end(name, default_weight)?];
        while self.tokens.accept(own)? {
            let name = self.tokens.optional_id()?;
            chain.push(self.end(name, default_weight)?);
        }
        if self.tokens.current == Token::Symbol(other) {
            return Err(self.tokens.expected(&format!("'{own}' in this kind of graph")));
        }
        let attributes = self.attributes()?;
        for pair in chain.windows(2) {
            for ends in self.pairs(&pair[0], &pair[1], line)? {
                self.edge(ends, &attributes, default_weight, line)?;
            }
        }
        Ok(())
    }

    /// Adds an edge, or updates the one that it names again. The default weight is only for a new one.
    fn edge(
        &mut self,
        ends: [u32; 2],
        attributes: &Attributes,
        default_weight: &Option<ReadWeight>,
        line: usize,
    ) -> Result<(), Error> {
        if self.is_strict || attributes.key.is_some() {
            let [tail, head] = ends;
            let ordered = if self.is_directed || tail <= head { ends } else { [head, tail] };
            let identity = (ordered, attributes.key.clone().filter(|_| !self.is_strict));
            let index = *self.identified_edges.entry(identity).or_insert(self.draft.edges.len());
            if let Some(earlier) = self.draft.edges.get_mut(index) {
                earlier.weight = attributes.weight.clone().or(earlier.weight.take());
                self.repeated_edges += 1;
                return Ok(());
            }
        }
        let weight = attributes.weight.clone().or_else(|| default_weight.clone());
        self.draft.push(ends, weight, Some(self.is_directed), Position::Line(line))
    }

    /// Each node of one end with each node of the other.
    fn pairs(&self, from: &End, to: &End, line: usize) -> Result<Vec<[u32; 2]>, Error> {
        let size = |end: &End| match end {
            End::Nodes(nodes) => nodes.len(),
            End::Subgraph(index) => self.subgraphs[*index].nodes.len(),
        };
        match size(from).saturating_mul(size(to)) {
            0 => return Ok(Vec::new()),
            edges if edges.saturating_add(self.repeated_edges) > MAX_EDGES => {
                return Err(syntax(line, format!("these edges are above the limit of {MAX_EDGES}")));
            }
            _ => {}
        }
        let [tails, heads] = [from, to].map(|end| match end {
            End::Nodes(nodes) => nodes.clone(),
            End::Subgraph(index) => self.subgraphs[*index].nodes.iter().copied().collect(),
        });
        Ok(tails.iter().flat_map(|&tail| heads.iter().map(move |&head| [tail, head])).collect())
    }

    /// The nodes that start with `name`, or without one a subgraph.
    fn end(&mut self, name: Option<String>, default_weight: &Option<ReadWeight>) -> Result<End, Error> {
        let Some(name) = name else { return self.subgraph(default_weight).map(End::Subgraph) };
        let mut nodes = vec![self.node(&name)?];
        while self.tokens.accept(",")? {
            let name = self.tokens.id()?;
            nodes.push(self.node(&name)?);
        }
        Ok(End::Nodes(nodes))
    }

    fn node(&mut self, name: &str) -> Result<u32, Error> {
        while self.tokens.accept(":")? {
            self.tokens.id()?;
        }
        let vertex = self.draft.vertices.add_vertex(name);
        self.open.iter().for_each(|&subgraph| _ = self.subgraphs[subgraph].nodes.insert(vertex));
        Ok(vertex)
    }

    fn subgraph(&mut self, default_weight: &Option<ReadWeight>) -> Result<usize, Error> {
        if self.open.len() >= MAX_NESTING {
            return Err(syntax(
                self.tokens.line,
                format!("subgraphs are nested deeper than the limit of {MAX_NESTING}"),
            ));
        }
        if !matches!(self.tokens.current, Token::Keyword("subgraph") | Token::Symbol("{")) {
            return Err(self.tokens.expected("a node, a subgraph or '}'"));
        }
        let name = if self.tokens.accept("subgraph")? { self.tokens.optional_id()? } else { None };
        let fresh = self.subgraphs.len();
        let parent = self.open.last().copied();
        let index = name.map_or(fresh, |name| *self.names.entry((parent, name)).or_insert(fresh));
        self.subgraphs.resize_with(fresh.max(index + 1), Subgraph::default);
        self.open.push(index);
        self.block(self.subgraphs[index].default_weight.clone().or_else(|| default_weight.clone()))?;
        self.open.pop();
        Ok(index)
    }

    /// Reads any lists of attributes, in which the last of each name counts.
    fn attributes(&mut self) -> Result<Attributes, Error> {
        let mut attributes = Attributes::default();
        let usual_direction = if self.is_directed { "forward" } else { "none" };
        while self.tokens.accept("[")? {
            while !self.tokens.accept("]")? {
                let (line, name) = (self.tokens.line, self.tokens.id()?);
                if self.tokens.accept("=")? {
                    let value = self.tokens.id()?;
                    if name == self.weight_name {
                        attributes.weight = Some(ReadWeight::new(&value));
                    }
                    if name == "dir" && value != usual_direction {
                        self.first_redrawn_edge.get_or_insert(line);
                    }
                    if name == "key" {
                        attributes.key = Some(value);
                    }
                }
                _ = self.tokens.accept(",")? || self.tokens.accept(";")?;
            }
        }
        Ok(attributes)
    }
}
