//! Global routing of a result, or of a problem of the ISPD 2008 contest.

use std::path::{Path, PathBuf};

use super::input::{as_strs, require_legal};
use super::{Files, Observer};
use crate::atomic::{self, Batch};
use crate::error::{Error, Result};
use crate::export::route_guides;
use crate::formats::{self, Location, ispd};
use crate::render::routes::{congestion_svg, route_findings, routes_svg};
use crate::result::{Plan, record_per_line};
use crate::routing::contest::Score;
use crate::routing::{self, Audit, Routed, Routes};
use crate::run::{derived, folder};

const ROUTES: &str = "routes.json";
const GUIDES: &str = "routes.guide";

pub struct RouteOptions {
    /// A `result.json` or its folder, or a `.gr` file.
    pub input: PathBuf,
    /// The folder for a result's routes, or the file for a contest's.
    pub out: Option<PathBuf>,
    /// A config whose `[routing]` is laid over the result's own.
    pub config: Option<PathBuf>,
    /// Assignments to keys of `[routing]`.
    pub overrides: Vec<String>,
}

impl RouteOptions {
    pub fn is_contest(&self) -> bool {
        Location::on_disk(&self.input).has_extension("gr")
    }
}

pub struct RouteOutcome {
    pub plan: Plan,
    pub routed: Routed,
    pub routes_file: PathBuf,
}

pub struct ContestOutcome {
    pub nets: usize,
    pub score: Score,
    pub routes_file: PathBuf,
}

/// Routes a result's nets and signals, and writes the routes with their pictures and guides.
pub fn route(options: &RouteOptions, observer: &impl Observer) -> Result<RouteOutcome> {
    let plan = folder::read(&options.input)?;
    require_legal(&plan, &options.input)?;
    let (config, mut warnings) = (options.config.as_deref(), Vec::new());
    let overrides = as_strs(&options.overrides);
    let settings = formats::amended_routing(&plan.problem, config, &overrides, &mut warnings)?;
    observer.warnings(&warnings);
    let out = (options.out.clone()).unwrap_or_else(|| folder::of(&options.input));
    atomic::prepare_folder(&out)?;

    let routed = routing::route(&plan, settings)?;
    let files = route_files(&plan, &routed, observer);
    if files.iter().all(|(name, _)| name != GUIDES) {
        derived::remove(&out, &[GUIDES]);
    }
    let mut batch = Batch::default();
    let findings = route_findings(&routed.routes, &routed.audit);
    folder::add_findings(&mut batch, &out, &plan, "routes", findings)?;
    for (name, content) in files {
        batch.add(&out.join(name), content)?;
    }
    batch.commit()?;
    Ok(RouteOutcome {
        plan,
        routed,
        routes_file: out.join(ROUTES),
    })
}

/// The pictures, the guides if there can be any, and the routes.
pub fn route_files(plan: &Plan, routed: &Routed, observer: &impl Observer) -> Files {
    let Routed { routes, audit, .. } = routed;
    let mut files = vec![
        ("congestion.svg".to_owned(), congestion_svg(plan, audit)),
        ("routes.svg".to_owned(), routes_svg(plan, routes, audit)),
    ];
    match route_guides(plan, routes, audit) {
        Ok(guides) => files.push((GUIDES.to_owned(), guides)),
        Err(error) => {
            let advice = "there are no guides; set `technology.length_unit`";
            observer.warnings(&[error.help(advice).into_warning()]);
        }
    }
    files.push((ROUTES.to_owned(), record_per_line(routes)));
    files
}

/// Routes a `.gr` file, and writes the routes in the contest's format.
pub fn route_contest(options: &RouteOptions, observer: &impl Observer) -> Result<ContestOutcome> {
    if options.config.is_some() || !options.overrides.is_empty() {
        let error = Error::new("a `.gr` file gives its own grid and capacities");
        return Err(error.help("leave out `--set` and `--config`"));
    }
    let Some(routes_file) = options.out.clone() else {
        let error = Error::new("the routes of a `.gr` file need a file of their own");
        return Err(error.help("name it with `--out`"));
    };
    if std::fs::canonicalize(&routes_file).ok() == std::fs::canonicalize(&options.input).ok()
        && routes_file.exists()
    {
        return Err(Error::new("the routes would replace their problem").help("change `--out`"));
    }
    let mut warnings = Vec::new();
    let problem = ispd::read(&Location::on_disk(&options.input).read(&mut warnings)?)?;
    observer.warnings(&warnings);
    let routing = problem.route();
    atomic::write(&routes_file, ispd::write(&problem, &routing))?;
    Ok(ContestOutcome {
        nets: problem.nets.len(),
        score: routing.score,
        routes_file,
    })
}

/// Checks the routes that lie beside the legal `result`, if there are any of its floorplan.
pub fn check_routes(result: &Path, plan: &Plan, observer: &impl Observer) -> Result<Option<Audit>> {
    let file = Location::on_disk(folder::of(result).join(ROUTES));
    if !file.exists() {
        return Ok(None);
    }
    let source = file.read(&mut Vec::new())?;
    let routes = Routes::from_json(&source.text).map_err(|(line, cause)| {
        let before = source.text.split_inclusive('\n').take(line.max(1) - 1);
        let start = before.map(str::len).sum();
        source.error(start..start, format!("not valid routes: {cause}"))
    })?;
    if !routes.are_of(&plan.floorplan) {
        let doubt = Error::new(format!("{} is of another floorplan", source.name));
        observer.warnings(&[doubt.help("it is not checked").into_warning()]);
        return Ok(None);
    }
    routing::audit(plan, &routes).map(Some)
}
