//! The jobs that search, in the library: their results as values, their reasons, and cancelling them.

use std::thread;

use quattern::{
    Characters, Classes, Error, Explain, Field, Merge, Points, Progress, RuleCheck, RuleSet, StopKind,
};
use serde_json::to_value;

use crate::common::json;
use crate::values::{assert_stops, system};

fn watched(progress: &Progress) -> RuleSet {
    RuleSet::standard().with_progress(progress)
}

#[test]
fn a_job_outlives_its_inputs() {
    let classes: Classes<'static> = Classes::new(&system("B3"), &RuleSet::standard());
    let characters: Characters<'static> = Characters::new(&system("B3"), &RuleSet::standard());
    let reports = thread::spawn(move || [classes.run().unwrap(), characters.run().unwrap()]).join().unwrap();
    assert_eq!(reports.map(|report| report.total().unwrap().to_string()), ["v⁴ + 8v³ + 16v² + 9v + 1"; 2]);
}

#[test]
fn an_explanation_and_a_check_are_values() {
    let job = Characters::new(&system("F4"), &RuleSet::standard()).antichain(&[12]);
    let explanation = Explain::characters(job).run().unwrap();
    assert!(explanation.is_resolved());
    assert_eq!(to_value(&explanation).unwrap(), json("explain characters F4 --antichain 12"));

    let careless = RuleSet::builder().text("mine", "theory conditions rule cancel on ?f * ?g = 0 => ?f = 0");
    let report = RuleCheck::new(&careless.build().unwrap()).run().unwrap();
    assert_eq!((report.passed(), report.unsound()), (false, vec!["cancel"]));
}

#[test]
fn each_reason_has_its_kind() {
    for (conditions, rule, kind, name) in [
        ("y^2 = x^3 - x", "", StopKind::NoRule, "no_rule"),
        ("x^3 = 2", "", StopKind::Roots, "roots"),
        ("a + b = 1", "rule mine on ?f = 0 => ?f = 0", StopKind::Loop, "loop"),
        (
            "a*b = 1",
            "rule mine on ?f = 0 for ?t in variables(?f) => let ?t = ?t",
            StopKind::UndefinedStep,
            "undefined_step",
        ),
        ("a + b = 1", "rule mine on ?f = 0 => ?f^200 = 0", StopKind::TooLarge, "too_large"),
        ("a + b = 1", "rule mine on ?f = 0 => ?f + 1 = 0", StopKind::StepLimit, "step_limit"),
    ] {
        let rules = RuleSet::builder()
            .greedy(true)
            .text("mine", &format!("theory conditions {rule}"))
            .build()
            .unwrap();
        let report = Points::new(conditions, &rules).run().unwrap();
        let open = &report.unresolved()[0];
        assert_eq!(open.kind(), kind, "{}", open.reason());
        assert_eq!(to_value(open).unwrap()["kind"], name);
    }
}

#[test]
fn every_search_can_be_cancelled() {
    let two = || Field::of_characteristic("2").unwrap();
    assert_stops("classes A16", |progress| Classes::new(&system("A16"), &watched(progress)).run());
    assert_stops("classes C7", move |progress| {
        Classes::new(&system("C7"), &watched(progress)).field(two()).run()
    });
    assert_stops("characters E8", |progress| Characters::new(&system("E8"), &watched(progress)).run());
    assert_stops("characters A40", |progress| {
        Characters::new(&system("A40"), &watched(progress)).antichain(&[796, 797, 798, 799]).run()
    });
    assert_stops("families of A16", |progress| {
        Classes::new(&system("A16"), &watched(progress)).for_each_family(|_| Ok(()))
    });
    assert_stops("families of E8", |progress| {
        Characters::new(&system("E8"), &watched(progress)).for_each_family(|_| Ok(()))
    });
    assert_stops("characters E8", |progress| {
        Explain::characters(Characters::new(&system("E8"), &watched(progress))).run()
    });
    assert_stops("rules check", |progress| RuleCheck::new(&watched(progress)).run());

    let progress = Progress::default();
    progress.cancel();
    assert!(matches!(Points::new("a = b", &watched(&progress)).run(), Err(Error::Cancelled)));
    assert!(matches!(Merge::new(["shard.json"]).progress(&progress).run(), Err(Error::Cancelled)));
}

#[test]
fn a_cancelled_run_leaves_a_checkpoint_that_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let job = |rules: &RuleSet| Classes::new(&system("B7"), rules).threads(1).checkpoint(folder.path());
    let (progress, file) = (Progress::default(), folder.path().join("checkpoint.json"));
    let has_units = || std::fs::read_to_string(&file).is_ok_and(|text| text.contains(r#""done":[[0,"#));
    let outcome = thread::scope(|scope| {
        let running = scope.spawn(|| job(&watched(&progress)).run());
        while !has_units() && !running.is_finished() {
            thread::sleep(std::time::Duration::from_millis(5));
        }
        progress.cancel();
        running.join().unwrap()
    });
    // A machine that is fast enough finishes before the first save.
    assert!(matches!(outcome, Err(Error::Cancelled)) == has_units());
    let (resumed, whole) = (job(&RuleSet::standard()).run().unwrap(), json("classes B7"));
    assert_eq!(to_value(resumed.total()).unwrap(), whole["total"]);
}

/// On the command line, `10` is the coefficients of the first root of B2. As a number it is no root.
#[test]
fn the_numbers_of_a_support_are_never_read_as_coefficients() {
    let explain = || Explain::classes(Classes::new(&system("B2"), &RuleSet::standard()));
    assert!(matches!(explain().support(&[10]).run(), Err(Error::Input(_))));
    let [numbered, written] = [explain().support(&[4, 1, 4]), explain().written_support("a1+2a2, 10")]
        .map(|explain| to_value(explain.run().unwrap()).unwrap());
    assert_eq!(numbered, written);
}
