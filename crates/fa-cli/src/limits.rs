//! The values of the limit flags, and the memory limit when none is given.
//!
//! The default is three quarters of what the process can take without swapping or being
//! killed: the least of the machine's available memory, its control groups' limits and its
//! own address-space limit. The last quarter is for what no budget counts.

use std::fs;
use std::path::Path;
use std::time::Duration;

/// Taken as available where the system does not say.
const ASSUMED_MEMORY: u64 = 4 << 30;

/// Parses `512M`, `1.5G`, `4GiB` or a number of bytes. Units are powers of 1024.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let upper = text.trim().to_ascii_uppercase();
    let (number, unit) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let shift = match unit {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    match (number.trim().parse::<f64>(), shift) {
        (Ok(number), Some(shift)) if number > 0.0 => Ok((number * (1u64 << shift) as f64) as usize),
        _ => Err("expected a size such as 512M or 4G".into()),
    }
}

/// Parses a positive number of seconds, such as `30` or `0.5`.
pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse::<f64>().ok();
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| "expected a positive number of seconds, such as 30 or 0.5".into())
}

/// The memory limit without `--max-memory`, a whole number of megabytes.
pub fn default_memory() -> usize {
    let room = room(|path| fs::read_to_string(path).ok());
    usize::try_from((room / 4 * 3) >> 20 << 20).unwrap_or(usize::MAX / 2).max(16 << 20)
}

fn room(read: impl Fn(&Path) -> Option<String>) -> u64 {
    let field = |file: &str, label: &str| -> Option<u64> {
        read(Path::new(file))?.split_once(label)?.1.split_whitespace().next()?.parse().ok()
    };
    let mut room = field("/proc/meminfo", "MemAvailable:").map_or(ASSUMED_MEMORY, |kb| kb << 10);
    room = room.min(field("/proc/self/limits", "Max address space").unwrap_or(u64::MAX));
    for line in read(Path::new("/proc/self/cgroup")).unwrap_or_default().lines() {
        let (mount, file, group) = match *line.splitn(3, ':').collect::<Vec<_>>() {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        // A limit on any enclosing group binds too.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let limit = read(&Path::new(mount).join(group).join(file));
            room = room.min(limit.and_then(|text| text.trim().parse().ok()).unwrap_or(u64::MAX));
        }
    }
    room
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_and_times_as_people_type_them() {
        for (text, bytes) in [("512M", 512 << 20), ("1.5g", 3 << 29), ("2 KiB", 2048), ("7", 7)] {
            assert_eq!(parse_size(text), Ok(bytes));
        }
        for text in ["", "M", "0", "-1G", "12X", "1,5G", "nan"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
        assert_eq!(parse_seconds("0.5"), Ok(Duration::from_millis(500)));
        for text in ["", "0", "-1", "inf", "1e99"] {
            assert!(parse_seconds(text).is_err(), "{text}");
        }
    }

    #[test]
    fn the_tightest_limit_wins() {
        let with = |files: &[(&str, &str)]| {
            room(|path| Some(files.iter().find(|file| Path::new(file.0) == path)?.1.to_owned()))
        };
        let machine = ("/proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:   8000 kB\n");
        assert_eq!(with(&[]), ASSUMED_MEMORY);
        assert_eq!(with(&[machine]), 8000 << 10);
        let unified = ("/proc/self/cgroup", "0::/a/b\n");
        let own = ("/sys/fs/cgroup/a/b/memory.max", "max\n");
        assert_eq!(with(&[machine, unified, own, ("/sys/fs/cgroup/a/memory.max", "500\n")]), 500);
        let legacy = ("/proc/self/cgroup", "5:cpu:/\n4:memory:/docker/x\n");
        let root = ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "600\n");
        assert_eq!(with(&[machine, legacy, root]), 600);
        assert_eq!(with(&[machine, ("/proc/self/limits", "Max address space 700 900 bytes")]), 700);
    }
}
