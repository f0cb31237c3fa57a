//! Lengths as they are written.

/// A length to a hundredth of a pixel, which keeps files small and free of float noise.
pub(super) fn px(length: f64) -> f64 {
    (length * 100.0).round() / 100.0 + 0.0
}
