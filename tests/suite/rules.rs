//! The rules are the program: changing them changes what happens.

use crate::common::{json, run, run_line, run_with_rules};
use serde_json::{Value, json as value};

const TYPE_R: &str = "
def sum(a)     = some b in S, c in S: b + c = a
def central(a) = no b in S: a + b in S

## Induce over the arm β and inflate over the leg δ (Goodwin-Le-Magaard-Paolini, Lemma 3.1).
rule type_r
  for γ in Z, δ in S, β in S
  where δ + β = γ, not sum(β), no α in S \\ {β}: δ + α in S
  pick max δ
  => arm β, leg δ
";

fn quattern(arguments: &[&str], rules: &str) -> crate::common::Output {
    run_with_rules(arguments, &format!("theory quattern\n{rules}"))
}

fn reasons(report: &Value) -> Vec<&str> {
    report["unresolved"].as_array().unwrap().iter().map(|open| open["reason"].as_str().unwrap()).collect()
}

#[test]
fn each_standard_rule_is_needed_somewhere() {
    let cases: [(&[&str], &[&str]); 22] = [
        (&["characters", "B3"], &["type_r", "nonabelian_core", "orbit_method"]),
        (&["characters", "C4"], &["type_s", "nonabelian_core", "orbit_method"]),
        (&["characters", "A1"], &["abelian_core", "nonabelian_core", "orbit_method"]),
        (&["classes", "A2"], &["ramify"]),
        (&["classes", "A2"], &["inert"]),
        (&["classes", "F4"], &["split"]),
        (&["classes", "F4"], &["linear"]),
        (&["count", "a^2 = 0"], &["product"]),
        (&["count", "a^2 != 0"], &["product_nonzero", "exclude"]),
        (&["count", "a != 1"], &["exclude"]),
        (&["count", "a^2 = 49"], &["quadratic", "subfields"]),
        (&["count", "(a-10)*(a-20)*(a-30) = 0"], &["rational_root", "subfields"]),
        (&["count", "(a+b)^3 + a = 1"], &["shear", "straighten", "asymptote", "blow_up"]),
        (&["count", "a^2 = b^3"], &["monomial", "smith", "discriminant", "double_cover"]),
        (&["count", "a^5*b^7 = c^11"], &["monomial", "smith"]),
        (&["count", "3*a^2 = 1"], &["algebraic_integer"]),
        (&["count", "a^2 = 2"], &["subfields"]),
        (&["count", "a^2 + b^2 = 3"], &["central_quadric", "quadric"]),
        (&["count", "a^2 + b^2 = c^3 - c"], &["quadric"]),
        (&["count", "a^2 + b^2 = 3, a != 0"], &["exclude_variable"]),
        (&["count", "a^2 + b^2 = 3, a + b != 1"], &["exclude_hyperplane", "exclude"]),
        (&["count", "(a + b + c + d + e + f + g + h + i)^2 = 2"], &["parabolic_quadric"]),
    ];
    for (arguments, names) in cases {
        assert_eq!(run(arguments).status, 0, "{arguments:?}");
        let without: Vec<&str> = names.iter().flat_map(|name| ["--without", name]).collect();
        let output = run(&[arguments, &without, &["--greedy", "--format", "json"]].concat());
        assert_eq!((output.status, &output.json()["complete"]), (3, &false.into()), "{names:?}");
    }
    let square =
        ["count", "(a + 7*b^2 + 5)^2 + b*c^2 + b = 1", "--rules", "rules/examples/no-geometry.rules"];
    assert_eq!(run(&square).status, 0);
    assert_eq!(run(&[&square[..], &["--greedy", "--without", "complete_square"]].concat()).status, 3);
}

#[test]
fn the_rules_that_only_save_time_change_no_result() {
    for name in ["normalise", "postpone"] {
        assert_eq!(json(&format!("classes F4 --without {name}")), json("classes F4"));
    }
}

#[test]
fn a_rule_of_the_same_name_replaces_the_standard_one() {
    let report = quattern(&["characters", "C4"], TYPE_R).json();
    assert_eq!(report["parts"], json("characters C4")["parts"]);
    assert_eq!(report["assumes"], value!(["central", "sum", "type_r"]));

    // Without its leg condition the lemma is false, yet the mass formula still holds.
    let unsound = TYPE_R[TYPE_R.find("rule type_r").unwrap()..].replace(", no α in S \\ {β}: δ + α in S", "");
    let report = quattern(&["characters", "B3", "--q", "5"], &unsound).json();
    assert_eq!((&report["at_q"]["total"], &report["assumes"]), (&"1445".into(), &value!(["type_r"])));
}

#[test]
fn every_symbol_has_an_ascii_spelling() {
    let ascii = "rule type_r for g in Z, d in S, b in S
        where d + b == g and not sum(b), all a in S \\ {b}: d + a not in S inter (S union Z) pick max d => arm b, leg d";
    let typeset = "rule type_r for γ ∈ Z, δ′ ∈ S, β₁ ∈ S
        where γ − β₁ = δ′ ∧ ¬sum(β₁), ∀ α ∈ S ∖ {β₁}: δ′ + α ∉ S ∩ (S ∪ ∅) pick max δ′ ⇒ arm β₁, leg δ′";
    for rules in [ascii, typeset] {
        let report = quattern(&["characters", "C4", "--families"], rules).json();
        assert_eq!(report["families"], json("characters C4 --families")["families"]);
    }
}

#[test]
fn new_rules_come_first_unless_they_say_after() {
    let rule = |place| format!("rule mine {place} for γ in S \\ Z where central(γ) => kernel γ | Z += γ");
    for (place, fires) in [("", true), ("after type_s", true), ("after abelian_core", false)] {
        let report = quattern(&["characters", "B3"], &rule(place)).json();
        assert_eq!(report["parts"], json("characters B3")["parts"]);
        assert_eq!(report["assumes"], if fires { value!(["mine"]) } else { value!([]) }, "{place}");
    }
    let listing = quattern(&["rules", "list"], &rule("after type_r")).json();
    let names: Vec<&Value> =
        listing["rules"].as_array().unwrap().iter().map(|rule| &rule["name"]).take(3).collect();
    assert_eq!(names, ["type_r", "mine", "outer_automorphism"]);
}

/// The nonabelian core of D4 has three arms and three legs whose form has determinant 2abc.
#[test]
fn a_new_reduction_resolves_a_core() {
    let rules = "
        def meets(a, X: roots) = size({b in X: a + b in Z})
        rule hexagon after abelian_core
          for a in S, b in S, c in S, I = {a, b, c}, J = {d in S: meets(d, I) = 2}
          where a < b, b < c, size(J) = 3, all x in I: not sum(x) and meets(x, J) = 2,
                no d in J, x in S \\ I: d + x in S, all d in J, x in I: d + x not in S \\ Z
          => arm I, leg J";
    let report = quattern(&["characters", "D4"], rules).json();
    assert_eq!((&report["complete"], &report["assumes"]), (&true.into(), &value!(["hexagon"])));
    assert_eq!(report["total"], json("classes D4")["total"]);
}

#[test]
fn a_users_rewrite_takes_part() {
    let square = "rewrite square  ?a^2 + 2*?a*?b + ?b^2 <=> (?a + ?b)^2";
    let bare = [
        "count",
        "x^2*y^2 - 2*x*y*z^2 + z^4 = 0",
        "--greedy",
        "--without",
        "quadratic",
        "--without",
        "rational_root",
        "--without",
        "monomial",
        "--rules",
        "rules/examples/no-geometry.rules",
    ];
    assert_eq!(run(&bare).status, 3);
    let report = run_with_rules(&bare, square).json();
    assert_eq!((&report["total"], &report["assumes"]), (&value!(["1", "2", "1"]), &value!(["square"])));

    // Of the standard rules, only `rational_root` finds factors that are linear in no variable.
    let conditions = [
        "count",
        "x^4 - y^6 = 0",
        "--greedy",
        "--without",
        "rational_root",
        "--without",
        "monomial",
        "--without",
        "shear",
        "--rules",
        "rules/examples/no-geometry.rules",
    ];
    let rules = "theory conditions
        rewrite difference ?a^2 - ?b^2 => (?a - ?b) * (?a + ?b)
        rule cusp on ?x^2 + ?y^3 = 0 where variable(?x), variable(?y)
          => ?y = 0, ?x = 0 | ?y != 0, ?x^2 + ?y^3 = 0, change ?x to ?x * ?y
        rule other_cusp on ?x^2 - ?y^3 = 0 where variable(?x), variable(?y)
          => ?x^2 - ?y^3 = 0, change ?y to -?y";
    let report = run_with_rules(&conditions, rules).json();
    assert_eq!(report["total"], value!(["1", "2"]));
    assert_eq!(run_with_rules(&[&conditions[..], &["--without", "difference"]].concat(), rules).status, 3);
}

#[test]
fn a_rule_can_match_two_conditions() {
    let rules = "theory conditions rule difference on ?t^2 + ?r = 0, ?t^2 + ?s = 0 where variable(?t) => ?t^2 + ?r = 0, ?r = ?s";
    let conditions = ["count", "x^2 + 1 = 0, x^2 + 2 = 0", "--greedy", "--without", "algebraic_remainder"];
    assert_eq!(run(&conditions).status, 3);
    let output = run_with_rules(&conditions, rules);
    assert_eq!((output.status, &output.json()["total"]), (0, &value!([])));
}

#[test]
fn plainer_versions_of_the_standard_rules_run() {
    let rules = "theory orbit
        rule ramify  where row = 0                  => zero | parameter
        rule inert   for e in row where nonzero(e)  => pivot e
        rule split   for e in row pick min (terms(e), degree(e)) => assume e != 0, pivot e | assume e = 0
        theory conditions
        rule product    on ?f * ?g = 0 => ?f = 0 | ?f != 0, ?g = 0
        rule linear     on ?r + ?t * ?h = 0 where variable(?t), free(?h, ?t), free(?r, ?t)
                        => ?h != 0, let ?t = -?r / ?h | ?h = 0, ?r = 0";
    assert_eq!(run_with_rules(&["classes", "B5"], rules).json()["parts"], json("classes B5")["parts"]);
}

#[test]
fn a_stuck_branch_takes_the_next_choice() {
    // Solving for x leaves y^2 + 1 = 0 as a side condition. Solving for z leaves none.
    let rule = |retry| {
        format!(
            "theory conditions rule linear on ?h*?t + ?r = 0 where variable(?t), free(?h, ?t), free(?r, ?t)
             pick min ?t {retry} => ?h != 0, let ?t = -?r / ?h | ?h = 0, ?r = 0"
        )
    };
    let conditions = ["count", "x*(y^2 + 1) + z = 0", "--greedy", "--without", "subfields"];
    assert_eq!(run_with_rules(&conditions, &rule("")).status, 3);
    assert_eq!(run_with_rules(&conditions, &rule("retry 1")).json()["total"], value!(["1", "2", "1"]));

    // With k = 1 this splits on whether e^2 + 1 vanishes, which only `subfields` can solve.
    let rule = |retry| {
        format!(
            "theory orbit rule split for e in row, k in {{1, 0}}, f = k*(e^2 + 1) where not nonzero(e) {retry}
             => assume f = 0, assume e != 0, pivot e | assume f != 0, assume e != 0, pivot e | assume e = 0"
        )
    };
    assert_eq!(run_with_rules(&["classes", "D5", "--greedy", "--without", "subfields"], &rule("")).status, 3);
    assert_eq!(
        run_with_rules(&["classes", "D5", "--without", "subfields"], &rule("retry 1")).json()["parts"],
        json("classes D5")["parts"]
    );
}

#[test]
fn loops_end_with_the_unresolved_families() {
    let cases = [
        (["characters", "B3"], "theory quattern rule spin for γ in Z => Z += γ"),
        (["classes", "B3"], "theory orbit rule spin for e in row => assume e != 0"),
        (["classes", "F4"], "theory conditions rule spin on ?f = 0 => ?f = 0"),
        (
            ["count", "a*b = 1"],
            "theory conditions rule spin on ?f = 0 for ?t in variables(?f) => ?f = 0, change ?t to ?t + 1",
        ),
    ];
    for (arguments, rules) in cases {
        let output = run_with_rules(&[&arguments[..], &["--greedy"]].concat(), rules);
        let report = output.json();
        assert_eq!((output.status, &report["assumes"]), (3, &value!(["spin"])), "{rules}");
        assert!(reasons(&report).iter().all(|reason| reason.contains("`spin`")), "{report}");
    }
    let growing = run_with_rules(
        &["count", "a*b = 1", "--greedy"],
        "theory conditions rule spin on ?f = 0 => ?f^2 = 0",
    );
    assert!(reasons(&growing.json())[0].contains("degree"));
}

#[test]
fn a_step_that_is_not_defined_is_not_taken() {
    let on_linear = "theory conditions rule rash on ?h*?t + ?r = 0 where variable(?t) =>";
    let cases = [
        (["count", "a*b = c*d"], format!("{on_linear} let ?t = -?r / ?h"), "not proved non-zero"),
        (["count", "a = 1"], format!("{on_linear} ?t = 1, change ?t to ?t^2"), "not proved bijective"),
        (["count", "a = 1"], format!("{on_linear} let ?t = ?t + 1"), "involves it"),
        (
            ["classes", "F4"],
            "theory orbit rule inert for e in row => pivot e".to_owned(),
            "not proved non-zero",
        ),
        (
            ["classes", "F4"],
            "theory orbit rule normalise for t in parameters => normalise t".to_owned(),
            "not primitive",
        ),
        (["characters", "A2"], "theory quattern rule rash for γ in Z => kernel γ".to_owned(), "in Z"),
    ];
    for (arguments, rules, complaint) in cases {
        let output = run_with_rules(&arguments, &rules);
        assert_eq!(output.status, 3, "{rules}: {}", output.stderr);
        assert!(reasons(&output.json()).iter().all(|reason| reason.contains(complaint)), "{}", output.stdout);
    }
}

#[test]
fn a_failed_check_prints_no_result() {
    let cases = [
        (["classes", "B3"], "theory orbit rule ramify where row = 0 => parameter", "should add up to q⁹"),
        (["classes", "A2"], "theory orbit rule ramify => zero | parameter", "coefficient 2"),
        (
            ["characters", "C4"],
            "theory quattern rule lossy for γ in S \\ Z where central(γ) => kernel γ",
            "should add up to q¹⁶",
        ),
        (["characters", "A2"], "theory quattern rule rash => abelian", "coefficient 2"),
        (["count", "a*b = 1"], "rewrite wrong ?a^2 => ?a", "is unsound"),
        (["count", "a*b = 1"], "rewrite wrong ?h*?t + ?r => ?h*?t where variable(?t)", "is unsound"),
    ];
    for (arguments, rules, complaint) in cases {
        let output = run_with_rules(&arguments, rules);
        assert_eq!((output.status, output.stdout.as_str()), (1, ""), "{rules}");
        assert!(output.stderr.contains(complaint), "{}", output.stderr);
    }
}

#[test]
fn an_incomplete_count_is_not_shown_as_the_answer() {
    let output = run_line("characters F4 --without nonabelian_core --without orbit_method");
    assert_eq!(output.status, 3);
    assert!(output.stdout.starts_with("Incomplete: 6 families are unresolved."));
    assert!(!output.stdout.contains("|Irr(U)| ="));
}

#[test]
fn a_matched_inequation_does_not_vouch_for_itself() {
    let cases = [
        ("a*b != 0", "rule drop_unit on ?f * ?g != 0 where nonzero(?f) => ?g != 0", value!(["0", "0", "1"])),
        ("a + b != 0", "rule strip on ?f != 0 => true | subtract essential(?f) = 0", value!(["0", "1", "1"])),
        (
            "a + b = 0",
            "rule absurd on ?f = 0 for ?t in variables(?f) where nonzero(?f[?t := 1/0]) => 1 = 0",
            value!(["1", "1"]),
        ),
    ];
    for (conditions, rule, total) in cases {
        assert_eq!(
            run_with_rules(&["count", conditions], &format!("theory conditions {rule}")).json()["total"],
            total,
            "{rule}"
        );
    }
}
