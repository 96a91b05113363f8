//! Signals that ask a run to save and stop.
//!
//! `timeout`, `mpirun` and batch systems send theirs more than once, so a second signal must not end the
//! saving. Only a person may: by Ctrl-C at a terminal, a while after the first.

use std::io::{IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A second Ctrl-C sooner than this is an echo of the first, or a key held down.
const DELIBERATE: Duration = Duration::from_secs(1);

pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn on_signals() -> Stop {
        let asked = Arc::new(AtomicBool::new(false));
        #[cfg(unix)]
        for signal in [libc::SIGTERM, libc::SIGHUP, libc::SIGXCPU].into_iter().filter(|&signal| !is_ignored(signal)) {
            _ = signal_hook::flag::register(signal, asked.clone());
        }
        let (flag, mut first) = (asked.clone(), None);
        _ = ctrlc::set_handler(move || {
            let (is_repeat, at_terminal) = (first.is_some(), std::io::stdin().is_terminal());
            flag.store(true, Ordering::Relaxed);
            if at_terminal && first.get_or_insert_with(Instant::now).elapsed() >= DELIBERATE {
                // Files are whole at every moment, so only the work since the last checkpoint is lost.
                std::process::exit(1);
            } else if at_terminal && !is_repeat {
                _ = writeln!(std::io::stderr(), "\nsaving; press Ctrl-C again to stop without it");
            }
        });
        Stop(asked)
    }

    pub fn is_asked(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Under `nohup` a hang-up must stay ignored. Only Linux tells this without `unsafe`.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}
