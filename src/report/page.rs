//! What text, LaTeX and Markdown have in common: a sequence of paragraphs, equations and tables.

use std::io;

use super::Phrase;
use crate::error::Error;

/// What the cells of a column are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Formulas, which may have words in them.
    Formula,
    /// Formulas that are long and seldom there. They come last, and LaTeX sets them below their row.
    Remark,
    /// Anything at all.
    Literal,
}

#[derive(Clone, Debug)]
pub struct Column {
    /// A formula.
    pub heading: String,
    pub content: Content,
}

impl Column {
    pub fn new(heading: impl ToString, content: Content) -> Column {
        Column { heading: heading.to_string(), content }
    }

    pub fn formulas(headings: &[impl ToString]) -> Vec<Column> {
        headings.iter().map(|heading| Column::new(heading.to_string(), Content::Formula)).collect()
    }
}

/// Hands each row to a visitor, so that a long table need not be held in memory.
pub type Rows<'a> = &'a mut dyn FnMut(&mut dyn FnMut(Vec<String>) -> io::Result<()>) -> Result<(), Error>;

/// The values of characters. The cells are shared, since a large table has millions of them.
pub struct Matrix<'a> {
    pub cells: Vec<String>,
    /// Each with its name, and with places in `cells`.
    pub rows: Vec<(String, &'a [u32])>,
    pub columns: usize,
}

/// How many characters wide a block of columns of a matrix may be, on a page that has a width.
const BLOCK_WIDTH: usize = 54;

impl Matrix<'_> {
    /// The characters that each column needs, with its number above it.
    pub(super) fn widths(&self) -> Vec<usize> {
        let lengths: Vec<usize> = self.cells.iter().map(|cell| cell.chars().count()).collect();
        let mut widths: Vec<usize> = (1..=self.columns).map(|i| i.to_string().len()).collect();
        for (_, row) in &self.rows {
            widths
                .iter_mut()
                .zip(*row)
                .for_each(|(width, &cell)| *width = lengths[cell as usize].max(*width));
        }
        widths
    }
}

pub trait Page {
    /// Text gives each sentence a line.
    fn paragraph(&mut self, sentences: &[Phrase]) -> io::Result<()>;

    /// Each on a line of its own, which is indented if it starts with a space.
    fn equations(&mut self, lines: &[Phrase]) -> io::Result<()>;

    fn stream(&mut self, columns: &[Column], rows: Rows) -> Result<(), Error>;

    fn table(
        &mut self,
        columns: &[Column],
        rows: &mut dyn Iterator<Item = Vec<String>>,
    ) -> Result<(), Error> {
        self.stream(columns, &mut |visit| Ok(Iterator::try_for_each(&mut &mut *rows, visit)?))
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
            let numbers = block.clone().map(|i| (i + 1).to_string());
            let headings: Vec<String> = [String::new()].into_iter().chain(numbers).collect();
            let mut rows = matrix.rows.iter().map(|(name, row)| {
                let cells = row[block.clone()].iter().map(|&cell| &matrix.cells[cell as usize]);
                [name].into_iter().chain(cells).cloned().collect()
            });
            self.table(&Column::formulas(&headings), &mut rows)?;
            start = block.end;
        }
        Ok(())
    }
}
