//! What is left to list, as plain data.
//!
//! A region is a set of solutions given by decisions on edges. Its meaning depends on no edge order, random
//! point or release, so a cursor can be stored, moved to another machine, or shared out among threads.

use std::collections::HashSet;

use xxhash_rust::xxh3::Xxh3;

use crate::engine::EngineOptions;
use crate::engine::source::Decision;
use crate::engine::source::pencil::split;
use crate::{Error, Form, Pencil};

const FORMAT_1: &str = "polyenum-cursor 1 ";
/// Format 1 with an end mark, so that a line that was cut short is not taken for a smaller set.
const FORMAT_2: &str = "polyenum-cursor 2 ";
const END_MARK: &str = ";end";

/// A point in the subtree of the first `fixed` decisions of `path`: the end of what agrees with them all.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Position {
    pub(crate) path: Vec<Decision>,
    pub(crate) fixed: usize,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Region {
    /// The solutions that agree with these decisions.
    Subtree(Vec<Decision>),
    /// The solutions of the position's subtree that first differ from its path by leaving an edge that it takes.
    After(Position),
}

impl Region {
    pub(crate) const ALL: Self = Self::Subtree(Vec::new());
}

impl Position {
    /// The subtree that follows the path up to the decision at this index, and then decides the other way.
    fn detour(&self, at: usize) -> Vec<Decision> {
        let Decision { edge, is_taken } = self.path[at];
        [&self.path[..at], &[Decision { edge, is_taken: !is_taken }]].concat()
    }

    /// The subtrees that hold the solutions up to this position.
    pub(crate) fn regions_before(&self) -> impl Iterator<Item = Region> {
        let left = (self.fixed..self.path.len()).filter(|&at| !self.path[at].is_taken);
        left.map(|at| self.detour(at)).chain([self.path.clone()]).map(Region::Subtree)
    }
}

/// A set of solutions of one pencil that are still to be listed: all, a shard, or the rest of a run.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cursor {
    fingerprint: u128,
    /// Disjoint, and listed from the last to the first.
    regions: Vec<Region>,
}

/// Identifies a pencil. The entries of a generic border change from run to run, so it is left out.
fn fingerprint(pencil: &Pencil) -> u128 {
    let mut hasher = Xxh3::new();
    hasher.update(&[(pencil.form == Form::Pfaffian).into(), pencil.generic_border.is_some().into()]);
    [pencil.dimension, pencil.edges()].iter().for_each(|&size| hasher.update(&(size as u64).to_le_bytes()));
    for vector in pencil
        .edges
        .iter()
        .chain(pencil.constants.iter().take(pencil.generic_border.unwrap_or(usize::MAX)))
        .flatten()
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
        Self::new(pencil, vec![Region::ALL])
    }

    pub(crate) fn new(pencil: &Pencil, regions: Vec<Region>) -> Self {
        Self { fingerprint: fingerprint(pencil), regions }
    }

    /// The solutions of shard `index` out of `shards`, counted from 0.
    ///
    /// The shards are disjoint and together complete. They depend on nothing but the pencil and the release,
    /// and are of about equal size unless the solutions are few.
    ///
    /// # Errors
    /// Unless `index < shards ≤ 65,536`, or if the input is too large for `options`.
    pub fn shard(pencil: &Pencil, index: u32, shards: u32, options: &EngineOptions) -> Result<Self, Error> {
        const MAX_SHARDS: u32 = 1 << 16;
        if index >= shards || shards > MAX_SHARDS {
            return Err(Error::Invalid(format!(
                "a shard I/N needs I < N ≤ {MAX_SHARDS}, not {index}/{shards}"
            )));
        }
        let subtrees = split::shard(pencil, index as usize, shards as usize, options)?;
        Ok(Self::new(pencil, subtrees.into_iter().rev().map(Region::Subtree).collect()))
    }

    /// The regions, if the cursor was made for this pencil.
    pub(crate) fn regions_of(&self, pencil: &Pencil) -> Result<Vec<Region>, Error> {
        let is_sound = |region: &Region| {
            let (Region::Subtree(decisions) | Region::After(Position { path: decisions, .. })) = region;
            let mut seen = HashSet::new();
            decisions
                .iter()
                .all(|decision| (decision.edge as usize) < pencil.edges() && seen.insert(decision.edge))
        };
        if self.fingerprint == fingerprint(pencil) && self.regions.iter().all(is_sound) {
            Ok(self.regions.clone())
        } else {
            Err(Error::Invalid("the cursor belongs to another input".into()))
        }
    }
}

/// A subtree that has been taken out of a cursor, so that a smaller pencil can list it.
#[derive(Debug, Clone)]
pub struct Detached {
    /// The cursor without it.
    rest: Cursor,
    decisions: Vec<Decision>,
}

impl Detached {
    /// A large subtree of a cursor, unless that is empty.
    ///
    /// # Errors
    /// If the cursor was made for another pencil.
    pub fn new(cursor: &Cursor, pencil: &Pencil) -> Result<Option<Self>, Error> {
        let mut rest = Cursor { regions: cursor.regions_of(pencil)?, ..*cursor };
        Ok(take_largest(&mut rest.regions).map(|decisions| Self { rest, decisions }))
    }

    /// The edges that all its solutions have, or those that none has.
    pub fn edges(&self, are_taken: bool) -> Vec<u32> {
        self.decisions
            .iter()
            .filter(|decision| decision.is_taken == are_taken)
            .map(|decision| decision.edge)
            .collect()
    }

    /// Keeps the solutions with all these `edges`, and gives the others back. Those that lack only the last come first.
    pub fn narrow(&mut self, edges: impl Iterator<Item = u32>) {
        let (fixed, decided) = (self.decisions.len(), HashSet::<u32>::from_iter(self.edges(true)));
        self.decisions.extend(
            edges.filter(|edge| !decided.contains(edge)).map(|edge| Decision { edge, is_taken: true }),
        );
        self.rest.regions.push(Region::After(Position { path: self.decisions.clone(), fixed }));
    }

    /// All other solutions of the cursor.
    pub fn rest(&self) -> &Cursor {
        &self.rest
    }

    /// Those, and what is `left` of this subtree. That is a cursor of the smaller pencil, whose edges have these `numbers`.
    pub fn with(&self, left: &Cursor, numbers: &[u32]) -> Cursor {
        let whole = |own: &[Decision]| {
            let renumbered =
                own.iter().map(|&decision| Decision { edge: numbers[decision.edge as usize], ..decision });
            self.decisions.iter().copied().chain(renumbered).collect()
        };
        let mut cursor = self.rest.clone();
        cursor.regions.extend(left.regions.iter().map(|region| match region {
            Region::Subtree(own) => Region::Subtree(whole(own)),
            Region::After(own) => {
                Region::After(Position { path: whole(&own.path), fixed: self.decisions.len() + own.fixed })
            }
        }));
        cursor
    }
}

/// Removes the subtree that comes first in the order of solutions.
pub(crate) fn take_first(regions: &mut Vec<Region>) -> Option<Vec<Decision>> {
    take_subtree(regions, |position| {
        let at = (position.fixed..position.path.len()).rfind(|&at| position.path[at].is_taken)?;
        let subtree = position.detour(at);
        position.path.truncate(at);
        Some(subtree)
    })
}

/// Removes the subtree of fewest decisions from the last region.
pub(crate) fn take_largest(regions: &mut Vec<Region>) -> Option<Vec<Decision>> {
    take_subtree(regions, |position| {
        let at = (position.fixed..position.path.len()).find(|&at| position.path[at].is_taken)?;
        position.fixed = at + 1;
        Some(position.detour(at))
    })
}

/// `cut` removes a subtree from what comes after a position, unless nothing does.
fn take_subtree(
    regions: &mut Vec<Region>,
    cut: impl Fn(&mut Position) -> Option<Vec<Decision>>,
) -> Option<Vec<Decision>> {
    loop {
        let mut position = match regions.pop()? {
            Region::Subtree(decisions) => return Some(decisions),
            Region::After(position) => position,
        };
        if let Some(subtree) = cut(&mut position) {
            regions.push(Region::After(position));
            return Some(subtree);
        }
    }
}

/// One line, which every later release can parse: the format, the pencil's fingerprint, the regions and `end`,
/// separated by `;`. A region is `all`, or `after` and a number, followed by `+edge` and `-edge`.
impl std::fmt::Display for Cursor {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{FORMAT_2}{:032x}", self.fingerprint)?;
        for region in &self.regions {
            let decisions = match region {
                Region::Subtree(decisions) => write!(formatter, ";all").map(|()| decisions)?,
                Region::After(Position { path, fixed }) => {
                    write!(formatter, ";after {fixed}").map(|()| path)?
                }
            };
            for Decision { edge, is_taken } in decisions {
                write!(formatter, " {}{edge}", if *is_taken { '+' } else { '-' })?;
            }
        }
        formatter.write_str(END_MARK)
    }
}

impl std::str::FromStr for Cursor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let decision = |word: &str| {
            Some(Decision {
                edge: word.strip_prefix(['+', '-'])?.parse().ok()?,
                is_taken: word.starts_with('+'),
            })
        };
        let region = |text: &str| {
            let mut words = text.split(' ');
            match words.next()? {
                "all" => words.map(decision).collect::<Option<_>>().map(Region::Subtree),
                "after" => Some(Region::After(Position {
                    fixed: words.next()?.parse().ok()?,
                    path: words.map(decision).collect::<Option<_>>()?,
                })),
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
                regions: items.map(region).collect::<Option<_>>()?,
            })
        };
        parse().ok_or_else(|| {
            Error::Invalid("this is not a cursor, or it is cut short, or it is of a later release".into())
        })
    }
}
