//! `rules/examples/appendix.rules` and Tables 5 to 7, beside the printed rows.

use serde_json::Value;

use crate::common::{json, numbers, run};

const ROWS: &str = include_str!("data/appendix.txt");
const TABLES: [(&str, u8); 3] = [("B4", 5), ("C4", 6), ("F4", 7)];

/// The antichain, Z, the free roots, A, L, and any I and J. `None` is illegible.
struct Printed {
    sets: Vec<Option<Vec<usize>>>,
    is_misprint: bool,
}

fn printed(kind: &str) -> Vec<Printed> {
    let set =
        |cell: &str| (cell != "?").then(|| cell.split(',').filter_map(|root| root.parse().ok()).collect());
    let row = |line: &str| Printed {
        sets: line.split(' ').skip(1).filter(|cell| *cell != "!").map(set).collect(),
        is_misprint: line.ends_with('!'),
    };
    ROWS.lines().filter(|line| line.starts_with(kind)).map(row).collect()
}

fn roots_after(letter: char, label: &str) -> Vec<usize> {
    let digits =
        label.split(letter).skip(1).map(|rest| rest.split(|c: char| !c.is_ascii_digit()).next().unwrap());
    digits.filter_map(|digits| digits.parse().ok()).collect()
}

fn sets_of(family: &Value) -> Vec<Vec<usize>> {
    let [antichain, z, a, l, i, j] = ["antichain", "Z", "A", "L", "I", "J"].map(|set| numbers(&family[set]));
    vec![antichain, z, roots_after('b', family["label"].as_str().unwrap()), a, l, i, j]
}

fn families(kind: &str, options: &str) -> Vec<Vec<Vec<usize>>> {
    let report = json(&format!("characters {kind} --labelling chevie --families {options}"));
    report["families"].as_array().unwrap().iter().map(sets_of).collect()
}

impl Printed {
    fn is(&self, family: &[Vec<usize>]) -> bool {
        self.sets.iter().zip(family).all(|(own, other)| own.as_ref().is_none_or(|own| own == other))
    }
}

#[test]
fn the_example_gives_every_printed_row_that_is_a_derivation() {
    let (mut found, mut with_core, mut exchanged) = (0, 0, 0);
    for (kind, _) in TABLES {
        let ours = families(kind, "--rules rules/examples/appendix.rules");
        let least_legs = families(kind, "--rules rules/examples/other-ties.rules");
        for mut row in printed(kind) {
            assert_eq!(ours.iter().any(|family| row.is(family)), !row.is_misprint, "{kind} {:?}", row.sets);
            found += usize::from(!row.is_misprint);
            with_core += usize::from(row.sets.len() == 7);
            if row.is_misprint {
                row.sets.swap(3, 4);
                exchanged += usize::from(least_legs.iter().any(|family| row.is(family)));
            }
        }
    }
    assert_eq!([found, with_core, exchanged], [258, 7, 10]);
}

#[test]
fn the_three_tables_have_those_rows_and_rest_on_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().to_str().unwrap();
    let set = |name: &str, roots: &[usize]| {
        format!(
            "I<sub>{name}</sub> = {{{}}}",
            roots.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")
        )
    };
    for (kind, number) in TABLES {
        let name = format!("goodwin-le-magaard-paolini-table-{number}");
        let summary = run(&["tables", "--out", out, "--only", &name, "--format", "json"]).json();
        assert_eq!((&summary["assumes"], &summary["main"]), (&serde_json::json!([]), &Value::Null));
        let [tex, md] =
            ["tex", "md"].map(|ending| std::fs::read_to_string(format!("{out}/{name}.{ending}")).unwrap());
        assert!(!tex.contains("scriptsize") && !tex.contains("footnotesize") && !md.contains("conditional"));
        assert_eq!(md.matches("| ℱ<sub>lin</sub> | χ<sub>b₁,b₂,b₃,b₄</sub> |  | q⁴ | 1 |").count(), 1);
        let mut with_cores = Vec::new();
        for row in printed(kind).into_iter().filter(|row| !row.is_misprint) {
            let antichain = row.sets[0].iter().flatten().map(usize::to_string).collect::<Vec<_>>().join(",");
            let own = ["𝒜", "ℒ", "ℐ", "𝒥"].into_iter().zip(&row.sets[3..]);
            let sets: Vec<String> = own
                .filter_map(|(name, roots)| {
                    Some(set(name, roots.as_ref().filter(|roots| !roots.is_empty())?))
                })
                .collect();
            let is_it = |line: &str| {
                line.split('|').nth(1).is_some_and(|cell| cell.contains(&format!("<sub>{antichain}</sub>")))
                    && sets.iter().all(|set| line.contains(set))
            };
            assert!(md.lines().any(is_it), "{kind} {:?}", row.sets);
            with_cores.extend((row.sets.len() == 7).then_some(antichain));
        }
        let bold = md
            .lines()
            .filter_map(|line| Some(line.strip_prefix("| **ℱ")?.split("<sub>").nth(1)?.split_once('<')?.0));
        let mut bold: Vec<&str> = bold.collect();
        bold.dedup();
        assert_eq!(bold, with_cores, "{kind}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 6);
}

#[test]
fn a_table_takes_the_choices_of_the_user_and_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let (out, name) = (folder.path().to_str().unwrap(), "goodwin-le-magaard-paolini-table-5");
    let output = run(&["tables", "--out", out, "--only", name, "--rules", "rules/examples/other-ties.rules"]);
    let md = std::fs::read_to_string(format!("{out}/{name}.md")).unwrap();
    assert!(
        output.status == 0 && md.contains("choices of their own") && md.contains("conditional on"),
        "{md}"
    );
    crate::common::assert_refused(
        &["tables", "--out", out, "--only", "luebeck-theorem-4-8"],
        "did you mean `luebeck-theorem-4-7`",
    );
}
