//! Ends long computations early, without a result to check in each of their loops.
//!
//! A loop calls [`checkpoint`], which unwinds the stack if its thread has been told to stop. No
//! panic hook runs. Where panics abort, nothing is interrupted.

use std::cell::OnceCell;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The cheap steps from one look to the next.
const STEPS: usize = 1 << 10;

thread_local! {
    static ABANDONED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Once `flag` is set, this thread unwinds at each checkpoint. The caller must catch that.
pub fn abandon_thread_on(flag: Arc<AtomicBool>) {
    ABANDONED.with(|own| _ = own.set(flag));
}

/// For loops whose steps take a microsecond or more.
pub fn checkpoint() {
    let is_set = |flag: &Arc<AtomicBool>| flag.load(Ordering::Relaxed);
    if cfg!(panic = "unwind") && ABANDONED.with(|own| own.get().is_some_and(is_set)) {
        resume_unwind(Box::new(()));
    }
}

/// For loops with cheap steps, which count up.
#[inline]
pub fn checkpoint_at(step: usize) {
    if step % STEPS == STEPS - 1 {
        checkpoint();
    }
}
