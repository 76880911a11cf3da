//! Memory figures from `/proc` and the control groups.

use std::path::Path;

use super::Limits;

/// The text of a file, or none.
fn text(path: &str) -> String {
    std::fs::read_to_string(path).unwrap_or_default()
}

/// The first number on the line that starts with `name`.
fn number_after(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// The limits on this process, as they are now.
pub fn limits() -> Limits {
    let free = number_after(&text("/proc/meminfo"), "MemAvailable:").map(|kibibytes| kibibytes << 10);
    let of_groups = group_limit(&text("/proc/self/cgroup"), &text("/proc/self/mountinfo"));
    Limits { resident: free.into_iter().chain(of_groups).min(), addresses: addresses_left() }
}

/// The most memory that this process has had resident, in bytes.
pub fn peak_memory() -> Option<u64> {
    number_after(&text("/proc/self/status"), "VmHWM:").map(|kibibytes| kibibytes << 10)
}

fn addresses_left() -> Option<u64> {
    let limits = text("/proc/self/limits");
    let left = |limit: &str, used: &str| {
        let bytes = number_after(&limits, limit)?;
        Some(bytes.saturating_sub(number_after(&text("/proc/self/status"), used).unwrap_or(0) << 10))
    };
    left("Max address space", "VmSize:").into_iter().chain(left("Max data size", "VmData:")).min()
}

/// The least memory limit of these control groups and all above them, in either version of cgroups. Each has a line.
fn group_limit(groups: &str, mounts: &str) -> Option<u64> {
    let mounts = mounts.lines().filter(|mount| mount.contains(" - cgroup"));
    mounts.flat_map(|mount| groups.lines().filter_map(move |group| limit_under(group, mount))).min()
}

/// The least limit from `group` up to the top of `mount`, if that mount shows the group's memory.
fn limit_under(group: &str, mount: &str) -> Option<u64> {
    let [hierarchy, controllers, path] = Vec::from_iter(group.splitn(3, ':'))[..] else { return None };
    let (places, file_system) = mount.split_once(" - ")?;
    let [_, _, _, top, mount_point, ..] = Vec::from_iter(places.split(' '))[..] else { return None };
    let file = match file_system.split(' ').next()? {
        "cgroup2" if hierarchy == "0" => "memory.max",
        "cgroup" if controllers.split(',').any(|controller| controller == "memory") => {
            "memory.limit_in_bytes"
        }
        _ => return None,
    };
    // A blank in a path is written in octal.
    let [top, mount_point] = [top, mount_point].map(|path| path.replace("\\040", " "));
    // In a container, the top of the mount is the container's own group.
    let below_top = Path::new(path).strip_prefix(top).ok()?;
    let limit = |group: &Path| {
        std::fs::read_to_string(Path::new(&mount_point).join(group).join(file)).ok()?.trim().parse().ok()
    };
    below_top.ancestors().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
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
        group_limit(membership, &mount)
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
