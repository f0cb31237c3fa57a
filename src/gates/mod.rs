//! A gate-level design, and how it becomes blocks with power tables and timing. See `docs/netlists.md`.

mod clustering;
mod intent;
mod netlist;
mod partition;
mod sdc;

pub use clustering::{Cluster, Member, cluster, usual_clusters};
pub use intent::{Domain, PowerIntent};
pub use netlist::{Connection, Direction, Instance, Master, Net, Netlist, Port, Scope};
pub use sdc::{Clock, PortDelay, TimingConstraints};
