//! Solutions as lines of text, with edges ascending.
//!
//! A solution is turned into a bit set, which sorts it. Small graphs have a quicker way, in `by_table`.

mod by_table;

use by_table::TableRenderer;
use poly_enum::engine::Block;
use poly_problems::{Graph, Problem};

use crate::arguments::Output;

/// Pieces are copied in blocks of this many bytes, so they and the line are padded by as many.
const BLOCK: usize = 32;
/// A total weight spans at most 700 digits, and has an exponent below 10,040.
const LONGEST_WEIGHT: usize = 10_900;
/// Lines are written out once they fill this many bytes.
const BUFFER: usize = 1 << 16;

/// A label as it is if that is unambiguous in a line of edges, and as a JSON string otherwise.
fn quoted(label: &str) -> String {
    let plain = !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || "_.:/+@".contains(c));
    if plain { label.into() } else { serde_json::Value::from(label).to_string() }
}

/// The text of sets of edges: `opening`, then each edge followed by a one-byte separator.
#[derive(Clone)]
struct Column {
    opening: &'static str,
    text: Vec<u8>,
    /// Where the text of each edge starts.
    starts: Vec<u32>,
}

impl Column {
    fn new(opening: &'static str, separator: char, graph: &Graph, edge: impl Fn(u32) -> String) -> Self {
        let edges: Vec<String> =
            (0..graph.edges() as u32).map(|index| format!("{}{separator}", edge(index))).collect();
        let (mut text, mut starts) = (Vec::new(), vec![0]);
        for edge in &edges {
            text.extend(edge.bytes());
            starts.push(text.len() as u32);
        }
        text.extend([0; BLOCK]);
        Self { opening, text, starts }
    }

    /// Writes the edges of `set` from `at` on, and returns where they end.
    #[inline(always)]
    fn write(&self, set: &[u64], line: &mut [u8], mut at: usize) -> usize {
        for (index, mut word) in set.iter().copied().enumerate() {
            while word != 0 {
                let edge = 64 * index + word.trailing_zeros() as usize;
                let (start, end) = (self.starts[edge] as usize, self.starts[edge + 1] as usize);
                if end - start <= BLOCK {
                    line[at..][..BLOCK].copy_from_slice(&self.text[start..][..BLOCK]);
                } else {
                    line[at..][..end - start].copy_from_slice(&self.text[start..end]);
                }
                (at, word) = (at + end - start, word & (word - 1));
            }
        }
        at
    }
}

/// Collects lines until they are taken.
#[derive(Clone)]
pub struct Renderer {
    columns: Vec<Column>,
    closing: &'static str,
    by_table: Option<TableRenderer>,
    set: Vec<u64>,
    buffer: Vec<u8>,
    filled: usize,
}

impl Renderer {
    /// Returns `None` for `--output none`, which prints no solutions.
    pub fn new(output: Output, problem: Problem, graph: &Graph) -> Option<Self> {
        let labels = |edge: u32| graph.ends(edge).iter().map(|&end| graph.label(end));
        let id = |edge: u32| (edge + 1).to_string();
        let link = if problem.is_directed() { "->" } else { "-" };
        let (columns, closing) = match output {
            Output::None => return None,
            Output::Ids => (vec![Column::new("", ' ', graph, id)], ""),
            Output::Text => (
                vec![Column::new("", ' ', graph, |edge| {
                    labels(edge).map(|label| quoted(&label)).collect::<Vec<_>>().join(link)
                })],
                "",
            ),
            Output::Jsonl => {
                let ends = |edge: u32| serde_json::Value::from_iter(labels(edge)).to_string();
                (
                    vec![
                        Column::new("{\"ids\":[", ',', graph, id),
                        Column::new("],\"edges\":[", ',', graph, ends),
                    ],
                    "]}",
                )
            }
        };
        let by_table = match &columns[..] {
            [Column { text, starts, .. }] => TableRenderer::new(
                &starts.windows(2).map(|ends| &text[ends[0] as usize..ends[1] as usize]).collect::<Vec<_>>(),
            ),
            _ => None,
        };
        let longest_line: usize = columns.iter().map(|column| column.text.len() + 2 * BLOCK).sum();
        let beyond =
            if by_table.is_some() { by_table::room(longest_line) } else { longest_line + LONGEST_WEIGHT };
        let buffer = vec![0; BUFFER + beyond];
        Some(Self { columns, closing, by_table, set: vec![0; graph.edges().div_ceil(64)], buffer, filled: 0 })
    }

    /// Adds the line of a solution, and tells whether the lines must be taken now. An edge that is repeated is
    /// shown once, and a weight only in JSON.
    #[inline(always)]
    pub fn push(&mut self, edges: &[u32], weight: Option<&str>) -> bool {
        match &mut self.by_table {
            Some(by_table) => by_table.push(edges),
            None => self.push_by_edge(edges, weight),
        }
    }

    pub fn takes_blocks(&self) -> bool {
        self.by_table.is_some()
    }

    /// As `push`, if it [takes blocks](Self::takes_blocks).
    #[inline]
    pub fn push_block(&mut self, block: Block) -> bool {
        let Some(by_table) = &mut self.by_table else { unreachable!("it takes no blocks") };
        self.filled += by_table.write_block(block, &mut self.buffer[self.filled..]);
        self.filled >= BUFFER
    }

    /// Returns the lines collected so far, and starts again with none.
    pub fn take(&mut self) -> &[u8] {
        self.filled +=
            self.by_table.as_mut().map_or(0, |by_table| by_table.drain(&mut self.buffer[self.filled..]));
        &self.buffer[..std::mem::take(&mut self.filled)]
    }

    fn push_by_edge(&mut self, edges: &[u32], weight: Option<&str>) -> bool {
        self.set.fill(0);
        edges.iter().for_each(|edge| self.set[*edge as usize / 64] |= 1 << (edge % 64));
        let (line, mut at) = (&mut self.buffer[..], self.filled);
        for column in &self.columns {
            at = append(line, at, column.opening);
            at = column.write(&self.set, line, at);
            at -= usize::from(!edges.is_empty());
        }
        at = match weight.filter(|_| !self.closing.is_empty()) {
            Some(weight) => append(line, at, &format!("],\"weight\":\"{weight}\"}}")),
            None => append(line, at, self.closing),
        };
        self.filled = append(line, at, "\n");
        self.filled >= BUFFER
    }
}

#[inline(always)]
fn append(line: &mut [u8], at: usize, text: &str) -> usize {
    if !text.is_empty() {
        line[at..][..text.len()].copy_from_slice(text.as_bytes());
    }
    at + text.len()
}
