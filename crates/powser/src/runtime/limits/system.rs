//! The memory that Linux can still give this process: the machine's, within every cgroup above it.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// The bytes that are left, by the files under `root`. What they do not tell sets no limit.
pub(super) fn available_bytes(root: &Path) -> u64 {
    let meminfo = text(root, "proc/meminfo");
    let kibibytes = |name| field(&meminfo, name).map(|count| count.saturating_mul(1024));
    let mut left = Headroom {
        memory: kibibytes("MemAvailable:").unwrap_or(u64::MAX),
        swap: kibibytes("SwapFree:").unwrap_or(0),
        together: u64::MAX,
        slab: kibibytes("SReclaimable:").unwrap_or(0),
    };
    let (groups, mounts) = (text(root, "proc/self/cgroup"), text(root, "proc/self/mountinfo"));
    for (version, path) in groups.lines().filter_map(memory_group) {
        let Some((top, below)) = mounts.lines().find_map(|line| locate(line, version, path)) else {
            continue;
        };
        below.ancestors().for_each(|group| left.limit(version, &root.join(&top).join(group)));
    }
    left.memory.saturating_add(left.swap).min(left.together)
}

/// The memory that this process holds, or 0 where that is not told.
pub(super) fn resident_bytes() -> u64 {
    let status = text(Path::new("/proc/self"), "status");
    field(&status, "VmRSS:").unwrap_or(0).saturating_mul(1024)
}

#[derive(Clone, Copy, PartialEq)]
enum Version {
    One,
    Two,
}

struct Headroom {
    memory: u64,
    swap: u64,
    /// Version 1 limits the sum of the two, not the swap.
    together: u64,
    /// The kernel's reclaimable memory on the whole machine.
    slab: u64,
}

impl Headroom {
    /// Applies the limits of the cgroup in `folder`.
    fn limit(&mut self, version: Version, folder: &Path) {
        let number = |name| text(folder, name).trim().parse::<u64>().ok();
        let stat = text(folder, "memory.stat");
        let total =
            |names: &[&str]| names.iter().filter_map(|name| field(&stat, name)).sum::<u64>();
        // Cached files and their directory entries count as used, but the kernel drops them before it kills.
        let lower = |left: &mut u64, limit: Option<u64>, used, cached: u64| {
            if let Some(limit) = limit {
                let used = number(used).unwrap_or(0).saturating_sub(cached);
                *left = limit.saturating_sub(used).min(*left);
            }
        };
        if version == Version::Two {
            let cached = total(&["active_file", "inactive_file", "slab_reclaimable"]);
            lower(&mut self.memory, number("memory.max"), "memory.current", cached);
            lower(&mut self.swap, number("memory.swap.max"), "memory.swap.current", 0);
        } else {
            // The statistics also know of groups above the mount, which a container cannot see.
            let least = |own, above| number(own).into_iter().chain(field(&stat, above)).min();
            // This version tells only the group's whole kernel memory, and the machine's reclaimable part.
            let kernel = number("memory.kmem.usage_in_bytes").unwrap_or(0);
            let cached =
                total(&["total_active_file", "total_inactive_file"]) + kernel.min(self.slab);
            let memory = least("memory.limit_in_bytes", "hierarchical_memory_limit");
            lower(&mut self.memory, memory, "memory.usage_in_bytes", cached);
            let together = least("memory.memsw.limit_in_bytes", "hierarchical_memsw_limit");
            lower(&mut self.together, together, "memory.memsw.usage_in_bytes", cached);
        }
    }
}

/// The group that a line of `/proc/self/cgroup` names, if it can limit memory.
fn memory_group(line: &str) -> Option<(Version, &Path)> {
    let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
    let version = if controllers.is_empty() { Version::Two } else { Version::One };
    (version == Version::Two || lists_memory(controllers)).then_some((version, Path::new(path)))
}

/// If a line of `mountinfo` shows the group at `path`: the mount point, and the way down from it.
fn locate<'a>(line: &str, version: Version, path: &'a Path) -> Option<(PathBuf, &'a Path)> {
    let (mount, filesystem) = line.split_once(" - ")?;
    let fits = match filesystem.split(' ').collect::<Vec<_>>()[..] {
        ["cgroup2", ..] => version == Version::Two,
        ["cgroup", _, options] => version == Version::One && lists_memory(options),
        _ => false,
    };
    let unescaped = |field: &str| field.replace(r"\040", " ").replace(r"\134", r"\");
    let mut fields = mount.split(' ').skip(3).map(unescaped).filter(|_| fits);
    let (shown, top) = (fields.next()?, fields.next()?);
    Some((top.trim_start_matches('/').into(), path.strip_prefix(shown).ok()?))
}

fn lists_memory(names: &str) -> bool {
    names.split(',').any(|name| name == "memory")
}

fn text(folder: &Path, name: &str) -> String {
    read_to_string(folder.join(name)).unwrap_or_default()
}

/// The number after the word `name` at the start of a line.
fn field(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        words.next().filter(|&word| word == name).and_then(|_| words.next()?.parse().ok())
    })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    const MACHINE: (&str, &str) = ("proc/meminfo", "MemAvailable: 500 kB\nSwapFree: 0 kB\n");
    const WITH_SWAP: (&str, &str) = ("proc/meminfo", "MemAvailable: 500 kB\nSwapFree: 12 kB\n");
    const UNIFIED: (&str, &str) = (
        "proc/self/mountinfo",
        "22 1 8:1 / / rw - ext4 /dev/sda rw\n30 22 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw\n",
    );

    fn available(files: &[(&str, &str)]) -> u64 {
        let root = tempfile::tempdir().unwrap();
        for (name, contents) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, contents).unwrap();
        }
        available_bytes(root.path())
    }

    #[test]
    fn without_groups_the_machine_is_the_limit() {
        assert_eq!(available(&[WITH_SWAP]), 512 * 1024);
        assert_eq!(available(&[("proc/meminfo", "MemTotal: 900 kB\n")]), u64::MAX);
        assert_eq!(available(&[]), u64::MAX);
    }

    #[test]
    fn the_fullest_of_nested_groups_is_the_limit() {
        let files = [
            MACHINE,
            UNIFIED,
            ("proc/self/cgroup", "0::/slurm/job:7/step\n"),
            ("cg/slurm/memory.max", "9000\n"),
            ("cg/slurm/memory.current", "8000\n"),
            ("cg/slurm/memory.stat", "file 900\nactive_file 100\ninactive_file 200\n"),
            ("cg/slurm/job:7/memory.max", "4000\n"),
            ("cg/slurm/job:7/memory.current", "1000\n"),
            ("cg/slurm/job:7/step/memory.max", "max\n"),
            ("cg/slurm/other/memory.max", "1\n"),
        ];
        assert_eq!(available(&files), 1300);
        let with = |file| available(&[&files[..], &[file]].concat());
        assert_eq!(with(("cg/slurm/memory.max", "max\n")), 3000);
        assert_eq!(with(("cg/slurm/job:7/memory.current", "4001\n")), 0);
        assert_eq!(with(("cg/slurm/memory.stat", "slab 900\nslab_reclaimable 700\n")), 1700);
    }

    #[test]
    fn a_group_may_swap_as_far_as_it_and_the_machine_allow() {
        let with_swap_limit = |limit| {
            available(&[
                WITH_SWAP,
                UNIFIED,
                ("proc/self/cgroup", "0::/\n"),
                ("cg/memory.max", "4000\n"),
                ("cg/memory.swap.max", limit),
                ("cg/memory.swap.current", "100\n"),
            ])
        };
        assert_eq!(["0", "300", "max"].map(with_swap_limit), [4000, 4200, 4000 + 12 * 1024]);
    }

    #[test]
    fn version_one_is_read_through_a_container_s_mount() {
        let files = [
            WITH_SWAP,
            ("proc/self/cgroup", "5:cpu:/elsewhere\n4:blkio,memory:/a\\x2db/job\n0::/\n"),
            (
                "proc/self/mountinfo",
                "31 22 0:27 / /cg/cpu rw - cgroup cgroup rw,cpu\n\
                 32 22 0:28 /a\\134x2db /cg/my\\040memory rw - cgroup cgroup rw,blkio,memory\n",
            ),
            ("cg/my memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("cg/my memory/job/memory.limit_in_bytes", "5000\n"),
            ("cg/my memory/job/memory.usage_in_bytes", "2000\n"),
            ("cg/my memory/job/memory.stat", "inactive_file 1\ntotal_inactive_file 500\n"),
        ];
        let with = |file| available(&[&files[..], &[file]].concat());
        assert_eq!(with(MACHINE), 3500);
        assert_eq!(with(("cg/my memory/memory.memsw.limit_in_bytes", "6000\n")), 6000);
        let slab = ("proc/meminfo", "MemAvailable: 500 kB\nSReclaimable: 1 kB\n");
        let kernel = ("cg/my memory/job/memory.kmem.usage_in_bytes", "1200\n");
        assert_eq!(available(&[&files[..], &[slab, kernel]].concat()), 3500 + 1024);
        let above = ("cg/my memory/memory.stat", "hierarchical_memory_limit 700\n");
        assert_eq!(with(above), 700 + 12 * 1024);
    }
}
