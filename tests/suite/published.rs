//! The papers' tables, and values from other programs.

use crate::common::{coefficients, json, parts, parts_at_q, run_line};
use serde_json::Value;

const PUBLISHED: &str = include_str!("data/published.json");
const INDEPENDENT: &str = include_str!("data/independent.json");

fn rows<T: serde::de::DeserializeOwned>(file: &str, table: &str) -> Vec<(String, T)> {
    let file: Value = serde_json::from_str(file).unwrap();
    let rows = file[table].as_object().unwrap().iter();
    rows.map(|(name, row)| (name.clone(), serde_json::from_value(row.clone()).unwrap())).collect()
}

/// Checks the rows that are slow, or the others. The value at q = 2 tracks the number of families.
fn check_totals(slow: bool) -> usize {
    let mut all: Vec<(String, Vec<i64>)> =
        [rows(PUBLISHED, "classes"), rows(INDEPENDENT, "classes")].concat();
    all.retain(|(_, total)| (total.iter().sum::<i64>() > 25_000) == slow);
    for (arguments, total) in &all {
        let report = json(&format!("classes {arguments}"));
        assert_eq!(coefficients(&report["total"]), *total, "{arguments}");
        assert_eq!(report["excluded_primes"], serde_json::json!([]), "{arguments}");
    }
    all.len()
}

#[test]
fn class_numbers() {
    assert_eq!(check_totals(false), 37);
}

#[test]
#[ignore = "slow without --release"]
fn class_numbers_of_the_largest_rows() {
    assert_eq!(check_totals(true), 9);
}

fn by_exponent(row: std::collections::BTreeMap<u64, Vec<i64>>) -> Vec<(u64, Vec<i64>)> {
    row.into_iter().collect()
}

#[test]
fn classes_by_size() {
    for (system, row) in rows(INDEPENDENT, "classes by size") {
        let order = json(&format!("roots {system}"))["roots"].as_array().unwrap().len() as u64;
        let found = parts(&json(&format!("classes {system}"))).into_iter().rev();
        assert_eq!(
            found.map(|(d, count)| (order - d, count)).collect::<Vec<_>>(),
            by_exponent(row),
            "{system}"
        );
    }
}

#[test]
fn characters_by_degree() {
    for (system, row) in rows(INDEPENDENT, "characters by degree") {
        assert_eq!(parts(&json(&format!("characters {system}"))), by_exponent(row), "{system}");
    }
}

#[test]
fn parts_agree_with_gap() {
    for job in ["classes", "characters"] {
        for (arguments, row) in rows::<Vec<[u64; 2]>>(INDEPENDENT, &format!("{job} at q")) {
            assert_eq!(parts_at_q(&json(&format!("{job} {arguments}"))), row, "{job} {arguments}");
        }
    }
}

#[test]
fn characters_are_as_many_as_classes() {
    for system in ["A1", "A3", "A4", "B2", "B3", "C3", "C4", "G2", "A2xB3", "D2"] {
        let [classes, characters] = ["classes", "characters"].map(|job| json(&format!("{job} {system}")));
        assert_eq!(classes["total"], characters["total"], "{system}");
    }
}

#[test]
fn numbers_of_antichains() {
    for (system, antichains) in rows::<u64>(PUBLISHED, "antichains") {
        let report = run_line(&format!("characters {system} --cores --format json")).json();
        assert_eq!(report["cores"]["antichains"], antichains, "{system}");
    }
}

/// The rows of Table 4 of the characters paper that its Algorithm 3.3 gives as printed.
#[test]
fn numbers_of_cores() {
    for (system, abelian, nonabelian) in [("B4", 80, 1), ("D4", 52, 1), ("D5", 214, 7)] {
        let output = run_line(&format!("characters {system} --cores --format json"));
        let report = output.json();
        assert_eq!(
            (&report["cores"]["abelian"], &report["cores"]["nonabelian"]),
            (&abelian.into(), &nonabelian.into())
        );
        assert_eq!((output.status, report["unresolved"].as_array().unwrap().len()), (3, nonabelian));
    }
}

/// The second nonabelian core of §4.3 of the characters paper.
#[test]
fn a_nonabelian_core_of_f4() {
    let report = run_line("characters F4 --antichain 12,16 --format json").json();
    let core = &report["unresolved"][0];
    assert_eq!(core["S"], serde_json::json!([1, 2, 3, 5, 6, 7, 8, 9, 10, 12, 16]));
    assert_eq!(core["Z"], serde_json::json!([8, 9, 12, 16]));
    assert_eq!((&core["A"], &core["L"]), (&serde_json::json!([4]), &serde_json::json!([13])));
}

/// Table 5 of the characters paper gives the one nonabelian core of B4 qv³ characters of degree q⁵.
#[test]
fn the_resolved_characters_of_b4_lack_only_its_core() {
    let mut found = parts(&run_line("characters B4 --format json").json());
    found[5].1[3] += 1;
    found[5].1[4] += 1;
    let (_, expected) = rows(INDEPENDENT, "characters by degree, with nonabelian cores").remove(0);
    assert_eq!(found, by_exponent(expected));
}

/// Rows of Tables 5 and 6 of the characters paper, which use CHEVIE's labelling.
#[test]
fn rows_of_the_appendix() {
    let rows = [
        ("B4", "11", vec![(2, vec![0, 1, 3, 3, 1])]),
        ("C4", "13", vec![(2, vec![0, 1, 2, 1]), (3, vec![0, 0, 2, 1])]),
    ];
    for (system, antichain, expected) in rows {
        assert_eq!(
            parts(&json(&format!("characters {system} --labelling chevie --antichain {antichain}"))),
            expected
        );
    }
}
