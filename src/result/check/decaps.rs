//! The rules on decaps, beyond those on every rectangle.

use super::{Checker, TOLERANCE};
use crate::floorplan::Violation;

impl Checker<'_> {
    pub(super) fn check_decaps(&mut self) {
        let (problem, floorplan) = (self.problem, self.floorplan);
        if floorplan.decaps.is_empty() {
            return;
        }
        let per_area = problem.decap_per_area();
        let blocks = floorplan.blocks.iter();
        let mut supplies: Vec<f64> = blocks.map(|b| problem.supply_voltage(b.voltage)).collect();
        supplies.sort_by(f64::total_cmp);
        supplies.dedup();
        for (index, decap) in floorplan.decaps.iter().enumerate() {
            if !supplies.contains(&decap.voltage) {
                self.report(Violation::UnusedSupply {
                    decap: self.decap(index),
                    voltage: decap.voltage,
                });
            }
            let actual = decap.rect.area() * per_area;
            if (decap.capacitance - actual).abs() > TOLERANCE * actual {
                self.report(Violation::WrongCapacitance {
                    decap: self.decap(index),
                    claimed: decap.capacitance,
                    actual,
                });
            }
        }
    }
}
