//! Rectilinear Steiner trees: a spanning tree, shortened at the medians of edges that meet.

type Place = [f64; 2];

/// The points at which a short tree through `pins` forks or ends, each as the indices of the pins
/// that lend it its x and its y. The first pin comes first, and each point after a neighbour.
pub(super) fn steiner_points(pins: &[Place]) -> Vec<[usize; 2]> {
    let mut points = Vec::from_iter((0..pins.len()).map(|pin| [pin; 2]));
    let place = |point: [usize; 2]| [pins[point[0]][0], pins[point[1]][1]];
    let mut neighbours = spanning_tree(pins);
    loop {
        let mut best = (0.0, None);
        for (middle, around) in neighbours.iter().enumerate() {
            for (index, &a) in around.iter().enumerate() {
                for &b in &around[..index] {
                    let fork = [0, 1].map(|axis| {
                        let mut lenders = [middle, a, b].map(|point| points[point][axis]);
                        lenders.sort_by(|&p, &q| pins[p][axis].total_cmp(&pins[q][axis]));
                        lenders[1]
                    });
                    // The stretch that both edges had in common is now laid once.
                    let gain = distance(place(fork), place(points[middle]));
                    if gain > best.0 {
                        best = (gain, Some((middle, [a, b], fork)));
                    }
                }
            }
        }
        let Some((middle, ends, fork)) = best.1 else {
            break;
        };
        let new = points.len();
        points.push(fork);
        neighbours.push(vec![middle, ends[0], ends[1]]);
        neighbours[middle].retain(|point| !ends.contains(point));
        neighbours[middle].push(new);
        for end in ends {
            neighbours[end].retain(|&point| point != middle);
            neighbours[end].push(new);
        }
    }
    let (mut order, mut open) = (Vec::new(), vec![(0, 0)]);
    while let Some((point, parent)) = open.pop() {
        order.push(points[point]);
        let children = neighbours[point].iter().filter(|&&next| next != parent);
        open.extend(children.map(|&child| (child, point)));
    }
    order
}

fn distance(a: Place, b: Place) -> f64 {
    (a[0] - b[0]).abs() + (a[1] - b[1]).abs()
}

/// Each pin's neighbours, by Prim's algorithm.
fn spanning_tree(pins: &[Place]) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); pins.len()];
    let mut waiting = Vec::from_iter((1..pins.len()).map(|pin| (f64::INFINITY, pin, 0)));
    let mut latest = 0;
    while !waiting.is_empty() {
        let mut nearest = (f64::INFINITY, 0);
        for (index, (gap, pin, anchor)) in waiting.iter_mut().enumerate() {
            let new = distance(pins[*pin], pins[latest]);
            if new < *gap {
                (*gap, *anchor) = (new, latest);
            }
            if *gap < nearest.0 {
                nearest = (*gap, index);
            }
        }
        let (_, pin, anchor) = waiting.swap_remove(nearest.1);
        neighbours[pin].push(anchor);
        neighbours[anchor].push(pin);
        latest = pin;
    }
    neighbours
}
