//! What the user asks of a sweep's tables and charts.

use super::names::ShortNames;
use crate::error::{Error, Result};
use crate::formats::sweep::Sweep;
use crate::render::{PictureFormat, Sheet};
use crate::result::Plan;

/// The column that counts the runs whose status is ok.
pub const OK: &str = "ok";
/// More would be no table to read.
const MOST_PIVOTED: usize = 100;

#[derive(Clone, Default)]
pub struct Presentation {
    /// Its width is also that of the LaTeX table.
    pub sheet: Sheet,
    /// A format for the charts besides SVG.
    pub format: Option<PictureFormat>,
    /// The figures to tabulate and to chart; by default, the main ones that differ.
    pub columns: Vec<String>,
    /// A swept key whose values become columns.
    pub pivot: Option<String>,
    /// Adds a row of ratios to this value of the pivot, or to its first.
    pub normalise: Option<Option<String>>,
    pub adds_geometric_mean: bool,
    pub marks_best: bool,
    pub hides_deviation: bool,
}

/// A [`Presentation`] that fits its sweep.
pub struct Layout<'a> {
    pub(super) wishes: &'a Presentation,
    /// Empty if none were chosen.
    pub(super) columns: Vec<&'static str>,
    /// The index of an axis.
    pub(super) pivot: Option<usize>,
    /// The position on that axis to which the others are normalised.
    pub(super) baseline: Option<usize>,
}

impl Presentation {
    pub fn layout(&self, sweep: &Sweep) -> Result<Layout<'_>> {
        let known = [Plan::figure_names(), vec![OK]].concat();
        let column = |name: &String| {
            let found = known.iter().copied().find(|own| own == name);
            found.ok_or_else(|| {
                Error::new(format!("a run has no figure `{name}`")).suggest_choice(name, &known)
            })
        };
        let pivot = self.pivot.as_ref().map(|key| pivot(sweep, key));
        let pivot = pivot.transpose()?;
        let baseline = (pivot.zip(self.normalise.as_ref()))
            .map(|(axis, value)| value.as_ref().map_or(Ok(0), |own| place(sweep, axis, own)));
        Ok(Layout {
            wishes: self,
            columns: self.columns.iter().map(column).collect::<Result<_>>()?,
            pivot,
            baseline: baseline.transpose()?,
        })
    }
}

fn pivot(sweep: &Sweep, key: &str) -> Result<usize> {
    let settings = sweep.axes.iter().filter(|axis| !axis.is_seed());
    let keys = Vec::from_iter(settings.map(|axis| axis.key.as_str()));
    let error = Error::new(format!("`{key}` cannot go across the columns"));
    match keys.iter().position(|&own| own == key) {
        Some(axis) if sweep.axes[axis].count() <= MOST_PIVOTED => Ok(axis),
        Some(_) => Err(error.help(format!("it has more than {MOST_PIVOTED} values"))),
        None if keys.is_empty() => Err(error.help("sweep a key other than the seed")),
        None => Err(error.suggest_choice(key, &keys)),
    }
}

fn place(sweep: &Sweep, axis: usize, value: &str) -> Result<usize> {
    let axis = &sweep.axes[axis];
    let names = ShortNames::new(axis);
    let names = Vec::from_iter((0..axis.count()).map(|position| names.at(position)));
    let is_meant = |&position: &usize| {
        let label = axis.label(position);
        let is_equal = label.number.is_some_and(|own| value.parse() == Ok(own));
        is_equal || label.text == value || names[position] == value
    };
    (0..axis.count()).find(is_meant).ok_or_else(|| {
        let names = Vec::from_iter(names.iter().map(String::as_str));
        Error::new(format!("`{}` is never `{value}`", axis.key)).suggest_choice(value, &names)
    })
}
