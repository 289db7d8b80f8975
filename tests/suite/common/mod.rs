//! Helpers for the integration tests.

pub mod coxeter;
pub mod field;
pub mod formulas;
pub mod group;

use std::cell::Cell;
use std::process::Command;

use proptest::strategy::Strategy;
use serde_json::Value;

/// With these options every nonabelian core at a good prime stays open.
pub const NO_CORES: &str = "--without nonabelian_core --without orbit_method";

pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn of(command: &mut Command) -> Output {
        let output = command.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Output { status: output.status.code().expect("no signal"), stdout, stderr }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("not JSON: {}{}", self.stdout, self.stderr))
    }
}

/// Runs the binary in the project's folder.
pub fn run(arguments: &[&str]) -> Output {
    Output::of(
        Command::new(env!("CARGO_BIN_EXE_quattern")).current_dir(env!("CARGO_MANIFEST_DIR")).args(arguments),
    )
}

/// Runs a command line whose arguments hold no spaces.
pub fn run_line(line: &str) -> Output {
    run(&line.split_whitespace().collect::<Vec<_>>())
}

/// The JSON of a run that must be complete.
pub fn json(line: &str) -> Value {
    let output = run_line(&format!("{line} --format json"));
    assert_eq!(output.status, 0, "{line}: {}", output.stderr);
    output.json()
}

/// Runs with one more rule file, asking for JSON.
pub fn run_with_rules(arguments: &[&str], rules: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.rules");
    std::fs::write(&path, rules).unwrap();
    run(&[arguments, &["--rules", path.to_str().unwrap(), "--format", "json"]].concat())
}

/// The coefficients of a polynomial in JSON.
pub fn coefficients(polynomial: &Value) -> Vec<i64> {
    polynomial.as_array().unwrap().iter().map(|c| c.as_str().unwrap().parse().unwrap()).collect()
}

/// The coefficients may be fractions.
pub fn value_at(polynomial: &Value, q: i64) -> i64 {
    formulas::polynomial_at(polynomial, q).to_integer().try_into().unwrap()
}

pub fn texts(list: &Value) -> impl DoubleEndedIterator<Item = &str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap())
}

/// What GAP prints for some statements about the exported group `U`.
pub fn gap(system: &str, q: i64, statements: &str) -> String {
    let script = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &script,
        run_line(&format!("roots {system} --q {q} --format gap")).stdout + statements + " QUIT;",
    )
    .unwrap();
    let output = Command::new("gap")
        .args(["-q", "-A"])
        .arg(script.path())
        .stdin(std::process::Stdio::null())
        .output()
        .unwrap();
    String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).trim().to_owned()
}

pub fn numbers(list: &Value) -> Vec<usize> {
    list.as_array().unwrap().iter().map(|n| n.as_u64().unwrap() as usize).collect()
}

/// The numbers in a set such as `{1, 7..24}`, or in a label.
pub fn roots_in<C: FromIterator<usize>>(text: &str) -> C {
    let runs = text.split(|c: char| !c.is_ascii_digit() && c != '.').filter(|run| !run.is_empty());
    runs.flat_map(|run| {
        let (first, last) = run.split_once("..").unwrap_or((run, run));
        first.parse().unwrap()..=last.parse().unwrap()
    })
    .collect()
}

/// The parts of a report, as the exponent of q and the coefficients.
pub fn parts(report: &Value) -> Vec<(u64, Vec<i64>)> {
    let parts = report["parts"].as_array().unwrap().iter();
    parts.map(|part| (part["q"].as_u64().unwrap(), coefficients(&part["count"]))).collect()
}

/// The parts at one q, as `[log_p, count]`.
pub fn parts_at_q(report: &Value) -> Vec<[u64; 2]> {
    let parts = report["at_q"]["parts"].as_array().unwrap().iter();
    parts
        .map(|part| [part["log_p"].as_u64().unwrap(), part["count"].as_str().unwrap().parse().unwrap()])
        .collect()
}

/// Every vector of a length with entries below a bound.
pub fn vectors(length: usize, bound: i64) -> impl Iterator<Item = Vec<i64>> {
    (0..bound.pow(length as u32)).map(move |n| (0..length as u32).map(|i| n / bound.pow(i) % bound).collect())
}

/// Every subset of the numbers below n, beginning with the empty one.
pub fn subsets(n: usize) -> impl Iterator<Item = Vec<usize>> {
    vectors(n, 2).map(|chosen| (0..chosen.len()).filter(|&i| chosen[i] == 1).collect())
}

/// Roots or nodes that are numbered from 0, as an option takes them.
pub fn list_from_1(places: &[usize]) -> String {
    places.iter().map(|place| (place + 1).to_string()).collect::<Vec<_>>().join(",")
}

/// The coefficients of qⁿ in v.
pub fn power_of_q(n: usize) -> Vec<i64> {
    (0..n as i64).fold(vec![1], |mut row, k| {
        row.push(row[k as usize] * (n as i64 - k) / (k + 1));
        row
    })
}

/// Property tests are seeded, so that every run tries the same cases.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(20_261_221);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

/// A property test with a floor. `test` panics on a fault, and says whether the case had something to compare.
/// At least `floor` of the cases must have.
pub fn with_floor<S: Strategy>(floor: u32, cases: u32, strategy: S, test: impl Fn(S::Value) -> bool) {
    let compared = Cell::new(0);
    let outcome = proptest::test_runner::TestRunner::new(seeded(cases)).run(&strategy, |case| {
        compared.set(compared.get() + u32::from(test(case)));
        Ok(())
    });
    outcome.unwrap_or_else(|error| panic!("{error}"));
    println!("{} of {cases} cases had something to compare", compared.get());
    assert!(compared.get() >= floor);
}

/// Runs a line of `sh` in which `"$Q"` is the binary, for what only a shell can set up.
#[cfg(unix)]
pub fn run_in_shell(line: &str) -> Output {
    Output::of(Command::new("sh").env("Q", env!("CARGO_BIN_EXE_quattern")).args(["-c", line]))
}

/// Asserts that a command is refused with some words, and writes no result.
pub fn assert_refused(arguments: &[&str], words: &str) {
    let Output { status, stdout, stderr } = run(arguments);
    assert!(status == 2 && stdout.is_empty() && stderr.contains(words), "{arguments:?}: {stderr}");
}
