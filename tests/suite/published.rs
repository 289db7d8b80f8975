//! The papers' tables, and values from other programs.

use std::collections::BTreeMap;

use crate::common::{coefficients, json, parts, parts_at_q};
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
#[ignore = "slow"]
fn class_numbers_of_the_largest_rows() {
    assert_eq!(check_totals(true), 9);
}

fn by_exponent(row: BTreeMap<u64, Vec<i64>>) -> Vec<(u64, Vec<i64>)> {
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

/// The number of characters is k(U), and no good prime is left out.
fn check_characters(slow: bool) -> usize {
    let mut all: Vec<(String, Vec<i64>)> =
        [rows(PUBLISHED, "classes"), rows(INDEPENDENT, "classes"), rows(INDEPENDENT, "totals")].concat();
    all.retain(|(system, total)| !system.contains(' ') && (total.iter().sum::<i64>() > 10_000_000) == slow);
    for (system, total) in &all {
        let report = json(&format!("characters {system}"));
        assert_eq!(
            (coefficients(&report["total"]), &report["excluded_primes"]),
            (total.clone(), &serde_json::json!([])),
            "{system}"
        );
    }
    all.len()
}

#[test]
fn characters_are_as_many_as_classes() {
    assert_eq!(check_characters(false), 32);
    for system in ["A2xB3", "D2", "D4xD4"] {
        assert_eq!(
            json(&format!("classes {system}"))["total"],
            json(&format!("characters {system}"))["total"]
        );
    }
}

#[test]
#[ignore = "slow"]
fn characters_of_a11_and_a12() {
    assert_eq!(check_characters(true), 2);
}

#[test]
fn totals_at_bad_primes() {
    let bad: Vec<(String, Vec<i64>)> =
        [PUBLISHED, INDEPENDENT].iter().flat_map(|file| rows(file, "totals at bad primes")).collect();
    assert_eq!(bad.len(), 12);
    for (arguments, total) in bad {
        for line in [format!("classes {arguments}"), format!("characters {arguments}")] {
            assert_eq!(coefficients(&json(&line)["total"]), total, "{line}");
        }
    }
}

#[test]
fn totals_alone() {
    for arguments in ["E6", "F4 --p 2", "B3 --term 1", "B3 --term 1 --q 4"] {
        let mut expected = json(&format!("classes {arguments}"));
        expected.as_object_mut().unwrap().remove("parts");
        expected.get_mut("at_q").map(|at_q| at_q.as_object_mut().unwrap().remove("parts"));
        assert_eq!(json(&format!("classes {arguments} --total-only")), expected);
    }
}

#[test]
fn numbers_of_antichains() {
    for (system, antichains) in rows::<u64>(PUBLISHED, "antichains") {
        let report = json(&format!("characters {system} --cores"));
        assert_eq!(report["cores"]["antichains"], antichains, "{system}");
    }
}

/// The rows of Table 4 of the characters paper that its Algorithm 3.3 gives as printed.
#[test]
fn numbers_of_cores() {
    for (system, abelian, nonabelian) in [("B4", 80, 1), ("D4", 52, 1), ("D5", 214, 7)] {
        let cores = &json(&format!("characters {system} --cores"))["cores"];
        assert_eq!((&cores["abelian"], &cores["nonabelian"]), (&abelian.into(), &nonabelian.into()));
    }
}

/// Table 3 of the characters paper.
#[test]
fn the_degrees_of_f4() {
    for (flags, table) in [
        ("", "F4 by degree"),
        ("--p 5", "F4 by degree"),
        ("--p 3", "F4 by degree, p = 3"),
        ("--p 3 --families", "F4 by degree, p = 3"),
    ] {
        let report = json(&format!("characters F4 {flags}"));
        let found = report["parts"].as_array().unwrap().iter().map(|part| {
            let divisor = ["", "/3"][part["p"].as_i64().unwrap().unsigned_abs() as usize];
            (format!("q^{}{divisor}", part["q"]), part["count"].clone())
        });
        assert_eq!(
            found.collect::<BTreeMap<_, _>>(),
            rows(PUBLISHED, table).into_iter().collect(),
            "{flags}"
        );
    }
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
