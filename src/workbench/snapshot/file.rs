//! The file of one run: which run it is, its counts, and its families.

use std::path::Path;

use rustc_hash::FxHashSet;

use crate::algebra::Field;
use crate::error::{self, Error};
use crate::groups::RootSystem;
use crate::jobs::{CharacterFamily, ClassFamily};
use crate::report::{Listed, list_of};
use crate::syntax::decode;
use crate::theories::RuleSet;
use crate::workbench::cases::Line;
use crate::workbench::results::{Detail, Results, Section};
use crate::workbench::run::{Command, Run};
use crate::workbench::target::Target;

const VERSION: &str = "1";
const FIRST_LABEL: &str = "quattern snapshot";
/// The label of the line in a section that is no family.
const SECTION_COUNT: &str = "count: ";
/// The last line, without which a file has been cut short.
const END: &str = "[end]";

pub struct Snapshot {
    pub run: Run,
    pub results: Results,
}

impl AsRef<Run> for Snapshot {
    fn as_ref(&self) -> &Run {
        &self.run
    }
}

fn prime(field: &Field) -> String {
    field.p.as_ref().map_or("good".to_owned(), ToString::to_string)
}

/// `F4-characters-p3.snapshot`
pub fn file_name(run: &Run) -> String {
    let p = if run.field.p.is_some() { "p" } else { "" };
    format!("{}-{}-{p}{}.snapshot", run.target.name(), run.command.name(), prime(&run.field))
}

impl Snapshot {
    pub fn of(run: &Run, detail: Detail, (rules, threads): (&RuleSet, usize)) -> Result<Snapshot, Error> {
        let (report, unresolved) = run.outcome(rules, threads)?;
        let results = Results::of(run, (report.as_ref(), unresolved), (rules, threads), detail)?;
        Ok(Snapshot { run: run.clone(), results })
    }

    pub fn detail(&self) -> Detail {
        if self.results.sections.is_some() { Detail::Lines } else { Detail::Nothing }
    }

    /// The rules of the user's on which it rests stand in a comment, since they are no part of the result.
    pub fn text(&self) -> String {
        let Snapshot { run, results } = self;
        let mut head = vec![(FIRST_LABEL, VERSION.to_owned()), ("type", run.target.name().to_owned())];
        if let Some(definition) = run.target.system().map(|system| &system.definition) {
            head.push(("labelling", definition.labelling.name().to_owned()));
            head.extend(
                definition.text.iter().map(|text| ("roots file", serde_json::json!(text).to_string())),
            );
        }
        let families = if results.sections.is_some() { "yes" } else { "no" };
        head.extend([
            ("job", run.command.name().to_owned()),
            ("prime", prime(&run.field)),
            ("families", families.to_owned()),
        ]);

        let assumes = &results.assumes;
        let mut lines: Vec<String> = head.iter().map(|(label, value)| format!("{label}: {value}")).collect();
        lines.extend(
            (!assumes.is_empty())
                .then(|| format!("# This is conditional on your rules: {}.", list_of(assumes))),
        );
        for (heading, own) in [("gaps", &results.gaps), ("counts", &results.counts)] {
            lines.extend((!own.is_empty()).then(|| format!("\n[{heading}]")));
            lines.extend(own.iter().map(|(label, value)| format!("{label}: {value}")));
        }
        let columns =
            if run.command == Command::Classes { ClassFamily::columns() } else { CharacterFamily::columns() };
        let columns: Vec<String> = columns[1..].iter().map(|column| column.heading.ascii()).collect();
        lines.push("# Here v = q - 1. Only resolved families are counted.".to_owned());
        lines.extend(
            results.sections.iter().map(|_| format!("\n# Each family is a line: {}", columns.join(" | "))),
        );
        for Section { heading, count, lines: families, .. } in results.sections.iter().flatten() {
            lines.push(format!("\n[{heading}]"));
            lines.extend(
                count.iter().map(|count| format!("{SECTION_COUNT}{count}")).chain(families.iter().cloned()),
            );
        }
        format!("{}\n\n{END}\n", lines.join("\n"))
    }

    pub fn read(path: &Path) -> Result<Snapshot, Error> {
        let bytes = std::fs::read(path)
            .map_err(|cause| Error::input(format!("cannot read {}: {cause}", path.display())))?;
        parse(&decode(&bytes)).map_err(|fault| {
            Error::input(format!(
                "{} is not a snapshot that this version can read: {fault}\n  = help: restore it, or pin the type again with `snapshot record`",
                path.display()
            ))
        })
    }
}

/// Some lines with their numbers, below a heading. The first block has none.
type Block<'a> = (&'a str, Vec<(usize, &'a str)>);

fn blocks(text: &str) -> Result<Vec<Block<'_>>, String> {
    let text = text.trim_start_matches('\u{FEFF}');
    let lines = (1..).zip(text.lines().flat_map(|line| line.split('\r')).map(str::trim));
    let (mut blocks, mut seen) = (vec![("", Vec::new())], FxHashSet::default());
    for (number, line) in lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
        if ["<<<<<<<", "=======", ">>>>>>>"].iter().any(|mark| line.starts_with(mark)) {
            return Err(format!("line {number} marks a conflict of a merge"));
        }
        if line.contains(|c: char| c.is_control() && c != '\t') {
            return Err(format!(
                "line {number} has a control character, as the colour codes of a terminal do"
            ));
        }
        match line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            Some(heading) if !seen.insert(heading) => {
                return Err(format!("line {number} repeats the heading [{heading}]"));
            }
            Some(heading) => blocks.push((heading, Vec::new())),
            None => blocks.last_mut().into_iter().for_each(|block| block.1.push((number, line))),
        }
    }
    Ok(blocks)
}

fn labelled(lines: &[(usize, &str)]) -> Result<Vec<Line>, String> {
    let mut all: Vec<Line> = Vec::new();
    for (number, line) in lines {
        let (label, value) =
            line.split_once(':').ok_or_else(|| format!("line {number} is not of the form `label: value`"))?;
        if all.iter().any(|(other, _)| other == label) {
            return Err(format!("line {number} repeats `{label}`"));
        }
        all.push((label.to_owned(), value.trim().to_owned()));
    }
    Ok(all)
}

fn parse(text: &str) -> Result<Snapshot, String> {
    let mut blocks = blocks(text)?;
    let (run, has_families) = head(&blocks[0].1)?;
    if blocks.pop().is_none_or(|(heading, lines)| format!("[{heading}]") != END || !lines.is_empty()) {
        return Err(format!("it does not end with {END}"));
    }
    let mut results = Results { sections: has_families.then(Vec::new), ..Results::default() };
    for (heading, lines) in &blocks[1..] {
        match (*heading, &mut results.sections) {
            ("counts", _) => results.counts = labelled(lines)?,
            ("gaps", _) => results.gaps = labelled(lines)?,
            (_, Some(sections))
                if ["antichain ", "centraliser "].iter().any(|word| heading.starts_with(word)) =>
            {
                let mut section = Section { heading: (*heading).to_owned(), ..Section::default() };
                for (_, line) in lines {
                    match line.strip_prefix(SECTION_COUNT).filter(|_| section.count.is_none()) {
                        Some(count) => section.count = Some(count.to_owned()),
                        None => section.add((*line).to_owned(), Detail::Lines),
                    }
                }
                sections.push(section);
            }
            _ => return Err(format!("the heading [{heading}] does not belong in it")),
        }
    }
    let is_count =
        |label: &str| ["total", "degree ", "centraliser "].iter().any(|word| label.starts_with(word));
    if let Some((label, _)) = results.counts.iter().find(|(label, _)| !is_count(label)) {
        return Err(format!("`{label}` does not belong among its counts"));
    }
    if results.counts.is_empty() {
        return Err("it has no counts".to_owned());
    }
    Ok(Snapshot { run, results })
}

/// The run, and whether its families are pinned.
fn head(lines: &[(usize, &str)]) -> Result<(Run, bool), String> {
    match lines.first().and_then(|(_, line)| line.strip_prefix(FIRST_LABEL)?.strip_prefix(':')).map(str::trim)
    {
        Some(VERSION) => {}
        Some(other) => return Err(format!("it has format {other}, and not {VERSION}")),
        None => return Err(format!("it does not begin with `{FIRST_LABEL}: {VERSION}`")),
    }
    let lines = labelled(lines)?;
    let known = [FIRST_LABEL, "type", "labelling", "roots file", "job", "prime", "families"];
    if let Some((label, _)) = lines.iter().find(|(label, _)| !known.contains(&label.as_str())) {
        return Err(format!("`{label}` does not belong in its head"));
    }
    let value = |label: &str| {
        lines
            .iter()
            .find(|line| line.0 == label)
            .map(|line| line.1.as_str())
            .ok_or_else(|| format!("it has no `{label}`"))
    };
    let reason = |fault: Error| error::reason(&fault);
    let roots = value("roots file").ok().map(serde_json::from_str::<String>).transpose();
    let roots = roots.map_err(|cause| format!("its roots file is no quoted text: {cause}"))?;
    let system =
        RootSystem::defined(value("type")?, roots.as_deref(), value("labelling")?).map_err(reason)?;
    let command = match value("job")? {
        "classes" => Command::Classes,
        "characters" => Command::Characters,
        other => return Err(format!("`{other}` is no job")),
    };
    let field = match value("prime")? {
        "good" => Field::default(),
        p => Field::of_characteristic(p).map_err(reason)?,
    };
    let has_families = match value("families")? {
        "yes" => true,
        "no" => false,
        other => return Err(format!("`families` is `yes` or `no`, and not `{other}`")),
    };
    Ok((Run::new(&Target::group(&system), command, field), has_families))
}
