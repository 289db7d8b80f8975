//! Keeping the error of a stream that serde writes to.

use std::io::{self, Write};

/// Serde keeps only the text of an I/O error, so the error itself is caught on its way.
pub(super) fn catching(
    out: &mut dyn Write,
    write: impl FnOnce(&mut Catching) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = Catching { out, error: None };
    let outcome = write(&mut out);
    out.error.map_or(outcome, Err)
}

pub(super) struct Catching<'w> {
    out: &'w mut dyn Write,
    error: Option<io::Error>,
}

impl Write for Catching<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.out.write_all(bytes).map_err(|error| self.error.insert(error).kind().into())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
