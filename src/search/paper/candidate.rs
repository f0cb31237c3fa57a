//! An expression, the floorplan that it stands for, and the three things that Ma measures.

use super::moves::perturb;
use super::shapes::Corner;
use super::tree::Tree;
use crate::anneal::Random;
use crate::floorplan::{Floorplan, PinPlaces, bounding_box};
use crate::model::{Orientation, Rect, Size};
use crate::search::assemble::{IslandPlan, assemble};
use crate::search::instance::Instance;
use crate::search::island_partitioning::best_partition;
use crate::search::polish_expression::{Expression, Token};

/// An excess below this share of the outline's side is rounding.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy, Debug, Default)]
pub struct Measures {
    /// Of the packing's bounding box.
    pub area: f64,
    /// The box's width and height beyond those of a fixed outline.
    pub excess: f64,
    pub wirelength: f64,
    /// As a share of the power at the chip voltage.
    pub power: Option<f64>,
}

pub struct Candidate<'a> {
    instance: &'a Instance<'a>,
    outline: Option<Size>,
    tokens: Vec<Token>,
    before_move: Vec<Token>,
    tree: Tree<'a>,
    /// The blocks as last measured, without voltages.
    packing: Floorplan,
}

impl<'a> Candidate<'a> {
    /// Wong and Liu's start: all the blocks in one row.
    pub fn in_a_row(instance: &'a Instance<'a>) -> Self {
        let rest = (1..instance.blocks()).flat_map(|block| [Token::Block(block), Token::Cut(0)]);
        Self::new(
            instance,
            [Token::Block(0)].into_iter().chain(rest).collect(),
        )
    }

    pub fn new(instance: &'a Instance<'a>, tokens: Vec<Token>) -> Self {
        let mut tree = Tree::new(instance.problem, instance.supplies.as_ref());
        tree.update(&tokens, 0..=tree.root());
        let unplaced = vec![Default::default(); instance.blocks()];
        Self {
            instance,
            outline: instance.problem.fixed_outline(),
            before_move: tokens.clone(),
            tokens,
            tree,
            packing: assemble(instance, unplaced, None),
        }
    }

    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// Makes a random move, if there is one.
    pub fn perturb(&mut self, random: &mut Random) -> bool {
        self.before_move.clone_from(&self.tokens);
        let changed = perturb(&mut self.tokens, random);
        changed
            .map(|changed| self.tree.update(&self.tokens, changed))
            .is_some()
    }

    pub fn undo(&mut self) {
        std::mem::swap(&mut self.tokens, &mut self.before_move);
        self.tree.undo();
    }

    /// Packs the blocks into the root's best box.
    pub fn measure(&mut self) -> Measures {
        let boxes = self.tree.curve(self.tree.root()).iter().enumerate();
        let ((excess, area), corner, [width, height]) = boxes
            .map(|(corner, &Corner { size, .. })| {
                ((self.excess(size), size[0] * size[1]), corner, size)
            })
            .reduce(|best, next| if next.0 < best.0 { next } else { best })
            .expect("a curve has a corner");
        self.packing.outline = self.outline.unwrap_or(Size { width, height });
        self.place(corner);
        let problem = self.instance.problem;
        let pins = PinPlaces::new(problem, &self.packing);
        let nets = problem.design.nets.iter();
        let lengths = nets.filter_map(|net| {
            bounding_box(pins.of(net)).map(|span| net.weight * (span.width + span.height))
        });
        Measures {
            area,
            excess,
            wirelength: lengths.sum(),
            power: self.tree.power(),
        }
    }

    fn excess(&self, [width, height]: [f64; 2]) -> f64 {
        let beyond = |side: f64, limit: f64| (side - limit * (1.0 + ROUNDING)).max(0.0);
        (self.outline).map_or(0.0, |outline| {
            beyond(width, outline.width) + beyond(height, outline.height)
        })
    }

    /// Puts each block in the lower left corner of its room.
    fn place(&mut self, corner: usize) {
        let mut pending = vec![(self.tree.root(), corner, [0.0; 2])];
        while let Some((node, corner, low)) = pending.pop() {
            let corner = self.tree.curve(node)[corner];
            let choice = corner.choice.map(|choice| choice as usize);
            match self.tokens[node] {
                Token::Block(block) => {
                    let ([x, y], [width, height]) = (low, corner.size);
                    let block = &mut self.packing.blocks[block];
                    block.orientation = [Orientation::N, Orientation::W][choice[0]];
                    block.rect = Rect {
                        x,
                        y,
                        width,
                        height,
                    };
                }
                Token::Cut(axis) => {
                    let [first, second] = self.tree.operands(node);
                    let mut beyond = low;
                    beyond[axis] += self.tree.curve(first)[choice[0]].size[axis];
                    pending.extend([(first, choice[0], low), (second, choice[1], beyond)]);
                }
            }
        }
    }

    pub fn floorplan(&mut self) -> Floorplan {
        self.measure();
        let blocks = self.packing.blocks.iter();
        let islands = self.instance.supplies.as_ref().map(|supplies| {
            let expression = Expression::new(self.tokens.clone())
                .expect("the moves keep an expression normalized");
            let order: Vec<usize> = expression.blocks().collect();
            let partition = best_partition(&expression, supplies);
            let islands = partition.islands.into_iter();
            IslandPlan {
                background: partition.background,
                islands: islands
                    .map(|(run, mode)| (order[run].to_vec(), mode))
                    .collect(),
            }
        });
        let places = blocks.map(|block| (block.rect, block.orientation));
        assemble(self.instance, places.collect(), islands)
    }
}
