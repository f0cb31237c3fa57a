//! The frames' power, and which of them are islands.

use super::tree::Tree;
use crate::anneal::Journal;
use crate::search::island_partitioning::{Mode, Supplies};

/// The whole chip's power at the chip voltage. Sums of whole numbers do not drift.
const UNIT: f64 = (1u64 << 32) as f64;
/// Stands for a voltage that a block cannot bear.
const FORBIDDEN: i64 = 1 << 42;

#[derive(Clone)]
pub struct FramePower<'a> {
    supplies: &'a Supplies,
    /// A row for each block, and a column for each supply.
    draws: Vec<i64>,
    /// The same for each frame.
    sums: Journal<i64>,
    /// The sleep groups that hold all of a frame's blocks.
    groups: Journal<u64>,
    /// For each frame, what its blocks would pay for being in no island, and the key of their lists.
    lists: Journal<(i64, u64)>,
}

/// The frames' least power, as a share of that at the chip voltage.
#[derive(Clone, Copy)]
pub struct Choice {
    pub power: f32,
    pub background: usize,
    /// The greatest saving that gets no island.
    refused: Saving,
}

type Saving = (i64, usize);

impl<'a> FramePower<'a> {
    pub fn new(supplies: &'a Supplies, trees: &[Tree]) -> Self {
        let draws = (0..supplies.blocks()).flat_map(|block| supplies.power(block));
        let mut frame_power = Self {
            supplies,
            draws: draws
                .map(|power| ((power * UNIT) as i64).min(FORBIDDEN))
                .collect(),
            sums: Journal::new(vec![0; trees.len() * supplies.voltages.len()]),
            groups: Journal::new(vec![0; trees.len()]),
            lists: Journal::new(vec![(0, 0); trees.len()]),
        };
        for (frame, tree) in trees.iter().enumerate() {
            for node in tree.nodes.iter() {
                frame_power.add(frame, node.block, 1);
            }
            frame_power.regroup(frame, tree);
        }
        frame_power
    }

    #[inline]
    fn add(&mut self, frame: usize, block: u32, times: i64) {
        let columns = self.supplies.voltages.len();
        for supply in 0..columns {
            let (sum, draw) = (frame * columns + supply, block as usize * columns + supply);
            self.sums
                .set(sum, self.sums[sum] + times * self.draws[draw]);
        }
        let stray = (self.supplies.stray_penalty(block as usize) * UNIT) as i64;
        if stray > 0 {
            let (strays, key) = self.lists[frame];
            let key = key ^ self.supplies.list_key(block as usize);
            self.lists.set(frame, (strays + times * stray, key));
        }
    }

    /// Both frames must be [regrouped](Self::regroup) once their trees have changed.
    #[inline]
    pub fn transfer(&mut self, block: u32, from: usize, to: usize) {
        self.add(from, block, -1);
        self.add(to, block, 1);
    }

    #[inline]
    pub fn regroup(&mut self, frame: usize, tree: &Tree) {
        let common = tree.nodes.iter().try_fold(u64::MAX, |common, node| {
            Some(common & self.supplies.groups(node.block as usize)).filter(|&common| common != 0)
        });
        self.groups.set(frame, common.unwrap_or(0));
    }

    #[inline]
    fn sums(&self, frame: usize) -> &[i64] {
        let columns = self.supplies.voltages.len();
        &self.sums[frame * columns..][..columns]
    }

    /// The frame's best mode as an island, and its power then.
    #[inline]
    fn as_island(&self, frame: usize) -> (Mode, i64) {
        let sums = self.sums(frame).iter().enumerate();
        let (supply, &sum) = sums
            .min_by_key(|&(_, sum)| sum)
            .expect("the chip voltage is a supply");
        let (group, awake) = self.supplies.deepest_sleep(self.groups[frame]);
        let split = self.supplies.split_penalty(self.lists[frame].1) * UNIT;
        (Mode { supply, group }, (sum as f64 * awake + split) as i64)
    }

    /// What the frame saves as an island, and the frame itself to break ties.
    #[inline]
    fn saving(&self, frame: usize, background: usize) -> Saving {
        (
            self.sums(frame)[background] + self.lists[frame].0 - self.as_island(frame).1,
            frame,
        )
    }

    /// Where frames outnumber islands, those that save least do without.
    #[inline]
    pub fn choice(&self) -> Choice {
        let frames = 0..self.groups.len();
        let all_islands: i64 = frames.clone().map(|frame| self.as_island(frame).1).sum();
        let choices = self.supplies.backgrounds.iter().map(|&background| {
            let (mut power, mut refused) = (all_islands, (-1, 0));
            for _ in self.supplies.islands..frames.len() {
                let savings = frames.clone().map(|frame| self.saving(frame, background));
                refused = savings
                    .filter(|&saving| saving > refused)
                    .min()
                    .unwrap_or(refused);
                power += refused.0;
            }
            Choice {
                power: (power as f64 / UNIT) as f32,
                background,
                refused,
            }
        });
        choices
            .min_by(|a, b| a.power.total_cmp(&b.power))
            .expect("the chip voltage is always a background")
    }

    /// How the frame is run, if it is an island.
    #[inline]
    pub fn mode(&self, frame: usize, choice: Choice) -> Option<Mode> {
        let saving = self.saving(frame, choice.background);
        (saving.0 > 0 && saving > choice.refused).then(|| self.as_island(frame).0)
    }

    #[inline]
    pub fn commit(&mut self) {
        self.sums.commit();
        self.groups.commit();
        self.lists.commit();
    }

    #[inline]
    pub fn undo(&mut self) {
        self.sums.undo();
        self.groups.undo();
        self.lists.undo();
    }
}
