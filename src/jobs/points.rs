//! The number of points of a set that polynomial conditions define.

use std::io::Write;

use crate::algebra::Degree;
use crate::algebra::{Count, Field, MAX_VARIABLES, Poly, Primes, Ring, TooLarge, Units, VarId, VarSet};
use crate::conditions::{Conditions, Extension, Solver, System};
use crate::error::Error;
use crate::plan::{Grounds, Stuck};
use crate::report::{self, Format, Report, Subject, Unresolved};
use crate::rules::RuleSet;
use crate::syntax::{Diagnostic, Diagnostics, Expr, ExprKind, Operator, Source, parse_conditions};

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
    rules: &'a RuleSet,
    field: Field,
}

impl<'a> Points<'a> {
    /// Takes conditions such as `(a+b)^2 + a = 0, a != 0`, for every prime.
    pub fn new(conditions: &str, rules: &'a RuleSet) -> Self {
        Points { source: Source::new("conditions", conditions), rules, field: Field::default() }
    }

    /// Restricts to one characteristic, or also evaluates at one q.
    pub fn field(self, field: Field) -> Self {
        Points { field, ..self }
    }

    /// Counts the solutions.
    pub fn run(&self) -> Result<Report, Error> {
        super::cases::report(&self.field, |extension| self.run_over(extension))
    }

    fn run_over(&self, extension: Extension) -> Result<Report, Error> {
        let (conditions, names) = self.read()?;
        let variables = (0..names.len() as u8).map(VarId).collect();
        let (counted, grounds) = self.count(&conditions, variables, extension);
        let text = self.source.text.trim().to_owned();
        let subject = Subject::Points { conditions: text.clone(), variables: names };
        let mut report =
            Report::new(subject, &self.field, counted.iter().map(|count| (Degree::default(), count.clone())));
        report.assumes = grounds.assumes(self.rules);
        match counted {
            Ok(_) => report.excluded_primes = grounds.primes.to_vec(),
            Err(stuck) if stuck.is_fatal => return Err(Error::check(stuck.reason)),
            Err(stuck) => report.unresolved.push(Unresolved::new(stuck.reason, report::Place::System(text))),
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

    /// The count, and grounds that have the primes for which it is not proved.
    fn count(
        &self,
        conditions: &Conditions,
        variables: VarSet,
        extension: Extension,
    ) -> (Result<Count, Stuck>, Grounds) {
        let solver = Solver::new(self.rules, self.field.watch(Primes::default()), extension);
        let attempt = |conditions| {
            let mut grounds = Grounds::default();
            (solver.count_conditions(conditions, variables, &mut grounds), grounds)
        };
        let (generic, mut grounds) = attempt(conditions.clone());
        let settled = generic.as_ref().map_or_else(|stuck| stuck.is_fatal, |_| grounds.primes.is_empty());
        if let Some(p) = solver.watch().only().filter(|_| !settled) {
            return attempt(conditions.modulo(p));
        }
        let confirm =
            |count| solver.confirm(|p| conditions.modulo(p), variables, &count, &mut grounds).map(|()| count);
        (generic.and_then(confirm), grounds)
    }

    fn read(&self) -> Result<(Conditions, Vec<String>), Error> {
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

fn polynomial(expr: &Expr, names: &mut Vec<String>) -> Result<Poly, Diagnostic> {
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
