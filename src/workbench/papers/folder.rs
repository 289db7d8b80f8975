//! The files: two for each table, and the main documents.

use std::io::Write;
use std::path::Path;

use super::sheet::{Paper, Sheet};
use crate::error::Error;
use crate::report::{Latex, Markdown, Page, Phrase, naming, require_writable, write_whole};

pub const MAIN: &str = "main";
const TITLE: &str = "Tables computed by Quattern";
const INTRODUCTION: &str = "The tables are numbered as in the papers, and every entry comes from a fresh run. \
    Throughout, $U(q)$ is a Sylow $p$-subgroup of a Chevalley group over $F_q$, and $v = q - 1$.";
/// Starts a new page unless so many lines are left on this one.
const ROOM: &str =
    r"\newcommand{\room}[1]{\par\ifdim\dimexpr\pagegoal-\pagetotal\relax<#1\baselineskip\newpage\fi}";
/// A table with at most so many rows is kept on one page.
const SHORT: usize = 25;

pub struct Folder<'a>(&'a Path);

impl<'a> Folder<'a> {
    /// Fails now if it can, and not after the runs.
    pub fn open(path: &'a Path) -> Result<Folder<'a>, Error> {
        if path.exists() && !path.is_dir() {
            return Err(Error::input(format!("{} is not a folder", path.display())));
        }
        std::fs::create_dir_all(path).map_err(|cause| naming(path, cause))?;
        require_writable(&path.join(MAIN).with_extension("tex")).map(|()| Folder(path))
    }

    pub fn write(&self, papers: &[Paper]) -> Result<(), Error> {
        write_whole(files(papers)?.into_iter().map(|(name, contents)| (self.0.join(name), contents)))
    }
}

/// For the heading, the caption, and either all the rows or the first few.
fn lines_needed(sheet: &Sheet) -> usize {
    let caption: usize = sheet.caption.iter().map(|sentence| sentence.to_string().chars().count()).sum();
    let rows = if sheet.rows.len() <= SHORT { sheet.rows.len() } else { 5 };
    10 + caption / 90 + rows * 5 / 4
}

fn files(papers: &[Paper]) -> Result<Vec<(String, Vec<u8>)>, Error> {
    let (mut files, mut main_tex, mut main_md) = (Vec::new(), Vec::new(), Vec::new());
    let (title, introduction) = (Phrase::new(TITLE), [Phrase::new(INTRODUCTION)]);
    writeln!(main_tex, "\\documentclass{{article}}\n\\usepackage[a4paper,margin=22mm]{{geometry}}")?;
    writeln!(main_tex, "{}\n{ROOM}\n\\title{{{TITLE}}}\n\\author{{}}\n\\date{{}}", Latex::PACKAGES)?;
    writeln!(main_tex, "\\begin{{document}}\n\\maketitle")?;
    Latex::new(&mut main_tex)?.paragraph(&introduction)?;
    Markdown(&mut main_md).heading(1, &title)?;
    Markdown(&mut main_md).paragraph(&introduction)?;
    for paper in papers {
        let title = Phrase::new(format!("{}: {}", paper.authors, paper.title));
        let mut section = Some(Latex::heading(1, &title));
        Markdown(&mut main_md).heading(2, &title)?;
        for sheet in &paper.sheets {
            let (name, mut tex, mut md) = (paper.file(sheet), Vec::new(), Vec::new());
            sheet.show(&mut Latex::new(&mut tex)?)?;
            writeln!(
                main_tex,
                "\n\\room{{{}}}",
                lines_needed(sheet) + if section.is_some() { 5 } else { 0 }
            )?;
            section.take().iter().try_for_each(|heading| writeln!(main_tex, "{heading}"))?;
            writeln!(main_tex, "{}\n\\input{{{name}}}", Latex::heading(2, &Phrase::new(&sheet.name)))?;
            let full_name = Phrase::new(format!("{}, {}", paper.authors, sheet.name));
            for (out, level, heading) in
                [(&mut md, 1, full_name), (&mut main_md, 3, Phrase::new(&sheet.name))]
            {
                Markdown(out).heading(level, &heading)?;
                sheet.show(&mut Markdown(out))?;
            }
            files.extend([(format!("{name}.tex"), tex), (format!("{name}.md"), md)]);
        }
    }
    writeln!(main_tex, "\\end{{document}}")?;
    files.extend([(format!("{MAIN}.tex"), main_tex), (format!("{MAIN}.md"), main_md)]);
    Ok(files)
}
