//! Ma's dynamic programme, kept up to date along the dirty paths of a tree.
//!
//! An island here is a whole subtree. The search reaches runs of siblings by regrouping the tree,
//! and [`best_partition`](super::best_partition) considers them all for the final floorplan.

use super::Supplies;
use crate::anneal::Journal;
use crate::floorplan::grid::lesser;
use crate::search::polish_expression::Tree;

/// The power at a voltage that a block does not allow. It is finite, so a sleep factor can multiply
/// it.
const FORBIDDEN: f32 = 1e25;

/// What a subtree is asked to do, as found by tracing the tables from the root.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Unknown,
    /// In the island that the node `island` roots, or in the background.
    Inside {
        supply: u8,
        island: Option<u32>,
    },
    Share {
        background: u8,
        islands: u8,
    },
}

/// A row per node: its blocks' power at each supply, then, for each background, their least
/// power with at most 0, 1, ... K islands.
#[derive(Clone)]
pub struct IslandTables<'a> {
    supplies: &'a Supplies,
    /// The most islands that the whole tree may have, which may be fewer than the tables hold.
    pub islands: usize,
    stride: usize,
    /// Two rows per node, so that a move writes the spare one and undoing it copies nothing.
    rows: Vec<f32>,
    heads: Journal<Head>,
    roles: Journal<Role>,
    pending: Vec<(usize, Role)>,
}

#[derive(Clone, Copy)]
struct Head {
    /// The number of the node's current row.
    row: u32,
    /// The node's power as one island.
    whole: f32,
    /// The sleep groups that hold all its blocks.
    groups: u64,
    list_key: u64,
}

impl<'a> IslandTables<'a> {
    /// Only the leaves' rows are ready: the first [`update`](Self::update) must cover the whole tree.
    pub fn new(supplies: &'a Supplies) -> Self {
        let nodes = 2 * supplies.blocks() - 1;
        let stride = supplies.voltages.len() + supplies.backgrounds.len() * (supplies.islands + 1);
        let mut rows = Vec::with_capacity(2 * nodes * stride);
        let mut heads: Vec<Head> = (0..nodes)
            .map(|node| Head {
                row: 2 * node as u32,
                whole: 0.0,
                groups: 0,
                list_key: 0,
            })
            .collect();
        for (block, head) in heads.iter_mut().enumerate().take(supplies.blocks()) {
            let power: Vec<f32> = supplies
                .power(block)
                .iter()
                .map(|&power| (power as f32).min(FORBIDDEN))
                .collect();
            head.groups = supplies.groups(block);
            head.list_key = supplies.list_key(block);
            head.whole = as_island(supplies, &power, head.groups, head.list_key);
            rows.extend(&power);
            for &background in &supplies.backgrounds {
                rows.push(power[background] + supplies.stray_penalty(block) as f32);
                rows.extend(std::iter::repeat_n(head.whole, supplies.islands));
            }
            rows.resize(rows.len() + stride, 0.0);
        }
        rows.resize(2 * nodes * stride, 0.0);
        Self {
            supplies,
            islands: supplies.islands,
            stride,
            rows,
            heads: Journal::new(heads),
            roles: Journal::new(vec![Role::Unknown; nodes]),
            pending: Vec::new(),
        }
    }

    pub fn supplies(&self) -> &'a Supplies {
        self.supplies
    }

    /// Recomputes the tree's dirty nodes, and returns the least power.
    pub fn update(&mut self, tree: &Tree) -> f32 {
        // A constant length unrolls the table's double loop.
        match self.supplies.islands + 1 {
            2 => self.refresh(tree, 2),
            3 => self.refresh(tree, 3),
            4 => self.refresh(tree, 4),
            5 => self.refresh(tree, 5),
            6 => self.refresh(tree, 6),
            7 => self.refresh(tree, 7),
            9 => self.refresh(tree, 9),
            length => self.refresh(tree, length),
        }
        self.best_background(tree.root()).1
    }

    #[inline(always)]
    fn refresh(&mut self, tree: &Tree, length: usize) {
        let (stride, columns) = (self.stride, self.supplies.voltages.len());
        for node in tree.dirty_upwards() {
            let [first, second] = tree.children(node).map(|child| self.heads[child]);
            let row = self.heads[node].row ^ 1;
            let [out, left, right] = self
                .rows
                .get_disjoint_mut(
                    [row, first.row, second.row]
                        .map(|row| row as usize * stride..(row as usize + 1) * stride),
                )
                .expect("a node and its children have rows of their own");
            for ((sum, a), b) in out[..columns].iter_mut().zip(&*left).zip(&*right) {
                *sum = a + b;
            }
            let groups = first.groups & second.groups;
            let list_key = first.list_key ^ second.list_key;
            let whole = as_island(self.supplies, &out[..columns], groups, list_key);
            let mut at = columns;
            while at < stride {
                let (out, left, right) = (
                    &mut out[at..][..length],
                    &left[at..][..length],
                    &right[at..][..length],
                );
                out[0] = left[0] + right[0];
                for islands in 1..length {
                    out[islands] = (0..=islands)
                        .map(|i| left[i] + right[islands - i])
                        .fold(whole, lesser);
                }
                at += length;
            }
            self.heads.set(
                node,
                Head {
                    row,
                    whole,
                    groups,
                    list_key,
                },
            );
        }
    }

    #[inline]
    fn row(&self, node: usize) -> &[f32] {
        &self.rows[self.heads[node].row as usize * self.stride..][..self.stride]
    }

    #[inline]
    fn least(&self, node: usize, background: usize, islands: usize) -> f32 {
        self.row(node)
            [self.supplies.voltages.len() + background * (self.supplies.islands + 1) + islands]
    }

    #[inline]
    fn best_background(&self, root: usize) -> (usize, f32) {
        first_least(
            (0..self.supplies.backgrounds.len())
                .map(|background| self.least(root, background, self.islands)),
        )
    }

    /// The most that moving the subtree could save of its own power, roughly: it ignores sleep in
    /// its parts.
    #[inline]
    pub fn possible_saving(&self, node: usize) -> f32 {
        self.least(node, 0, 0) - self.least(node, 0, self.supplies.islands)
    }

    /// Calls `assign` with the supply and island of each block that may have changed them since the
    /// last commit.
    pub fn trace(&mut self, tree: &Tree, mut assign: impl FnMut(usize, usize, Option<u32>)) {
        let background = self.best_background(tree.root()).0 as u8;
        self.pending.push((
            tree.root(),
            Role::Share {
                background,
                islands: self.islands as u8,
            },
        ));
        while let Some((node, role)) = self.pending.pop() {
            if self.roles[node] == role && !tree.is_dirty(node) {
                continue;
            }
            self.roles.set(node, role);
            match self.resolve(node, role) {
                Role::Share {
                    background,
                    islands,
                } if !tree.is_leaf(node) => {
                    let [left, right] = tree.children(node);
                    let least =
                        |node, islands: u8| self.least(node, background.into(), islands.into());
                    let split = first_least(
                        (0..=islands).map(|i| least(left, i) + least(right, islands - i)),
                    )
                    .0 as u8;
                    self.pending.push((
                        left,
                        Role::Share {
                            background,
                            islands: split,
                        },
                    ));
                    self.pending.push((
                        right,
                        Role::Share {
                            background,
                            islands: islands - split,
                        },
                    ));
                }
                Role::Share { background, .. } => assign(
                    node,
                    self.supplies.backgrounds[usize::from(background)],
                    None,
                ),
                Role::Inside { supply, island } if tree.is_leaf(node) => {
                    assign(node, supply.into(), island)
                }
                inside => self
                    .pending
                    .extend(tree.children(node).map(|child| (child, inside))),
            }
        }
    }

    /// Whether the node is a cut with an island below it, and in none, as of the last trace.
    #[inline]
    pub fn is_border(&self, tree: &Tree, node: usize) -> bool {
        !tree.is_leaf(node) && matches!(self.resolve(node, self.roles[node]), Role::Share { .. })
    }

    /// Makes the node an island if that is its best use of its share.
    fn resolve(&self, node: usize, role: Role) -> Role {
        let Role::Share {
            background,
            islands,
        } = role
        else {
            return role;
        };
        let least = |islands: u8| self.least(node, background.into(), islands.into());
        if least(islands) == least(0) {
            Role::Inside {
                supply: self.supplies.backgrounds[usize::from(background)] as u8,
                island: None,
            }
        } else if least(islands) == self.heads[node].whole {
            let power = &self.row(node)[..self.supplies.voltages.len()];
            Role::Inside {
                supply: first_least(power.iter().copied()).0 as u8,
                island: Some(node as u32),
            }
        } else {
            role
        }
    }

    pub fn commit(&mut self) {
        self.heads.commit();
        self.roles.commit();
    }

    pub fn undo(&mut self) {
        self.heads.undo();
        self.roles.undo();
    }
}

#[inline]
fn as_island(supplies: &Supplies, power: &[f32], groups: u64, list_key: u64) -> f32 {
    power.iter().copied().fold(f32::MAX, lesser) * supplies.deepest_sleep(groups).1 as f32
        + supplies.split_penalty(list_key) as f32
}

#[inline]
fn first_least(values: impl Iterator<Item = f32>) -> (usize, f32) {
    values.enumerate().fold(
        (0, f32::MAX),
        |best, next| if next.1 < best.1 { next } else { best },
    )
}
