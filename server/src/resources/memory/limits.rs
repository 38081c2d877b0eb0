//! How much more memory Linux lets this process take. Other systems show no limit here.

use std::fs;
use std::path::{Path, PathBuf};

/// cgroup v1 writes "no limit" as a number that is above this.
const UNLIMITED: u64 = 1 << 60;

/// The files that tell the memory of a control group (cgroup), which is how a container is limited.
struct Version {
    limit: &'static str,
    usage: &'static str,
    /// The keys in `memory.stat` of the cached files, which count as used but give way when needed.
    cached: [&'static str; 2],
}

const V1: Version = Version {
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    cached: ["total_active_file", "total_inactive_file"],
};

const V2: Version = Version {
    limit: "memory.max",
    usage: "memory.current",
    cached: ["active_file", "inactive_file"],
};

struct Group {
    folder: PathBuf,
    version: &'static Version,
    limit: u64,
}

pub(super) struct Limits {
    /// `/proc/self/status`.
    status: PathBuf,
    /// `ulimit -v` and `ulimit -d`, each after the key in `status` of what it limits.
    mappings: Vec<(&'static str, u64)>,
    /// Those that have a limit, of the process's group and the groups around it.
    groups: Vec<Group>,
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The number after `key`, in the line that starts with it.
fn number(text: &str, key: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}

impl Limits {
    /// `root` is `/`, except in tests.
    pub(super) fn under(root: &Path) -> Self {
        let own = root.join("proc/self");
        let table = read(&own.join("limits"));
        let mappings = [
            ("VmSize:", "Max address space"),
            ("VmData:", "Max data size"),
        ]
        .into_iter()
        .filter_map(|(key, title)| Some((key, number(&table, title)?)));
        let mounts = read(&own.join("mountinfo"));
        Self {
            status: own.join("status"),
            mappings: mappings.collect(),
            groups: read(&own.join("cgroup"))
                .lines()
                .filter_map(|line| groups(line, &mounts, root))
                .flatten()
                .collect(),
        }
    }

    /// Whether memory counts as soon as it is mapped, even if it is never used.
    pub(super) fn count_mappings(&self) -> bool {
        !self.mappings.is_empty()
    }

    /// The bytes that are left under the tightest limit, if there is one.
    pub(super) fn room(&self) -> Option<u64> {
        let mappings = self.mappings.iter().map(|(key, limit)| {
            let kibibytes = number(&read(&self.status), key).unwrap_or(0);
            limit.saturating_sub(kibibytes << 10)
        });
        let groups = self.groups.iter().map(
            |Group {
                 folder,
                 version,
                 limit,
             }| {
                let usage = number(&read(&folder.join(version.usage)), "").unwrap_or(0);
                let statistics = read(&folder.join("memory.stat"));
                let cached = version
                    .cached
                    .iter()
                    .filter_map(|key| number(&statistics, key));
                limit.saturating_sub(usage.saturating_sub(cached.sum()))
            },
        );
        mappings.chain(groups).min()
    }
}

/// The groups with a limit, for a line of `/proc/self/cgroup` such as `4:memory:/jobs/7` or `0::/jobs/7`.
fn groups(line: &str, mounts: &str, root: &Path) -> Option<Vec<Group>> {
    let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
    let has_memory = |list: &str| list.split(',').any(|it| it == "memory");
    let version = match controllers {
        "" => &V2,
        _ if has_memory(controllers) => &V1,
        _ => return None,
    };
    // A mount shows the groups from `top` down. In a container, that is often the container's own.
    let (top, mount_point) = mounts.lines().find_map(|mount| {
        let (place, system) = mount.split_once(" - ")?;
        let is_wanted = match system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => controllers.is_empty(),
            ["cgroup", _, options] => has_memory(controllers) && has_memory(options),
            _ => false,
        };
        let mut fields = place.split(' ').skip(3);
        fields.next().zip(fields.next()).filter(|_| is_wanted)
    })?;
    let mount_point = root.join(mount_point.trim_start_matches('/'));
    let below = Path::new(path).strip_prefix(top).unwrap_or(Path::new(""));
    let limited = below.ancestors().filter_map(|group| {
        let folder = mount_point.join(group);
        let limit = number(&read(&folder.join(version.limit)), "").filter(|&it| it < UNLIMITED)?;
        Some(Group {
            folder,
            version,
            limit,
        })
    });
    Some(limited.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        Limits::under(root.path()).room()
    }

    #[test]
    fn what_is_mapped_already_is_no_room() {
        let status = ("proc/self/status", "VmSize:\t 3 kB\nVmData:\t 1 kB\n");
        let limits = |data, all| {
            let table = format!(
                "Max data size  {data}  unlimited  bytes\nMax address space  {all}  unlimited  bytes\n"
            );
            room(&[status, ("proc/self/limits", &table)])
        };
        assert_eq!(limits("unlimited", "unlimited"), None);
        assert_eq!(limits("unlimited", "4096"), Some(1024));
        assert_eq!(limits("1030", "4096"), Some(6));
        assert_eq!(room(&[]), None);
    }

    #[test]
    fn a_group_of_version_2_is_limited_by_those_around_it() {
        let files = [
            ("proc/self/cgroup", "0::/jobs/7\n"),
            (
                "proc/self/mountinfo",
                "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n",
            ),
            ("sys/fs/cgroup/jobs/7/memory.max", "max\n"),
            ("sys/fs/cgroup/jobs/memory.max", "1000\n"),
            ("sys/fs/cgroup/jobs/memory.current", "900\n"),
            (
                "sys/fs/cgroup/jobs/memory.stat",
                "anon 300\ninactive_file 500\nactive_file 100\n",
            ),
        ];
        assert_eq!(room(&files), Some(700));
        assert_eq!(room(&files[..3]), None);
    }

    #[test]
    fn a_container_of_version_1_sees_its_group_at_the_top() {
        let limited = |limit| {
            room(&[
                ("proc/self/cgroup", "5:cpu:/box/1\n4:memory:/box/1\n0::/\n"),
                (
                    "proc/self/mountinfo",
                    "8 7 0:1 /box/1 /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu\n\
                     9 7 0:2 /box/1 /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n",
                ),
                ("sys/fs/cgroup/memory/memory.limit_in_bytes", limit),
                ("sys/fs/cgroup/memory/memory.usage_in_bytes", "400\n"),
                (
                    "sys/fs/cgroup/memory/memory.stat",
                    "total_inactive_file 150\n",
                ),
            ])
        };
        assert_eq!(limited("1000\n"), Some(750));
        assert_eq!(limited("9223372036854771712\n"), None);
    }
}
