//! Runs a computation without the GIL, while this thread watches for Ctrl-C.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Tells a computation that nobody waits for it any more.
#[derive(Clone, Default)]
pub struct Abandoned(Arc<AtomicBool>);

impl Abandoned {
    /// The error is never seen.
    pub fn check(&self) -> PyResult<()> {
        self.poll().continue_value().ok_or_else(|| PyRuntimeError::new_err("abandoned"))
    }

    pub fn poll(&self) -> ControlFlow<()> {
        if self.0.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// A forked child inherits a pool but not its threads, so rayon's global pool would hang there.
static POOL_OF_PROCESS: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);

fn new_pool(threads: usize) -> PyResult<ThreadPool> {
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .map_err(|error| PyRuntimeError::new_err(error.to_string()))
}

fn shared_pool() -> PyResult<&'static ThreadPool> {
    let mut slot = POOL_OF_PROCESS.lock().unwrap_or_else(PoisonError::into_inner);
    match *slot {
        Some((process, pool)) if process == std::process::id() => Ok(pool),
        _ => Ok(slot.insert((std::process::id(), Box::leak(Box::new(new_pool(0)?)))).1),
    }
}

/// On Ctrl-C this returns at once. Work that does not poll finishes unseen.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Abandoned) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (abandoned, (sender, receiver)) = (Abandoned::default(), channel());
    let own_pool = threads.map(new_pool).transpose()?;
    let flag = abandoned.clone();
    own_pool.as_ref().map_or_else(|| shared_pool(), Ok)?.spawn(move || {
        // A panic that reached the pool would abort the interpreter.
        if let Ok(result) = catch_unwind(AssertUnwindSafe(|| work(&flag))) {
            _ = sender.send(result);
        }
    });
    py.detach(move || {
        loop {
            match receiver.recv_timeout(SIGNAL_INTERVAL) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("matchdist failed internally"));
                }
                Err(RecvTimeoutError::Timeout) => {
                    Python::attach(|py| py.check_signals())
                        .inspect_err(|_| abandoned.0.store(true, Ordering::Relaxed))?;
                }
            }
        }
    })
}
