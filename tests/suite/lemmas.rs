//! What a rule can say of structure constants, primes, blocks, residues of q and changes of variables.

use quattern::RuleSet;
use serde_json::{Value, json as value};

use crate::common::{json, run, run_with_rules, texts};

fn with_example(job: &str, example: &str) -> Value {
    json(&format!("{job} --rules rules/examples/{example}.rules"))
}

fn fault(rules: &str) -> String {
    RuleSet::builder().text("mine", rules).build().unwrap_err().to_string()
}

/// Whether a guard holds at some state of a run.
fn holds(job: &str, binders: &str, guard: &str) -> bool {
    let rules = format!(
        "theory quattern  rule probe for δ in S, β in S{binders} where δ + β in Z, not sum(β), no α in S \\ {{β}}: δ + α in S, {guard} => arm β, leg δ"
    );
    let arguments: Vec<&str> = ["characters"].into_iter().chain(job.split(' ')).collect();
    run_with_rules(&arguments, &rules).json()["assumes"] == value!(["probe"])
}

#[test]
fn the_notation_means_what_it_says() {
    let cases = [
        ("true", true),
        ("false", false),
        ("false implies false", true),
        ("true implies false", false),
        // It groups to the right, and binds more loosely than `or`.
        ("false → false → false", true),
        ("true or true implies false", false),
        ("Z ⊆ S", true),
        ("S subset Z", false),
        ("|S \\ Z| = 2 and |{δ, β} ∪ Z| = 3", true),
        ("some a, b in S: a + b in Z", true),
        ("all a, b in S: a = b", false),
        ("7 ≡ -1 (mod 4) and |S| ≢ |Z| (mod 3)", true),
        ("7 ≡ -1 mod 4, 7 != 1 mod 4, 3 ≢ 0 mod 0", true),
        ("constant(δ, β) + constant(β, δ) = 0, constant(δ, β) != 0, constant(δ, δ) = 0", true),
    ];
    for (guard, expected) in cases {
        assert_eq!(holds("A2", "", guard), expected, "{guard}");
    }
    assert!(holds("A2", ", a, b in Z", "a = b"));
    assert!(holds("B2", "", "length(δ) = 2, length(β) = 1") && holds("G2", "", "length(δ + β) = 3"));
    assert!(holds("C2", "", "constant(δ, β) * constant(δ, β) = 4") && !holds("A2", "", "length(δ) > 1"));
}

#[test]
fn a_guard_with_p_holds_only_if_it_does_at_every_prime_of_the_run() {
    let cases = [
        ("A2", "p > 2", false),
        ("B2", "p > 2", true),
        ("B2", "p > 3", false),
        ("B2 --p 5", "p > 3", true),
        ("B2", "not p = 101", false),
        ("B2", "p < 1000", false),
        ("B2", "p < 10 or p > 7", true),
        ("B2", "8 ≢ 0 mod p", true),
        ("B2", "14 ≢ 0 mod p", false),
        ("B2 --p 3", "14 ≢ 0 mod p", true),
        ("B2", "p * p != 49", false),
        ("B2 --p 5", "p ≡ 2 mod 3", true),
        ("B2", "|{a in S: height(a) + 2 < p}| > 0", false),
    ];
    for (job, guard, expected) in cases {
        assert_eq!(holds(job, "", guard), expected, "{job}: {guard}");
    }
    assert!(
        fault("theory quattern  rule r => kernel {a in S: height(a) = p}").contains("cannot depend on p")
    );
    assert!(fault("theory core  rule r where 2 != 0 mod p => abelian").contains("`nonzero(n)`"));
}

#[test]
fn the_new_words_are_still_names() {
    let rules = "theory quattern
        def length(a) = 0  def true = 1 = 0  def p = 1
        rule before for implies in Z, mod in S, subset in S, q = 1
          where mod + subset = implies, not sum(subset), no before in S \\ {subset}: mod + before in S, not true, p = q + length(mod)
          => arm subset, leg mod";
    let report = run_with_rules(&["characters", "B3"], rules).json();
    assert_eq!(
        (&report["total"], &report["assumes"]),
        (&json("characters B3")["total"], &value!(["before"]))
    );
}

#[test]
fn before_puts_a_rule_next_to_another() {
    let rules = "theory quattern  rule b before type_s where |S| = 1 => abelian  rule c before type_s where |S| = 2, |Z| = 2 => abelian
        rule a before b where |S| = 0 => abelian  rule d after b where |Z| = 9, false => abelian";
    let listed = run_with_rules(&["rules", "list"], rules).json();
    let names = listed["rules"].as_array().unwrap().iter().map(|rule| rule["name"].as_str().unwrap());
    assert!(names.take(7).eq(["type_r", "outer_automorphism", "a", "b", "d", "c", "type_s"]));
    assert!(fault("theory quattern  rule a before a => abelian").contains("following `before`"));
}

#[test]
fn the_examples_fire_and_change_no_count() {
    let cases: [(&str, &str, &[&str]); 9] = [
        ("root-blocks", "characters D5", &["hexagon", "two_by_two"]),
        // The determinant of the hexagon is 2abc.
        ("root-blocks", "characters D4 --antichain 8,9,10 --p 2", &[]),
        ("long-legs", "characters F4", &["long_leg"]),
        ("determinants", "characters F4 --families", &["block_of_three", "block_of_two", "split_block"]),
        ("determinants", "characters E6 --p 2", &["block_of_three", "block_of_two", "split_block"]),
        ("pfaffian", "characters E7", &["nondegenerate_form", "split_pfaffian"]),
        ("pfaffian", "characters F4 --families", &[]),
        ("ramification", "classes F4 --families", &["out_of_reach"]),
        ("two-variables", "classes B6", &["homogeneous", "sum_and_difference"]),
    ];
    for (example, job, fired) in cases {
        let (report, standard) = (with_example(job, example), json(job));
        assert_eq!(texts(&report["assumes"]).collect::<Vec<_>>(), fired, "{example} on {job}");
        assert_eq!(
            (&report["parts"], &report["cases"]),
            (&standard["parts"], &standard["cases"]),
            "{example} on {job}"
        );
    }
}

#[test]
#[ignore = "slow"]
fn the_examples_pass_their_check() {
    let examples = [
        "root-blocks",
        "long-legs",
        "determinants",
        "pfaffian",
        "cubing",
        "two-variables",
        "ramification",
        "appendix",
    ];
    for example in examples {
        let report = json(&format!("rules check rules/examples/{example}.rules"));
        assert_eq!([&report["never_fired"], &report["never_compared"]], [&value!([]); 2], "{example}");
    }
}

/// The values are those of the group, and not of the standard rules.
#[test]
fn characters_from_a_block_or_a_pfaffian_are_those_of_the_group() {
    for example in ["determinants", "pfaffian"] {
        for group in ["D4 --q 2", "D4 --q 3", "B4 --q 2", "G2 --q 3", "C3 --q 4"] {
            let report = with_example(
                &format!("verify {group} --only characters --without type_r --without modular_r"),
                example,
            );
            assert_eq!(report["agrees"], true, "{example} on {group}");
        }
    }
}

#[test]
fn a_block_or_a_form_that_may_be_degenerate_is_refused() {
    let cases = [
        ("rule r for y, z in Y, J = {y, z} where y < z => arm partners(y) union partners(z), leg J", "block"),
        ("rule r for y in Y, x in arms(y) => arm {x}, leg {y}", "partner outside its arms"),
        ("rule r => nondegenerate", "Pfaffian is not proved non-zero"),
    ];
    for (rule, reason) in cases {
        let output = run_with_rules(
            &["characters", "D4", "--without", "orbit_method"],
            &format!("theory core  {rule}"),
        );
        assert!(output.status == 3 && output.stdout.contains(reason), "{rule}: {}", output.stdout);
    }
}

fn count(conditions: &str, options: &[&str], rules: &str) -> Value {
    run_with_rules(&[&["count", conditions], options].concat(), rules).json()
}

#[test]
fn a_branch_on_q_counts_for_just_those_fields() {
    let cubing = run(&["rules", "show", "rules/examples/cubing.rules"]).stdout;
    // This curve is supersingular where q ≡ 2 mod 3. No direct count reaches 5²¹.
    let curve = count("y^2 = x^3 + 1", &["--q", "5^21"], &cubing);
    assert_eq!(curve["at_q"]["total"], 5u64.pow(21).to_string());
    assert_eq!(count("y^2 = x^3 + 1", &["--q", "25", "--symbolic"], &cubing)["complete"], false);
    for options in [&[][..], &["--p", "2"], &["--p", "3"], &["--p", "7"]] {
        for conditions in ["x^3 = 5", "x^3*y^2 + y^5 = z^2*y^2, x != 0"] {
            let (own, standard) = (count(conditions, options, &cubing), count(conditions, options, ""));
            let is_resolved = own["complete"] == true && standard["complete"] == true;
            assert!(is_resolved || options.is_empty() || conditions.contains('y'), "{own}");
            assert!(
                !is_resolved || (&own["total"], &own["cases"]) == (&standard["total"], &standard["cases"]),
                "{own}"
            );
        }
    }
    // -1 is a square just where q ≢ 3 mod 4.
    let sign = "theory conditions  rule sign on ?t^2 + 1 = 0 where variable(?t), isolated(?t), nonzero(2)
        => q ≡ 1 mod 4, ?t^2 = 1 | q in {3} mod 4, false";
    let (own, standard) = (count("x^2 + 1 = 0", &[], sign), count("x^2 + 1 = 0", &[], ""));
    assert_eq!((&own["cases"], &own["assumes"]), (&standard["cases"], &value!(["sign"])));

    let uneven = "theory conditions  rule r on ?f = 0 => q ≡ 2 mod 5, ?f = 0 | q ≢ 2 mod 5, ?f = 0";
    assert_eq!(count("x^2 = 2", &["--greedy"], uneven)["unresolved"][0]["kind"], "unsupported");
    assert!(fault("theory core  rule r where q ≡ 2 mod 3 => abelian").contains("only theory conditions"));
}

/// x² = y² has 2q - 1 solutions, and q in characteristic 2.
#[test]
fn a_guard_with_p_is_not_taken_to_hold_at_2_because_it_does_at_0() {
    let guards = [
        ("p != 2", true),
        ("not 2 = p", true),
        ("p not in {2, 3}", true),
        ("no k in 2..3: p = k", true),
        ("p = 2 implies false", true),
        ("not p > 2 implies false", false),
        ("p < 2 or p > 2", false),
        ("p - 2 != 0", false),
        ("p ≢ 2 mod 4", false),
    ];
    for (guard, fires) in guards {
        let rule = format!(
            "theory conditions  rule r on ?x^2 - ?y^2 = 0 where variable(?x), variable(?y), {guard} => ?x * ?y = 0"
        );
        let (all, even) = (count("x^2 = y^2", &[], &rule), count("x^2 = y^2", &["--p", "2"], &rule));
        assert_eq!(
            value!([all["total"], all["excluded_primes"], even["total"], all["assumes"] == value!(["r"])]),
            value!([["1", "2"], [2], ["1", "1"], fires]),
            "{guard}"
        );
    }
}

#[test]
fn a_change_of_two_variables_is_simultaneous_and_must_be_bijective() {
    let rule = |values: &str| {
        format!(
            "theory conditions  rule both on ?f = 0 for ?x, ?y in variables(?f) where free(?x, ?y), terms(?f) = 5 => ?f = 0, change (?x, ?y) to ({values})"
        )
    };
    // The change makes this 16x³y = 1.
    let conditions = "(x + y)^3 * (x - y) = 1";
    let second_state = |values: &str| {
        run_with_rules(&["explain", "count", conditions], &rule(values)).json()["derivations"][0]["steps"][1]
            ["state"]
            .clone()
    };
    assert_eq!(second_state("?x + ?y, ?x - ?y"), "16x³y - 1 = 0");
    let changed = count(conditions, &[], &rule("?x + ?y, ?x - ?y"));
    assert_eq!((&changed["total"], &changed["excluded_primes"]), (&value!(["0", "1"]), &value!([2])));
    for values in ["?x + ?y, ?x + ?y", "?x * ?y, ?y", "?x^2, ?y", "1, 2"] {
        assert_eq!(
            count(conditions, &[], &rule(values))["unresolved"][0]["kind"],
            "undefined_step",
            "{values}"
        );
    }
    assert!(fault(&rule("?x")).contains("expected 2 values"));
}

#[test]
fn a_scalable_parameter_changes_no_count() {
    let everywhere = "theory orbit  def of_core(t) = true  rule everywhere where row = 0 => scalable";
    for job in ["A6", "B4", "G2", "F4 --term 1", "F4 --radical 2"] {
        let arguments: Vec<&str> = ["classes"].into_iter().chain(job.split(' ')).collect();
        let report = run_with_rules(&arguments, everywhere).json();
        assert_eq!(
            (&report["complete"], &report["assumes"]),
            (&value!(true), &value!(["everywhere"])),
            "{job}"
        );
        assert_eq!(report["parts"], json(&format!("classes {job}"))["parts"], "{job}");
    }
    let [with, without] =
        ["", "--without ramify_in_one_case"].map(|option| json(&format!("classes D7 {option}")));
    assert_eq!(with, without);
}
