//! What the operating system says about memory.

use std::fs::read_to_string;
use std::path::Path;

/// The default limit leaves the rest to the system and to other programs.
const DEFAULT_PERCENT: u64 = 80;

/// The resident memory of the process in bytes, or zero if it is not known.
pub(super) fn resident_memory() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

/// How often new memory has been touched so far.
#[derive(Clone, Copy)]
pub(super) struct PageFaults {
    pub(super) of_thread: u64,
    pub(super) of_process: u64,
}

/// The counts of minor faults, on Linux.
pub(super) fn page_faults() -> Option<PageFaults> {
    /// In proc(5), `minflt` is the eighth field after the program's name in brackets.
    const FIELD: usize = 7;
    let read = |path: &str| {
        let text = read_to_string(path).ok()?;
        let mut fields = text.rsplit_once(')')?.1.split_whitespace();
        fields.nth(FIELD)?.parse().ok()
    };
    Some(PageFaults {
        of_thread: read("/proc/thread-self/stat")?,
        of_process: read("/proc/self/stat")?,
    })
}

/// Most of the machine's memory, or of what the process's control group allows.
pub(super) fn default_memory_limit() -> usize {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let machine = Some(system.total_memory()).filter(|&total| total > 0);
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = control_group_limit(&groups, Path::new("/sys/fs/cgroup"));
    let available = machine.into_iter().chain(group).min();
    available
        .and_then(|bytes| usize::try_from(bytes / 100 * DEFAULT_PERCENT).ok())
        .unwrap_or(usize::MAX)
}

/// The lowest memory limit of the `groups`, as `/proc/self/cgroup` lists them, and of the groups
/// above them. Slurm and systemd often set it on a parent of the process's own.
pub(super) fn control_group_limit(groups: &str, mount: &Path) -> Option<u64> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = if controllers.is_empty() {
            (mount.to_owned(), "memory.max")
        } else if controllers.split(',').any(|name| name == "memory") {
            (mount.join("memory"), "memory.limit_in_bytes")
        } else {
            return None;
        };
        // A group without a limit says `max`, which does not parse.
        Path::new(group.trim_start_matches('/'))
            .ancestors()
            .filter_map(|group| read_to_string(root.join(group).join(file)).ok())
            .filter_map(|text| text.trim().parse::<u64>().ok())
            .min()
    };
    groups.lines().filter_map(limit_of).min()
}
