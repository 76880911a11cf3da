//! Memory figures from the operating system, where it has `/proc`.

use std::fs::read_to_string;

/// The number after `key` on the line that starts with it.
fn figure(path: &str, key: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// The least of the free memory, the control group's limit and the limit on the address space, in bytes.
pub fn available_memory() -> Option<u64> {
    let group = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = group.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or_default();
    let limits = [
        figure("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes << 10),
        figure(&format!("/sys/fs/cgroup{group}/memory.max"), ""),
        figure("/proc/self/limits", "Max address space"),
    ];
    limits.into_iter().flatten().min()
}

/// The most memory that this process has had resident, in bytes.
pub fn peak_memory() -> Option<u64> {
    figure("/proc/self/status", "VmHWM:").map(|kibibytes| kibibytes << 10)
}
