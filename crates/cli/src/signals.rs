//! Ctrl-C, SIGTERM and SIGHUP, which all end a run in good order.

use std::time::{Duration, Instant};
use std::{fs, process, thread};

use nix::sys::signal::{SigSet, Signal};

use crate::console::note;
use crate::report::Verdict;

/// The time to finish files and reports. Docker sends SIGKILL after 10 s.
const GRACE: Duration = Duration::from_secs(8);
/// `timeout` and a closing terminal send one request as two signals.
const ECHO: Duration = Duration::from_millis(500);

/// Must come before any thread is started.
pub fn handle() {
    if is_under_nohup() {
        _ = SigSet::from(Signal::SIGHUP).thread_block();
    }
    // A killed tool's children then come to us, and are gone before we exit.
    #[cfg(target_os = "linux")]
    let _ = nix::sys::prctl::set_child_subreaper(true);
    let mut first = None;
    let handled = ctrlc::set_handler(move || {
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            give_up();
        }
        lm12xx_bench::interrupt();
        lm12xx_verilator::stop_tools();
        _ = thread::Builder::new().spawn(|| {
            thread::sleep(GRACE);
            give_up()
        });
    });
    if let Err(error) = handled {
        note!("warning: Ctrl-C will not leave a report: {error}");
    }
}

/// For a run that is stuck, as in a loop of the RTL. Its reports already say that it did not end.
fn give_up() -> ! {
    lm12xx_bench::remove_temporaries();
    process::exit(Verdict::Incomplete as i32)
}

/// Whether SIGHUP, the lowest bit of Linux's mask, is ignored.
fn is_under_nohup() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| mask.chars().last()?.to_digit(16))
        .is_some_and(|digit| digit & 1 == 1)
}
