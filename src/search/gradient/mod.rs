//! The objective's gradient as forces on blocks, for the stages that move all blocks at once.

mod die_loads;
mod frame;
mod heat;
mod heat_price;
mod net_forces;
mod shape;
#[cfg(test)]
mod tests;
mod wires;

pub use self::die_loads::{Crossing, DieLoads};
pub use self::frame::{Frame, Rectangle, sides, task_length};
pub use self::heat::Heat;
pub use self::heat_price::HeatPrice;
pub use self::net_forces::NetForces;
pub use self::shape::Shape;
pub use self::wires::Wires;
