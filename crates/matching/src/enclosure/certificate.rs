//! One matching of the enclosures that is cheap enough on every line of a region.

use matchdist_bottleneck::{Bar, Cover};

use super::band::Band;
use super::end::{half_length, separation};
use super::vines::Vines;
use crate::larger;
use crate::module::Module;

/// Some long bars of one module have too few partners in the other.
pub(super) struct Failure<'a> {
    pub sources: &'a Vines,
    pub targets: &'a Vines,
    pub cover: &'a Cover,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Certifier {
    pub vines: [Vines; 2],
    bottoms: [Vec<Bar>; 2],
    steepest: f64,
    cover: Cover,
    required: Vec<u32>,
    /// The module whose bars were covered last.
    side: usize,
}

impl Certifier {
    pub fn enclose(&mut self, modules: &[Module; 2], band: &Band) {
        self.steepest = band.steepest;
        for (side, module) in modules.iter().enumerate() {
            self.vines[side].update(module, band, &mut self.bottoms[side]);
        }
    }

    /// A bound of at most `threshold` on the distance in the region, if the enclosures give one.
    pub fn certify(&mut self, modules: &[Module; 2], threshold: f64) -> Option<f64> {
        Some(larger(
            self.cover_side(0, modules, threshold)?,
            self.cover_side(1, modules, threshold)?,
        ))
    }

    /// Why the last attempt failed.
    pub fn failure(&self) -> Failure<'_> {
        Failure {
            sources: &self.vines[self.side],
            targets: &self.vines[1 - self.side],
            cover: &self.cover,
        }
    }

    /// Enclosures are narrowed only where they are too wide as they are.
    fn cover_side(&mut self, side: usize, modules: &[Module; 2], threshold: f64) -> Option<f64> {
        self.side = side;
        let (steepest, [first, second]) = (self.steepest, &mut self.vines);
        let (sources, targets) = if side == 0 { (first, second) } else { (second, first) };
        let mut cost = 0.0;
        self.required.clear();
        for bar in 0..sources.bars.len() as u32 {
            let mut half = half_length(&sources.bars[bar as usize], steepest);
            if half > threshold {
                sources.narrow(bar, &modules[side]);
                half = half_length(&sources.bars[bar as usize], steepest);
            }
            if half > threshold {
                self.required.push(bar);
            } else {
                cost = larger(cost, half);
            }
        }
        if self.required.is_empty() {
            return Some(cost);
        }
        let apart = |targets: &Vines, source: u32, target: u32| {
            separation(&sources.bars[source as usize], &targets.bars[target as usize], steepest)
        };
        let admits = |source, target| {
            apart(targets, source, target) <= threshold || {
                targets.narrow(target, &modules[1 - side]);
                apart(targets, source, target) <= threshold
            }
        };
        self.cover.reset(sources.bars.len(), &self.bottoms[1 - side], self.required.len());
        if !self.cover.extend(&self.bottoms[side], &self.required, threshold, admits) {
            return None;
        }
        self.required.iter().try_fold(cost, |cost, &source| {
            Some(larger(cost, apart(targets, source, self.cover.target(source)?)))
        })
    }
}
