//! The files of `rules/` and `roots/`, which are compiled in so that an installed program has them too.

use std::path::{Component, Path, PathBuf};

/// Each path with its text, folder by folder. `build.rs` makes the list.
pub static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/shipped.rs"));

/// The text of the file that has this path in the project. One of `roots/` needs no folder.
pub fn text(path: &Path) -> Option<&'static str> {
    let wanted: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
    let found = FILES
        .iter()
        .find(|(name, _)| wanted == Path::new(name) || Path::new("roots").join(&wanted) == Path::new(name));
    found.map(|(_, text)| *text)
}
