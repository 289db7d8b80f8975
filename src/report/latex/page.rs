//! A page of LaTeX: its paragraphs and its tables.

use std::io::{self, Write};

use super::characters::words;
use super::formula::formula;
use super::layout::{Extent, Layout, layout, paragraph_column, side_by_side};
use crate::algebra::Formula;
use crate::error::Error;
use crate::report::page::{Column, Group, Page, Rows};
use crate::report::phrase::{Phrase, Span};

/// So many rows are measured together and make one `longtable`.
const ROWS: usize = 2_000;
/// TeX reads a line at a time into a buffer of fixed size.
const LINE_BYTES: usize = 2_000;

/// It keeps the indices of one row away from the exponents of the next.
const ROW_SPACE: &str = "\\noalign{\\vskip.6ex}";
/// A remark must stand nearer to its own row than to the next.
const REMARK_SPACE: &str = "\\noalign{\\vskip1.6ex}";
const GROUP_RULE: &str = "\\midrule[.2pt]";
/// A group with more rows may not fit on a page.
const TIED_ROWS: usize = 16;

pub struct Latex<'w>(&'w mut dyn Write);

impl<'w> Latex<'w> {
    pub const PACKAGES: &'static str = "\\usepackage{amssymb,array,booktabs,longtable}";

    /// Starts a fragment.
    pub fn new(out: &'w mut dyn Write) -> io::Result<Latex<'w>> {
        writeln!(out, "% Written by Quattern. It needs {}", Latex::PACKAGES)?;
        Ok(Latex(out))
    }

    /// A section at level 1, and a subsection below that.
    pub fn heading(level: usize, title: &Phrase) -> String {
        format!("\\{}section*{{\\raggedright {}}}", if level > 1 { "sub" } else { "" }, phrase(title))
    }

    fn line(&mut self, mut tex: &str) -> io::Result<()> {
        while let Some(space) = tex.get(LINE_BYTES..).and_then(|rest| rest.trim_end().find(' ')) {
            writeln!(self.0, "{}", &tex[..LINE_BYTES + space])?;
            tex = tex[LINE_BYTES + space..].trim_start();
        }
        writeln!(self.0, "{tex}")
    }

    /// Ragged lines, since a long formula leaves too few places to justify them.
    fn flush_left(&mut self, mut lines: impl Iterator<Item = String>) -> io::Result<()> {
        self.line("\n\\begin{flushleft}")?;
        lines.try_for_each(|line| self.line(&line))?;
        self.line("\\end{flushleft}")
    }

    /// One group is a plain table.
    fn table_of(&mut self, columns: &[Column], groups: &[Group]) -> io::Result<()> {
        let rows: Vec<&Vec<Formula>> = groups.iter().flat_map(|group| group.rows).collect();
        let extent = |i: usize| {
            let mut extent = Extent::default();
            extent.include(&columns[i].heading);
            rows.iter().for_each(|row| extent.include(&row[i]));
            extent
        };
        let is_used = |&i: &usize| rows.is_empty() || rows.iter().any(|row| !row[i].is_empty());
        let used: Vec<usize> = (0..columns.len()).filter(is_used).collect();
        let mut extents: Vec<Extent> = used.iter().map(|&i| extent(i)).collect();
        if used.iter().zip(&extents).any(|(&i, extent)| extent.is_too_long(columns[i].is_remark)) {
            return rows
                .iter()
                .try_for_each(|row| self.flush_left([run_on(columns, row, &used)].into_iter()));
        }
        extents.truncate(used.iter().take_while(|&&i| !columns[i].is_remark).count());
        extents.truncate(side_by_side(&extents));
        let (beside, below) = used.split_at(extents.len());
        self.longtable(columns, groups, [beside, below], layout(&extents))
    }

    /// The columns `below` run on under each row.
    fn longtable(
        &mut self,
        columns: &[Column],
        groups: &[Group],
        [beside, below]: [&[usize]; 2],
        Layout { settings, columns: widths, is_full }: Layout,
    ) -> io::Result<()> {
        let across =
            |cell: &dyn Fn(usize) -> String| beside.iter().map(|&i| cell(i)).collect::<Vec<_>>().join(" & ");
        let span = beside.len();
        self.line(&format!("\n{{{settings}\\renewcommand{{\\arraystretch}}{{1.15}}"))?;
        self.line(&format!("\\begin{{longtable}}{{@{{}}{widths}@{{}}}}"))?;
        self.line(&format!("\\toprule\n{} \\\\", across(&|i| formula(&columns[i].heading))))?;
        // A remark begins with its heading, which says enough.
        if below.iter().any(|&i| !columns[i].is_remark) {
            let which = if below.len() == 1 { "column is" } else { "columns are" };
            let note = format!("\\emph{{The last {which} set below the row.}}");
            self.line(&format!("\\multicolumn{{{span}}}{{@{{}}r@{{}}}}{{{note}}} \\\\"))?;
        }
        // A page of groups ends with the rule of its last group.
        let is_grouped = groups.len() > 1;
        let foot = if is_grouped { "endlastfoot" } else { "endfoot" };
        self.line(&format!("\\midrule\n\\endhead\n\\bottomrule\n\\{foot}"))?;
        let wide = paragraph_column(if is_full { "0.9\\linewidth" } else { "0.7\\linewidth" });
        let wide = format!("@{{\\hspace{{0.04\\linewidth}}}}{wide}@{{}}");
        for (number, Group { rows, is_bold }) in groups.iter().enumerate() {
            // No page ends within a short group, so only its first row needs its name.
            let is_tied = is_grouped && rows.len() <= TIED_ROWS;
            for (place, row) in rows.iter().enumerate() {
                let mut tex = across(&|i| match (i, place) {
                    (0, 1..) if is_tied => String::new(),
                    (0, _) if *is_bold => format!("{{\\bfseries\\boldmath {}}}", formula(&row[i])),
                    _ => formula(&row[i]),
                });
                let rest = run_on(columns, row, below);
                if !rest.is_empty() {
                    tex += &format!(" \\\\*\n\\multicolumn{{{span}}}{{{wide}}}{{{rest}}}");
                }
                let tie = if is_tied { "*" } else { "" };
                let end = match (place + 1 < rows.len(), number + 1 < groups.len()) {
                    (true, _) => format!("{tie}{}", if rest.is_empty() { ROW_SPACE } else { REMARK_SPACE }),
                    (false, true) => format!("*{GROUP_RULE}"),
                    (false, false) => String::new(),
                };
                self.line(&format!("{tex} \\\\{end}"))?;
            }
        }
        self.line("\\end{longtable}}")
    }
}

/// Some cells of a row as running text, each after its heading.
fn run_on(columns: &[Column], row: &[Formula], which: &[usize]) -> String {
    let named = which.iter().filter(|&&i| !row[i].is_empty()).map(|&i| {
        let link = match &columns[i] {
            Column { is_remark: true, .. } => "",
            Column { heading, .. } if heading.ascii().len() == 1 => "~$=$",
            _ => ":",
        };
        format!("{}{link} {}", formula(&columns[i].heading), formula(&row[i]))
    });
    named.collect::<Vec<_>>().join("; ")
}

impl Page for Latex<'_> {
    fn paragraph(&mut self, sentences: &[Phrase]) -> io::Result<()> {
        self.flush_left(sentences.iter().map(phrase))
    }

    fn equations(&mut self, lines: &[Phrase]) -> io::Result<()> {
        self.flush_left(lines.iter().map(|line| {
            let indent = if line.indent > 0 { "\\quad" } else { "" };
            format!("\\hangindent=2em{indent} {}\\par", phrase(line))
        }))
    }

    fn stream(&mut self, columns: &[Column], rows: Rows) -> Result<(), Error> {
        let mut waiting = Vec::new();
        rows(&mut |row| {
            if waiting.len() == ROWS {
                self.table_of(columns, &[Group { rows: &std::mem::take(&mut waiting), is_bold: false }])?;
            }
            waiting.push(row);
            Ok(())
        })?;
        Ok(self.table_of(columns, &[Group { rows: &waiting, is_bold: false }])?)
    }

    fn grouped(&mut self, columns: &[Column], groups: &[Group]) -> Result<(), Error> {
        Ok(self.table_of(columns, groups)?)
    }
}

fn phrase(phrase: &Phrase) -> String {
    phrase.spans.iter().fold(String::new(), |tex, span| {
        let piece = match span {
            Span::Words(text) => words(text, &tex),
            Span::Formula(own) | Span::Typed { formula: own, .. } => formula(own),
        };
        tex + &piece
    })
}
