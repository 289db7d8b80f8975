//! The speed targets, measured on the release binary as a user runs it, beside GAP and Coxeter 3.
//!
//! `cargo bench` prints the figures of docs/performance.md. It needs Linux for the peak memory and
//! `gap` on the PATH, and the path of du Cloux's `coxeter` in `COXETER3`. It leaves out whichever it cannot have.
//! `cargo bench -- rules` runs one section: `start`, `runs`, `workbench`, `rules`, `counter`, `groups`, `gap` or `coxeter`.
//! The sections `e8`, `parabolics`, `records` and `kl` each take up to a quarter of an hour, and run only if they are named.
//!
//! With the path of another `quattern` in `BASELINE`, the section `runs` takes turns with that binary instead,
//! and prints the ratio of the two times for each row.

mod counter;
mod coxeter;
mod direct;
mod groups;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use counter::{counter, e8};
use coxeter::{coxeter, kl};
use direct::Direct;
use groups::{groups, parabolics};
use quattern::{Characters, Format, RootSystem, RuleSet};

const BINARY: &str = env!("CARGO_BIN_EXE_quattern");
const GAP_RATIO: f64 = 300.0;
const DIRECT_RATIO: f64 = 3.0;
const START_RATIO: f64 = 2.0;
const BASELINE_RATIO: f64 = 1.05;
/// Ends each nonabelian core at once, so that only TYPE R and TYPE S are timed.
const STOP_AT_CORES: &str = "theory quattern  rule stop after abelian_core => abelian";

struct Target {
    line: &'static str,
    runs: usize,
    seconds: Option<f64>,
    megabytes: Option<f64>,
}

const fn target(line: &'static str, runs: usize, seconds: Option<f64>, megabytes: Option<f64>) -> Target {
    Target { line, runs, seconds, megabytes }
}

const TARGETS: [Target; 39] = [
    target("classes A1", 101, Some(0.02), None),
    target("classes E6", 31, Some(0.15), Some(50.0)),
    target("classes B7", 5, Some(10.0), Some(300.0)),
    target("classes E8 --term 7", 5, Some(10.0), Some(300.0)),
    target("classes A10", 3, None, None),
    target("classes B7 --families", 3, None, None),
    target("characters F4 --p 3", 101, None, None),
    target("characters E7", 11, Some(1.0), Some(1000.0)),
    target("characters B8", 11, Some(2.0), Some(1000.0)),
    target("characters C8", 11, Some(2.0), Some(1000.0)),
    target("characters A12", 3, Some(60.0), Some(1000.0)),
    target("characters A13", 3, None, Some(300.0)),
    target("characters E7 --families", 3, None, None),
    target("characters B4 --q 3 --table", 3, None, None),
    target("classes B4 --p 2", 31, Some(0.5), Some(1000.0)),
    target("classes C4 --p 2", 31, Some(0.5), Some(1000.0)),
    target("classes D4 --p 2", 31, Some(0.5), Some(1000.0)),
    target("characters B4 --p 2", 31, Some(0.5), Some(1000.0)),
    target("classes F4 --p 2", 5, Some(30.0), Some(1000.0)),
    target("classes F4 --p 3", 5, Some(30.0), Some(1000.0)),
    target("characters F4 --p 2", 11, Some(30.0), Some(1000.0)),
    target("classes B5 --p 2", 5, Some(30.0), Some(1000.0)),
    target("classes C5 --p 2", 5, Some(30.0), Some(1000.0)),
    target("classes D5 --p 2", 11, Some(30.0), Some(1000.0)),
    target("classes E6 --p 2", 3, None, None),
    target("characters C6 --p 2", 5, None, None),
    target("rules check", 3, Some(20.0), None),
    target("verify F4 --q 2", 5, None, None),
    target("verify B4 --q 4", 5, None, None),
    target("verify E7 --q 7", 11, Some(1.0), None),
    target("tables --out paper", 3, Some(60.0), None),
    target("kl E6 --all", 7, Some(3.0), Some(150.0)),
    target("kl H4 --all", 7, Some(3.0), Some(200.0)),
    target("lusztig F4", 15, Some(0.5), None),
    target("lusztig B5", 5, Some(10.0), None),
    target("lusztig C5", 5, Some(10.0), None),
    target("lusztig A7", 3, Some(600.0), Some(8000.0)),
    target("lusztig D6", 3, Some(5.0), Some(300.0)),
    target("lusztig A8 --sizes", 3, None, None),
];

/// They take minutes, and the binary in `BASELINE` may never finish them.
const RECORDS: [Target; 3] = [
    target("characters A24 --max-degree 6", 1, Some(60.0), Some(2000.0)),
    target("characters A15", 1, Some(120.0), Some(4000.0)),
    target("characters A16", 1, Some(1200.0), Some(12_000.0)),
];

/// What the author of a rule waits for. The first row makes the folder that the second reads.
const WORKBENCH: [Target; 9] = [
    target("snapshot record pins --on A1,A2,A3,A4,B2,B3,B4,C2,C3,C4,D4,F4,G2", 3, None, None),
    target("snapshot check pins", 5, Some(3.0), None),
    target("rules check rules/examples/long-legs.rules", 5, Some(5.0), None),
    target("rules check rules/examples/root-blocks.rules", 5, Some(5.0), None),
    target("rules check rules/examples/pfaffian.rules", 5, Some(5.0), None),
    target("rules check rules/examples/ramification.rules", 5, Some(5.0), None),
    target("rules check rules/examples/cubing.rules", 5, Some(5.0), None),
    target("rules check rules/examples/long-legs.rules --on E7", 5, Some(5.0), None),
    target("tables --only goodwin-le-magaard-paolini-table-7", 31, Some(1.0), None),
];

fn command(binary: &Path, line: &str) -> Command {
    let mut command = Command::new(binary);
    command
        .args(line.split(' '))
        .args(["--jobs", "2"])
        .stdout(Stdio::null())
        .current_dir(env!("CARGO_TARGET_TMPDIR"));
    command
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The time of a whole process, from its start to its exit.
fn once(command: &mut Command) -> f64 {
    let start = Instant::now();
    assert!(command.status().expect("the binary runs").success(), "{command:?} is not complete");
    start.elapsed().as_secs_f64()
}

fn seconds(line: &str, runs: usize) -> f64 {
    median((0..runs).map(|_| once(&mut command(BINARY.as_ref(), line))).collect())
}

/// The median times of two commands that take turns, so that a slow spell of the machine falls on both.
fn in_turns(mut commands: [Command; 2], runs: usize) -> [f64; 2] {
    let turns: Vec<[f64; 2]> = (0..runs).map(|_| commands.each_mut().map(once)).collect();
    [0, 1].map(|side| median(turns.iter().map(|turn| turn[side]).collect()))
}

/// The kernel's high-water mark of resident memory, read so often until the process ends, in a run of its own.
fn megabytes(line: &str, pause: Duration) -> Option<f64> {
    let mut child = command(BINARY.as_ref(), line).spawn().ok()?;
    let mut peak = None;
    while child.try_wait().ok()?.is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<f64>().ok());
        peak = kilobytes.map(|kilobytes| kilobytes * 1024.0 / 1e6).or(peak);
        std::thread::sleep(pause);
    }
    assert!(child.wait().ok()?.success(), "{line} is not complete");
    peak
}

/// The seconds that GAP spends in `ConjugacyClasses` alone, after checking that it agrees with us.
fn gap_seconds(system: &str, q: &str) -> Option<f64> {
    let ours = |arguments: &[&str]| {
        Command::new(BINARY)
            .args(arguments)
            .args([system, "--q", q])
            .output()
            .expect("the binary runs")
            .stdout
    };
    let report: serde_json::Value = serde_json::from_slice(&ours(&["classes", "--format", "json"])).ok()?;
    let timing =
        b"t := Runtime();; k := Length(ConjugacyClasses(U));; Print(k, \" \", Runtime() - t, \"\\n\"); QUIT;";
    let script = tempfile::NamedTempFile::new().ok()?;
    std::fs::write(&script, [&ours(&["roots", "--format", "gap"])[..], timing].concat()).ok()?;
    let output = Command::new("gap").args(["-q", "-A", "-o", "8g"]).arg(script.path()).output().ok()?;
    let output = String::from_utf8_lossy(&output.stdout);
    let (classes, milliseconds) = output.trim().split_once(' ')?;
    assert_eq!(report["at_q"]["total"], classes, "GAP disagrees");
    Some(milliseconds.parse::<f64>().ok()? / 1000.0)
}

/// The seconds that one thread takes to reduce every antichain to cores: by the compiled rules,
/// and by the direct loop. The two take turns, and must find the same numbers.
fn reduction_seconds(name: &str, runs: usize) -> [f64; 2] {
    let listed =
        Command::new(BINARY).args(["roots", name, "--format", "json"]).output().expect("the binary runs");
    let listed: serde_json::Value = serde_json::from_slice(&listed.stdout).expect("it writes JSON");
    let coefficients = |root: &serde_json::Value| serde_json::from_value(root["coefficients"].clone()).ok();
    let roots: Vec<Vec<i64>> =
        listed["roots"].as_array().into_iter().flatten().filter_map(coefficients).collect();
    let system = RootSystem::new(name).expect("the type exists");
    let rules = RuleSet::builder().text("benchmark", STOP_AT_CORES).build().expect("the rule loads");
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..runs {
        let (start, mut written) = (Instant::now(), Vec::new());
        Characters::new(&system, &rules)
            .cores(true)
            .threads(1)
            .write(Format::Json, &mut written)
            .expect("the checks hold");
        let between = Instant::now();
        let direct = std::hint::black_box(Direct::new(&roots).run());
        times[1].push(between.elapsed().as_secs_f64());
        times[0].push((between - start).as_secs_f64());
        let report: serde_json::Value = serde_json::from_slice(&written).expect("it writes JSON");
        let counted = ["antichains", "abelian"].map(|field| report["cores"][field].as_u64());
        assert_eq!(
            counted,
            [direct.antichains, direct.abelian + direct.nonabelian].map(Some),
            "the direct loop disagrees"
        );
    }
    times.map(median)
}

fn against(value: f64, limit: Option<f64>, unit: &str) -> String {
    limit
        .map(|limit| format!("{limit} {unit}, {}", if value <= limit { "met" } else { "MISSED" }))
        .unwrap_or_default()
}

fn main() {
    // `cargo test --all-targets` runs this too, without the flag and without optimisation.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let sections = [
        ("start", start as fn()),
        ("runs", runs),
        ("workbench", workbench),
        ("rules", rules),
        ("counter", counter),
        ("e8", e8),
        ("groups", groups),
        ("parabolics", parabolics),
        ("records", || measure(&RECORDS)),
        ("kl", kl),
        ("gap", gap),
        ("coxeter", coxeter),
    ];
    let is_named = |name: &str| std::env::args().any(|argument| argument == name);
    let all = !sections.iter().any(|(name, _)| is_named(name));
    sections
        .iter()
        .filter(|(name, _)| all && !["e8", "parabolics", "records", "kl"].contains(name) || is_named(name))
        .for_each(|(_, section)| section());
}

fn rules() {
    println!("\n| TYPE R and TYPE S | rules | direct | ratio | target |\n|---|---|---|---|---|");
    for (name, runs) in [("E7", 21), ("B9", 5), ("A11", 5)] {
        let [compiled, direct] = reduction_seconds(name, runs);
        let verdict = against(compiled / direct, Some(DIRECT_RATIO), "times");
        println!("| {name} | {compiled:.3} s | {direct:.3} s | {:.1} | {verdict} |", compiled / direct);
    }
}

fn start() {
    let [smallest, version] =
        in_turns(["classes A1", "--version"].map(|line| command(BINARY.as_ref(), line)), 501);
    let (ratio, [smallest, version]) = (smallest / version, [smallest, version].map(|time| time * 1000.0));
    let verdict = against(ratio, Some(START_RATIO), "times");
    println!("| start-up | time | `--version` | ratio | target |\n|---|---|---|---|---|");
    println!("| `classes A1` | {smallest:.2} ms | {version:.2} ms | {ratio:.1} | {verdict} |\n");
}

fn beside_baseline(baseline: PathBuf) {
    // The commands run in another folder.
    let baseline = baseline.canonicalize().expect("BASELINE is the path of a binary");
    println!("| run | time | baseline | ratio | target |\n|---|---|---|---|---|");
    for Target { line, runs, .. } in TARGETS {
        let [ours, theirs] = in_turns([command(BINARY.as_ref(), line), command(&baseline, line)], runs);
        let verdict = against(ours / theirs, Some(BASELINE_RATIO), "times");
        println!("| `{line}` | {ours:.3} s | {theirs:.3} s | {:.2} | {verdict} |", ours / theirs);
    }
}

fn runs() {
    if let Some(baseline) = std::env::var_os("BASELINE") {
        return beside_baseline(baseline.into());
    }
    measure(&TARGETS);
}

fn workbench() {
    println!();
    measure(&WORKBENCH);
}

fn measure(targets: &[Target]) {
    println!("| run | time | target | memory | target |\n|---|---|---|---|---|");
    for &Target { line, runs, seconds: time_limit, megabytes: memory_limit } in targets {
        let time = seconds(line, runs);
        let memory = megabytes(line, Duration::from_micros(200))
            .map_or("not measured |".to_owned(), |peak| {
                format!("{peak:.0} MB | {}", against(peak, memory_limit, "MB"))
            });
        println!("| `{line}` | {time:.3} s | {} | {memory} |", against(time, time_limit, "s"));
    }
}

/// Our median seconds and a peer's, if it runs. Each turn is one run of the peer and `runs` of ours,
/// so that a slow spell of the machine falls on both.
fn beside_peer(line: &str, runs: usize, peer: impl Fn() -> Option<f64>) -> Option<(f64, f64)> {
    let turns = (0..5).map(|_| peer().map(|theirs| (seconds(line, runs), theirs)));
    let (ours, theirs) = turns.collect::<Option<(Vec<f64>, Vec<f64>)>>()?;
    Some((median(ours), median(theirs)))
}

fn gap() {
    println!(
        "\n| classes, for all q | time | GAP, for one q | time | ratio | target |\n|---|---|---|---|---|---|"
    );
    for (line, system, q, target) in
        [("classes D5", "D5", "3", Some(GAP_RATIO)), ("classes B4 --p 2", "B4", "4", None)]
    {
        let Some((ours, gap)) = beside_peer(line, 21, || gap_seconds(system, q)) else {
            return println!("GAP did not run, so there is no comparison.");
        };
        let verdict =
            target.map(|ratio| format!("{ratio}, {}", if gap / ours >= ratio { "met" } else { "MISSED" }));
        println!(
            "| `{line}` | {ours:.4} s | {system}({q}) | {gap:.1} s | {:.0} | {} |",
            gap / ours,
            verdict.unwrap_or_default()
        );
    }
}
