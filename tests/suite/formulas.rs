//! The thorough search, and the exact formulas that it gives.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use serde_json::{Value, json as value};

use crate::common::field::Fq;
use crate::common::formulas::{formula_at, kinds, points};
use crate::common::{NO_CORES, json, numbers, run, run_line, run_with_rules, texts, value_at};

fn count(conditions: &str, options: &[&str]) -> Value {
    run(&[&["count", conditions, "--format", "json"], options].concat()).json()
}

fn incomplete(line: &str) -> Value {
    let output = run_line(&format!("{line} --format json"));
    assert_eq!(output.status, 3, "{line}: {}", output.stderr);
    output.json()
}

fn list(json: &Value) -> &[Value] {
    json.as_array().unwrap()
}

/// Every case has the same formulas.
fn parts(report: &Value) -> &[Value] {
    list(report.get("cases").map_or(&report["parts"], |cases| &cases[0]["parts"]))
}

/// The parts that have values at a prime, by their exponents.
fn parts_at(report: &Value, q: i64) -> BTreeMap<u64, BigInt> {
    let value =
        |part: &Value| Some((part["q"].as_u64()?, formula_at(&part["formula"], &report["names"], q)?));
    parts(report).iter().filter_map(value).collect()
}

fn counted(line: &str, q: i64) -> BTreeMap<u64, BigInt> {
    let report = json(&format!("{line} --q {q} --direct"));
    let part =
        |part: &Value| (part["log_p"].as_u64().unwrap(), part["count"].as_str().unwrap().parse().unwrap());
    list(&report["at_q"]["parts"]).iter().map(part).collect()
}

#[test]
fn a_curve_and_a_cubic_are_named() {
    let curve = incomplete("count y^2=x^3-x");
    let formula = value!({"polynomial": ["1", "1"], "terms": [{"coefficient": ["-1"], "factors": ["E1"]}]});
    let name = value!({"name": "E1", "kind": "elliptic", "weierstrass": ["0", "0", "0", "-1", "0"], "conductor": "32"});
    assert_eq!(
        (&curve["formula"], &curve["names"], &curve["excluded_primes"]),
        (&formula, &value!([name]), &value!([]))
    );
    let cubic = incomplete("count x^3=2");
    assert_eq!(
        cubic["names"],
        value!([{"name": "R1", "kind": "roots", "polynomial": ["-2", "0", "0", "1"]}])
    );
    assert!(run_line("count y^2=x^3-x --in q").stdout.contains("\nN = q - a(E)\n"));
    assert!(json("count x^2=2").get("formula").is_none());
}

/// For all primes at once and for each alone.
#[test]
fn each_kind_of_formula_has_the_right_values() {
    let cases: [(&str, &[&str]); 10] = [
        ("x^3 + y^3 + 2*x*y + 1 = 0", &["character", "elliptic"]),
        ("y^2 + x^2*y - 3*x^4 - x - 1 = 0, x != 0", &["character", "elliptic"]),
        ("x^2*y^2 + x^2 + y^2 + x*y + 2 = 0", &["character", "elliptic"]),
        ("y^2 - x^6 - 3*x^2 - 1 = 0", &["elliptic"]),
        ("x^2 + y^2 + z^2 - 1 = 0, x^2 + 2*y^2 + 3*z^2 + x*y - 5 = 0", &["character", "roots", "elliptic"]),
        ("x^2 - z^3 - z = 0, y^2 - z - 1 = 0", &["character", "elliptic"]),
        ("x^3 - x - 1 = 0, y^2 - x = 0", &["roots"]),
        ("x^5 - x - 1 != 0", &["roots"]),
        ("y^2 - x^5 - x - 1 = 0, z*y - 1 = 0", &["roots", "variety"]),
        ("x^2 + 1009*1013*y^2 - 1 = 0", &["roots"]),
    ];
    for (conditions, allowed) in cases {
        let generic = count(conditions, &[]);
        let found = kinds(&generic["formula"], &generic["names"]);
        assert!(
            found.iter().all(|kind| allowed.contains(&&kind[..])) && !found.is_empty(),
            "{conditions}: {found:?}"
        );
        let variables = Vec::from_iter(texts(&generic["variables"]).map(String::from));
        for q in [2, 3, 4, 5, 7, 9, 11, 13, 25] {
            let (p, expected) = (Fq::new(q).p, Some(BigInt::from(points(conditions, &variables, q))));
            let own = count(conditions, &["--p", &p.to_string()]);
            let is_excluded = numbers(&generic["excluded_primes"]).contains(&(p as usize));
            for report in [&own].into_iter().chain((!is_excluded).then_some(&generic)) {
                if let Some(formula) = report.get("formula") {
                    assert_eq!(formula_at(formula, &report["names"], q), expected, "{conditions} at q = {q}");
                }
            }
        }
    }
}

#[test]
fn isogenous_curves_and_twists_have_one_name() {
    // The second curve is 2-isogenous to the first, and the third is its twist by 5.
    let product = count("y^2 = x^3 - x, b^2 = a^3 + 4*a, t^2 = s^3 - 25*s", &[]);
    let curves = list(&product["names"]).iter().filter(|name| name["kind"] == "elliptic");
    assert_eq!(curves.count(), 1);
    for q in [3, 7, 9, 13, 17] {
        let factors = ["y^2 - x^3 + x = 0", "y^2 - x^3 - 4*x = 0", "y^2 - x^3 + 25*x = 0"];
        let expected: i64 =
            factors.map(|curve| points(curve, &["x", "y"].map(String::from), q)).iter().product();
        assert_eq!(formula_at(&product["formula"], &product["names"], q), Some(expected.into()));
    }
    let unrelated = count("y^2 = x^3 - x, b^2 = a^3 + 1", &[]);
    assert_eq!(list(&unrelated["names"]).len(), 2);
}

#[test]
fn a_formula_gives_a_number_beyond_the_direct_counter() {
    // The curve has 8 points over F_5, so Frobenius has the eigenvalues -1 ± 2i.
    let traces = (0..20).fold([2i128, -2], |[last, own], _| [own, -2 * own - 5 * last]);
    assert_eq!(json("count y^2=x^3-x --q 5^20")["at_q"]["total"], (5i128.pow(20) - traces[0]).to_string());
    let ring = json("characters elliptic.roots --q 5^20");
    assert_eq!((&ring["counted_at_q"], list(&ring["at_q"]["parts"]).len()), (&value!(0), 3));
}

#[test]
fn the_e_graph_gets_past_a_loop_and_explain_shows_how() {
    let spin = "theory conditions rule spin on ?f = 0 for ?t in variables(?f) pick min ?t => ?f = 0, change ?t to -?t";
    let conditions = ["count", "a*b = c + 1, c != 0"];
    assert_eq!(
        run_with_rules(&[&conditions[..], &["--greedy"]].concat(), spin).json()["unresolved"][0]["kind"],
        "loop"
    );
    assert_eq!(run_with_rules(&conditions, spin).json()["total"], count(conditions[1], &[])["total"]);
    let explained = run_with_rules(&[&["explain"][..], &conditions].concat(), spin).json();
    let derivation = &explained["derivations"][0];
    assert!(
        derivation["thorough"] == true
            && list(&derivation["steps"]).iter().any(|step| step["rule"] == "linear")
    );

    let text = run(&["explain", "count", "y^2 = x^6 + 1"]).stdout;
    assert!(
        ["e-graph", "even_cover", "plane_cubic", "conductor 36"].iter().all(|words| text.contains(words)),
        "{text}"
    );
}

#[test]
fn a_step_of_the_users_that_is_not_defined_is_reported_and_not_passed_over() {
    let rash = "theory conditions rule rash on ?h*?t + ?r = 0 where variable(?t) => let ?t = -?r / ?h";
    assert_eq!(
        run_with_rules(&["count", "a*b = c*d"], rash).json()["unresolved"][0]["kind"],
        "undefined_step"
    );
}

#[test]
fn a_stored_file_may_use_the_names_of_the_new_functions() {
    let rules = "theory conditions  def thorough = false  def fresh(?f) = ?f  def genus_one(?f) = false
                 theory orbit  def thorough = true
                 theory core  def value(a) = a  def lot(a) = 0  def bilinear(a) = a = 0  def thorough = false";
    assert_eq!(
        run_with_rules(&["count", "y^2 = x^3 - x"], rules).json()["formula"],
        incomplete("count y^2=x^3-x")["formula"]
    );
    assert_eq!(run_with_rules(&["characters", "D4"], rules).json()["parts"], json("characters D4")["parts"]);
}

#[test]
fn the_elliptic_ring_has_a_formula_for_each_part() {
    for job in ["characters elliptic.roots", "classes elliptic.roots"] {
        let report = incomplete(job);
        assert_eq!(kinds(&report["formula"], &report["names"]), ["elliptic"]);
        for q in [3, 5, 7, 13] {
            assert_eq!(parts_at(&report, q), counted(job, q), "{job} at q = {q}");
        }
    }
}

/// The rerun at 2 has counted the classes of the families that the first search leaves open, so they must not count again.
#[test]
fn a_family_below_a_rerun_is_counted_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ring.roots");
    let ring = "algebra 8  [e1, e2] = -e7  [e1, e3] = e6  [e1, e4] = e8  [e1, e5] = 2*e6  [e2, e3] = e8
                [e2, e4] = -e7  [e3, e4] = e7  [e3, e5] = 2*e8  [e4, e5] = e8";
    std::fs::write(&path, ring).unwrap();
    let job = format!("classes {}", path.display());
    assert_eq!(run_line(&format!("{job} --greedy")).status, 3);
    let report = json(&job);
    assert_eq!(numbers(&report["excluded_primes"]), [2]);
    for q in [3, 5, 7] {
        let value = |part: &Value| (part["q"].as_u64().unwrap(), value_at(&part["count"], q).into());
        assert_eq!(BTreeMap::from_iter(parts(&report).iter().map(value)), counted(&job, q), "q = {q}");
    }
}

#[test]
fn one_ledger_serves_all_the_shards() {
    let folder = tempfile::tempdir().unwrap();
    let job = "characters E8 --antichain 57,59,61,62";
    for job in [job, "characters elliptic.roots", "classes elliptic.roots"] {
        let shard = |i| {
            let path = folder.path().join(format!("{i}.json"));
            std::fs::write(&path, run_line(&format!("{job} --shard {i}/3")).stdout).unwrap();
            path.display().to_string()
        };
        let merged = run_line(&format!("merge {} --format json", [1, 2, 3].map(shard).join(" ")));
        assert_eq!(merged.json(), incomplete(job), "{job}");
    }
}

#[test]
fn the_trace_in_e8_is_right_at_ten_primes() {
    let job = "characters E8 --antichain 57,59,61,62";
    let report = incomplete(job);
    assert_eq!(report["names"][0]["conductor"], "15");
    for q in [7, 11, 13, 17, 19, 23, 29, 31, 37, 41] {
        assert_eq!(parts_at(&report, q), counted(job, q));
    }
}

#[test]
fn a_stuck_core_keeps_the_degrees_that_it_has_finished() {
    let without = "--without rank_strata --without short_split --without split_once --without split_form --without orbit_method";
    let job = format!("characters E7 {without}");
    let (thorough, greedy, whole) =
        (incomplete(&job), incomplete(&format!("{job} --greedy")), json("characters E7"));
    let [open, before] = [&thorough, &greedy].map(|report| numbers(&report["open_degrees"]));
    assert!(open.iter().all(|degree| before.contains(degree)));
    for (own, part) in parts(&thorough).iter().zip(parts(&whole)) {
        let is_open = open.contains(&(part["q"].as_u64().unwrap() as usize));
        assert_eq!(own["count"] != part["count"], is_open, "{own}");
        assert_eq!(kinds(&own["formula"], &thorough["names"]) == ["core"], is_open, "{own}");
    }
    let cores = incomplete(&format!("characters D4 {NO_CORES}"));
    assert_eq!((&cores["names"][0]["kind"], &cores["names"][0]["Z"]), (&value!("core"), &value!([8, 9, 10])));
}

#[test]
fn the_pfaffians_give_the_degrees_that_the_splits_do() {
    let without = "--without short_split --without split_once --without split_form --without orbit_method";
    for system in ["F4", "B6", "E6", "D7"] {
        let [own, standard] = [without, ""].map(|flags| json(&format!("characters {system} {flags}")));
        assert_eq!(own["parts"], standard["parts"], "{system}");
    }
}

#[test]
fn characters_of_q_are_terms_where_their_cases_are_many() {
    let conditions = "a^2 - 5 = 0, b^2 - 7 = 0, c^2 - 11 = 0";
    let report = count(conditions, &[]);
    assert_eq!(
        (&report["complete"], kinds(&report["formula"], &report["names"])),
        (&value!(true), vec!["character".into()])
    );
    for q in [3, 9, 13, 19] {
        let expected = points(conditions, &["a", "b", "c"].map(String::from), q);
        assert_eq!(formula_at(&report["formula"], &report["names"], q), Some(expected.into()));
    }
    assert_eq!(run(&["count", conditions]).stdout.matches("N = ").count(), 1);
}

#[test]
fn a_leg_that_has_its_arm_alone_comes_before_euclid() {
    for q in [2, 4] {
        let job = format!("characters E7 --antichain 49,56 --q {q}");
        assert_eq!(json(&format!("{job} --symbolic"))["at_q"], json(&format!("{job} --direct"))["at_q"]);
    }
}

/// Some of its parts have fractions for coefficients, and a power of p in their degree.
#[test]
fn the_characters_of_e7_at_3() {
    for q in [3, 9] {
        let report = json(&format!("characters E7 --q {q} --symbolic"));
        assert_eq!(report["at_q"], json(&format!("characters E7 --q {q} --direct"))["at_q"]);
    }
}

/// A list of families and a run at a small q have no other.
#[test]
fn the_first_search_alone_resolves_the_characters_through_rank_6() {
    for system in ["G2", "F4", "B6", "C6", "D6", "E6"] {
        for p in [2, 3] {
            assert_eq!(json(&format!("characters {system} --p {p} --greedy"))["complete"], true);
        }
    }
}

#[test]
fn the_direct_counter_replaces_the_thorough_search_at_a_small_q() {
    for job in [
        "classes F4 --q 4 --without linear",
        "characters E6 --q 5 --without split_form --without orbit_method",
    ] {
        let [direct, thorough] = ["", " --budget 1e11"].map(|budget| json(&format!("{job}{budget}")));
        assert!(direct["counted_at_q"].as_u64() > thorough["counted_at_q"].as_u64(), "{job}");
        assert_eq!(direct["at_q"], thorough["at_q"]);
    }
}
