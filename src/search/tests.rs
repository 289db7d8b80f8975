//! The search, on a toy theory whose states are the vectors of F_q^n that begin in a given way.

use std::sync::LazyLock;

use super::*;
use crate::algebra::{
    Checked, Count, Degree, Degrees, Formula, Localisation, Poly, Primes, Ring, System, Units, VarId, VarSet,
    Watch,
};
use crate::rules::eval::{Agenda, Body, RuleContext, View, polynomial_functions};
use crate::rules::vocabulary::{Action, Function, Imposition, NUMBER, POLY, table};
use crate::rules::{RuleId, Vocabulary, assemble};
use crate::syntax::Source;

#[derive(Clone)]
struct Prefix {
    /// How many coordinates are still open.
    left: usize,
    /// `0` and `1` for each coordinate that is zero or not.
    pattern: String,
    /// On one parameter t. The toy can count none of them.
    system: System,
    is_doomed: bool,
}

impl View for Prefix {
    fn functions() -> &'static [Function<Body<Self>>] {
        &FUNCTIONS
    }
}

static FUNCTIONS: LazyLock<Vec<Function<Body<Prefix>>>> = LazyLock::new(|| {
    let own = table![Function<Body<Prefix>>;
        /// the number of open coordinates
        "left" [] => Body::Natural(|e, _| Ok(e.view.left)),
        /// the parameter
        "t" [] => Body::Poly(|_, _| Ok(Poly::variable(VarId(0)))),
    ];
    own.into_iter().chain(polynomial_functions()).collect()
});

/// Each settles a coordinate, and is given its operand or 0.
type Settles = fn(&mut Prefix, i64);

static ACTIONS: LazyLock<Vec<Action<Settles>>> = LazyLock::new(|| {
    table![Action<Settles>;
        /// it is 0
        "zero" [] => |state, _| state.pattern.push('0'),
        /// it is not
        "unit" [] => |state, _| state.pattern.push('1'),
        /// unless k is 0, the branch ends unresolved
        "doom k" [NUMBER] => |state, k| state.is_doomed |= k != 0,
    ]
});

struct Toy<'a>(Agenda<'a>, &'a Watch);

impl Toy<'_> {
    fn context<'s>(&'s self, Prefix { system, .. }: &'s Prefix) -> RuleContext<'s> {
        let local = Localisation { ring: system.ring, units: &system.units, zero: &[] };
        RuleContext { local, watch: self.1, pinned: VarSet::EMPTY, digits: VarSet::EMPTY }
    }
}

impl Theory for Toy<'_> {
    type State = Prefix;
    type View = Prefix;
    type Step = Prefix;
    type Family = String;
    type Key = ();

    const NAME: &'static str = "toy";
    const LIMITS: Limits = Limits {
        steps: StepLimit::AtOneCoordinate { in_a_row: 10, fuel: 64, all_branches: false },
        reruns_each_step: true,
        unit_depth: 2,
        parallel_depth: 3,
    };

    fn is_finished(&self, state: &Prefix) -> bool {
        state.left == 0
    }

    fn select(&self, state: &Prefix, admits: impl Fn(RuleId) -> bool) -> Selected<'_, Self> {
        Ok(self.0.select(self.context(state), state.clone(), admits)?)
    }

    fn fire(&self, state: &Prefix, step: &Move<Prefix>, _: &mut Assumptions) -> Fired<Self> {
        let mut children = Children::<Self>::new();
        let mut rule = step.evaluator(self.context(state));
        for branch in step.branches() {
            let (mut child, (zero, nonzero)) = (state.clone(), rule.conditions(branch)?);
            child.system.zero.extend(zero.into_iter().filter(|f| !f.is_zero()));
            child.system.units.polys.extend(nonzero);
            for call in &branch.actions {
                let operand = call.operands.first().map_or(Ok(0), |k| rule.small_number(k))?;
                (ACTIONS[call.place].implementation)(&mut child, operand);
                child.left -= 1;
            }
            children.push(Child::InPlace(child));
        }
        Ok(children)
    }

    fn take(&self, state: &mut Prefix, _: &Prefix, child: Prefix, _: &mut Assumptions) -> HasPoints {
        *state = child;
        Ok(true)
    }

    /// The degree is the number of coordinates that are not zero.
    fn end(&self, state: &Prefix, _: &mut Assumptions) -> Result<End<String>, Stuck> {
        if state.left > 0 || state.is_doomed {
            return Err(Self::no_rule(Some(self.describe(state))));
        }
        let (weight, is_deferred) =
            (state.pattern.matches('1').count(), !state.system.variables().is_empty());
        Ok(End {
            degree: Degree::of_q(weight),
            count: Count::cell(weight, 0),
            is_deferred,
            family: Some(state.pattern.clone()),
        })
    }

    fn describe(&self, state: &Prefix) -> Formula {
        Formula::verbatim(format!("[{}]", state.pattern))
    }

    fn advances(&self, parent: &Prefix, child: &ChildOf<Self>) -> bool {
        matches!(child, Child::InPlace(child) if child.left < parent.left)
    }

    fn cost(&self, _: &Prefix) -> Result<usize, Stuck> {
        Ok(1)
    }

    fn is_generic(&self, state: &Prefix) -> bool {
        state.system.ring == Ring::INTEGERS
    }

    fn modulo(&self, state: &Prefix, p: i64) -> Checked<Option<Prefix>> {
        Ok(Some(Prefix { system: System { ring: Ring::modulo(p), ..state.system.clone() }, ..state.clone() }))
    }

    fn locus(&self, state: &Prefix) -> Option<Locus> {
        Some(Locus { system: state.system.clone(), variables: VarSet::of(VarId(0)), normalised: 0 })
    }

    fn changes_hard_conditions(&self, parent: &Prefix, child: &ChildOf<Self>) -> bool {
        matches!(child, Child::InPlace(child) if child.system != parent.system)
    }

    fn cut(&self, state: &Prefix, step: &Move<Prefix>) -> Option<Poly> {
        step.evaluator(self.context(state)).poly(step.firing.rule.cut()?).ok()
    }

    fn count_points(&self, system: &System, _: VarSet, _: &mut Assumptions) -> Result<Count, Stuck> {
        if system.variables().is_empty() { Ok(Count::one()) } else { Err(StopReason::Transversal.into()) }
    }
}

const SPLIT: &str = "rule split => zero | unit";

/// Gives a test the search of F_q^n by some rules.
fn with_search<R>(
    rules: &str,
    n: usize,
    watch: Watch,
    monitor: &Monitor,
    test: impl Fn(Search<Toy>, Prefix) -> R,
) -> R {
    let sorts = &[("polynomial", POLY)];
    let vocabulary = Vocabulary::new("toy", sorts, &FUNCTIONS, &ACTIONS, &[Imposition::Assume]);
    let rules =
        assemble(&[vocabulary], &[Source::new("toy", &format!("theory toy {rules}"))], 1, &[]).unwrap();
    let (toy, system) =
        (Toy(Agenda::new(&rules, "toy"), &watch), System::new(Ring::INTEGERS, Units::default()));
    let start = Prefix { left: n, pattern: String::new(), system, is_doomed: false };
    test(Search::new(&toy, Context { rules: &rules, monitor, watch: &watch }), start)
}

fn every_prime() -> Watch {
    Watch::AllBut(Primes::default())
}

fn run_for(watch: Watch, rules: &str, n: usize) -> Outcome<Prefix, String> {
    with_search(rules, n, watch, &Monitor::default(), |search, start| search.run(start, Share::default()))
}

fn run(rules: &str, n: usize) -> Outcome<Prefix, String> {
    run_for(every_prime(), rules, n)
}

fn total(counts: &Degrees) -> Count {
    counts.iter().map(|(_, count)| count.clone()).sum()
}

fn reasons(outcome: &Outcome<Prefix, String>) -> Vec<String> {
    outcome.unresolved.iter().map(|open| open.stuck.reason.to_string()).collect()
}

#[test]
fn the_units_cover_the_tree_once_and_in_order() {
    let (outcome, progress) = (run(SPLIT, 5), Progress::default());
    let patterns: Vec<String> = (0..32).map(|n| format!("{n:05b}")).collect();
    assert_eq!(total(&outcome.counts), Count::cell(0, 5));
    assert!(outcome.families.iter().map(|family| &family.members).eq(&patterns));

    let monitor = Monitor { progress: Some(progress.clone()), records_paths: true, ..Monitor::default() };
    with_search(SPLIT, 5, every_prime(), &monitor, |search, start| {
        let mut units = search.units(start, monitor.begin(String::new));
        let first = search.solve(units.next().unwrap());
        assert!(first.families.iter().map(|family| &family.members).eq(&patterns[..8]));
        assert_eq!((first.families[0].path.turns().len(), progress.fraction(), units.count()), (5, 0.25, 3));
    });
}

#[test]
fn a_unit_can_be_taken_up_after_any_of_its_parts() {
    with_search(SPLIT, 5, every_prime(), &Monitor::default(), |search, start| {
        let parts = |position| {
            let unit = search.units(start.clone(), Share::default()).nth(1).unwrap();
            let members =
                |outcome: Outcome<_, String>| outcome.families.into_iter().map(|family| family.members);
            let parts = search.solve_in_parts(unit, position);
            parts.map(|(outcome, next)| (members(outcome).collect::<String>(), next)).collect::<Vec<_>>()
        };
        let all = parts(Vec::new());
        assert!(all.iter().map(|part| part.0.clone()).eq((8..16).map(|n| format!("{n:05b}"))));
        (1..8).for_each(|done| assert_eq!(parts(all[done - 1].1.clone().unwrap()), all[done..]));
    });
}

#[test]
fn a_branch_takes_two_second_choices_and_otherwise_reports_its_first() {
    let rules = "rule guess for k in {1, 0} retry 1 => doom k";
    assert_eq!(total(&run(rules, 2).counts), Count::one());
    assert_eq!(reasons(&run(rules, 3)), ["no rule of theory toy applies to []"]);
    assert!(run("rule guess for k in {1, 0} => doom k", 1).counts.is_empty());
}

#[test]
fn a_prime_is_excluded_unless_its_rerun_agrees() {
    let generic = "rule generic where nonzero(3) => zero | unit";
    let agreeing = run(&format!("{generic} {SPLIT}"), 1);
    let validities =
        agreeing.families.iter().map(|family| (family.validity.except(), family.validity.only()));
    assert!(validities.eq([(vec![3], None), (vec![3], None), (vec![], Some(3)), (vec![], Some(3))]));
    assert!(agreeing.excluded().is_empty());

    let differing = format!("{generic} rule modular => zero");
    assert_eq!(total(&run(&differing, 1).corrections[&3].negated()), Count::cell(1, 0));
    assert_eq!(run(&differing, 1).excluded().to_vec(), [3]);
    assert_eq!(total(&run_for(Watch::Only(3.into()), &differing, 1).counts), Count::one());
    assert_eq!(total(&run_for(Watch::Only(5.into()), &differing, 1).counts), Count::cell(0, 1));
    assert_eq!(run(generic, 1).unproved.to_vec(), [3]);
}

#[test]
fn an_unproved_prime_leads_to_a_second_choice() {
    let outcome = run("rule generic for k in {3, 1} where p = 0, nonzero(k) retry 1 => zero", 1);
    assert!(outcome.excluded().is_empty() && outcome.unresolved.is_empty());
}

#[test]
fn a_count_that_cancels_is_never_asked_for() {
    let cut =
        "rule cut where left = 2, not nonzero(t^2 + 1) => assume t^2 + 1 != 0, zero | assume t^2 + 1 = 0,";
    assert_eq!(total(&run(&format!("{cut} zero {SPLIT}"), 2).counts), Count::cell(0, 2));
    let unequal = run(&format!("{cut} unit {SPLIT}"), 2);
    assert!(unequal.counts.is_empty() && unequal.unresolved.len() == 1);
}

#[test]
fn limits_end_rules_that_never_finish() {
    let kinds = |outcome: Outcome<_, _>| {
        outcome.unresolved.iter().map(|open| open.stuck.reason.kind()).collect::<Vec<_>>()
    };
    assert_eq!(kinds(run("rule idle => assume 0 = 0", 1)), [StopKind::StepLimit]);
    // The fuel is halved seven times, which is fewer than the steps in a row.
    assert_eq!(kinds(run("rule fork => assume 0 = 0 | assume 0 = 0", 1)), [StopKind::StepLimit; 128]);
    for (work, expected) in [(7, vec![StopKind::WorkLimit]), (8, vec![])] {
        let whole = |search: Search<Toy>, start| search.allowing(work).whole(start, Path::default());
        assert_eq!(kinds(with_search(SPLIT, 3, every_prime(), &Monitor::default(), whole)), expected);
    }
}

#[test]
fn a_product_multiplies_unless_a_factor_is_stuck() {
    with_search(SPLIT, 2, every_prime(), &Monitor::default(), |search, start| {
        let product = |over_q, last| {
            search.product(Product { multiple: Count::one(), over_q, factors: vec![start.clone(), last] })
        };
        assert_eq!(total(&product(0, start.clone()).0.counts), Count::cell(0, 4));
        assert!(
            product(0, Prefix { is_doomed: true, ..start.clone() }).1.is_err_and(|stuck| !stuck.is_fatal())
        );
        // The number of vectors of one weight is no multiple of q.
        assert!(product(1, start.clone()).1.is_err_and(|stuck| stuck.is_fatal()));
    });
}

#[test]
fn a_cancelled_search_takes_no_step() {
    let progress = Progress::default();
    progress.cancel();
    let monitor = Monitor { progress: Some(progress), ..Monitor::default() };
    let outcome =
        with_search(SPLIT, 60, every_prime(), &monitor, |search, start| search.run(start, Share::default()));
    assert_eq!(reasons(&outcome), ["the job was cancelled"]);
}

#[test]
fn the_kind_of_a_stored_reason_follows_from_its_sentence() {
    with_search(SPLIT, 1, every_prime(), &Monitor::default(), |search, _| {
        let refusals = [
            Refusal::Loop,
            Refusal::Undefined("twists something"),
            Refusal::Unsupported("meets a derived leg"),
            crate::algebra::TooLarge::Bindings.into(),
        ];
        let by_rule = refusals.map(|refusal| refusal.of(search.context.rules, RuleId::default()));
        use StopReason::*;
        let others = [
            WorkLimit,
            Growth,
            CoreTooLarge(127),
            NotCentral,
            UnknownRoots('t'.into()),
            Transversal,
            SmallPrime(3),
        ];
        for Stuck { reason, .. } in by_rule.into_iter().chain(others.map(Stuck::from)) {
            assert_eq!(StopKind::of_stored(&reason.to_string()), reason.kind(), "{reason}");
        }
    });
}
