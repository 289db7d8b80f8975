//! What is too large ends with its reason, and never with a crash or in silence.

use quattern::{Points, Progress, RootSystem, RuleSet, StopKind};

use crate::common::{assert_refused, json, run, run_line, run_with_rules};

fn kind(conditions: &str) -> Option<StopKind> {
    let report = Points::new(conditions, &RuleSet::standard()).run().unwrap();
    report.unresolved().first().map(|open| open.kind())
}

#[test]
fn a_quotient_that_is_too_long_is_not_taken_for_none() {
    assert_eq!(run(&["count", "(a^127-1)*(b+c+d+e+1)^6 = 0"]).status, 3);
    // a - 1 divides, so the guard is false, and the rule must not be taken to apply.
    let rules = "theory conditions rule empty on ?f != 0 for ?t in variables(?f) \
        where degree(?f, ?t) = 127, not divides(?t - 1, ?f) => 1 = 0";
    let without = ["--without", "quadratic", "--without", "rational_root"];
    let output = run_with_rules(&[&["count", "(a^127-1)*(b+c+d+e+1)^6 != 0"][..], &without].concat(), rules);
    assert_eq!((output.status, &output.json()["unresolved"][0]["kind"]), (3, &"too_large".into()));
}

#[test]
fn the_work_in_guards_counts_against_the_limit() {
    let rules = "theory conditions rule idle on ?f = 0 for ?i in 1..900, ?j in 1..900 \
        where terms((?f + ?i)^8 * (?f + ?j)^8) = 0 => ?f = 0";
    let output = run_with_rules(&["count", "a + b + c = 1"], rules);
    assert_eq!((output.status, &output.json()["unresolved"][0]["kind"]), (3, &"work_limit".into()));
}

#[test]
fn a_number_in_a_rule_cannot_grow_without_end() {
    let squares: String = (1..32).map(|i| format!(", ?n{i} in {{?n{0} * ?n{0}}}", i - 1)).collect();
    let rules =
        format!("theory conditions rule vast on ?f = 0 for ?n0 in {{3}}{squares} where ?n31 = 0 => ?f = 0");
    assert_eq!(run_with_rules(&["count", "a = 1"], &rules).json()["unresolved"][0]["kind"], "too_large");
}

#[test]
fn too_many_cases_are_unresolved_and_no_bad_input() {
    // The modulus is 4 · 1009 · 1013.
    let conditions = "a^2 + 1009*1013*b^2 = 1";
    assert_eq!((kind(conditions), run(&["count", conditions]).status), (Some(StopKind::TooLarge), 3));
    // -1009 · 1013 is 2 modulo 7, which is a square.
    assert_eq!(json(&format!("count {} --q 7", conditions.replace(' ', "")))["at_q"]["total"], "6");
    assert_eq!(kind("a^31 = 1, b^29 = 1, c^37 = 1, d^41 = 1"), Some(StopKind::TooLarge));
}

#[test]
fn a_search_keeps_to_its_memory() {
    assert_eq!(json("characters E7 --memory 200M"), json("characters E7"));
    for job in ["classes B8", "characters A13", "classes A13 --total-only"] {
        assert_refused(
            &format!("{job} --memory 1k").split(' ').collect::<Vec<_>>(),
            "does not fit in 1.0 kB",
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_default_memory_is_within_ulimit() {
    let limited = |job| crate::common::run_in_shell(&format!("ulimit -v 1048576; exec \"$Q\" {job}"));
    let output = limited("kl A8 --all");
    assert!(
        output.status == 2 && output.stderr.contains("what `ulimit` leaves room for"),
        "{}",
        output.stderr
    );
    assert_eq!(limited("classes E6").stdout, run_line("classes E6").stdout);
}

#[test]
fn a_job_knows_its_size_before_it_starts() {
    // The Catalan numbers of the types.
    for (job, antichains) in
        [("classes E8", 25_080.0), ("characters A13", 2_674_440.0), ("characters A40", 1.0113e22)]
    {
        let text = run_line(&format!("{job} --dry-run")).stdout;
        let estimate: f64 = text.split_once("about ").unwrap().1.split(' ').next().unwrap().parse().unwrap();
        assert!((0.65..1.5).contains(&(estimate / antichains)), "{text}");
        assert_eq!(text.contains("too large to finish"), antichains > 1e20);
    }
    let progress = Progress::default();
    let rules = RuleSet::standard().with_progress(&progress);
    quattern::Classes::new(&RootSystem::new("A3").unwrap(), &rules).term(1).run().unwrap();
    assert_eq!(progress.size().unwrap(), "classes A3 searches 3 roots, which have about 5 antichains");
}
