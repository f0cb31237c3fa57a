//! Drawing finished floorplans.

use std::path::{Path, PathBuf};

use super::{Observer, PlanInput};
use crate::atomic;
use crate::error::{Error, Result};
use crate::render::figures::{count, volts};
use crate::render::units::DesignUnits;
use crate::render::{
    self, CONVERGENCE_CHARTS, Extras, FigureStyle, Findings, Panel, PictureFormat,
};
use crate::result::Plan;
use crate::run::{findings, folder};

/// What colours the blocks unless a layer is chosen.
const VOLTAGE: &str = "voltage";

pub struct PlotOptions {
    /// One for each panel.
    pub inputs: Vec<PlanInput>,
    /// The picture's file; by default `floorplan.svg`, or the like, beside a single result.
    pub out: Option<PathBuf>,
    /// By default, what the extension of `out` says, or else SVG.
    pub format: Option<PlotFormat>,
    pub style: FigureStyle,
    /// One for each panel; by default, what tells the results apart.
    pub captions: Vec<String>,
    /// The key of the layer that colours the floorplan.
    pub colour: Option<String>,
    /// Charts the search instead of the floorplan: in the named charts, or else in all.
    pub convergence: Option<Vec<String>>,
}

#[derive(Clone, Copy)]
pub enum PlotFormat {
    Picture(PictureFormat),
    /// The whole report.
    Html,
}

impl PlotFormat {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Picture(format) => format.extension(),
            Self::Html => "html",
        }
    }

    fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        let pictures = PictureFormat::ALL.iter().copied().map(Self::Picture);
        let mut formats = pictures.chain([Self::Html]);
        let found = formats.find(|format| extension.eq_ignore_ascii_case(format.extension()));
        found.ok_or_else(|| {
            Error::new(format!("cannot tell the format of {}", path.display()))
                .help("end the name in `.html`, `.pdf`, `.svg` or `.png`, or give `--format`")
        })
    }
}

/// Writes the picture, and returns its file.
pub fn plot(options: &PlotOptions, observer: &impl Observer) -> Result<PathBuf> {
    let format = match (options.format, &options.out) {
        (Some(format), _) => format,
        (None, Some(out)) => PlotFormat::of(out)?,
        (None, None) => PlotFormat::Picture(PictureFormat::Svg),
    };
    let out = destination(options, format)?;
    let plans = options.inputs.iter().map(|input| input.read(observer));
    let plans = plans.collect::<Result<Vec<Plan>>>()?;
    let content = match (format, &plans[..]) {
        (PlotFormat::Picture(format), _) => {
            format.encode(&picture(&plans, options)?, &options.style.sheet)?
        }
        (PlotFormat::Html, [plan]) => {
            render::report_html_with(plan, &analyses(plan, &options.inputs[0])).into_bytes()
        }
        (PlotFormat::Html, _) => {
            let error = Error::new("a report is of one result");
            return Err(error.help("several make the panels of a `.pdf`, `.svg` or `.png`"));
        }
    };
    atomic::write(&out, content)?;
    Ok(out)
}

fn destination(options: &PlotOptions, format: PlotFormat) -> Result<PathBuf> {
    let stem = match (format, &options.convergence) {
        (PlotFormat::Html, _) => "report",
        (_, Some(_)) => "convergence",
        (_, None) => "floorplan",
    };
    match (&options.out, &options.inputs[..]) {
        (Some(out), [_, ..]) => Ok(out.clone()),
        (None, [only]) => Ok(folder::of(&only.path).join(format!("{stem}.{}", format.extension()))),
        _ => Err(
            Error::new("a figure of several results belongs to none of their folders")
                .help("name its file with `--out`"),
        ),
    }
}

fn analyses(plan: &Plan, input: &PlanInput) -> Vec<Findings> {
    findings::of(plan, &findings::stored_in(&folder::of(&input.path)))
}

fn picture(plans: &[Plan], options: &PlotOptions) -> Result<String> {
    let units = |plan: &Plan| DesignUnits::of(&plan.problem);
    let mut results = plans.iter().zip(&options.inputs);
    if let Some((_, other)) = results.find(|(plan, _)| units(plan) != units(&plans[0])) {
        let [first, other] = [&options.inputs[0], other].map(|input| input.path.display());
        let error = Error::new(format!("{first} and {other} have different units"));
        return Err(error.help("one figure has one scale, so plot them apart"));
    }
    let captions = captions(plans, options)?;
    if let Some(chosen) = &options.convergence {
        let chosen = Vec::from_iter(chosen.iter().map(String::as_str));
        let known = CONVERGENCE_CHARTS.map(|chart| chart.0);
        if let Some(name) = chosen.iter().find(|name| !known.contains(name)) {
            let error = Error::new(format!("the search has no chart of `{name}`"));
            return Err(error.suggest_choice(name, &known));
        }
        let runs = Vec::from_iter(plans.iter().zip(captions.iter().map(String::as_str)));
        let sheet = &options.style.sheet;
        return Ok(render::convergence_figure(&runs, &chosen, sheet));
    }
    let mut panels = Vec::new();
    for (index, (plan, caption)) in plans.iter().zip(captions).enumerate() {
        let input = &options.inputs[index];
        require_listed_voltages(plan, input, &options.style.voltages)?;
        let is_lettered = options.captions.is_empty() && (2..=26).contains(&plans.len());
        panels.push(Panel {
            plan,
            extras: extras(plan, input, options.colour.as_deref().unwrap_or(VOLTAGE))?,
            caption: match is_lettered {
                true => format!("({}) {caption}", char::from(b'a' + index as u8)),
                false => caption,
            },
        });
    }
    Ok(render::figure_svg(&panels, &options.style))
}

/// One more voltage would shift the colours of the others.
fn require_listed_voltages(plan: &Plan, input: &PlanInput, listed: &[f64]) -> Result<()> {
    let mut used = plan.floorplan.voltages().into_iter();
    match used.find(|voltage| !listed.is_empty() && !listed.contains(voltage)) {
        Some(voltage) => {
            let (result, voltage) = (input.path.display(), volts(voltage));
            Err(Error::new(format!("{result} uses {voltage}")).help("add it to `--voltages`"))
        }
        None => Ok(()),
    }
}

/// What is always drawn, with the layer that has this `key`.
fn extras(plan: &Plan, input: &PlanInput, key: &str) -> Result<Extras> {
    let mut extras = Extras::of(plan);
    if key == VOLTAGE {
        return Ok(extras);
    }
    let mut layers = render::block_layers(plan);
    layers.extend((analyses(plan, input).into_iter()).flat_map(|own| own.layers));
    let Some(index) = layers.iter().position(|layer| layer.key == key) else {
        let keys = layers.iter().map(|layer| layer.key.as_str());
        let known = Vec::from_iter([VOLTAGE].into_iter().chain(keys));
        let error = Error::new(format!("{} has no `{key}`", input.path.display()));
        return Err(error.suggest_choice(key, &known));
    };
    extras.overlays.extend(layers.swap_remove(index).overlays);
    Ok(extras)
}

/// The given ones, or else the first of design, K, seed and folder that tells the results apart.
fn captions(plans: &[Plan], options: &PlotOptions) -> Result<Vec<String>> {
    match (options.captions.len(), plans.len()) {
        (0, 1) => return Ok(vec![String::new()]),
        (0, _) => {}
        (given, wanted) if given == wanted => return Ok(options.captions.clone()),
        (given, wanted) => {
            let (given, wanted) = (count(given, "caption"), count(wanted, "result"));
            let error = Error::new(format!("{given} cannot name {wanted}"));
            return Err(error.help("give `--caption` once for each result"));
        }
    }
    let traits: [fn(&Plan) -> String; 3] = [
        |plan| plan.problem.design.name.clone(),
        |plan| format!("K = {}", plan.problem.settings.voltage.islands),
        |plan| format!("Seed {}", plan.run.seed),
    ];
    let by_trait = traits.map(|of| Vec::from_iter(plans.iter().map(of)));
    let by_name = Vec::from_iter(options.inputs.iter().map(|input| {
        let named = match input.path.ends_with(folder::RESULT) {
            true => input.path.parent().and_then(Path::file_name),
            false => input.path.file_name(),
        };
        (named.unwrap_or(input.path.as_os_str()).to_string_lossy()).into_owned()
    }));
    let are_distinct = |texts: &Vec<String>| {
        (texts.iter().enumerate()).all(|(at, text)| !texts[..at].contains(text))
    };
    let by_path = || {
        options
            .inputs
            .iter()
            .map(|own| own.path.display().to_string())
    };
    let chosen = by_trait.into_iter().chain([by_name]).find(are_distinct);
    Ok(chosen.unwrap_or_else(|| by_path().collect()))
}
