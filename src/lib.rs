//! A multi-supply-voltage floorplanner.

mod error;
mod flow;
mod formats;
mod model;
mod render;
mod result;
mod search;

pub use error::{Error, Warning};
pub use formats::{Loaded, load};
pub use model::Problem;
