//! Signals that ask a run to save and stop.
//!
//! `timeout`, `mpirun` and batch systems send theirs more than once, so a second signal must not end the
//! saving. Only a person may: by Ctrl-C at a terminal, a while after the first.

use std::io::{IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A second Ctrl-C sooner than this is a duplicate of the first, or a key held down.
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
        #[cfg(windows)]
        console::on_close(asked.clone());
        Stop(asked)
    }

    pub fn is_asked(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Whether the process was started with a signal ignored, as `nohup` does for a hang-up. It must then stay ignored.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only writes the present one into it.
    unsafe {
        let mut present: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut present) == 0 && present.sa_sigaction == libc::SIG_IGN
    }
}

/// A handler for the closing of the console. Windows ends the process as soon as that handler returns, and
/// the handler of `ctrlc` returns at once.
#[cfg(windows)]
#[allow(unsafe_code)]
mod console {
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::sync::{Arc, OnceLock};
    use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
    use windows_sys::core::BOOL;

    static ASKED: OnceLock<Arc<AtomicBool>> = OnceLock::new();

    /// Blocks its own thread, so the run can save until it exits, or until Windows ends it about five seconds later.
    extern "system" fn handle(event: u32) -> BOOL {
        let Some(asked) = ASKED.get().filter(|_| ![CTRL_C_EVENT, CTRL_BREAK_EVENT].contains(&event)) else { return 0 };
        asked.store(true, Ordering::Relaxed);
        loop {
            std::thread::park();
        }
    }

    /// Call this after `ctrlc::set_handler`, since Windows tries the latest handler first.
    pub fn on_close(asked: Arc<AtomicBool>) {
        if ASKED.set(asked).is_ok() {
            // SAFETY: the handler has the required signature, does not unwind, and lives as long as the process.
            unsafe { SetConsoleCtrlHandler(Some(handle), 1) };
        }
    }
}
