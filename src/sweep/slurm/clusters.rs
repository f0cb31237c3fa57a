//! The clusters on which a sweep may have jobs.
//!
//! Only `sbatch` knows where a job has gone, so the names are kept in a file for a sweep that
//! resumes.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::client::Cluster;
use crate::atomic;
use crate::error::Result;

const FILE: &str = "clusters.txt";

pub struct Clusters {
    file: PathBuf,
    names: BTreeSet<String>,
}

impl Clusters {
    pub fn read(folder: &Path) -> Self {
        let file = folder.join(FILE);
        let text = fs::read_to_string(&file).unwrap_or_default();
        let names = text.split_whitespace().map(str::to_owned).collect();
        Self { file, names }
    }

    /// The default one first.
    pub fn all(&self) -> Vec<Cluster> {
        let named = self.names.iter().cloned().map(Some);
        std::iter::once(None).chain(named).collect()
    }

    pub fn add(&mut self, cluster: &Cluster) -> Result<()> {
        if !(cluster.as_ref()).is_some_and(|name| self.names.insert(name.clone())) {
            return Ok(());
        }
        let lines = self.names.iter().map(|name| format!("{name}\n"));
        atomic::write(&self.file, String::from_iter(lines))
    }

    /// Once no job is left. A cluster that has since gone must not hold up a later sweep.
    pub fn forget(&mut self) {
        self.names.clear();
        let _ = fs::remove_file(&self.file);
    }
}
