//! Asks the operating system how much memory the process holds, and how much it may take.

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

pub(super) struct MemoryProbe {
    system: System,
    /// The bytes that were free when the probe was made, and those held then.
    available: Option<u64>,
    address_space: Option<u64>,
}

impl MemoryProbe {
    /// `None` on a system that cannot tell.
    pub fn new() -> Option<Self> {
        let mut system = System::new().ok()?;
        system.refresh_memory();
        let in_group = system.cgroup_limits().map(|group| group.total_memory.saturating_sub(group.rss));
        let free =
            [Some(system.available_memory()), in_group].into_iter().flatten().filter(|&free| free > 0).min();
        let mut probe = Self { system, available: None, address_space: address_space_limit() };
        probe.available = free.map(|free| free + probe.held());
        Some(probe)
    }

    /// The most that the process can safely hold.
    pub fn ceiling(&self) -> Option<u64> {
        // The rest is for a hash table that doubles between two looks. Address space goes faster:
        // vectors reserve up to twice what they hold, and may double once more.
        let ceilings = [self.available.map(|bytes| bytes / 4 * 3), self.address_space.map(|bytes| bytes / 3)];
        ceilings.into_iter().flatten().min()
    }

    /// The bytes that the process holds now.
    pub fn held(&mut self) -> u64 {
        let pid = Pid::from_u32(std::process::id());
        let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
        self.system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, memory);
        self.system.process(pid).map_or(0, |process| process.memory())
    }
}

/// What `ulimit -v` allows, where Linux tells.
fn address_space_limit() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let values = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?;
    values.split_whitespace().next()?.parse().ok()
}
