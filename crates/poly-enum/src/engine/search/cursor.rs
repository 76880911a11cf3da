//! What is left to list, as plain data.
//!
//! A part is a set of solutions given by decisions on edges. Its meaning depends on no edge order, random
//! point or release, so a cursor can be stored, moved to another machine, or shared out among threads.

use xxhash_rust::xxh3::Xxh3;

use crate::engine::certificate::Decision;
use crate::{Error, Form, Pencil};

const FORMAT_1: &str = "polyenum-cursor 1 ";
/// Format 1 with an end mark, so that a line that was cut short is not taken for a smaller set.
const FORMAT_2: &str = "polyenum-cursor 2 ";
const END_MARK: &str = ";end";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Region {
    /// The solutions that agree with these decisions.
    Subtree(Vec<Decision>),
    /// Those that agree with the first `fixed` decisions, and first differ from the rest by leaving an edge
    /// that is taken there.
    After { path: Vec<Decision>, fixed: usize },
}

/// A set of solutions of one pencil that are still to be listed: all, a shard, or the rest of a run.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cursor {
    fingerprint: u128,
    /// Disjoint, and listed from the last to the first.
    pub(crate) parts: Vec<Region>,
}

/// Identifies a pencil. The entries of a generic border change from run to run, so it is left out.
fn fingerprint(pencil: &Pencil) -> u128 {
    let mut hasher = Xxh3::new();
    hasher.update(&[(pencil.form == Form::Pfaffian).into(), pencil.generic_border.into()]);
    [pencil.dimension, pencil.edges()].iter().for_each(|&size| hasher.update(&(size as u64).to_le_bytes()));
    for vector in
        pencil.edges.iter().chain(pencil.constants.iter().filter(|_| !pencil.generic_border)).flatten()
    {
        hasher.update(&(vector.len() as u64).to_le_bytes());
        vector.iter().for_each(|&(coordinate, entry)| {
            hasher.update(&(i128::from(entry) << 32 | i128::from(coordinate)).to_le_bytes())
        });
    }
    hasher.digest128()
}

impl Cursor {
    /// All solutions of `pencil`.
    pub fn start(pencil: &Pencil) -> Self {
        Self::new(pencil, vec![Region::Subtree(Vec::new())])
    }

    pub(crate) fn new(pencil: &Pencil, parts: Vec<Region>) -> Self {
        Self { fingerprint: fingerprint(pencil), parts }
    }

    /// The solutions of shard `index` out of `shards`, counted from 0.
    ///
    /// The shards are disjoint and together complete. They depend on nothing but the pencil and the release,
    /// and are of about equal size unless the solutions are few.
    ///
    /// # Errors
    /// Unless `index < shards ≤ 65,536`, or if the input is too large for `options`.
    pub fn shard(
        pencil: &Pencil,
        index: u32,
        shards: u32,
        options: &crate::engine::EngineOptions,
    ) -> Result<Self, Error> {
        const MAX_SHARDS: u32 = 1 << 16;
        if index >= shards || shards > MAX_SHARDS {
            return Err(Error::Invalid(format!(
                "a shard I/N needs I < N ≤ {MAX_SHARDS}, not {index}/{shards}"
            )));
        }
        Ok(Self::new(
            pencil,
            crate::engine::search::split::shard(pencil, index as usize, shards as usize, options)?
                .into_iter()
                .rev()
                .map(Region::Subtree)
                .collect(),
        ))
    }

    /// The parts, if the cursor was made for this pencil.
    pub(crate) fn parts_of(&self, pencil: &Pencil) -> Result<Vec<Region>, Error> {
        let is_sound = |part: &Region| {
            let (Region::Subtree(decisions) | Region::After { path: decisions, .. }) = part;
            let mut seen = std::collections::HashSet::new();
            decisions.iter().all(|decision| (decision.0 as usize) < pencil.edges() && seen.insert(decision.0))
        };
        if self.fingerprint == fingerprint(pencil) && self.parts.iter().all(is_sound) {
            Ok(self.parts.clone())
        } else {
            Err(Error::Invalid("the cursor belongs to another input".into()))
        }
    }
}

/// Removes the next piece from `parts`: the first in order, or with `largest` the one of fewest decisions.
pub(crate) fn take_subtree(parts: &mut Vec<Region>, largest: bool) -> Option<Vec<Decision>> {
    loop {
        let (mut path, mut fixed) = match parts.pop()? {
            Region::Subtree(decisions) => return Some(decisions),
            Region::After { path, fixed } => (path, fixed),
        };
        let mut taken = (fixed..path.len()).filter(|&at| path[at].1);
        let Some(at) = (if largest { taken.next() } else { taken.next_back() }) else { continue };
        let piece = [&path[..at], &[(path[at].0, false)]].concat();
        if largest {
            fixed = at + 1;
        } else {
            path.truncate(at);
        }
        parts.push(Region::After { path, fixed });
        return Some(piece);
    }
}

/// One line, which every later release can parse: the format, the pencil's fingerprint, the parts and `end`,
/// separated by `;`. A part is `all`, or `after` and a number, followed by `+edge` and `-edge`.
impl std::fmt::Display for Cursor {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{FORMAT_2}{:032x}", self.fingerprint)?;
        self.parts.iter().try_for_each(|part| {
            let decisions = match part {
                Region::Subtree(decisions) => write!(formatter, ";all").map(|()| decisions)?,
                Region::After { path, fixed } => write!(formatter, ";after {fixed}").map(|()| path)?,
            };
            decisions
                .iter()
                .try_for_each(|&(edge, taken)| write!(formatter, " {}{edge}", if taken { '+' } else { '-' }))
        })?;
        formatter.write_str(END_MARK)
    }
}

impl std::str::FromStr for Cursor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let decision =
            |word: &str| Some((word.strip_prefix(['+', '-'])?.parse().ok()?, word.starts_with('+')));
        let part = |text: &str| {
            let mut words = text.split(' ');
            match words.next()? {
                "all" => words.map(decision).collect::<Option<_>>().map(Region::Subtree),
                "after" => Some(Region::After {
                    fixed: words.next()?.parse().ok()?,
                    path: words.map(decision).collect::<Option<_>>()?,
                }),
                _ => None,
            }
        };
        let parse = || {
            let text = text.trim();
            let body =
                text.strip_prefix(FORMAT_1).or_else(|| text.strip_prefix(FORMAT_2)?.strip_suffix(END_MARK));
            let mut items = body?.split(';');
            let fingerprint = items.next().filter(|digits| digits.len() == 32)?;
            Some(Self {
                fingerprint: u128::from_str_radix(fingerprint, 16).ok()?,
                parts: items.map(part).collect::<Option<_>>()?,
            })
        };
        parse().ok_or_else(|| {
            Error::Invalid("this is not a cursor, or it is cut short, or it is of a later release".into())
        })
    }
}
