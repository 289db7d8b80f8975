//! Text output and error messages, as users see them.
//!
//! The numbers in these snapshots are checked elsewhere: totals and parts in `published.rs` and
//! `groups.rs`, and representatives in `families.rs`.

use crate::common::{run, run_line};

#[test]
fn results_by_type() {
    let small = ["A1", "A2", "A3", "B2", "G2", "B3", "C3"].map(|system| (system, "--families"));
    let larger = ["A4", "B4", "C4", "D4", "F4", "D5"].map(|system| (system, ""));
    for (system, flags) in small.into_iter().chain(larger) {
        let lines = [format!("classes {system} {flags}"), format!("characters {system} --cores {flags}")];
        let transcript = lines.map(|line| format!("$ quattern {}\n{}", line.trim(), run_line(&line).stdout));
        insta::assert_snapshot!(system, transcript.join("\n"));
    }
}

#[test]
fn other_commands() {
    let lines = [
        "roots G2 --commutators",
        "roots A2 --q 4 --format gap",
        "classes B3 --within 2,3 --modulo 9 --acting 2 --q 3",
        "classes D5 --without linear",
        "characters F4 --antichain 12 --families --q 5",
        "characters F4 --antichain 11,12,13 --families --q 3",
        "characters A2 --q 3 --table",
        "classes E6 --total-only",
        "classes G2 --p 2 --families",
        "characters B2 --q 4 --families",
        "count a^2+a=1 --q 8",
        "count a^2=1",
        "count a^3=2",
    ];
    insta::assert_snapshot!(
        lines.map(|line| format!("$ quattern {line}\n{}", run_line(line).stdout)).join("\n")
    );
}

/// One file is one test. Each must be refused, with all of its faults.
#[test]
fn broken_files() {
    insta::glob!("cases/*/*", |path| {
        let path = path
            .strip_prefix(std::fs::canonicalize(env!("CARGO_MANIFEST_DIR")).unwrap())
            .unwrap()
            .to_str()
            .unwrap();
        let output = if path.ends_with(".rules") {
            run(&["classes", "A2", "--rules", path])
        } else {
            run(&["roots", path])
        };
        assert_eq!((output.status, output.stdout.as_str()), (2, ""));
        insta::assert_snapshot!(output.stderr);
    });
}
