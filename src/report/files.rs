//! Output files, which are written whole or not at all.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use crate::error::Error;

/// No file is replaced until all have been written under other names.
pub fn write_whole(files: impl IntoIterator<Item = (PathBuf, Vec<u8>)>) -> Result<(), Error> {
    let stage = |(path, contents): (PathBuf, Vec<u8>)| match beside(&path, &contents) {
        Ok(file) => Ok((path, file)),
        Err(cause) => Err(naming(&path, cause)),
    };
    for (path, file) in files.into_iter().map(stage).collect::<Result<Vec<_>, _>>()? {
        file.persist(&path).map_err(|failure| naming(&path, failure.error))?;
    }
    Ok(())
}

/// Fails now if a file cannot be written there, so that no long run is lost.
pub fn require_writable(path: &Path) -> Result<(), Error> {
    beside(path, &[]).map(drop).map_err(|cause| naming(path, cause))
}

fn beside(path: &Path, contents: &[u8]) -> io::Result<NamedTempFile> {
    // A rename would put a plain file in the place of a device or a pipe.
    if path.metadata().is_ok_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is not a plain file"));
    }
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // Made as any other file is, since a temporary one would be private to its owner.
    let mut file = Builder::new().make_in(folder, |path| File::create_new(path))?;
    file.write_all(contents)?;
    file.as_file().sync_all().map(|()| file)
}

pub fn naming(path: &Path, cause: io::Error) -> Error {
    io::Error::new(cause.kind(), format!("{}: {cause}", path.display())).into()
}
