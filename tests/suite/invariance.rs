//! Results do not depend on signs, on the enumeration, on the labelling or on threads.

use std::collections::BTreeMap;

use crate::common::group::Group;
use crate::common::{json, run_line, seeded};
use proptest::prelude::*;
use quattern::{Characters, Classes, Count, RootSystem, RuleSet};

type Parts = BTreeMap<usize, Count>;

/// The classes by centraliser order, and the characters by degree, if they resolve.
fn results(system: &RootSystem, rules: &RuleSet) -> [Option<Parts>; 2] {
    [Classes::new(system, rules).run(), Characters::new(system, rules).run()].map(|report| {
        let report = report.unwrap();
        assert_eq!(report.excluded_primes(), [0u64; 0]);
        let parts = report.parts().iter().map(|part| (part.q_exponent(), part.count().clone()));
        report.is_complete().then(|| parts.collect())
    })
}

/// An `enumeration` statement in which each next root is the one that a choice picks from those
/// whose summands have all been listed.
fn enumeration(system: &str, choices: &[usize]) -> String {
    let (group, table) = (Group::new(system, 2), json(&format!("roots {system}")));
    let (mut waiting, mut text): (Vec<usize>, _) = ((0..group.dimension).collect(), "enumeration".to_owned());
    for choice in &choices[..group.dimension] {
        let ready = |c: &usize| {
            !waiting.iter().any(|&a| (0..*c).any(|b| group.bracket(a, b).is_some_and(|sum| sum.0 == *c)))
        };
        let ready: Vec<usize> = waiting.iter().copied().filter(ready).collect();
        let root = ready[choice % ready.len()];
        waiting.retain(|&other| other != root);
        text += &format!(" {}", table["roots"][root]["label"].as_str().unwrap());
    }
    text
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn signs_and_enumerations(
        system in prop::sample::select(vec!["G2", "B3", "C3", "A4", "B4", "C4", "D4", "F4", "D5", "B2xA2", "roots/diamonds.roots"]),
        choices in prop::collection::vec(0..60usize, 24),
        negated in prop::collection::vec(0..24usize, 1..12),
    ) {
        let (rules, standard) = (RuleSet::standard(), RootSystem::new(system).unwrap());
        let head = std::fs::read_to_string(system).unwrap_or_else(|_| format!("system {system}"));
        let negated: Vec<String> = negated.iter().map(|n| (n % standard.root_count() + 1).to_string()).collect();
        let text = format!("{head}\n{}\nnegate {}", enumeration(system, &choices), negated.join(", "));
        let found = results(&RootSystem::from_text("shuffled", &text).unwrap(), &rules);
        prop_assert!(found.iter().all(Option::is_some));
        prop_assert_eq!(found, results(&standard, &rules));
    }
}

#[test]
fn the_papers_table_of_f4() {
    assert_eq!(json("classes roots/f4-paper.roots")["parts"], json("classes F4")["parts"]);
    let [theirs, ours] =
        ["roots/f4-paper.roots", "F4"].map(|system| json(&format!("roots {system} --commutators")));
    assert_eq!(theirs["roots"], ours["roots"]);
    // Its signs are those that the extraspecial pairs give.
    assert_eq!(theirs["commutators"], ours["commutators"]);
}

/// The table is rebuilt from its bilinear factors, so this also tests the higher ones.
#[test]
fn a_supplied_table_is_printed_as_it_was_given() {
    let relations = |text: &str| -> Vec<String> {
        text.lines().map(|line| line.trim().to_owned()).filter(|line| line.starts_with('[')).collect()
    };
    let printed = run_line("roots roots/f4-paper.roots --commutators").stdout;
    assert_eq!(relations(&printed), relations(include_str!("../../roots/f4-paper.roots")));
}

#[test]
fn labellings_and_aliases() {
    let pairs = [
        ("B1", "A1"),
        ("C1", "A1"),
        ("C2", "B2"),
        ("D2", "A1xA1"),
        ("D3", "A3"),
        ("f_4", "F4"),
        ("A2xB2", "b2×a2"),
    ];
    let relabelled =
        [("B4 --labelling chevie", "B4"), ("C4 --labelling chevie", "C4"), ("D5 --labelling chevie", "D5")];
    for (one, other) in pairs.into_iter().chain(relabelled) {
        assert_eq!(
            json(&format!("classes {one}"))["parts"],
            json(&format!("classes {other}"))["parts"],
            "{one}"
        );
    }
    assert_eq!(json("classes D3 --q 2")["at_q"]["total"], "16");
    assert_eq!(json("roots B3 --labelling chevie")["roots"][8]["label"], "221");
}

#[test]
fn threads() {
    for line in [
        "classes B5 --families",
        "classes D6 --without linear --format json",
        "characters E6 --families --cores",
        "characters D6 --p 2 --without twist_form",
        "characters D4 --q 2 --table",
        "classes B4 --p 2 --families",
        "classes F4 --p 2 --without image",
        "characters F4 --radical 2 --families",
        "classes free.roots --families",
    ] {
        let [one, others @ ..] = [1, 2, 7].map(|n| run_line(&format!("{line} --jobs {n}")).stdout);
        assert!(one.len() > 1000 && others.iter().all(|other| *other == one), "{line}");
    }
}

#[test]
fn other_tie_breaks() {
    for job in ["E7", "B7", "E8 --antichain 65,69,73,82", "E8 --antichain 66,68,69,77"] {
        let [standard, other] = ["", "--rules rules/examples/other-ties.rules"]
            .map(|rules| json(format!("characters {job} --cores {rules}").trim_end()));
        assert_eq!(standard["parts"], other["parts"], "{job}");
        assert!(other["assumes"].as_array().unwrap().contains(&"arm_and_leg".into()), "{job}");
    }
}

/// Kept equations and counts that are put off are needed only in E7. This has them everywhere.
#[test]
fn equations_that_are_kept_unsolved() {
    let rules = "theory orbit
        rule split_unsolved for e in row, g in factors(e) where no d in row: nonzero(d), terms(g) > 1
        => assume g != 0 | keep g = 0";
    for job in
        [&["classes", "B6"][..], &["classes", "D6"], &["classes", "E6", "--p", "5"], &["classes", "F4"]]
    {
        let kept = crate::common::run_with_rules(job, rules).json();
        assert_eq!(
            (&kept["complete"], &kept["assumes"][0]),
            (&true.into(), &"split_unsolved".into()),
            "{job:?}"
        );
        assert_eq!(kept["parts"], crate::common::json(&job.join(" "))["parts"], "{job:?}");
    }
}

#[test]
#[ignore = "slow"]
fn classes_of_e7_are_as_many_as_its_characters() {
    let [classes, characters] = ["classes E7", "characters E7"].map(crate::common::json);
    assert_eq!(
        (&classes["total"], &classes["excluded_primes"]),
        (&characters["total"], &serde_json::json!([]))
    );
    assert_eq!([classes], crate::results::reports("classes-e7.json")[..]);
}
