//! The runs of docs/results.md take too long for a test, but their data must pass the checks that are claimed for it.

use std::collections::BTreeMap;
use std::path::Path;

use num_bigint::BigInt;
use serde_json::Value;

use crate::common::formulas::{formula_at, kinds, polynomial_at};
use crate::common::{json, numbers, texts};

fn document(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(name)).unwrap()
}

/// One for each line of a file in `docs/data/`.
pub fn reports(name: &str) -> Vec<Value> {
    document(&format!("data/{name}")).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub fn type_a(rank: usize) -> Value {
    reports("characters-a13-to-a17.jsonl").swap_remove(rank - 13)
}

fn integer(text: &Value) -> BigInt {
    text.as_str().unwrap().parse().unwrap()
}

fn coefficients(polynomial: &Value) -> Vec<BigInt> {
    texts(polynomial).map(|c| c.parse().unwrap()).collect()
}

fn at(polynomial: &Value, q: u32) -> BigInt {
    let value = polynomial_at(polynomial, q.into());
    assert!(value.is_integer(), "{polynomial} at q = {q}");
    value.to_integer()
}

/// The parts, by the exponent in some field, which is `q` or `log_p`.
fn parts_by<'a>(report: &'a Value, exponent: &str) -> BTreeMap<u32, &'a Value> {
    let parts = report["parts"].as_array().unwrap().iter();
    parts.map(|part| (part[exponent].as_u64().unwrap() as u32, part)).collect()
}

/// Their counts.
fn by_exponent<'a>(report: &'a Value, exponent: &str) -> BTreeMap<u32, &'a Value> {
    parts_by(report, exponent).into_iter().map(|(d, part)| (d, &part["count"])).collect()
}

/// The parts add up to the total, and to q^`mass` if that of q^d is taken q^`weight(d)` times.
fn assert_sums(report: &Value, weight: impl Fn(u32) -> u32, mass: u32) {
    let parts = by_exponent(report, "q");
    // Two polynomials of degree at most N are equal if they agree at N + 1 points.
    for q in 1..=mass + 1 {
        assert_eq!(parts.values().map(|count| at(count, q)).sum::<BigInt>(), at(&report["total"], q));
        let weighted = parts.iter().map(|(&d, count)| at(count, q) * BigInt::from(q).pow(weight(d)));
        assert_eq!(weighted.sum::<BigInt>(), BigInt::from(q).pow(mass));
    }
}

/// Whether the page has a polynomial with no negative coefficient, as the program prints it.
fn is_quoted(polynomial: &Value) -> bool {
    let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize - '0' as usize).unwrap();
    let term = |(degree, c): (usize, &str)| match (degree, if c == "1" { "" } else { c }) {
        (0, _) => c.to_owned(),
        (1, c) => format!("{c}v"),
        (_, c) => format!("{c}v{}", String::from_iter(degree.to_string().chars().map(raised))),
    };
    let mut terms: Vec<String> = texts(polynomial).enumerate().filter(|own| own.1 != "0").map(term).collect();
    terms.reverse();
    document("results.md").contains(&format!(" {}\n", terms.join(" + ")))
}

#[test]
fn the_classes_of_e7() {
    let [classes, orbits] = ["classes-e7.json", "classes-e7-term-1.json"].map(|name| reports(name).remove(0));
    assert_sums(&classes, |d| 63 - d, 63);
    assert_sums(&orbits, |d| 63 - d, 56);
    assert_eq!(classes["total"], json("characters E7")["total"]);
    assert!(is_quoted(&classes["total"]) && is_quoted(&orbits["total"]));
}

#[test]
fn the_characters_of_rank_7_at_bad_primes() {
    for (system, p, largest) in [("B7", 2_u32, 4), ("D7", 2, 4), ("E7", 3, 2)] {
        let report = json(&format!("characters {system} --p {p}"));
        assert!(is_quoted(&report["total"]), "{system}");
        for e in 1..=largest {
            let (q, mut by_degree) = (p.pow(e), BTreeMap::<u32, BigInt>::new());
            for part in report["parts"].as_array().unwrap() {
                let log_p = part["q"].as_i64().unwrap() * i64::from(e) + part["p"].as_i64().unwrap();
                *by_degree.entry(log_p.try_into().unwrap()).or_default() += at(&part["count"], q);
            }
            let direct = json(&format!("characters {system} --q {q} --direct"));
            let direct = by_exponent(&direct["at_q"], "log_p").into_iter().map(|(d, n)| (d, integer(n)));
            assert_eq!(by_degree, direct.collect(), "{system} at {q}");
        }
    }
}

#[test]
fn the_characters_of_type_a() {
    for n in 14..=18 {
        let (report, roots) = (type_a(n as usize - 1), n * (n - 1) / 2);
        let total = coefficients(&report["total"]);
        assert_eq!(total.len() as u32 - 1, n * (n + 6) / 12);
        assert!(by_exponent(&report, "q").into_values().flat_map(coefficients).all(|c| c >= BigInt::ZERO));
        // Two roots differ by a root if they share their first or their last index.
        let pairs = roots * (roots - 1) / 2 - n * (n - 1) * (n - 2) / 3;
        assert_eq!(total[..3], [1, roots, pairs].map(BigInt::from));
        assert_sums(&report, |d| 2 * d, roots);
        let up_to_4 = json(&format!("characters A{} --max-degree 4", n - 1));
        assert_eq!(up_to_4["parts"].as_array().unwrap()[..], report["parts"].as_array().unwrap()[..5]);
    }
}

/// The parts of E8 for all q, in the case that has this one.
fn e8_case(report: &Value, q: usize) -> BTreeMap<u32, &Value> {
    let has_q = |case: &&Value| {
        numbers(&case["residues"]).contains(&(q % case["modulus"].as_u64().unwrap() as usize))
    };
    parts_by(report["cases"].as_array().unwrap().iter().find(has_q).unwrap(), "q")
}

#[test]
fn the_characters_of_e8_at_three_q_and_for_all() {
    let (direct, symbolic) = (reports("characters-e8-at-q.jsonl"), reports("characters-e8.json").remove(0));
    assert_eq!(direct.len(), 3);
    for (report, q) in direct.iter().zip([7, 11, 13]) {
        let (parts, total) = (by_exponent(&report["at_q"], "log_p"), integer(&report["at_q"]["total"]));
        let squares = parts.iter().map(|(d, count)| integer(count) * BigInt::from(q).pow(2 * d));
        assert_eq!(squares.sum::<BigInt>(), BigInt::from(q).pow(120));
        assert_eq!(parts.values().copied().map(integer).sum::<BigInt>(), total);
        assert!(document("results.md").contains(&format!("| {q} | {total} |")));

        let for_all = e8_case(&symbolic, q as usize);
        assert_eq!((parts.len(), for_all.len()), (57, 43));
        for (d, part) in for_all {
            assert_eq!(formula_at(&part["formula"], &symbolic["names"], q.into()), Some(integer(parts[&d])));
            assert!(part.get("count").is_none_or(|count| at(count, q) == integer(parts[&d])));
        }
    }
}

#[test]
fn the_degrees_of_e8_that_are_no_polynomials() {
    let report = reports("characters-e8.json").remove(0);
    let parts = e8_case(&report, 7);
    let with = |kind: &str| {
        let has = |d: &&u32| kinds(&parts[d]["formula"], &report["names"]) == [kind];
        Vec::from_iter(parts.keys().filter(has).copied())
    };
    assert_eq!(["elliptic", "character", "variety"].map(with), [&[20, 21][..], &[34, 35, 36, 37], &[38]]);
    assert!(
        is_quoted(&parts[&20]["formula"]["polynomial"]) && is_quoted(&parts[&21]["formula"]["polynomial"])
    );
    // Those of the trace and of the character, from v⁷ up.
    let from_v7: [(u32, &[i32]); 6] = [
        (20, &[0, -1, -2, -1]),
        (21, &[0, 1]),
        (34, &[1, 1, -2, -3, -1]),
        (35, &[0, 1, 1]),
        (36, &[1, 2, 1]),
        (37, &[-1]),
    ];
    for (d, high) in from_v7 {
        let expected = Vec::from_iter([0; 7].iter().chain(high).copied().map(BigInt::from));
        assert_eq!(coefficients(&parts[&d]["formula"]["terms"][0]["coefficient"]), expected, "q^{d}");
    }

    // No prime is excluded from a part that has a formula.
    let excluded = report["excluded_parts"].as_array().unwrap();
    assert_eq!(excluded.len(), numbers(&report["excluded_primes"]).len());
    assert!(
        excluded.iter().flat_map(|own| numbers(&own["exponents"])).all(|d| !parts.contains_key(&(d as u32)))
    );
}

#[test]
fn the_congruence_for_the_conjecture() {
    let (page, direct) = (document("results.md"), reports("characters-e8-at-q.jsonl"));
    let rows = page.lines().skip_while(|line| !line.starts_with("| q | P(q) |")).skip(2).take(2);
    let cells = |row: &str| row.split('|').filter_map(|cell| cell.trim().parse().ok()).collect();
    let rows: Vec<Vec<BigInt>> = rows.map(cells).collect();
    for (row, report) in rows.iter().zip([&direct[0], &direct[2]]) {
        let [q, resolved, quotient, residue] = &row[..] else { panic!("{row:?}") };
        assert_eq!(resolved + quotient * (q - 1_u8).pow(6), integer(&report["at_q"]["total"]));
        assert_eq!(&(quotient % 6_u8), residue);
    }
    assert_eq!(rows[0][3], rows[1][3]);
}
