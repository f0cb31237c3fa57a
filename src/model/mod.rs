//! The validated problem: what to place, how it may be powered, and what counts as good.

mod aspect_limits;
mod constraints;
mod custom_term;
mod cycle_time;
mod def_origin;
mod design;
mod fit;
mod geometry;
mod goal;
pub mod limits;
mod netlist_origin;
mod nodes_origin;
mod power;
mod problem;
pub mod routing;
mod settings;
mod signals;
pub mod spelling;
mod stack;
mod supplies;
mod supply_needs;
mod technology;
mod thermal;
mod uncovered;
mod validate;
mod variation;

pub use aspect_limits::AspectLimits;
pub use constraints::{
    ABUT, AbutRule, BlockRules, Constraints, Earlier, Edge, EdgeRule, FreeSpace, Mirroring, Pose,
    Preferred, Reserve, SAME_SHAPE, are_too_close, too_close,
};
pub use custom_term::{BlockView, Callback, CustomTerm, Padding, Pull};
pub use def_origin::{
    DefBlockage, DefComponent, DefFixture, DefMarks, DefMaster, DefNet, DefOrigin, DefRecords,
};
pub use design::{Block, BlockId, Design, Net, Pad, PadId, Pin, Shape};
pub use geometry::{Orientation, Point, Rect, Size};
pub use goal::{Goal, SAVING_TOLERANCE};
pub use netlist_origin::{
    Cells, CornerFigures, InputFile, MacroInstance, NetlistFigures, NetlistOrigin, each_cell,
    instance_path,
};
pub use nodes_origin::{NodesOrigin, Terminal};
pub use power::{Level, PowerModel, SleepGroup};
pub use problem::Problem;
pub use settings::{
    Assigner, Background, Method, Outline, PadMode, PinMode, Preset, Representation, Settings,
    Stages, VoltageSettings,
};
pub use signals::{Arrivals, ShifterCell, Signal, SignalGraph, Timing, is_zero, unrestricted};
pub use stack::{Confined, Stack, is_lowest_die};
pub use supplies::{Coordinate, SupplyPin, SupplySettings};
pub use technology::{Quantity, SupplyPad, SupplyPads, Technology, Units};
pub use thermal::{ThermalSettings, ZERO_CELSIUS};
pub use uncovered::uncovered;
pub use variation::{Variation, YIELD_TARGETS};
