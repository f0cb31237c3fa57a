//! Every run's outcome at one moment, kept on disk so that memory does not grow with the runs.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Seek, Write};

use rayon::prelude::*;

use super::spread::Spread;
use crate::sweep::analyses::figure_names;
use crate::sweep::{Job, Outcome, Session, Tally};

/// The runs that are looked at together.
const CHUNK: usize = 256;

pub struct Outcomes {
    file: File,
    pub tally: Tally,
    /// The figures that some run has, each with its spread over the runs that count.
    figures: Vec<(&'static str, Spread)>,
}

impl Outcomes {
    pub fn read(session: &Session) -> io::Result<Self> {
        let file = tempfile::tempfile_in(session.folder)?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(session.threads);
        let pool = pool.build().map_err(io::Error::other)?;
        let mut tally = Tally::default();
        let names = figure_names();
        let mut spreads = vec![None::<Spread>; names.len()];
        let mut writer = BufWriter::new(&file);
        let runs = session.sweep.runs();
        for start in (0..runs).step_by(CHUNK) {
            let chunk = (start..runs.min(start + CHUNK)).into_par_iter();
            let outcomes = chunk.map(|run| Job::new(session, run).outcome());
            for outcome in pool.install(|| outcomes.collect::<Vec<_>>()) {
                tally.add(outcome.status);
                for (name, spread) in names.iter().zip(&mut spreads) {
                    if outcome.figure(name).is_some() {
                        spread
                            .get_or_insert_default()
                            .extend(outcome.valid_figure(name));
                    }
                }
                serde_json::to_writer(&mut writer, &outcome)?;
            }
        }
        writer.flush()?;
        drop(writer);
        let figures = names.into_iter().zip(spreads);
        Ok(Self {
            file,
            tally,
            figures: figures
                .filter_map(|(name, spread)| Some((name, spread?)))
                .collect(),
        })
    }

    /// The names of the figures that some run has.
    pub fn figures(&self) -> Vec<&'static str> {
        self.figures.iter().map(|&(name, _)| name).collect()
    }

    /// Over the runs that count, or 0 if none has the figure.
    pub fn mean(&self, figure: &str) -> f64 {
        let found = self.figures.iter().find(|own| own.0 == figure);
        found.map_or(0.0, |(_, spread)| spread.mean)
    }

    /// The figures worth comparing: those that differ between runs, and the two that matter most.
    pub fn compared_figures(&self) -> Vec<&'static str> {
        let tells = |(name, spread): &&(&str, Spread)| {
            spread.deviation().is_some() || matches!(*name, "hpwl" | "power_saving")
        };
        self.figures
            .iter()
            .filter(tells)
            .map(|&(name, _)| name)
            .collect()
    }

    /// Shows `visit` each run's number and outcome, in order.
    pub fn each(&self, mut visit: impl FnMut(usize, Outcome) -> io::Result<()>) -> io::Result<()> {
        let mut reader = BufReader::new(&self.file);
        reader.rewind()?;
        let outcomes = serde_json::Deserializer::from_reader(reader).into_iter();
        (outcomes.enumerate()).try_for_each(|(run, outcome)| visit(run, outcome?))
    }
}
