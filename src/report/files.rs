//! Output files, which are written whole or not at all.

use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use crate::error::Error;

/// A draft is named after its file, with some random letters and then this.
const DRAFT_SUFFIX: &str = ".new";
/// A longer chain of symbolic links is taken for a circle.
const MAX_LINKS: usize = 40;

/// The new contents of a file, under a name that nothing else has. Dropping it removes it.
pub struct Draft {
    file: NamedTempFile,
    target: PathBuf,
}

impl Draft {
    /// Writes it beside the file that it is to replace, which may be at the end of a symbolic link.
    pub fn new(path: &Path, contents: &[u8]) -> io::Result<Draft> {
        let old = path.metadata().ok();
        // A rename would put a plain file in the place of a device or a pipe.
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it is not a plain file"));
        }
        let (target, mut builder) = (followed(path)?, Builder::new());
        let prefix = draft_prefix(&target);
        // Made as any other file is, since a temporary one would be private to its owner.
        let mut file = builder
            .prefix(&prefix)
            .suffix(DRAFT_SUFFIX)
            .make_in(folder(&target), |path| File::create_new(path))?;
        old.iter().try_for_each(|old| take_over_access(file.as_file(), old))?;
        file.as_file_mut().write_all(contents)?;
        file.as_file().sync_all().map(|()| Draft { file, target })
    }

    /// Puts it in its place, so that it is still there after a power cut.
    pub fn commit(self) -> io::Result<()> {
        self.file.persist(&self.target).map_err(|failure| failure.error)?;
        sync_folder(folder(&self.target))
    }

    /// Removes those that killed runs have left of a file. No other run may be writing it.
    pub fn remove_stale(path: &Path) {
        let Ok(target) = followed(path) else { return };
        let prefix = draft_prefix(&target).to_string_lossy().into_owned();
        for entry in fs::read_dir(folder(&target)).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.starts_with(&prefix) && name.ends_with(DRAFT_SUFFIX) {
                // One that stays only takes up room.
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

/// No file is replaced until all have been written under other names.
pub fn write_whole(files: impl IntoIterator<Item = (PathBuf, Vec<u8>)>) -> Result<(), Error> {
    let stage = |(path, contents): (PathBuf, Vec<u8>)| match Draft::new(&path, &contents) {
        Ok(draft) => Ok((path, draft)),
        Err(cause) => Err(naming(&path, cause)),
    };
    let drafts = files.into_iter().map(stage).collect::<Result<Vec<_>, _>>()?;
    drafts.into_iter().try_for_each(|(path, draft)| draft.commit().map_err(|cause| naming(&path, cause)))
}

/// Fails now if a file cannot be written there, so that no long run is lost.
pub fn require_writable(path: &Path) -> Result<(), Error> {
    Draft::new(path, &[]).map(drop).map_err(|cause| naming(path, cause))
}

pub fn naming(path: &Path, cause: io::Error) -> Error {
    io::Error::new(cause.kind(), format!("{}: {cause}", path.display())).into()
}

fn draft_prefix(target: &Path) -> OsString {
    let name = target.file_name().unwrap_or_default().to_string_lossy();
    // A name may be as long as the system allows.
    format!("{}.", &name[..name.floor_char_boundary(200)]).into()
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// Where some symbolic links lead. There need be no file there yet.
fn followed(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        path = folder(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("its symbolic links lead in a circle"))
}

fn take_over_access(file: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root can give a file away, and only a member can choose its group.
        let _ =
            fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    }
    // Some file systems have one mode for all files, and refuse to set even that.
    if file.metadata()?.permissions() == old.permissions() {
        Ok(())
    } else {
        file.set_permissions(old.permissions())
    }
}

/// Windows cannot open a folder as a file, and some file systems cannot sync one.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(cause) if matches!(cause.kind(), InvalidInput | PermissionDenied | Unsupported) => Ok(()),
        outcome => outcome,
    }
}
