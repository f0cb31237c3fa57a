//! A multi-supply-voltage floorplanner.

mod flow;
mod model;
mod render;
mod result;
mod search;
