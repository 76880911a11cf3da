//! Solutions as lines of text, with edges ascending.
//!
//! A solution is turned into a bit set, which sorts it. For a small graph each byte of that set then
//! selects a ready-made piece of the line.

use poly_problems::{Graph, Problem};

use crate::arguments::Output;

/// Pieces are copied in blocks of this many bytes, so they and the line are padded by as many.
const BLOCK: usize = 32;
const SMALL_GRAPH: usize = 256;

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
    /// Where each piece starts: one for each edge, or in a small graph for each subset of eight edges.
    starts: Vec<u32>,
}

impl Column {
    fn new(opening: &'static str, separator: char, graph: &Graph, edge: impl Fn(u32) -> String) -> Self {
        let edges: Vec<String> =
            (0..graph.edges() as u32).map(|index| format!("{}{separator}", edge(index))).collect();
        let (mut text, mut starts) = (Vec::new(), vec![0]);
        let group = if edges.len() <= SMALL_GRAPH { 8 } else { 1 };
        for edges in edges.chunks(group) {
            for subset in if group == 1 { 1..2 } else { 0..256 } {
                text.extend(
                    edges
                        .iter()
                        .enumerate()
                        .filter(|(bit, _)| subset >> bit & 1 == 1)
                        .flat_map(|edge| edge.1.bytes()),
                );
                starts.push(text.len() as u32);
            }
        }
        text.extend([0; BLOCK]);
        Self { opening, text, starts }
    }

    #[inline(always)]
    fn copy(&self, piece: usize, line: &mut [u8], at: usize) -> usize {
        let (start, end) = (self.starts[piece] as usize, self.starts[piece + 1] as usize);
        if end - start <= BLOCK {
            line[at..][..BLOCK].copy_from_slice(&self.text[start..][..BLOCK]);
        } else {
            line[at..][..end - start].copy_from_slice(&self.text[start..end]);
        }
        at + end - start
    }
}

#[derive(Clone)]
pub struct Renderer {
    columns: Vec<Column>,
    closing: &'static str,
    edges: usize,
    set: Vec<u64>,
    /// The room that `render` needs.
    pub longest_line: usize,
}

impl Renderer {
    /// There is none for `--output none`.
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
        let longest_line = columns.iter().map(|column| column.text.len() + 2 * BLOCK).sum();
        Some(Self {
            columns,
            closing,
            edges: graph.edges(),
            set: vec![0; graph.edges().div_ceil(64)],
            longest_line,
        })
    }

    pub fn is_json(&self) -> bool {
        !self.closing.is_empty()
    }

    /// Writes the line of a solution, and returns its length. An edge that is repeated is shown once.
    #[inline]
    pub fn render(&mut self, edges: &[u32], line: &mut [u8]) -> usize {
        match &mut self.set[..] {
            [word] => *word = edges.iter().fold(0, |word, edge| word | 1 << (edge % 64)),
            set => {
                set.fill(0);
                edges.iter().for_each(|edge| set[*edge as usize / 64] |= 1 << (edge % 64));
            }
        }
        let mut at = 0;
        for column in &self.columns {
            at = append(line, at, column.opening);
            if self.edges <= SMALL_GRAPH {
                for group in 0..self.edges.div_ceil(8) {
                    at = column.copy(
                        256 * group + (self.set[group / 8] >> (group % 8 * 8) & 255) as usize,
                        line,
                        at,
                    );
                }
            } else {
                for (index, mut word) in self.set.iter().copied().enumerate() {
                    while word != 0 {
                        at = column.copy(64 * index + word.trailing_zeros() as usize, line, at);
                        word &= word - 1;
                    }
                }
            }
            at -= usize::from(!edges.is_empty());
        }
        at = append(line, at, self.closing);
        line[at] = b'\n';
        at + 1
    }
}

#[inline(always)]
fn append(line: &mut [u8], at: usize, text: &str) -> usize {
    if !text.is_empty() {
        line[at..][..text.len()].copy_from_slice(text.as_bytes());
    }
    at + text.len()
}
