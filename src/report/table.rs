//! Aligned tables that need not be held in memory.

use std::io::{self, Write};

/// Rows are aligned this many at a time. A column never narrows, so long tables stay nearly straight.
const PAGE: usize = 20_000;

pub struct Table<'w> {
    out: &'w mut dyn Write,
    widths: Vec<usize>,
    rows: Vec<Vec<String>>,
}

impl<'w> Table<'w> {
    pub fn new(out: &'w mut dyn Write, columns: &[impl ToString]) -> Table<'w> {
        let headings = columns.iter().map(ToString::to_string).collect();
        Table { out, widths: vec![0; columns.len()], rows: vec![headings] }
    }

    pub fn push(&mut self, row: Vec<String>) -> io::Result<()> {
        self.rows.push(row);
        if self.rows.len() == PAGE { self.flush() } else { Ok(()) }
    }

    /// Writes these last rows, and all that are waiting.
    pub fn finish(mut self, rows: impl IntoIterator<Item = Vec<String>>) -> io::Result<()> {
        rows.into_iter().try_for_each(|row| self.push(row))?;
        self.flush()
    }

    fn flush(&mut self) -> io::Result<()> {
        for row in &self.rows {
            for (width, cell) in self.widths.iter_mut().zip(row) {
                *width = cell.chars().count().max(*width);
            }
        }
        let mut line = String::new();
        for row in self.rows.drain(..) {
            line.clear();
            for (cell, width) in row.iter().zip(&self.widths) {
                line.extend(["  ", cell]);
                line.extend(std::iter::repeat_n(' ', width - cell.chars().count()));
            }
            writeln!(self.out, "{}", line.trim_end())?;
        }
        Ok(())
    }
}
