//! Nonabelian cores: the two methods, the primes that each proves, and what edited rules do.

use serde_json::{Value, json as value};

use crate::common::{json, run_line, run_with_rules};

fn unresolved(line: &str) -> Value {
    let output = run_line(&format!("{line} --greedy --format json"));
    assert_eq!(output.status, 3, "{line}: {}", output.stderr);
    output.json()["unresolved"].take()
}

#[test]
fn every_route_gives_the_same_degrees() {
    let routes = [
        "--without nonabelian_core",
        "--without torus",
        "--families",
        "--without type_r",
        "--without type_s",
    ];
    for system in ["F4", "B5", "C6", "E6", "A7", "D4xB4", "roots/diamonds.roots"] {
        let expected = json(&format!("characters {system} --without orbit_method"));
        for route in routes {
            assert_eq!(
                json(&format!("characters {system} {route}"))["parts"],
                expected["parts"],
                "{system} {route}"
            );
        }
    }
}

#[test]
fn the_orbit_method_proves_degrees_only_above_the_nilpotency_class() {
    let line = "characters B6 --without nonabelian_core";
    assert_eq!(json(line)["excluded_primes"], value!([3, 5]));
    assert!(run_line(line).stdout.contains("The degrees are not proved for p = 3, 5"));
    assert!(unresolved(&format!("{line} --p 5"))[0]["reason"].as_str().unwrap().contains("nilpotency class"));
    assert_eq!(json(&format!("{line} --p 7"))["parts"], json("characters B6")["parts"]);
}

#[test]
fn a_core_that_comes_back_unresolved_goes_to_the_next_rule() {
    let report = json("characters F4 --without split_form --families");
    assert_eq!(report["parts"], json("characters F4")["parts"]);
    let families = report["families"].as_array().unwrap().iter();
    let by_orbits: Vec<_> = families.filter(|family| family["functional"].is_string()).collect();
    assert!(!by_orbits.is_empty() && by_orbits.iter().all(|family| family["antichain"] == value!([12, 16])));
    assert_eq!(run_line("characters F4 --without split_form --q 5 --antichain 12,16 --table").status, 2);
}

#[test]
fn each_rule_of_theory_core_is_needed_somewhere() {
    assert!(!unresolved("characters F4 --without arm_and_leg --without orbit_method")[0].is_null());
    for name in ["central_leg", "linear_characters", "split_form"] {
        let open = unresolved(&format!("characters F4 --p 3 --without {name}"));
        assert!(open[0]["reason"].as_str().unwrap().starts_with("no rule of theory core applies"), "{name}");
    }
}

/// The second nonabelian core of §4.3 of the characters paper, and its three families.
#[test]
fn a_nonabelian_core_of_f4() {
    let open = unresolved("characters F4 --antichain 12,16 --without nonabelian_core --without orbit_method");
    assert_eq!(open[0]["S"], value!([1, 2, 3, 5, 6, 7, 8, 9, 10, 12, 16]));
    assert_eq!(
        [&open[0]["Z"], &open[0]["A"], &open[0]["L"]],
        [&value!([8, 9, 12, 16]), &value!([4]), &value!([13])]
    );

    let report = json("characters F4 --antichain 12,16 --families");
    let families: Vec<_> =
        report["families"].as_array().unwrap().iter().filter(|family| family["S"] == open[0]["S"]).collect();
    let found: Vec<_> = families.iter().map(|family| value!([family["degree"], family["count"]])).collect();
    let expected = value!([
        [4, ["0", "0", "0", "-1", "0", "1"]],
        [4, ["0", "0", "0", "0", "1"]],
        [3, ["0", "0", "0", "1", "2", "1"]]
    ]);
    assert_eq!(Value::from(found), expected);
    assert_eq!(families[0]["label"], "chi^{a8,a9,a12,a16}_{b2}");
    assert_eq!([&families[0]["I"], &families[0]["J"]], [&value!([1, 3, 7]), &value!([5, 6, 10])]);
    assert_eq!(families[0]["conditions"], value!(["a8^2*a16 - a9*a12^2 != 0"]));
}

/// Splitting on every central generator at once is a different derivation, with no new Rust.
#[test]
fn a_users_rule_takes_part() {
    let rules =
        "theory core rule eager for b in parameters where not nonzero(b) => assume b != 0 | assume b = 0";
    let report = run_with_rules(&["characters", "E6", "--p", "3"], rules).json();
    assert_eq!(
        (&report["parts"], &report["assumes"]),
        (&json("characters E6 --p 3")["parts"], &value!(["eager"]))
    );
}

#[test]
fn a_core_that_relies_on_a_prime_is_listed_again_for_it() {
    let rules =
        "theory core rule cautious for y in Y where nonzero(5), partners(y) = {}, derived(y) => extend y";
    let report = run_with_rules(&["characters", "F4", "--families", "--antichain", "12,16"], rules).json();
    assert_eq!(report["excluded_primes"], value!([]));
    let families = report["families"].as_array().unwrap();
    let tagged = |field: &str, tag: Value| families.iter().filter(|family| family[field] == tag).count();
    assert_eq!([tagged("except_primes", value!([5])), tagged("only_prime", value!(5))], [3, 3]);
}

#[test]
fn a_step_that_is_not_defined_is_not_taken() {
    let cases = [
        ("for y in V => extend y", "not central"),
        ("=> abelian", "not abelian"),
        ("for y in V \\ Y, x in partners(y) => arm x, leg y", "generator of Y"),
        ("for y in Y, x in V \\ partners(y) => arm x, leg y", "not among `arms`"),
        (
            "for y in Y, x in arms(y) pick max terms(form(x, y)), max degree(form(x, y)) => arm x, leg y",
            "not proved non-zero",
        ),
        ("for y in Y, x in arms(y) => assume form(x, y) = 0 | assume form(x, y) != 0", "no parameter"),
        ("for a in parameters => normalise a", "not primitive"),
        ("for a in parameters => assume a != 0", "loops"),
    ];
    for (rule, complaint) in cases {
        let arguments = ["characters", "F4", "--antichain", "12,16", "--without", "orbit_method"];
        let output = run_with_rules(&arguments, &format!("theory core rule rash {rule}"));
        assert_eq!(output.status, 3, "{rule}: {}", output.stderr);
        assert!(output.stdout.contains(complaint), "{rule}: {}", output.stdout);
    }
    let rules = "theory core rule three_dimensional for y in Y, x in arms(y) => arm x, leg y";
    assert!(run_with_rules(&["characters", "D4", "--p", "2"], rules).stdout.contains("radical is not known"));
}

#[test]
fn a_lost_case_fails_the_mass_formula() {
    let rules = "theory core rule three_dimensional for y in Y, x in arms(y) => radical p, arm x, leg y";
    let output = run_with_rules(&["characters", "F4", "--p", "3"], rules);
    assert_eq!((output.status, output.stdout.as_str()), (1, ""));
}

/// This rule keeps the mass formula and the low coefficients, so only the values can expose it.
#[test]
fn the_table_exposes_an_unsound_rule() {
    let rules = "theory quattern rule type_r for γ in Z, δ in S, β in S where δ + β = γ, not sum(β) pick max δ => arm β, leg δ";
    assert_eq!(run_with_rules(&["characters", "B3", "--q", "3"], rules).status, 0);
    let output = run_with_rules(&["characters", "B3", "--q", "3", "--table"], rules);
    assert_eq!((output.status, output.stdout.as_str()), (1, ""));
}

#[test]
fn a_name_of_another_theory_is_free() {
    let rules = "theory quattern rule torus for γ in S \\ Z where central(γ) => Z += γ | kernel γ";
    let report = run_with_rules(&["characters", "F4"], rules).json();
    assert_eq!((&report["parts"], &report["assumes"]), (&json("characters F4")["parts"], &value!(["torus"])));
}

/// The cores that give this agree with a direct count of their orbits.
#[test]
#[ignore = "slow"]
fn a_degree_of_e8_depends_on_q_modulo_3() {
    let result = run_line("characters E8 --antichain 106 --greedy --format json").json();
    assert!(!result["open_degrees"].as_array().unwrap().contains(&35.into()));
    let coefficients = |case: &Value| {
        let part = case["parts"].as_array().unwrap().iter().find(|part| part["q"] == 35).unwrap();
        format!("{} {} {}", case["residues"], part["count"][8], part["count"][9]).replace('"', "")
    };
    let cases: Vec<_> = result["cases"].as_array().unwrap().iter().map(coefficients).collect();
    assert_eq!(cases, ["[1] 71086 86771", "[5] 71084 86769", "[7] 71086 86771", "[11] 71084 86769"]);
}
