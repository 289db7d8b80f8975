//! What the system says of its memory. Linux has it in files, and any other is asked only by the command.

use std::path::Path;

/// What the machine has free, and each control group that holds this process.
pub fn free_bytes() -> Option<u64> {
    free_below(Path::new("/")).or_else(elsewhere::free_bytes)
}

/// What this process occupies.
pub fn resident_bytes() -> Option<u64> {
    number(Path::new("/proc/self/status"), "VmRSS:").map(kibibytes).or_else(elsewhere::resident_bytes)
}

/// The lower of `ulimit -v` and `ulimit -d`, if either is set.
pub fn address_space() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    ["Max address space", "Max data size"].iter().filter_map(|key| number_in(&limits, key)).min()
}

fn kibibytes(number: u64) -> u64 {
    number.saturating_mul(1024)
}

/// The first word after a key at the start of a line, if it is a number and not `max` or `unlimited`.
fn number_in(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

fn number(file: &Path, key: &str) -> Option<u64> {
    number_in(&std::fs::read_to_string(file).ok()?, key)
}

/// The names that one version of control groups has for its files.
struct Hierarchy {
    controller: &'static str,
    folder: &'static str,
    limit: &'static str,
    /// The lines of `memory.stat` for what all the processes below a group hold, and the system cannot drop.
    held: [&'static str; 2],
}

const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy { controller: "", folder: "sys/fs/cgroup", limit: "memory.max", held: ["anon ", "shmem "] },
    Hierarchy {
        controller: "memory",
        folder: "sys/fs/cgroup/memory",
        limit: "memory.limit_in_bytes",
        held: ["total_rss ", "total_shmem "],
    },
];

/// On a Linux whose files are below some root. A parent's limit is shared with the processes of other groups.
fn free_below(root: &Path) -> Option<u64> {
    let mut free = kibibytes(number(&root.join("proc/meminfo"), "MemAvailable:")?);
    let groups = std::fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    for (controllers, own) in groups.lines().filter_map(|line| line.split_once(':')?.1.split_once(":/")) {
        let is_listed =
            |hierarchy: &&Hierarchy| controllers.split(',').any(|name| name == hierarchy.controller);
        let Some(hierarchy) = HIERARCHIES.iter().find(is_listed) else { continue };
        for group in Path::new(own).ancestors().map(|group| root.join(hierarchy.folder).join(group)) {
            if let Some(limit) = number(&group.join(hierarchy.limit), "") {
                let held = hierarchy.held.iter().filter_map(|key| number(&group.join("memory.stat"), key));
                free = free.min(limit.saturating_sub(held.sum()));
            }
        }
    }
    Some(free)
}

#[cfg(feature = "cli")]
mod elsewhere {
    use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

    pub fn free_bytes() -> Option<u64> {
        let mut system = System::new().ok()?;
        system.refresh_memory();
        Some(system.available_memory()).filter(|&bytes| bytes > 0)
    }

    pub fn resident_bytes() -> Option<u64> {
        let (mut system, own) = (System::new().ok()?, sysinfo::get_current_pid().ok()?);
        let memory = ProcessRefreshKind::nothing().with_memory();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, memory);
        system.process(own).map(|process| process.memory())
    }
}

#[cfg(not(feature = "cli"))]
mod elsewhere {
    pub fn free_bytes() -> Option<u64> {
        None
    }

    pub fn resident_bytes() -> Option<u64> {
        None
    }
}

#[cfg(test)]
mod tests {
    fn free(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files.iter().chain([&("proc/meminfo", "MemFree: 1 kB\nMemAvailable:   9 kB\n")]) {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        super::free_below(root.path())
    }

    #[test]
    fn what_others_hold_of_a_parent_group_is_not_free() {
        assert_eq!(free(&[]), Some(9216));
        let second = [
            ("proc/self/cgroup", "0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/step/memory.stat", "anon 10\n"),
            ("sys/fs/cgroup/job/memory.max", "8000\n"),
            ("sys/fs/cgroup/job/memory.stat", "anon_thp 1\nanon 5000\nfile 2900\nshmem 500\n"),
        ];
        assert_eq!(free(&second), Some(2500));
        let first = [
            ("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/job/step\n0::/\n"),
            ("sys/fs/cgroup/memory/job/step/memory.limit_in_bytes", "4000\n"),
            ("sys/fs/cgroup/memory/job/step/memory.stat", "rss 10\ntotal_rss 10\n"),
            ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "8000\n"),
            ("sys/fs/cgroup/memory/job/memory.stat", "rss 0\ntotal_rss 7000\n"),
        ];
        assert_eq!(free(&first), Some(1000));
    }
}
