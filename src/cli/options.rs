//! Options that several subcommands share.

use std::path::PathBuf;

use super::console::Console;
use crate::api::{PlanInput, ProblemInput};
use crate::render::{Sheet, Width};

/// A problem, and changes to its config.
#[derive(clap::Args)]
pub struct Input {
    /// A config (.toml) or a design file [default: the built-in SoC]
    #[arg(value_name = "INPUT")]
    path: Option<PathBuf>,

    /// Override a config key; no value removes it. May be repeated
    #[arg(long, value_name = "TABLE.KEY=VALUE")]
    pub set: Vec<String>,
}

impl From<Input> for ProblemInput {
    fn from(Input { path, set }: Input) -> Self {
        Self {
            path,
            overrides: set,
        }
    }
}

// A result, or another tool's placement of a config's design.
#[derive(clap::Args)]
pub struct Placement {
    /// A result.json or its folder; or, with --config, a Bookshelf .pl or a DEF
    result: PathBuf,

    /// The config or design that the .pl or DEF is a placement of
    #[arg(long, short, value_name = "INPUT")]
    config: Option<PathBuf>,

    /// Override a key of that config
    #[arg(long, value_name = "TABLE.KEY=VALUE", requires = "config")]
    set: Vec<String>,
}

impl From<Placement> for PlanInput {
    fn from(args: Placement) -> Self {
        Self {
            path: args.result,
            config: args.config,
            overrides: args.set,
        }
    }
}

// Where a figure is going.
#[derive(clap::Args, Clone, Copy)]
pub struct Paper {
    /// Lay out for this width on paper, such as 3.3in or 85mm, with no text under 6 pt
    #[arg(long, value_name = "LENGTH")]
    width: Option<Width>,

    /// Use colours and lines that stay apart in greyscale
    #[arg(long)]
    print: bool,

    /// Leave out the title
    #[arg(long)]
    no_title: bool,
}

impl From<Paper> for Sheet {
    fn from(args: Paper) -> Self {
        Self {
            width: args.width,
            hides_title: args.no_title,
            is_print: args.print,
        }
    }
}

/// How much to say, and to whom.
#[derive(clap::Args, Clone, Copy)]
pub struct Verbosity {
    /// Print the metrics as JSON instead of the summary
    #[arg(long)]
    pub json: bool,

    /// Show no progress and no summary
    #[arg(long, short)]
    pub quiet: bool,
}

impl Verbosity {
    pub fn console(self) -> Console {
        Console { quiet: self.quiet }
    }
}

/// Gives the variants of a library enum their names on the command line, and their help.
macro_rules! choices {
    ($type:ty { $($variant:ident => $name:literal $(: $help:literal)?,)* }) => {
        impl clap::ValueEnum for $type {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant,)*]
            }

            fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
                Some(match self {
                    $(Self::$variant => clap::builder::PossibleValue::new($name)$(.help($help))?,)*
                })
            }
        }
    };
}
pub(super) use choices;
