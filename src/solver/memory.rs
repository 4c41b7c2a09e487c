//! How large a factor this machine can hold.

use std::sync::LazyLock;

/// Assumed where the system does not tell.
const MODEST_MEMORY: u64 = 8 << 30;

/// Each entry is a number, and as much again goes to indices, padding and a second thread's copy; half of the memory
/// is left to everything else.
const BYTES_PER_ENTRY: u64 = 48;

pub fn most_factor_entries() -> usize {
    static MEMORY: LazyLock<u64> =
        LazyLock::new(|| installed().unwrap_or(MODEST_MEMORY).min(limit().unwrap_or(u64::MAX)));
    usize::try_from(*MEMORY / BYTES_PER_ENTRY).unwrap_or(usize::MAX)
}

/// The number after `label` in a file of the Linux kernel's.
fn read_number(path: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

fn installed() -> Option<u64> {
    read_number("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes * 1024)
}

/// The container's limit or `ulimit -v`, whichever is less.
fn limit() -> Option<u64> {
    let limits = [read_number("/sys/fs/cgroup/memory.max", ""), read_number("/proc/self/limits", "Max address space")];
    limits.into_iter().flatten().min()
}
