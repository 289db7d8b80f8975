//! `kl`, `lusztig`, `verify` and `rules diff` in the library: their results as values, and cancelling them.
//! The faults of an input are values too.

use std::sync::mpsc;
use std::time::Duration;

use crate::common::json;
use quattern::{
    CoxeterGroup, Error, Field, Job, KazhdanLusztig, Lusztig, Points, Progress, RootSystem, RuleDiff,
    RuleSet, Verify,
};
use serde_json::{Value, to_value};

pub fn system(name: &str) -> RootSystem {
    RootSystem::new(name).unwrap()
}

fn kl(name: &str) -> KazhdanLusztig<'static> {
    KazhdanLusztig::new(&CoxeterGroup::new(name).unwrap())
}

fn lusztig(name: &str) -> Lusztig<'static> {
    Lusztig::new(&system(name))
}

fn verify(name: &str, q: &str, rules: &RuleSet) -> Verify<'static> {
    Verify::new(&system(name), rules, Field::of_order(q).unwrap())
}

#[test]
fn kazhdan_lusztig_polynomials() {
    let pair = kl("A3").pair(&[2], &[2, 3, 1, 2]).run().unwrap();
    assert_eq!(to_value(&pair).unwrap(), json("kl A3 --y 2 --x 2,3,1,2"));
    assert_eq!((pair.x().map(<[_]>::len), pair.distinct()), (Some(4), None));
    assert_eq!(pair.polynomials().collect::<Vec<_>>(), [(&[2][..], vec!["1".to_owned(); 2])]);
    assert_eq!(kl("A3").element(&[2, 3, 1, 2]).run().unwrap().polynomials().count(), 14);
    let all = kl("A3").run().unwrap();
    assert_eq!((all.x(), all.distinct(), all.polynomials().count()), (None, Some(2), 0));
}

#[test]
fn lusztigs_formula() {
    let survey = lusztig("A5").run().unwrap();
    assert_eq!(to_value(&survey).unwrap(), json("lusztig A5"));
    assert_eq!(
        (survey.sizes().unwrap().0, survey.h1().as_deref(), survey.dimension()),
        (120, Some("3"), None)
    );
    assert!(survey.hypotheses()[0].contains("h = 6"));
    assert_eq!(lusztig("A5").sizes(true).run().unwrap().h1(), None);
    let simple = lusztig("A2").weight("p-2, p-2").run().unwrap();
    assert_eq!((simple.sizes(), simple.h1().as_deref()), (None, Some("1")));
}

#[test]
fn verification() {
    let rules = RuleSet::standard();
    let whole = verify("B2", "2", &rules).only(Job::Classes).run().unwrap();
    assert_eq!(to_value(&whole).unwrap(), json("verify B2 --q 2 --only classes"));
    assert_eq!([Job::Classes, Job::Characters].map(|job| whole.direct_total(job)), [Some("10"), None]);
    let sample = verify("F4", "5", &rules).sample(3).run().unwrap();
    assert_eq!(to_value(&sample).unwrap(), json("verify F4 --q 5 --sample 3"));
    assert!(sample.agrees() && sample.is_complete());
}

#[test]
fn a_comparison_of_rules() {
    let weak = RuleSet::builder().without("nonabelian_core").without("orbit_method").build().unwrap();
    let diff: RuleDiff<'static> = RuleDiff::new(&system("D4"), &weak, &RuleSet::standard());
    let report = diff.only(Job::Characters).run().unwrap();
    let (before, after) = report.reports(Job::Characters).unwrap();
    assert!(!before.is_complete() && after.is_complete() && report.is_complete() && !report.contradicts());
    assert!(report.reports(Job::Classes).is_none());
    assert_eq!(to_value(&report).unwrap()["diffs"][0]["before"]["unresolved"], Value::from(1));
}

#[test]
fn the_faults_of_rules() {
    let builder = RuleSet::builder().text("mine", "# α\r\ntheory cores").without("postpones");
    let faults = builder.clone().checked().unwrap_err();
    let [placed, unplaced] = faults.list() else { panic!("{faults}") };
    assert_eq!((placed.file(), placed.start(), placed.end()), (Some("mine"), Some((2, 8)), Some((2, 13))));
    assert_eq!((placed.message(), placed.help()), ("unknown theory `cores`", Some("did you mean `core`?")));
    assert_eq!(
        (unplaced.file(), unplaced.start(), unplaced.help()),
        (None, None, Some("did you mean `postpone`?"))
    );
    assert_eq!(Error::from(faults).to_string(), builder.build().unwrap_err().to_string());
    let absent = RuleSet::builder().file("absent.rules").checked().unwrap_err();
    assert!(absent.list()[0].message().starts_with("cannot read absent.rules"));
}

#[test]
fn every_fault_is_a_value_even_if_it_is_not_shown() {
    let faults = RuleSet::builder().text("mine", &"theory x\n".repeat(103)).checked().unwrap_err();
    assert_eq!(faults.list().len(), 103);
    assert!(faults.to_string().ends_with("\n\nerror: 3 more in mine"));
}

#[test]
fn the_faults_of_conditions() {
    let rules = RuleSet::standard();
    let faults = Points::checked("α ≠ 0, α/b = 1, c", &rules).unwrap_err();
    let starts: Vec<_> = faults.list().iter().map(|fault| fault.start()).collect();
    assert_eq!(starts, [Some((1, 8)), Some((1, 17))]);
    assert!(Points::checked("α ≠ 0", &rules).unwrap().run().unwrap().is_complete());
}

/// Starts a job that would take very long, and cancels it a little after it has reached some stage.
pub fn assert_stops<T>(stage: &str, job: impl FnOnce(&Progress) -> Result<T, Error> + Send + 'static) {
    let (progress, (sender, outcome)) = (Progress::default(), mpsc::channel());
    let watched = progress.clone();
    std::thread::spawn(move || sender.send(job(&watched).map(drop)));
    let wait = |milliseconds| outcome.recv_timeout(Duration::from_millis(milliseconds));
    while !progress.stage().ends_with(stage) {
        assert!(matches!(wait(1), Err(mpsc::RecvTimeoutError::Timeout)), "it has ended before `{stage}`");
    }
    assert!(wait(30).is_err(), "it has ended in `{stage}`");
    progress.cancel();
    assert!(matches!(wait(10_000), Ok(Err(Error::Cancelled))), "it has gone on in `{stage}`");
}

const PLENTY: u64 = 1 << 40;

#[test]
fn listing_an_interval_can_be_cancelled() {
    assert_stops("alcoves", |progress| lusztig("E7").sizes(true).memory(PLENTY).progress(progress).run());
    assert_stops("kl E8", |progress| kl("E8").memory(PLENTY).progress(progress).run());
}

#[test]
fn the_recursion_can_be_cancelled() {
    assert_stops("lusztig D6", |progress| lusztig("D6").memory(PLENTY).progress(progress).run());
}

fn watched(progress: &Progress) -> RuleSet {
    RuleSet::builder().progress(progress).build().unwrap()
}

#[test]
fn the_direct_counts_can_be_cancelled() {
    for (job, stage) in [(Job::Classes, "classes in the group"), (Job::Characters, "characters in the group")]
    {
        assert_stops(stage, move |progress| verify("A9", "2", &watched(progress)).only(job).threads(1).run());
    }
}

#[test]
fn a_sample_can_be_cancelled() {
    assert_stops("sample of E7", |progress| verify("E7", "7", &watched(progress)).sample(5000).run());
}

#[test]
fn a_comparison_can_be_cancelled() {
    assert_stops("characters A14", |progress| {
        RuleDiff::new(&system("A14"), &watched(progress), &watched(progress)).only(Job::Characters).run()
    });
}
