//! The search for an order in which the pieces fill one box.

use super::fill::{Filler, Piece, PlacedPiece};
use crate::anneal::{Moves, Random, Verdict, metropolis};
use crate::floorplan::grid::Extent;

/// The temperature, as a share of a mean piece's area.
const TEMPERATURE: f32 = 0.02;
/// The share by which a piece's size is misjudged for the first order.
const JITTER: f32 = 0.1;

#[derive(Clone)]
pub struct Trial<'a> {
    pieces: &'a [Piece],
    area: f32,
    order: Vec<usize>,
    filler: Filler,
    /// The places in the order that the last move swapped.
    swapped: (usize, usize),
    pub size: Extent,
    /// The area of the pieces that do not fit, with the present order and at least.
    left_out: f32,
    pub least_left_out: f32,
}

impl<'a> Trial<'a> {
    /// Starts with the large pieces first, roughly.
    pub fn new(pieces: &'a [Piece], size: Extent, random: &mut Random) -> Self {
        let mut keys: Vec<(f32, usize)> = (pieces.iter().enumerate())
            .map(|(block, &[[width, height], _])| {
                ((width + height) * (1.0 + JITTER * random.signed()), block)
            })
            .collect();
        keys.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut trial = Self {
            pieces,
            area: pieces
                .iter()
                .map(|[[width, height], _]| width * height)
                .sum(),
            order: keys.into_iter().map(|(_, block)| block).collect(),
            filler: Filler::default(),
            swapped: (0, 0),
            size,
            left_out: 0.0,
            least_left_out: 0.0,
        };
        trial.resize(size);
        trial
    }

    pub fn resize(&mut self, size: Extent) {
        self.size = size;
        let filled = self
            .filler
            .fill(self.pieces, &self.order, size, f32::INFINITY);
        self.left_out = filled.unwrap_or(self.area);
        self.least_left_out = self.left_out;
    }

    /// Where the pieces are, if they all fit.
    pub fn packing(&self) -> Option<&[PlacedPiece]> {
        (self.left_out == 0.0).then_some(&self.filler.placed_pieces)
    }

    pub fn step(&mut self, random: &mut Random) {
        let temperature = TEMPERATURE * self.area / self.order.len() as f32;
        metropolis(self, temperature, 1, random);
    }
}

/// A move swaps two pieces in the order, and the cost is the area that is left out.
impl Moves for Trial<'_> {
    fn try_move(&mut self, random: &mut Random, limit: f32) -> Verdict {
        let (count, most_left_out) = (self.order.len(), self.left_out + limit);
        self.swapped = (random.below(count), random.below(count));
        self.order.swap(self.swapped.0, self.swapped.1);
        let most_waste = self.size[0] * self.size[1] - self.area + most_left_out;
        match (self.filler).fill(self.pieces, &self.order, self.size, most_waste) {
            Some(left_out) if left_out <= most_left_out => {
                self.left_out = left_out;
                Verdict::Accept
            }
            _ => Verdict::Refuse,
        }
    }

    fn commit(&mut self) {
        self.least_left_out = self.least_left_out.min(self.left_out);
    }

    fn undo(&mut self) {
        self.order.swap(self.swapped.0, self.swapped.1);
    }
}
