//! Ends long computations early, without a result to check in each of their loops.
//!
//! A loop calls [`checkpoint`], which unwinds the stack if its thread has been told to stop or
//! its time is up. No panic hook runs. Where panics abort, nothing is interrupted.

use std::cell::{Cell, OnceCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// The cheap steps from one look to the next.
const STEPS: usize = 1 << 10;

thread_local! {
    static ABANDONED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
}

struct TimeIsUp;

fn is_past(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}

/// `None` if the deadline passes first. Buffers that `work` used must then be dropped. It must not
/// wait for a rayon pool, whose other tasks would inherit the deadline.
pub fn until<T>(deadline: Option<Instant>, work: impl FnOnce() -> T) -> Option<T> {
    let mut work = Some(work);
    let mut result = None;
    run_until(deadline, &mut || result = work.take().map(|work| work()));
    result
}

fn run_until(deadline: Option<Instant>, work: &mut dyn FnMut()) {
    if deadline.is_none() {
        return work();
    } else if is_past(deadline) {
        return;
    }
    let outer = DEADLINE.replace(deadline);
    let result = catch_unwind(AssertUnwindSafe(work));
    DEADLINE.set(outer);
    if let Err(cause) = result
        && !cause.is::<TimeIsUp>()
    {
        resume_unwind(cause);
    }
}

/// Once `flag` is set, this thread unwinds at each checkpoint. The caller must catch that.
pub fn abandon_thread_on(flag: Arc<AtomicBool>) {
    ABANDONED.with(|slot| _ = slot.set(flag));
}

/// For loops whose steps take a microsecond or more.
pub fn checkpoint() {
    let is_set = |flag: &Arc<AtomicBool>| flag.load(Ordering::Relaxed);
    if cfg!(panic = "unwind") && ABANDONED.with(|slot| slot.get().is_some_and(is_set)) {
        resume_unwind(Box::new(()));
    } else if cfg!(panic = "unwind") && is_past(DEADLINE.get()) {
        resume_unwind(Box::new(TimeIsUp));
    }
}

/// For loops with cheap steps, which count up.
#[inline]
pub fn checkpoint_at(step: usize) {
    if step % STEPS == STEPS - 1 {
        checkpoint();
    }
}
