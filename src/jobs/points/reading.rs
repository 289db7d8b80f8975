//! From the text of some conditions to polynomials.

use super::Variables;
use crate::algebra::{
    Checked, Conditions, MAX_VARIABLES, Poly, Ring, System, TooLarge, Units, VarId, budget,
};
use crate::syntax::{
    Diagnostic, Diagnostics, Expr, ExprKind, Faults, Name, Operator, Source, parse_conditions,
};

const Z: Ring = Ring::INTEGERS;

/// Conditions as they have been understood.
pub struct TypedConditions {
    pub conditions: Conditions,
    pub variables: Variables,
    pub warnings: Vec<String>,
}

impl TypedConditions {
    /// With a list of the variables, if the user has given one. Multiplying out may take so much `arithmetic`.
    pub fn of(
        source: &Source,
        listed: Option<&Source>,
        arithmetic: usize,
    ) -> Result<TypedConditions, Faults> {
        let variables = listed.map(listed_variables).transpose()?.map(Variables::fixed).unwrap_or_default();
        let conditions =
            Conditions { known: System::new(Z, Units::default()), zero: Vec::new(), nonzero: Vec::new() };
        let (mut reading, mut faults) =
            (TypedConditions { conditions, variables, warnings: Vec::new() }, Diagnostics::default());
        let written = faults.keep(parse_conditions(&source.text)).unwrap_or_default();
        budget::within(arithmetic, || {
            written.iter().for_each(|item| reading.add(item, &source.text, &mut faults))
        });
        reading.warnings.extend(reading.variables.warnings());
        faults.finish(source, Some(reading))
    }

    /// Adds a condition, a chain such as `a = b != 0`, or a list of those in brackets.
    fn add(&mut self, item: &Expr, text: &str, faults: &mut Diagnostics) {
        if let ExprKind::Tuple(items) = &item.kind {
            return items.iter().for_each(|item| self.add(item, text, faults));
        }
        let (sides, relations) = chain(item);
        if relations.is_empty() {
            let fault = Diagnostic::new(item.span, "this is not an equation or an inequation");
            return faults.push(fault.help("write `f = 0` or `f != 0`, and separate conditions with commas"));
        }
        if relations.iter().filter(|&&relation| relation == Operator::Unequal).count() > 1 {
            let fault = Diagnostic::new(item.span, "this chain does not say whether its ends differ");
            return faults.push(fault.help("write each inequation by itself, as in `a != b, b != c`"));
        }
        // Two conditions with no comma between them read as one chain.
        for middle in &sides[1..sides.len() - 1] {
            let written = &text[middle.span.start..middle.span.end];
            if could_end_with_a_line(written) {
                let fault = Diagnostic::new(
                    middle.span,
                    "a condition could end with this line, or go on in the next",
                );
                return faults
                    .push(fault.help("separate conditions with commas, or end the line with an operator"));
            }
            if has_spaced_product(middle) {
                self.warnings.push(format!(
                    "`{written}` is read as one side of a chain\n  = help: separate conditions with commas, or write a product with `*`"
                ));
            }
        }
        self.warnings.extend(sides.iter().flat_map(|side| powers_of_ten(side)));
        let value = |side| faults.keep(polynomial(side, &mut self.variables)).unwrap_or_default();
        let sides: Vec<Poly> = sides.into_iter().map(value).collect();
        for (relation, pair) in relations.into_iter().zip(sides.windows(2)) {
            let Conditions { zero, nonzero, .. } = &mut self.conditions;
            if relation == Operator::Equal { zero } else { nonzero }.push(Z.sub(&pair[0], &pair[1]));
        }
    }
}

fn listed_variables(source: &Source) -> Result<Vec<String>, Faults> {
    let (mut names, mut faults) = (Vec::new(), Diagnostics::default());
    let mut open = faults.keep(parse_conditions(&source.text)).unwrap_or_default();
    open.reverse();
    while let Some(item) = open.pop() {
        let fault = |message: &str| Diagnostic::new(item.span, message);
        match item.kind {
            ExprKind::Tuple(items) => open.extend(items.into_iter().rev()),
            ExprKind::Binary(Operator::Beside, left, right) if left.span.end < right.span.start => {
                open.extend([*right, *left])
            }
            ExprKind::Name(name) if names.contains(&name.text) => faults.push(fault("this is listed twice")),
            ExprKind::Name(_) if names.len() == MAX_VARIABLES => {
                faults.push(fault(&TooLarge::Variables.to_string()))
            }
            ExprKind::Name(name) => names.push(name.text),
            _ => faults.push(fault("this is not a name").help("list the variables as in `a,b,x_1`")),
        }
    }
    faults.finish(source, Some(names))
}

/// The sides of `a = b != c`, and the relations between them.
fn chain(expr: &Expr) -> (Vec<&Expr>, Vec<Operator>) {
    let ExprKind::Binary(relation @ (Operator::Equal | Operator::Unequal), left, right) = &expr.kind else {
        return (vec![expr], Vec::new());
    };
    let (mut sides, mut relations) =
        if is_bracketed(left) { (vec![&**left], Vec::new()) } else { chain(left) };
    sides.push(right);
    relations.push(*relation);
    (sides, relations)
}

/// Whether some line of an expression, other than the last, ends in an operand outside all brackets.
fn could_end_with_a_line(text: &str) -> bool {
    text.match_indices(['\n', '\r']).any(|(end, _)| {
        let before = text[..end].trim_end();
        let is_open = before.matches(['(', '[', '{']).count() > before.matches([')', ']', '}']).count();
        !is_open && !before.ends_with(['+', '-', '−', '*', '·', '^'])
    })
}

/// Whether two factors have only space between them, outside all brackets.
fn has_spaced_product(expr: &Expr) -> bool {
    match &expr.kind {
        _ if is_bracketed(expr) => false,
        ExprKind::Negate(inner) => has_spaced_product(inner),
        ExprKind::Binary(operator, left, right) => {
            (*operator == Operator::Beside && left.span.end < right.span.start)
                || has_spaced_product(left)
                || has_spaced_product(right)
        }
        _ => false,
    }
}

/// Brackets leave no node, but only a wider span.
fn is_bracketed(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Name(name) => name.span != expr.span,
        ExprKind::Binary(_, left, _) => left.span.start != expr.span.start,
        ExprKind::Negate(inner) => inner.span.end != expr.span.end,
        _ => false,
    }
}

/// The operand with which an expression ends, unless it ends in a bracket.
fn last_operand(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        _ if is_bracketed(expr) => None,
        ExprKind::Binary(_, _, last) | ExprKind::Negate(last) => last_operand(last),
        _ => Some(expr),
    }
}

/// A warning for each `2e3`, which a calculator would read as 2000.
fn powers_of_ten(expr: &Expr) -> Vec<String> {
    let (operator, left, right) = match &expr.kind {
        ExprKind::Negate(inner) => return powers_of_ten(inner),
        ExprKind::Binary(operator, left, right) => (operator, left, right),
        _ => return Vec::new(),
    };
    let is_exponent =
        |name: &Name| name.text.strip_prefix(['e', 'E']).is_some_and(|k| k.parse::<u32>().is_ok());
    let mut warnings = [powers_of_ten(left), powers_of_ten(right)].concat();
    if *operator == Operator::Beside
        && let (Some(ExprKind::Number(n)), ExprKind::Name(name)) =
            (last_operand(left).map(|n| &n.kind), &right.kind)
        && is_exponent(name)
    {
        let (name, k) = (&name.text, &name.text[1..]);
        warnings.push(format!("`{n}{name}` is read as `{n}*{name}`, and not as `{n}*10^{k}`"));
    }
    warnings
}

pub fn polynomial(expr: &Expr, variables: &mut Variables) -> Result<Poly, Diagnostic> {
    let fault = |message: &str| Diagnostic::new(expr.span, message);
    let mut value = |part| polynomial(part, variables);
    let result = match &expr.kind {
        ExprKind::Number(n) => Ok(Z.constant(n.clone())),
        ExprKind::Name(name) => monomial(&variables.factors(name)?, 1),
        ExprKind::Negate(f) => Ok(Z.neg(&value(f)?)),
        ExprKind::Binary(Operator::Plus, f, g) => Ok(Z.add(&value(f)?, &value(g)?)),
        ExprKind::Binary(Operator::Minus, f, g) => Ok(Z.sub(&value(f)?, &value(g)?)),
        ExprKind::Binary(Operator::Times, f, g) => Z.mul(&value(f)?, &value(g)?),
        ExprKind::Binary(Operator::Beside, f, g) => {
            let product = Z.mul(&value(f)?, &value(g)?);
            if let Some(ExprKind::Name(word)) = last_operand(f).map(|last| &last.kind)
                && !variables.is_factor(word)
            {
                return Err(Diagnostic::new(
                    word.span,
                    format!("`{}` is no function and no operator", word.text),
                )
                .help("write a product with `*`, or give the letters with `--variables`"));
            }
            product
        }
        ExprKind::Binary(Operator::Power, f, k) => {
            let ExprKind::Number(exponent) = &k.kind else {
                return Err(Diagnostic::new(k.span, "an exponent is a whole number that is not negative"));
            };
            let exponent =
                exponent.small().ok_or_else(|| fault(&TooLarge::Exponent.to_string()))?.unsigned_abs();
            match &f.kind {
                ExprKind::Name(name) if !is_bracketed(f) => monomial(&variables.factors(name)?, exponent),
                _ => Z.pow(&value(f)?, exponent),
            }
        }
        ExprKind::Binary(Operator::Over, ..) => {
            return Err(
                fault("a condition cannot divide").help("clear the denominator, and add that it is not 0")
            );
        }
        _ => return Err(fault("this is not a polynomial")),
    };
    result.map_err(|limit| fault(&limit.to_string()))
}

/// The factors of a name, with an exponent that is that of the last alone: `ax^2` is a·x².
fn monomial(factors: &[VarId], exponent: u64) -> Checked<Poly> {
    let mut powers = factors.iter().rev().zip(std::iter::once(exponent).chain(std::iter::repeat(1)));
    powers.try_fold(Poly::one(), |product, (&t, k)| Z.mul(&product, &Z.pow(&Poly::variable(t), k)?))
}
