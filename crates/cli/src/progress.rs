//! Shows on a terminal that inputs are being built, once that takes a while.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use matchdist_input::Progress;

use crate::output::StatusLine;

const DELAY: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(100);

/// Runs `work`, which counts the inputs that it has finished.
pub fn while_building<T>(
    inputs: usize,
    sweeps: &Progress,
    work: impl FnOnce(&AtomicUsize) -> T,
) -> T {
    let done = &AtomicUsize::new(0);
    let start = Instant::now();
    if !std::io::stderr().is_terminal() {
        return work(done);
    }
    std::thread::scope(|scope| {
        let (_running, ended) = channel::<()>();
        scope.spawn(move || {
            let mut line = StatusLine::new();
            let mut wait = DELAY;
            while ended.recv_timeout(std::mem::replace(&mut wait, INTERVAL))
                == Err(RecvTimeoutError::Timeout)
            {
                let done = done.load(Ordering::Relaxed);
                let seconds = start.elapsed().as_secs_f64();
                let swept = sweeps
                    .swept()
                    .map(|share| format!(" {:.0}% of the edges swept,", 100.0 * share));
                let swept = swept.unwrap_or_default();
                line.show(|| {
                    format!("building modules: {done} of {inputs} done,{swept} {seconds:.1} s")
                });
            }
        });
        work(done)
    })
}
