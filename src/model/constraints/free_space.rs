//! The room that obstacles leave, as its maximal empty rectangles.

use super::are_too_close;
use crate::model::Rect;

/// Whatever fits between the obstacles fits in one of these rectangles, which overlap each other.
#[derive(Clone, Debug)]
pub struct FreeSpace {
    rooms: Vec<Rect>,
    /// Lengths up to this are rounding error.
    slack: f64,
}

impl FreeSpace {
    pub fn new(all: Rect, slack: f64) -> Self {
        Self {
            rooms: vec![all],
            slack,
        }
    }

    pub fn rooms(&self) -> &[Rect] {
        &self.rooms
    }

    /// Takes `obstacle` away, and forgets rooms that are narrower or lower than `least`.
    pub fn remove(&mut self, obstacle: &Rect, least: f64) {
        let slack = self.slack;
        let is_hit = |room: &mut Rect| are_too_close(room, obstacle, [0.0; 2], slack);
        let hit: Vec<Rect> = self.rooms.extract_if(.., is_hit).collect();
        let mut parts: Vec<Rect> = (hit.iter())
            .flat_map(|room| around(room, obstacle))
            .filter(|part| part.width.min(part.height) > (least - slack).max(slack))
            .collect();
        parts.sort_by(|a, b| (b.width * b.height).total_cmp(&(a.width * a.height)));
        for part in parts {
            if !(self.rooms.iter()).any(|room| room.holds(&part, slack)) {
                self.rooms.push(part);
            }
        }
    }
}

/// The parts of `room` on each side of `obstacle`. Some may have no positive size.
fn around(room: &Rect, obstacle: &Rect) -> [Rect; 4] {
    let (left, bottom, right, top) = (room.x, room.y, room.right(), room.top());
    [
        Rect::between([left, bottom], [obstacle.x, top]),
        Rect::between([obstacle.right(), bottom], [right, top]),
        Rect::between([left, bottom], [right, obstacle.y]),
        Rect::between([left, obstacle.top()], [right, top]),
    ]
}
