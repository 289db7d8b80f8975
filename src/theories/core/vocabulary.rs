//! What the rules of theory core can read and do.

use std::sync::LazyLock;

use smallvec::SmallVec;

use super::State;
use super::form::{Form, Pairing};
use super::state::{Effect, Reliance};
use crate::algebra::{Poly, Ratio, VarId};
use crate::groups::{ARGUMENT, RootId};
use crate::rules::eval::{Body, Evaluated, Evaluator, Generators, NoValue, Value, View};
use crate::rules::vocabulary::{
    Action, Function, GENERATOR, GENERATORS, Imposition, NUMBER, POLY, Placement, table,
};
use crate::rules::{Term, Vocabulary};
use crate::search::Refusal;
use crate::theories::parameters::{Cover, FamilyView, Goal, Parameters, Parametrised, family_functions};

pub const NAME: &str = "core";

pub fn vocabulary() -> Vocabulary {
    let sorts =
        &[("polynomial", POLY), ("generator", GENERATOR), ("generators", GENERATORS), ("number", NUMBER)];
    Vocabulary { check_branch, ..Vocabulary::new(NAME, sorts, &FUNCTIONS, &ACTIONS, &[Imposition::Assume]) }
}

fn check_branch(verbs: &[&str]) -> Option<[&'static str; 2]> {
    let is_paired = matches!(verbs, ["arm", "leg"] | ["radical", "arm", "leg"]);
    let has_part = verbs.iter().any(|verb| matches!(*verb, "radical" | "arm" | "leg"));
    (has_part && !is_paired)
        .then_some(["an arm goes with one leg", "write `arm x, leg y` or `radical N, arm x, leg y`"])
}

pub type CoreView = FamilyView<Form>;

impl View for CoreView {
    fn functions() -> &'static [Function<Body<Self>>] {
        &FUNCTIONS
    }
}

fn pairing<'a>(evaluator: &Evaluator<'a, CoreView>, x: &Term, y: &Term) -> Option<&'a Pairing> {
    evaluator.view.own.pairing(evaluator.generator(x).ok()?, evaluator.generator(y).ok()?)
}

/// One polynomial of the pairing of two generators. It is 0 if they commute, and undefined unless the second is in Y.
fn of_pairing<'a>(
    evaluator: &Evaluator<'a, CoreView>,
    pair: &[Term],
    part: fn(&Pairing) -> &Poly,
) -> Option<&'a Poly> {
    static ZERO: LazyLock<Poly> = LazyLock::new(Poly::zero);
    let is_leg = || evaluator.generator(&pair[1]).is_ok_and(|y| evaluator.view.own.legs.contains(y));
    pairing(evaluator, &pair[0], &pair[1]).map(part).or_else(|| is_leg().then(|| &*ZERO))
}

fn stripped(evaluator: &Evaluator<CoreView>, value: Option<Ratio>) -> Evaluated<Poly> {
    Ok(evaluator.context.local.units.strip(evaluator.ring(), value.ok_or(NoValue::Undefined)?.numerator))
}

static FUNCTIONS: LazyLock<Vec<Function<Body<CoreView>>>> = LazyLock::new(|| {
    family_functions(table![Function<Body<CoreView>>;
        /// the generators that are left
        "V" [] => Body::Generators(|e, _| Ok(e.view.own.all)),
        /// those that have nothing above them, so that [V, y] lies in Z
        "Y" [] => Body::Generators(|e, _| Ok(e.view.own.legs)),
        /// those that range over a multiple of F_p; they are neither in Y nor arms
        "finite" [] => Body::Generators(|e, _| Ok(e.view.own.finite)),
        /// the generators that do not commute with y
        "partners(y)" [GENERATOR] => Body::Generators(|e, x| Ok(e.view.own.partners(e.generator(&x[0])?))),
        /// the partners that have no other above them
        "arms(y)" [GENERATOR] => Body::Generators(|e, x| Ok(e.view.own.arms(e.generator(&x[0])?))),
        /// the number of generators in X
        "size(X)" [GENERATORS] => Body::Natural(|e, x| e.size(&x[0])),
        /// y is above some generator
        "derived(y)" [GENERATOR] => Body::Truth(|e, x| Ok(e.view.own.derived.contains(e.generator(&x[0])?))),
        /// its place in the core, in which summands come before their sum
        "number(x)" [GENERATOR] => Body::Natural(|e, x| Ok(e.generator(&x[0])?.number())),
        /// the variable of a form
        "t" [] => Body::Poly(|_, _| Ok(Poly::variable(ARGUMENT))),
        /// for y in Y: the polynomial f_x in `t`, without known non-zero factors
        "form(x, y)" [GENERATOR, GENERATOR] => Body::Held(|e, x| of_pairing(e, x, |pairing| &pairing.form)),
        /// its leading coefficient, without known non-zero factors
        "leading(x, y)" [GENERATOR, GENERATOR] =>
            Body::Held(|e, x| of_pairing(e, x, |pairing| &pairing.leading)),
        /// for a finite x and y in Y: the form at an element of x other than 1, without known non-zero factors
        "value(x, y)" [GENERATOR, GENERATOR] =>
            Body::Held(|e, x| pairing(e, &x[0], &x[1])?.value.as_ref()),
        /// for J within Y: that of the matrix of the h in the forms ht between I and J, without known non-zero
        /// factors; undefined unless they are linear and I and J have one size, at most 12
        "determinant(I, J)" [GENERATORS, GENERATORS] => Body::Poly(|e, x| {
            let sets = [e.generator_set(&x[0])?, e.generator_set(&x[1])?];
            stripped(e, e.view.own.determinant(sets, e.context.local)?)
        }),
        /// for X within Y: that of the commutator form on X, without known non-zero factors; undefined unless
        /// the form is bilinear and X has at most 24 generators
        "pfaffian(X)" [GENERATORS] => Body::Poly(|e, x| {
            let set = e.generator_set(&x[0])?;
            stripped(e, e.view.own.pfaffian(set, e.context.local)?)
        }),
        /// the core comes from a Lie ring
        "lie_ring" [] => Body::Truth(|e, _| Ok(e.view.own.is_of_ring)),
        /// the state keeps only the brackets, as a count does over the integers and where p exceeds the class
        "lie_algebra" [] => Body::Truth(|e, _| Ok(e.view.own.is_of_algebra)),
        /// the first search of the core was stuck, and this is the [second](formulas.md#the-thorough-search)
        "thorough" [] => Body::Truth(|e, _| Ok(e.view.own.is_thorough)),
        /// a number that is drawn for x at each attempt of a thorough search, and is the same in every run
        "lot(x)" [GENERATOR] => Body::Natural(|e, x| Ok(e.view.own.lot(e.generator(&x[0])?.index()))),
        /// the same for a parameter
        "lot(a)" [POLY] => Body::Natural(|e, x| Ok(e.view.own.lot(e.variable(&x[0])?.index()))),
        /// X lies within Y, and the commutator form on it is bilinear over F_q
        "bilinear(X)" [GENERATORS] => Body::Truth(|e, x| Ok(e.view.own.bilinear(e.generator_set(&x[0])?).is_some())),
        /// the parameter b is in no condition, and in the form of at most one pair of generators
        "isolated(b)" [POLY] => Body::Truth(|e, x| {
            let b = e.variable(&x[0])?;
            Ok(Parameters::arbitrary(e.view.parameters, e.context.local).contains(b) && e.view.own.has_once(b))
        }),
        /// a polynomial that has an m-th root, for m the degree of f_x, exactly when x can lower f_w
        "lowering(w, x, y)" [GENERATOR, GENERATOR, GENERATOR] => Body::Poly(|e, x| {
            let (w, arm) =
                pairing(e, &x[0], &x[2]).zip(pairing(e, &x[1], &x[2])).ok_or(NoValue::Undefined)?;
            let quotient = e.context.local.div(&w.exact_leading(), &arm.exact_leading())?;
            Ok(e.context.local.cleared(&quotient, arm.form.degree_in(ARGUMENT))?)
        }),
    ])
});

/// Where an action is taken: a state that has been given the conditions of its branch.
pub struct Site<'s> {
    pub state: &'s mut State,
    pub form: &'s Form,
    pub reliance: Reliance<'s>,
    pub goal: Goal,
}

/// The values of the operands of all the actions of a branch, since its step may use up the state that they were read from.
#[derive(Clone)]
pub struct Operands(pub SmallVec<[Value; 2]>);

impl Operands {
    /// The last so many, as generators.
    fn generators<const N: usize>(&self) -> Evaluated<[RootId; N]> {
        let mut generators = [RootId::default(); N];
        for (generator, value) in generators.iter_mut().rev().zip(self.0.iter().rev()) {
            let Value::Place(place) = value else { return Err(NoValue::Undefined) };
            *generator = RootId(*place as u16);
        }
        Ok(generators)
    }

    /// The arms and the legs, if either is given as a set.
    fn block(&self) -> Result<Option<[Generators; 2]>, Refusal> {
        let set = |value: &Value| match value {
            Value::Generators(set) => Ok(*set),
            Value::Place(place) => Ok(Generators::of(RootId(*place as u16))),
            _ => Err(NoValue::Undefined),
        };
        match &self.0[..] {
            [.., Value::Place(_), Value::Place(_)] => Ok(None),
            [arms, legs] => Ok(Some([set(arms)?, set(legs)?])),
            _ => Err(Refusal::Undefined("takes a radical of a block")),
        }
    }

    fn variable(&self) -> Evaluated<VarId> {
        let Some(Value::Poly(f)) = self.0.first() else { return Err(NoValue::Undefined) };
        f.as_variable().ok_or(NoValue::Undefined)
    }

    /// The first, if it is a number.
    fn number(&self) -> Evaluated<Option<i64>> {
        let Some(Value::Number(n)) = self.0.first() else { return Ok(None) };
        n.small().map(Some).ok_or(crate::algebra::TooLarge::Range.into())
    }
}

type Takes<R> = fn(&mut Site, &Operands) -> Result<R, Refusal>;
pub type InPlace = Takes<Effect>;

pub enum Take {
    /// It only gives an operand to the action that ends its branch.
    Operand,
    InPlace(InPlace),
    /// It has several cases.
    Cases(Takes<Vec<Cover<State>>>),
}

fn arm_and_leg(
    Site { state, form, reliance, .. }: &mut Site,
    operands: &Operands,
) -> Result<Effect, Refusal> {
    match operands.block()? {
        Some(block) => state.reduce_block(form, block, reliance).map(|()| Effect::Same),
        None if operands.number()?.is_none() && form.finite.contains(operands.generators::<2>()?[0]) => {
            state.spend(form, operands.generators()?, reliance).map(|()| Effect::Same)
        }
        None => state.reduce(form, operands.generators()?, operands.number()?, reliance),
    }
}

pub static ACTIONS: LazyLock<Vec<Action<Take>>> = LazyLock::new(|| {
    table![Action<Take>;
        /// x joins I; `leg y` must follow
        "arm x" [GENERATOR].placed(Placement::Anywhere) => Take::Operand,
        /// a block of arms, none of them derived or finite; `leg J` must follow
        "arm I" [GENERATORS].placed(Placement::Anywhere) => Take::Operand,
        /// y joins J; the form must be ht, or ht^(p^k) with x alone, and h proved non-zero; in a count x may also be
        /// finite, with the only `value` for y that is not 0, and that proved non-zero
        "leg y" [GENERATOR] => Take::InPlace(arm_and_leg),
        /// a block of legs, with no partners outside I, and with `determinant(I, J)` proved non-zero
        "leg J" [GENERATORS] => Take::InPlace(arm_and_leg),
        /// before `arm x, leg y`: allow any form with x alone, on the parameters for which it has N roots in
        /// F_q; for N > 1, y must be the only partner of x
        "radical N" [NUMBER].placed(Placement::Anywhere) => Take::Operand,
        /// w(t) becomes w(t)x(u(t)), which cancels the leading term of f_w
        "reduce(w, x, y)" [GENERATOR, GENERATOR, GENERATOR] =>
            Take::InPlace(|site, x| site.state.lower(site.form, x.generators()?).map(|()| Effect::Same)),
        /// a becomes a^p
        "twist a" [POLY] => Take::InPlace(|Site { state, .. }, x| {
            if !state.parameters.variables.contains(x.variable()?) {
                return Err(Refusal::Undefined("twists something that is no parameter"));
            }
            state.restrict(&state.parameters.twist(x.variable()?)?)?;
            Ok(Effect::Same)
        }),
        /// for f = hb + r, b becomes b - r/h, and so f becomes hb; h must be proved non-zero, and b be in no condition
        "shift(b, f)" [POLY, POLY] => Take::InPlace(|Site { state, reliance, .. }, x| {
            let Some(Value::Poly(f)) = x.0.last() else { return Err(NoValue::Undefined.into()) };
            state.restrict(&state.parameters.shift(x.variable()?, f, reliance.watch, reliance.primes)?)?;
            Ok(Effect::Same)
        }),
        /// x becomes finite, for a form with p roots, and μ extends to y
        "narrow(x, y)" [GENERATOR, GENERATOR] => Take::Cases(|site, x| {
            let equation = site.state.narrow(site.form, x.generators()?, &mut site.reliance)?;
            Ok(vec![Cover { zero: vec![equation], ..site.state.clone().into() }])
        }),
        /// end a branch that has only finite generators
        "ranks" [] =>
            Take::Cases(|site, _| Ok(site.state.by_rank(site.form)?.into_iter().map(Cover::from).collect())),
        /// μ extends to the central y in all q ways
        "extend y" [GENERATOR] => Take::InPlace(|site, x| {
            let [y] = x.generators()?;
            site.state.extend(site.form, y, &mut site.reliance).map(|()| Effect::Same)
        }),
        /// μ extends to all of V, in which nothing is derived and everything commutes
        "abelian" [] =>
            Take::InPlace(|site, _| site.state.finish(site.form, &mut site.reliance).map(|()| Effect::Same)),
        /// end the branch with one character, whose degree is q to half the size of V; `pfaffian(V)` must be proved non-zero, and the
        /// characters not be listed
        "nondegenerate" [] => Take::InPlace(|site, _| {
            site.state.finish_nondegenerate(site.form, &mut site.reliance).map(|()| Effect::Same)
        }),
        /// in a thorough count with `lie_algebra`: each derived generator gets a parameter, which takes its place in
        /// the brackets, and the count loses a factor q for each; p must exceed the class
        "functionals" [] => Take::InPlace(|site, _| {
            site.state.pass_to_functionals(site.form, &mut site.reliance).map(|()| Effect::Same)
        }),
        /// end the branch once for each rank of the form, where its Pfaffians say so; `bilinear(V)` must hold, at most 12
        /// generators have partners, and the characters not be listed
        "strata" [] =>
            Take::Cases(|site, _| Ok(site.state.by_pfaffians(site.form)?.into_iter().map(Cover::from).collect())),
        /// a becomes 1 and the count gains a factor v; a must be primitive, and not be listed
        "normalise a" [POLY] => Take::InPlace(|site, x| {
            let case = site.state.parameters.normalise(x.variable()?, site.goal)?;
            site.state.restrict(&case)?;
            Ok(Effect::Same)
        }),
    ]
});
