//! The rules on the outline and on each block's shape.

use super::{Checker, TOLERANCE};
use crate::floorplan::Violation;
use crate::model::{BlockId, Rect, Shape, Size};

impl Checker<'_> {
    pub(super) fn check_numbers(&mut self) {
        let is_sound = |rect: &Rect| {
            let area = rect.width * rect.height;
            rect.width > 0.0 && rect.height > 0.0 && (rect.right() + rect.top() + area).is_finite()
        };
        let outline = self.floorplan.outline;
        if !is_sound(&self.floorplan.die()) {
            self.report(Violation::DegenerateOutline { outline });
        }
        for (index, rect) in self.rects().iter().enumerate() {
            if !is_sound(rect) {
                self.report(Violation::Degenerate {
                    part: self.part(index),
                });
            }
        }
    }

    pub(super) fn check_outline(&mut self) {
        let (outline, rects) = (self.floorplan.outline, self.rects());
        let expected = self.problem.fixed_outline().unwrap_or_else(|| {
            self.problem.settings.aspects.outline_around(Size {
                width: rects.iter().map(Rect::right).fold(0.0, f64::max),
                height: rects.iter().map(Rect::top).fold(0.0, f64::max),
            })
        });
        if self.differ(outline, expected) {
            self.report(Violation::WrongOutline { outline, expected });
        }
        for (index, rect) in rects.iter().enumerate() {
            if !self.is_inside(rect, &self.floorplan.die()) {
                self.report(Violation::OutsideOutline {
                    part: self.part(index),
                    outline,
                });
            }
        }
    }

    pub(super) fn check_shapes(&mut self) {
        for (index, placed) in self.floorplan.blocks.iter().enumerate() {
            let turned = placed.orientation.is_turned();
            let turn = |width, height| match turned {
                false => Size { width, height },
                true => Size {
                    width: height,
                    height: width,
                },
            };
            let upright = turn(placed.rect.width, placed.rect.height);
            match self.problem.design.blocks[index].shape {
                Shape::Hard { width, height } => {
                    if self.differ(upright, Size { width, height }) {
                        let (block, expected) = (self.block(index), turn(width, height));
                        self.report(Violation::WrongSize { block, expected });
                    }
                }
                Shape::Soft {
                    area: needed,
                    min_aspect: min,
                    max_aspect: max,
                } => {
                    let area = upright.width * upright.height;
                    if area < needed * (1.0 - TOLERANCE) {
                        let block = self.block(index);
                        self.report(Violation::TooSmall {
                            block,
                            area,
                            needed,
                        });
                    }
                    let aspect = upright.width / upright.height;
                    if aspect < min * (1.0 - TOLERANCE) || aspect > max * (1.0 + TOLERANCE) {
                        let block = self.block(index);
                        self.report(Violation::WrongAspect {
                            block,
                            aspect,
                            min,
                            max,
                        });
                    }
                }
            }
            if turned && !self.problem.may_turn(BlockId(index as u32)) {
                self.report(Violation::Rotated {
                    block: self.block(index),
                });
            }
        }
    }

    fn differ(&self, a: Size, b: Size) -> bool {
        (a.width - b.width).abs() + (a.height - b.height).abs() > self.slack
    }
}
