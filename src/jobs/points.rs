//! The number of points of a set that polynomial conditions define.

use std::io::Write;
use std::marker::PhantomData;

use super::cases::{Runs, by_residue};
use crate::algebra::{
    Conditions, Degree, Field, Formula, MAX_VARIABLES, Poly, Primes, Ring, System, TooLarge, Units, VarId,
    VarSet,
};
use crate::error::Error;
use crate::report::{self, Format, Report, Subject, Unresolved};
use crate::syntax::{Diagnostic, Diagnostics, Expr, ExprKind, Faults, Operator, Source, parse_conditions};
use crate::theories::RuleSet;
use crate::theories::conditions::{Extension, Narrated, Question, Solver};

const Z: Ring = Ring::INTEGERS;

/// The number of solutions over F_q of equations and inequations with integer coefficients.
/// Each variable that is named ranges over all of F_q.
///
/// ```
/// use quattern::{Points, RuleSet};
///
/// let rules = RuleSet::standard();
/// let report = Points::new("a*d - b*c != 0", &rules).run()?;
/// assert_eq!(report.total().unwrap().to_string(), "v⁴ + 3v³ + 2v²");
///
/// // The two solutions fall together in characteristic 2.
/// assert_eq!(Points::new("a^2 = 1", &rules).run()?.excluded_primes(), [2]);
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Points<'a> {
    source: Source,
    pub(crate) rules: RuleSet,
    pub(crate) field: Field,
    lifetime: PhantomData<&'a ()>,
}

impl<'a> Points<'a> {
    /// Takes conditions such as `(a+b)^2 + a = 0, a != 0`, for every prime.
    pub fn new(conditions: &str, rules: &RuleSet) -> Self {
        Points {
            source: Source::new("conditions", conditions),
            rules: rules.clone(),
            field: Field::default(),
            lifetime: PhantomData,
        }
    }

    /// Like [`new`](Self::new), but it reads the conditions at once, and their faults come as values.
    pub fn checked(conditions: &str, rules: &RuleSet) -> Result<Self, Faults> {
        let job = Points::new(conditions, rules);
        job.read().map(|_| job)
    }

    /// Restricts to one characteristic, or also evaluates at one q.
    pub fn field(self, field: Field) -> Self {
        Points { field, ..self }
    }

    /// Counts the solutions.
    pub fn run(&self) -> Result<Report, Error> {
        Runs::over(&self.field, true, |extension| self.run_over(extension))?.report(&self.field)
    }

    fn run_over(&self, extension: Extension) -> Result<Report, Error> {
        let (conditions, names) = self.read()?;
        let variables = (0..names.len() as u8).map(VarId).collect();
        let ((counted, assumptions), _) = self.solver(extension).count_for_all_primes(&conditions, variables);
        self.rules.monitor.unless_cancelled()?;
        let text = self.source.text.trim().to_owned();
        let subject = Subject::Points { conditions: text.clone(), variables: names };
        let parts = counted.iter().map(|count| (Degree::default(), count.clone())).collect();
        let excluded = if counted.is_ok() { assumptions.primes.clone() } else { Primes::default() };
        let mut report = by_residue(&parts, &excluded, &self.field, |parts| {
            Report::new(subject.clone(), &self.field, parts)
        })?;
        report.assumes = assumptions.assumes(&self.rules.program);
        match counted {
            Ok(_) => {}
            Err(stuck) if stuck.is_fatal() => return Err(stuck.into()),
            Err(stuck) => report.unresolved.push(Unresolved::new(&stuck.reason, report::Place::System(text))),
        }
        Ok(report)
    }

    /// Runs the job and writes the result.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<Report, Error> {
        format.require_report()?;
        let report = self.run()?;
        report::write::<super::ClassFamily>(&report, None, format, out)?;
        Ok(report)
    }

    fn solver(&self, extension: Extension) -> Solver<'_> {
        self.rules.solver(self.field.watch(Primes::default()), extension)
    }

    /// The conditions as they were given, and the steps of their count.
    pub(crate) fn narrate(&self, extension: Extension) -> Result<(String, Vec<Narrated>), Error> {
        let ((conditions, names), solver) = (self.read()?, self.solver(extension));
        let (_, conditions) = solver.count_for_all_primes(&conditions, VarSet::ALL);
        // Only a letter and an index can be typeset.
        let is_short = |name: &String| name.chars().skip(1).all(|c| c.is_ascii_digit());
        let keeps_names = names.iter().all(is_short);
        let name = |t: VarId| match names.get(t.index()).filter(|_| keeps_names) {
            Some(typed) => Formula::read(typed),
            None => Formula::indexed('t', t.index() + 1),
        };
        let system = conditions.normalised(solver.watch(), &mut Primes::default()).ok().flatten();
        let steps = system.map(|system| solver.narrate(&Question::Count(system), &name)).unwrap_or_default();
        let renamed = (!keeps_names).then(|| format!(", with t₁, t₂, … for {}", report::list_of(&names)));
        Ok((self.source.text.trim().to_owned() + &renamed.unwrap_or_default(), steps))
    }

    fn read(&self) -> Result<(Conditions, Vec<String>), Faults> {
        let mut faults = Diagnostics::default();
        let written = faults.keep(parse_conditions(&self.source.text)).unwrap_or_default();
        let (mut names, mut zero, mut nonzero) = (Vec::new(), Vec::new(), Vec::new());
        for condition in &written {
            let ExprKind::Binary(relation @ (Operator::Equal | Operator::Unequal), left, right) =
                &condition.kind
            else {
                let fault = Diagnostic::new(condition.span, "this is not an equation or an inequation");
                faults.push(fault.help("write `f = 0` or `f != 0`, and separate conditions with commas"));
                continue;
            };
            let [left, right] =
                [left, right].map(|side| faults.keep(polynomial(side, &mut names)).unwrap_or_default());
            if *relation == Operator::Equal { &mut zero } else { &mut nonzero }.push(Z.sub(&left, &right));
        }
        let conditions = Conditions { known: System::new(Z, Units::default()), zero, nonzero };
        faults.finish(&self.source, Some((conditions, names)))
    }
}

pub(super) fn polynomial(expr: &Expr, names: &mut Vec<String>) -> Result<Poly, Diagnostic> {
    let fault = |message: &str| Diagnostic::new(expr.span, message);
    let value = match &expr.kind {
        ExprKind::Number(n) => Ok(Z.constant(n.clone())),
        ExprKind::Name(name) => {
            if !names.contains(&name.text) {
                names.push(name.text.clone());
            }
            let place = names.iter().take(MAX_VARIABLES).position(|known| *known == name.text);
            place.map(|place| Poly::variable(VarId(place as u8))).ok_or(TooLarge::Variables)
        }
        ExprKind::Negate(f) => Ok(Z.neg(&polynomial(f, names)?)),
        ExprKind::Binary(Operator::Plus, f, g) => Ok(Z.add(&polynomial(f, names)?, &polynomial(g, names)?)),
        ExprKind::Binary(Operator::Minus, f, g) => Ok(Z.sub(&polynomial(f, names)?, &polynomial(g, names)?)),
        ExprKind::Binary(Operator::Times, f, g) => Z.mul(&polynomial(f, names)?, &polynomial(g, names)?),
        ExprKind::Binary(Operator::Power, f, k) => {
            let ExprKind::Number(exponent) = &k.kind else {
                return Err(Diagnostic::new(k.span, "an exponent is a whole number that is not negative"));
            };
            let f = polynomial(f, names)?;
            exponent.small().ok_or(TooLarge::Exponent).and_then(|k| Z.pow(&f, k.unsigned_abs()))
        }
        ExprKind::Binary(Operator::Over, ..) => {
            return Err(
                fault("a condition cannot divide").help("clear the denominator, and add that it is not 0")
            );
        }
        ExprKind::Call(..) => return Err(fault("this is not a polynomial").help("write a product with `*`")),
        _ => return Err(fault("this is not a polynomial")),
    };
    value.map_err(|limit| fault(&limit.to_string()))
}
