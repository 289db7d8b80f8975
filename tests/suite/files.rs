//! What replacing a file keeps of it.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::common::{json, run_line};

#[test]
fn a_replaced_file_keeps_its_mode_and_its_links() {
    let folder = tempfile::tempdir().unwrap();
    let [file, link, dangling, target] =
        ["file", "link", "dangling", "target"].map(|name| folder.path().join(name));
    fs::write(&file, "old").and_then(|()| fs::set_permissions(&file, Permissions::from_mode(0o640))).unwrap();
    symlink("file", &link).and_then(|()| symlink("target", &dangling)).unwrap();
    for path in [&link, &dangling] {
        assert_eq!(
            run_line(&format!("explain classes A2 --without inert --save {}", path.display())).status,
            3
        );
        assert!(path.is_symlink());
    }
    assert!(fs::read_to_string(&file).unwrap().contains("quattern_family"));
    assert_eq!(fs::read(&file).unwrap(), fs::read(&target).unwrap());
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 4);
}

#[test]
fn a_finished_checkpoint_is_only_read() {
    let folder = tempfile::tempdir().unwrap();
    let line = format!("classes B3 --checkpoint {}", folder.path().display());
    let expected = json(&line);
    // Not even root can open a folder for writing.
    let lock = folder.path().join("lock");
    fs::remove_file(&lock).and_then(|()| fs::create_dir(&lock)).unwrap();
    fs::set_permissions(&folder, Permissions::from_mode(0o555)).unwrap();
    assert_eq!(json(&line), expected);
    fs::set_permissions(&folder, Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn the_drafts_of_killed_runs_are_removed_and_never_written_to() {
    let folder = tempfile::tempdir().unwrap();
    symlink("/dev/full", folder.path().join("checkpoint.json.new")).unwrap();
    fs::write(folder.path().join("checkpoint.json.AbC123.new"), "{").unwrap();
    assert_eq!(json(&format!("classes B3 --checkpoint {}", folder.path().display())), json("classes B3"));
    let mut names: Vec<_> = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["checkpoint.json", "lock"]);
}
