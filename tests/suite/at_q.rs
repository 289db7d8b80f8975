//! Numbers at one q: what the direct counter adds to the rules, and what it says when it cannot.

use std::fs;

use quattern::{Characters, Error, Field, Points, RootSystem, RuleSet};
use serde_json::{Value, json as value};
use tempfile::tempdir;

use crate::common::{NO_CORES, assert_refused, json, run, run_line, run_with_rules};

fn number(text: &Value) -> i128 {
    text.as_str().unwrap().parse().unwrap()
}

#[test]
fn what_is_counted_in_place_of_a_rule_is_what_the_rule_gives() {
    let jobs: [(&str, &[&str], &[u32]); 9] = [
        (
            "characters F4",
            &[
                "nonabelian_core --without orbit_method",
                "type_r --without nonabelian_core --without orbit_method",
            ],
            &[3, 5, 9, 13, 131],
        ),
        (
            "characters B4",
            &["modular_s --without modular_core", "linear_characters --without orbit_method"],
            &[2, 4, 8],
        ),
        (
            "characters G2",
            &[
                "modular_abelian --without modular_core --without abelian_core --without nonabelian_core --without orbit_method",
            ],
            &[2, 9, 25],
        ),
        ("characters E6 --antichain 27,28", &["nonabelian_core --without orbit_method"], &[2, 3, 7]),
        ("classes F4", &["split --without split_unsolved", "inert", "ramify"], &[5, 25, 131]),
        ("classes B5 --term 1", &["inert"], &[3, 7]),
        ("classes F4 --within 2,3 --modulo 22 --acting 1,4", &["ramify", "inert"], &[7]),
        (
            "classes C3",
            &[
                "cosets",
                "group_inert --without finite_kernel",
                "group_ramify --without finite_kernel",
                "euclid --without euclid_twist --without image",
            ],
            &[2, 4, 8],
        ),
        (
            "classes F4 --within 6,7 --modulo 23 --acting 2,3",
            &["group_inert --without finite_kernel", "finite_kernel"],
            &[2, 4],
        ),
    ];
    for (job, changes, orders) in jobs {
        for q in orders {
            let whole = json(&format!("{job} --q {q} --symbolic"));
            for change in changes {
                let own = json(&format!("{job} --q {q} --greedy --without {change}"));
                assert_eq!(own["at_q"], whole["at_q"], "{job} --q {q} --without {change}");
                assert!(own["counted_at_q"].as_u64() > Some(0), "{job} --q {q} --without {change}");
            }
        }
    }
}

#[test]
fn the_fields_say_what_holds_for_all_q() {
    let job = format!("characters D5 --q 4 {NO_CORES}");
    let direct = json(&job);
    let symbolic = run_line(&format!("{job} --symbolic --format json"));
    assert_eq!((symbolic.status, symbolic.json().get("counted_at_q")), (3, None));
    let mut symbolic = symbolic.json();
    symbolic["parts"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|part| _ = part.as_object_mut().unwrap().remove("formula"));
    assert_eq!((&direct["complete"], &direct["unresolved"]), (&value!(true), &value!([])));
    assert_eq!((direct.get("total"), direct.get("parts")), (Some(&Value::Null), Some(&Value::Null)));
    assert_eq!(direct["resolved"], value!({ "total": symbolic["total"], "parts": symbolic["parts"] }));
    assert_eq!(direct["counted_at_q"], symbolic["unresolved"].as_array().unwrap().len());
    assert!(direct.get("open_degrees").is_none());

    // Where the rules finish, nothing is added.
    assert_eq!(json("characters D5 --q 4"), json("characters D5 --q 4 --symbolic"));
    for line in ["characters D5 --q 4 --families", "explain characters D5 --q 4"] {
        assert_eq!(run_line(&format!("{line} {NO_CORES}")).status, 3, "{line}");
    }
    let total = json(&format!("classes D5 --q 4 --total-only {NO_CORES}"));
    assert_eq!(total["at_q"], value!({ "q": "4", "total": direct["at_q"]["total"] }));
}

#[test]
fn an_order_that_is_no_power_of_q_is_written_as_a_power_of_p() {
    // At this q alone, q³/2 cannot be told from 2q².
    let text = run_line("classes B2 --q 4 --direct").stdout;
    assert!(text.contains("2⁵           2³    18\n  q³           q     24"), "{text}");
}

#[test]
fn the_library_gives_no_polynomial_for_a_number_at_one_q() {
    let system = RootSystem::new("D4").unwrap();
    let field = Field::of_order("3").unwrap();
    let rules = RuleSet::builder().without("nonabelian_core").without("orbit_method").build().unwrap();
    let job = Characters::new(&system, &rules).field(field.clone());
    let report = job.run().unwrap();
    assert!(report.is_complete() && report.total().is_none() && report.parts().is_empty());
    let whole = Characters::new(&system, &RuleSet::standard()).field(field).run().unwrap();
    assert_eq!((report.total_at_q(), report.counted_at_q()), (Some("753"), Some(1)));
    assert_eq!((report.parts_at_q(), whole.counted_at_q()), (whole.parts_at_q(), None));
    assert!(job.clone().symbolic(true).run().unwrap().parts_at_q().is_empty());
    assert!(matches!(job.budget(f64::NAN).run(), Err(Error::Input(_))));
}

#[test]
fn curves_and_surfaces_have_their_known_numbers_of_points() {
    let rules = RuleSet::standard();
    let count = |conditions: &str, q: i128| -> i128 {
        let report =
            Points::new(conditions, &rules).field(Field::of_order(&q.to_string()).unwrap()).run().unwrap();
        assert_eq!(report.counted_at_q(), Some(1), "{conditions} at {q}");
        report.total_at_q().unwrap().parse().unwrap()
    };
    // The trace is 2a, where p = a² + b² with a + bi ≡ 1 modulo 2 + 2i, and 0 where p ≡ 3 mod 4.
    let curve = "y^2 = x^3 - x";
    for (q, trace) in
        [(7, 0), (13, 6), (13 * 13 * 13, 6 * 6 * 6 - 3 * 13 * 6), (49, -14), (65_537, 2), (1_000_003, 0)]
    {
        assert_eq!(count(curve, q), q - trace, "{q}");
    }
    // Moved so that it has degree 3 in both variables.
    for (q, trace) in [(65_537, 2), (13i128.pow(4), 10 * 10 - 2 * 169)] {
        assert_eq!(count("(x + 2*y)^2 = (x + y)^3 - (x + y)", q), q - trace, "{q}");
    }
    // Over the field of order r², a trace y^r + y takes each value of the subfield r times, and a norm lies there.
    assert_eq!(count("y^31 + y = x^32 + 1", 31 * 31), 31 * 31 * 31);
    assert_eq!(count("y^31 + y = x^32 + z^32", 31 * 31), 31i128.pow(5));
    // Each point of the curve has q³ - q matrices of determinant x, and a further q² if x = 0.
    let q = 100_003;
    assert_eq!(count("y^2 = x^3 - x, a*d - b*c = x", q), q * (q * q * q - q) + q * q);
    // The rules take the other factor off, whatever its size.
    assert_eq!(count("y^2 = x^3 - x, a^2 + b^2 + c^2 + d^2 = 1", q), q * (q * q * q - q));
}

#[test]
fn a_count_beyond_the_budget_names_one_that_is_enough() {
    let jobs = [
        "count y^2=x^3-x+z^3*y+z^4 --q 101".to_owned(),
        format!("characters E6 --q 7 {NO_CORES}"),
        "classes F4 --q 7 --without inert".to_owned(),
        "classes B3 --q 16 --without cosets".to_owned(),
        "verify F4 --q 7".to_owned(),
        "classes C4 --q 4 --direct".to_owned(),
    ];
    for job in jobs {
        let refused = run_line(&format!("{job} --budget 100 --format json"));
        let report = refused.json();
        let text = run_line(&format!("{job} --budget 100"));
        let option = report["beyond_budget"]["option"].as_str().unwrap();
        assert!(
            refused.status == 3 && text.status == 3 && text.stdout.contains(option),
            "{job}: {}",
            text.stdout
        );
        assert_eq!(json(&format!("{job} {option}")), json(&job), "{job}");
        if !job.starts_with("verify") && !job.ends_with("--direct") {
            let mut symbolic = run_line(&format!("{job} --symbolic --format json")).json();
            symbolic["beyond_budget"] = report["beyond_budget"].clone();
            assert_eq!(report, symbolic, "{job}");
        }
    }
    // A check that has compared nothing has no verdict.
    assert_eq!(run_line("verify F4 --q 7 --budget 1 --format json").json()["agrees"], Value::Null);
    let skipped = run_line("characters D4 --q 3 --direct --budget 1").stdout;
    assert!(skipped.contains("nothing has been counted") && !skipped.contains("famil"), "{skipped}");
    let huge = run(&["count", "a^3 + b^3 + c^3 + d^3 + e^3 + a*b*c*d*e*f^3 + f^2 = 1", "--q", "4294967291"]);
    assert!(huge.status == 3 && huge.stderr.contains("would allow it"), "{}", huge.stderr);
    let beyond = run(&["count", "y^2 = x^5 - x - 1", "--q", "7^40"]);
    assert!(beyond.status == 3 && beyond.stderr.contains("below 2^32"), "{}", beyond.stderr);
    for budget in ["-1", "many", "inf", "NaN", ""] {
        assert_refused(&["count", "x = 0", "--q", "2", "--budget", budget], "a number of steps");
    }
}

#[test]
fn an_unsound_rule_fails_the_mass_formula_at_q() {
    let rule = "theory orbit\nrule ramify\n  where row = 0, size(parameters) = 0\n  => parameter\n";
    let output = run_with_rules(
        &["classes", "B3", "--q", "5", "--without", "postpone", "--without", "normalise"],
        rule,
    );
    assert!(output.status == 1 && output.stdout.is_empty(), "{}", output.stderr);
}

#[test]
fn shards_checkpoints_threads_and_retries_give_the_same_numbers() {
    let jobs = [
        format!("characters E6 --q 3 {NO_CORES}"),
        "classes F4 --q 7 --without split --without split_unsolved".to_owned(),
        "classes B4 --q 4 --without cosets".to_owned(),
        "characters E6 --q 9 --cores --direct".to_owned(),
        "classes B5 --q 4 --term 1 --direct".to_owned(),
    ];
    for job in jobs {
        let folder = tempdir().unwrap();
        let whole = json(&job);
        assert_eq!(
            (whole["counted_at_q"].as_u64() > Some(0), whole["resolved"].is_null()),
            (true, job.ends_with("--direct"))
        );
        let path = |name: &str| folder.path().join(name).display().to_string();
        for (i, name) in [(1, "1.json"), (2, "2.json")] {
            let shard = run_line(&format!("{job} --shard {i}/2 --jobs {i}"));
            assert_eq!(shard.status, 0, "{job}: {}", shard.stderr);
            fs::write(path(name), shard.stdout).unwrap();
        }
        assert_eq!(json(&format!("merge {} {}", path("2.json"), path("1.json"))), whole, "{job}");
        if let Some(plain) = job.strip_suffix(" --direct") {
            let by_rules = json(plain);
            assert_eq!((&whole["at_q"], &whole["cores"]), (&by_rules["at_q"], &by_rules["cores"]), "{job}");
            fs::write(path("1.json"), run_line(&format!("{plain} --shard 1/2")).stdout).unwrap();
            assert_refused(&["merge", &path("1.json"), &path("2.json")], "the same parts");
            continue;
        }
        // A checkpoint of the rules alone is completed, and is then only read.
        let saved = format!("{job} --checkpoint {}", path("saved"));
        assert_eq!(run_line(&format!("{saved} --symbolic")).status, 3);
        assert_eq!(run_line(&format!("{saved} --budget 1")).status, 3);
        assert_eq!(
            (json(&saved), json(&format!("{saved} --budget 1"))),
            (whole.clone(), whole.clone()),
            "{job}"
        );
        assert_eq!(json(&format!("merge {}", path("saved"))), whole, "{job}");
        assert_eq!(
            run_line(&format!("{saved} --symbolic")).stdout,
            run_line(&format!("{job} --symbolic")).stdout
        );

        // With one shard that has not counted its families, the whole is what the rules give.
        fs::write(path("1.json"), run_line(&format!("{job} --shard 1/2 --symbolic")).stdout).unwrap();
        let merged = run_line(&format!("merge {} {}", path("1.json"), path("2.json")));
        assert_eq!(
            (merged.status, merged.stdout),
            (3, run_line(&format!("{job} --symbolic")).stdout),
            "{job}"
        );
    }
    let folder = tempdir().unwrap();
    let first = folder.path().display();
    assert_eq!(run_line(&format!("characters E6 --p 3 {NO_CORES} --checkpoint {first}")).status, 3);
    let retried = json(&format!(
        "characters E6 --q 9 --retry {first} --greedy --without split_form --without orbit_method"
    ));
    assert!(retried["counted_at_q"].as_u64() > Some(0));
    assert_eq!(retried["at_q"], json("characters E6 --q 9")["at_q"]);
}

#[test]
fn verify_takes_a_large_group_to_the_direct_counter() {
    let routes = |line: &str| {
        let report = json(line);
        assert!(report["agrees"] == true && report["complete"] == true, "{line}");
        let comparisons = report["comparisons"].as_array().unwrap().iter();
        comparisons.map(|own| format!("{} {}", own["job"], own["route"]).replace('"', "")).collect::<Vec<_>>()
    };
    assert_eq!(routes("verify B3 --q 3"), ["classes elements", "characters elements"]);
    assert_eq!(routes("verify F4 --q 7"), ["classes lie_algebra", "characters cores"]);
    assert_eq!(routes("verify F4 --q 13"), ["classes lie_algebra", "characters lie_algebra"]);
    assert_eq!(routes("verify B2 --q 1009^2"), ["classes lie_algebra", "characters lie_algebra"]);
    assert_eq!(routes("verify E7 --q 5"), ["characters cores"]);

    // The rules' side gets no help.
    let open = run_line(&format!("verify F4 --q 7 --only characters {NO_CORES} --format json"));
    let total = &open.json()["comparisons"][0]["total"];
    assert!(open.status == 3 && number(&total["by_rules"]) < number(&total["direct"]));
    // It keeps the mass formula, and is false.
    let false_rule = "theory quattern\nrule nonabelian_core\n  => abelian\n";
    for q in ["7", "13"] {
        let output = run_with_rules(
            &["verify", "F4", "--q", q, "--only", "characters", "--without", "type_s"],
            false_rule,
        );
        assert_eq!(output.status, 1, "{}", output.stderr);
    }
}

#[test]
#[ignore = "slow"]
fn the_direct_counter_finishes_hard_jobs() {
    let total = |line: &str| json(line)["at_q"].clone();
    let job = "classes F4 --within 1,2 --acting 5,9";
    assert_eq!(total(&format!("{job} --q 2")), total(&format!("{job} --q 2 --direct")));
    assert_eq!(total(&format!("{job} --q 8"))["total"], "120002215936");
    assert_eq!(total("characters E7 --q 3")["total"], "362356395");
    assert_eq!(total("characters E7 --q 3"), total("characters E7 --q 3 --direct"));
    assert_eq!(total("classes B6 --q 2 --direct")["total"], total("characters B6 --q 2")["total"]);
    assert_eq!(total("classes E8 --term 8 --q 49 --direct"), total("classes E8 --term 8 --q 49"));
    // The rules would take long and leave cores open, and so are skipped unasked.
    let skipped = json("characters E8 --antichain 83 --q 7");
    assert!(skipped["resolved"].is_null() && skipped["complete"] == true);
    for line in [
        "verify B8 --q 3",
        "verify C8 --q 17",
        "verify D8 --q 9",
        "verify A11 --q 13",
        "verify D7 --q 3",
        "verify E6 --q 25",
    ] {
        assert_eq!(json(line)["agrees"], true, "{line}");
    }
}
