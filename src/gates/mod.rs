//! A gate-level design, and how it becomes blocks with power tables and timing. See `docs/netlists.md`.

mod budgets;
mod clustering;
mod corners;
mod intent;
pub mod library;
pub mod logic;
pub mod lookup;
mod netlist;
mod partition;
mod power;
mod sdc;
mod timing;

pub use budgets::{BlockLevel, BlockSignal, BlockTables, ShifterDraw, TableOptions, block_tables};
pub use clustering::{Cluster, Member, cluster, usual_clusters};
pub use corners::Corners;
pub use intent::{Domain, PowerIntent};
pub use netlist::{Connection, Direction, Instance, Master, Net, Netlist, Port, Scope};
pub use sdc::{Clock, PortDelay, TimingConstraints};
