//! Both modules without their bars up to some length, restricted only if a region needs them.

use std::sync::{Arc, OnceLock};

use super::band::Band;
use super::kept::Rung;
use super::restriction::Restrictor;
use super::tree::Node;
use super::twins::without_twins;
use crate::module::Pair;
use crate::{Comparison, larger};

/// A core from this size on that has stopped shrinking is restricted only at every few cuts.
const TANGLED_CORE: usize = 32;

/// The cuts from one restriction to the next, where not each needs one.
const CUTS_PER_RESTRICTION: u32 = 3;

pub(super) fn core(pair: &Pair) -> usize {
    pair[0].generators.len() + pair[1].generators.len()
}

/// The generators and the relations of both cores.
pub(super) fn core_grades(pair: &Pair) -> usize {
    core(pair) + pair[0].relations.len() + pair[1].relations.len()
}

#[derive(Clone, Default)]
enum Chain {
    /// The whole modules.
    #[default]
    Whole,
    /// What the modules keep for a node of the fixed tree.
    Kept(Node, Rung),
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
    fn get(&self, step: &Step, restrictor: &mut Restrictor) -> Pair {
        match self {
            Self::Whole => step.comparison.modules(step.steep).clone(),
            Self::Kept(node, rung) => step
                .comparison
                .placed
                .each_ref()
                .map(|own| rung.at(*node, own, restrictor).module.clone()),
            Self::Ready(pair) => pair.clone(),
            Self::Pending(link) => {
                let restrict = || {
                    let parents = link.parent.get(step, restrictor);
                    parents.map(|own| {
                        restrictor.restrict(&own, &link.band, link.short, step.unpruned).into()
                    })
                };
                link.pair.get_or_init(restrict).clone()
            }
        }
    }
}

/// Where a branch of the search stands.
pub(super) struct Step<'a> {
    pub comparison: &'a Comparison,
    pub steep: bool,
    pub band: &'a Band,
    pub cuts: u32,
    pub lower: f64,
    /// The generators of a core that is not worth pruning.
    pub unpruned: usize,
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
    /// Whether the summands that both modules have are missing too.
    pub cancels: bool,
}

impl Tier {
    pub fn new(share: f64) -> Self {
        Self { chain: Chain::Whole, share, short: 0.0, is_shrinking: true, cancels: false }
    }

    pub fn cancelling(share: f64) -> Self {
        Self { cancels: true, ..Self::new(share) }
    }

    pub fn is_complete(&self) -> bool {
        self.short == 0.0 && !self.cancels
    }

    /// Goes back to the whole modules.
    pub fn restart(&mut self) {
        self.chain = Chain::Whole;
    }

    /// Goes on from a pair that lacks the bars up to a rung.
    pub fn start_from(&mut self, pair: Pair, rung: Rung) {
        (self.chain, self.short) = (Chain::Ready(pair), rung.short());
    }

    /// Goes on from what the modules keep for a node.
    pub fn start_at(&mut self, node: Node, lower: f64) -> Rung {
        let rung = Rung::below(self.share * lower);
        (self.chain, self.short) = (Chain::Kept(node, rung), rung.short());
        rung
    }

    /// The pair, if this region or one just above it has used it.
    pub fn ready(&self) -> Option<&Pair> {
        if let Chain::Ready(pair) = &self.chain { Some(pair) } else { None }
    }

    /// The pair for the step's band.
    pub fn narrow(&mut self, step: &Step, restrictor: &mut Restrictor) -> Pair {
        if let Some(pair) = self.ready()
            && !self.is_shrinking
            && core(pair) >= TANGLED_CORE
            && !step.cuts.is_multiple_of(CUTS_PER_RESTRICTION)
        {
            return pair.clone();
        }
        self.short = larger(self.short, self.share * step.lower);
        let parents = self.chain.get(step, restrictor);
        let pair: Pair = parents
            .each_ref()
            .map(|own| restrictor.restrict(own, step.band, self.short, step.unpruned).into());
        let pair = if self.cancels { without_twins(&pair, step.lower) } else { pair };
        self.is_shrinking = step.cuts < 8 || 32 * core(&pair) < 31 * core(&parents);
        self.chain = Chain::Ready(pair.clone());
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
