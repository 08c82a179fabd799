//! Both modules without their bars up to some length, restricted only if a region needs them.

use std::sync::{Arc, OnceLock};

use super::Pair;
use super::band::Band;
use super::restriction::Restrictor;
use crate::larger;
use crate::module::Module;

/// A core from this size on that has stopped shrinking is restricted only at every few cuts.
const TANGLED_CORE: usize = 32;

/// The cuts from one restriction to the next, where not each needs one.
const CUTS_PER_RESTRICTION: u32 = 3;

pub(super) fn core(pair: &[Module; 2]) -> usize {
    pair[0].generators.len() + pair[1].generators.len()
}

#[derive(Clone, Default)]
enum Chain {
    /// The whole modules.
    #[default]
    Whole,
    Ready(Pair),
    Pending(Arc<Link>),
}

struct Link {
    parent: Chain,
    band: Band,
    short: f64,
    pair: OnceLock<Pair>,
}

impl Chain {
    fn get<'a>(&'a self, whole: &'a [Module; 2], restrictor: &mut Restrictor) -> &'a [Module; 2] {
        match self {
            Self::Whole => whole,
            Self::Ready(pair) => pair,
            Self::Pending(link) => link.pair.get_or_init(|| {
                let parents = link.parent.get(whole, restrictor);
                restrictor.restrict_both(parents, &link.band, link.short)
            }),
        }
    }
}

/// Where a branch of the search stands.
pub(super) struct Step<'a> {
    pub band: &'a Band,
    pub cuts: u32,
    pub lower: f64,
}

#[derive(Clone)]
pub(super) struct Tier {
    chain: Chain,
    /// `short` as a share of the lower bound.
    share: f64,
    /// Bars with a half-length up to this may be missing, or be born late.
    pub short: f64,
    /// Whether the last restriction made the cores smaller.
    pub is_shrinking: bool,
}

impl Tier {
    pub fn new(share: f64) -> Self {
        Self { chain: Chain::Whole, share, short: 0.0, is_shrinking: true }
    }

    /// Goes back to the whole modules.
    pub fn restart(&mut self) {
        self.chain = Chain::Whole;
    }

    /// The pair, if this region or one just above it has used it.
    pub fn ready(&self) -> Option<&Pair> {
        if let Chain::Ready(pair) = &self.chain { Some(pair) } else { None }
    }

    /// The pair for the step's band.
    pub fn narrow(
        &mut self,
        step: &Step,
        whole: &[Module; 2],
        restrictor: &mut Restrictor,
    ) -> Pair {
        if let Some(pair) = self.ready()
            && !self.is_shrinking
            && core(pair) >= TANGLED_CORE
            && !step.cuts.is_multiple_of(CUTS_PER_RESTRICTION)
        {
            return Arc::clone(pair);
        }
        self.short = larger(self.short, self.share * step.lower);
        let parents = self.chain.get(whole, restrictor);
        let pair = restrictor.restrict_both(parents, step.band, self.short);
        self.is_shrinking = step.cuts < 8 || 32 * core(&pair) < 31 * core(parents);
        self.chain = Chain::Ready(Arc::clone(&pair));
        pair
    }

    /// Notes the band, so that the regions within it can share one restriction.
    pub fn skip(&mut self, step: &Step) {
        if step.cuts % CUTS_PER_RESTRICTION == 1 {
            self.short = larger(self.short, self.share * step.lower);
            let (parent, band) = (std::mem::take(&mut self.chain), step.band.clone());
            let link = Link { parent, band, short: self.short, pair: OnceLock::new() };
            self.chain = Chain::Pending(Arc::new(link));
        }
    }
}
