//! SPICE decks: those of our meshes, and anyone's resistive power grid.

mod read;
#[cfg(test)]
mod tests;
mod write;

pub use read::read;
pub use write::Deck;
