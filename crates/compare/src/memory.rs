//! The memory of a process together with all that it has started.

use std::fs;
use std::path::Path;
use std::process::Command;

/// The bytes in a megabyte, as limits and tables count them.
pub const MEGABYTE: u64 = 1 << 20;

/// One reading of a process and its descendants, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Memory {
    /// What they hold in RAM now.
    pub resident: u64,
    /// The most that they are known to have held: no less than `resident`, nor than the record of any one of them.
    pub peak: u64,
}

impl Memory {
    /// Reads the process with this id. `None` if it is gone, or the system has neither `/proc` nor `ps`.
    pub fn of_process_tree(root: u32) -> Option<Self> {
        if Path::new("/proc/thread-self/children").exists() { from_proc(root) } else { from_ps(root) }
    }
}

fn from_proc(root: u32) -> Option<Memory> {
    let mut total = Memory::default();
    let mut pending = vec![(root, None)];
    while let Some((process, parent_extent)) = pending.pop() {
        let status = fs::read(format!("/proc/{process}/status")).unwrap_or_default();
        let status = String::from_utf8_lossy(&status);
        let extent = field(&status, "VmPeak:");
        // Until it executes its own program, a child shows its parent's memory.
        if extent != parent_extent {
            total.resident += field(&status, "VmRSS:").unwrap_or(0);
            total.peak = total.peak.max(field(&status, "VmHWM:").unwrap_or(0));
        }
        pending.extend(children(process).into_iter().map(|child| (child, extent)));
    }
    (total.resident > 0).then(|| Memory { peak: total.peak.max(total.resident), ..total })
}

fn field(status: &str, name: &str) -> Option<u64> {
    let kilobytes = status.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?;
    Some(kilobytes.parse::<u64>().ok()? * 1024)
}

fn children(process: u32) -> Vec<u32> {
    let threads = fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
    let lists: String = threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok()).collect();
    lists.split_whitespace().filter_map(|child| child.parse().ok()).collect()
}

fn from_ps(root: u32) -> Option<Memory> {
    let listing = Command::new("ps").args(["-A", "-o", "pid=", "-o", "ppid=", "-o", "rss="]).output().ok()?;
    sum_listing(&String::from_utf8_lossy(&listing.stdout), root.into())
}

/// Sums lines of process, parent and kilobytes.
fn sum_listing(listing: &str, root: u64) -> Option<Memory> {
    let numbers = |line: &str| line.split_whitespace().map_while(|word| word.parse().ok()).collect::<Vec<u64>>();
    let rows: Vec<[u64; 3]> = listing.lines().filter_map(|line| numbers(line).try_into().ok()).collect();
    let mut pending = vec![rows.iter().find(|[process, ..]| *process == root)?];
    let mut resident = 0;
    while let Some([process, _, kilobytes]) = pending.pop() {
        resident += kilobytes * 1024;
        pending.extend(rows.iter().filter(|[child, parent, _]| parent == process && child != process));
    }
    Some(Memory { resident, peak: resident })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_listing_counts_descendants_and_no_others() {
        let listing = "  1 0 1000\n 10 1 3\n 11 10 4\n 12 11 5\n 13 1 2000\n";
        assert_eq!(sum_listing(listing, 10).map(|memory| memory.resident), Some(12 * 1024));
        assert_eq!(sum_listing(listing, 99), None);
    }
}
