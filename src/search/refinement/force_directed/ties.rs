//! The forces that draw blocks to the die's edges, and to the blocks that they are to abut.

use wide::f32x4;

use super::simulation::{Parameters, Simulation};
use super::site::SiteTie;
use super::springs::Push;
use crate::layout::{Purpose, Side, Tie};

/// The most force of a tie of each purpose. It squeezes out a block that lies in its way.
const HARD_CONTACT: f32 = 8.0;
const PREFERRED_CONTACT: f32 = 2.5;
const SHARED_LENGTH: f32 = 2.0;
/// A fixed block that holds a free die's side must withstand all the rows that end there.
const OUTLINE_STOP: f32 = 100.0;

impl Simulation<'_> {
    pub(super) fn renew_ties(&mut self, site_of: &[usize]) {
        self.release_ties();
        let ties = self.layout.ties(f64::INFINITY).into_iter().map(|tie| {
            let end = |Side { body, is_high }: Side| {
                let mut direction = [0.0; 4];
                direction[tie.axis] = 1.0;
                direction[tie.axis + 2] = if is_high { 1.0 } else { -1.0 };
                (site_of[body], f32x4::from_array(direction))
            };
            SiteTie {
                ends: [tie.lower, tie.upper].map(end),
                most: self.frame.length(tie.most),
                strength: match tie.purpose {
                    _ if self.holds_outline(&tie) => OUTLINE_STOP,
                    Purpose::HardContact => HARD_CONTACT,
                    Purpose::PreferredContact => PREFERRED_CONTACT,
                    Purpose::SharedLength => SHARED_LENGTH,
                },
            }
        });
        self.ties = ties.collect();
    }

    /// Finds the ties' force on each site. A tie is as stiff as a spring, up to its strength.
    pub(super) fn pull_ties(&mut self, parameters: Parameters) {
        self.release_ties();
        for tie in &self.ties {
            let [lower, upper] = (tie.ends)
                .map(|(site, direction)| (self.rectangles[site] * direction).reduce_add());
            let excess = upper - lower - tie.most - parameters.margin;
            let force = (excess / parameters.compliance).clamp(0.0, tie.strength);
            for ((site, direction), sign) in tie.ends.into_iter().zip([1.0, -1.0]) {
                self.sites[site].ties.add(Push {
                    force: direction * (sign * force),
                    springs: f32::from(excess > -parameters.compliance),
                });
            }
        }
    }

    fn holds_outline(&self, tie: &Tie) -> bool {
        self.layout.bodies[tie.lower.body].is_still() && tie.upper.body == self.layout.die()
    }

    fn release_ties(&mut self) {
        for (site, _) in self.ties.iter().flat_map(|tie| tie.ends) {
            self.sites[site].ties = Push::default();
        }
    }
}
