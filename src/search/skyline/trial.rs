//! The search for an order in which the pieces fill one box.

use super::fill::{Filler, Piece, PlacedPiece};
use crate::anneal::Random;
use crate::search::grid::Extent;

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
    random: Random,
    pub size: Extent,
    /// The area of the pieces that do not fit, with the present order and at least.
    left_out: f32,
    pub least_left_out: f32,
}

impl<'a> Trial<'a> {
    /// Starts with the large pieces first, roughly.
    pub fn new(pieces: &'a [Piece], size: Extent, mut random: Random) -> Self {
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
            random,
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

    /// Swaps two pieces in the order, and takes that back if much more is left out.
    pub fn step(&mut self) {
        let count = self.order.len();
        let (a, b) = (self.random.below(count), self.random.below(count));
        let limit =
            self.left_out + TEMPERATURE * self.area / count as f32 * self.random.exponential();
        let most_waste = self.size[0] * self.size[1] - self.area + limit;
        self.order.swap(a, b);
        match self
            .filler
            .fill(self.pieces, &self.order, self.size, most_waste)
        {
            Some(left_out) if left_out <= limit => {
                self.left_out = left_out;
                self.least_left_out = self.least_left_out.min(left_out);
            }
            _ => self.order.swap(a, b),
        }
    }
}
