//! The validated problem: what to place, how it may be powered, and what counts as good.

mod design;
mod geometry;
mod power;
mod problem;
mod settings;

pub use design::{Block, BlockId, Design, Net, Pad, PadId, Pin, Shape};
pub use geometry::{Orientation, Point, Rect, Size};
pub use power::{Level, PowerModel, SleepGroup};
pub use problem::Problem;
pub use settings::{
    Background, Method, Outline, PadMode, PinMode, Preset, Representation, SearchSettings,
    Settings, VoltageSettings, Weights,
};
