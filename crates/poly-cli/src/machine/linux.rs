//! Memory figures from `/proc` and the control groups.

use std::path::Path;

use procfs::process::{LimitValue, MountInfo, Process};
use procfs::{Current, Meminfo, ProcessCGroup};

use super::Limits;

/// The limits on this process, as they are now.
pub fn limits() -> Limits {
    let Ok(process) = Process::myself() else { return Limits::default() };
    let free = Meminfo::current().ok().and_then(|memory| memory.mem_available);
    let groups = process.cgroups().map(|groups| groups.0).unwrap_or_default();
    let mounts = process.mountinfo().map(|mounts| mounts.0).unwrap_or_default();
    let resident = free.into_iter().chain(group_limit(&groups, &mounts)).min();
    Limits { resident, addresses: addresses_left(&process) }
}

/// The most memory that this process has had resident, in bytes.
pub fn peak_memory() -> Option<u64> {
    Process::myself().ok()?.status().ok()?.vmhwm.map(|kibibytes| kibibytes << 10)
}

fn addresses_left(process: &Process) -> Option<u64> {
    let (limits, status) = (process.limits().ok()?, process.status().ok()?);
    let left = |limit: LimitValue, used_kibibytes: Option<u64>| match limit {
        LimitValue::Value(bytes) => Some(bytes.saturating_sub(used_kibibytes.unwrap_or(0) << 10)),
        LimitValue::Unlimited => None,
    };
    let all = left(limits.max_address_space.soft_limit, status.vmsize);
    all.into_iter().chain(left(limits.max_data_size.soft_limit, status.vmdata)).min()
}

/// The least memory limit of these control groups and all above them, in either version of cgroups.
fn group_limit(groups: &[ProcessCGroup], mounts: &[MountInfo]) -> Option<u64> {
    let limits = groups.iter().flat_map(|group| mounts.iter().filter_map(|mount| limit_under(group, mount)));
    limits.min()
}

/// The least limit from `group` up to the top of `mount`, if that mount shows the group's memory.
fn limit_under(group: &ProcessCGroup, mount: &MountInfo) -> Option<u64> {
    let controls_memory = group.controllers.iter().any(|controller| controller == "memory");
    let file = match mount.fs_type.as_str() {
        "cgroup2" if group.hierarchy == 0 => "memory.max",
        "cgroup" if controls_memory => "memory.limit_in_bytes",
        _ => return None,
    };
    // In a container, the top of the mount is the container's own group.
    let below_top = Path::new(&group.pathname).strip_prefix(&mount.root).ok()?;
    let limit = |group: &Path| {
        std::fs::read_to_string(mount.mount_point.join(group).join(file)).ok()?.trim().parse().ok()
    };
    below_top.ancestors().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use procfs::{FromBufRead, ProcessCGroups};

    use super::*;

    /// The limit for this line of `/proc/self/cgroup`, where a mount of the group `top` holds these files.
    fn limit(membership: &str, file_system: &str, top: &str, files: &[(&str, &str)]) -> Option<u64> {
        let folder = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, format!("{content}\n")).unwrap();
        }
        let mount = format!("36 32 0:33 {top} {} rw - {file_system} cgroup rw", folder.path().display());
        let groups = ProcessCGroups::from_buf_read(membership.as_bytes()).unwrap();
        group_limit(&groups.0, &[MountInfo::from_line(&mount).unwrap()])
    }

    #[test]
    fn version_2_takes_the_least_of_a_group_and_its_parents() {
        let files = [
            ("slurm/memory.max", "9000"),
            ("slurm/job/memory.max", "5000"),
            ("slurm/job/step/memory.max", "max"),
            ("slurm/other/memory.max", "10"),
        ];
        assert_eq!(limit("0::/slurm/job/step", "cgroup2", "/", &files), Some(5000));
        assert_eq!(limit("0::/slurm/other", "cgroup2", "/", &files), Some(10));
        assert_eq!(limit("0::/user", "cgroup2", "/", &files), None);
    }

    #[test]
    fn version_1_follows_the_memory_controller() {
        let files = [
            ("job/memory.limit_in_bytes", "5000"),
            ("job/step/memory.limit_in_bytes", "9223372036854771712"),
            ("other/memory.limit_in_bytes", "10"),
        ];
        assert_eq!(limit("5:cpu:/other\n4:memory:/job/step\n0::/other", "cgroup", "/", &files), Some(5000));
    }

    #[test]
    fn a_container_finds_its_group_at_the_top_of_the_mount() {
        let files = [("memory.limit_in_bytes", "7000")];
        assert_eq!(limit("4:memory:/docker/abc", "cgroup", "/docker/abc", &files), Some(7000));
        assert_eq!(limit("0::/", "cgroup2", "/", &[("memory.max", "7000")]), Some(7000));
    }
}
