//! The moves, and how often each is tried.

use super::form::Form;
use super::frames::OUTLINE;
use super::layout::{Layout, Seat};
use super::tree::{Heir, Joint};
use crate::search::dice::Dice;
use crate::search::grid::SPAN;
use crate::search::instance::Instance;

/// Blocks are swapped the less often, the more their sides differ. This is the scale, in typical sides.
const LIKENESS: f32 = 0.4;
/// One block in this many takes the other orientation than the one that suits its new place.
const CONTRARY: usize = 8;
/// The longest step of a line, in typical sides.
const LINE_STEP: f32 = 0.2;
/// The greatest share by which a soft block's side changes at random.
const STRETCH: f32 = 0.3;

/// A change to a layout.
#[derive(Clone, Copy)]
pub enum Edit {
    /// Each block takes the other's node, in the given form.
    Swap([(Seat, Form); 2]),
    Reshape(Seat, Form),
    Transfer {
        seat: Seat,
        form: Form,
        heir: Heir,
        beside: Seat,
        joint: Joint,
    },
    Shift {
        seat: Seat,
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
    pub fn crossing(&self) -> Option<(&Seat, &Seat)> {
        match self {
            Self::Swap([(seat, _), (beside, _)]) | Self::Transfer { seat, beside, .. } => {
                (seat.frame != beside.frame).then_some((seat, beside))
            }
            _ => None,
        }
    }
}

/// What a move looks at.
pub struct View<'a> {
    pub instance: &'a Instance<'a>,
    pub layout: &'a Layout,
    /// How far to look for a partner, on the grid.
    pub reach: f32,
}

pub type Move = fn(&View, &mut Dice) -> Option<Edit>;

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
pub fn deck(has: impl Fn(Needs) -> bool) -> Vec<Move> {
    let useful = MOVES.iter().filter(|&&(_, _, needs)| has(needs));
    useful
        .flat_map(|&(propose, odds, _)| std::iter::repeat_n(propose, odds))
        .collect()
}

impl View<'_> {
    #[inline]
    fn any(&self, dice: &mut Dice) -> Seat {
        self.layout.seats[dice.below(self.layout.seats.len())]
    }

    #[inline]
    fn near(&self, seat: Seat, dice: &mut Dice) -> Option<Seat> {
        let point = [0, 1].map(|axis| {
            let reach = self.reach + seat.form.size[axis] as f32 / 2.0;
            seat.centre[axis].saturating_add((dice.signed() * reach) as i32)
        });
        let other = self.layout.seats[self.layout.atlas.block_at(point)];
        (other.block != seat.block).then_some(other)
    }

    /// A form in which the block of `seat` might take the place of `other`.
    #[inline]
    fn form_for(&self, seat: Seat, other: Seat, dice: &mut Dice) -> Form {
        let footprint = &self.instance.footprints[seat.block as usize];
        let roll = dice.below(2 * CONTRARY);
        let form = Form::like(footprint, other.form.size, roll % 2);
        if footprint.turns && roll < 2 {
            form.turn()
        } else {
            form
        }
    }
}

fn swap_alike(view: &View, dice: &mut Dice) -> Option<Edit> {
    let first = view.any(dice);
    let second = view.near(first, dice)?;
    let form = view.form_for(first, second, dice);
    let tolerance = LIKENESS * view.instance.side * dice.exponential();
    (form.misfit(second.form.size) as f32 <= tolerance)
        .then(|| Edit::Swap([(first, form), (second, view.form_for(second, first, dice))]))
}

/// Swaps a node with one of its children, which keeps the length of their row or stack.
fn swap_adjacent(view: &View, dice: &mut Dice) -> Option<Edit> {
    let first = view.any(dice);
    let tree = &view.layout.trees[first.frame];
    let at = if dice.coin() {
        first.at + 1
    } else {
        tree.above(first.at)?
    };
    let second = view.layout.seats[tree.nodes.get(at)?.block as usize];
    Some(Edit::Swap([(first, first.form), (second, second.form)]))
}

fn transfer(view: &View, dice: &mut Dice) -> Option<Edit> {
    let seat = view.any(dice);
    let beside = view.near(seat, dice)?;
    let roll = dice.below(16);
    let turns = view.instance.footprints[seat.block as usize].turns && roll >= 8;
    (view.layout.trees[seat.frame].nodes.len() > 1).then(|| Edit::Transfer {
        seat,
        form: if turns { seat.form.turn() } else { seat.form },
        heir: [Heir::Row, Heir::Stack][roll / 4 % 2],
        beside,
        joint: [Joint::Left, Joint::Below, Joint::Above, Joint::Right][roll % 4],
    })
}

fn turn(view: &View, dice: &mut Dice) -> Option<Edit> {
    let seat = view.any(dice);
    let turns = view.instance.footprints[seat.block as usize].turns;
    turns.then(|| Edit::Reshape(seat, seat.form.turn()))
}

fn shift(view: &View, dice: &mut Dice) -> Option<Edit> {
    let (seat, right) = (view.any(dice), dice.coin());
    let can = view.layout.trees[seat.frame].can_shift(seat.at, right);
    can.then_some(Edit::Shift { seat, right })
}

/// Reshapes a soft block, at random or to end flush with a neighbour or its frame.
fn stretch(view: &View, dice: &mut Dice) -> Option<Edit> {
    let seat = view.any(dice);
    let footprint = Some(&view.instance.footprints[seat.block as usize]).filter(|f| f.soft)?;
    let (axis, frames) = (usize::from(dice.coin()), &view.layout.frames);
    let length = match dice.below(4) {
        0 => frames.origin(seat.frame)[axis] + frames.size(seat.frame)[axis] - seat.low()[axis],
        1 => {
            let other = view.near(seat, dice)?;
            other.low()[axis] + other.form.size[axis] - seat.low()[axis]
        }
        _ => {
            let share = STRETCH * dice.signed() * dice.signed();
            (seat.form.size[axis] as f32 * (1.0 + share)) as i32
        }
    };
    let form = Form::spanning(footprint, seat.form.turned, axis, length);
    (form != seat.form).then_some(Edit::Reshape(seat, form))
}

/// Moves a line a little, or to where the blocks before it end.
fn move_line(view: &View, dice: &mut Dice) -> Option<Edit> {
    let Layout {
        frames, contours, ..
    } = view.layout;
    let first = match view.instance.outline {
        Some(_) => OUTLINE[1][1] + 1,
        None => OUTLINE[0][1],
    };
    let line = first + dice.below(frames.lines.len() - first);
    let to = if dice.coin() {
        let end = |(frame, axis): (usize, usize)| {
            frames.origin(frame)[axis] + contours[frame].extent(axis)
        };
        frames.ending_at(line).map(end).max()?
    } else {
        frames.lines[line] + (LINE_STEP * view.instance.side * dice.signed()) as i32
    };
    (to != frames.lines[line] && to < SPAN && frames.allow(line, to))
        .then_some(Edit::Line { line, to })
}

fn mirror(view: &View, dice: &mut Dice) -> Option<Edit> {
    Some(Edit::Mirror {
        block: view.any(dice).block as usize,
        axes: 1 + dice.below(3) as u8,
    })
}
