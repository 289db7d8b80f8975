//! `rules check` against the standard rules with one side condition dropped.

use pest::Parser;
use pest::iterators::Pair;
use quattern::{Error, Format, RuleCheck, RuleSet};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/expressions.pest"]
#[grammar = "../grammar/rules.pest"]
struct Grammar;

const HARMLESS: &str = include_str!("data/harmless.txt");

struct Mutant {
    /// The rule or `def`, and the condition that it lacks.
    name: String,
    text: String,
}

/// Where the side conditions lie: each guard, and each part of an `and` that holds in a guard or a `def`.
fn conditions(item: Pair<Rule>) -> Vec<[usize; 2]> {
    let span = |first: &Pair<Rule>, last: &Pair<Rule>| [first.as_span().start(), last.as_span().end()];
    let mut found = Vec::new();
    let clauses = item
        .clone()
        .into_inner()
        .filter(|part| part.as_rule() == Rule::where_clause || item.as_rule() == Rule::def);
    for clause in clauses {
        let guards = clause.clone().into_inner().filter(|part| part.as_rule() == Rule::expression);
        found.extend(
            guards.filter(|_| clause.as_rule() == Rule::where_clause).map(|guard| span(&guard, &guard)),
        );
        let inner = std::iter::once(clause.clone()).chain(clause.into_inner().flatten());
        for expression in inner.filter(|part| part.as_rule() == Rule::expression) {
            let tokens: Vec<_> = expression.into_inner().collect();
            for alternative in tokens.split(|token| matches!(token.as_rule(), Rule::or | Rule::quantifier)) {
                let parts: Vec<_> = alternative.split(|token| token.as_rule() == Rule::and).collect();
                for part in parts.iter().filter(|_| parts.len() > 1) {
                    // A part that starts with a quantifier runs to the end.
                    let last_and = alternative.last().unwrap();
                    let rest = || [last_and.as_span().end(), tokens.last().unwrap().as_span().end()];
                    found.push(part.first().map_or_else(rest, |first| span(first, part.last().unwrap())));
                }
            }
        }
    }
    found
}

fn mutants() -> Vec<Mutant> {
    let mut mutants = Vec::new();
    for file in ["quattern", "modular", "rings", "cores", "orbits", "bad-primes", "conditions"] {
        let text =
            std::fs::read_to_string(format!("{}/rules/{file}.rules", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let pieces = Grammar::parse(Rule::rules_file, &text)
            .unwrap()
            .flatten()
            .filter(|pair| pair.as_rule() == Rule::item_text);
        let pieces: Vec<&str> = pieces.map(|piece| piece.as_str()).collect();
        for piece in &pieces[1..] {
            let item =
                Grammar::parse(Rule::item, piece).unwrap().next().unwrap().into_inner().next().unwrap();
            let name = item.clone().into_inner().nth(1).unwrap().as_str();
            for [start, end] in conditions(item) {
                let code = piece[start..end]
                    .lines()
                    .flat_map(|line| line.split('#').next().unwrap().split_whitespace());
                let name = format!("{name}: {}", code.collect::<Vec<_>>().join(" "));
                mutants.push(Mutant {
                    name,
                    text: format!("{}{} 1 = 1\n{}", pieces[0], &piece[..start], &piece[end..]),
                });
            }
        }
    }
    mutants
}

fn is_caught(mutant: &Mutant) -> bool {
    let rules =
        RuleSet::builder().text("mutant", &mutant.text).build().unwrap_or_else(|error| panic!("{error}"));
    match RuleCheck::new(&rules).write(Format::Text, &mut std::io::sink()) {
        Ok(()) => false,
        Err(Error::Check(_)) => true,
        Err(other) => panic!("{}: {other}", mutant.name),
    }
}

fn harmless() -> Vec<&'static str> {
    HARMLESS.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect()
}

#[test]
fn every_excuse_is_for_a_mutant() {
    let names: Vec<String> = mutants().into_iter().map(|mutant| mutant.name).collect();
    assert!(names.len() > 100);
    harmless().into_iter().for_each(|name| assert!(names.iter().any(|other| other == name), "{name}"));
}

/// Each takes seconds. So unless `ALL_MUTANTS` is set, only every third is run, and every 64th of the harmless ones.
#[test]
#[ignore = "slow"]
fn every_mutant_is_caught_or_harmless() {
    let (excused, unsound): (Vec<Mutant>, _) =
        mutants().into_iter().partition(|mutant| harmless().contains(&&mutant.name[..]));
    let steps = if std::env::var_os("ALL_MUTANTS").is_some() { [1, 1] } else { [3, 64] };
    let missed = unsound.iter().step_by(steps[0]).filter(|mutant| !is_caught(mutant));
    let wrong = missed.chain(excused.iter().step_by(steps[1]).filter(|mutant| is_caught(mutant)));
    assert_eq!(wrong.map(|mutant| &mutant.name).collect::<Vec<_>>(), [""; 0]);
}
