//! The texts of the embedded files, for a user who has only the program.

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::error::Error;
use crate::report::{Format, SCHEMA, counted, list_of, naming, write_whole};
use crate::syntax::rules::{Item, parse_items};
use crate::syntax::{Diagnostics, Source, closest, shipped};
use crate::theories::RuleSet;

/// The standard rules, the examples and the root files, which are compiled into the program.
///
/// ```
/// use quattern::{Format, RuleFiles, RuleSet};
///
/// let mut text = Vec::new();
/// RuleFiles::show(&["type_r"], Format::Text, &mut text)?;
/// RuleSet::builder().text("mine", &String::from_utf8_lossy(&text)).build()?;
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct RuleFiles;

/// A rule, a rewrite or a `def` with its comment, or else a whole file.
#[derive(Clone, PartialEq, Serialize)]
struct Passage {
    theory: Option<String>,
    name: Option<String>,
    place: String,
    text: String,
    /// The `def`s of its file that it uses.
    uses: Vec<String>,
    #[serde(skip)]
    lines: Range<usize>,
}

#[derive(Serialize)]
struct Shown {
    schema: u32,
    job: &'static str,
    passages: Vec<Passage>,
}

#[derive(Serialize)]
struct Exported {
    schema: u32,
    job: &'static str,
    files: Vec<PathBuf>,
}

impl RuleFiles {
    /// Writes standard rules or `def`s with their comments, as a file that loads. A name may also be a place
    /// such as `rules/quattern.rules:12`, or the path of a whole file.
    pub fn show(names: &[impl AsRef<str>], format: Format, out: &mut dyn Write) -> Result<(), Error> {
        format.require_plain("rules show")?;
        let mut passages: Vec<Passage> = Vec::new();
        for name in names {
            let new: Vec<_> =
                named(name.as_ref())?.into_iter().filter(|own| !passages.contains(own)).collect();
            passages.extend(new);
        }
        if format != Format::Text {
            return format.serialise(&Shown { schema: SCHEMA, job: "rules show", passages }, out);
        }
        let mut heading = &None;
        for (i, Passage { theory, name, place, text, uses, .. }) in passages.iter().enumerate() {
            write!(out, "{}", if i > 0 { "\n" } else { "" })?;
            if let Some(new) = theory.as_ref().filter(|_| theory != heading) {
                writeln!(out, "theory {new}\n")?;
            }
            heading = theory;
            if name.is_some() {
                let uses =
                    if uses.is_empty() { String::new() } else { format!(". It uses: {}", list_of(uses)) };
                writeln!(out, "# From {place}{uses}.")?;
            }
            writeln!(out, "{}", text.trim_end())?;
        }
        Ok(())
    }

    /// Writes all the files below a folder, as `rules/` and `roots/`, and lists them. If one is there already
    /// with other contents, nothing is written.
    pub fn export(folder: impl AsRef<Path>, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        format.require_plain("rules export")?;
        let folder = folder.as_ref();
        let files: Vec<(PathBuf, Vec<u8>)> =
            shipped::FILES.iter().map(|(name, text)| (folder.join(name), text.as_bytes().to_vec())).collect();
        let is_altered = |(path, text): &&(PathBuf, Vec<u8>)| {
            path.exists() && !(path.is_file() && std::fs::read(path).is_ok_and(|old| old == *text))
        };
        let altered: Vec<_> = files.iter().filter(is_altered).map(|(path, _)| path.display()).collect();
        if !altered.is_empty() {
            return Err(Error::input(format!(
                "the export would overwrite {}\n  = help: move your version aside, or choose another folder",
                list_of(&altered)
            )));
        }
        for parent in files.iter().filter_map(|(path, _)| path.parent()) {
            std::fs::create_dir_all(parent).map_err(|cause| naming(parent, cause))?;
        }
        let paths: Vec<PathBuf> = files.iter().map(|(path, _)| path.clone()).collect();
        write_whole(files.into_iter().filter(|(path, _)| !path.exists()))?;
        if format != Format::Text {
            return format.serialise(&Exported { schema: SCHEMA, job: "rules export", files: paths }, out);
        }
        writeln!(
            out,
            "Wrote {}. One that you edit takes part only if you pass it with `--rules`.\n",
            counted(paths.len(), "file", "files")
        )?;
        Ok(paths.iter().try_for_each(|path| writeln!(out, "  {}", path.display()))?)
    }
}

/// What a name, a place or a path stands for. Two theories can have a `def` with one name.
fn named(name: &str) -> Result<Vec<Passage>, Error> {
    if let Some((path, line)) =
        name.rsplit_once(':').and_then(|(path, line)| Some((path, line.parse().ok()?)))
    {
        let found =
            passages(&Source::read(Path::new(path))?).into_iter().find(|own| own.lines.contains(&line));
        return Ok(vec![
            found.ok_or_else(|| Error::input(format!("no rule and no `def` stands at {name}")))?,
        ]);
    }
    if name.contains(['.', '/']) {
        let Source { name: place, text } = Source::read(Path::new(name))?;
        return Ok(vec![Passage { theory: None, name: None, place, text, uses: Vec::new(), lines: 0..0 }]);
    }
    let rules = RuleSet::standard();
    let files = rules.recipe.standard().into_iter().map(|(name, text)| Source::new(name, text));
    let (found, others): (Vec<_>, Vec<_>) =
        files.flat_map(|file| passages(&file)).partition(|own| own.name.as_deref() == Some(name));
    if found.is_empty() {
        let help = closest(name, others.iter().filter_map(|own| own.name.as_deref()))
            .map_or("`quattern rules list` shows the names".to_owned(), |other| {
                format!("did you mean `{other}`?")
            });
        return Err(Error::input(format!(
            "no standard rule and no `def` is called `{name}`\n  = help: {help}"
        )));
    }
    Ok(found)
}

/// The items of a file. Each begins with the comment just above it, and ends with its last line of code.
fn passages(source: &Source) -> Vec<Passage> {
    let (items, lines) =
        (parse_items(source, &mut Diagnostics::default()), Vec::from_iter(source.text.lines()));
    let names = Vec::from_iter(items.iter().filter_map(|item| Some((item, item.name()?))));
    let is_comment = |line: &&&str| line.trim_start().starts_with('#');
    let (mut theory, mut found) = (None, Vec::new());
    for (i, &(item, name)) in names.iter().enumerate() {
        if let Item::Theory(_) = item {
            theory = Some(name.text.clone());
            continue;
        }
        // These count from 0.
        let first = source.line_of(name.span) - 1;
        let next =
            names.get(i + 1).map_or(lines.len(), |(_, next)| source.line_of(next.span) - 1).max(first + 1);
        let end = next
            - lines[first..next]
                .iter()
                .rev()
                .take_while(|line| is_comment(line) || line.trim().is_empty())
                .count();
        let start = first - lines[..first].iter().rev().take_while(is_comment).count();
        let words = Vec::from_iter(
            lines[first..end].iter().flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')),
        );
        let defs = names.iter().filter(|(other, _)| matches!(other, Item::Def(_))).map(|(_, def)| &def.text);
        found.push(Passage {
            theory: theory.clone(),
            name: Some(name.text.clone()),
            place: format!("{}:{}", source.name, first + 1),
            text: lines[start..end].join("\n"),
            uses: defs.filter(|def| **def != name.text && words.contains(&def.as_str())).cloned().collect(),
            lines: start + 1..end + 1,
        });
    }
    found
}
