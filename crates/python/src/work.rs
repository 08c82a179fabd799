//! Runs a computation without the GIL, while this thread watches for Ctrl-C.
//!
//! Each call has a pool of threads to itself. So a call from a callback waits for no other, and a
//! pool whose work is abandoned can be told to stop as a whole.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use matchdist_sparse::interrupt::abandon_thread_on;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const MOST_THREADS: usize = 1024;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Tells a computation that nobody waits for it any more.
#[derive(Clone, Default)]
pub struct Abandoned(Arc<AtomicBool>);

impl Abandoned {
    pub fn poll(&self) -> ControlFlow<()> {
        if self.0.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

struct Pool {
    threads: ThreadPool,
    abandoned: Abandoned,
}

struct Pools {
    process: u32,
    idle: Vec<Pool>,
    busy: usize,
    cores: usize,
}

/// Only with the GIL, so that no fork finds it locked.
fn pools(_: Python<'_>) -> MutexGuard<'static, Pools> {
    static POOLS: Mutex<Pools> =
        Mutex::new(Pools { process: 0, idle: Vec::new(), busy: 0, cores: 1 });
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if pools.process != std::process::id() {
        // joblib and Dask limit their worker processes through the second of these.
        let limit = |name| std::env::var(name).ok()?.parse().ok();
        let asked = ["RAYON_NUM_THREADS", "OMP_NUM_THREADS"].into_iter().find_map(limit);
        let cores = asked.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
        let fresh = Pools { process: std::process::id(), idle: Vec::new(), busy: 0, cores };
        // A forked child inherits the pools but not their threads.
        std::mem::forget(std::mem::replace(&mut *pools, fresh));
    }
    pools
}

/// The threads that this process may use.
#[pyfunction]
pub fn cores(py: Python<'_>) -> usize {
    pools(py).cores
}

impl Pools {
    /// Calls from several threads share the cores, unless they ask for a number.
    fn take(&mut self, threads: Option<usize>) -> PyResult<Pool> {
        let count = threads.unwrap_or((self.cores / (self.busy + 1).next_power_of_two()).max(1));
        let count = count.min(MOST_THREADS);
        let found = self.idle.iter().position(|pool| pool.threads.current_num_threads() == count);
        let pool = found.map_or_else(|| Pool::new(count), |place| Ok(self.idle.remove(place)))?;
        self.busy += 1;
        Ok(pool)
    }

    fn give_back(&mut self, pool: Pool) {
        self.busy = self.busy.saturating_sub(1);
        if pool.abandoned.poll().is_continue() {
            self.idle.push(pool);
        }
        self.idle.drain(..self.idle.len().saturating_sub(self.cores + 1));
    }
}

impl Pool {
    fn new(count: usize) -> PyResult<Self> {
        let abandoned = Abandoned::default();
        let flag = Arc::clone(&abandoned.0);
        let builder = ThreadPoolBuilder::new()
            .num_threads(count)
            .start_handler(move |_| abandon_thread_on(Arc::clone(&flag)));
        let threads =
            builder.build().map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
        Ok(Self { threads, abandoned })
    }
}

enum Message<T> {
    Progress(usize, usize),
    Done(PyResult<T>),
}

/// Hands the numbers of finished and of all items to the waiting thread.
pub struct Reporter<T>(Sender<Message<T>>);

impl<T> Reporter<T> {
    pub fn report(&self, done: usize, total: usize) {
        _ = self.0.send(Message::Progress(done, total));
    }
}

/// What the waiting thread does besides looking for Ctrl-C.
#[derive(Default)]
pub struct Watch {
    pub report: Option<Py<PyAny>>,
    /// The work is given up once this file exists, which reaches other processes too.
    pub stop_file: Option<PathBuf>,
}

impl Watch {
    fn check(&self) -> PyResult<()> {
        if self.stop_file.as_ref().is_some_and(|file| file.exists()) {
            return Err(PyRuntimeError::new_err("the caller no longer waits for this block"));
        }
        Python::attach(|py| py.check_signals())
    }
}

/// On Ctrl-C this returns at once, and the work stops at its next checkpoint.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Abandoned) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    run_watched(py, threads, &Watch::default(), |abandoned, _| work(abandoned))
}

pub fn run_watched<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    watch: &Watch,
    work: impl FnOnce(&Abandoned, &Reporter<T>) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    watch.check()?;
    let pool = pools(py).take(threads)?;
    let (sender, receiver) = channel();
    let flag = pool.abandoned.clone();
    let reporter = Reporter(sender);
    pool.threads.spawn(move || {
        // An unwinding that reached the pool would abort the interpreter.
        if let Ok(result) = catch_unwind(AssertUnwindSafe(|| work(&flag, &reporter))) {
            _ = reporter.0.send(Message::Done(result));
        }
    });
    let ended = py.detach(move || {
        let mut due = Instant::now() + SIGNAL_INTERVAL;
        loop {
            match (receiver.recv_timeout(SIGNAL_INTERVAL), &watch.report) {
                (Ok(Message::Done(result)), _) => return Ok(result),
                (Ok(Message::Progress(done, total)), Some(report)) => {
                    Python::attach(|py| report.call1(py, (done, total)).map(drop))?;
                }
                (Err(RecvTimeoutError::Disconnected), _) => {
                    return Err(PyRuntimeError::new_err("matchdist failed internally"));
                }
                _ => {}
            }
            if Instant::now() >= due {
                watch.check()?;
                due = Instant::now() + SIGNAL_INTERVAL;
            }
        }
    });
    pool.abandoned.0.store(ended.is_err(), Ordering::Relaxed);
    pools(py).give_back(pool);
    ended?
}
