//! The speed targets, measured on the release binary as a user runs it, beside GAP.
//!
//! `cargo bench` prints the table of docs/performance.md. It needs Linux for the peak memory and
//! `gap` on the PATH for the comparison, and leaves out whichever it cannot have.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const BINARY: &str = env!("CARGO_BIN_EXE_quattern");
const GAP_RATIO: f64 = 300.0;

struct Target {
    line: &'static str,
    runs: usize,
    seconds: Option<f64>,
    megabytes: Option<f64>,
}

const fn target(line: &'static str, runs: usize, seconds: Option<f64>, megabytes: Option<f64>) -> Target {
    Target { line, runs, seconds, megabytes }
}

const TARGETS: [Target; 6] = [
    target("classes A1", 101, Some(0.02), None),
    target("classes E6", 31, Some(0.15), Some(50.0)),
    target("classes B7", 5, Some(10.0), Some(300.0)),
    target("classes E8 --term 7", 5, Some(10.0), Some(300.0)),
    target("classes B7 --families", 3, None, None),
    target("characters C4", 101, None, None),
];

fn command(line: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(line.split(' ')).args(["--jobs", "2"]).stdout(Stdio::null());
    command
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median time of a whole process, from its start to its exit.
fn seconds(line: &str, runs: usize) -> f64 {
    let once = |_| {
        let start = Instant::now();
        assert!(command(line).status().expect("the binary runs").success(), "{line} is not complete");
        start.elapsed().as_secs_f64()
    };
    median((0..runs).map(once).collect())
}

/// The kernel's high-water mark of resident memory, read until the process ends, in a run of its own.
fn megabytes(line: &str) -> Option<f64> {
    let mut child = command(line).spawn().ok()?;
    let mut peak = None;
    while child.try_wait().ok()?.is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<f64>().ok());
        peak = kilobytes.map(|kilobytes| kilobytes * 1024.0 / 1e6).or(peak);
        std::thread::sleep(Duration::from_micros(200));
    }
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
    println!("| run | time | target | memory | target |\n|---|---|---|---|---|");
    for Target { line, runs, seconds: time_limit, megabytes: memory_limit } in TARGETS {
        let time = seconds(line, runs);
        let memory = megabytes(line).map_or("not measured |".to_owned(), |peak| {
            format!("{peak:.0} MB | {}", against(peak, memory_limit, "MB"))
        });
        println!("| `{line}` | {time:.3} s | {} | {memory} |", against(time, time_limit, "s"));
    }
    let ours = seconds("classes D5", 101);
    match (0..3).map(|_| gap_seconds("D5", "3")).collect::<Option<Vec<f64>>>().map(median) {
        Some(gap) => {
            let verdict = if gap / ours >= GAP_RATIO { "met" } else { "MISSED" };
            println!(
                "\n`classes D5`: {ours:.4} s. GAP on D5(3): {gap:.2} s. Ratio {:.0} (target {GAP_RATIO}, {verdict}).",
                gap / ours
            );
        }
        None => println!("\n`classes D5`: {ours:.4} s. GAP did not run, so there is no comparison."),
    }
}
