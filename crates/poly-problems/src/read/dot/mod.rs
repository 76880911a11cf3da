//! Graphviz's DOT. Ports and all attributes but the weight are skipped.

mod tokens;

use std::collections::{BTreeSet, HashMap};

use tokens::{Token, Tokens};

use super::draft::{Draft, Place, ReadWeight};
use super::limits::{MAX_EDGES, MAX_NESTING};
use super::{ReadOptions, syntax};
use crate::Error;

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
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Draft>, Error> {
    let (mut tokens, mut drafts) = (Tokens::new(text)?, Vec::new());
    while drafts.is_empty() || tokens.current != Token::End {
        let Opening { is_strict, is_directed } = opening(&mut tokens)?;
        let mut parser = Parser {
            tokens: &mut tokens,
            weight_name: options.weight_name(),
            is_directed,
            draft: Draft::new(0..0),
            subgraphs: Vec::new(),
            names: HashMap::new(),
            open: Vec::new(),
        };
        parser.block(None)?;
        let mut draft = parser.draft;
        if is_strict {
            notes.extend(draft.merge_repeated("strict"));
        }
        drafts.push(draft);
        tokens.accept(";")?;
    }
    Ok(drafts)
}

/// One side of an edge operator.
enum End {
    Nodes(Vec<u32>),
    Subgraph(usize),
}

struct Parser<'p, 'a> {
    tokens: &'p mut Tokens<'a>,
    weight_name: &'p str,
    is_directed: bool,
    draft: Draft,
    /// The nodes of each subgraph. One that is opened again by its name keeps them.
    subgraphs: Vec<BTreeSet<u32>>,
    names: HashMap<String, usize>,
    /// The subgraphs around the current statement.
    open: Vec<usize>,
}

impl Parser<'_, '_> {
    /// Statements in braces. `default_weight` is that of the enclosing `edge [weight=…]`.
    fn block(&mut self, mut default_weight: Option<ReadWeight>) -> Result<(), Error> {
        self.tokens.expect("{")?;
        while !self.tokens.accept("}")? {
            if self.tokens.accept("edge")? {
                default_weight = self.attributes()?.or(default_weight);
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
        let weight = self.attributes()?.or_else(|| default_weight.clone());
        chain.windows(2).try_for_each(|pair| self.join(&pair[0], &pair[1], &weight, line))
    }

    /// Adds an edge from each node of one end to each node of the other.
    fn join(&mut self, from: &End, to: &End, weight: &Option<ReadWeight>, line: usize) -> Result<(), Error> {
        let size = |end: &End| match end {
            End::Nodes(nodes) => nodes.len(),
            End::Subgraph(index) => self.subgraphs[*index].len(),
        };
        match size(from).saturating_mul(size(to)) {
            0 => return Ok(()),
            edges if edges > MAX_EDGES => {
                return Err(syntax(line, format!("these edges are above the limit of {MAX_EDGES}")));
            }
            _ => {}
        }
        let [tails, heads] = [from, to].map(|end| match end {
            End::Nodes(nodes) => nodes.clone(),
            End::Subgraph(index) => self.subgraphs[*index].iter().copied().collect(),
        });
        let mut pairs = tails.iter().flat_map(|&tail| heads.iter().map(move |&head| [tail, head]));
        pairs.try_for_each(|ends| {
            self.draft.push(ends, weight.clone(), Some(self.is_directed), Place::Line(line))
        })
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
        self.open.iter().for_each(|&subgraph| _ = self.subgraphs[subgraph].insert(vertex));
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
        let index = name.map_or(fresh, |name| *self.names.entry(name).or_insert(fresh));
        self.subgraphs.resize_with(fresh.max(index + 1), BTreeSet::new);
        self.open.push(index);
        self.block(default_weight.clone())?;
        self.open.pop();
        Ok(index)
    }

    /// Skips any lists of attributes, and returns the last weight in them.
    fn attributes(&mut self) -> Result<Option<ReadWeight>, Error> {
        let mut weight = None;
        while self.tokens.accept("[")? {
            while !self.tokens.accept("]")? {
                let name = self.tokens.id()?;
                if self.tokens.accept("=")? {
                    let value = self.tokens.id()?;
                    if name == self.weight_name {
                        weight = Some(ReadWeight::new(&value));
                    }
                }
                _ = self.tokens.accept(",")? || self.tokens.accept(";")?;
            }
        }
        Ok(weight)
    }
}
