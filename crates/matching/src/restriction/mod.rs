//! Modules as far as the lines of one region can see them. `docs/method.md` has the proofs.

pub(crate) mod band;
pub(crate) mod end;
mod peeling;
mod pruning;
pub(crate) mod region;

use std::sync::{Arc, OnceLock};

use self::band::Band;
pub(crate) use self::peeling::Restrictor;
use crate::module::Pair;

/// A pair that is restricted when it is first asked for, once for all who hold it.
#[derive(Clone)]
pub(crate) enum Restriction {
    Done(Pair),
    Pending(Arc<Pending>),
}

pub(crate) struct Pending {
    parent: Restriction,
    band: Band,
    short: f64,
    unpruned: usize,
    pair: OnceLock<Pair>,
}

impl Restriction {
    /// The same pair for a narrower band. The numbers are those of [`Restrictor::restrict`].
    pub fn within(&self, band: &Band, short: f64, unpruned: usize) -> Self {
        let parent = self.clone();
        let band = band.clone();
        let pair = OnceLock::new();
        Self::Pending(Arc::new(Pending { parent, band, short, unpruned, pair }))
    }

    pub fn get(&self, restrictor: &mut Restrictor) -> &Pair {
        match self {
            Self::Done(pair) => pair,
            Self::Pending(pending) => pending.pair.get_or_init(|| {
                let parents = pending.parent.get(restrictor).each_ref();
                parents.map(|from| {
                    restrictor.restrict(from, &pending.band, pending.short, pending.unpruned).into()
                })
            }),
        }
    }
}
