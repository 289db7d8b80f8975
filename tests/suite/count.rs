//! `count` against brute force.

use crate::common::field::Fq;
use crate::common::formulas::{formula_at, points};
use crate::common::with_floor;
use proptest::prelude::*;
use quattern::{Field, Points, Report, RuleSet};

const ORDERS: [i64; 8] = [2, 3, 4, 5, 7, 9, 11, 13];

fn brute_force(conditions: &str, q: i64) -> i64 {
    points(
        conditions,
        &Vec::from_iter(('a'..='z').filter(|&name| conditions.contains(name)).map(String::from)),
        q,
    )
}

/// Whether the first search resolves it. At a q, the direct counter comes before the second.
fn is_greedy(conditions: &str) -> bool {
    Points::new(conditions, &RuleSet::builder().greedy(true).build().unwrap()).run().unwrap().is_complete()
}

/// Compares whatever is claimed, for all primes at once and for each alone.
fn check(conditions: &str, rules: &RuleSet) -> Report {
    let generic = Points::new(conditions, rules).run().unwrap();
    let fields = serde_json::to_value(&generic).unwrap();
    for q in ORDERS {
        let expected = brute_force(conditions, q);
        let at_q =
            Points::new(conditions, rules).field(Field::of_order(&q.to_string()).unwrap()).run().unwrap();
        assert_eq!(at_q.total_at_q(), Some(&expected.to_string()[..]), "{conditions} with --q {q}");
        let case = generic.cases().find(|(modulus, residues, ..)| residues.contains(&(q as u64 % modulus)));
        if generic.excluded_primes().contains(&(Fq::new(q).p as u64)) {
            continue;
        }
        if let Some(value) =
            fields.get("formula").and_then(|formula| formula_at(formula, &fields["names"], q))
        {
            assert_eq!(value, expected.into(), "the formula for {conditions} at q = {q}");
        }
        if generic.is_complete() {
            let total = generic.total().or(case.map(|case| case.2)).unwrap();
            assert_eq!(
                crate::common::value_at(&total.coefficients().into(), q),
                expected,
                "{conditions} at q = {q}"
            );
            assert!(at_q.counted_at_q().is_none() || !is_greedy(conditions), "{conditions} with --q {q}");
        }
    }
    generic
}

#[test]
fn each_kind_of_condition_resolves() {
    let rules = RuleSet::standard();
    let cases: [(&str, &[u64]); 18] = [
        ("(a+b)^2 + a = 0, a != 0", &[]),
        ("s^2 - 2*s*t + t^2 - 4*s = 0", &[]),
        ("4*t^2 + s^3 = 0, s != 0", &[2]),
        ("a^3 - b^5 = 0", &[]),
        ("a*b*c = 0", &[]),
        ("a*b*c - 1 = 0", &[]),
        ("a^2*b^2*c - a - b = 0", &[]),
        ("a*d - b*c != 0, a + d = 0", &[]),
        ("a^2 + b^2 - c^2 = 0", &[]),
        ("a^2 - b^2 - 1 = 0", &[2]),
        ("6*a^2 - 5*a + 1 = 0", &[2, 3]),
        ("a^2 + a = 0", &[]),
        ("(a-1)*(a-2)*(a-6) = 0", &[2, 5]),
        ("(a + b)^3 != 0, a - b != 0", &[2]),
        ("a != 0, a - 1 != 0, a - b != 0, b != 0", &[]),
        ("a = 0, a - 1 = 0, b^2 + 1 = 0", &[]),
        ("a - a = 0", &[]),
        ("35 = 0", &[5, 7]),
    ];
    for (conditions, excluded) in cases {
        let report = check(conditions, &rules);
        assert!(report.is_complete(), "{conditions}");
        assert_eq!(report.excluded_primes(), excluded, "{conditions}");
    }
}

#[test]
fn counts_that_depend_on_q_modulo_something() {
    let rules = RuleSet::standard();
    let cases = [
        ("a^2 + 1 = 0", 4),
        ("a^2 + a + 1 != 0", 3),
        ("a^2 + a - 1 = 0", 5),
        ("a^2 - 6*a + 1 = 0", 8),
        ("3*a^2 - 5*a + 1 = 0", 13),
        ("a^2 + 7 = 0, a != 0", 7),
        ("a^5 - 1 = 0", 5),
        ("a^4 + 1 = 0", 8),
        ("a^12 - 1 = 0", 12),
        ("a^3 - 3*a + 1 = 0", 9),
        ("a^3 + a^2 - 2*a - 1 = 0", 7),
        ("a^2 + 1 = 0, b^2 + 3 = 0, a - b != 0", 12),
        ("a^2 + 1 = 0, b^2 + 1 = 0, a*b - c != 0", 4),
        ("a^6 - b^9 = 0", 3),
        ("a^4*b^6 + c^10 = 0", 4),
        ("a^2 + b^2 - 1 = 0", 4),
        ("a^2 + b^2 - 3 = 0, a != 0", 12),
        ("a^2 - a*b + b^2 + 2 = 0", 3),
        ("a^2 + b^2 + c^2 + 1 = 0", 1),
        ("a^2 + 3*a*b - a + b^3 = 0", 3),
        ("4*a^3 + a^2 + 18*a*b - 27*b^2 + 4*b = 0", 1),
        ("(a^2 - b^3)^2 = 0", 1),
    ];
    for (conditions, modulus) in cases {
        let report = check(conditions, &rules);
        assert!(report.is_complete(), "{conditions}");
        assert_eq!(report.cases().next().map_or(1, |case| case.0), modulus, "{conditions}");
    }
}

#[test]
fn the_circle_of_radius_the_root_of_two() {
    let report = check("x^2 + y^2 - 2 = 0", &RuleSet::standard());
    let cases = report.cases().map(|(modulus, residues, total, _)| (modulus, residues[0], total.to_string()));
    assert_eq!(cases.collect::<Vec<_>>(), [(4, 1, "v".to_owned()), (4, 3, "v + 2".to_owned())]);
    // Here it is parametrised from a point, which must not be moved back.
    assert!(check("x^2 + y^2 - 2 = 0, x*y - 1 != 0", &RuleSet::standard()).is_complete());
}

/// It resolves in every characteristic, and for all at once unless its modulus is beyond the limit.
fn check_quadric(conditions: &str, rules: &RuleSet) -> bool {
    for q in ["2", "3", "1009"] {
        let report = Points::new(conditions, rules).field(Field::of_order(q).unwrap()).run().unwrap();
        assert!(report.is_complete() && report.counted_at_q().is_none(), "{conditions} with --q {q}");
    }
    let report = check(conditions, rules);
    assert!(
        report.unresolved().iter().all(|open| open.reason().contains("modulo more than")),
        "{conditions}"
    );
    report.is_complete()
}

#[test]
fn random_quadrics() {
    let rules = RuleSet::standard();
    check_quadric("a^2 - 3*a*b - 7*b^2 - 4*c^2 + 5*d^2 + a + 5 = 0, a != 0, c != 0", &rules);
    let monomials = ["a^2", "a*b", "b^2", "a", "b", "1", "c^2", "a*c", "b*c", "c"];
    let coefficients = prop::collection::vec(prop_oneof![1 => Just(0), 3 => -4..5i32], 6..=10);
    with_floor(110, 120, (coefficients, 0..4usize), |(coefficients, units)| {
        let terms = coefficients
            .iter()
            .zip(monomials)
            .map(|(c, monomial)| format!(" {} {}*{monomial}", if *c < 0 { '-' } else { '+' }, c.abs()));
        let units = ["", "", ", a != 0", ", a != 0, b != 0"][units];
        check_quadric(&format!("0{} = 0{units}", terms.collect::<String>()), &rules)
    });
}

/// It is a quadric in a and c, but counting it as one leads to a quartic in b.
#[test]
fn a_quadric_with_varying_coefficients_is_left_to_the_changes_of_variables() {
    assert!(check("(a + 7*b^3*c + 5*b)^2 + 3*b^2 + c^2 - 1 = 0", &RuleSet::standard()).is_complete());
}

/// The characters of the first two variables have a modulus beyond the limit, and cancel.
#[test]
fn only_the_modulus_of_the_whole_quadric_matters() {
    let report = Points::new("a^2 + 1009*1013*b^2 + 1031*1033*c^2 = 0", &RuleSet::standard()).run().unwrap();
    assert_eq!(report.total().unwrap().to_string(), "v² + 2v + 1");
}

#[test]
fn what_depends_on_more_stays_unresolved() {
    let rules = RuleSet::standard();
    for conditions in ["a^3 - 2 = 0", "a^4 - 2 != 0", "b^2 - a^3 - a - 1 = 0"] {
        assert!(!check(conditions, &rules).is_complete(), "{conditions}");
    }
}

/// Making its equations monic takes their coefficients beyond a machine word.
#[test]
fn roots_of_a_polynomial_with_large_coefficients() {
    let conditions = "2*a - b^3*a != 0, b - 2*a - 7 != 0, 2*a*c^2 - a + b != 0";
    let rules = RuleSet::standard();
    let at = |conditions| {
        Points::new(conditions, &rules).field(Field::of_order("13").unwrap()).symbolic(true).run().unwrap()
    };
    assert_eq!(at(conditions).total_at_q(), Some("1729"));
    // 2^70 is 10 modulo 13, which is no cube.
    assert_eq!(at("a^3 = 2^70").total_at_q(), Some("0"));
}

#[test]
fn a_prime_beyond_a_machine_word_has_its_case() {
    let (rules, p) = (RuleSet::standard(), (1u128 << 89) - 1);
    for (q, roots) in [(format!("{p}"), "0"), (format!("{p}^2"), "2")] {
        let report = Points::new("a^2 + 1 = 0", &rules).field(Field::of_order(&q).unwrap()).run().unwrap();
        assert_eq!(report.total_at_q(), Some(roots));
    }
}

#[test]
fn a_characteristic_can_resolve_what_the_integers_do_not() {
    let rules = RuleSet::standard();
    let report = Points::new("a^2 + 1 = 0", &rules)
        .field(Field::of_order("5^3").unwrap())
        .symbolic(true)
        .run()
        .unwrap();
    assert_eq!(report.total_at_q(), Some("2"));
}

#[test]
fn coefficients_beyond_a_machine_word_are_exact() {
    let rules = RuleSet::standard();
    // The second equation is the square of the first, and 3^40 squared does not fit a word.
    let report = Points::new("a = 3^40*b, a^2 = 3^80*b^2", &rules).run().unwrap();
    assert_eq!((report.total().unwrap().to_string().as_str(), report.excluded_primes()), ("v + 1", &[][..]));
    assert_eq!(Points::new("2^64*3^41*a = 0", &rules).run().unwrap().excluded_primes(), [2, 3]);
}

fn polynomial() -> impl Strategy<Value = String> {
    let variable = prop::sample::select(vec!["a", "b", "c"]).prop_map(str::to_owned);
    let leaf = prop_oneof![3 => variable, 1 => (1..7i32).prop_map(|n| n.to_string())];
    leaf.prop_recursive(3, 10, 2, |inner| {
        let binary = (inner.clone(), prop::sample::select(vec!["+", "-", "*"]), inner.clone());
        prop_oneof![
            5 => binary.prop_map(|(f, operator, g)| format!("({f} {operator} {g})")),
            1 => (inner, 2..4).prop_map(|(f, k)| format!("({f})^{k}")),
        ]
    })
}

#[test]
fn random_systems() {
    let rules = RuleSet::standard();
    let condition = (polynomial(), polynomial(), any::<bool>())
        .prop_map(|(f, g, zero)| format!("{f} - {g} {} 0", if zero { "=" } else { "!=" }));
    with_floor(66, 120, prop::collection::vec(condition, 1..4), |conditions| {
        check(&conditions.join(", "), &rules).is_complete()
    });
}

/// The search for factors modulo p must stay within its budget when p is not small.
#[test]
fn larger_primes() {
    let rules = RuleSet::standard();
    let at = |conditions, p| {
        Points::new(conditions, &rules).field(Field::of_order(p).unwrap()).symbolic(true).run().unwrap()
    };
    // 1009 is 1 modulo 3 and modulo 4.
    assert_eq!(at("a^3 = 1", "1009").total_at_q(), Some("3"));
    assert_eq!(at("a^2 + b^2 = 0", "1009").total_at_q(), Some("2017"));
    assert!(at("a^3 + b^3 + c^3 = 1", "1009").unresolved()[0].reason().starts_with("no rule"));
}
