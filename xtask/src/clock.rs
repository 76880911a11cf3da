//! The two ways to tell the time.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use nix::time::ClockId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    Wall,
    /// User and system time of this thread and of finished child processes. Other work disturbs it less.
    Cpu,
}

impl Clock {
    /// Seconds since an arbitrary moment.
    pub fn now(self) -> f64 {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        if self == Self::Wall {
            return START.elapsed().as_secs_f64();
        }
        let own = ClockId::CLOCK_THREAD_CPUTIME_ID.now().expect("the clock exists");
        let children = getrusage(UsageWho::RUSAGE_CHILDREN).expect("the request is valid");
        let microseconds = (children.user_time() + children.system_time()).num_microseconds();
        Duration::from(own).as_secs_f64() + microseconds as f64 / 1e6
    }

    /// A test of whether `seconds` have passed from now.
    pub fn deadline(self, seconds: f64) -> impl Fn() -> bool {
        let end = self.now() + seconds;
        move || self.now() > end
    }

    /// The seconds after which work is not repeated. `xtask/peers/timing.py` has the same rule.
    pub fn budget(self) -> f64 {
        match self {
            Self::Wall => 6.0,
            Self::Cpu => 1.0,
        }
    }

    pub fn method(self) -> &'static str {
        match self {
            Self::Wall => {
                "Times are wall-clock and on one thread unless stated: the least of three or more runs, or of as many as fit six seconds."
            }
            Self::Cpu => {
                "Times are CPU time, user and system, on one thread: the least of three or more runs, or of as many as fit one second."
            }
        }
    }
}
