use std::borrow::Cow;
use std::ops::ControlFlow;

use matchdist_matching::{Options, Presentation, Scale};

use crate::{Framed, Journal};

/// How far a job is, in pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Those that are finished or ruled out.
    pub done: usize,
    /// Those among them that the journal had.
    pub resumed: usize,
    /// All.
    pub total: usize,
}

type Observer<'a> = &'a (dyn Fn(Progress) -> ControlFlow<()> + Sync);

type Data<'a> = &'a (dyn Fn([usize; 2], Scale, f64) -> Option<f64> + Sync);

/// The pairs to compare, and how. Two samples are as far apart as their modules with the same index are at
/// most, and the limits on time and evaluations are for each pair of samples.
#[derive(Clone)]
pub struct Job<'a> {
    pub(crate) framed: Cow<'a, Framed>,
    /// So many samples are compared with the rest. Without it, all are compared with each other.
    pub(crate) queries: Option<usize>,
    pub(crate) options: &'a Options,
    pub(crate) journal: Option<&'a Journal>,
    pub(crate) observer: Option<Observer<'a>>,
    pub(crate) data: Option<Data<'a>>,
    pub(crate) memory_budget: usize,
}

impl Framed {
    /// The job that compares the samples with each other. With `queries`, it compares the first so
    /// many with the rest.
    pub fn job<'a>(&'a self, queries: Option<usize>, options: &'a Options) -> Job<'a> {
        Job::of(Cow::Borrowed(self), queries.map(|count| count.min(self.samples())), options)
    }
}

impl<'a> Job<'a> {
    /// Compares the `modules` with each other, unclipped and in the scale of the `options`.
    pub fn new(modules: &[Presentation], options: &'a Options) -> Self {
        Self::of(Cow::Owned(Framed::unclipped(modules, options.scale)), None, options)
    }

    fn of(framed: Cow<'a, Framed>, queries: Option<usize>, options: &'a Options) -> Self {
        let memory_budget = 1 << 30;
        Self { framed, queries, options, journal: None, observer: None, data: None, memory_budget }
    }

    /// The bytes for work on single modules that is kept for their other partners; by default
    /// 1 GiB. It changes only the speed.
    #[must_use]
    pub fn memory_budget(self, bytes: usize) -> Self {
        Self { memory_budget: bytes, ..self }
    }

    /// Takes finished pairs from `journal`, and adds new ones to it.
    #[must_use]
    pub fn journal(self, journal: &'a Journal) -> Self {
        Self { journal: Some(journal), ..self }
    }

    /// `observer` is called often, from any thread, and can cancel the job.
    #[must_use]
    pub fn observer(self, observer: &'a (dyn Fn(Progress) -> ControlFlow<()> + Sync)) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// `ask` bounds the distance of two modules, as in
    /// [`matching_distance_with`](matchdist_matching::matching_distance_with). It first gets their
    /// indices among the [framed modules](Framed::modules).
    #[must_use]
    pub fn informed(self, ask: &'a (dyn Fn([usize; 2], Scale, f64) -> Option<f64> + Sync)) -> Self {
        Self { data: Some(ask), ..self }
    }

    /// The numbers of samples among the queries, and among those that they are compared with.
    pub(crate) fn shape(&self) -> [usize; 2] {
        let samples = self.framed.samples();
        self.queries.map_or([samples; 2], |queries| [queries, samples - queries])
    }
}
