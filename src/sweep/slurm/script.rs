//! The batch script of a job array, each of whose tasks is a shard of one run.

use std::path::Path;

use super::Slurm;
use crate::error::{Error, Result};
use crate::sweep::Session;

/// Task `i` does `runs[i]`.
pub fn script(slurm: &Slurm, session: &Session, runs: &[usize]) -> Result<String> {
    let here = std::env::current_dir().and_then(|folder| Ok((folder, std::env::current_exe()?)));
    let (folder, program) = here.map_err(|cause| Error::io("find", Path::new("."), cause))?;
    let shards = String::from_iter(runs.iter().map(|run| format!(" {}", run + 1)));
    let overrides = slurm.overrides.iter();
    let overrides = String::from_iter(overrides.map(|text| format!(" --set={}", quoted(text))));
    let program = [program.into_os_string()];
    let words = slurm.launcher.unwrap_or(&program).iter();
    let words: Result<Vec<String>> = words.map(|word| quoted_path(word.as_ref())).collect();
    let [folder, file, out] =
        [&folder, &Path::new(".").join(slurm.file), session.folder].map(quoted_path);
    let (folder, program, file, out) = (folder?, words?.join(" "), file?, out?);
    let total = session.sweep.runs();
    Ok(format!(
        r#"#!/bin/sh
set -e
set --{shards}
shift "$SLURM_ARRAY_TASK_ID"
cd {folder}
exec {program} sweep --shard "$1/{total}" --threads "${{SLURM_CPUS_PER_TASK:-1}}" --out={out}{overrides} {file}
"#
    ))
}

fn quoted_path(path: &Path) -> Result<String> {
    let text = path.to_str().map(quoted);
    text.ok_or_else(|| Error::io("submit", path, "the path is not UTF-8"))
}

/// `text` as one word of the shell.
fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}
