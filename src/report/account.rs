//! A report for a mathematician: the answer first, then what it means, then the tables.

use std::collections::BTreeMap;
use std::io;

use num_bigint::BigInt;

use super::formulas::NamedTerms;
use super::group;
use super::listed::{Families, Listed};
use super::page::{Column, Page};
use super::result::Case;
use super::words::{conditional_on, congruence, counted, list_of, order, power_of_q, primes_other_than};
use super::{Check, Cores, Counted, Part, Phrase, Place, Report, Subject, Unresolved, Withheld, phrase};
use crate::algebra::{Count, Degree, Formula, Variable, formula};
use crate::error::Error;
use crate::groups::set_of;

pub fn write<F: Listed>(
    report: &Report,
    families: Option<Families<F>>,
    variable: Variable,
    page: &mut dyn Page,
) -> Result<(), Error> {
    match &report.counted {
        Some(counted) => answer_at_q(report, counted, variable, page)?,
        None => answer(report, variable, page)?,
    }
    tables(report, variable, page)?;
    if let Some(cores) = report.cores {
        page.table(&Column::named(&Cores::HEADINGS), &mut [cores.cells().into()].into_iter())?;
    }
    if let Some(families) = families {
        page.paragraph(&[F::legend(report)])?;
        page.stream(&F::columns(), &mut |visit| families(&mut |family| Ok(visit(family.cells(variable))?)))?;
    }
    report.table.iter().try_for_each(|table| table.write(page))?;
    if !report.is_untried() {
        unresolved(&report.unresolved, page)?;
    }
    if !report.checks.is_empty() {
        let checks = report.checks.iter().map(|check| check.formula(variable));
        page.paragraph(&[phrase!("Checked: {}.", Formula::join(checks, "; "))])?;
    }
    Ok(())
}

/// The parts that have formulas, and then the others case by case.
fn tables(report: &Report, variable: Variable, page: &mut dyn Page) -> Result<(), Error> {
    let exact = report.exact_parts();
    if !exact.is_empty() {
        let mut columns = order_columns(report);
        columns.push(Column::new("number"));
        let row = |&(degree, own): &(Degree, NamedTerms)| {
            [order_cells(report, degree), vec![own.formula(variable)]].concat()
        };
        page.table(&columns, &mut exact.iter().map(row))?;
        if report.has_many_cases() {
            return Ok(());
        }
    }
    let others = |parts: &[Part]| -> Vec<Part> {
        parts.iter().filter(|part| exact.iter().all(|own| own.0 != part.degree())).cloned().collect()
    };
    let main = others(&report.parts);
    if report.cases.iter().all(|case| others(&case.parts) == main) {
        return parts(report, &main, true, variable, page);
    }
    for case in &report.cases {
        page.paragraph(&[phrase!("For {}:", congruence(&case.residues))])?;
        parts(report, &others(&case.parts), case.parts == report.parts, variable, page)?;
    }
    Ok(())
}

impl Check {
    fn formula(&self, variable: Variable) -> Formula {
        match (self, variable) {
            (Check::Mass(summands, sum), _) => {
                formula!("the {} add up to {}", *summands, sum.factored(variable))
            }
            (Check::LowCoefficients, Variable::V) => "coefficients 0, 1 and 2 follow from the roots".into(),
            (Check::LowCoefficients, Variable::Q) => {
                "coefficients 0, 1 and 2 in q - 1 follow from the roots".into()
            }
            (Check::Other(what), _) => what.clone(),
        }
    }
}

impl Cores {
    pub const HEADINGS: [&str; 3] = ["antichains", "abelian cores", "nonabelian cores"];

    pub fn cells(self) -> [Formula; 3] {
        let Cores { antichains, abelian, nonabelian } = self;
        let share = 100.0 * nonabelian as f64 / (abelian + nonabelian).max(1) as f64;
        let share = Formula::number(format!("{share:.2}"));
        [antichains.into(), abelian.into(), formula!("{} ({}%)", nonabelian, share)]
    }
}

fn type_of(subject: &Subject) -> Phrase {
    match subject {
        Subject::Classes { system, cartan_type, .. } | Subject::Characters { system, cartan_type, .. } => {
            Phrase::system_of_type(system, cartan_type.as_deref())
        }
        Subject::Points { .. } => Phrase::default(),
    }
}

/// Any other group has [sentences of its own](definition).
fn in_type(subject: &Subject) -> Option<Phrase> {
    subject.group().is_none().then(|| phrase!(" in type {}", type_of(subject)))
}

fn definition(subject: &Subject) -> Vec<Phrase> {
    subject.group().map(|own| group::definition(type_of(subject), own)).unwrap_or_default()
}

/// The symbol for the answer, and what it counts.
fn describe(subject: &Subject) -> (Formula, Phrase) {
    match subject {
        Subject::Classes { order, roots, acting, .. } => {
            let (whole, all_act) = (roots.len() == *order, acting.len() == *order);
            let (symbol, orbits) = match (whole, all_act) {
                (true, true) => ("k(U)", "conjugacy classes of $U(q)$"),
                (true, false) => ("k(H, U)", "$H(q)$-orbits on $U(q)$"),
                (false, true) => ("k(U, M/N)", "$U(q)$-orbits on $M/N$"),
                (false, false) => ("k(H, M/N)", "$H(q)$-orbits on $M/N$"),
            };
            let mut what = phrase!("{}{}", orbits, in_type(subject));
            let proper =
                [("$M/N$", roots, whole), ("$H$", acting, all_act)].into_iter().filter(|part| !part.2);
            for ((name, set, _), lead) in proper.zip([",\nwhere", " and"]) {
                what = phrase!("{}{} {} has the roots {}", what, lead, name, set_of(set.iter().copied()));
            }
            (symbol.into(), what)
        }
        Subject::Characters { antichain, max_degree, .. } => {
            let what = phrase!("irreducible characters of $U(q)${}", in_type(subject));
            let (symbol, what) = match antichain
                .as_ref()
                .map(|antichain| formula!("Σ = {}", set_of(antichain.iter().copied())))
            {
                Some(which) => ("|Irr(U)_Σ|", phrase!("{} for the antichain {}", what, which)),
                None => ("|Irr(U)|", what),
            };
            match max_degree.map(power_of_q) {
                Some(bound) => ("N".into(), phrase!("{} whose degree is at most {}", what, bound)),
                None => (symbol.into(), what),
            }
        }
        Subject::Points { conditions, variables } => {
            let tuple =
                (!variables.is_empty()).then(|| phrase!(" ({})", Formula::verbatim(list_of(variables))));
            ("N".into(), phrase!("solutions{} over $F_q$ of {}", tuple, Formula::verbatim(conditions)))
        }
    }
}

fn answer(report: &Report, variable: Variable, page: &mut dyn Page) -> io::Result<()> {
    let (symbol, what) = describe(&report.subject);
    let at_q =
        report.field.q.as_ref().map(|(q, _)| (Formula::from(report.total.at(q)), formula!("q = {}", q)));
    let exact = report.exact_total().map(|total| symbol.clone().equals(total.formula(variable)));
    let mut sentences = Vec::new();
    if report.is_complete() {
        let equation = |total: &Count| symbol.clone().equals(total.formula_in(variable));
        let mut lines = match report.common_total() {
            Some(total) => vec![equation(total).into()],
            None if let Some(exact) = &exact => vec![exact.clone().into()],
            None => (report.cases.iter())
                .map(|case| phrase!("{}  if {}", equation(&case.total), congruence(&case.residues)))
                .collect(),
        };
        let indent = symbol.unicode().chars().count() + 1;
        match at_q {
            Some((value, q)) if has_varying_bound(report) => {
                lines = vec![phrase!("{}  at {}", symbol.equals(value), q)]
            }
            Some((value, q)) => lines.push(phrase!("{} at {}", formula!("= {}", value), q).indented(indent)),
            None => {}
        }
        page.equations(&lines)?;
        sentences.push(phrase!("This is the number of {}.", what));
        sentences.extend(definition(&report.subject));
    } else if let Some(exact) = exact {
        let open = counted(report.unresolved.len(), "family is", "families are");
        page.paragraph(&[phrase!(
            "Incomplete as a polynomial: {} unresolved. But this formula is exact.",
            open
        )])?;
        page.equations(&[exact.into()])?;
        sentences.push(phrase!("This is the number of {}.", what));
        sentences.extend(definition(&report.subject));
        sentences.extend(shortfall(report));
    } else {
        let open = counted(report.unresolved.len(), "family is", "families are");
        page.paragraph(&[match report.is_untried() {
            true => Phrase::new("Incomplete: the rules were skipped, and nothing has been counted."),
            false => phrase!("Incomplete: {} unresolved.", open),
        }])?;
        sentences.push(phrase!("{}, the number of {}, is not known.", symbol, what));
        sentences.extend(definition(&report.subject));
        let has_formulas = !report.exact_parts().is_empty();
        sentences.extend(report.withheld.as_ref().filter(|_| !has_formulas).map(
            |Withheld { modulus, exponents }| {
                let parts = Formula::list(exponents.iter().copied().map(power_of_q));
                let sentence =
                    "Nothing is counted for {}, where the resolved families depend on $q$ modulo {}.";
                phrase!(sentence, parts, modulus.clone())
            },
        ));
        sentences.extend(shortfall(report));
        if !has_formulas && report.total.is_zero() && report.assumes.is_empty() && unproved(report).is_empty()
        {
            return page.paragraph(&sentences);
        }
        if let Some(total) = report.common_total().filter(|total| !total.is_zero()) {
            let value = at_q.map(|(value, q)| phrase!(", which is {} at {}", value, q));
            sentences.push(phrase!(
                "The resolved families alone have {}{}.",
                total.formula_in(variable),
                value
            ));
        }
        sentences.extend(match has_formulas {
            true => {
                Some(Phrase::new("The first table has the parts that are known in full, as exact formulas."))
            }
            false => complete_degrees(report),
        });
    }
    sentences.extend(scope(report, variable));
    sentences.extend(report.legend());
    page.paragraph(&sentences)
}

fn shortfall(report: &Report) -> Option<Phrase> {
    let why = Formula::verbatim(report.shortfall?.to_string());
    Some(phrase!("It has not been counted at this $q$: {}.", why))
}

/// The answer that a direct count has completed, with its table. What the rules have found comes after that.
fn answer_at_q(
    report: &Report,
    direct: &Counted,
    variable: Variable,
    page: &mut dyn Page,
) -> Result<(), Error> {
    let (Some((q, e)), Some(total)) = (&report.field.q, &report.total_at_q) else { return Ok(()) };
    let (symbol, what) = describe(&report.subject);
    let at = formula!("q = {}", q);
    page.equations(&[phrase!("{}  at {}", symbol.equals(Formula::number(total)), at.clone())])?;
    let has_polynomials = !report.total.is_zero() || !report.cases.is_empty();
    let families = counted(direct.families as usize, "family", "families");
    let mut sentences = vec![phrase!("This is the number of {}.", what)];
    sentences.extend(definition(&report.subject));
    sentences.push(match &report.subject {
        _ if direct.skips_rules => Phrase::new(
            "It holds for this $q$ alone. It was all counted directly, with no search for a polynomial.",
        ),
        _ if direct.families == 0 => {
            Phrase::new("The rules give a number at this $q$, but no polynomial for every power of $p$.")
        }
        Subject::Points { .. } => Phrase::new(
            "It holds for this $q$ alone. The rules do not resolve it, so it was counted directly.",
        ),
        _ => phrase!(
            "It holds for this $q$ alone. The rules leave {} open, which the direct counter has finished.",
            families
        ),
    });
    sentences.extend(conditional_on(&report.assumes));
    page.paragraph(&sentences)?;
    if report.has_parts() {
        let resolved = report.resolved_at_q();
        let mut columns = order_columns(report);
        columns.push(Column::new(formula!("at {}", at)));
        columns.extend(
            has_polynomials
                .then(|| Column::named(&["by the rules", "counted directly"]))
                .into_iter()
                .flatten(),
        );
        let row = |(&exponent, number): (&i64, &BigInt)| {
            let own = resolved.get(&exponent).cloned().unwrap_or_default();
            let shares = has_polynomials.then(|| [own.clone(), number - own]).into_iter().flatten();
            order_cells_at_q(report, exponent, (*e).into())
                .into_iter()
                .chain(std::iter::once(number.clone()).chain(shares).map(Formula::from))
                .collect()
        };
        page.table(&columns, &mut direct.numbers.iter().map(row))?;
    }
    if !has_polynomials {
        return Ok(());
    }
    let mut sentences = vec![match report.common_total() {
        Some(total) => phrase!("The families that the rules resolve have {}.", total.formula_in(variable)),
        None => {
            let case = |case: &Case| {
                phrase!("{} if {}", case.total.formula_in(variable), congruence(&case.residues))
            };
            let cases = report.cases.iter().map(case).reduce(|all, own| phrase!("{}, and {}", all, own));
            phrase!("The families that the rules resolve have {}.", cases)
        }
    }];
    sentences.push(characteristic(report, variable));
    sentences.extend(degrees_within_bound(report));
    Ok(page.paragraph(&sentences)?)
}

/// Which degrees an incomplete result has settled.
fn complete_degrees(report: &Report) -> Option<Phrase> {
    let open = report.open_degrees();
    let (low, high) = (*open.first()?, *open.last()?);
    let gaps = Formula::list((low..high).filter(|d| !open.contains(d)).map(power_of_q));
    let gaps = (!gaps.is_empty()).then(|| phrase!(", and for {}", gaps));
    let [low, high] = [low, high].map(power_of_q);
    Some(phrase!("Their numbers are complete for each degree below {} or above {}{}.", low, high, gaps))
}

/// The excluded primes at which there is a group.
fn unproved(report: &Report) -> Vec<u64> {
    report
        .excluded_primes
        .iter()
        .copied()
        .filter(|p| !report.subject.undefined_primes().contains(p))
        .collect()
}

/// For which q the polynomials hold.
fn characteristic(report: &Report, variable: Variable) -> Phrase {
    let primes = match &report.field.p {
        Some(p) => formula!("p = {}", p).into(),
        None => {
            phrase!("any prime {}", primes_other_than(&[report.bad_primes(), &unproved(report)].concat()))
        }
    };
    let v = (variable == Variable::V).then(|| Phrase::new("$v = q - 1$, and "));
    phrase!("Here {}$q$ is a power of {}.", v, primes)
}

/// Whether it depends on q which degrees are within `--max-degree`, as q/2 is at most 1 only for q = 2.
fn has_varying_bound(report: &Report) -> bool {
    report.subject.max_degree().is_some() && report.has_bad_prime()
}

fn degrees_within_bound(report: &Report) -> Option<Phrase> {
    has_varying_bound(report).then(|| match report.field.q {
        Some(_) => Phrase::new(
            "The number of each degree holds for all those $q$, but which degrees are within the bound, and so their sum, only for this one.",
        ),
        None => phrase!(
            "The degrees are those that are within the bound for all large $q$, so their sum need not hold for a small one: give {} for that.",
            Formula::verbatim("--q")
        ),
    })
}

/// For which q the answer holds, and on what it rests.
fn scope(report: &Report, variable: Variable) -> Vec<Phrase> {
    let mut sentences = vec![characteristic(report, variable)];
    sentences.extend(degrees_within_bound(report));
    let has_degrees = matches!(report.subject, Subject::Characters { .. });
    let (undefined, unproved) = (report.subject.undefined_primes(), unproved(report));
    if report.field.p.is_none() && !undefined.is_empty() {
        sentences.push(phrase!("There is no group for {}.", formula!("p = {}", Formula::list(undefined))));
    }
    if !unproved.is_empty() {
        let claim = if has_degrees { "The degrees are" } else { "It is" };
        let primes = formula!("p = {}", Formula::list(&unproved));
        let option = Formula::verbatim("--p");
        sentences.push(phrase!("{} not proved for {}: run with {} for such a prime.", claim, primes, option));
        sentences.extend(report.reach_of_exclusions(&unproved));
    } else if has_degrees && report.field.p.is_none() && report.subject.group().is_none() {
        sentences.push(Phrase::new("The degrees are proved for every good prime."));
    }
    sentences.extend(conditional_on(&report.assumes));
    sentences
}

fn order_columns(report: &Report) -> Vec<Column> {
    Column::named(if let Subject::Classes { .. } = report.subject {
        &["centraliser", "size"]
    } else {
        &["degree"]
    })
}

/// A degree, or the order of a centraliser and the size of its class.
fn order_cells(report: &Report, own: Degree) -> Vec<Formula> {
    let p = report.field.p.as_ref().and_then(|p| p.try_into().ok());
    let mut cells = vec![order(own, p)];
    if let Subject::Classes { acting, .. } = &report.subject {
        cells.push(order(Degree { q: acting.len() - own.q, p: -own.p }, p));
    }
    cells
}

/// The same for the order p^exponent at q = p^e. That alone does not tell 2q² from q³/2, so it may stay a power of p.
fn order_cells_at_q(report: &Report, exponent: i64, e: i64) -> Vec<Formula> {
    let power = |k: i64| match &report.field.p {
        Some(p) if k % e != 0 => Formula::number(p).power(k),
        _ => power_of_q((k / e) as usize),
    };
    let mut cells = vec![power(exponent)];
    if let Subject::Classes { acting, .. } = &report.subject {
        cells.push(power(acting.len() as i64 * e - exponent));
    }
    cells
}

/// The values at q are shown only beside the parts that hold for it.
fn parts(
    report: &Report,
    parts: &[Part],
    holds_at_q: bool,
    variable: Variable,
    page: &mut dyn Page,
) -> Result<(), Error> {
    if parts.is_empty() {
        return Ok(());
    }
    let q = report.field.q.as_ref().map(|(q, _)| q).filter(|_| holds_at_q && report.counted.is_none());
    let mut columns = order_columns(report);
    let is_whole = report.is_complete() && report.counted.is_none();
    columns.push(Column::new(if is_whole { "number" } else { "number (resolved families only)" }));
    columns.extend(q.map(|q| Column::new(formula!("at q = {}", q))));
    let row = |part: &Part| {
        let mut row = order_cells(report, part.degree());
        row.push(part.count().formula_in(variable));
        row.extend(q.map(|q| part.count().at(q).into()));
        row
    };
    page.table(&columns, &mut parts.iter().map(row))
}

/// They are grouped by their reasons, and keep the numbers by which `explain` knows them.
fn unresolved(all: &[Unresolved], page: &mut dyn Page) -> Result<(), Error> {
    let mut by_reason: BTreeMap<&str, Vec<(usize, &Unresolved)>> = BTreeMap::new();
    (1..)
        .zip(all)
        .for_each(|(number, open)| by_reason.entry(open.reason()).or_default().push((number, open)));
    let cells = |&(number, open): &(usize, &Unresolved)| {
        let number = (!matches!(open.place, Place::System(_))).then(|| ("no.", Formula::from(number)));
        number.into_iter().chain(open.place.cells())
    };
    for (reason, group) in by_reason {
        page.paragraph(&[phrase!("Unresolved, because {}:", Formula::verbatim(reason))])?;
        // Only some cores have a last set.
        let longest = group.iter().max_by_key(|open| cells(open).count()).unwrap_or(&group[0]);
        let columns: Vec<Column> = cells(longest).map(|(heading, _)| Column::new(heading)).collect();
        let row = |open| {
            cells(open)
                .map(|(_, cell)| cell)
                .chain(std::iter::repeat(Formula::default()))
                .take(columns.len())
                .collect()
        };
        page.table(&columns, &mut group.iter().map(row))?;
    }
    Ok(())
}
