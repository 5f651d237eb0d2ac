//! The memory limits of this process's control group and of all the groups above it.

use std::path::Path;

use super::proc_text::{number_after, text_of};

/// What the files of a group are called in one version of control groups.
struct Version {
    file_system: &'static str,
    /// Empty where one hierarchy has all the controllers.
    controller: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The keys in `memory.stat` of cached files, which count as used but make way.
    cache: [&'static str; 2],
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: "memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cache: ["total_inactive_file ", "total_active_file "],
    },
    Version {
        file_system: "cgroup2",
        controller: "",
        limit: "memory.max",
        usage: "memory.current",
        cache: ["inactive_file ", "active_file "],
    },
];

/// The least that any group has left, given the texts of `/proc/self/cgroup` and `/proc/self/mountinfo`.
pub(super) fn room(root: &Path, memberships: &str, mounts: &str) -> Option<u64> {
    let in_hierarchy = |version: &Version| {
        let own = version.own_group(memberships)?;
        let in_mount = |(top, mount_point): (&str, &str)| {
            // A container sees only its own part of the hierarchy, whose top is at the mount point.
            let folder = root.join(mount_point.trim_start_matches('/'));
            let below = own.strip_prefix(top).ok()?;
            below.ancestors().filter_map(|group| version.left_in(&folder.join(group))).min()
        };
        mounts.lines().filter_map(|line| version.mount(line)).filter_map(in_mount).min()
    };
    VERSIONS.iter().filter_map(in_hierarchy).min()
}

impl Version {
    /// Lines are `ID:CONTROLLERS:GROUP`.
    fn own_group<'a>(&self, memberships: &'a str) -> Option<&'a Path> {
        memberships.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            controllers.split(',').any(|name| name == self.controller).then(|| Path::new(group))
        })
    }

    /// The topmost group that a mount shows and where, from `ID PARENT DEVICE TOP POINT ... - TYPE SOURCE OPTIONS`.
    fn mount<'a>(&self, line: &'a str) -> Option<(&'a str, &'a str)> {
        let (place, kind) = line.split_once(" - ")?;
        let has_controller = self.controller.is_empty() || kind.split([' ', ',']).any(|word| word == self.controller);
        let mut fields = place.split(' ').skip(3);
        fields.next().zip(fields.next()).filter(|_| has_controller && kind.split(' ').next() == Some(self.file_system))
    }

    fn left_in(&self, group: &Path) -> Option<u64> {
        let text = |name: &str| text_of(&group.join(name));
        let limit = number_after(&text(self.limit), "")?;
        let statistics = text("memory.stat");
        let cached: u64 = self.cache.iter().filter_map(|key| number_after(&statistics, key)).sum();
        let used = number_after(&text(self.usage), "").unwrap_or(0).saturating_sub(cached);
        Some(limit.saturating_sub(used))
    }
}
