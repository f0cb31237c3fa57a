//! The placement constraints on the search's grid, which global placement and both trees price.

use crate::floorplan::grid::Xy;
use crate::model::{AbutRule, EdgeRule};

/// A lower left and an upper right corner.
pub type Corners = [Xy; 2];

/// Halos and the grid are not here, since they are in the blocks' footprints.
#[derive(Default)]
pub struct PlacementRules {
    /// Where each fixed block lies. It is empty if none is fixed.
    pub sites: Vec<Option<Corners>>,
    /// For the blocks that are not fixed.
    pub edge_rules: Vec<EdgeRule>,
    pub abut_rules: Vec<AbutRule>,
    /// What breaking one preferred rule costs.
    pub preference_price: f32,
    /// The width of a vertical and of a horizontal border of an island.
    pub border: Xy,
    /// The outline from which a free one starts.
    pub likely_outline: Option<Xy>,
    /// The width and the height of a free outline, where a fixed block at its edge sets them.
    pub outline_stops: [Option<i32>; 2],
}

impl PlacementRules {
    #[inline]
    pub fn site(&self, block: usize) -> Option<Corners> {
        self.sites.get(block).copied().flatten()
    }

    pub fn asks_for_contact(&self) -> bool {
        !self.edge_rules.is_empty() || !self.abut_rules.is_empty()
    }

    #[inline]
    pub fn has_borders(&self) -> bool {
        self.border != [0; 2]
    }
}
