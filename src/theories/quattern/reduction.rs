//! Applying the rules of theory quattern until only cores are left.

use smallvec::{SmallVec, smallvec};

use crate::groups::RootId;
use crate::rules::eval::{Assumptions, Frame, Quattern, RootPlan, RootStep, Stuck, Tables, compile};
use crate::rules::{Method, RuleSet, Theory};

/// What is done with the states at which branches end.
pub trait Visitor<const W: usize> {
    fn abelian(&mut self, core: &Quattern<W>);
    /// An error sends the core on to the next rule that applies.
    fn hand_over(&mut self, core: &Quattern<W>, method: Method) -> Result<(), Stuck>;
    fn unresolved(&mut self, core: &Quattern<W>, stuck: Stuck);
}

/// The rules of theory quattern, compiled for one root system.
pub struct Reducer<'a, const W: usize> {
    pub tables: &'a Tables<'a, W>,
    pub(super) rules: &'a RuleSet,
    pub(super) plans: Vec<RootPlan>,
    no_rule: Stuck,
}

impl<'a, const W: usize> Reducer<'a, W> {
    pub fn new(tables: &'a Tables<'a, W>, rules: &'a RuleSet) -> Reducer<'a, W> {
        let theory = if tables.modulus.is_some() { Theory::Modular } else { Theory::Quattern };
        let no_rule = Stuck::because(format!("no rule of theory {} applies", theory.name()));
        Reducer { tables, rules, plans: rules.of(theory).map(compile).collect(), no_rule }
    }

    pub(super) fn slots(&self) -> SmallVec<[RootId; 16]> {
        smallvec![RootId::default(); self.plans.iter().fold(1, |most, plan| plan.slots.max(most))]
    }

    /// Visits the cores below a state, in the order of the rules' branches.
    ///
    /// This ends, because every step that is allowed takes roots out of S or adds some to Z.
    pub fn reduce(&self, start: Quattern<W>, assumptions: &mut Assumptions, visitor: &mut impl Visitor<W>) {
        let mut slots = self.slots();
        let mut frame = Frame::new(self.tables, &mut slots);
        // The first branch of a step is followed at once, and the others wait here.
        let mut waiting = Vec::new();
        let mut current = Some((start, false));
        while let Some((state, is_abelian)) = current.or_else(|| waiting.pop()) {
            current = None;
            if is_abelian {
                visitor.abelian(&state);
                continue;
            }
            frame.enter(&state);
            let height = waiting.len();
            let mut step = || {
                let plan = self.select(&state, &mut frame, visitor)?;
                assumptions.fired(plan.id, self.rules);
                for steps in plan.branches.iter().rev() {
                    if let Some(later) = current.replace(self.branch(plan, steps, &state, &mut frame)?) {
                        waiting.push(later);
                    }
                }
                Ok(())
            };
            if let Err(stuck) = step() {
                current = None;
                waiting.truncate(height);
                visitor.unresolved(&state, stuck);
            }
        }
    }

    /// Whether some rule applies to a state.
    pub fn applies(&self, state: &Quattern<W>) -> bool {
        let mut slots = self.slots();
        let mut frame = Frame::new(self.tables, &mut slots);
        frame.enter(state);
        self.plans.iter().any(|plan| frame.select(plan))
    }

    /// The first rule that applies and, if it hands over the state, has it resolved.
    #[inline]
    fn select(
        &self,
        state: &Quattern<W>,
        frame: &mut Frame<W>,
        visitor: &mut impl Visitor<W>,
    ) -> Result<&RootPlan, Stuck> {
        let mut first = None;
        for plan in &self.plans {
            let _lap = self.rules.monitor.time(plan.id.0);
            if frame.select(plan) {
                match plan.method.map_or(Ok(()), |method| visitor.hand_over(state, method)) {
                    Ok(()) => return Ok(plan),
                    Err(stuck) if stuck.is_fatal => return Err(stuck),
                    Err(stuck) => first = first.or(Some(stuck)),
                }
            }
        }
        Err(first.unwrap_or_else(|| self.no_rule.clone()))
    }

    /// The state after one branch of a rule, and whether the branch ends it as an abelian core.
    #[inline(always)]
    pub(super) fn branch(
        &self,
        plan: &RootPlan,
        steps: &[RootStep],
        state: &Quattern<W>,
        frame: &mut Frame<W>,
    ) -> Result<(Quattern<W>, bool), Stuck> {
        let mut next = *state;
        for step in steps {
            let (RootStep::Arm(mask) | RootStep::Leg(mask) | RootStep::Kernel(mask) | RootStep::Centre(mask)) =
                step
            else {
                return Ok((next, true));
            };
            let roots = frame.mask(mask);
            let allowed = if let RootStep::Centre(_) = step { next.s } else { next.s - next.z };
            if !(roots - allowed).is_empty() {
                return Err(Stuck::rule(plan.id, self.rules, "moves a root that is in Z or is not in S"));
            }
            match step {
                RootStep::Centre(_) => next.z = next.z | roots,
                RootStep::Arm(_) => next.arms = next.arms | roots,
                RootStep::Leg(_) => (next.legs, next.kernel) = (next.legs | roots, next.kernel | roots),
                _ => next.kernel = next.kernel | roots,
            }
            next.s = next.s - next.arms - next.kernel;
        }
        if (next.s, next.z) == (state.s, state.z) {
            return Err(Stuck::looping(plan.id, self.rules));
        }
        Ok((next, false))
    }
}
