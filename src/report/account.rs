//! A report for a mathematician: the answer first, then what it means, then the tables.

use std::collections::BTreeMap;
use std::io;

use super::format::Families;
use super::page::{Column, Content, Page};
use super::words::{conditional_on, congruence, counted};
use super::{
    Cores, Listed, Part, Phrase, Report, Subject, Unresolved, Withheld, list_of, order, power_of_q,
    primes_other_than, set_of,
};
use crate::algebra::Degree;
use crate::error::Error;

pub fn write<F: Listed>(
    report: &Report,
    families: Option<Families<F>>,
    page: &mut dyn Page,
) -> Result<(), Error> {
    answer(report, page)?;
    match report.common_parts().or(report.is_total_only.then_some(&[])) {
        Some(common) => parts(report, common, true, page)?,
        None => {
            for case in &report.cases {
                page.paragraph(&[Phrase::new(format!("For ${}$:", congruence(&case.residues)))])?;
                parts(report, &case.parts, case.parts == report.parts, page)?;
            }
        }
    }
    if let Some(cores) = report.cores {
        page.table(&Column::formulas(&Cores::HEADINGS), &mut [cores.cells().into()].into_iter())?;
    }
    if let Some(families) = families {
        page.paragraph(&[Phrase::new(F::legend(report))])?;
        page.stream(&F::columns(), &mut |visit| families(&mut |family| Ok(visit(family.cells())?)))?;
    }
    report.table.iter().try_for_each(|table| table.write(page))?;
    unresolved(&report.unresolved, page)?;
    if !report.checks.is_empty() {
        page.paragraph(&[Phrase::new(format!("Checked: ${}$.", report.checks.join("; ")))])?;
    }
    Ok(())
}

impl Cores {
    pub const HEADINGS: [&str; 3] = ["antichains", "abelian cores", "nonabelian cores"];

    pub fn cells(self) -> [String; 3] {
        let Cores { antichains, abelian, nonabelian } = self;
        let share = 100.0 * nonabelian as f64 / (abelian + nonabelian).max(1) as f64;
        [antichains.to_string(), abelian.to_string(), format!("{nonabelian} ({share:.2}%)")]
    }
}

/// The symbol for the answer, what it counts, and the primes that the method leaves out.
fn describe(subject: &Subject) -> (String, Phrase, &[u64]) {
    match subject {
        Subject::Classes { system, bad_primes, order, roots, acting } => {
            let (whole, all_act) = (roots.len() == *order, acting.len() == *order);
            let group = if all_act { "U" } else { "H" };
            let (argument, orbits) = match (whole, all_act) {
                (true, true) => ("", "conjugacy classes of $U(q)$".to_owned()),
                (true, false) => (", U", "$H(q)$-orbits on $U(q)$".to_owned()),
                (false, _) => (", M/N", format!("${group}(q)$-orbits on $M/N$")),
            };
            let mut what = Phrase::new(orbits) + " in type " + Phrase::system(system);
            let proper = [("M/N", roots, whole), ("H", acting, all_act)].into_iter().filter(|part| !part.2);
            for ((name, set, _), lead) in proper.zip([",\nwhere", " and"]) {
                let set = set_of(set.iter().copied());
                what = what + Phrase::new(format!("{lead} ${name}$ has the roots ${set}$"));
            }
            (format!("k({group}{argument})"), what, bad_primes)
        }
        Subject::Characters { system, bad_primes, antichain } => {
            let what = Phrase::new("irreducible characters of $U(q)$ in type ") + Phrase::system(system);
            match antichain.as_ref().map(|antichain| set_of(antichain.iter().copied())) {
                Some(set) => {
                    let which = Phrase::new(format!(" for the antichain $Σ = {set}$"));
                    ("|Irr(U)_Σ|".to_owned(), what + which, bad_primes)
                }
                None => ("|Irr(U)|".to_owned(), what, bad_primes),
            }
        }
        Subject::Points { conditions, variables } => {
            let mut what = Phrase::new("solutions");
            if !variables.is_empty() {
                what = what + " (" + Phrase::literal(list_of(variables)) + ")";
            }
            ("N".to_owned(), what + " over $F_q$ of " + Phrase::literal(conditions), &[])
        }
    }
}

fn answer(report: &Report, page: &mut dyn Page) -> io::Result<()> {
    let (symbol, what, left_out) = describe(&report.subject);
    let at_q = report.field.q.as_ref().map(|(q, _)| q).zip(report.total_at_q.as_ref());
    let mut sentences = Vec::new();
    if report.is_complete() {
        let mut lines = match report.common_total() {
            Some(total) => vec![format!("${symbol} = {total}$")],
            None => (report.cases.iter())
                .map(|case| format!("${symbol} = {}$  if ${}$", case.total, congruence(&case.residues)))
                .collect(),
        };
        let indent = " ".repeat(symbol.chars().count());
        lines.extend(at_q.map(|(q, value)| format!("{indent} $= {value}$ at $q = {q}$")));
        page.equations(&lines.iter().map(Phrase::new).collect::<Vec<_>>())?;
        sentences.push(Phrase::new("This is the number of ") + what + ".");
    } else {
        let open = counted(report.unresolved.len(), "family is", "families are");
        page.paragraph(&[Phrase::new(format!("Incomplete: {open} unresolved."))])?;
        sentences.push(Phrase::new(format!("${symbol}$, the number of ")) + what + ", is not known.");
        sentences.extend(report.withheld.as_ref().map(|Withheld { modulus, exponents }| {
            let parts = list_of(&exponents.iter().copied().map(power_of_q).collect::<Vec<_>>());
            Phrase::new(format!(
                "Nothing is counted for ${parts}$, where the resolved families depend on $q$ modulo {modulus}."
            ))
        }));
        if report.total.is_zero() && report.assumes.is_empty() && report.excluded_primes.is_empty() {
            return page.paragraph(&sentences);
        }
        let value = at_q.map(|(q, value)| format!(", which is ${value}$ at $q = {q}$")).unwrap_or_default();
        let alone = |total| Phrase::new(format!("The resolved families alone have ${total}${value}."));
        sentences.extend(report.common_total().filter(|total| !total.is_zero()).map(alone));
        let open = report.open_degrees();
        sentences.extend(open.first().zip(open.last()).map(|(&low, &high)| {
            let gaps: Vec<_> = (low..high).filter(|d| !open.contains(d)).map(power_of_q).collect();
            let gaps =
                if gaps.is_empty() { String::new() } else { format!(", and for ${}$", list_of(&gaps)) };
            let [low, high] = [low, high].map(power_of_q);
            Phrase::new(format!(
                "Their numbers are complete for each degree below ${low}$ or above ${high}${gaps}."
            ))
        }));
    }
    sentences.extend(scope(report, left_out));
    page.paragraph(&sentences)
}

/// For which q the answer holds, and on what it rests.
fn scope(report: &Report, left_out: &[u64]) -> Vec<Phrase> {
    let primes = match &report.field.p {
        Some(p) => format!("$p = {p}$"),
        None => format!("any prime ${}$", primes_other_than(&[left_out, &report.excluded_primes].concat())),
    };
    let mut sentences = vec![Phrase::new(format!("Here $v = q - 1$, and $q$ is a power of {primes}."))];
    let has_degrees = matches!(report.subject, Subject::Characters { .. });
    if !report.excluded_primes.is_empty() {
        let (claim, primes) =
            (if has_degrees { "The degrees are" } else { "It is" }, list_of(&report.excluded_primes));
        let start = Phrase::new(format!("{claim} not proved for $p = {primes}$: run with "));
        sentences.push(start + Phrase::literal("--p") + " for such a prime.");
    } else if has_degrees && report.field.p.is_none() {
        sentences.push(Phrase::new("The degrees are proved for every good prime."));
    }
    sentences.extend(conditional_on(&report.assumes));
    sentences
}

/// The values at q are shown only beside the parts that hold for it.
fn parts(report: &Report, parts: &[Part], holds_at_q: bool, page: &mut dyn Page) -> Result<(), Error> {
    if parts.is_empty() {
        return Ok(());
    }
    let acting =
        if let Subject::Classes { acting, .. } = &report.subject { Some(acting.len()) } else { None };
    let q = report.field.q.as_ref().map(|(q, _)| q).filter(|_| holds_at_q);
    let mut columns = vec![if acting.is_some() { "centraliser" } else { "degree" }.to_owned()];
    columns.extend(acting.map(|_| "size".to_owned()));
    columns.push(if report.is_complete() { "number" } else { "number (resolved families only)" }.to_owned());
    columns.extend(q.map(|q| format!("at q = {q}")));
    let row =
        |part: &Part| {
            let p = report.field.p.as_ref().and_then(|p| p.try_into().ok());
            let mut row = vec![order(Degree { q: part.q_exponent(), p: part.p_exponent() }, p)];
            row.extend(acting.map(|dimension| {
                order(Degree { q: dimension - part.q_exponent(), p: -part.p_exponent() }, p)
            }));
            row.push(part.count().to_string());
            row.extend(q.map(|q| part.count().at(q).to_string()));
            row
        };
    page.table(&Column::formulas(&columns), &mut parts.iter().map(row))
}

fn unresolved(all: &[Unresolved], page: &mut dyn Page) -> Result<(), Error> {
    let mut by_reason: BTreeMap<&str, Vec<&Unresolved>> = BTreeMap::new();
    all.iter().for_each(|open| by_reason.entry(open.reason()).or_default().push(open));
    for (reason, group) in by_reason {
        page.paragraph(&[Phrase::new("Unresolved, because ") + Phrase::literal(reason) + ":"])?;
        // The conditions of `count` are as the user wrote them.
        let column = |(heading, _)| {
            Column::new(heading, if heading == "conditions" { Content::Literal } else { Content::Formula })
        };
        let mut rows = group.iter().map(|open| open.cells().into_iter().map(|(_, cell)| cell).collect());
        page.table(&group[0].cells().into_iter().map(column).collect::<Vec<_>>(), &mut rows)?;
    }
    Ok(())
}
