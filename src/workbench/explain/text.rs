//! Derivations for a reader.

use std::io::{self, Write};

use super::Explanation;
use super::derivation::{Derivation, Step, WrittenForm};
use crate::algebra::Variable;
use crate::report::{counted, equations, list_of, primes_other_than, set_of};

pub fn write(explanation: &Explanation, out: &mut dyn Write) -> io::Result<()> {
    let Explanation {
        of, system, p, unresolved, excluded_primes, assumes, more, derivations, is_saved, ..
    } = explanation;
    let open = unresolved.filter(|&open| open > 0).map(|open| counted(open, "family is", "families are"));
    if let Some((group, _)) = &explanation.group {
        let definition = group.defining_sentences();
        let name = if definition.is_empty() { group.name() } else { "U" };
        let subject = format!("the {}{of} of {name}", if *is_saved { "saved " } else { "" });
        match open {
            Some(open) => writeln!(out, "In {subject}, {open} unresolved.")?,
            None if unresolved.is_some() => writeln!(out, "In {subject}, every family is resolved.")?,
            None => writeln!(out, "From {subject}.")?,
        }
        definition.iter().try_for_each(|sentence| writeln!(out, "{sentence}"))?;
        explanation.part.iter().try_for_each(|part| writeln!(out, "{part}"))?;
        let prime = match p {
            Some(p) => format!("p = {p}"),
            None if definition.is_empty() => "a good prime".to_owned(),
            None => format!("any prime {}", primes_other_than(&group.bad_primes())),
        };
        let v = if explanation.variable == Variable::V { "v = q - 1, and " } else { "" };
        writeln!(out, "Here {v}q is a power of {prime}.")?;
        if !excluded_primes.is_empty() {
            writeln!(out, "The count is not proved for p = {}.", list_of(excluded_primes))?;
        }
        if !assumes.is_empty() {
            writeln!(out, "The count is conditional on your rules: {}.", list_of(assumes))?;
        }
    }
    for (i, derivation) in derivations.iter().enumerate() {
        let heading = system.as_ref().map(|_| format!("{}: ", derivation.title()));
        writeln!(
            out,
            "{}{}{}\n",
            if i > 0 || system.is_some() { "\n" } else { "" },
            heading.unwrap_or_default(),
            derivation.family
        )?;
        derivation.write(out)?;
    }
    if *more {
        let option = if derivations.iter().any(|derivation| derivation.reason.is_some()) {
            "--unresolved"
        } else {
            "--family"
        };
        writeln!(out, "\nThere are more. Choose one with `{option} N`.")?;
    }
    Ok(())
}

impl Derivation {
    pub fn title(&self) -> String {
        let kind = if self.reason.is_some() { "Unresolved family" } else { "Family" };
        let antichain =
            self.antichain.as_ref().map(|roots| format!(", antichain {}", set_of(roots.iter().copied())));
        format!("{kind} {}{}", self.number, antichain.unwrap_or_default())
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (to_core, within) = self.steps.split_at(self.core.as_ref().map_or(0, |core| core.after_steps));
        if self.is_thorough {
            writeln!(
                out,
                "The first search is stuck. These steps come from the e-graph of the thorough one.\n"
            )?;
        }
        steps(to_core, 0, out)?;
        self.core.iter().try_for_each(|core| core.write(out))?;
        steps(within, to_core.len(), out)?;
        self.end.iter().try_for_each(|end| writeln!(out, " end  {end}"))?;
        self.core.iter().flat_map(|core| &core.forms_at_end).try_for_each(|forms| forms.write(out))?;
        steps(&self.counting, 0, out)?;
        self.result.iter().try_for_each(|result| writeln!(out, "\nThis gives {result}."))?;
        self.names.iter().try_for_each(|sentence| writeln!(out, "{sentence}"))?;
        let open = if self.result.is_some() { "As a polynomial it is" } else { "\nThis is" };
        self.reason.iter().try_for_each(|reason| writeln!(out, "{open} unresolved, because {reason}."))?;
        if !self.assumes.is_empty() {
            writeln!(out, "It is conditional on your rules: {}.", list_of(&self.assumes))?;
        }
        Ok(())
    }
}

/// They are numbered on from `number`.
fn steps(steps: &[Step], mut number: usize, out: &mut dyn Write) -> io::Result<()> {
    for Step { depth, state, rule, place, bindings, branch, is_backward, rewriting, .. } in steps {
        number += usize::from(*depth == 0);
        let (lead, margin) = (if *depth == 0 { number.to_string() } else { "·".to_owned() }, 4 + 3 * depth);
        let indent = " ".repeat(margin + 2);
        writeln!(out, "{lead:>margin$}  {state}")?;
        for (i, WrittenForm { form, rewrite, place }) in
            rewriting.iter().flat_map(|proof| proof.iter().enumerate())
        {
            let by = rewrite.iter().zip(place).map(|(rewrite, place)| format!("   by {rewrite} ({place})"));
            writeln!(out, "{indent}{} {form}{}", if i == 0 { " " } else { "=" }, by.collect::<String>())?;
        }
        let with = if bindings.is_empty() { String::new() } else { format!(" with {}", equations(bindings)) };
        writeln!(out, "{indent}{rule} ({place}){with}  ⇒  {branch}")?;
        if *is_backward {
            writeln!(
                out,
                "{indent}That gives the system which was to be counted, so this one takes its place."
            )?;
        }
    }
    Ok(())
}
