//! A multi-supply-voltage floorplanner.

mod model;
mod render;
mod result;
mod search;
