//! A report for a mathematician: the answer first, then what it means, then the tables.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::format::Families;
use super::table::Table;
use super::words::{congruence, counted};
use super::{Cores, Listed, Part, Report, Subject, Unresolved, list_of, order, primes_other_than, set_of};
use crate::algebra::Degree;
use crate::error::Error;

pub fn write<F: Listed>(
    report: &Report,
    families: Option<Families<F>>,
    out: &mut dyn Write,
) -> Result<(), Error> {
    answer(report, out)?;
    match report.common_parts().or(report.is_total_only.then_some(&[])) {
        Some(common) => parts(report, common, true, out)?,
        None => {
            for case in &report.cases {
                writeln!(out, "\nFor {}:", congruence(&case.residues))?;
                parts(report, &case.parts, case.parts == report.parts, out)?;
            }
        }
    }
    if let Some(Cores { antichains, abelian, nonabelian }) = report.cores {
        writeln!(out)?;
        let mut row = [antichains, abelian, nonabelian].map(|n| n.to_string());
        row[2] += &format!(" ({:.2}%)", 100.0 * nonabelian as f64 / (abelian + nonabelian).max(1) as f64);
        Table::new(out, &["antichains", "abelian cores", "nonabelian cores"]).finish([row.into()])?;
    }
    if let Some(families) = families {
        writeln!(out, "\n{}\n", F::legend(report))?;
        let mut table = Table::new(out, F::COLUMNS);
        families(&mut |family| Ok(table.push(family.cells())?))?;
        table.finish([])?;
    }
    report.table.iter().try_for_each(|table| table.write(out))?;
    unresolved(&report.unresolved, out)?;
    if !report.checks.is_empty() {
        writeln!(out, "\nChecked: {}.", report.checks.join("; "))?;
    }
    Ok(())
}

/// The symbol for the answer, what it counts, and the primes that the method leaves out.
fn describe(subject: &Subject) -> (String, String, &[u64]) {
    match subject {
        Subject::Classes { system, bad_primes, order, roots, acting } => {
            let (whole, all_act) = (roots.len() == *order, acting.len() == *order);
            let symbol = format!(
                "k({}{})",
                if all_act { "U" } else { "H" },
                match (whole, all_act) {
                    (true, true) => "",
                    (true, false) => ", U",
                    (false, _) => ", M/N",
                }
            );
            let mut what = match whole {
                true if all_act => format!("conjugacy classes of U(q) in type {system}"),
                true => format!("H(q)-orbits on U(q) in type {system}"),
                false => format!("{}(q)-orbits on M/N in type {system}", if all_act { "U" } else { "H" }),
            };
            let proper = [("M/N", roots, whole), ("H", acting, all_act)].into_iter().filter(|part| !part.2);
            for ((name, set, _), lead) in proper.zip([",\nwhere", " and"]) {
                what += &format!("{lead} {name} has the roots {}", set_of(set.iter().copied()));
            }
            (symbol, what, bad_primes)
        }
        Subject::Characters { system, bad_primes, antichain } => {
            let what = format!("irreducible characters of U(q) in type {system}");
            match antichain.as_ref().map(|antichain| set_of(antichain.iter().copied())) {
                Some(set) => {
                    ("|Irr(U)_Σ|".to_owned(), format!("{what} for the antichain Σ = {set}"), bad_primes)
                }
                None => ("|Irr(U)|".to_owned(), what, bad_primes),
            }
        }
        Subject::Points { conditions, variables } => {
            let unknowns =
                if variables.is_empty() { String::new() } else { format!(" ({})", list_of(variables)) };
            ("N".to_owned(), format!("solutions{unknowns} over F_q of {conditions}"), &[])
        }
    }
}

fn answer(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (symbol, what, left_out) = describe(&report.subject);
    let at_q = report.field.q.as_ref().zip(report.total_at_q.as_ref());
    if report.is_complete() {
        match report.common_total() {
            Some(total) => writeln!(out, "{symbol} = {total}")?,
            None => report.cases.iter().try_for_each(|case| {
                writeln!(out, "{symbol} = {}  if {}", case.total, congruence(&case.residues))
            })?,
        }
        if let Some(((q, _), value)) = at_q {
            writeln!(out, "{} = {value} at q = {q}", " ".repeat(symbol.chars().count()))?;
        }
        writeln!(out, "\nThis is the number of {what}.")?;
    } else {
        let open = counted(report.unresolved.len(), "family is", "families are");
        writeln!(out, "Incomplete: {open} unresolved.\n\n{symbol}, the number of {what}, is not known.")?;
        if report.total.is_zero() {
            return Ok(());
        }
        let value = at_q.map(|((q, _), value)| format!(", which is {value} at q = {q}"));
        if let Some(total) = report.common_total() {
            writeln!(out, "The resolved families alone have {total}{}.", value.unwrap_or_default())?;
        }
    }
    let primes = match &report.field.p {
        Some(p) => format!("p = {p}"),
        None => format!("any prime {}", primes_other_than(&[left_out, &report.excluded_primes].concat())),
    };
    writeln!(out, "Here v = q - 1, and q is a power of {primes}.")?;
    let has_degrees = matches!(report.subject, Subject::Characters { .. });
    match list_of(&report.excluded_primes) {
        none if none.is_empty() && has_degrees && report.field.p.is_none() => {
            writeln!(out, "The degrees are proved for every good prime.")?
        }
        none if none.is_empty() => {}
        primes if has_degrees => {
            writeln!(out, "The degrees are not proved for p = {primes}: run with --p for such a prime.")?
        }
        primes => writeln!(out, "It is not proved for p = {primes}: run with --p for such a prime.")?,
    }
    if !report.assumes.is_empty() {
        writeln!(out, "The result is conditional on your rules: {}.", list_of(&report.assumes))?;
    }
    Ok(())
}

/// The values at q are shown only beside the parts that hold for it.
fn parts(report: &Report, parts: &[Part], holds_at_q: bool, out: &mut dyn Write) -> io::Result<()> {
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
    writeln!(out)?;
    Table::new(out, &columns).finish(parts.iter().map(row))
}

fn unresolved(all: &[Unresolved], out: &mut dyn Write) -> io::Result<()> {
    let mut by_reason: BTreeMap<&str, Vec<&Unresolved>> = BTreeMap::new();
    all.iter().for_each(|open| by_reason.entry(open.reason()).or_default().push(open));
    for (reason, group) in by_reason {
        writeln!(out, "\nUnresolved, because {reason}:\n")?;
        let headings: Vec<&str> = group[0].cells().into_iter().map(|(heading, _)| heading).collect();
        let rows = group.iter().map(|open| open.cells().into_iter().map(|(_, cell)| cell).collect());
        Table::new(out, &headings).finish(rows)?;
    }
    Ok(())
}
