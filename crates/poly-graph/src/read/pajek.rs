//! Pajek: `*Vertices n` with their labels, then sections of edges, arcs, lists or a matrix.

use poly_arith::LeanSort;

use super::draft::{Draft, Position, ReadWeight};
use super::limits::{claimed_size, index};
use super::references::{by_number, unescaped};
use super::syntax;
use crate::Error;

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with(['%', '#']))
}

/// What may follow the ends of an edge instead of a weight, to say how it is drawn.
const DRAWING_OPTIONS: [&str; 20] = [
    "a", "a1", "a2", "ap", "c", "font", "fos", "h1", "h2", "k1", "k2", "l", "la", "lc", "lp", "lphi", "lr",
    "p", "s", "w",
];

/// Whether the text starts with a network, or has `*Vertices n` below a title.
pub(super) fn recognises(text: &str) -> bool {
    const TITLE_LINES: usize = 20;
    let opens_a_network = |(index, (_, line)): (usize, (usize, &str))| {
        let mut words = line.split_whitespace();
        let keyword = words.next().unwrap_or_default();
        let has_size = words.next().is_some_and(|size| size.parse::<u64>().is_ok());
        keyword.eq_ignore_ascii_case("*network") && index == 0
            || keyword.eq_ignore_ascii_case("*vertices") && (index == 0 || has_size)
    };
    lines(text).take(TITLE_LINES + 1).enumerate().any(opens_a_network)
}

#[derive(Clone, Copy)]
enum Section {
    /// A partition, a vector or another part of a project that is no network.
    Other,
    Network,
    Vertices,
    Edges {
        directed: bool,
    },
    Lists {
        directed: bool,
    },
    /// With the number of entries read.
    Matrix(usize),
}

struct Network {
    draft: Draft,
    /// The vertices of the first mode, if there are two.
    first_mode: Option<usize>,
    labels: Vec<(usize, String)>,
}

pub(super) fn graphs(text: &str, notes: &mut Vec<String>) -> Result<Vec<Draft>, Error> {
    let (mut networks, mut section): (Vec<Network>, _) = (Vec::new(), Section::Network);
    let title = lines(text).take_while(|(_, line)| !line.starts_with('*')).count();
    if let Some((line, _)) = lines(text).take(title).last() {
        notes.push(format!("the text up to line {line} is read as a title"));
    }
    for (line, text) in lines(text).skip(title) {
        let fields: Vec<&str> = text.split_whitespace().collect();
        if text.starts_with('*') {
            networks.last().map(|network| network.check_end(section, line)).transpose()?;
            section = open_section(&fields, section, &mut networks, line)?;
            continue;
        }
        match (networks.last_mut(), &mut section) {
            (_, Section::Other) => {}
            (None, _) | (_, Section::Network) => return Err(syntax(line, "expected *Vertices")),
            (Some(network), Section::Vertices) => network.read_label(text, line)?,
            (Some(network), Section::Edges { directed }) => network.read_edge(&fields, *directed, line)?,
            (Some(network), Section::Lists { directed }) => {
                fields[1..]
                    .iter()
                    .try_for_each(|other| network.read_edge(&[fields[0], other], *directed, line))?;
            }
            (Some(network), Section::Matrix(entries)) => {
                for field in fields {
                    network.read_entry(*entries, field, line)?;
                    *entries += 1;
                }
            }
        }
    }
    let last = networks.last().ok_or_else(|| syntax(1, "there is no *Vertices line"))?;
    last.check_end(section, text.lines().count())?;
    Ok(networks.into_iter().map(|network| network.finish(notes)).collect())
}

fn open_section(
    fields: &[&str],
    current: Section,
    networks: &mut Vec<Network>,
    line: usize,
) -> Result<Section, Error> {
    Ok(match (fields[0].to_lowercase().as_str(), current) {
        ("*network", _) => Section::Network,
        ("*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy", _)
        | ("*vertices", Section::Other) => Section::Other,
        ("*vertices", _) => {
            let vertices = claimed_size(fields.get(1).unwrap_or(&""), line)?;
            let first_mode =
                fields.get(2).map(|size| index(size, vertices, line)).transpose()?.map(|last| last + 1);
            networks.push(Network { draft: Draft::new(1..vertices + 1), first_mode, labels: Vec::new() });
            Section::Vertices
        }
        ("*edges", _) => Section::Edges { directed: false },
        ("*arcs", _) => Section::Edges { directed: true },
        ("*edgeslist", _) => Section::Lists { directed: false },
        ("*arcslist", _) => Section::Lists { directed: true },
        ("*matrix", _) => Section::Matrix(0),
        _ => return Err(syntax(line, format!("Pajek's section {} is not supported", fields[0]))),
    })
}

/// networkx leaves the quotes inside a label as they are, so the closing one is the first that ends a word and
/// leaves them in pairs.
fn up_to_closing_quote(text: &str) -> Option<&str> {
    let ends_a_word = |&at: &usize| text[at + 1..].chars().next().is_none_or(char::is_whitespace);
    let quotes = || text.match_indices('"').map(|(at, _)| at);
    let closing = quotes().step_by(2).find(ends_a_word).or_else(|| quotes().find(ends_a_word));
    Some(&text[..closing.or_else(|| quotes().next())?])
}

impl Network {
    fn vertices(&self) -> usize {
        self.draft.vertices.vertices()
    }

    fn read_label(&mut self, text: &str, line: usize) -> Result<(), Error> {
        let (number, rest) = text.split_once(char::is_whitespace).unwrap_or((text, text));
        let label = match rest.trim_start().strip_prefix('"') {
            Some(quoted) => {
                up_to_closing_quote(quoted).ok_or_else(|| syntax(line, "a quote is not closed"))?
            }
            None => rest.split_whitespace().next().unwrap_or_default(),
        };
        self.labels.push((index(number, self.vertices(), line)?, unescaped(label, by_number)));
        Ok(())
    }

    fn read_edge(&mut self, fields: &[&str], directed: bool, line: usize) -> Result<(), Error> {
        // A line may start with the number of its relation, as in `2:`.
        let fields = &fields[usize::from(fields[0].ends_with(':'))..];
        let [from, to, rest @ ..] = fields else {
            return Err(syntax(line, "expected two vertices and at most a weight"));
        };
        let ends = [index(from, self.vertices(), line)? as u32, index(to, self.vertices(), line)? as u32];
        // `c Blue` is a drawing option, and `[1-5]` the time at which the edge exists.
        let is_option = |field: &str| {
            field.starts_with('[')
                || rest.len() > 1 && DRAWING_OPTIONS.contains(&field.to_lowercase().as_str())
        };
        let weight = rest.first().filter(|field| !is_option(field)).map(|field| ReadWeight::new(field));
        self.draft.push(ends, weight, Some(directed), Position::Line(line))
    }

    /// The rows of its matrix, and its columns.
    fn matrix_shape(&self) -> (usize, usize) {
        self.first_mode.map_or((self.vertices(), self.vertices()), |first| (first, self.vertices() - first))
    }

    fn read_entry(&mut self, index: usize, field: &str, line: usize) -> Result<(), Error> {
        let ((rows, columns), position) = (self.matrix_shape(), Position::Line(line));
        if index >= rows * columns {
            return Err(position.error("there are more entries than the matrix holds"));
        }
        let ends = [index / columns, index % columns + self.first_mode.unwrap_or(0)];
        let weight = position.weight(field)?;
        if weight == ReadWeight::Number(0.into()) {
            return Ok(());
        }
        self.draft.push(ends.map(|end| end as u32), Some(weight), Some(self.first_mode.is_none()), position)
    }

    fn check_end(&self, section: Section, line: usize) -> Result<(), Error> {
        let (rows, columns) = self.matrix_shape();
        match section {
            Section::Matrix(entries) if entries < rows * columns => Err(syntax(
                line,
                format!("the matrix ends after {entries} of its {} entries", rows * columns),
            )),
            _ => Ok(()),
        }
    }

    fn finish(mut self, notes: &mut Vec<String>) -> Draft {
        self.labels.lean_sort_by_key(|(vertex, _)| *vertex);
        self.labels.dedup_by_key(|(vertex, _)| *vertex);
        if self.labels.len() == self.vertices() {
            notes.extend(self.draft.relabel(self.labels.iter().map(|(_, label)| label.as_str())));
        }
        self.draft.default_weights_to_one();
        self.draft
    }
}
