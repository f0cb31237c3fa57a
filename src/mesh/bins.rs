//! Quantities over a few bins that cover the die. Places are shares of the die's sides.

/// The bins along each side of the die.
pub(super) const SIDE: usize = 10;
pub(super) const BINS: usize = SIDE * SIDE;

/// A value for each bin, row by row.
pub(super) type Field = [f32; BINS];

/// The current that one supply's blocks draw from each bin. It is counted in whole parts, so that
/// taking a block away leaves no trace.
#[derive(Clone, Copy, PartialEq)]
pub struct Demand(pub(super) [i32; BINS]);

impl Demand {
    pub const NONE: Self = Self([0; BINS]);

    /// Spreads `parts`, which may be negative, over a rectangle.
    pub fn add(&mut self, low: [f32; 2], high: [f32; 2], parts: f32) {
        spread::<SIDE>(&mut self.0, low, high, parts);
    }
}

/// Adds `parts` over a rectangle to `SIDE` x `SIDE` bins. Their negative takes them away exactly.
#[inline]
pub fn spread<const SIDE: usize>(bins: &mut [i32], low: [f32; 2], high: [f32; 2], parts: f32) {
    let spans = |axis: usize| {
        let from = (low[axis] * SIDE as f32).clamp(0.0, SIDE as f32 - 0.001);
        let to = (high[axis] * SIDE as f32).min(SIDE as f32);
        let to = to.max(from + 0.0005);
        let per_length = 1.0 / (to - from);
        (from as usize..(to as usize + 1).min(SIDE)).map(move |bin| {
            let length = to.min(bin as f32 + 1.0) - from.max(bin as f32);
            (bin, length * per_length)
        })
    };
    let columns = spans(0);
    for (row, height) in spans(1) {
        for (column, width) in columns.clone() {
            bins[row * SIDE + column] += (parts * height * width) as i32;
        }
    }
}

/// The derivative of something by the demand in each bin.
#[derive(Clone)]
pub struct Slopes(pub(super) Field);

impl Slopes {
    pub const FLAT: Self = Self([0.0; BINS]);

    pub fn add(&mut self, factor: f64, other: &Self) {
        for (own, &other) in self.0.iter_mut().zip(&other.0) {
            *own += (factor * f64::from(other)) as f32;
        }
    }

    /// The change that `demand` makes, to first order.
    pub fn of(&self, demand: &Demand) -> f64 {
        let bins = self.0.iter().zip(demand.0);
        bins.map(|(&slope, parts)| f64::from(slope) * f64::from(parts))
            .sum()
    }

    /// Interpolates between the bins' middles.
    #[inline]
    pub fn at(&self, place: [f32; 2]) -> f32 {
        let [(column, across), (row, up)] = place.map(|share| {
            let along = (share * SIDE as f32 - 0.5).clamp(0.0, (SIDE - 1) as f32);
            let bin = (along as usize).min(SIDE - 2);
            (bin, along - bin as f32)
        });
        let between = |low: f32, high: f32, share: f32| low + (high - low) * share;
        let in_row = |row: usize| {
            let left = row * SIDE + column;
            between(self.0[left], self.0[left + 1], across)
        };
        between(in_row(row), in_row(row + 1), up)
    }
}
