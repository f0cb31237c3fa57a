//! Piecewise linear functions of time.

/// Constant before its first corner and after its last.
#[derive(Clone, Debug, PartialEq)]
pub struct Waveform {
    /// Times, strictly rising, with their values. There is at least one.
    corners: Vec<(f64, f64)>,
}

impl Waveform {
    pub fn starting_at(value: f64) -> Self {
        Self {
            corners: vec![(0.0, value)],
        }
    }

    /// Goes on in a straight line to `value` at `time`, unless that time has been reached.
    pub fn line_to(&mut self, time: f64, value: f64) {
        // Pulses that abut compute their common corner with different rounding.
        const SAME_TIME: f64 = 1.0 + 1e-9;
        if self
            .corners
            .last()
            .is_none_or(|last| time > last.0 * SAME_TIME)
        {
            self.corners.push((time, value));
        }
    }

    /// Adds a symmetric triangle whose area is `charge`.
    pub fn pulse(&mut self, start: f64, duration: f64, charge: f64) {
        self.line_to(start, 0.0);
        self.line_to(start + duration / 2.0, 2.0 * charge / duration);
        self.line_to(start + duration, 0.0);
    }

    pub fn corners(&self) -> &[(f64, f64)] {
        &self.corners
    }

    pub fn at(&self, time: f64) -> f64 {
        let next = self.corners.partition_point(|corner| corner.0 <= time);
        let (from, start) = self.corners[next.saturating_sub(1)];
        match self.corners.get(next) {
            Some(&(to, end)) if next > 0 => start + (end - start) * (time - from) / (to - from),
            _ => start,
        }
    }
}
