//! Ctrl-C asks a running search to return what it has. At any other time it ends the program.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Status, output};

static SEARCHING: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub fn install() {
    // Without a handler Ctrl-C still ends the program, which is all that can be done then.
    _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::SeqCst) || !SEARCHING.load(Ordering::SeqCst) {
            output::say("interrupted");
            std::process::exit(Status::Unfinished as i32);
        }
    });
}

/// Runs a search. After it, Ctrl-C ends the program again.
pub fn during<T>(search: impl FnOnce() -> T) -> T {
    let result = search();
    SEARCHING.store(false, Ordering::SeqCst);
    result
}

/// What an observer should answer [`during`] a search. From the first call on, Ctrl-C is left to the observer.
pub fn poll() -> ControlFlow<()> {
    SEARCHING.store(true, Ordering::SeqCst);
    if INTERRUPTED.load(Ordering::SeqCst) {
        ControlFlow::Break(())
    } else {
        ControlFlow::Continue(())
    }
}
