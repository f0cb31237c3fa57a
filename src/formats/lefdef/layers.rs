//! The direction and the pitch of a LEF's routing layer.

use super::tokens::Tokens;
use crate::formats::words::Word;
use crate::model::limits::Domain;
use crate::model::routing::{LayerDirection, RoutingLayer};

/// Reads on from within the layer's definition. A layer that lacks either is not routed on.
pub fn routing_layer(mut tokens: Tokens, name: Word) -> Option<RoutingLayer> {
    let (mut direction, mut pitches) = (None, Vec::new());
    loop {
        let word = tokens.within(name).ok()?;
        if word.is("END") {
            break;
        } else if word.is("DIRECTION") {
            direction = match tokens.within(name).ok()? {
                word if word.is("HORIZONTAL") => Some(LayerDirection::Horizontal),
                word if word.is("VERTICAL") => Some(LayerDirection::Vertical),
                _ => None,
            };
        } else if word.is("PITCH") {
            pitches = tokens.statement(word).ok()?.rest().to_vec();
        }
    }
    // Of two pitches, the first is along x, and so parts vertical wires.
    let pitch = match direction? {
        LayerDirection::Horizontal => pitches.last()?,
        LayerDirection::Vertical => pitches.first()?,
    };
    Some(RoutingLayer {
        name: name.text.to_owned(),
        direction: direction?,
        pitch: pitch.number("the pitch", Domain::Positive).ok()?,
    })
}
