//! The memory that a job may use. It is counted before it is asked for, so the system never has to refuse it.

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

/// For a system that does not say how much it has.
const FALLBACK: u64 = 2 << 30;

/// Something does not fit.
#[derive(Clone, Copy, Debug)]
pub struct Full;

/// What is left. A copy is a budget of its own, so what is spent from it comes back when it is dropped.
#[derive(Clone, Copy, Debug)]
pub struct Memory(pub u64);

impl Memory {
    /// Three quarters of what the machine, or the control group of this process, has free.
    pub fn available() -> Memory {
        Memory(free_bytes().map_or(FALLBACK, |bytes| bytes / 4 * 3))
    }

    pub fn spend(&mut self, count: usize, bytes_each: usize) -> Result<(), Full> {
        self.0 = (count as u64)
            .checked_mul(bytes_each as u64)
            .and_then(|bytes| self.0.checked_sub(bytes))
            .ok_or(Full)?;
        Ok(())
    }

    /// What would be left.
    pub fn after(mut self, count: usize, bytes_each: usize) -> Result<Memory, Full> {
        self.spend(count, bytes_each).map(|()| self)
    }
}

fn free_bytes() -> Option<u64> {
    let (mut system, own) = (System::new().ok()?, sysinfo::get_current_pid().ok()?);
    system.refresh_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, ProcessRefreshKind::nothing());
    let limits =
        system.process(own).and_then(|process| process.cgroup_limits()).or_else(|| system.cgroup_limits());
    let within = limits.map(|limits| limits.total_memory.saturating_sub(limits.rss));
    within.into_iter().chain([system.available_memory()]).filter(|&bytes| bytes > 0).min()
}
