//! Slurm's commands, and what they print.

use std::ffi::OsString;
use std::io::Write;
use std::process::{Command, Stdio};

use crate::error::{Error, Result};

/// The states in which a job will never run again. Slurm adds passing states more often than these.
const FINAL_STATES: &[&str] = &[
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
    "TIMEOUT",
];

/// What `sbatch` says of an array that would overfill the queue, or is longer than its cluster
/// allows. Older versions give only the policy's general message.
const TOO_MANY: &[&str] = &[
    "SubmitJob",
    "violates accounting/QOS policy",
    "Invalid job array specification",
    "Resource temporarily unavailable",
];

/// A cluster's name, unless it is the one that the commands use by default.
pub type Cluster = Option<String>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Array {
    pub cluster: Cluster,
    pub id: u64,
}

/// One task of a job array, as the queue lists it.
#[derive(Debug, PartialEq)]
pub struct Task {
    pub array: Array,
    pub index: usize,
    pub state: String,
}

impl Task {
    pub fn has_ended(&self) -> bool {
        FINAL_STATES.contains(&self.state.as_str())
    }

    fn parse(line: &str, cluster: &Cluster) -> Option<Self> {
        let mut words = line.split_whitespace();
        Some(Self {
            array: Array {
                cluster: cluster.clone(),
                id: words.next()?.parse().ok()?,
            },
            index: words.next()?.parse().ok()?,
            state: words.next()?.to_owned(),
        })
    }
}

/// The most tasks that the cluster allows in one array.
pub fn array_limit() -> Result<usize> {
    let config = call(Command::new("scontrol").args(["show", "config"]), "")?;
    match parse_array_limit(&config) {
        Some(0) => Err(Error::new("this cluster does not allow job arrays")
            .help("submit `voltplan sweep --shard I/N` jobs, and then use `--collect`")),
        Some(limit) => Ok(limit),
        None => Err(Error::new("`scontrol show config` gives no MaxArraySize")),
    }
}

fn parse_array_limit(config: &str) -> Option<usize> {
    let number_after = |key: &str| {
        let rest = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        rest.split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse()
            .ok()
    };
    let size: usize = number_after("MaxArraySize")?;
    Some(number_after("max_array_tasks").map_or(size, |tasks| size.min(tasks)))
}

pub fn submit(options: &[OsString], script: &str) -> Result<Array> {
    let answer = call(
        Command::new("sbatch").arg("--parsable").args(options),
        script,
    )?;
    // Sites' wrappers print notices first.
    let array = |line: &str| {
        let (id, cluster) = line.split_once(';').unwrap_or((line, ""));
        Some(Array {
            cluster: cluster.split_whitespace().next().map(str::to_owned),
            id: id.trim().parse().ok()?,
        })
    };
    let no_id = || Error::new(format!("`sbatch` gave no job id: {}", answer.trim()));
    answer.lines().rev().find_map(array).ok_or_else(no_id)
}

/// Whether fewer tasks might be accepted.
pub fn is_too_many(refusal: &Error) -> bool {
    let said = refusal.to_string();
    TOO_MANY.iter().any(|phrase| said.contains(phrase))
}

/// Whether the refusal is for the number of jobs in the queue, and some of the user's will leave.
pub fn room_will_come(refusal: &Error, cluster: &Cluster) -> bool {
    let is_live = |line: &str| {
        let state = line.split_whitespace().nth(2);
        state.is_some_and(|state| !FINAL_STATES.contains(&state))
    };
    refusal.to_string().contains(TOO_MANY[0])
        && own_jobs(cluster, &[]).is_ok_and(|jobs| jobs.lines().any(is_live))
}

/// The user's tasks of this name. Slurm forgets those that ended some minutes ago.
pub fn tasks(name: &str, cluster: &Cluster) -> Result<Vec<Task>> {
    let jobs = own_jobs(cluster, &["--name", name])?;
    let tasks = jobs.lines().filter_map(|line| Task::parse(line, cluster));
    Ok(tasks.collect())
}

fn own_jobs(cluster: &Cluster, filter: &[&str]) -> Result<String> {
    let mut squeue = on(cluster, "squeue");
    squeue.args(["--me", "--all", "--array", "--noheader", "--states=all"]);
    squeue.arg("--format=%F %K %T").args(filter);
    // A user's standing filters would hide tasks, which would then count as ended.
    for (variable, _) in std::env::vars_os() {
        if variable.to_string_lossy().starts_with("SQUEUE_") {
            squeue.env_remove(variable);
        }
    }
    call(&mut squeue, "")
}

pub fn cancel(array: &Array) -> Result<()> {
    call(on(&array.cluster, "scancel").arg(array.id.to_string()), "").map(drop)
}

fn on(cluster: &Cluster, program: &str) -> Command {
    let mut command = Command::new(program);
    command.args(cluster.iter().map(|name| format!("--clusters={name}")));
    command
}

fn call(command: &mut Command, input: &str) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let cannot_run = |cause| {
        Error::new(format!("cannot run `{program}`: {cause}"))
            .help("`--executor slurm` needs Slurm's commands on the PATH")
    };
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = piped.stderr(Stdio::piped()).spawn().map_err(cannot_run)?;
    if let Some(mut stdin) = child.stdin.take() {
        // A command that refuses its options does not read this, and says why below.
        let _ = stdin.write_all(input.as_bytes());
    }
    let output = child.wait_with_output().map_err(cannot_run)?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        let said = Vec::from_iter(said.lines()).join("; ");
        return Err(Error::new(format!("`{program}` failed: {said}")));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stricter_of_the_two_limits_holds() {
        let config = "MaxArraySize            = 1001\nMaxJobCount             = 10000\n";
        assert_eq!(parse_array_limit(config), Some(1001));
        let config = format!("{config}SchedulerParameters = bf_continue,max_array_tasks=50,defer");
        assert_eq!(parse_array_limit(&config), Some(50));
        assert_eq!(parse_array_limit(""), None);
    }
}
