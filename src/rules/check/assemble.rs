//! Merging the standard files and the user's into one ordered, checked rule set.

use super::checker::{Checker, Known, Origin, PlacedDef};
use super::order::{Placed, in_order};
use super::shadow::shadows;
use crate::rules::{Entry, Program, RuleId, Section, Vocabulary};
use crate::syntax::rules::{self as ast, Item, parse_items};
use crate::syntax::{Diagnostic, Diagnostics, Fault, Faults, Name, Source, Span, closest};

/// A rule or a rewrite, before it is checked.
#[derive(Clone, Copy)]
struct Written<'a> {
    theory: &'a Vocabulary,
    origin: Origin,
    name: &'a Name,
    body: Body<'a>,
    /// Where it is written, or the standard rule whose place it has taken.
    written_at: (usize, Span),
}

#[derive(Clone, Copy)]
enum Body<'a> {
    Rule(&'a ast::Rule),
    Rewrite(&'a ast::Rewrite),
}

impl<'a> Written<'a> {
    fn new(theory: &'a Vocabulary, origin: Origin, name: &'a Name, body: Body<'a>) -> Self {
        Written { theory, origin, name, body, written_at: (origin.source, name.span) }
    }

    fn has_position_of(&self, other: &Self) -> bool {
        let words = |at: &'a ast::Position| (at.is_before, &at.neighbour.text);
        self.position().map(words) == other.position().map(words)
    }

    fn position(&self) -> Option<&'a ast::Position> {
        match self.body {
            Body::Rule(rule) => rule.position.as_ref(),
            Body::Rewrite(_) => None,
        }
    }

    fn branches(&self, source: &Source) -> Vec<String> {
        let Body::Rule(rule) = self.body else { return Vec::new() };
        let text =
            |actions: &Vec<ast::Action>| source.excerpt(actions[0].span.to(actions[actions.len() - 1].span));
        rule.branches.iter().map(text).collect()
    }
}

struct Assembly<'a> {
    sources: &'a [Source],
    faults: Vec<Diagnostics>,
    known: Known<'a>,
    /// In the order in which they are tried.
    order: Vec<Written<'a>>,
    /// How many of the user's new rules stand before the standard ones.
    front: usize,
}

/// The first `standard` sources are the embedded ones.
pub fn assemble(
    theories: &[Vocabulary],
    sources: &[Source],
    standard: usize,
    without: &[String],
) -> Result<Program, Faults> {
    let mut faults: Vec<Diagnostics> = sources.iter().map(|_| Diagnostics::default()).collect();
    let files: Vec<_> = sources.iter().zip(&mut faults).map(|(s, faults)| parse_items(s, faults)).collect();
    let known = Known { theories, definitions: Vec::new(), broken: Vec::new() };
    let mut assembly = Assembly { sources, faults, known, order: Vec::new(), front: 0 };
    for (source, items) in files.iter().enumerate() {
        assembly.gather(items, Origin { source, is_user: source >= standard });
    }
    assembly.place_neighbours();
    let (rules, unsound) = assembly.check(without);

    let names = || assembly.order.iter().map(|written| written.name.text.as_str());
    let unknown =
        without.iter().filter(|name| !names().chain(assembly.known.broken.clone()).any(|n| n == *name));
    let unknown: Vec<Fault> = unknown.map(|name| no_such_rule(name, closest(name, names()))).collect();
    let placed =
        assembly.faults.into_iter().zip(sources).flat_map(|(faults, source)| faults.placed_in(source));
    let list: Vec<Fault> = placed.chain(unknown).collect();
    if list.is_empty() { Ok(rules) } else { Err(Faults { are_unsound: list.len() == unsound, list }) }
}

fn no_such_rule(name: &str, likely: Option<&str>) -> Fault {
    let help =
        likely.map_or("`quattern rules list` shows the names".to_owned(), |n| format!("did you mean `{n}`?"));
    Fault::unplaced(format!("there is no rule `{name}` to switch off"), Some(help))
}

impl<'a> Assembly<'a> {
    fn fail(&mut self, origin: Origin, fault: Diagnostic) {
        self.faults[origin.source].push(fault);
    }

    fn place(&self, origin: Origin, name: &Name) -> String {
        let source = &self.sources[origin.source];
        format!("{}:{}", source.name, source.line_of(name.span))
    }

    fn duplicate(&self, name: &Name, origin: Origin, first: &Name) -> Diagnostic {
        Diagnostic::new(name.span, format!("duplicate name `{}`", name.text))
            .help(format!("it is first defined at {}", self.place(origin, first)))
    }

    fn gather(&mut self, items: &'a [Item], origin: Origin) {
        let theories = self.known.theories;
        let names: Vec<&str> = theories.iter().map(|theory| theory.name).collect();
        // `Err` once a missing or unknown theory has been reported.
        let mut current: Option<Result<&Vocabulary, ()>> = None;
        for item in items {
            let name = match item {
                Item::Theory(name) => {
                    let theory = theories.iter().find(|theory| theory.name == name.text);
                    if theory.is_none() {
                        let fault = Diagnostic::new(name.span, format!("unknown theory `{}`", name.text));
                        let fault = fault.help(format!("the theories are {}", names.join(", ")));
                        self.fail(origin, fault.suggest(&name.text, names.iter().copied()));
                    }
                    current = Some(theory.ok_or(()));
                    continue;
                }
                Item::Broken(name) => {
                    self.known.broken.push(name);
                    current = current.or(Some(Err(())));
                    continue;
                }
                Item::Rewrite(rewrite) => {
                    let (name, body) = (&rewrite.name, Body::Rewrite(rewrite));
                    for theory in theories.iter().filter(|theory| theory.has_patterns()) {
                        self.add(Written::new(theory, origin, name, body));
                    }
                    continue;
                }
                Item::Def(def) => &def.name,
                Item::Rule(rule) => &rule.name,
            };
            if current.is_none() {
                let fault = Diagnostic::new(name.span, format!("`{}` belongs to no theory", name.text));
                self.fail(origin, fault.help("put a heading such as `theory quattern` above it"));
            }
            match (*current.get_or_insert(Err(())), item) {
                (Ok(theory), Item::Def(def)) => self.define(PlacedDef { theory, origin, def }),
                (Ok(theory), Item::Rule(rule)) => {
                    self.add(Written::new(theory, origin, name, Body::Rule(rule)))
                }
                _ => self.known.broken.push(&name.text),
            }
        }
    }

    fn define(&mut self, new: PlacedDef<'a>) {
        let name = &new.def.name;
        let same = |old: &PlacedDef| old.theory.name == new.theory.name && old.def.name.text == name.text;
        match self.known.definitions.iter().position(same) {
            None => self.known.definitions.push(new),
            Some(i) if new.origin.is_user && !self.known.definitions[i].origin.is_user => {
                self.known.definitions[i] = new
            }
            Some(i) => {
                let old = &self.known.definitions[i];
                self.fail(new.origin, self.duplicate(name, old.origin, &old.def.name));
            }
        }
    }

    fn add(&mut self, new: Written<'a>) {
        let is_namesake = |old: &Written| old.name.text == new.name.text;
        let is_twin = |old: &Written| is_namesake(old) && old.origin.is_user == new.origin.is_user;
        if let Some(old) = self.order.iter().copied().find(is_twin) {
            self.fail(new.origin, self.duplicate(new.name, old.origin, old.name));
            // It cannot be used, but its own faults are still worth reporting.
            self.check_item(RuleId::default(), new, &mut Section::default());
            return;
        }
        // A standard name of another theory is free.
        let is_replaced = |old: &Written| is_namesake(old) && old.theory.name == new.theory.name;
        if let Some(i) = self.order.iter().position(is_replaced) {
            let standard = self.order[i];
            if new.has_position_of(&standard) {
                return self.order[i] = Written { written_at: standard.written_at, ..new };
            }
            // It is no copy, and may be older than the standard rule. So it goes where a new rule would.
            self.order.remove(i);
        }
        self.order.insert(if new.origin.is_user { self.front } else { self.order.len() }, new);
        self.front += usize::from(new.origin.is_user);
    }

    /// Moves each rule that says `after NAME` or `before NAME` next to that rule.
    fn place_neighbours(&mut self) {
        let all = self.order.clone();
        let placed = |written: &Written<'a>| Placed {
            theory: written.theory.name,
            name: &written.name.text,
            position: written.position(),
            written_at: written.written_at,
        };
        let [ordered, lost] = in_order(&all.iter().map(placed).collect::<Vec<_>>());
        self.order = ordered.iter().chain(&lost).map(|&i| all[i]).collect();
        for written in lost.into_iter().map(|i| all[i]) {
            let Some(ast::Position { neighbour, is_before }) = written.position() else { continue };
            if self.known.broken.contains(&neighbour.text.as_str()) {
                continue;
            }
            let peers =
                || all.iter().filter(|w| w.theory.name == written.theory.name).map(|w| w.name.text.as_str());
            let fault = if peers().any(|peer| peer == neighbour.text) {
                let word = if *is_before { "before" } else { "after" };
                let message = format!("following `{word}` from here never reaches a rule with a place");
                Diagnostic::new(neighbour.span, message)
            } else {
                let message = format!("theory {} has no rule `{}`", written.theory.name, neighbour.text);
                Diagnostic::new(neighbour.span, message).suggest(&neighbour.text, peers())
            };
            self.fail(written.origin, fault);
        }
    }

    /// The rule set, and the number of faults that are unsound rewrites.
    fn check(&mut self, without: &[String]) -> (Program, usize) {
        for definition in &self.known.definitions {
            let PlacedDef { theory, origin, .. } = *definition;
            Checker::new(theory, origin, &self.known, &mut self.faults).definition(definition);
        }
        let theories = self.known.theories;
        let (mut sections, mut unsound) = (vec![Section::default(); theories.len()], 0);
        for written in self.order.clone() {
            let theory = theories.iter().take_while(|other| other.name != written.theory.name).count();
            let set = &mut sections[theory];
            let (id, earlier) = (RuleId { theory, place: set.entries.len() }, set.rules.len());
            let enabled = !without.contains(&written.name.text);
            let mut unused = Section::default();
            let mut assumes = self.check_item(id, written, if enabled { &mut *set } else { &mut unused });
            if written.origin.is_user {
                assumes = vec![written.name.text.clone()];
            }
            if let Body::Rewrite(rewrite) = written.body
                && let Some(fault) =
                    set.rewrites.iter().find(|r| r.id == id).and_then(|r| r.unsoundness(rewrite))
            {
                self.fail(written.origin, fault);
                unsound += 1;
            }
            set.entries.push(Entry {
                name: written.name.text.clone(),
                theory: written.theory.name,
                is_rewrite: matches!(written.body, Body::Rewrite(_)),
                place: self.place(written.origin, written.name),
                branches: written.branches(&self.sources[written.origin.source]),
                enabled,
                assumes,
            });
            // Overriding a standard rule is what a user's rule is for, so only a user's can be shadowed.
            let Written { origin, name, .. } = written;
            if let (earlier, [own]) = set.rules.split_at(earlier)
                && origin.is_user
                && let Some(first) = earlier.iter().find(|first| shadows(first, own))
            {
                let Entry { name: other, place, .. } = &set.entries[first.id.place];
                let fault =
                    Diagnostic::new(name.span, format!("rule `{}` is shadowed by `{other}`", name.text));
                let help =
                    format!("`{other}` at {place} is tried first, and applies whenever this rule does");
                self.fail(origin, fault.help(help));
            }
        }
        (Program::new(theories.iter().map(|theory| theory.name), sections), unsound)
    }

    /// Adds an item to `set` if it is sound, and returns the user's `def`s that it uses.
    fn check_item(&mut self, id: RuleId, written: Written, set: &mut Section) -> Vec<String> {
        let mut user_defs = Vec::new();
        let directions = if matches!(written.body, Body::Rewrite(r) if r.both_ways) { 2 } else { 1 };
        for direction in 0..directions {
            let mut checker = Checker::new(written.theory, written.origin, &self.known, &mut self.faults);
            match written.body {
                Body::Rule(rule) => set.rules.extend(checker.rule(id, rule)),
                Body::Rewrite(ast::Rewrite { left, right, clauses, .. }) => {
                    let sides = if direction == 0 { [left, right] } else { [right, left] };
                    set.rewrites.extend(checker.rewrite(id, sides, clauses));
                }
            }
            user_defs = checker.user_defs;
        }
        user_defs
    }
}
