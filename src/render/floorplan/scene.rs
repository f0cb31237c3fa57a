//! One floorplan at its place on the page, layer over layer.

use svg::Node;
use svg::node::element::Group;

use super::heat::HeatScale;
use super::{Extras, FigureStyle, Supplies, View, Window, blocks, dies, islands, wiring};
use crate::floorplan::{Floorplan, Island, Violation};
use crate::model::{Point, Problem};
use crate::render::page::{rectangle, tooltip};
use crate::render::palette::ALARM;
use crate::render::units::DesignUnits;
use crate::result::{Plan, check};

/// What colour stands for, in every panel of a figure.
pub(super) struct Colours {
    pub supplies: Supplies,
    /// With one, the blocks are drawn as outlines over a heat map.
    pub heat: Option<HeatScale>,
}

/// What every layer is drawn from.
pub(super) struct Scene<'a> {
    pub problem: &'a Problem,
    pub floorplan: &'a Floorplan,
    pub extras: &'a Extras,
    pub style: &'a FigureStyle,
    pub colours: &'a Colours,
    pub units: DesignUnits,
    pub violations: Vec<Violation>,
    /// None without a power file, as in the check.
    pub islands: &'a [Island],
    /// The indices of those that form each island.
    pub joined_islands: Vec<Vec<usize>>,
    /// None if pads are ignored.
    pub pads: Vec<Point>,
    pub view: View,
    /// Its place among the figure's panels.
    pub number: usize,
    /// Whether the legend lists the islands, by the names on their tags.
    pub lists_islands: bool,
}

pub(super) fn pads(plan: &Plan) -> Vec<Point> {
    (plan.problem.pad_positions(plan.floorplan.outline)).unwrap_or_default()
}

pub(super) fn window(plan: &Plan) -> Window {
    Window::new(&plan.floorplan, &pads(plan), plan.problem.dies())
}

impl<'a> Scene<'a> {
    pub fn new(
        plan: &'a Plan,
        extras: &'a Extras,
        style: &'a FigureStyle,
        colours: &'a Colours,
        view: View,
    ) -> Self {
        let (problem, floorplan) = (&plan.problem, &plan.floorplan);
        let (islands, joined_islands) = match problem.power {
            Some(_) => (&floorplan.islands[..], floorplan.joined_islands(problem)),
            None => Default::default(),
        };
        Self {
            problem,
            floorplan,
            extras,
            style,
            colours,
            units: DesignUnits::of(problem),
            violations: check(problem, floorplan),
            islands,
            joined_islands,
            pads: pads(plan),
            view,
            number: 0,
            lists_islands: true,
        }
    }

    /// An id that no other panel has.
    pub fn id(&self, name: &str) -> String {
        match self.number {
            0 => name.to_owned(),
            number => format!("{name}-{}", number + 1),
        }
    }

    pub fn draw(&self) -> Group {
        self.draw_between(Group::new(), Group::new())
    }

    /// The drawing, with more marks `under` the blocks and `over` them.
    pub fn draw_between(&self, under: Group, over: Group) -> Group {
        let tags = islands::tags(self);
        let mut group = Group::new()
            .set("id", self.id("drawing"))
            .add(islands::grounds(self))
            .add(self.overlays(true))
            .add(under)
            .add(blocks::bodies(self))
            .add(islands::hatching(self));
        if self.style.nets {
            group.append(wiring::nets(self));
        }
        let count = self.problem.dies();
        group.append(dies::outlines(&self.view, &self.floorplan.die(), count));
        if count > 1 {
            group.append(dies::die_names(
                &self.view,
                count,
                self.style.sheet.least_font(),
            ));
        }
        group.append(islands::borders(self));
        group.append(self.overlays(false));
        group.append(over);
        if !self.style.hides_names {
            group.append(blocks::names(self, &tags));
        }
        group
            .add(wiring::pads(self))
            .add(self.faults())
            .add(islands::draw_tags(self, &tags))
    }

    /// The heat maps, which lie under the blocks, or else the other overlays.
    fn overlays(&self, heat: bool) -> Group {
        let mut group = Group::new();
        for overlay in (self.extras.drawn()).filter(|overlay| overlay.marks.is_heat() == heat) {
            let mut marks = overlay.draw(&self.view, self.colours.heat.as_ref());
            if !overlay.id.is_empty() {
                let die = (overlay.die > 0).then(|| format!("-die{}", overlay.die));
                marks.assign("id", self.id(overlay.id) + &die.unwrap_or_default());
            }
            group.append(marks);
        }
        group
    }

    fn faults(&self) -> Group {
        let mut group = Group::new()
            .set("id", self.id("faults"))
            .set("stroke", ALARM)
            .set("stroke-width", 2);
        group = group.set("fill", ALARM).set("fill-opacity", 0.3);
        for violation in &self.violations {
            if let Some((rect, die)) = violation.place().zip(violation.die()) {
                group.append(
                    rectangle(self.view.on(die).rect(&rect)).add(tooltip(&violation.to_string())),
                );
            }
        }
        group
    }
}
