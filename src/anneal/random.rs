//! The search's random numbers.

use std::sync::LazyLock;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const QUANTILES: usize = 4096;

/// Evenly spaced quantiles of the exponential distribution: a look-up is cheaper than a logarithm.
static EXPONENTIAL: LazyLock<[f32; QUANTILES]> =
    LazyLock::new(|| std::array::from_fn(|i| -libm::logf((i as f32 + 0.5) / QUANTILES as f32)));

/// A seeded generator whose every draw takes one word and no branch.
#[derive(Clone)]
pub struct Random(ChaCha8Rng);

impl Random {
    /// Generators of one seed and different streams are independent.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(stream);
        Self(rng)
    }

    /// A number in `0..bound`.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.0.next_u32()) * bound as u64) >> 32) as usize
    }

    #[inline]
    pub fn coin(&mut self) -> bool {
        self.0.next_u32() & 1 == 1
    }

    /// A number between -1 and 1.
    #[inline]
    pub fn signed(&mut self) -> f32 {
        self.0.next_u32().cast_signed() as f32 / (1u32 << 31) as f32
    }

    /// Four numbers between -1 and 1, of eight bits each.
    #[inline]
    pub fn four_signed(&mut self) -> [f32; 4] {
        let bytes = self.0.next_u32().to_le_bytes();
        bytes.map(|byte| (f32::from(byte) - 127.5) / 128.0)
    }

    /// A generator for a task that runs beside this one's.
    pub fn fork(&mut self) -> Self {
        Self(ChaCha8Rng::from_rng(&mut self.0))
    }

    /// An exponentially distributed number of mean 1.
    #[inline]
    pub fn exponential(&mut self) -> f32 {
        EXPONENTIAL[self.below(QUANTILES)]
    }
}
