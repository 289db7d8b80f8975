//! The files: two for each table, and the main documents.

use std::io::Write;

use super::sheet::{Computed, Sheet};
use crate::error::Error;
use crate::report::{Latex, Markdown, Page, Phrase, phrase};

pub const MAIN: &str = "main";
const TITLE: &str = "Tables computed by Quattern";
const INTRODUCTION: &str = "The tables are numbered as in the papers, and every entry comes from a fresh run. \
    Throughout, $U(q)$ is a Sylow $p$-subgroup of a Chevalley group over $F_q$, and $v = q - 1$.";
/// Starts a new page unless so many lines are left on this one.
const ROOM: &str =
    r"\newcommand{\room}[1]{\par\ifdim\dimexpr\pagegoal-\pagetotal\relax<#1\baselineskip\newpage\fi}";
/// A table with at most so many rows is kept on one page.
const SHORT: usize = 25;

/// For the heading, the caption, and either all the rows or the first few.
fn lines_needed(sheet: &Sheet) -> usize {
    let caption: usize = sheet.caption.iter().map(|sentence| sentence.to_string().chars().count()).sum();
    let rows = if sheet.rows.len() <= SHORT { sheet.rows.len() } else { 5 };
    10 + caption / 90 + rows * 3 / 2
}

/// The name and the text of the two files of each table, and `with_main` of the documents that hold them all.
pub fn files(tables: &[Computed], with_main: bool) -> Result<Vec<(String, String)>, Error> {
    let (mut files, mut main_tex, mut main_md) = (Vec::new(), Vec::new(), Vec::new());
    let (title, introduction) = (Phrase::new(TITLE), [Phrase::new(INTRODUCTION)]);
    writeln!(main_tex, "\\documentclass{{article}}\n\\usepackage[a4paper,margin=22mm]{{geometry}}")?;
    writeln!(main_tex, "{}\n{ROOM}\n\\title{{{TITLE}}}\n\\author{{}}\n\\date{{}}", Latex::PACKAGES)?;
    writeln!(main_tex, "\\begin{{document}}\n\\maketitle")?;
    Latex::new(&mut main_tex)?.paragraph(&introduction)?;
    Markdown(&mut main_md).heading(1, &title)?;
    Markdown(&mut main_md).paragraph(&introduction)?;
    for of_paper in tables.chunk_by(|a, b| a.paper.key == b.paper.key) {
        let title = phrase!("{}: {}", of_paper[0].paper.authors, of_paper[0].paper.title);
        let mut section = Some(Latex::heading(1, &title));
        Markdown(&mut main_md).heading(2, &title)?;
        for Computed { paper, name: short_name, sheet } in of_paper {
            let (name, mut tex, mut md) = (paper.file(short_name), Vec::new(), Vec::new());
            sheet.show(&mut Latex::new(&mut tex)?)?;
            let lines = lines_needed(sheet) + if section.is_some() { 5 } else { 0 };
            writeln!(main_tex, "\n\\room{{{lines}}}")?;
            section.take().iter().try_for_each(|heading| writeln!(main_tex, "{heading}"))?;
            let short_name = Phrase::new(short_name);
            writeln!(main_tex, "{}\n\\input{{{name}}}", Latex::heading(2, &short_name))?;
            let full_name = phrase!("{}, {}", paper.authors, short_name.clone());
            for (out, level, heading) in [(&mut md, 1, full_name), (&mut main_md, 3, short_name)] {
                Markdown(out).heading(level, &heading)?;
                sheet.show(&mut Markdown(out))?;
            }
            files.extend([(format!("{name}.tex"), tex), (format!("{name}.md"), md)]);
        }
    }
    writeln!(main_tex, "\\end{{document}}")?;
    if with_main {
        files.extend([(format!("{MAIN}.tex"), main_tex), (format!("{MAIN}.md"), main_md)]);
    }
    Ok(files.into_iter().map(|(name, bytes)| (name, String::from_utf8_lossy(&bytes).into_owned())).collect())
}
