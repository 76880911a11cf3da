//! The way through a search tree, which can be dealt to shards, paused, and resumed from a cursor.

use std::ops::ControlFlow;

use poly_enum::engine::Progress;

use super::Tree;
use crate::Error;

pub(crate) struct Walk {
    tree: Box<dyn Tree>,
    /// The branches from the root to the current node.
    branches: Vec<u32>,
    stage: Stage,
    shard: Option<Shard>,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The root's own solution is still to come.
    Fresh,
    /// All solutions up to the current node's own have been given.
    UnderWay,
    Finished,
}

/// A node above the `level` is dealt by the hash of its branches. The first node at or below it is dealt with all under it.
#[derive(Clone, Copy)]
struct Shard {
    index: u32,
    count: u32,
    level: u32,
}

/// SplitMix64's mixing function, on one branch after another. Stored cursors rely on it.
fn hash(branches: &[u32]) -> u64 {
    branches.iter().fold(0, |hash: u64, &branch| {
        let mixed = hash.wrapping_add(u64::from(branch) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    })
}

impl Walk {
    pub(crate) fn new(tree: Box<dyn Tree>) -> Self {
        Self { tree, branches: Vec::new(), stage: Stage::Fresh, shard: None }
    }

    /// Calls `visitor` on the first solutions until it breaks. Returns false if it has given up after so many `steps`.
    pub(crate) fn try_within(
        mut self,
        steps: u64,
        visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
    ) -> bool {
        let mut first = 0;
        for _ in 0..steps {
            if first == 0 && self.tree.solution().is_some_and(|edges| visitor(edges).is_break()) {
                return true;
            }
            if let Some(branch) = self.tree.next_branch(first) {
                self.descend(branch);
                first = 0;
            } else if let Some(branch) = self.ascend() {
                first = branch + 1;
            } else {
                return true;
            }
        }
        false
    }

    /// Keeps one of `count` parts. The tree is cut at the first level that has many nodes for each.
    pub(crate) fn keep_shard(&mut self, index: u32, count: u32, progress: &Progress) -> Result<(), Error> {
        const NODES_PER_SHARD: u64 = 256;
        let (mut level, wanted) = (1, NODES_PER_SHARD * u64::from(count));
        while (1..wanted).contains(&self.nodes_at(level, wanted)) {
            progress.proceed()?;
            level += 1 + level / 16;
        }
        self.shard = Some(Shard { index, count, level });
        Ok(())
    }

    /// The number of first nodes at or below a level, or `enough` if there are so many.
    fn nodes_at(&mut self, level: u32, enough: u64) -> u64 {
        let (mut nodes, mut first) = (0, 0);
        loop {
            if let Some(branch) = self.tree.next_branch(first).filter(|_| nodes < enough) {
                if self.tree.level(self.branches.len() + 1, branch) >= level {
                    (nodes, first) = (nodes + 1, branch + 1);
                } else {
                    self.descend(branch);
                    first = 0;
                }
            } else if let Some(branch) = self.ascend() {
                first = branch + 1;
            } else {
                return nodes;
            }
        }
    }

    fn descend(&mut self, branch: u32) {
        self.tree.descend(branch);
        self.branches.push(branch);
    }

    fn ascend(&mut self) -> Option<u32> {
        self.branches.pop().inspect(|&branch| self.tree.ascend(branch))
    }

    /// That of the node at this depth on the way to the current one.
    fn level(&self, depth: usize) -> u32 {
        depth.checked_sub(1).map_or(0, |last| self.tree.level(depth, self.branches[last]))
    }

    /// Whether the current node's own solution is in the shard, and whether those below it may be.
    #[inline]
    fn share(&self) -> [bool; 2] {
        let depth = self.branches.len();
        let Some(shard) = self.shard.filter(|shard| self.level(depth.saturating_sub(1)) < shard.level) else {
            return [true; 2];
        };
        let is_own = hash(&self.branches) % u64::from(shard.count) == u64::from(shard.index);
        [is_own, is_own || self.level(depth) < shard.level]
    }

    /// Calls `visitor` on each solution that is left until it breaks. A later call goes on after that solution.
    pub(crate) fn visit(
        &mut self,
        progress: &Progress,
        visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let (mut is_new, mut first) = (self.stage == Stage::Fresh, 0);
        while self.stage != Stage::Finished {
            self.stage = Stage::UnderWay;
            let [is_own, goes_below] = if is_new { self.share() } else { [false, true] };
            if is_own && self.tree.solution().is_some_and(|edges| visitor(edges).is_break()) {
                return Ok(ControlFlow::Break(()));
            }
            let next = if goes_below { self.tree.next_branch(first) } else { None };
            is_new = next.is_some();
            if let Some(branch) = next {
                progress.proceed()?;
                self.descend(branch);
                first = 0;
            } else if let Some(branch) = self.ascend() {
                first = branch + 1;
            } else {
                self.stage = Stage::Finished;
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Its place, as words with blanks between them: the shard's index, count and level, the stage, and the branches.
    pub(crate) fn place(&self) -> String {
        let Shard { index, count, level } = self.shard.unwrap_or(Shard { index: 0, count: 1, level: 0 });
        let stage = ["fresh", "after", "finished"][self.stage as usize];
        self.branches
            .iter()
            .fold(format!("{index} {count} {level} {stage}"), |text, branch| format!("{text} {branch}"))
    }

    /// Moves a fresh walk to a [`place`](Self::place), unless that is none of this tree.
    pub(crate) fn go_to(&mut self, place: &str) -> Option<()> {
        let mut words = place.split(' ');
        let mut number = || words.next()?.parse().ok();
        let shard = Shard { index: number()?, count: number()?, level: number()? };
        self.shard = (shard.index < shard.count).then_some((shard.count > 1).then_some(shard))?;
        self.stage = match words.next()? {
            "fresh" => Stage::Fresh,
            "after" => Stage::UnderWay,
            "finished" => Stage::Finished,
            _ => return None,
        };
        for word in words {
            let branch = word.parse().ok().filter(|&branch| self.tree.next_branch(branch) == Some(branch))?;
            self.descend(branch);
        }
        Some(())
    }
}
