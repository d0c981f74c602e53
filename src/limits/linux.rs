//! What Linux lets a process take, as `/proc` and the control groups tell. Elsewhere those files are missing.

use std::fs::read_to_string;
use std::path::Path;

/// The bytes that `ulimit -v` and `ulimit -d` let the process reserve, whether or not it touches them. A guest
/// gets only what its host has left.
pub(super) fn reservable(is_guest: bool) -> Option<u64> {
    let limits = read_to_string("/proc/self/limits").ok()?;
    let left = |(limit, in_use)| {
        let limit = number_after(limit, &limits)?;
        let kilobytes = is_guest.then(|| number_after(in_use, &read_to_string("/proc/self/status").ok()?));
        Some(limit.saturating_sub(kilobytes.flatten().unwrap_or(0) << 10))
    };
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")].into_iter().filter_map(left).min()
}

/// The least memory that is free in the process's control group, or in one above it.
pub(super) fn free_in_control_groups() -> Option<u64> {
    free_in_groups(&read_to_string("/proc/self/cgroup").ok()?, Path::new("/sys/fs/cgroup"))
}

/// Slurm limits a whole job, and gives each of its tasks a group within that. So what is in use is read where the
/// limit is. In a container only the root may be readable.
fn free_in_groups(memberships: &str, mount: &Path) -> Option<u64> {
    let free = |membership: &str| {
        let (controllers, group) = membership.split_once(':')?.1.split_once(':')?;
        // Cached files do not count, since they give way.
        let (root, limit, in_use) = match controllers {
            "" => (mount.to_owned(), "memory.max", "anon "),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (mount.join("memory"), "memory.limit_in_bytes", "total_rss ")
            }
            _ => return None,
        };
        let free_in = |group: &Path| {
            let number = |file, key| number_after(key, &read_to_string(root.join(group).join(file)).ok()?);
            Some(number(limit, "")?.saturating_sub(number("memory.stat", in_use).unwrap_or(0)))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(free_in).min()
    };
    memberships.lines().filter_map(free).min()
}

/// `None` if no line of `text` starts with `key`, or if a word such as `unlimited` follows it.
fn number_after(key: &str, text: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[test]
fn what_the_other_tasks_of_a_job_use_is_not_free() {
    let mount = tempfile::tempdir().unwrap();
    let group = |folder: &str, limit: (&str, &str), stat: &str| {
        let folder = mount.path().join(folder);
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join(limit.0), limit.1).unwrap();
        std::fs::write(folder.join("memory.stat"), stat).unwrap();
    };
    group("job", ("memory.max", "1000\n"), "anon_thp 5\nanon 700\nfile 250\n");
    group("job/task", ("memory.max", "max\n"), "anon 100\n");
    group("memory/job", ("memory.limit_in_bytes", "1000\n"), "rss 0\ntotal_rss 600\n");
    assert_eq!(free_in_groups("0::/job/task\n", mount.path()), Some(300));
    assert_eq!(free_in_groups("5:cpu:/job\n4:memory:/job/task\n", mount.path()), Some(400));
    assert_eq!(free_in_groups("0::/elsewhere\n", mount.path()), None);
}
