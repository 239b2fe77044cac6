//! Shows on a terminal that long work is still going on.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::status::report;

/// Runs `work`, which must print nothing. From its first second on, one line counts the seconds.
pub(crate) fn showing<T>(activity: &str, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (running, stopped) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            let mut line = String::new();
            for seconds in 1_u32.. {
                if stopped.recv_timeout(Duration::from_secs(1)) != Err(RecvTimeoutError::Timeout) {
                    break;
                }
                line = format!("{activity}: {seconds} s");
                report(format!("\r{line}"));
            }
            if !line.is_empty() {
                report(format!("\r{}\r", " ".repeat(line.len())));
            }
        });
        let _running = running;
        work()
    })
}
