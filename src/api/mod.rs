//! The commands as functions: each takes options, writes its files and returns an outcome.
//!
//! Nothing here parses arguments or prints. An `Err` is bad input, or a file that cannot be read or
//! written. A floorplan that is illegal or misses a limit is an outcome like any other. A command
//! that makes a result hands it to [`crate::run::folder::write`], which checks it first.
//! The part of an analysis that writes nothing is a function of its own, which the library shares.

mod assign;
mod balance;
mod check;
mod decap;
mod delivery;
mod destination;
mod diff;
mod export;
#[cfg(feature = "fetch")]
mod fetch;
mod generate;
mod grid;
mod info;
mod init;
mod input;
mod plot;
mod regroup;
mod route;
mod run;
mod solve;
mod supplies;
mod supply_study;
mod sweep;
mod thermal;

pub use self::assign::{AssignOptions, assign, assignable, reassigned};
pub use self::balance::{BalanceOptions, MOST_RAILS, balance, balance_rails};
pub use self::check::{check, require_metrics};
pub use self::decap::{DecapOptions, decap, place_decaps};
pub use self::delivery::{DeliveryInput, under_technology};
pub use self::diff::{DiffOptions, diff};
pub use self::export::{ExportOptions, ExportOutcome, export};
#[cfg(feature = "fetch")]
pub use self::fetch::{FetchOptions, FetchSource, fetch};
pub use self::generate::{DesignOptions, PowerKind, PowerOptions, generate_design, generate_power};
pub use self::grid::{GridOptions, analyse_grid, grid};
pub use self::info::{Info, PowerInfo, info};
pub use self::init::{DEFAULT_DESIGN_FILE, InitOptions, Template, init};
pub use self::input::{PlanInput, ProblemInput, require_legal};
pub use self::plot::{PlotFormat, PlotOptions, plot};
pub use self::regroup::{RegroupOptions, RegroupTarget, find_regrouping, regroup};
pub use self::route::{RouteOptions, RouteOutcome, route, route_contest, route_files};
pub use self::run::{AnimationFormat, RunOptions, run};
pub use self::solve::{SolveOptions, solve};
pub use self::supplies::{SuppliesOptions, choose_supplies, supplies};
pub use self::supply_study::{LowestVoltages, Study, StudyOutcome, report_files};
pub use self::sweep::{
    Executor, SweepControl, SweepInput, SweepOutcome, collect_sweep, list_sweep, sweep, sweep_shard,
};
pub use self::thermal::{ThermalOptions, ThermalOutcome, thermal, thermal_files, under_conditions};
use crate::error::Warning;
use crate::search::Control;

/// The names and contents of files that are not written yet.
pub type Files = Vec<(String, String)>;

/// How a caller follows a command while it works.
pub trait Observer {
    /// Receives the warnings about an input as soon as it is read, before any long work.
    fn warnings(&self, warnings: &[Warning]);

    /// Runs a search. The [`Control`] that it is given can report progress and stop it.
    fn search<T>(&self, search: impl FnOnce(Control) -> T) -> T {
        search(Control::default())
    }
}
