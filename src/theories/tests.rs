//! The manual against the vocabularies, and the two ways to load the standard rules against each other.

use super::RuleSet;
use super::rule_set::VOCABULARIES;

#[test]
fn the_manual_has_a_row_for_every_function_and_action_and_for_nothing_else() {
    let signatures = VOCABULARIES.iter().flat_map(|theory| {
        theory.functions.iter().map(|function| function.0).chain(theory.actions.iter().map(|action| action.0))
    });
    let rows: Vec<String> =
        signatures.map(|own| format!("| `{}` | {} |", own.usage, own.meaning.trim())).collect();
    let manual = include_str!("../../docs/language.md");
    let tables = manual
        .split("\n\n")
        .filter(|block| block.starts_with("| function |") || block.starts_with("| action |"));
    let documented: Vec<&str> = tables.flat_map(|table| table.lines().skip(2)).collect();
    let missing: Vec<&str> =
        rows.iter().map(String::as_str).filter(|row| !documented.contains(row)).collect();
    assert!(missing.is_empty(), "docs/language.md lacks\n{}", missing.join("\n"));
    let stale: Vec<&&str> = documented.iter().filter(|row| !rows.iter().any(|own| own == *row)).collect();
    assert!(stale.is_empty(), "no vocabulary has {stale:?}");
}

#[test]
fn the_standard_rules_are_the_same_one_theory_at_a_time() {
    let sections = |rules: RuleSet| {
        (0..VOCABULARIES.len())
            .map(|theory| format!("{:?}", rules.program.section(theory)))
            .collect::<Vec<_>>()
    };
    let at_once = RuleSet::builder().text("nothing", "").build().unwrap();
    assert!(at_once.program.entries().count() > 50);
    assert_eq!(sections(RuleSet::standard()), sections(at_once));
}
