//! The rows of `[stack]`.

use super::kind::{count, number};
use super::row::Key;
use crate::model::limits::{Domain, MAX_DIES};

pub fn stack() -> Vec<Key> {
    vec![
        Key::setting(
            "dies",
            count(1, MAX_DIES),
            |s| &mut s.stack.dies,
            "This many dies share the outline.",
        ),
        Key::setting(
            "via_delay",
            number(Domain::NonNegative),
            |s| &mut s.stack.via_delay,
            "A signal takes this long from one die to the next.",
        ),
        Key::setting(
            "via_pitch",
            number(Domain::NonNegative),
            |s| &mut s.stack.via_pitch,
            "A via needs a square of this side in its die's whitespace.",
        ),
    ]
}
