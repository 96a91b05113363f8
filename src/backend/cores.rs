//! How many cores a process may use, and its share of them beside the other MPI ranks on its machine.

/// The cores in this process's affinity mask, or fewer under a container's quota.
pub fn available() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// A flag for each core, which is 1 if this process may run on it. Only Linux tells, and elsewhere all are 0.
#[cfg(feature = "mpi")]
pub fn affinity() -> Vec<u8> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    parse_mask(status.lines().find_map(|line| line.strip_prefix("Cpus_allowed:")).unwrap_or_default())
}

/// Linux writes a mask in hexadecimal, with the highest cores first. The flags of every rank have one length.
#[cfg(any(feature = "mpi", test))]
fn parse_mask(text: &str) -> Vec<u8> {
    const MOST_CORES: usize = 8192;
    let digits = text.chars().rev().filter_map(|digit| digit.to_digit(16));
    let flags = digits.flat_map(|digit| [0, 1, 2, 3].map(|bit| (digit >> bit & 1) as u8));
    flags.chain(std::iter::repeat(0)).take(MOST_CORES).collect()
}

/// The threads for rank `own`, given the affinity `masks` of all ranks on its machine and its `available` cores.
///
/// Each core is divided among the ranks that may run on it, so a bound rank keeps all of its own. A quota is the whole
/// container's, so it is divided among all ranks.
#[cfg(any(feature = "mpi", test))]
pub fn share(available: usize, masks: &[&[u8]], own: usize) -> usize {
    let allowed = || (0..masks[own].len()).filter(|&core| masks[own][core] != 0);
    if allowed().count() != available {
        return (available / masks.len()).max(1);
    }
    let part = |core: usize| 1.0 / masks.iter().filter(|mask| mask[core] != 0).count() as f64;
    ((allowed().map(part).sum::<f64>() + 1e-6) as usize).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_fill_a_machine_however_they_are_bound() {
        let threads = |available: usize, masks: &[&str]| {
            let masks: Vec<Vec<u8>> = masks.iter().map(|mask| parse_mask(mask)).collect();
            let masks: Vec<&[u8]> = masks.iter().map(Vec::as_slice).collect();
            (0..masks.len()).map(|own| share(available, &masks, own)).collect::<Vec<_>>()
        };
        // The ranks are bound to their own cores, then to two sockets, and then not at all.
        assert_eq!(threads(32, &["\t00000000,ffffffff", "\tffffffff,00000000"]), [32, 32]);
        assert_eq!(threads(12, &["000fff", "fff000", "000fff", "fff000", "000fff"]), [4, 6, 4, 6, 4]);
        assert_eq!(threads(16, &["ffff"; 4]), [4; 4]);
        // The next three cases are a quota of four cores, no affinity masks, and more ranks than cores.
        assert_eq!(threads(4, &["ffff"; 2]), [2; 2]);
        assert_eq!(threads(8, &[""; 2]), [4; 2]);
        assert_eq!(threads(2, &["3"; 3]), [1; 3]);
    }
}
