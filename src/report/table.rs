//! Aligned tables that need not be held in memory.

use std::io::{self, Write};

/// Rows are aligned this many at a time. A column never narrows, so long tables stay nearly straight.
const PAGE: usize = 20_000;

pub struct Table<'w> {
    out: &'w mut dyn Write,
    widths: Vec<usize>,
    /// The cells that are waiting, one after another.
    text: String,
    /// The bytes and the characters that each of those has, and the number of cells in each row.
    cells: Vec<(usize, usize)>,
    rows: Vec<usize>,
}

impl<'w> Table<'w> {
    pub fn new(out: &'w mut dyn Write, columns: &[impl ToString]) -> Table<'w> {
        let (text, cells, rows) = Default::default();
        let mut table = Table { out, widths: vec![0; columns.len()], text, cells, rows };
        table.enter(columns, |heading, text| text.push_str(&heading.to_string()));
        table
    }

    pub fn push(&mut self, row: Vec<String>) -> io::Result<()> {
        self.spell(&row, |cell, text| text.push_str(cell))
    }

    /// Adds a row of anything that can be appended to a text.
    pub fn spell<C>(&mut self, row: &[C], append: impl Fn(&C, &mut String)) -> io::Result<()> {
        self.enter(row, append);
        if self.rows.len() == PAGE { self.flush() } else { Ok(()) }
    }

    fn enter<C>(&mut self, row: &[C], append: impl Fn(&C, &mut String)) {
        for (cell, width) in row.iter().zip(&mut self.widths) {
            let start = self.text.len();
            append(cell, &mut self.text);
            let characters = self.text[start..].chars().count();
            self.cells.push((self.text.len() - start, characters));
            *width = characters.max(*width);
        }
        self.rows.push(row.len().min(self.widths.len()));
    }

    /// Writes these last rows, and all that are waiting.
    pub fn finish(mut self, rows: impl IntoIterator<Item = Vec<String>>) -> io::Result<()> {
        rows.into_iter().try_for_each(|row| self.push(row))?;
        self.flush()
    }

    fn flush(&mut self) -> io::Result<()> {
        let (mut line, mut text) = (String::new(), &self.text[..]);
        let spaces = " ".repeat(2 + self.widths.iter().max().unwrap_or(&0));
        let mut cells = self.cells.drain(..);
        for length in self.rows.drain(..) {
            line.clear();
            let mut gap = 0;
            for ((bytes, characters), column) in cells.by_ref().take(length).zip(0..) {
                let (cell, rest) = text.split_at(bytes);
                line.extend([&spaces[..gap + 2], cell]);
                (text, gap) = (rest, self.widths[column] - characters);
            }
            line.truncate(line.trim_end().len());
            line.push('\n');
            self.out.write_all(line.as_bytes())?;
        }
        self.text.clear();
        Ok(())
    }
}
