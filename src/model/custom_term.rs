//! A cost term whose metric is the caller's own code.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::{Point, Rect};

/// A block as a [`CostTerm`](crate::CostTerm) sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BlockView {
    /// The block as placed. During the search, blocks may overlap or leave the outline, and at its
    /// start each is a square that includes its share of the whitespace.
    pub rect: Rect,
    /// Its supply; `None` without a power table.
    pub voltage: Option<f64>,
    /// In a stack, the die that it lies on.
    pub die: usize,
}

/// How a [`CostTerm`](crate::CostTerm)'s metric changes near one floorplan. It rises by `strength`
/// for each unit of Manhattan distance. Blocks are counted among those that the term sees.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pull {
    /// Draws two blocks' centres together.
    Together {
        /// The two blocks.
        blocks: [usize; 2],
        /// Only a positive one pulls.
        strength: f64,
    },
    /// Draws a block's centre towards a point.
    Towards {
        /// The block.
        block: usize,
        /// Where it should go.
        point: Point,
        /// Only a positive one pulls.
        strength: f64,
    },
}

type Function<T> = dyn Fn(&[BlockView]) -> T + Send + Sync;

/// The caller's function of the blocks. Two are equal if they are the same object.
pub struct Callback<T>(AssertUnwindSafe<Arc<Function<T>>>);

impl<T> Callback<T> {
    pub fn new(function: impl Fn(&[BlockView]) -> T + Send + Sync + 'static) -> Self {
        Self(AssertUnwindSafe(Arc::new(function)))
    }

    pub fn call(&self, blocks: &[BlockView]) -> T {
        (self.0.0)(blocks)
    }
}

impl<T> Clone for Callback<T> {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl<T> PartialEq for Callback<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> fmt::Debug for Callback<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Callback")
    }
}

/// A validated term of one problem.
#[derive(Clone, Debug, PartialEq)]
pub struct CustomTerm {
    pub name: String,
    pub weight: f64,
    pub scale: f64,
    /// The blocks that the callbacks are shown, in this order.
    pub blocks: Vec<usize>,
    pub measure: Callback<f64>,
    pub pulls: Option<Callback<Vec<Pull>>>,
    /// In a padded problem, the way back to the real die.
    pub padding: Option<Arc<Padding>>,
}

/// How the search has enlarged the blocks and the outline, to make room for placement rules.
#[derive(Debug, PartialEq)]
pub struct Padding {
    /// Added to each place, before it is multiplied by `scale`.
    pub margin: [f64; 2],
    pub scale: f64,
    /// What each block has gained in width and height.
    pub gains: Vec<[f64; 2]>,
}

impl CustomTerm {
    /// The real rectangle of a block that the search has at `rect`.
    pub fn real_rect(&self, block: usize, rect: Rect) -> Rect {
        let Some(padding) = &self.padding else {
            return rect;
        };
        let (centre, [x, y]) = (rect.centre(), padding.gains[block]);
        let (width, height) = ((rect.width - x).max(0.0), (rect.height - y).max(0.0));
        Rect {
            x: centre.x / padding.scale - padding.margin[0] - width / 2.0,
            y: centre.y / padding.scale - padding.margin[1] - height / 2.0,
            width,
            height,
        }
    }
}
