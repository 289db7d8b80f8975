//! The symbolic answers against orbits found one by one in the finite group.

use crate::common::group::Group;
use crate::common::{json, numbers, parts_at_q, run_line, seeded};
use proptest::prelude::*;

fn list(roots: &[usize]) -> String {
    roots.iter().map(|root| (root + 1).to_string()).collect::<Vec<_>>().join(",")
}

#[test]
fn whole_groups() {
    for (system, p) in [("A3", 3), ("B2", 5), ("C3", 3), ("G2", 5), ("A1xA2", 2), ("A4", 2)] {
        let group = Group::new(system, p);
        let all: Vec<usize> = (0..group.dimension).collect();
        assert_eq!(
            parts_at_q(&json(&format!("classes {system} --q {p}"))),
            group.orbits(&all, &all),
            "{system}"
        );
    }
}

#[test]
fn a_pattern_group() {
    let group = Group::new("roots/diamonds.roots", 2);
    let report = json("classes roots/diamonds.roots --term 1 --q 2");
    let roots: Vec<usize> = numbers(&report["roots"]).iter().map(|number| number - 1).collect();
    assert_eq!(roots.len(), 11);
    assert_eq!(parts_at_q(&report), group.orbits(&roots, &(0..group.dimension).collect::<Vec<_>>()));
}

proptest! {
    #![proptest_config(seeded(120))]

    /// A random M, cut down by N to a size that can be enumerated, under a random normal subgroup.
    #[test]
    fn subquotients(
        (system, p, size) in prop::sample::select(vec![("A5", 2, 11), ("B4", 3, 7), ("C4", 3, 7), ("D5", 3, 7), ("F4", 5, 5), ("G2", 5, 5)]),
        within in prop::collection::vec(0..14usize, 1..4),
        acting in prop::collection::vec(0..9usize, 1..5),
    ) {
        let group = Group::new(system, p);
        let [within, acting] = [within, acting].map(|roots| roots.iter().map(|root| root % group.dimension).collect::<Vec<_>>());
        let mut roots = group.ideal(&within);
        let modulo = roots.split_off(size.min(roots.len()));
        let quotient = if modulo.is_empty() { String::new() } else { format!("--modulo {}", list(&modulo)) };
        let line = format!("classes {system} --q {p} --within {} {quotient} --acting {}", list(&within), list(&acting));
        prop_assert_eq!(parts_at_q(&json(&line)), group.orbits(&roots, &group.ideal(&acting)), "{}", line);
    }
}

/// GAP checks that each exported presentation is confluent, and finds its classes.
#[test]
#[ignore = "needs GAP"]
fn gap_agrees_on_the_exported_groups() {
    // The last three are in bad characteristic, where the values are those of Bradley and Goodwin.
    let groups = [("A3", 4, None), ("B2", 9, None), ("G2", 5, None), ("C3", 3, None), ("A1", 8, None)];
    let bad = [("B2", 4, Some("58")), ("G2", 3, Some("73")), ("B3", 2, Some("56"))];
    for (system, q, known) in groups.into_iter().chain(bad) {
        let script = tempfile::NamedTempFile::new().unwrap();
        let export = run_line(&format!("roots {system} --q {q} --format gap")).stdout;
        std::fs::write(&script, export + "Display(NrConjugacyClasses(U)); QUIT;").unwrap();
        let gap = std::process::Command::new("gap").args(["-q", "-A"]).arg(script.path()).output().unwrap();
        let ours = known
            .map_or_else(|| json(&format!("classes {system} --q {q}"))["at_q"]["total"].clone(), Into::into);
        assert_eq!(ours, String::from_utf8_lossy(&gap.stdout).trim(), "{system}({q})");
    }
}
