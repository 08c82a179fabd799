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
            output::say("interrupted before there was a result");
            std::process::exit(Status::Unfinished as i32);
        }
    });
}

/// What an observer should answer. From the first call on, Ctrl-C is left to the observer.
pub fn poll() -> ControlFlow<()> {
    SEARCHING.store(true, Ordering::SeqCst);
    if INTERRUPTED.load(Ordering::SeqCst) {
        ControlFlow::Break(())
    } else {
        ControlFlow::Continue(())
    }
}
