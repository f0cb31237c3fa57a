//! The command, used as its users use it. Each module covers one subcommand or topic.

mod bookshelf;
mod changes;
mod check;
mod constraints;
mod contacts;
mod delivery;
mod export;
mod fetch;
mod first_steps;
mod folders;
mod generate;
mod goal;
mod intent;
mod macros;
mod manual;
mod plot;
mod quality;
mod run;
mod search;
mod slurm;
mod stored;
mod supplies;
mod support;
mod sweep;
mod timing;
mod user_reports;
