//! A program and its children as one process group, which ends when a signal ends this process.
//!
//! A group of their own lets them be killed together, but hides them from the terminal's Ctrl-C.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process_group, test_kill_process_group};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use super::GRACE;

pub struct Group {
    /// `None` once the group is no longer ours. The thread that handles a signal never releases the lock,
    /// so the run cannot exit first and report the program's death as a failure.
    leader: Arc<Mutex<Option<Pid>>>,
}

impl Group {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        // Signals are caught from before the start, so that none can leave the program behind.
        let fatal = [SIGINT, SIGTERM, SIGHUP, SIGQUIT].into_iter().filter(|&signal| !is_ignored(signal));
        let mut signals = Signals::new(fatal)?;
        let child = command.process_group(0).spawn()?;
        let leader = Arc::new(Mutex::new(Some(Pid::from_child(&child))));
        let watched = leader.clone();
        std::thread::spawn(move || {
            let Some(signal) = signals.forever().next() else { return };
            let leader = watched.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(leader) = *leader {
                end(leader, Signal::from_named_raw(signal).unwrap_or(Signal::TERM));
            }
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        });
        Ok((child, Self { leader }))
    }

    pub fn kill(&self) {
        if let Some(leader) = *self.leader.lock().unwrap_or_else(PoisonError::into_inner) {
            let _ = kill_process_group(leader, Signal::KILL);
        }
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        *self.leader.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }
}

/// Passes the signal on so that the group can clean up, and kills what is left after `GRACE`.
fn end(leader: Pid, signal: Signal) {
    let _ = kill_process_group(leader, signal);
    let started = Instant::now();
    while test_kill_process_group(leader).is_ok() {
        if started.elapsed() > GRACE {
            let _ = kill_process_group(leader, Signal::KILL);
            return;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// Whether the caller has asked that this signal be ignored, as `nohup` does.
fn is_ignored(signal: i32) -> bool {
    #[cfg(target_os = "linux")]
    if let Ok(status) = procfs::process::Process::myself().and_then(|process| process.status()) {
        return status.sigign >> (signal - 1) & 1 == 1;
    }
    // Where that cannot be seen, `nohup` must still work.
    signal == SIGHUP
}
