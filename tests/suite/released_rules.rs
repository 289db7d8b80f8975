//! Stored `.rules` files keep their meaning, whatever names have become standard since.

use std::collections::BTreeSet;

use crate::common::{json, run, run_with_rules, texts};

/// The theory, the keyword and the name of each `def` and rule in some standard files.
fn items<'a>(files: impl Iterator<Item = &'a str>) -> BTreeSet<[&'a str; 3]> {
    let (mut theory, mut items) = ("", BTreeSet::new());
    for line in files.flat_map(str::lines) {
        match line.split([' ', '(', ':']).collect::<Vec<_>>()[..] {
            ["theory", name] => theory = name,
            [keyword @ ("def" | "rule" | "rewrite"), name, ..] => _ = items.insert([theory, keyword, name]),
            _ => {}
        }
    }
    items
}

/// The names of the rules of a theory, in the order in which they are tried with a file.
fn order(theory: &str, file: &str) -> Vec<String> {
    let listed = run_with_rules(&["rules", "list"], file).json();
    let rules = listed["rules"].as_array().unwrap().iter().filter(|rule| rule["theory"] == theory);
    rules.map(|rule| rule["name"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_name_that_has_become_standard_moves_no_rule() {
    let stored: Vec<[String; 2]> =
        serde_json::from_str(include_str!("data/format-1/standard-rules.json")).unwrap();
    let released = items(stored.iter().map(|[_, text]| text.as_str()));
    let shown: Vec<String> = stored.iter().map(|[path, _]| run(&["rules", "show", path]).stdout).collect();
    let current = items(shown.iter().map(String::as_str));
    assert!(released.is_subset(&current));
    let added: Vec<_> = current.difference(&released).collect();
    assert!(added.contains(&&["orbit", "rule", "split_monomial"]));
    for [theory, keyword, name] in added {
        assert_eq!(*keyword, "rule", "a stored `{name}` would replace this {keyword}");
        let standard = order(theory, &format!("theory {theory}"));
        let copy = run(&["rules", "show", name]).stdout;
        assert_eq!(order(theory, &copy), standard, "a copy of {name}");

        let heading = copy.lines().find(|line| line.starts_with("rule ")).unwrap();
        let namesake = copy.replace(heading, &format!("rule {name}"));
        let others = standard.iter().map(String::as_str).filter(|other| other != name);
        let expected: Vec<&str> = [*name].into_iter().chain(others).collect();
        assert_eq!(order(theory, &namesake), expected, "a stored rule called {name}");
    }
}

/// In the place of the standard rule with its name, this one would be shadowed by `ramify`.
#[test]
fn a_stored_rule_with_a_later_name_still_fires() {
    let rules = "theory orbit  rule split_monomial where row = 0 => zero | parameter";
    let report = run_with_rules(&["classes", "B3"], rules).json();
    assert_eq!(report["parts"], json("classes B3")["parts"]);
    assert_eq!(texts(&report["assumes"]).collect::<Vec<_>>(), ["split_monomial"]);
}
