//! `snapshot`: what is pinned, and what a change of the rules is seen to do to it.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json as value};

use crate::common::{Output, assert_refused, run, run_with_rules};
use crate::workbench::LEGLESS;

const TIES: [&str; 2] = ["--rules", "rules/examples/other-ties.rules"];

fn snapshot(verb: &str, folder: &Path, options: &[&str]) -> Output {
    run(&[&["snapshot", verb, folder.to_str().unwrap()], options].concat())
}

fn contents(folder: &Path) -> BTreeMap<String, String> {
    let entries = folder.read_dir().unwrap().map(Result::unwrap);
    entries
        .map(|entry| {
            (entry.file_name().into_string().unwrap(), std::fs::read_to_string(entry.path()).unwrap())
        })
        .collect()
}

fn recorded(options: &[&str]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(snapshot("record", folder.path(), options).status, 0);
    folder
}

/// The rows of a check that differ.
fn changes(report: &Value) -> Vec<&Value> {
    report["snapshots"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|row| row["change"]["differs_in"] != "nothing")
        .collect()
}

#[test]
fn there_is_a_file_for_each_type_job_and_prime_on_any_number_of_threads() {
    let [one, three] = ["1", "3"].map(|jobs| contents(recorded(&["--on", "A2,G2", "--jobs", jobs]).path()));
    assert_eq!(one, three);
    let names = [
        "A2-characters-good",
        "A2-classes-good",
        "G2-characters-good",
        "G2-characters-p2",
        "G2-characters-p3",
        "G2-classes-good",
        "G2-classes-p2",
        "G2-classes-p3",
    ];
    assert!(one.keys().map(|name| name.strip_suffix(".snapshot").unwrap()).eq(names));
    // The Heisenberg group has q² linear characters, and q - 1 of degree q.
    let text = &one["A2-characters-good.snapshot"];
    assert!(text.contains("total: v^2 + 3*v + 1\ndegree 1: v^2 + 2*v + 1\ndegree q: v\n"), "{text}");
    assert!(text.contains("[antichain {3}]\ncount: v of degree q\nχ^{a3} | v | q | {1} | {2} |"), "{text}");
}

#[test]
fn other_families_are_told_from_other_counts_and_can_be_accepted() {
    let folder = recorded(&["--on", "B3"]);
    let (path, pinned) = (folder.path(), contents(folder.path()));
    let wrong = run_with_rules(&["snapshot", "check", path.to_str().unwrap()], LEGLESS);
    let report = wrong.json();
    let [row] = changes(&report)[..] else { panic!("{report}") };
    let of =
        |list: &Value| list.as_array().unwrap().iter().map(|entry| entry["of"].clone()).collect::<Value>();
    assert_eq!(
        (wrong.status, &row["file"], &row["change"]["differs_in"]),
        (1, &value!("B3-characters-good.snapshot"), &value!("counts"))
    );
    assert_eq!(of(&row["change"]["counts"]), value!(["total", "degree q", "degree q^2"]));
    assert_eq!(
        (of(&row["change"]["families"]), &row["change"]["families"][0]["count_differs"]),
        (value!(["antichain {6, 7}"]), &value!(true))
    );

    // A later check that finds nothing takes back what that one has left.
    assert_eq!((snapshot("check", path, &[]).status, contents(path)), (0, pinned.clone()));
    assert!(snapshot("accept", path, &[]).stdout.contains("nothing to accept"));

    let other = snapshot("check", path, &TIES);
    assert!(
        other.status == 1 && other.stdout.contains("characters B3: only the families differ"),
        "{}",
        other.stdout
    );
    assert!(pinned.iter().all(|(name, text)| contents(path)[name] == *text));
    assert_eq!(snapshot("accept", path, &[]).status, 0);
    assert_eq!([snapshot("check", path, &TIES).status, snapshot("check", path, &[]).status], [0, 1]);
    assert_eq!([snapshot("accept", path, &TIES).status, snapshot("check", path, &TIES).status], [0, 0]);
}

#[test]
fn counts_alone_do_not_see_a_tie_break_but_see_what_is_unresolved() {
    let folder = recorded(&["--on", "B3", "--on", "D4", "--counts-only"]);
    assert_eq!(snapshot("check", folder.path(), &TIES).status, 0);
    let open = snapshot(
        "check",
        folder.path(),
        &["--without", "nonabelian_core", "--without", "orbit_method", "--format", "json"],
    );
    let report = open.json();
    assert_eq!((open.status, changes(&report).len()), (1, 2));
    assert!(
        changes(&report).iter().all(|row| row["type"] == "D4" && row["change"]["differs_in"] == "resolved")
    );
}

#[test]
fn a_rule_that_spoils_only_the_list_changes_a_count() {
    let folder = recorded(&["--on", "D4", "--only", "characters"]);
    let rule = "theory quattern  rule drop for γ in S \\ Z where central(γ), sum(γ) => kernel γ";
    let failed = run_with_rules(&["snapshot", "check", folder.path().to_str().unwrap()], rule);
    assert!(failed.status == 1 && failed.json()["snapshots"][0]["failure"].is_string(), "{}", failed.stdout);

    let folder = recorded(&["--on", "A2", "--only", "classes"]);
    let rule = "theory orbit  rule blind for e in row where listing => zero | parameter";
    let listed = run_with_rules(&["snapshot", "check", folder.path().to_str().unwrap()], rule);
    assert!(listed.status == 1 && listed.stderr.contains("a count has changed"), "{}", listed.stdout);
}

#[test]
fn a_snapshot_needs_no_other_file_and_survives_an_editor() {
    let (folder, elsewhere) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let roots = elsewhere.path().join("mine.roots");
    std::fs::write(&roots, "# Mine: [x]\nsystem B3\n").unwrap();
    assert_eq!(
        snapshot("record", folder.path(), &["--on", roots.to_str().unwrap(), "--labelling", "chevie"]).status,
        0
    );
    drop(elsewhere);
    for (name, text) in contents(folder.path()) {
        std::fs::write(folder.path().join(name), format!("\u{FEFF}{}", text.replace('\n', " \r\n"))).unwrap();
    }
    assert_eq!(snapshot("check", folder.path(), &[]).status, 0);
}

#[test]
fn a_snapshot_of_format_1_opens_and_a_damaged_one_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let (out, file) = (folder.path().to_str().unwrap(), folder.path().join("a.snapshot"));
    assert_refused(&["snapshot", "check", out], "no snapshot");
    let text = "quattern snapshot: 1\ntype: A1\nlabelling: bourbaki\njob: classes\nprime: good\nfamilies: yes\n\
        [counts]\ntotal: v + 1\ncentraliser q: v + 1\n[centraliser q]\n1 | v | a1*e1\n1 | 1 | 0\n[end]\n";
    let status = |text: &str| {
        std::fs::write(&file, text).unwrap();
        snapshot("check", folder.path(), &[]).status
    };
    assert_eq!(
        [text, &text.replace("q: v + 1", "q: v + 2"), &text.replace("1 | 1 | 0\n", "")].map(status),
        [0, 1, 1]
    );
    let damaged = [
        text[..text.len() - 6].to_owned(),
        text.replace("snapshot: 1", "snapshot: 2"),
        text.replace("prime: good", "prime: 4"),
        text.replace("A1", "../A1"),
        text.replace("total", "total: 1\ntotal"),
        text.replace("[counts]", "<<<<<<< ours\n[counts]"),
        text.replace("families: yes", "families: no"),
        text.replace("[counts]", "[counts]\nto do: ask"),
        text.replace("1 | 1 | 0", "\u{1b}[32m1 | 1 | 0"),
        String::new(),
    ];
    assert_eq!(damaged.each_ref().map(|text| status(text)), [2; 10]);
    assert_refused(&["snapshot", "record", out, "--on", "x = 1"], "only types can be pinned");
}
