//! The summary: a row per setting, with the mean and deviation over its seeds.

pub mod latex;
pub mod markdown;

use std::collections::BTreeMap;
use std::io;

use super::measures::Measures;
use super::names::{ShortNames, design_of};
use super::outcomes::Outcomes;
use super::presentation::{Layout, OK};
use super::spread::Spread;
use crate::formats::sweep::Sweep;
use crate::render::figures::{grouped, quantity};
use crate::render::units::Dimension;
use crate::sweep::Status;

/// What fits on a page. A figure whose weight is swept is added, and `runs.csv` has them all.
const MAIN_FIGURES: &[&str] = &[
    "hpwl",
    "dead_space",
    "power",
    "power_saving",
    "power_saving_bound",
    "wirelength_overhead",
    "level_shifters",
    "critical_delay",
    "timing_yield",
    "overflow",
    "wire_power",
    "routed_delay",
    "worst_drop",
    "decap_area",
    "cost",
    "seconds",
];
const NOTHING: &str = "–";

pub struct Summary<'a> {
    sweep: &'a Sweep,
    outcomes: &'a Outcomes,
    layout: &'a Layout<'a>,
    /// The axes whose values name the rows: all but the pivot's and the seed's.
    stubs: Vec<(usize, ShortNames<'a>)>,
    /// Each has a column, or one for each value of the pivot.
    figures: Vec<&'static str>,
}

pub struct Row {
    pub stubs: Vec<String>,
    pub cells: Vec<Cell>,
    /// Whether it sums up the rows above.
    pub is_footer: bool,
}

pub struct Cell {
    pub text: String,
    pub is_best: bool,
}

impl<'a> Summary<'a> {
    pub fn new(sweep: &'a Sweep, outcomes: &'a Outcomes, layout: &'a Layout) -> Self {
        let axes = sweep.axes.iter().enumerate();
        let stubs = axes.filter(|&(index, axis)| !axis.is_seed() && layout.pivot != Some(index));
        Self {
            sweep,
            outcomes,
            layout,
            stubs: (stubs.map(|(index, axis)| (index, ShortNames::new(axis)))).collect(),
            figures: match layout.columns.is_empty() {
                true => main_figures(sweep, outcomes),
                false => layout.columns.clone(),
            },
        }
    }

    /// The number of rows between the header and the footers.
    pub fn rows(&self) -> usize {
        self.sweep.runs() / self.seeds() / self.across()
    }

    /// In the names of `runs.csv`.
    pub fn header(&self) -> Vec<String> {
        let mut header = Vec::from_iter(self.stub_keys().into_iter().map(str::to_owned));
        let values = self.pivot_captions();
        for figure in &self.figures {
            header.extend(values.is_empty().then(|| figure.to_string()));
            header.extend(values.iter().map(|value| format!("{figure}, {value}")));
        }
        header
    }

    /// With `measures`, the numbers are in their units, and else in those of `runs.csv`.
    pub fn each_row(
        &self,
        measures: Option<&Measures>,
        mut visit: impl FnMut(Row) -> io::Result<()>,
    ) -> io::Result<()> {
        let (across, wishes) = (self.across(), self.layout.wishes);
        let rivals = self.rivals_in_columns()?;
        let formats = Vec::from_iter(self.figures.iter().map(|own| Format::of(own, measures)));
        // For each column, the logarithms of its means.
        let mut logarithms = vec![Spread::default(); self.figures.len() * across];
        self.each_setting(|run, spreads| {
            let mut cells = Vec::new();
            for (column, spread) in spreads.iter().enumerate() {
                let figure = column / across;
                let rivals = match self.layout.pivot {
                    Some(_) => means(&spreads[figure * across..][..across]),
                    None => (rivals.get(&(design_of(self.sweep, run), column)))
                        .map_or_else(Spread::default, |&own| own),
                };
                cells.push(self.cell(self.figures[figure], spread, rivals, formats[figure]));
                let has_logarithm = spread.count > 0 && spread.mean > 0.0;
                logarithms[column].extend(has_logarithm.then(|| libm::log(spread.mean)));
            }
            let stubs = self.stubs.iter();
            let stubs = stubs.map(|(axis, names)| names.at(self.sweep.position(run, *axis)));
            visit(self.row(stubs.collect(), cells, false))
        })?;

        // A mean over fewer rows would not compare with its neighbours.
        let geometric_mean = |column: usize| {
            let is_whole = logarithms[column].count == self.rows();
            (is_whole && self.figures[column / across] != OK)
                .then(|| libm::exp(logarithms[column].mean))
        };
        let mut footer = |name: &str, text: &dyn Fn(usize) -> Option<String>| {
            let cells = (0..logarithms.len()).map(|column| Cell {
                text: text(column).unwrap_or_else(|| NOTHING.to_owned()),
                is_best: false,
            });
            visit(self.row(vec![name.to_owned()], cells.collect(), true))
        };
        if wishes.adds_geometric_mean {
            footer("Geo. mean", &|column| {
                let mean = geometric_mean(column)?;
                Some(formats[column / across].text(mean, mean))
            })?;
        }
        if let Some(baseline) = self.layout.baseline {
            footer("Normalised", &|column| {
                let baseline = geometric_mean(column - column % across + baseline)?;
                Some(grouped(geometric_mean(column)? / baseline, 3))
            })?;
        }
        Ok(())
    }

    /// Shows `visit` one run of each row, and the spread in each of its columns.
    fn each_setting(
        &self,
        mut visit: impl FnMut(usize, &[Spread]) -> io::Result<()>,
    ) -> io::Result<()> {
        let (sweep, seeds, across) = (self.sweep, self.seeds(), self.across());
        // The pivot's values lie `stride` runs apart, so that many fill their rows together.
        let faster = self.layout.pivot.map(|axis| &sweep.axes[axis + 1..]);
        let stride = faster.map_or(seeds, |axes| axes.iter().map(|own| own.count()).product());
        let mut rows = vec![vec![Spread::default(); self.figures.len() * across]; stride / seeds];
        self.outcomes.each(|run, outcome| {
            let columns = rows[run % stride / seeds][run / stride % across..].iter_mut();
            for (&figure, spread) in self.figures.iter().zip(columns.step_by(across)) {
                spread.extend(match figure {
                    OK => (outcome.status == Status::Ok).then_some(1.0),
                    _ => outcome.valid_figure(figure),
                });
            }
            if (run + 1) % (stride * across) == 0 {
                for (index, row) in rows.iter_mut().enumerate() {
                    visit(run + 1 - stride + index * seeds, row)?;
                    row.fill(Spread::default());
                }
            }
            Ok(())
        })
    }

    /// Without a pivot, the means in each column for each design, among which one is the best.
    fn rivals_in_columns(&self) -> io::Result<BTreeMap<(usize, usize), Spread>> {
        let mut rivals = BTreeMap::<_, Spread>::new();
        if self.layout.wishes.marks_best && self.layout.pivot.is_none() {
            self.each_setting(|run, spreads| {
                for (column, spread) in spreads.iter().enumerate() {
                    let own = rivals.entry((design_of(self.sweep, run), column));
                    (own.or_default()).extend((spread.count > 0).then_some(spread.mean));
                }
                Ok(())
            })?;
        }
        Ok(rivals)
    }

    fn cell(&self, figure: &str, spread: &Spread, rivals: Spread, format: Format) -> Cell {
        let (wishes, seeds) = (self.layout.wishes, self.seeds());
        let share = format!("{}/{seeds}", spread.count);
        if figure == OK || spread.count == 0 {
            return Cell {
                text: if figure == OK { share } else { NOTHING.into() },
                is_best: false,
            };
        }
        let mut text = format.text(spread.mean, spread.mean);
        let [best, worst] = match figure {
            "power_saving" | "power_saving_bound" => [rivals.most, rivals.least],
            _ => [rivals.least, rivals.most],
        };
        // Means that read the same are equally good, and if all do, none stands out.
        let [best, worst] = [best, worst].map(|mean| format.text(mean, mean));
        let is_best = wishes.marks_best && text == best && best != worst;
        if let Some(deviation) = spread.deviation().filter(|_| !wishes.hides_deviation) {
            text += &format!(" ± {}", format.text(deviation, spread.mean));
        }
        if spread.count < seeds && !self.figures.contains(&OK) {
            text += &format!(" ({share})");
        }
        Cell { text, is_best }
    }

    fn row(&self, mut stubs: Vec<String>, cells: Vec<Cell>, is_footer: bool) -> Row {
        stubs.resize(self.stub_keys().len(), String::new());
        Row {
            stubs,
            cells,
            is_footer,
        }
    }

    /// The footers' names need a column even if no key has one.
    fn stub_keys(&self) -> Vec<&str> {
        let keys = self.stubs.iter().map(|own| &*self.sweep.axes[own.0].key);
        let has_footer = self.layout.wishes.adds_geometric_mean || self.layout.baseline.is_some();
        (keys.chain((self.stubs.is_empty() && has_footer).then_some(""))).collect()
    }

    fn legend(&self) -> String {
        let mut legend = match self.layout.wishes.hides_deviation {
            true => "Mean",
            false => "Mean and standard deviation",
        }
        .to_owned();
        legend += " over the seeds whose status is ok.";
        if self.layout.wishes.marks_best {
            legend += " The best is bold.";
        }
        if let Some(baseline) = self.layout.baseline {
            let baseline = &self.pivot_captions()[baseline];
            legend += &format!(" Normalised is the geometric mean of the ratios to {baseline}.");
        }
        legend
    }

    /// None without a pivot.
    fn pivot_captions(&self) -> Vec<String> {
        self.layout.pivot.map_or_else(Vec::new, |axis| {
            let names = ShortNames::new(&self.sweep.axes[axis]);
            (0..self.across()).map(|at| names.caption(at)).collect()
        })
    }

    /// The columns that each figure has.
    fn across(&self) -> usize {
        (self.layout.pivot).map_or(1, |axis| self.sweep.axes[axis].count())
    }

    fn seeds(&self) -> usize {
        let seed = self.sweep.axes.last().filter(|axis| axis.is_seed());
        seed.map_or(1, |axis| axis.count())
    }
}

fn main_figures(sweep: &Sweep, outcomes: &Outcomes) -> Vec<&'static str> {
    let weights = || (sweep.axes.iter()).filter_map(|axis| axis.key.strip_prefix("weights."));
    let place = |name: &&str| MAIN_FIGURES.iter().position(|own| own == name);
    let mut figures = outcomes.compared_figures();
    figures.retain(|name| {
        place(name).is_some() || weights().any(|weight| weight == name.trim_end_matches("_hpwl"))
    });
    figures.sort_by_key(|name| place(name).unwrap_or(usize::MAX));
    figures.insert(0, OK);
    figures
}

fn means(spreads: &[Spread]) -> Spread {
    let mut means = Spread::default();
    means.extend(
        spreads
            .iter()
            .filter(|own| own.count > 0)
            .map(|own| own.mean),
    );
    means
}

/// How a figure's numbers are written.
#[derive(Clone, Copy)]
struct Format {
    factor: f64,
    most_decimals: f64,
}

impl Format {
    fn of(figure: &str, measures: Option<&Measures>) -> Self {
        let measure = measures.map(|measures| measures.of(figure));
        Self {
            factor: measure.as_ref().map_or(1.0, |own| own.unit.factor),
            most_decimals: match measure.map(|own| own.dimension) {
                Some(Dimension::Share | Dimension::Count) => 1.0,
                _ => 4.0,
            },
        }
    }

    /// `value` with the decimals that give `mean` four digits or so.
    fn text(self, value: f64, mean: f64) -> String {
        let (value, size) = (self.factor * value, (self.factor * mean).abs());
        let decimals = (3.0 - libm::log10(size).floor()).clamp(0.0, self.most_decimals);
        match size {
            1e-3..1e9 => grouped(value, decimals as usize),
            _ => quantity(value),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deviation_has_the_decimals_of_its_mean() {
        let format = Format::of("hpwl", None);
        assert_eq!(format.text(1000.4, 192_000.0), "1,000");
        assert_eq!(format.text(0.01, 0.25), "0.0100");
        assert_eq!(format.text(0.0, 0.0), "0");
    }
}
