//! The spectral projected gradient method (Birgin, Martínez and Raydan, 2000).

use crate::error::Result;

/// A step must beat the worst of this many earlier values.
const MEMORY: usize = 6;
const SUFFICIENT_DECREASE: f64 = 1e-4;
const STEP_RANGE: (f64, f64) = (1e-9, 1e3);

/// Lowers `function`, which gives a value and a gradient, within the convex set onto which
/// `project` maps. Returns the best point among `evaluations` or fewer.
pub fn descend(
    mut point: Vec<f64>,
    evaluations: usize,
    project: impl Fn(&mut [f64]),
    function: impl Fn(&[f64]) -> Result<(f64, Vec<f64>)>,
) -> Result<Vec<f64>> {
    project(&mut point);
    let (value, mut gradient) = function(&point)?;
    let mut best = (value, point.clone());
    let mut values = vec![value];
    let clamp = |step: f64| step.max(STEP_RANGE.0).min(STEP_RANGE.1);
    let mut step = clamp(0.1 * (dot(&point, &point) / dot(&gradient, &gradient)).sqrt());
    let mut spent = 1;
    while spent < evaluations {
        let mut target = along(&point, &gradient, -step);
        project(&mut target);
        let direction = along(&target, &point, -1.0);
        let slope = dot(&gradient, &direction);
        if slope >= 0.0 {
            break;
        }
        let bar = values
            .iter()
            .rev()
            .take(MEMORY)
            .copied()
            .fold(f64::MIN, f64::max);
        let mut share = 1.0;
        while spent < evaluations {
            spent += 1;
            let trial = along(&point, &direction, share);
            let (value, new_gradient) = function(&trial)?;
            if value > bar + SUFFICIENT_DECREASE * share * slope {
                share /= 4.0;
                continue;
            }
            let curvature = dot(&direction, &along(&new_gradient, &gradient, -1.0));
            step = clamp(match curvature > 0.0 {
                true => share * dot(&direction, &direction) / curvature,
                false => 10.0 * step,
            });
            (point, gradient) = (trial, new_gradient);
            values.push(value);
            if value < best.0 {
                best = (value, point.clone());
            }
            break;
        }
    }
    Ok(best.1)
}

/// The level above which `values` hold `volume` in all. `volume` must be positive.
pub fn level_holding(values: &[f64], volume: f64) -> f64 {
    let highest = values.iter().copied().fold(f64::MIN, f64::max);
    let mut level = highest - volume;
    // Michelot's iteration, which rises to the answer and ends when no value drops out.
    loop {
        let above = values.iter().filter(|&&value| value >= level);
        let (count, sum) = above.fold((0.0, 0.0), |(count, sum), v| (count + 1.0, sum + v));
        let next = ((sum - volume) / count).min(highest);
        if next > level {
            level = next;
        } else {
            return level;
        }
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn along(from: &[f64], direction: &[f64], distance: f64) -> Vec<f64> {
    let pairs = from.iter().zip(direction);
    pairs.map(|(from, way)| from + distance * way).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_holds_its_volume() {
        assert_eq!(level_holding(&[5.0, 1.0, 4.0, -2.0], 3.0), 3.0);
        assert_eq!(level_holding(&[1.0, 1.0], 6.0), -2.0);
    }

    #[test]
    fn descent_finds_a_minimum_on_the_boundary() {
        let bowl = |p: &[f64]| {
            let [x, y] = [p[0] - 3.0, p[1] + 1.0];
            Ok((x * x + 50.0 * y * y, vec![2.0 * x, 100.0 * y]))
        };
        let positive = |p: &mut [f64]| p.iter_mut().for_each(|x| *x = x.max(0.0));
        let least = descend(vec![9.0, 9.0], 40, positive, bowl).unwrap();
        assert!(
            (least[0] - 3.0).abs() < 1e-6 && least[1] == 0.0,
            "{least:?}"
        );
    }
}
