//! Names, scopes and sorts: from an expression to a term.

use crate::rules::vocabulary::{Member, NUMBER, POLY, ROOT, Sort};
use crate::rules::{Combination, Op, Slot, Term, Vocabulary};
use crate::syntax::rules::Def;
use crate::syntax::{Binder, Diagnostic, Diagnostics, Expr, ExprKind, Name, Operator, Quantifier, Span};

/// Bounds on one item once its `def`s are expanded.
const MAX_NODES: usize = 10_000;
const MAX_DEPTH: usize = 128;

/// The file that an item came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub source: usize,
    pub is_user: bool,
}

pub struct PlacedDef<'a> {
    pub theory: &'a Vocabulary,
    pub origin: Origin,
    pub def: &'a Def,
}

/// What gives a name a meaning.
pub struct Known<'a> {
    pub theories: &'a [Vocabulary],
    pub definitions: Vec<PlacedDef<'a>>,
    /// The items that did not parse.
    pub broken: Vec<&'a str>,
}

#[derive(Clone)]
pub struct Typed {
    pub term: Term,
    pub sort: Sort,
}

/// A variable with its domain and its sort.
pub type Bound = (Slot, Term, Member);

/// Checks one item. `None` from any method means that a fault has been reported.
pub struct Checker<'a> {
    pub theory: &'a Vocabulary,
    origin: Origin,
    known: &'a Known<'a>,
    faults: &'a mut [Diagnostics],
    /// A name bound to `None` had a fault in its binder.
    scope: Vec<(String, Option<Typed>)>,
    expanding: Vec<&'a str>,
    nodes: usize,
    depth: usize,
    /// By slot.
    pub names: Vec<String>,
    /// The user's `def`s that the item has used.
    pub user_defs: Vec<String>,
}

impl<'a> Checker<'a> {
    pub fn new(
        theory: &'a Vocabulary,
        origin: Origin,
        known: &'a Known,
        faults: &'a mut [Diagnostics],
    ) -> Self {
        let (scope, expanding, user_defs, names, nodes, depth) = Default::default();
        Checker { theory, origin, known, faults, scope, expanding, nodes, depth, names, user_defs }
    }

    pub fn fail<T>(&mut self, fault: Diagnostic) -> Option<T> {
        self.faults[self.origin.source].push(fault);
        None
    }

    pub fn is_bound(&self, name: &Name) -> bool {
        self.scope.iter().any(|(bound, _)| *bound == name.text)
    }

    /// Whether a `def` or a built-in has this name, or an item that did not parse.
    pub fn is_provided(&self, name: &Name) -> bool {
        self.provided(self.theory).chain(self.known.broken.iter().copied()).any(|known| known == name.text)
    }

    fn provided(&self, theory: &'a Vocabulary) -> impl Iterator<Item = &'a str> + use<'a> {
        let defs = self.known.definitions.iter().filter(move |d| d.theory.name == theory.name);
        theory
            .functions
            .iter()
            .map(|(signature, ..)| signature.name)
            .chain(defs.map(|d| d.def.name.text.as_str()))
    }

    fn introduce(&mut self, name: &Name, value: Option<Typed>) {
        if self.is_bound(name) {
            let fault = Diagnostic::new(name.span, format!("`{}` is already bound", name.text));
            self.fail::<()>(fault.help("give this variable another name"));
        }
        self.scope.push((name.text.clone(), value));
    }

    /// Brings a new variable into scope.
    pub fn declare(&mut self, name: &Name, sort: Sort) -> Slot {
        let slot = Slot(self.names.len());
        self.names.push(name.text.clone());
        let term = if sort == ROOT { Term::Root(Combination(vec![(slot, 1)])) } else { Term::Local(slot) };
        self.introduce(name, Some(Typed { term, sort }));
        slot
    }

    /// Brings a binder into scope. An abbreviation gives no variable.
    pub fn bind(&mut self, binder: &Binder) -> Option<Option<Bound>> {
        let domain = match self.infer(&binder.value) {
            Some(Typed { term, sort: Sort::Set(element) }) if binder.ranges => Some((term, element)),
            Some(Typed { sort, .. }) if binder.ranges => self.mismatch(binder.value.span, "a set", sort),
            // A polynomial can be costly, so it gets a slot and is computed once.
            Some(Typed { term, sort: POLY }) => Some((Term::apply(Op::Set, [term]), Member::Poly)),
            Some(abbreviated) => {
                self.introduce(&binder.name, Some(abbreviated));
                return Some(None);
            }
            None => None,
        };
        let Some((domain, element)) = domain else {
            self.introduce(&binder.name, None);
            return None;
        };
        Some(Some((self.declare(&binder.name, Sort::One(element)), domain, element)))
    }

    pub fn mismatch<T>(&mut self, span: Span, wanted: impl std::fmt::Display, found: Sort) -> Option<T> {
        self.fail(Diagnostic::new(span, format!("expected {wanted}, found {found}")))
    }

    pub fn expect(&mut self, expr: &Expr, sort: Sort) -> Option<Term> {
        let typed = self.infer(expr)?;
        self.coerce(typed, sort, expr.span)
    }

    pub fn coerce(&mut self, typed: Typed, sort: Sort, span: Span) -> Option<Term> {
        let found = typed.sort;
        convert(typed, sort).or_else(|| self.mismatch(span, sort, found))
    }

    /// Checks every expression, so that each reports its faults.
    pub fn infer_all(&mut self, exprs: &[Expr]) -> Option<Vec<Typed>> {
        exprs.iter().map(|expr| self.infer(expr)).collect::<Vec<_>>().into_iter().collect()
    }

    fn grow(&mut self, nodes: usize, depth: usize, span: Span) -> Option<()> {
        let was_within = self.nodes <= MAX_NODES;
        self.nodes += if self.depth + depth > MAX_DEPTH { MAX_NODES + 1 } else { nodes };
        if self.nodes > MAX_NODES && was_within {
            return self.fail(Diagnostic::new(span, "this is too large once each `def` is expanded"));
        }
        was_within.then_some(())
    }

    pub fn infer(&mut self, expr: &Expr) -> Option<Typed> {
        self.grow(1, 1, expr.span)?;
        self.depth += 1;
        let typed = self.infer_kind(expr);
        self.depth -= 1;
        typed
    }

    fn infer_kind(&mut self, expr: &Expr) -> Option<Typed> {
        match &expr.kind {
            ExprKind::Number(n) => Some(Typed { term: Term::Number(n.clone()), sort: NUMBER }),
            ExprKind::Name(name) => match self.scope.iter().rfind(|(bound, _)| *bound == name.text) {
                Some((_, value)) => {
                    let value = value.clone()?;
                    self.grow(value.term.size(), value.term.depth(), name.span)?;
                    Some(value)
                }
                None => self.call(name, &[], expr.span),
            },
            ExprKind::Call(name, arguments) => self.call(name, arguments, expr.span),
            ExprKind::Tuple(_) => {
                self.fail(Diagnostic::new(expr.span, "only `pick` and a substitution take a tuple"))
            }
            ExprKind::Size(set) => self.size(set),
            ExprKind::Set(members) => self.set(members, expr.span),
            ExprKind::Not(inner) => Some(truth(self.expect(inner, Sort::Truth)?.negated())),
            ExprKind::Negate(inner) => self.negation(inner),
            ExprKind::Binary(Operator::Modulo, relation, n) => self.congruence(relation, n).map(truth),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right),
            ExprKind::Quantified(quantifier, binders, body) => self.quantified(*quantifier, binders, body),
            ExprKind::Subset(binder, body) => {
                let (mut bound, body) = self.scoped(std::slice::from_ref(binder), body)?;
                let (slot, domain, element) = bound.pop()?;
                Some(Typed { term: Term::Subset(slot, [domain, body].into()), sort: Sort::Set(element) })
            }
            ExprKind::Substitute(parts) => {
                let [f, variables, values] = &**parts;
                let (f, substitution) = (self.expect(f, POLY), self.substitution(variables, values));
                let (f, [variables, values]) = (f?, substitution?);
                Some(Typed { term: Term::apply(Op::Substitute, [f, variables, values]), sort: POLY })
            }
        }
    }

    /// The variables and the values of a substitution: one of each, or two lists of one length.
    pub fn substitution(&mut self, variables: &Expr, values: &Expr) -> Option<[Term; 2]> {
        let ExprKind::Tuple(left) = &variables.kind else {
            let [variable, value] = [variables, values].map(|expr| self.expect(expr, POLY));
            return Some([variable?, value?]);
        };
        match &values.kind {
            ExprKind::Tuple(right) if right.len() == left.len() => {
                let [left, right] = [left, right].map(|list| {
                    let terms: Vec<_> = list.iter().map(|expr| self.expect(expr, POLY)).collect();
                    Some(Term::Apply(Op::Set, terms.into_iter().collect::<Option<_>>()?))
                });
                Some([left?, right?])
            }
            _ => {
                let message = format!("expected {} values in brackets, one for each variable", left.len());
                self.fail(Diagnostic::new(values.span, message))
            }
        }
    }

    /// A condition under some binders.
    fn scoped(&mut self, binders: &[Binder], body: &Expr) -> Option<(Vec<Bound>, Term)> {
        let outer = self.scope.len();
        self.depth += binders.len();
        let bound: Vec<_> = binders.iter().map(|binder| self.bind(binder)).collect();
        let body = self.expect(body, Sort::Truth);
        self.depth -= binders.len();
        self.scope.truncate(outer);
        Some((bound.into_iter().collect::<Option<Vec<_>>>()?.into_iter().flatten().collect(), body?))
    }

    fn quantified(&mut self, quantifier: Quantifier, binders: &[Binder], body: &Expr) -> Option<Typed> {
        let (bound, body) = self.scoped(binders, body)?;
        let witness = if quantifier == Quantifier::All { body.negated() } else { body };
        let nest = |body, (slot, domain, _)| Term::Exists(slot, [domain, body].into());
        let exists = bound.into_iter().rev().fold(witness, nest);
        Some(truth(if quantifier == Quantifier::Some { exists } else { exists.negated() }))
    }

    fn call(&mut self, name: &Name, arguments: &[Expr], span: Span) -> Option<Typed> {
        let values = self.infer_all(arguments);
        let builtins: Vec<_> =
            self.theory.functions.iter().filter(|(signature, ..)| signature.name == name.text).collect();
        let mut definitions = self.known.definitions.iter().filter(|d| d.theory.name == self.theory.name);
        // A user's `def` hides a built-in in the user's files only, so new built-ins break nothing.
        let definition = definitions.find(|d| d.def.name.text == name.text);
        if let Some(definition) = definition.filter(|_| builtins.is_empty() || self.origin.is_user) {
            let wanted = definition.def.parameters.len();
            if wanted != arguments.len() {
                return self.wrong_arity(name, wanted, span);
            }
            return self.expand(definition, name, values?.into_iter().zip(arguments).collect());
        }
        let Some(first) = builtins.first() else {
            return match name.text.as_str() {
                "true" if arguments.is_empty() => Some(truth(Term::apply(Op::And, []))),
                "false" if arguments.is_empty() => Some(truth(Term::apply(Op::Or, []))),
                _ => self.unknown(name, arguments.is_empty()),
            };
        };
        let mut fitting =
            builtins.iter().filter(|(signature, ..)| signature.parameters.len() == arguments.len());
        let Some(usual) = fitting.clone().next() else {
            return self.wrong_arity(name, first.0.parameters.len(), span);
        };
        let values = values?;
        let exact = fitting
            .find(|(signature, ..)| signature.parameters.iter().eq(values.iter().map(|value| &value.sort)));
        let &&(signature, sort, callee) = exact.unwrap_or(usual);
        let parts = values.into_iter().zip(signature.parameters).zip(arguments);
        let parts: Vec<_> = parts.map(|((value, &sort), expr)| self.coerce(value, sort, expr.span)).collect();
        Some(Typed { term: Term::Apply(Op::Call(callee), parts.into_iter().collect::<Option<_>>()?), sort })
    }

    /// A function of the theory that an operator or `pick` stands for, whatever `def` has its name.
    pub fn builtin(&mut self, name: &str, argument: Typed, span: Span) -> Option<Term> {
        let mut functions = self.theory.functions.iter();
        match functions
            .find(|(signature, ..)| signature.name == name && signature.parameters == [argument.sort])
        {
            Some(&(.., callee)) => Some(Term::apply(Op::Call(callee), [argument.term])),
            None => self.fail(Diagnostic::new(span, format!("this needs `{name}` of {}", argument.sort))),
        }
    }

    fn wrong_arity<T>(&mut self, name: &Name, wanted: usize, span: Span) -> Option<T> {
        let plural = if wanted == 1 { "" } else { "s" };
        self.fail(Diagnostic::new(span, format!("`{}` takes {wanted} argument{plural}", name.text)))
    }

    fn unknown<T>(&mut self, name: &Name, is_variable: bool) -> Option<T> {
        let Name { text, span } = name;
        if self.known.broken.contains(&text.as_str()) {
            return None;
        }
        let mut fault = match is_variable {
            true => {
                Diagnostic::new(*span, format!("unbound variable `{text}`")).help(match self.scope.len() {
                    0 => "bind it with `for`, `some`, `no` or `all`".to_owned(),
                    _ => {
                        let names: Vec<&str> = self.scope.iter().map(|(name, _)| name.as_str()).collect();
                        format!("the variables in scope are {}", names.join(", "))
                    }
                })
            }
            false => Diagnostic::new(*span, format!("unknown name `{text}`")),
        };
        let locals = self.scope.iter().map(|(name, _)| name.as_str()).filter(|_| is_variable);
        fault = match text.as_str() {
            "q" => fault.help("the order of the field can stand only at the start of `q ≡ r mod n`"),
            _ => fault.suggest(text, self.provided(self.theory).chain(locals).chain(["true", "false"])),
        };
        if let Some(other) =
            self.known.theories.iter().rfind(|&theory| self.provided(theory).any(|n| n == text))
        {
            fault = fault.help(format!("`{text}` belongs to theory {}", other.name));
        }
        self.fail(fault)
    }

    /// The sorts of a `def`'s parameters.
    fn signature(&mut self, definition: &PlacedDef) -> Option<Vec<Sort>> {
        let sorts = self.theory.sorts;
        let sort = |(_, stated): &(Name, Option<Name>)| {
            let Some(stated) = stated else { return Some(self.theory.usual_sort()) };
            let known = sorts.iter().find(|(name, _)| *name == stated.text).map(|known| known.1);
            if known.is_none() {
                let names: Vec<&str> = sorts.iter().map(|sort| sort.0).collect();
                let fault = Diagnostic::new(stated.span, format!("unknown sort `{}`", stated.text));
                let fault = fault.help(format!("the sorts here are {}", names.join(", ")));
                self.faults[definition.origin.source].push(fault);
            }
            known
        };
        definition.def.parameters.iter().map(sort).collect::<Vec<_>>().into_iter().collect()
    }

    /// Checks a `def` alone, so that one that is never used is checked too.
    pub fn definition(&mut self, definition: &'a PlacedDef<'a>) -> Option<Typed> {
        for ((name, _), sort) in definition.def.parameters.iter().zip(self.signature(definition)?) {
            self.declare(name, sort);
        }
        self.expanding.push(&definition.def.name.text);
        self.infer(&definition.def.body)
    }

    fn expand(
        &mut self,
        definition: &'a PlacedDef,
        used: &Name,
        arguments: Vec<(Typed, &Expr)>,
    ) -> Option<Typed> {
        let def = definition.def;
        if self.expanding.contains(&def.name.text.as_str()) {
            return self.fail(Diagnostic::new(used.span, format!("`{}` is defined by itself", used.text)));
        }
        let parameters = def.parameters.iter().zip(self.signature(definition)?).zip(arguments);
        let bind = |(((name, _), sort), (value, expr)): ((&(Name, _), _), (_, &Expr))| {
            (name.text.clone(), self.coerce(value, sort, expr.span).map(|term| Typed { term, sort }))
        };
        let mut scope = parameters.map(bind).collect();
        if definition.origin.is_user && !self.user_defs.contains(&def.name.text) {
            self.user_defs.push(def.name.text.clone());
        }
        std::mem::swap(&mut self.scope, &mut scope);
        let caller = std::mem::replace(&mut self.origin, definition.origin);
        self.expanding.push(&def.name.text);
        let typed = self.infer(&def.body);
        self.expanding.pop();
        (self.scope, self.origin) = (scope, caller);
        typed
    }
}

pub fn truth(term: Term) -> Typed {
    Typed { term, sort: Sort::Truth }
}

/// Numbers and entries stand for polynomials where one is needed.
pub fn convert(Typed { term, sort }: Typed, wanted: Sort) -> Option<Term> {
    match (sort, wanted, term) {
        (_, _, term) if sort == wanted => Some(term),
        (NUMBER, POLY, term) => Some(Term::apply(Op::Constant, [term])),
        (Sort::One(Member::Entry), POLY, term) => Some(Term::apply(Op::Value, [term])),
        (Sort::Set(from), Sort::Set(to), Term::Apply(Op::Set, members)) => {
            let member = |term| convert(Typed { term, sort: Sort::One(from) }, Sort::One(to));
            Some(Term::Apply(Op::Set, members.into_iter().map(member).collect::<Option<_>>()?))
        }
        _ => None,
    }
}
