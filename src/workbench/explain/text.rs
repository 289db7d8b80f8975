//! Derivations for a reader.

use std::io::{self, Write};

use super::Explanation;
use super::derivation::{Derivation, Form, Step};
use crate::report::{counted, list_of};
use crate::workbench::equations;

pub fn write(explanation: &Explanation, out: &mut dyn Write) -> io::Result<()> {
    let Explanation { of, system, unresolved, more, derivations, is_saved, .. } = explanation;
    let open = unresolved.filter(|&open| open > 0).map(|open| counted(open, "family is", "families are"));
    match (system, open) {
        (None, _) => {}
        (Some(name), Some(open)) if *is_saved => {
            writeln!(out, "In the saved {of} of {name}, {open} unresolved.\n")?
        }
        (Some(name), Some(open)) => writeln!(out, "In the {of} of {name}, {open} unresolved.\n")?,
        (Some(name), None) if *is_saved && unresolved.is_some() => {
            writeln!(out, "The saved {of} of {name} are resolved.\n")?
        }
        (Some(name), None) => writeln!(out, "From the {of} of {name}, with v = q - 1.\n")?,
    }
    for (i, derivation) in derivations.iter().enumerate() {
        let heading = system.as_ref().map(|_| format!("{}: ", derivation.title()));
        writeln!(
            out,
            "{}{}{}\n",
            if i > 0 { "\n" } else { "" },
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
        format!("{} {}", if self.reason.is_some() { "Unresolved family" } else { "Family" }, self.number)
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut number = 0;
        for Step { depth, state, rule, place, bindings, branch, rewriting, .. } in &self.steps {
            number += usize::from(*depth == 0);
            let (lead, margin) =
                (if *depth == 0 { number.to_string() } else { "·".to_owned() }, 4 + 3 * depth);
            let indent = " ".repeat(margin + 2);
            writeln!(out, "{lead:>margin$}  {state}")?;
            for (i, Form { form, rewrite, place }) in
                rewriting.iter().flat_map(|proof| proof.iter().enumerate())
            {
                let by =
                    rewrite.iter().zip(place).map(|(rewrite, place)| format!("   by {rewrite} ({place})"));
                writeln!(out, "{indent}{} {form}{}", if i == 0 { " " } else { "=" }, by.collect::<String>())?;
            }
            let with =
                if bindings.is_empty() { String::new() } else { format!(" with {}", equations(bindings)) };
            writeln!(out, "{indent}{rule} ({place}){with}  ⇒  {branch}")?;
        }
        self.end.iter().try_for_each(|end| writeln!(out, " end  {end}"))?;
        self.result.iter().try_for_each(|result| writeln!(out, "\nThis gives {result}."))?;
        self.reason.iter().try_for_each(|reason| writeln!(out, "\nThis is unresolved, because {reason}."))?;
        if !self.assumes.is_empty() {
            writeln!(out, "It is conditional on your rules: {}.", list_of(&self.assumes))?;
        }
        Ok(())
    }
}
