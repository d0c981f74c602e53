//! Asks the operating system how much memory the process holds, and how much it may take.

use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessesToUpdate, System};

use super::linux;

pub(super) struct MemoryProbe {
    system: System,
    /// What a guest found in the process. It counts neither as held nor towards the ceiling.
    hosts_share: u64,
    /// The most that the process can safely hold, judged when the probe was made.
    pub ceiling: Option<u64>,
}

impl MemoryProbe {
    /// `None` on a system that cannot tell what the process holds.
    pub fn new(is_guest: bool) -> Option<Self> {
        let mut probe = Self { system: System::new().ok()?, hosts_share: 0, ceiling: None };
        probe.system.refresh_memory();
        let process = probe.process()?;
        let held = Some(process.memory()).filter(|&held| held > 0)?;
        let hosts_share = if is_guest { held } else { 0 };
        let on_machine = Some(probe.system.available_memory()).filter(|&free| free > 0);
        let free = on_machine.into_iter().chain(linux::free_in_control_groups()).min();
        probe.ceiling = ceiling(free.map(|free| free + held - hosts_share), linux::reservable(is_guest));
        probe.hosts_share = hosts_share;
        Some(probe)
    }

    /// The bytes that the process holds now.
    pub fn held(&mut self) -> u64 {
        self.process().map_or(0, Process::memory).saturating_sub(self.hosts_share)
    }

    fn process(&mut self) -> Option<&Process> {
        let pid = Pid::from_u32(std::process::id());
        let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
        self.system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, memory);
        self.system.process(pid)
    }
}

fn ceiling(available: Option<u64>, reservable: Option<u64>) -> Option<u64> {
    // The rest is for a hash table that doubles between two looks. What `ulimit` allows goes faster:
    // vectors reserve up to twice what they hold, and may double once more.
    let ceilings = [available.map(|bytes| bytes / 4 * 3), reservable.map(|bytes| bytes / 3)];
    ceilings.into_iter().flatten().min()
}
