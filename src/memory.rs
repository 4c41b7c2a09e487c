//! How much memory there is, and about how much a solve takes.

use std::path::Path;
use std::sync::LazyLock;

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// Assumed where the system does not tell.
const MODEST_MEMORY: u64 = 8 << 30;

pub static USABLE: LazyLock<u64> = LazyLock::new(usable_memory);

/// What a solve takes beside its factor: its vectors, and a smaller LP that breaks its ties. `lines` are the rows and
/// the columns together.
pub fn work_bytes(lines: usize, entries: usize) -> u64 {
    600 * lines as u64 + 100 * entries as u64
}

/// The least of the installed memory, the container's limit and `ulimit -v`.
fn usable_memory() -> u64 {
    let system =
        System::new_with_specifics(RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()));
    let installed = Some(system.total_memory()).filter(|&bytes| bytes > 0).unwrap_or(MODEST_MEMORY);
    #[cfg(target_os = "linux")]
    let installed =
        installed.min(rustix::process::getrlimit(rustix::process::Resource::As).current.unwrap_or(u64::MAX));
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    installed.min(group_limit(&groups, Path::new("/sys/fs/cgroup")).unwrap_or(u64::MAX))
}

/// The least limit of the process's control groups and of all that enclose them. `groups` has a line
/// `number:controllers:path` for each, where version 2 names no controller.
fn group_limit(groups: &str, root: &Path) -> Option<u64> {
    let least = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => (root.join("memory"), "memory.limit_in_bytes"),
            _ => return None,
        };
        let limit =
            |group: &Path| std::fs::read_to_string(mount.join(group).join(file)).ok()?.trim().parse::<u64>().ok();
        Path::new(path.trim_start_matches('/')).ancestors().filter_map(limit).min()
    };
    groups.lines().filter_map(least).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_enclosing_group_counts_in_both_versions() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("job/memory.max", "700\n"),
            ("job/step/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/old/memory.limit_in_bytes", "500\n"),
        ] {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        assert_eq!(group_limit("0::/job/step\n", root.path()), Some(700));
        assert_eq!(group_limit("3:cpu,cpuacct:/job\n4:memory:/old/task\n", root.path()), Some(500));
        assert_eq!(group_limit("0::/\n", root.path()), None);
    }
}
