//! Exact shape curves (Stockmeyer, 1983), in the design's units.

use crate::model::Shape;

/// A soft block chooses among this many shapes, and as many on its side.
const SOFT_SHAPES: usize = 7;

/// One way to pack a subtree. A curve lists them by rising width and falling height.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub size: [f64; 2],
    /// For a cut, the corners of its two operands. For a block, first 1 if it is turned.
    pub choice: [u32; 2],
}

pub fn of_block(shape: Shape, turns: bool) -> Vec<Corner> {
    let upright = match shape {
        Shape::Hard { width, height } => vec![[width, height]],
        Shape::Soft {
            area,
            min_aspect,
            max_aspect,
        } => (0..SOFT_SHAPES)
            .map(|step| {
                let share = step as f64 / (SOFT_SHAPES - 1) as f64;
                let aspect = min_aspect * libm::pow(max_aspect / min_aspect, share);
                [(area * aspect).sqrt(), (area / aspect).sqrt()]
            })
            .collect(),
    };
    let corner = |size, turned| Corner {
        size,
        choice: [turned, 0],
    };
    let mut curve: Vec<Corner> = upright.iter().map(|&size| corner(size, 0)).collect();
    if turns {
        curve.extend(upright.iter().map(|&[a, b]| corner([b, a], 1)));
    }
    curve.sort_by(|a, b| a.size[0].total_cmp(&b.size[0]));
    curve.dedup_by(|later, earlier| later.size[1] >= earlier.size[1] * (1.0 - 1e-3));
    curve
}

/// Makes `out` the curve of two subtrees side by side along `axis`.
pub fn join(curves: [&[Corner]; 2], axis: usize, out: &mut Vec<Corner>) {
    out.clear();
    // From the corners that are shortest along the axis, always leaving the one that is widest across.
    let mut steps = [0; 2];
    while steps[0] < curves[0].len() && steps[1] < curves[1].len() {
        let choice = [0, 1].map(|side| match axis {
            0 => steps[side],
            _ => curves[side].len() - 1 - steps[side],
        });
        let [first, second] = [0, 1].map(|side| curves[side][choice[side]].size);
        let mut size = [first[axis ^ 1].max(second[axis ^ 1]); 2];
        size[axis] = first[axis] + second[axis];
        out.push(Corner {
            size,
            choice: choice.map(|corner| corner as u32),
        });
        steps[0] += usize::from(first[axis ^ 1] >= second[axis ^ 1]);
        steps[1] += usize::from(second[axis ^ 1] >= first[axis ^ 1]);
    }
    if axis == 1 {
        out.reverse();
    }
}
