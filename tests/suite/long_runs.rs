//! Shards, checkpoints and retries against the run that they stand for.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use sha2::{Digest, Sha256};
use tempfile::tempdir;

use crate::common::{NO_CORES, Output, json, run_line, value_at};

const FORMAT_1: &str = "tests/suite/data/format-1";

/// Writes the shards of a job, and returns their paths.
pub fn shards(job: &str, of: usize, folder: &Path) -> Vec<String> {
    let shard = |i| {
        let (path, output) =
            (folder.join(format!("{i}-{of}.json")), run_line(&format!("{job} --shard {i}/{of}")));
        assert_eq!(output.json()["complete"], false, "{job}");
        assert_eq!(output.status, if output.json()["unresolved"][0].is_null() { 0 } else { 3 }, "{job}");
        fs::write(&path, output.stdout).unwrap();
        path.display().to_string()
    };
    (1..=of).map(shard).collect()
}

pub fn assert_same(found: &Output, expected: &Output, job: &str) {
    assert_eq!((found.status, &found.stdout), (expected.status, &expected.stdout), "{job}: {}", found.stderr);
}

fn assert_refused(line: &str, words: &str) {
    crate::common::assert_refused(&line.split(' ').collect::<Vec<_>>(), words);
}

#[test]
fn merged_shards_are_the_whole_run() {
    let jobs = [
        "characters E6 --cores".to_owned(),
        "characters F4 --q 9".to_owned(),
        format!("characters D5 {NO_CORES}"),
        "classes F4 --term 1 --q 7".to_owned(),
        "classes B6 --without linear".to_owned(),
        "classes B5 --total-only".to_owned(),
        "classes C5 --p 2".to_owned(),
        "classes A1".to_owned(),
        "classes F4 --radical 2".to_owned(),
        "characters E6 --radical 3,5".to_owned(),
        "characters B4 --pattern 2,3,4 --kernel 14 --p 2".to_owned(),
        "classes free.roots".to_owned(),
        "characters paw.roots".to_owned(),
    ];
    for job in jobs {
        let folder = tempdir().unwrap();
        let mut paths = shards(&job, 3, folder.path());
        paths.rotate_left(1);
        for format in ["json", "text"].map(|format| format!("--format {format}")) {
            assert_same(
                &run_line(&format!("merge {} {format}", paths.join(" "))),
                &run_line(&format!("{job} {format}")),
                &job,
            );
        }
    }
}

#[test]
fn shards_of_b8_have_about_as_many_cores() {
    let cores = |i| {
        let cores = &json(&format!("characters B8 --cores --shard {i}/8"))["cores"];
        cores["abelian"].as_u64().unwrap() + cores["nonabelian"].as_u64().unwrap()
    };
    let all: Vec<u64> = (1..=8).map(cores).collect();
    assert!(*all.iter().max().unwrap() < 2 * all.iter().min().unwrap(), "{all:?}");
}

/// A split with a second choice near the root would leave nearly all to one of them.
#[test]
fn shards_of_d7_have_about_as_many_classes() {
    let classes = |i| value_at(&json(&format!("classes D7 --shard {i}/8"))["total"], 2);
    let all: Vec<i64> = (1..=8).map(classes).collect();
    assert!(3 * all.iter().max().unwrap() < all.iter().sum(), "{all:?}");
}

#[test]
fn merge_refuses_what_does_not_belong() {
    let folder = tempdir().unwrap();
    let [first, second] = shards("classes B3", 2, folder.path()).try_into().unwrap();
    assert_refused(&format!("merge {first}"), "missing: 2");
    assert_refused(&format!("merge {first} {second} {first}"), "1/2 is repeated");
    let whole = fs::read_to_string(&second).unwrap();
    let others = [
        (run_line("classes C3 --shard 2/2").stdout, "another job"),
        (run_line("characters B3 --shard 2/2").stdout, "another job"),
        (run_line("classes B3 --shard 2/2 --labelling chevie").stdout, "other roots"),
        (run_line("classes B3 --shard 2/2 --p 3").stdout, "other options"),
        (run_line("classes B3 --shard 2/2 --without shear").stdout, "other rules"),
        (run_line("classes B3 --shard 2/3").stdout, "3 shards"),
        (run_line("classes B3 --format json").stdout, "is no shard"),
        (whole[..whole.len() / 2].to_owned(), "cut short"),
        (whole.replace("\"1\"", "\"2\""), "checksum"),
        (whole.replace("\"format\":1", "\"format\":99"), "format 99"),
    ];
    for (text, words) in others {
        fs::write(&second, text).unwrap();
        assert_refused(&format!("merge {first} {second}"), words);
    }
    for shard in ["0/2", "3/2", "1/0"] {
        assert_refused(&format!("classes B3 --shard {shard}"), "no shard");
    }
    assert_refused("classes B3 --shard 1/2 --families", "whole run");
    assert_refused("classes B3 --shard 1/2 --format latex", "JSON");
}

#[test]
fn shards_open_as_windows_saves_them() {
    let folder = tempdir().unwrap();
    let [first, second] = shards("classes B3", 2, folder.path()).try_into().unwrap();
    let saved = |path| format!("\u{FEFF}{}", fs::read_to_string(path).unwrap().replace('\n', "\r\n"));
    fs::write(&first, saved(&first)).unwrap();
    fs::write(&second, saved(&second).encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    assert_eq!(json(&format!("merge {first} {second}")), json("classes B3"));
}

#[test]
fn merge_runs_the_mass_formula() {
    let (folder, lossy) = (tempdir().unwrap(), "theory orbit rule ramify where row = 0 => parameter");
    let rules = folder.path().join("lossy.rules");
    fs::write(&rules, lossy).unwrap();
    let paths = shards(&format!("classes B3 --rules {}", rules.display()), 2, folder.path());
    let merged = run_line(&format!("merge {}", paths.join(" ")));
    assert!(
        merged.status == 1 && merged.stdout.is_empty() && merged.stderr.contains("orbit sizes"),
        "{}",
        merged.stderr
    );
}

/// Runs a line on one thread, and kills it as soon as something holds, unless it ends before that.
pub fn kill_when(line: &str, holds: impl Fn() -> bool) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_quattern"));
    let mut child =
        command.args(line.split(' ')).args(["--jobs", "1"]).stdout(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() && !holds() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
}

/// The record of a checkpoint, which must be whole at every moment.
fn record(folder: &Path) -> Option<Value> {
    let text = fs::read(folder.join("checkpoint.json")).ok()?;
    Some(serde_json::from_slice::<Value>(&text).unwrap()["record"].take())
}

/// What the rules have found there.
fn saved(folder: &Path) -> Option<Value> {
    record(folder).map(|mut record| record["runs"].take())
}

#[test]
fn killed_runs_resume() {
    for job in ["classes B7", "characters A11 --cores", "classes E6 --p 2"] {
        let folder = tempdir().unwrap();
        let line = format!("{job} --format json --checkpoint {}", folder.path().display());
        // The first run dies before it has done anything, and the next two soon after they save.
        for round in 0..3 {
            let before = saved(folder.path());
            let has_saved = || {
                let now = saved(folder.path());
                now != before && now.is_some_and(|runs| !runs["1"].is_null())
            };
            kill_when(&line, || round == 0 || has_saved());
        }
        let expected = run_line(&format!("{job} --format json"));
        assert_same(&run_line(&line), &expected, job);
        assert_same(&run_line(&line), &expected, job);
        assert_same(&run_line(&format!("merge {} --format json", folder.path().display())), &expected, job);
    }
}

#[test]
fn a_killed_direct_count_resumes_and_a_smaller_budget_loses_nothing() {
    let job = "classes B7 --q 7 --direct";
    let folder = tempdir().unwrap();
    let line = format!("{job} --checkpoint {}", folder.path().display());
    let direct = || record(folder.path()).map(|mut record| record["direct"]["run"].take());
    kill_when(&line, || direct().is_some_and(|run| !run["done"][0].is_null()));
    let begun = direct().unwrap();
    assert_eq!(begun["finished"], false);
    assert_refused(&format!("merge {}", folder.path().display()), "is not finished");
    // It goes on without the rules, whether or not that is asked for again.
    let plain = line.replace(" --direct", "");
    assert_eq!((run_line(&format!("{plain} --budget 1e3")).status, direct()), (3, Some(begun)));
    assert_same(&run_line(&plain), &run_line(job), job);
    assert_refused(&format!("characters B7 --q 7 --retry {}", folder.path().display()), "skipped the rules");
}

/// A folder with a checkpoint of `classes B7` that was killed, under the standard rules of its day.
fn unfinished() -> (tempfile::TempDir, String) {
    let folder = tempdir().unwrap();
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join(FORMAT_1).join("checkpoint.json");
    fs::copy(fixture, folder.path().join("checkpoint.json")).unwrap();
    let option = format!("--checkpoint {}", folder.path().display());
    (folder, option)
}

#[test]
fn a_faulty_checkpoint_is_refused_and_kept() {
    let (folder, option) = unfinished();
    let file = folder.path().join("checkpoint.json");
    let before = fs::read(&file).unwrap();
    for (job, words) in [
        ("classes C7", "another job"),
        ("classes B7 --labelling chevie", "other roots"),
        ("classes B7 --term 1", "other options"),
        ("classes B7 --rules rules/examples/identities.rules", "other rules"),
        ("classes B7 --effort 2", "another effort"),
        ("classes B7 --shard 1/2", "shard 1/1"),
    ] {
        assert_refused(&format!("{job} {option}"), words);
    }
    assert_refused(&format!("merge {}", folder.path().display()), "not finished");
    assert_refused(&format!("classes B7 --checkpoint {}", file.display()), "cannot use");
    let lock = fs::File::open(folder.path().join("lock")).unwrap();
    lock.lock().unwrap();
    assert_refused(&format!("classes B7 {option}"), "another run");
    lock.unlock().unwrap();
    #[cfg(target_os = "linux")]
    {
        // A limit on the size of files stands for a full disk.
        let full = crate::common::run_in_shell(&format!(
            "trap '' XFSZ; ulimit -f 1; exec \"$Q\" classes B7 {option}"
        ));
        assert!(
            full.status == 2 && full.stdout.is_empty() && full.stderr.contains("cannot save"),
            "{}",
            full.stderr
        );
    }
    assert_eq!(fs::read(&file).unwrap(), before);
    for length in [0, before.len() / 2, before.len() - 1] {
        fs::write(&file, &before[..length]).unwrap();
        assert_refused(&format!("classes B7 {option}"), "cut short");
        assert_eq!(fs::read(&file).unwrap(), before[..length]);
    }
}

#[test]
fn format_1_opens() {
    let (_folder, option) = unfinished();
    assert_eq!(json(&format!("classes B7 {option}")), json("classes B7"));
    assert_eq!(json(&format!("merge {FORMAT_1}/c5-1.json {FORMAT_1}/c5-2.json")), json("classes C5 --p 2"));
    assert_eq!(json(&format!("characters D5 --retry {FORMAT_1}/d5.json")), json("characters D5"));
}

fn stored(name: &str) -> Value {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(FORMAT_1).join(name);
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

fn sha256(value: &Value) -> String {
    Sha256::digest(value.to_string()).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Gives a job a checkpoint with nothing done, as a version with these standard rules would have begun it.
fn begin_under(standard: &Value, job: &str, folder: &Path) -> String {
    let (line, path) = (format!("{job} --checkpoint {}", folder.display()), folder.join("checkpoint.json"));
    run_line(&line);
    let mut checkpoint: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    let texts: Vec<&Value> = standard.as_array().unwrap().iter().map(|file| &file[1]).collect();
    let without: BTreeSet<&str> =
        job.split("--without ").skip(1).map(|rest| rest.split(' ').next().unwrap()).collect();
    checkpoint["record"]["hashes"]["rules"] = sha256(&serde_json::json!([[texts, [], without], 1])).into();
    (checkpoint["record"]["runs"], checkpoint["standard_rules"]) = (serde_json::json!({}), standard.clone());
    seal(checkpoint, &path);
    line
}

fn seal(mut checkpoint: Value, path: &Path) {
    checkpoint.as_object_mut().unwrap().remove("sha256");
    checkpoint["sha256"] = sha256(&checkpoint).into();
    fs::write(path, checkpoint.to_string()).unwrap();
}

/// The second of two shards, as today's version finishes it under the standard rules of format 1.
fn second_shard(job: &str, folder: &Path) -> String {
    let line = begin_under(&stored("standard-rules.json"), &format!("{job} --shard 2/2"), folder);
    let path = folder.join("2.json");
    fs::write(&path, run_line(&line).stdout).unwrap();
    path.display().to_string()
}

/// One shard of format 1 fits the other only if today's units have the same numbers. The kinds of their
/// reasons are not stored in these files, and follow from the sentences.
#[test]
fn a_shard_of_format_1_merges_with_a_new_one() {
    for (job, first) in [
        ("classes C4 --p 2", "c4-1"),
        ("classes B3 --p 2 --without cosets", "b3-stuck-1"),
        ("classes B3 --without inert --without split", "b3-good-1"),
    ] {
        let folder = tempdir().unwrap();
        let second = second_shard(job, folder.path());
        let merged = run_line(&format!("merge {FORMAT_1}/{first}.json {second} --format json"));
        assert_same(&merged, &run_line(&format!("{job} --format json")), job);
    }
}

/// The units of A10 are antichains in format 1, and blocks in format 2. A checkpoint goes on with those that it has.
#[test]
fn a_large_count_goes_on_in_its_own_format() {
    let (folder, job) = (tempdir().unwrap(), "characters A10");
    let (second, path) = (second_shard(job, folder.path()), folder.path().join("checkpoint.json"));
    assert_eq!(json(&format!("merge tests/suite/data/format-2/a10-1.json {second}")), json(job));
    assert_refused(&format!("merge {FORMAT_1}/a10-1.json {second}"), "one version of Quattern");

    let mut checkpoint: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    checkpoint["record"].as_object_mut().unwrap().remove("remembers");
    (checkpoint["format"], checkpoint["record"]["runs"]) = (1.into(), serde_json::json!({}));
    seal(checkpoint, &path);
    let resumed = run_line(&format!("{job} --shard 2/2 --checkpoint {}", folder.path().display()));
    fs::write(&second, resumed.stdout).unwrap();
    assert_eq!(json(&format!("merge {FORMAT_1}/a10-1.json {second}")), json(job));
}

/// A retry is tied to the hash of its earlier pass, which must come out as it did when it was stored.
#[test]
fn a_retry_of_format_1_merges_with_a_new_one() {
    let folder = tempdir().unwrap();
    let second = second_shard(&format!("characters D5 --retry {FORMAT_1}/d5.json"), folder.path());
    assert_eq!(json(&format!("merge {FORMAT_1}/d5-retry-1.json {second}")), json("characters D5"));
}

#[test]
fn families_are_listed_with_the_rules_that_have_counted_them() {
    // These standard rules lack the one for an inert coordinate, and all those for a nonabelian core.
    let mut standard = stored("standard-rules.json");
    for file in standard.as_array_mut().unwrap() {
        let lacks = |item: &str| {
            ["inert", "nonabelian_core", "orbit_method"]
                .iter()
                .any(|name| item.contains(&format!("rule {name}\n")))
        };
        file[1] = file[1]
            .as_str()
            .unwrap()
            .split("\n\n")
            .filter(|item| !lacks(item))
            .collect::<Vec<_>>()
            .join("\n\n")
            .into();
    }
    for (job, lacking) in
        [("classes B2 --families", "--without inert"), ("characters D4 --families", NO_CORES)]
    {
        let folder = tempdir().unwrap();
        let line = begin_under(&standard, job, folder.path());
        for _ in ["resumed", "finished"] {
            let output = run_line(&line);
            assert_same(&output, &run_line(&format!("{job} {lacking}")), job);
            assert!(output.status == 3 && output.stderr.contains("other standard rules"));
        }
    }
}

/// Where the runs are killed depends on the clock, and the result does not.
#[test]
fn a_long_unit_is_saved_in_parts() {
    for job in [
        "classes E8 --term 8 --without linear",
        "characters E8 --antichain 72 --cores --without split_once --without orbit_method",
    ] {
        let folder = tempdir().unwrap();
        let line = format!("{job} --checkpoint {}", folder.path().display());
        let begun = || saved(folder.path()).and_then(|runs| runs["1"].get("begun").cloned());
        for _ in 0..2 {
            let before = begun();
            kill_when(&line, || begun().is_some_and(|now| Some(now) != before));
        }
        assert_same(&run_line(&line), &run_line(job), job);
        assert_eq!(begun(), None);
    }
}

#[test]
fn a_retry_finishes_an_earlier_pass() {
    let (folder, job) = (tempdir().unwrap(), "characters B7 --cores");
    let place = |name: &str| folder.path().join(name).display().to_string();
    let (first, second, expected) = (place("first"), place("second"), json(job));
    assert_eq!(run_line(&format!("{job} {NO_CORES} --checkpoint {first}")).status, 3);
    // The orbit method leaves small primes unproved, and those cores are retried too.
    let doubtful = json(&format!("{job} --without nonabelian_core --retry {first} --checkpoint {second}"));
    assert_ne!(doubtful["excluded_primes"], expected["excluded_primes"]);
    // Rules that do less lose nothing, whether they leave the cores alone or get stuck in them.
    for weaker in [NO_CORES, "--greedy --without orbit_method --without arm_and_leg"] {
        assert_eq!(json(&format!("{job} {weaker} --retry {second}")), doubtful);
    }
    assert_eq!(json(&format!("{job} --retry {second}")), expected);
    let parts = shards(&format!("{job} --retry {first}"), 2, folder.path());
    assert_eq!(json(&format!("merge {}", parts.join(" "))), expected);
    for other in ["characters C7", "characters B7 --p 3", "characters B7 --antichain 49"] {
        assert_refused(&format!("{other} --retry {first}"), "cannot be retried");
    }
}

#[test]
fn a_core_to_which_no_rule_applies_keeps_its_reason() {
    let (folder, job) = (tempdir().unwrap(), "characters E7 --greedy --format json");
    let (first, rules) = (folder.path().join("first"), folder.path().join("few-arms.rules"));
    fs::write(&rules, "theory quattern rule nonabelian_core where size(A) < 8 => core").unwrap();
    let (first, rules) = (first.display(), rules.display());
    let open = |options: String| {
        let result = run_line(&format!("{job} --without orbit_method {options}")).json();
        result["unresolved"].as_array().unwrap().clone()
    };
    let mut before = open(format!("--without split_once --without split_form --checkpoint {first}"));
    let (all, after) = (before.len(), open(format!("--retry {first} --rules {rules}")));
    before.retain(|core| core["A"].as_array().unwrap().len() >= 8);
    assert!((1..all).contains(&after.len()));
    assert_eq!(after, before);
}

#[test]
fn the_degrees_that_are_not_open_are_complete() {
    let (folder, whole) = (tempdir().unwrap(), json("characters E7"));
    let job = "characters E7 --greedy --without split_once --without split_form --without orbit_method";
    let partial = run_line(&format!("{job} --format json")).json();
    let open = partial["open_degrees"].as_array().unwrap();
    let closed = |result: &Value| {
        let parts = result["parts"].as_array().unwrap().iter();
        parts.filter(|part| !open.contains(&part["q"])).map(|part| part["count"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(closed(&partial), closed(&whole));
    assert_ne!(partial["parts"], whole["parts"]);
    // Here the bounds are sharp.
    let parts = partial["parts"].as_array().unwrap();
    let differing = whole["parts"]
        .as_array()
        .unwrap()
        .iter()
        .zip(parts)
        .filter(|(part, own)| part["count"] != own["count"]);
    assert_eq!(*open, differing.map(|(part, _)| part["q"].clone()).collect::<Vec<_>>());
    let merged = run_line(&format!("merge {} --format json", shards(job, 2, folder.path()).join(" ")));
    assert_eq!(merged.json(), partial);
}

#[test]
fn a_sample_of_cores_is_compared_with_their_orbits() {
    let sample = json("verify E7 --q 7 --sample 300")["sample"].take();
    let numbers = ["cores", "drawn", "agreeing", "small_prime"].map(|field| &sample[field]);
    assert_eq!(numbers, [7840, 300, 299, 1]);
    let careless = "theory conditions rule linear on ?h * ?t + ?r = 0 where variable(?t), free(?h, ?t), free(?r, ?t) => 1 = 0";
    let output = crate::common::run_with_rules(&["verify", "E7", "--q", "7", "--sample", "300"], careless);
    assert_eq!((output.status, &output.json()["agrees"]), (1, &false.into()));
}
