//! An axis's values as captions: paths lose the folders and the extension that all of them share.

use crate::formats::sweep::{Axis, Sweep};
use crate::render::labels;

/// Whether the axis changes what is planned, so that the figures of its values do not compare.
pub fn is_design(axis: &Axis) -> bool {
    axis.is_design() || axis.key == "design.power"
}

/// A number that the runs of one design share.
pub fn design_of(sweep: &Sweep, run: usize) -> usize {
    let axes = sweep.axes.iter().enumerate().filter(|own| is_design(own.1));
    axes.fold(0, |number, (index, axis)| {
        number * axis.count() + sweep.position(run, index)
    })
}

/// The run's values on the axes that `which` chooses, such as "n100, K = 4".
pub fn captions(sweep: &Sweep, run: usize, which: impl Fn(&Axis) -> bool) -> String {
    let axes = sweep.axes.iter().enumerate().filter(|own| which(own.1));
    let each = axes.map(|(index, axis)| ShortNames::new(axis).caption(sweep.position(run, index)));
    Vec::from_iter(each).join(", ")
}

pub struct ShortNames<'a> {
    axis: &'a Axis,
    /// The bytes to drop from each end.
    head: usize,
    tail: usize,
}

impl<'a> ShortNames<'a> {
    pub fn new(axis: &'a Axis) -> Self {
        let first = axis.label(0).text;
        let texts = || (0..axis.count()).map(|position| axis.label(position).text);
        let mut folders = first.rmatch_indices('/').map(|(at, _)| &first[..=at]);
        let folder = folders.find(|folder| texts().all(|text| text.starts_with(folder)));
        let extension = Some(".toml").filter(|end| texts().all(|text| text.ends_with(end)));
        Self {
            axis,
            head: folder.map_or(0, str::len),
            tail: extension.map_or(0, str::len),
        }
    }

    /// A name that stands alone: a bare number or truth value is given its key.
    pub fn caption(&self, position: usize) -> String {
        let (label, value) = (self.axis.label(position), self.at(position));
        match label.number.is_some() || label.text.parse::<bool>().is_ok() {
            true => format!("{} = {value}", labels::setting(&self.axis.key)),
            false => value,
        }
    }

    pub fn at(&self, position: usize) -> String {
        let text = self.axis.label(position).text;
        text[self.head..text.len() - self.tail].to_owned()
    }
}
