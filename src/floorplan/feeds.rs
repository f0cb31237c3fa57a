//! Which supply pin feeds which island (Ma's thesis, section 3.6.2).

use super::Floorplan;
use crate::model::{Point, Problem, Rect};

/// The shortest way from a supply pin to its island.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Feed {
    pub pin: Point,
    pub entry: Point,
}

impl Feed {
    fn new(pin: Point, island: &Rect) -> Self {
        let entry = Point {
            x: pin.x.max(island.x).min(island.right()),
            y: pin.y.max(island.y).min(island.top()),
        };
        Self { pin, entry }
    }

    pub fn length(&self) -> f64 {
        (self.pin.x - self.entry.x).abs() + (self.pin.y - self.entry.y).abs()
    }
}

/// The feed of each of the floorplan's islands; none if the config gives no pins.
pub(crate) fn feeds(problem: &Problem, floorplan: &Floorplan) -> Vec<Feed> {
    let pins = problem.settings.supplies.pins.iter();
    let pins: Vec<_> = pins.map(|pin| pin.position(floorplan.outline)).collect();
    let islands: Vec<_> = floorplan.islands.iter().map(|island| island.rect).collect();
    shortest_feeds(&islands, &pins)
}

/// The feeds of least total length in which no pin serves more than its share of the islands.
pub(crate) fn shortest_feeds(islands: &[Rect], pins: &[Point]) -> Vec<Feed> {
    if pins.is_empty() {
        return Vec::new();
    }
    let outlets = pins.len() * islands.len().div_ceil(pins.len());
    let feed =
        |island: usize, outlet: usize| Feed::new(pins[outlet % pins.len()], &islands[island]);
    let matched = cheapest_matching(islands.len(), outlets, |island, outlet| {
        feed(island, outlet).length()
    });
    (matched.into_iter().enumerate())
        .map(|(island, outlet)| feed(island, outlet))
        .collect()
}

/// A different column for each row, by the Hungarian method. It ends even if costs are NaN.
fn cheapest_matching(
    rows: usize,
    columns: usize,
    cost: impl Fn(usize, usize) -> f64,
) -> Vec<usize> {
    #[derive(Clone, Copy, Default)]
    struct Column {
        row: Option<usize>,
        potential: f64,
        /// The reduced length of the shortest alternating path from the new row.
        distance: f64,
        /// The row from which that path arrives.
        reached_from: usize,
        is_settled: bool,
    }
    let mut table = vec![Column::default(); columns];
    let mut matched = vec![0; rows];
    for new in 0..rows {
        for (index, column) in table.iter_mut().enumerate() {
            column.distance = cost(new, index) - column.potential;
            (column.reached_from, column.is_settled) = (new, false);
        }
        let mut end = loop {
            let nearest = (0..columns)
                .filter(|&index| !table[index].is_settled)
                .min_by(|&a, &b| table[a].distance.total_cmp(&table[b].distance))
                .expect("there are at least as many columns as rows");
            let Some(row) = table[nearest].row else {
                break nearest;
            };
            table[nearest].is_settled = true;
            let base = table[nearest].distance - cost(row, nearest) + table[nearest].potential;
            for (index, column) in table.iter_mut().enumerate() {
                let distance = base + cost(row, index) - column.potential;
                if !column.is_settled && distance < column.distance {
                    (column.distance, column.reached_from) = (distance, row);
                }
            }
        };
        let length = table[end].distance;
        for column in table.iter_mut().filter(|column| column.is_settled) {
            column.potential += column.distance - length;
        }
        loop {
            let row = table[end].reached_from;
            table[end].row = Some(row);
            end = std::mem::replace(&mut matched[row], end);
            if row == new {
                break;
            }
        }
    }
    matched
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::result::testing::rect;

    fn exhaustive(islands: &[Rect], pins: &[Point], outlets: &mut [usize]) -> f64 {
        let Some((island, rest)) = islands.split_first() else {
            return 0.0;
        };
        let mut least = f64::INFINITY;
        for pin in 0..pins.len() {
            if outlets[pin] > 0 {
                outlets[pin] -= 1;
                let length = Feed::new(pins[pin], island).length();
                least = least.min(length + exhaustive(rest, pins, outlets));
                outlets[pin] += 1;
            }
        }
        least
    }

    #[test]
    fn feeds_equal_exhaustive_search() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for case in 0..360_usize {
            let mut upto = |most: u32| f64::from(random.random_range(1..=most));
            let islands: Vec<_> = (0..case % 7)
                .map(|_| rect(upto(30), upto(30), upto(9), upto(9)))
                .collect();
            let pins: Vec<_> = (0..1 + case % 6)
                .map(|_| rect(upto(40), upto(40), 0.0, 0.0).centre())
                .collect();
            let feeds = shortest_feeds(&islands, &pins);
            let mut outlets = vec![islands.len().div_ceil(pins.len()); pins.len()];
            assert_eq!(feeds.len(), islands.len());
            assert_eq!(
                feeds.iter().map(Feed::length).sum::<f64>(),
                exhaustive(&islands, &pins, &mut outlets)
            );
        }
    }
}
