//! The command, used as its users use it. Each module covers one subcommand or topic.

mod check;
mod plot;
mod run;
mod support;
