//! How much more memory the machine, the control groups and the resource limits leave this process.
//!
//! All of it is read from `/proc`, so other systems than Linux show no limit.

use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::cgroup;
use super::proc_text::{number_after, text_of};

/// A loop over small graphs asks too often to read a dozen files each time.
const FRESH: Duration = Duration::from_millis(100);

/// Bytes that can still be had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Room {
    pub(super) resident: u64,
    pub(super) with_swap: u64,
}

impl Room {
    pub(super) fn now() -> Self {
        static LAST: Mutex<Option<(Instant, Room)>> = Mutex::new(None);
        let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(read_at, _)| read_at.elapsed() > FRESH);
        last.get_or_insert_with(|| (Instant::now(), Self::read(Path::new("/")))).1
    }

    fn read(root: &Path) -> Self {
        let text = |name: &str| text_of(&root.join(name));
        let kibibytes = |table: &str, key: &str| number_after(table, key).map(|number| number.saturating_mul(1024));
        let [machine, limits, status] = ["proc/meminfo", "proc/self/limits", "proc/self/status"].map(text);
        let under_limit = |(limit, used): (&str, &str)| {
            Some(number_after(&limits, limit)?.saturating_sub(kibibytes(&status, used).unwrap_or(0)))
        };
        let rlimits = [("Max data size", "VmData:"), ("Max address space", "VmSize:")].map(under_limit);
        let groups = cgroup::room(root, &text("proc/self/cgroup"), &text("proc/self/mountinfo"));
        let cap = rlimits.into_iter().chain([groups]).flatten().min().unwrap_or(u64::MAX);
        let free = kibibytes(&machine, "MemAvailable:").unwrap_or(u64::MAX);
        let swap = kibibytes(&machine, "SwapFree:").unwrap_or(0);
        Self { resident: cap.min(free), with_swap: cap.min(free.saturating_add(swap)) }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    const MACHINE: (&str, &str) = ("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:   8000 kB\nSwapFree: 1000 kB\n");

    fn room(files: &[(&str, &str)]) -> Room {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Room::read(root.path())
    }

    #[test]
    fn the_machine_and_the_resource_limits_count() {
        assert_eq!(room(&[]).with_swap, u64::MAX);
        assert_eq!(room(&[MACHINE]), Room { resident: 8_192_000, with_swap: 9_216_000 });
        let status = ("proc/self/status", "VmSize:\t  100 kB\nVmData:\t   10 kB\n");
        let limits = |text| room(&[MACHINE, status, ("proc/self/limits", text)]).with_swap;
        assert_eq!(limits("Max data size   50240   unlimited  bytes\nMax address space  unlimited  unlimited"), 40_000);
        assert_eq!(limits("Max data size   unlimited   unlimited  bytes\nMax address space  202400  999999"), 100_000);
    }

    #[test]
    fn a_limit_on_a_slurm_job_holds_for_its_steps() {
        let version_2 = room(&[
            MACHINE,
            ("proc/self/cgroup", "0::/slurm/job_7/step_0\n"),
            ("proc/self/mountinfo", "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw\n"),
            ("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.max", "5000\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.current", "4000\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.stat", "anon 1000\ninactive_file 2500\nactive_file 500\n"),
            ("sys/fs/cgroup/slurm/memory.max", "70000\n"),
        ]);
        assert_eq!(version_2, Room { resident: 4000, with_swap: 4000 });

        let mounts = "25 1 0:22 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n\
                      26 1 0:23 /box /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n";
        let version_1 = room(&[
            MACHINE,
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/box/job_7/step_0\n0::/\n"),
            ("proc/self/mountinfo", mounts),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("sys/fs/cgroup/memory/job_7/memory.limit_in_bytes", "6000\n"),
            ("sys/fs/cgroup/memory/job_7/memory.usage_in_bytes", "3000\n"),
            ("sys/fs/cgroup/memory/job_7/memory.stat", "inactive_file 1\ntotal_inactive_file 2000\n"),
        ]);
        assert_eq!(version_1.with_swap, 5000);
    }
}
