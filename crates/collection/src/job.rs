use std::ops::ControlFlow;

use matchdist_matching::{Options, Presentation, Scale};
use matchdist_three::{self as three, Triple};

use crate::module::Modules;
use crate::{Error, Factors, Journal};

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

/// The pairs to compare, and how.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub(crate) queries: Modules<'a>,
    pub(crate) against: Option<Modules<'a>>,
    pub(crate) factors: Factors,
    pub(crate) options: &'a Options,
    pub(crate) journal: Option<&'a Journal>,
    pub(crate) observer: Option<Observer<'a>>,
    pub(crate) data: Option<Data<'a>>,
    pub(crate) group: usize,
    pub(crate) memory_budget: usize,
}

impl<'a> Job<'a> {
    /// Compares the `queries` with each other.
    pub fn new(queries: &'a [Presentation], options: &'a Options) -> Self {
        Self::of(Modules::Two(queries), None, Factors::Two(options.scale), options)
    }

    pub(crate) fn of(
        queries: Modules<'a>,
        against: Option<Modules<'a>>,
        factors: Factors,
        options: &'a Options,
    ) -> Self {
        Self {
            queries,
            against,
            factors,
            options,
            journal: None,
            observer: None,
            data: None,
            group: 1,
            memory_budget: 1 << 30,
        }
    }

    /// For modules with three parameters, which are multiplied by `factors`. The `queries` are compared
    /// with those `against`, or else with each other. Such a job gives no neighbours.
    pub fn of_three(
        queries: &'a [three::Module],
        against: Option<&'a [three::Module]>,
        factors: Triple,
        options: &'a Options,
    ) -> Self {
        let against = against.map(Modules::Three);
        Self::of(Modules::Three(queries), against, Factors::Three(factors), options)
    }

    /// Compares the queries with `others` instead.
    #[must_use]
    pub fn against(self, others: &'a [Presentation]) -> Self {
        Self { against: Some(Modules::Two(others)), ..self }
    }

    /// Takes every `size` modules in a row as one sample, such as its homology in several
    /// dimensions. Two samples are as far apart as their modules in the same place are at most.
    #[must_use]
    pub fn in_groups(self, size: usize) -> Self {
        Self { group: size, ..self }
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
    /// [`matching_distance_informed`](matchdist_matching::matching_distance_informed). It first gets their
    /// places among the queries, after which any others are counted on.
    #[must_use]
    pub fn informed(self, ask: &'a (dyn Fn([usize; 2], Scale, f64) -> Option<f64> + Sync)) -> Self {
        Self { data: Some(ask), ..self }
    }

    /// The numbers of samples among the queries, and among those that they are compared with.
    pub(crate) fn shape(&self) -> Result<[usize; 2], Error> {
        let sides = [self.queries, self.against.unwrap_or(self.queries)].map(Modules::len);
        if self.group == 0 || sides.iter().any(|modules| !modules.is_multiple_of(self.group)) {
            return Err(Error::IncompleteGroup);
        }
        Ok(sides.map(|modules| modules / self.group))
    }
}
