//! The memory that a job may use. It is counted before it is asked for, so the system never has to refuse it.

use crate::search::Share;

/// For a system that does not say how much it has.
const FALLBACK: u64 = 2 << 30;

/// Why a computation ends without its result.
#[derive(Clone, Copy, Debug)]
pub enum Halt {
    OutOfMemory,
    Cancelled,
}

impl Halt {
    /// The test that each long loop makes.
    #[inline]
    pub fn if_cancelled(share: &Share) -> Result<(), Halt> {
        if share.is_cancelled() { Err(Halt::Cancelled) } else { Ok(()) }
    }
}

/// What is left. A copy is a budget of its own, so what is spent from it comes back when it is dropped.
#[derive(Clone, Copy, Debug)]
pub struct Memory(pub u64);

impl Memory {
    /// Three quarters of what the machine, or the control group of this process, has free.
    pub fn available() -> Memory {
        Memory(free_bytes().map_or(FALLBACK, |bytes| bytes / 4 * 3))
    }

    pub fn spend(&mut self, count: usize, bytes_each: usize) -> Result<(), Halt> {
        self.0 = (count as u64)
            .checked_mul(bytes_each as u64)
            .and_then(|bytes| self.0.checked_sub(bytes))
            .ok_or(Halt::OutOfMemory)?;
        Ok(())
    }

    /// What would be left.
    pub fn after(mut self, count: usize, bytes_each: usize) -> Result<Memory, Halt> {
        self.spend(count, bytes_each).map(|()| self)
    }
}

#[cfg(feature = "cli")]
fn free_bytes() -> Option<u64> {
    use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

    let (mut system, own) = (System::new().ok()?, sysinfo::get_current_pid().ok()?);
    system.refresh_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, ProcessRefreshKind::nothing());
    let limits =
        system.process(own).and_then(|process| process.cgroup_limits()).or_else(|| system.cgroup_limits());
    let within = limits.map(|limits| limits.total_memory.saturating_sub(limits.rss));
    within.into_iter().chain([system.available_memory()]).filter(|&bytes| bytes > 0).min()
}

/// Without the command's dependencies, only Linux is asked: for the machine, and for each control group of
/// version 2 that holds this process.
#[cfg(not(feature = "cli"))]
fn free_bytes() -> Option<u64> {
    use std::path::Path;

    let after = |file: &Path, key: &str| {
        let text = std::fs::read_to_string(file).ok()?;
        Some(text.lines().find_map(|line| line.strip_prefix(key))?.trim().to_owned())
    };
    let number = |file: &Path, key: &str| after(file, key)?.trim_end_matches(" kB").parse::<u64>().ok();
    let machine = number(Path::new("/proc/meminfo"), "MemAvailable:")?.saturating_mul(1024);
    let own = after(Path::new("/proc/self/cgroup"), "0::/").unwrap_or_default();
    let free_in = |group: &Path| {
        let folder = Path::new("/sys/fs/cgroup").join(group);
        let limit = number(&folder.join("memory.max"), "")?;
        Some(limit.saturating_sub(number(&folder.join("memory.stat"), "anon ")?))
    };
    Path::new(&own).ancestors().filter_map(free_in).chain([machine]).min()
}
