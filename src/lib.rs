//! A multi-supply-voltage floorplanner.

mod model;
mod result;
mod search;
