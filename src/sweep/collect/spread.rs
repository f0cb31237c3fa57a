//! The mean and the scatter of a stream of numbers, by Welford's method.

#[derive(Clone, Copy, Debug, Default)]
pub struct Spread {
    pub count: usize,
    pub mean: f64,
    pub least: f64,
    pub most: f64,
    /// The sum of the squared distances from the mean.
    squares: f64,
}

impl Spread {
    pub fn add(&mut self, value: f64) {
        if self.count == 0 {
            (self.least, self.most) = (value, value);
        }
        self.count += 1;
        let distance = value - self.mean;
        self.mean += distance / self.count as f64;
        self.squares += distance * (value - self.mean);
        self.least = self.least.min(value);
        self.most = self.most.max(value);
    }

    /// The sample's standard deviation, if it has more than rounding to measure.
    pub fn deviation(&self) -> Option<f64> {
        let varies = self.most - self.least > 1e-9 * self.mean.abs();
        varies.then(|| (self.squares / (self.count - 1) as f64).sqrt())
    }
}

impl Extend<f64> for Spread {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.add(value));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worked_example() {
        let mut spread = Spread::default();
        assert_eq!(spread.deviation(), None);
        spread.add(-4.0);
        assert_eq!(spread.deviation(), None);
        spread.extend([-1.0, -7.0]);
        assert_eq!((spread.mean, spread.least, spread.most), (-4.0, -7.0, -1.0));
        assert_eq!(spread.deviation(), Some(3.0));
    }
}
