//! A maximum that also feels the cells which are nearly as hot, so that a search can lower it.

use wide::f32x4;

/// It is the norm of the power 2 ^ this. Its excess over the true maximum, a few percent, is about
/// what coarse bins hide.
const SQUARINGS: u32 = 5;
/// Smaller shares of the maximum add nothing, and their powers would be slow subnormal numbers.
const LEAST_SHARE: f32 = 0.125;

#[derive(Clone, Copy)]
pub struct SmoothPeak {
    pub value: f32,
}

impl SmoothPeak {
    /// The number of `rises` must be a multiple of 4.
    pub fn of(rises: &[f32]) -> Self {
        let rows = || {
            rises
                .as_chunks()
                .0
                .iter()
                .map(|&row| f32x4::from_array(row))
        };
        let peaks = rows().fold(f32x4::splat(f32::MIN_POSITIVE), f32x4::fast_max);
        let peak = peaks.to_array().into_iter().fold(0.0, f32::max);
        let (per_peak, least) = (f32x4::splat(1.0 / peak), f32x4::splat(LEAST_SHARE));
        let power =
            |row: f32x4| (0..SQUARINGS).fold((row * per_peak).fast_max(least), |own, _| own * own);
        let sums = rows().fold(f32x4::ZERO, |sums, row| sums + power(row));
        let sum: f32 = sums.to_array().into_iter().sum();
        Self {
            value: peak * (0..SQUARINGS).fold(sum, |own, _| own.sqrt()),
        }
    }

    /// The derivative by the rise of one cell.
    pub fn slope(&self, rise: f32) -> f32 {
        let share = (rise / self.value).max(LEAST_SHARE);
        (0..SQUARINGS).fold(share, |own, _| own * own) / share
    }
}
