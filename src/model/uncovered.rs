//! What some rectangles leave of another.

use super::Rect;

/// Disjoint rectangles that together are `whole` without `covers`, which may overlap each other.
/// Gaps up to `slack` across are rounding error.
pub fn uncovered(whole: &Rect, covers: &[Rect], slack: f64) -> Vec<Rect> {
    let mut covers = Vec::from_iter(covers.iter().filter_map(|cover| cover.intersection(whole)));
    covers.sort_by(|a, b| a.y.total_cmp(&b.y));
    let mut levels = Vec::from_iter(covers.iter().chain([whole]).flat_map(|rect| rect.span(1)));
    levels.sort_by(f64::total_cmp);
    levels.dedup_by(|later, kept| *later - *kept <= slack);

    let mut covers = covers.into_iter().peekable();
    let (mut crossing, mut open, mut closed) = (Vec::new(), Vec::<Rect>::new(), Vec::new());
    for &[bottom, top] in levels.array_windows() {
        crossing.extend(std::iter::from_fn(|| covers.next_if(|cover| cover.y < top)));
        crossing.retain(|cover| cover.top() >= top);
        crossing.sort_by(|a, b| a.x.total_cmp(&b.x));
        let mut below = std::mem::take(&mut open).into_iter().peekable();
        let mut left = whole.x;
        let walls = crossing.iter().map(|cover| cover.span(0));
        for [right, next] in walls.chain([[whole.right(); 2]]) {
            if right - left > slack {
                // A gap that continues one of the band below makes that one taller.
                closed.extend(std::iter::from_fn(|| below.next_if(|gap| gap.x < left)));
                let same = below.next_if(|gap| gap.x == left && gap.width == right - left);
                let start = same.map_or(bottom, |gap| gap.y);
                open.push(Rect::between([left, start], [right, top]));
            }
            left = left.max(next);
        }
        closed.extend(below);
    }
    closed.extend(open);
    closed
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::{Rect, uncovered};

    #[test]
    fn each_free_square_lies_in_exactly_one_gap() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let whole = Rect::between([0.0; 2], [10.0; 2]);
        for count in (0..10).cycle().take(200) {
            let covers = Vec::from_iter((0..count).map(|_| {
                let [x, y] = [0; 2].map(|_| f64::from(random.random_range(-2..10)));
                let high = [x, y].map(|low| low + f64::from(random.random_range(1..6)));
                Rect::between([x, y], high)
            }));
            let gaps = uncovered(&whole, &covers, 1e-9);
            assert!(gaps.iter().all(|gap| whole.holds(gap, 0.0)));
            for square in 0..100 {
                let [x, y] = [square % 10, square / 10].map(f64::from);
                let square = Rect::between([x, y], [x + 1.0, y + 1.0]);
                let over = |rects: &[Rect]| rects.iter().filter(|r| r.holds(&square, 0.0)).count();
                assert_eq!(over(&gaps), usize::from(over(&covers) == 0));
            }
        }
    }
}
