//! The validated problem: what to place, how it may be powered, and what counts as good.

mod design;
mod fit;
mod geometry;
pub mod limits;
mod power;
mod problem;
mod settings;
mod supplies;
mod validate;

pub use design::{Block, BlockId, Design, Net, Pad, PadId, Pin, Shape};
pub use geometry::{Orientation, Point, Rect, Size};
pub use power::{Level, PowerModel, SleepGroup};
pub use problem::Problem;
pub use settings::{
    Background, Method, Outline, PadMode, PinMode, Preset, Representation, SearchSettings,
    Settings, VoltageSettings, Weights,
};
pub use supplies::{Coordinate, SupplyPin, SupplySettings};
