//! SPICE decks: those of our meshes, and anyone's resistive power grid.

mod cards;
mod element;
mod options;
mod read;
#[cfg(test)]
mod tests;
mod values;
mod write;

pub use read::read;
pub use write::Deck;
