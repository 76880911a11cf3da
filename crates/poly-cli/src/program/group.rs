//! A program and its children as one process group, which ends when a signal ends this process.
//!
//! A group of their own lets them be killed together, but hides them from the terminal's Ctrl-C.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use rustix::process::{
    Pid, Signal, WaitId, WaitIdOptions, kill_process_group, test_kill_process_group, waitid,
};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTTIN, SIGTTOU};
use signal_hook::iterator::Signals;

use super::{GRACE, lock};

/// The leaders of our groups, once signals are caught. The thread that handles a signal never releases the lock, so
/// the run can neither start another program nor exit first and report a program's death as a failure.
static LEADERS: Mutex<Option<Vec<Pid>>> = Mutex::new(None);

pub struct Group {
    leader: Pid,
}

impl Group {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        let mut leaders = lock(&LEADERS);
        // Signals are caught from before the start, so that none can leave the program behind.
        if leaders.is_none() {
            catch_signals()?;
        }
        let leaders = leaders.get_or_insert_default();
        let child = command.process_group(0).spawn()?;
        let leader = Pid::from_child(&child);
        leaders.push(leader);
        Ok((child, Self { leader }))
    }

    /// Whether the terminal has stopped the group for using it from the background.
    pub fn waits_for_terminal(&self) -> bool {
        let options = WaitIdOptions::STOPPED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        let status = waitid(WaitId::Pid(self.leader), options).ok().flatten();
        matches!(status.and_then(|status| status.stopping_signal()), Some(SIGTTIN | SIGTTOU))
    }

    pub fn kill(&self) {
        let _not_during_a_signal = lock(&LEADERS);
        let _ = kill_process_group(self.leader, Signal::KILL);
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        lock(&LEADERS).iter_mut().for_each(|leaders| leaders.retain(|&leader| leader != self.leader));
    }
}

fn catch_signals() -> io::Result<()> {
    let fatal = [SIGINT, SIGTERM, SIGHUP, SIGQUIT].into_iter().filter(|&signal| !is_ignored(signal));
    let mut signals = Signals::new(fatal)?;
    std::thread::spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        let leaders = lock(&LEADERS);
        end(leaders.as_deref().unwrap_or_default(), Signal::from_named_raw(signal).unwrap_or(Signal::TERM));
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    });
    Ok(())
}

/// Passes the signal on so that the groups can clean up, and kills what is left after `GRACE`.
fn end(leaders: &[Pid], signal: Signal) {
    let alive = || leaders.iter().copied().filter(|&leader| test_kill_process_group(leader).is_ok());
    alive().for_each(|leader| _ = kill_process_group(leader, signal));
    let started = Instant::now();
    while alive().next().is_some() && started.elapsed() <= GRACE {
        std::thread::sleep(Duration::from_millis(1));
    }
    alive().for_each(|leader| _ = kill_process_group(leader, Signal::KILL));
}

/// Whether the caller has asked that this signal be ignored, as `nohup` does.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // Where that cannot be seen, `nohup` must still work.
    mask.map_or(signal == SIGHUP, |mask| mask >> (signal - 1) & 1 == 1)
}
