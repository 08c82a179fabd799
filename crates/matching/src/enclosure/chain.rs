//! The true modules of a region, which are restricted only if it or a region within it needs them.

use std::sync::{Arc, OnceLock};

use super::Pair;
use super::band::Band;
use super::restriction::Restrictor;
use crate::module::Module;

#[derive(Clone, Default)]
pub(super) enum Chain {
    /// The whole modules.
    #[default]
    Whole,
    Ready(Pair),
    Pending(Arc<Link>),
}

pub(super) struct Link {
    parent: Chain,
    band: Band,
    /// The half-length up to which bars go into the reserve.
    short: f64,
    pair: OnceLock<Pair>,
}

impl Chain {
    /// The same modules in a narrower band, without doing the work yet.
    pub fn then(self, band: Band, short: f64) -> Self {
        Self::Pending(Arc::new(Link { parent: self, band, short, pair: OnceLock::new() }))
    }

    pub fn get<'a>(
        &'a self,
        whole: &'a [Module; 2],
        restrictor: &mut Restrictor,
    ) -> &'a [Module; 2] {
        match self {
            Self::Whole => whole,
            Self::Ready(pair) => pair,
            Self::Pending(link) => link.pair.get_or_init(|| {
                let parents = link.parent.get(whole, restrictor);
                restrictor.restrict_both(parents, &link.band, link.short)
            }),
        }
    }

    /// What the chain keeps alive for certain.
    pub fn ready(&self) -> Option<&Pair> {
        if let Self::Ready(pair) = self { Some(pair) } else { None }
    }
}
