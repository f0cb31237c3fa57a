//! Slicing floorplans under annealing.

mod curve;
mod edit;
mod export;
mod moves;
mod rooms;
mod shapes;
mod state;
mod strains;
mod tuning;
mod view;
mod zeal;

#[cfg(test)]
mod tests;

#[cfg(feature = "kernels")]
pub use state::Slicing;
pub use tuning::search;
