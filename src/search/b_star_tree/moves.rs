//! The moves, and how often each is tried.

use super::form::Form;
use super::frames::OUTLINE;
use super::packing::{Packing, Slot};
use super::tree::{Replacement, Side};
use crate::anneal::Random;
use crate::floorplan::grid::SPAN;
use crate::search::instance::Instance;

/// Blocks are swapped the less often, the more their sides differ. This is the scale, in typical
/// sides.
const SIZE_TOLERANCE: f32 = 0.4;
/// One block in this many takes the other orientation than the one that suits its new place.
const OTHER_ORIENTATION: usize = 8;
/// The longest step of a line, in typical sides.
const LINE_STEP: f32 = 0.2;
/// The greatest share by which a soft block's side changes at random.
const STRETCH: f32 = 0.3;

/// A change to a packing.
#[derive(Clone, Copy)]
pub enum Edit {
    /// Each block takes the other's node, in the given form.
    Swap([(Slot, Form); 2]),
    Reshape(Slot, Form),
    Transfer {
        slot: Slot,
        form: Form,
        replacement: Replacement,
        beside: Slot,
        side: Side,
    },
    Shift {
        slot: Slot,
        right: bool,
    },
    Line {
        line: usize,
        to: i32,
    },
    Mirror {
        block: usize,
        axes: u8,
    },
}

impl Edit {
    /// A block that goes to another frame, and the block there that it replaces or joins.
    #[inline]
    pub fn crossing(&self) -> Option<(&Slot, &Slot)> {
        match self {
            Self::Swap([(slot, _), (beside, _)]) | Self::Transfer { slot, beside, .. } => {
                (slot.frame != beside.frame).then_some((slot, beside))
            }
            _ => None,
        }
    }
}

/// What a move looks at.
pub struct View<'a> {
    pub instance: &'a Instance<'a>,
    pub packing: &'a Packing,
    /// How far to look for a partner, on the grid.
    pub reach: f32,
}

pub type Move = fn(&View, &mut Random) -> Option<Edit>;

/// What a problem must have for a move to be of use.
#[derive(Clone, Copy)]
pub enum Needs {
    Nothing,
    SoftBlocks,
    Lines,
    PinOffsets,
}

const MOVES: &[(Move, usize, Needs)] = &[
    (swap_alike, 50, Needs::Nothing),
    (swap_adjacent, 10, Needs::Nothing),
    (transfer, 25, Needs::Nothing),
    (turn, 5, Needs::Nothing),
    (shift, 5, Needs::Nothing),
    (stretch, 20, Needs::SoftBlocks),
    (move_line, 2, Needs::Lines),
    (mirror, 8, Needs::PinOffsets),
];

/// Each useful move, as many times as its odds.
pub fn move_table(has: impl Fn(Needs) -> bool) -> Vec<Move> {
    let useful = MOVES.iter().filter(|&&(_, _, needs)| has(needs));
    useful
        .flat_map(|&(propose, odds, _)| std::iter::repeat_n(propose, odds))
        .collect()
}

impl View<'_> {
    #[inline]
    fn any(&self, random: &mut Random) -> Slot {
        self.packing.slots[random.below(self.packing.slots.len())]
    }

    #[inline]
    fn near(&self, slot: Slot, random: &mut Random) -> Option<Slot> {
        let point = [0, 1].map(|axis| {
            let reach = self.reach + slot.form.size[axis] as f32 / 2.0;
            slot.centre[axis].saturating_add((random.signed() * reach) as i32)
        });
        let other = self.packing.slots[self.packing.bin_map.block_at(point)];
        (other.block != slot.block).then_some(other)
    }

    /// A form in which the block of `slot` might take the place of `other`.
    #[inline]
    fn form_for(&self, slot: Slot, other: Slot, random: &mut Random) -> Form {
        let footprint = &self.instance.footprints[slot.block as usize];
        let roll = random.below(2 * OTHER_ORIENTATION);
        let form = Form::like(footprint, other.form.size, roll % 2);
        if footprint.turns && roll < 2 {
            form.turn(footprint)
        } else {
            form
        }
    }
}

fn swap_alike(view: &View, random: &mut Random) -> Option<Edit> {
    let first = view.any(random);
    let second = view.near(first, random)?;
    let form = view.form_for(first, second, random);
    let tolerance = SIZE_TOLERANCE * view.instance.side * random.exponential();
    (form.misfit(second.form.size) as f32 <= tolerance).then(|| {
        Edit::Swap([
            (first, form),
            (second, view.form_for(second, first, random)),
        ])
    })
}

/// Swaps a node with one of its children, which keeps the length of their row or stack.
fn swap_adjacent(view: &View, random: &mut Random) -> Option<Edit> {
    let first = view.any(random);
    let tree = &view.packing.trees[first.frame];
    let at = if random.coin() {
        first.at + 1
    } else {
        tree.above(first.at)?
    };
    let second = view.packing.slots[tree.nodes.get(at)?.block as usize];
    Some(Edit::Swap([(first, first.form), (second, second.form)]))
}

fn transfer(view: &View, random: &mut Random) -> Option<Edit> {
    let slot = view.any(random);
    let beside = view.near(slot, random)?;
    let roll = random.below(16);
    let footprint = &view.instance.footprints[slot.block as usize];
    let turns = footprint.turns && roll >= 8;
    (view.packing.trees[slot.frame].nodes.len() > 1).then(|| Edit::Transfer {
        slot,
        form: if turns {
            slot.form.turn(footprint)
        } else {
            slot.form
        },
        replacement: [Replacement::Row, Replacement::Stack][roll / 4 % 2],
        beside,
        side: [Side::Left, Side::Below, Side::Above, Side::Right][roll % 4],
    })
}

fn turn(view: &View, random: &mut Random) -> Option<Edit> {
    let slot = view.any(random);
    let footprint = &view.instance.footprints[slot.block as usize];
    (footprint.turns).then(|| Edit::Reshape(slot, slot.form.turn(footprint)))
}

fn shift(view: &View, random: &mut Random) -> Option<Edit> {
    let (slot, right) = (view.any(random), random.coin());
    let can = view.packing.trees[slot.frame].can_shift(slot.at, right);
    can.then_some(Edit::Shift { slot, right })
}

/// Reshapes a soft block, at random or to end flush with a neighbour or its frame.
fn stretch(view: &View, random: &mut Random) -> Option<Edit> {
    let slot = view.any(random);
    let footprint = Some(&view.instance.footprints[slot.block as usize]).filter(|f| f.soft)?;
    let (axis, frames) = (usize::from(random.coin()), &view.packing.frames);
    let length = match random.below(4) {
        0 => frames.origin(slot.frame)[axis] + frames.size(slot.frame)[axis] - slot.low()[axis],
        1 => {
            let other = view.near(slot, random)?;
            other.low()[axis] + other.form.size[axis] - slot.low()[axis]
        }
        _ => {
            let share = STRETCH * random.signed() * random.signed();
            (slot.form.size[axis] as f32 * (1.0 + share)) as i32
        }
    };
    let form = Form::spanning(footprint, slot.form.turned, axis, length);
    (form != slot.form).then_some(Edit::Reshape(slot, form))
}

/// Moves a line a little, or to where the blocks before it end.
fn move_line(view: &View, random: &mut Random) -> Option<Edit> {
    let Packing {
        frames, contours, ..
    } = view.packing;
    let first = match view.instance.outline {
        Some(_) => OUTLINE[1][1] + 1,
        None => OUTLINE[0][1],
    };
    let line = first + random.below(frames.lines.len() - first);
    let stops = view.instance.rules.outline_stops;
    if (0..2).any(|axis| line == OUTLINE[axis][1] && stops[axis].is_some()) {
        return None;
    }
    let to = if random.coin() {
        let end = |(frame, axis): (usize, usize)| {
            frames.origin(frame)[axis] + contours[frame].extent(axis)
        };
        frames.ending_at(line).map(end).max()?
    } else {
        frames.lines[line] + (LINE_STEP * view.instance.side * random.signed()) as i32
    };
    (to != frames.lines[line] && to < SPAN && frames.allow(line, to))
        .then_some(Edit::Line { line, to })
}

fn mirror(view: &View, random: &mut Random) -> Option<Edit> {
    Some(Edit::Mirror {
        block: view.any(random).block as usize,
        axes: 1 + random.below(3) as u8,
    })
}
