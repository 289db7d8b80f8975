//! `cluster/slurm.sh`, with stand-ins for Slurm's commands that run each job at once.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

use crate::common::{Output, json};

const SBATCH: &str = r#"#!/usr/bin/env bash
echo "$*" >>submitted
last=1
while [[ $1 = --* ]]; do [[ $1 = --array=1-* ]] && last=${1#*=1-}; shift; done
for ((i = 1; i <= last; i++)); do SLURM_ARRAY_TASK_ID=$i "$@" >&2; done
echo 7
"#;

struct Cluster(tempfile::TempDir);

impl Cluster {
    fn new() -> Cluster {
        let cluster = Cluster(tempfile::tempdir().unwrap());
        let [squeue, scontrol] =
            ["cat queue", "echo 'MaxArraySize = 4'"].map(|line| format!("#!/bin/sh\n{line}\n"));
        for (name, text) in [("sbatch", SBATCH), ("squeue", &squeue), ("scontrol", &scontrol)] {
            fs::write(cluster.path(name), text).unwrap();
            fs::set_permissions(cluster.path(name), fs::Permissions::from_mode(0o755)).unwrap();
        }
        cluster
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn script(&self, line: &str) -> Output {
        let path = format!("{}:{}", self.0.path().display(), std::env::var("PATH").unwrap());
        let variables =
            [("PATH", &path[..]), ("QUATTERN", env!("CARGO_BIN_EXE_quattern")), ("SLURM_ARRAY_TASK_ID", "1")];
        let mut command = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/cluster/slurm.sh"));
        Output::of(command.current_dir(&self.0).envs(variables).args(line.split(' ')))
    }
}

#[test]
fn more_shards_than_an_array_holds() {
    let cluster = Cluster::new();
    assert_eq!(cluster.script("7 50%a characters B4").status, 0);
    let result: serde_json::Value = serde_json::from_str(&cluster.read("50%a/result.json")).unwrap();
    assert_eq!(result, json("characters B4"));
    let submitted = cluster.read("submitted");
    for option in ["--array=1-3 ", "--open-mode=append", "/50%%a/shard-%a.log", "/50%%a/merge.log"] {
        assert!(submitted.contains(option), "{submitted}");
    }
}

#[test]
fn nothing_is_submitted_that_would_fail() {
    let cluster = Cluster::new();
    assert_eq!(cluster.script("2 out classes B3").status, 0);
    let before = [cluster.read("submitted"), cluster.read("out/result.txt")];
    let assert_refused = |line: &str, words: &str| {
        let output = cluster.script(line);
        assert!(output.status == 2 && output.stderr.contains(words), "{line}: {}", output.stderr);
        assert_eq!([cluster.read("submitted"), cluster.read("out/result.txt")], before);
    };
    assert_refused("2 new classes H3", "unknown type");
    assert_refused("2 new classes B3 --families", "whole run");
    assert_refused("2 new classes B3 --format latex", "JSON");
    assert_refused("2 new characters B3 --antichain 99", "no root 99");
    assert_refused("2 out classes C3", "another job");
    assert_refused("3 out classes B3", "shard 1/2");
    assert!(!cluster.path("new").exists());
    fs::write(cluster.path("queue"), "7_1 running").unwrap();
    assert_refused("2 out classes B3", "still queued");
}

#[test]
fn an_earlier_result_is_moved_aside() {
    let cluster = Cluster::new();
    fs::create_dir(cluster.path("out"))
        .and_then(|()| fs::write(cluster.path("out/result.txt"), "stale"))
        .unwrap();
    fs::write(cluster.path("sbatch"), "#!/bin/sh\necho 7\n").unwrap();
    assert_eq!(cluster.script("2 out classes B3").status, 0);
    assert_eq!([cluster.read("out/result.txt"), cluster.read("out/earlier-result.txt")], ["", "stale"]);
}

/// While the first run of a shard has its output open, a second one fails.
#[test]
fn a_second_run_of_a_shard_leaves_the_first_alone() {
    let cluster = Cluster::new();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/cluster/slurm.sh");
    let slow = format!("#!/bin/sh\nQUATTERN=false '{script}' --shard 1 . classes B3\necho whole\n");
    fs::write(cluster.path("sbatch"), slow).unwrap();
    let mut first = Command::new(script);
    first.current_dir(&cluster.0).env("QUATTERN", cluster.path("sbatch")).env("SLURM_ARRAY_TASK_ID", "1");
    assert_eq!(Output::of(first.args(["--shard", "1", ".", "classes", "B3"])).status, 0);
    assert_eq!(cluster.read("shard-1.json"), "whole\n");
}
