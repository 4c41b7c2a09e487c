//! How large a factor this machine can hold.

use std::sync::LazyLock;

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// Assumed where the system does not tell.
const MODEST_MEMORY: u64 = 8 << 30;

/// Each entry is a number, and as much again goes to indices, padding and a second thread's copy; half of the memory
/// is left to everything else.
const BYTES_PER_ENTRY: u64 = 48;

pub fn most_factor_entries() -> usize {
    static MEMORY: LazyLock<u64> = LazyLock::new(usable_memory);
    usize::try_from(*MEMORY / BYTES_PER_ENTRY).unwrap_or(usize::MAX)
}

/// The least of the installed memory, the container's limit and `ulimit -v`.
fn usable_memory() -> u64 {
    let system =
        System::new_with_specifics(RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()));
    let installed = Some(system.total_memory()).filter(|&bytes| bytes > 0).unwrap_or(MODEST_MEMORY);
    #[cfg(target_os = "linux")]
    let installed =
        installed.min(rustix::process::getrlimit(rustix::process::Resource::As).current.unwrap_or(u64::MAX));
    system.cgroup_limits().map_or(installed, |limits| installed.min(limits.total_memory))
}
