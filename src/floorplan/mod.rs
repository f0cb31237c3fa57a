//! A placed floorplan, and the geometry that follows from it.

mod checker;
mod completion;
mod contact;
mod domains;
mod feeds;
pub mod grid;
mod intent;
mod joined_islands;
mod pins;
mod placed;
mod preferences;
mod reserve;
mod signals;
mod vias;
mod violation;

pub(crate) use self::vias::vias_above_each_die;
pub(crate) use checker::{Checker, MOST_OVERLAPS};
pub(crate) use domains::{Domain, Domains, Neighbours};
pub(crate) use feeds::{Feed, feeds, shortest_feeds};
pub(crate) use pins::{PinPlaces, bounding_box, corners, half_perimeter};
pub use placed::{Decap, Floorplan, Island, LevelShifter, PlacedBlock};
pub(crate) use signals::{TimingAnalysis, routes};
pub use violation::{Part, Violation};
