//! How much memory a job may take. Running out ends a process with no message, so each job asks first.

use crate::error::{Error, Result};
use crate::text::significant;
use std::fs::read_to_string;
use std::path::Path;

/// The peak bytes for each cell while a mesh is read or made, checked and drawn.
const MESHING_BYTES: usize = 200;
/// The bytes that the smallest job takes, for its threads and buffers.
const LEAST_BYTES: u64 = 16 << 20;

/// The bytes that one of the system's limits leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Room {
    bytes: u64,
    limit: &'static str,
}

/// The memory that was free when a job began, and what the job takes for each cell.
#[derive(Clone, Copy)]
pub struct Budget {
    /// The free memory, which is known only on Linux. Other systems page to disk rather than end the process.
    room: Option<Room>,
    fixed_bytes: u64,
    bytes_per_cell: usize,
    remedy: &'static str,
}

impl Budget {
    /// The budget for meshing, when this many `processes` share the machine's memory.
    pub fn new(processes: usize) -> Budget {
        Budget {
            room: room(Path::new("/"), processes as u64),
            fixed_bytes: LEAST_BYTES,
            bytes_per_cell: MESHING_BYTES,
            remedy: "use fewer cells",
        }
    }

    /// A budget with the same free memory, for a job that goes on past the meshing.
    pub fn for_job(self, fixed_bytes: u64, bytes_per_cell: usize, remedy: &'static str) -> Budget {
        Budget {
            fixed_bytes: LEAST_BYTES + fixed_bytes,
            bytes_per_cell: bytes_per_cell.max(MESHING_BYTES),
            remedy,
            ..self
        }
    }

    pub fn free_bytes(&self) -> u64 {
        self.room.map_or(u64::MAX, |room| room.bytes)
    }

    fn most_cells(&self) -> usize {
        (self.free_bytes().saturating_sub(self.fixed_bytes) / self.bytes_per_cell as u64) as usize
    }

    pub fn admit(&self, cells: usize) -> Result<()> {
        if cells <= self.most_cells() {
            return Ok(());
        }
        let needed = (self.fixed_bytes + cells as u64 * self.bytes_per_cell as u64) >> 20;
        Err(self.refusal(&format!("about {} cells need {needed} MiB of memory", significant(cells as f64, 2))))
    }

    /// The error for a job that is too large. `need` is a sentence that says what would not fit.
    pub fn refusal(&self, need: &str) -> Error {
        let Room { bytes, limit } = self.room.unwrap_or(Room { bytes: 0, limit: "" });
        Error::other(format!("{need}, and {} MiB are free {limit}", bytes >> 20))
            .help(format!("about {} cells would fit", significant(self.most_cells() as f64, 2)))
            .help(self.remedy)
    }
}

/// The number after `key` at the start of a line. An unlimited value is a word, and so gives none.
fn entry(file: &Path, key: &str) -> Option<u64> {
    read_to_string(file).ok()?.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok())
}

/// The tightest of the limits that the files under `root` tell of.
fn room(root: &Path, processes: u64) -> Option<Room> {
    let kibibytes = |file: &str, key: &str| entry(&root.join(file), key).map(|count| count << 10);
    let machine = kibibytes("proc/meminfo", "MemAvailable:")
        .map(|free| free + kibibytes("proc/meminfo", "SwapFree:").unwrap_or(0));
    let process = |limit: &str, used: &str| {
        Some(entry(&root.join("proc/self/limits"), limit)?.saturating_sub(kibibytes("proc/self/status", used)?))
    };
    [
        (machine.map(|bytes| bytes / processes), "on this machine"),
        (control_group_room(root).map(|bytes| bytes / processes), "under the container's or the batch job's limit"),
        (process("Max address space", "VmSize:"), "under ulimit -v"),
        (process("Max data size", "VmData:"), "under ulimit -d"),
    ]
    .into_iter()
    .filter_map(|(bytes, limit)| Some(Room { bytes: bytes?, limit }))
    .min()
}

/// The least memory that this process's control group, or any above it, leaves. Cached files count as free, since the
/// kernel reclaims them.
fn control_group_room(root: &Path) -> Option<u64> {
    let groups = read_to_string(root.join("proc/self/cgroup")).ok()?;
    let room = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, [limit, used, prefix]) = match controllers {
            "" => ("sys/fs/cgroup", ["memory.max", "memory.current", ""]),
            "memory" => ("sys/fs/cgroup/memory", ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_"]),
            _ => return None,
        };
        let left = |group: &Path| {
            let folder = root.join(mount).join(group);
            let cached = |kind: &str| entry(&folder.join("memory.stat"), &format!("{prefix}{kind} ")).unwrap_or(0);
            let held = entry(&folder.join(used), "")?.saturating_sub(cached("active_file") + cached("inactive_file"));
            Some(entry(&folder.join(limit), "")?.saturating_sub(held))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(left).min()
    };
    groups.lines().filter_map(room).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room_with(files: &[(&str, &str)], processes: u64) -> Option<(u64, &'static str)> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in [("proc/meminfo", "MemAvailable: 8 kB\nSwapFree: 2 kB\n")].iter().chain(files) {
            std::fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
            std::fs::write(root.path().join(name), text).unwrap();
        }
        room(root.path(), processes).map(|room| (room.bytes, room.limit))
    }

    #[test]
    fn the_tightest_limit_decides_and_cached_files_count_as_free() {
        assert_eq!(room_with(&[], 2), Some((5120, "on this machine")));
        let version_2 = [
            ("proc/self/cgroup", "0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/step/memory.current", "100\n"),
            ("sys/fs/cgroup/job/memory.max", "5000\n"),
            ("sys/fs/cgroup/job/memory.current", "3000\n"),
            ("sys/fs/cgroup/job/memory.stat", "anon 2000\ninactive_file 600\nactive_file 400\n"),
        ];
        assert_eq!(room_with(&version_2, 1).unwrap().0, 3000);
        // Inside a container, the group's own files lie at the top of the mount.
        let version_1 = [
            ("proc/self/cgroup", "5:cpu:/\n4:memory:/docker/abc\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "4000\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "1500\n"),
        ];
        assert_eq!(room_with(&version_1, 1).unwrap().0, 2500);
        let limits = [
            ("proc/self/limits", "Max data size  unlimited  unlimited  bytes\nMax address space  4096  8192  bytes\n"),
            ("proc/self/status", "VmSize:  1 kB\nVmData:  1 kB\n"),
        ];
        assert_eq!(room_with(&limits, 4), Some((2560, "on this machine")));
        assert_eq!(room_with(&limits, 1), Some((3072, "under ulimit -v")));
    }
}
