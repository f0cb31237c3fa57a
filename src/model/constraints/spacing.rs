//! Finding rectangles that come closer than their halos allow.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::model::Rect;

/// Whether `a` and `b` miss both of `gap`'s distances by more than `slack`.
pub fn are_too_close(a: &Rect, b: &Rect, gap: [f64; 2], slack: f64) -> bool {
    let apart_x = (a.x - b.right()).max(b.x - a.right());
    let apart_y = (a.y - b.top()).max(b.y - a.top());
    apart_x < gap[0] - slack && apart_y < gap[1] - slack
}

/// Each pair that is closer than the greater of its halos, once and in order, with that halo.
pub fn too_close(
    items: &[(Rect, [f64; 2])],
    slack: f64,
) -> impl Iterator<Item = (usize, usize, [f64; 2])> {
    let reach = |&(rect, [x, y]): &(Rect, [f64; 2])| {
        AABB::from_corners([rect.x - x, rect.y - y], [rect.right() + x, rect.top() + y])
    };
    let entries = (items.iter().enumerate())
        .map(|(index, item)| GeomWithData::new(Rectangle::from_aabb(reach(item)), index));
    let tree = RTree::bulk_load(entries.collect());
    items.iter().enumerate().flat_map(move |(first, item)| {
        let mut near: Vec<usize> = (tree.locate_in_envelope_intersecting(reach(item)))
            .map(|entry| entry.data)
            .filter(|&second| first < second)
            .collect();
        near.sort_unstable();
        near.into_iter().filter_map(move |second| {
            let (other, halo) = items[second];
            let gap = [0, 1].map(|axis| item.1[axis].max(halo[axis]));
            are_too_close(&item.0, &other, gap, slack).then_some((first, second, gap))
        })
    })
}
