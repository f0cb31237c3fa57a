//! A global router on a grid of tiles. It knows nothing of floorplans or voltages.
//!
//! Nets are routed in the plane, where a bend stands for a via, and then assigned to layers.

mod canvas;
mod grid;
mod layers;
mod maze;
mod negotiation;
mod power;
mod rerouting;
mod steiner;
#[cfg(test)]
mod tests;
mod tree;

pub use self::grid::{Edge, Grid, Net, Pin, Tile, TileBox};
pub use self::layers::{Layer, LayerAssigner};
pub use self::negotiation::{least_tracks, negotiate};
pub use self::power::lower_power;
pub use self::rerouting::Routing;
pub use self::tree::Tree;
