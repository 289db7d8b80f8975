//! What text, LaTeX, Markdown and HTML have in common: a sequence of paragraphs, equations and tables.

use std::io;
use std::ops::Range;

use super::Phrase;
use crate::algebra::Formula;
use crate::error::Error;

#[derive(Clone, Debug)]
pub struct Column {
    pub heading: Formula,
    /// Whether its cells are long and seldom there. It then comes last, and LaTeX sets it below its row.
    pub is_remark: bool,
}

impl Column {
    pub fn new(heading: impl Into<Formula>) -> Column {
        Column { heading: heading.into(), is_remark: false }
    }

    pub fn named(headings: &[&'static str]) -> Vec<Column> {
        headings.iter().copied().map(Column::new).collect()
    }
}

/// Hands each row to a visitor, so that a long table need not be held in memory.
pub type Rows<'a> = &'a mut dyn FnMut(&mut dyn FnMut(Vec<Formula>) -> io::Result<()>) -> Result<(), Error>;

/// Rows that belong together, and whose first cells are the same.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    pub rows: &'a [Vec<Formula>],
    /// Whether that first cell is set in bold.
    pub is_bold: bool,
}

/// The values of characters. The cells are shared, since a large table has millions of them.
pub struct Matrix<'a> {
    pub cells: Vec<Formula>,
    /// Each with its name, and with places in `cells`.
    pub rows: Vec<(Formula, &'a [u32])>,
    pub columns: usize,
}

/// How many characters wide a block of columns of a matrix may be, on a page that has a width.
const BLOCK_WIDTH: usize = 54;

impl Matrix<'_> {
    /// The characters that each column needs, with its number above it.
    pub(super) fn widths(&self) -> Vec<usize> {
        let lengths: Vec<usize> = self.cells.iter().map(|cell| cell.unicode().chars().count()).collect();
        let mut widths: Vec<usize> = (1..=self.columns).map(|i| i.to_string().len()).collect();
        for (_, row) in &self.rows {
            for (width, &cell) in widths.iter_mut().zip(*row) {
                *width = lengths[cell as usize].max(*width);
            }
        }
        widths
    }
}

pub trait Page {
    /// Text gives each sentence a line.
    fn paragraph(&mut self, sentences: &[Phrase]) -> io::Result<()>;

    /// Each on a line of its own.
    fn equations(&mut self, lines: &[Phrase]) -> io::Result<()>;

    fn stream(&mut self, columns: &[Column], rows: Rows) -> Result<(), Error>;

    fn table(
        &mut self,
        columns: &[Column],
        rows: &mut dyn Iterator<Item = Vec<Formula>>,
    ) -> Result<(), Error> {
        self.stream(columns, &mut |visit| Ok(Iterator::try_for_each(&mut &mut *rows, visit)?))
    }

    /// A table whose groups are set apart, in a format that can do so.
    fn grouped(&mut self, columns: &[Column], groups: &[Group]) -> Result<(), Error> {
        self.table(columns, &mut groups.iter().flat_map(|group| group.rows).cloned())
    }

    /// A few columns at a time.
    fn matrix(&mut self, matrix: &Matrix) -> Result<(), Error> {
        let (widths, mut start) = (matrix.widths(), 0);
        while start < matrix.columns {
            let used = widths[start..].iter().scan(0, |used, width| {
                *used += width + 3;
                Some(*used)
            });
            let block = start..start + used.take_while(|&used| used <= BLOCK_WIDTH).count().max(1);
            start = block.end;
            self.block(matrix, block)?;
        }
        Ok(())
    }

    /// Some columns of a matrix, as a table.
    fn block(&mut self, matrix: &Matrix, block: Range<usize>) -> Result<(), Error> {
        let numbers = block.clone().map(|i| Column::new(i + 1));
        let columns: Vec<Column> = [Column::new("")].into_iter().chain(numbers).collect();
        let mut rows = matrix.rows.iter().map(|(name, row)| {
            let cells = row[block.clone()].iter().map(|&cell| &matrix.cells[cell as usize]);
            [name].into_iter().chain(cells).cloned().collect()
        });
        self.table(&columns, &mut rows)
    }
}
