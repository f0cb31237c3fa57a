//! `--executor slurm` against stand-ins for Slurm's commands. `.ci/checks/slurm.sh` runs a real one.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::support::{Output, Sandbox};
use crate::sweep::{statuses, sweeping};

/// Queues an array on the cluster `far`, if the file `limit` allows that many tasks in the queue.
const SBATCH: &str = r#"
for word; do case $word in --array=*) last=${word##*-} ;; esac; done
if [ $((last + 1 + $(cat queue others | wc -l))) -gt "$(cat limit)" ]; then
    echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1
fi
echo $((last + 1)) >> arrays
id=$(wc -l < arrays | tr -d ' ')
cat > "job$id"
for task in $(seq 0 "$last"); do echo "$id $task" >> queue; done
echo "$id;far"
"#;

/// Each look at `far` lists the tasks as pending, and then does them.
const SQUEUE: &str = r#"
case "$*" in *--name*) ;; *) cat others; : > others; exit ;; esac
case "$*" in *--clusters=far*) echo "CLUSTER: far" ;; *) exit 0 ;; esac
while read -r id task; do
    echo "$id $task PENDING"
    SLURM_ARRAY_TASK_ID=$task sh "job$id" < /dev/null > /dev/null 2>&1
done < queue
: > queue
"#;

fn cluster(limit: usize) -> Sandbox {
    let sandbox = sweeping("'search.seed' = { from = 1, to = 6 }");
    let scontrol = "echo MaxArraySize = 1001";
    for (name, script) in [
        ("sbatch", SBATCH),
        ("squeue", SQUEUE),
        ("scontrol", scontrol),
    ] {
        let path = format!("bin/{name}");
        sandbox.write(&path, format!("#!/bin/sh\n{script}"));
        fs::set_permissions(sandbox.path(path), fs::Permissions::from_mode(0o755)).unwrap();
    }
    sandbox.write("limit", limit.to_string());
    sandbox.write("queue", "");
    sandbox.write("others", "");
    sandbox
}

fn submit(sandbox: &Sandbox) -> Output {
    let path = format!("{}:/usr/bin:/bin", sandbox.path("bin").display());
    let mut command = sandbox.command(&["sweep", "s.toml", "--out=out", "--executor=slurm"]);
    command.env("PATH", path).output().unwrap().into()
}

#[test]
fn arrays_shrink_to_the_limit_on_submitted_jobs_and_are_followed_on_their_cluster() {
    let sandbox = cluster(4);
    submit(&sandbox).succeeds();
    assert_eq!(statuses(&sandbox, "out"), ["ok"; 6].join(" "));
    assert_eq!(sandbox.read("arrays"), "3\n1\n1\n1\n");
}

#[test]
fn a_queue_that_is_full_of_the_users_other_jobs_is_waited_for() {
    let sandbox = cluster(3);
    sandbox.write("others", "7 N/A RUNNING\n8 0 PENDING\n8 1 PENDING\n");
    submit(&sandbox).exits(0, &["waiting for room"]);
}

#[test]
fn a_limit_that_no_array_meets_is_explained() {
    submit(&cluster(0)).refuses(&["QOSMaxSubmitJobPerUserLimit", "even one task"]);
}

#[test]
fn a_sweep_that_lost_sight_of_its_jobs_finds_them_on_their_cluster() {
    let sandbox = cluster(9);
    let die = "case \"$*\" in *far*) [ -e died ] || { : > died; kill -9 $PPID; exit; } ;; esac";
    sandbox.write("bin/squeue", format!("#!/bin/sh\n{die}{SQUEUE}"));
    assert_eq!(submit(&sandbox).code, None);
    submit(&sandbox).exits(0, &["waiting for 6 tasks submitted earlier"]);
    assert_eq!(sandbox.read("arrays"), "6\n");
}
