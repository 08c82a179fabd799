use crate::diagram::{half_length, larger, separation};
use crate::kd_tree::{Classes, KdTree, Visit};
use crate::{Bar, NONE};

const UNSEEN: Classes = 1 << 63;
const TAKEN: Classes = 1 << 62;

/// Layers that are far enough apart share a class; `Cover::layer` tells them apart.
fn layer_class(layer: u32) -> Classes {
    1 << (layer % 62)
}

/// A matching of chosen *source* bars into *target* bars, by Hopcroft–Karp.
///
/// Two diagrams are within `t` of each other exactly if the bars of each that are longer than `2t`
/// can be covered by bars of the other: by Mendelsohn and Dulmage, the two covers then combine
/// into one matching. All coordinates must be finite, and an index out of range panics.
#[derive(Clone, Debug, Default)]
pub struct Cover {
    tree: KdTree,
    target_of: Vec<u32>,
    source_of: Vec<u32>,
    layer: Vec<u32>,
    /// The unmatched sources, then those that alternating paths reach from them.
    reached: Vec<u32>,
    path: Vec<(u32, u32)>,
}

impl Cover {
    /// Starts with an empty matching of `sources` bars into `targets`. About `required` sources
    /// will have to be covered; that number only affects speed.
    pub fn reset(&mut self, sources: usize, targets: &[Bar], required: usize) {
        self.tree.build(targets, required);
        self.tree.classify(|_| UNSEEN);
        self.layer.resize(targets.len(), 0);
        for (mates, len) in [(&mut self.target_of, sources), (&mut self.source_of, targets.len())] {
            mates.clear();
            mates.resize(len, NONE);
        }
    }

    /// Extends the matching to all `required` sources, using pairs `(source, target)` that are at
    /// most `radius` apart and that `admits` accepts. Returns whether that is possible.
    pub fn extend(
        &mut self,
        sources: &[Bar],
        required: &[u32],
        radius: f64,
        mut admits: impl FnMut(u32, u32) -> bool,
    ) -> bool {
        if !self.match_greedily(sources, required, radius, &mut admits) {
            return false;
        }
        while !self.reached.is_empty() {
            let unmatched = self.reached.len();
            if !self.find_layers(sources, radius, &mut admits) {
                return false;
            }
            for position in 0..unmatched {
                self.augment(self.reached[position], sources, radius, &mut admits);
            }
            self.reached.truncate(unmatched);
            self.reached.retain(|&source| self.target_of[source as usize] == NONE);
        }
        true
    }

    /// The target that `source` is matched to.
    pub fn target(&self, source: u32) -> Option<u32> {
        Some(self.target_of[source as usize]).filter(|&target| target != NONE)
    }

    /// After a failure: sources that have fewer admissible targets than they are many.
    pub fn stranded(&self) -> &[u32] {
        &self.reached
    }

    /// After a failure: the targets that are admissible for no [stranded](Self::stranded) source.
    pub fn out_of_reach(&self) -> impl Iterator<Item = u32> {
        self.tree.members(UNSEEN)
    }

    /// Leaves the unmatched sources in `reached`. Fails at once on one without any neighbour.
    fn match_greedily(
        &mut self,
        sources: &[Bar],
        required: &[u32],
        radius: f64,
        admits: &mut impl FnMut(u32, u32) -> bool,
    ) -> bool {
        self.tree.classify(
            |target| if self.source_of[target as usize] == NONE { UNSEEN } else { TAKEN },
        );
        self.reached.clear();
        for &source in required {
            if self.target_of[source as usize] != NONE {
                continue;
            }
            let bar = sources[source as usize];
            let mut take = |to| if admits(source, to) { Visit::Take(TAKEN) } else { Visit::Skip };
            if let Some(target) = self.tree.search(bar, radius, UNSEEN, &mut take) {
                self.link(source, target);
            } else if self.tree.search(bar, radius, TAKEN, &mut take).is_some() {
                self.reached.push(source);
            } else {
                self.reached.clear();
                self.reached.push(source);
                self.tree.classify(|_| UNSEEN);
                return false;
            }
        }
        true
    }

    fn link(&mut self, source: u32, target: u32) {
        self.target_of[source as usize] = target;
        self.source_of[target as usize] = source;
    }

    /// Breadth-first search, until it has met as many free targets as there are unmatched
    /// sources. If it runs out first, the reached sources violate Hall's condition.
    fn find_layers(
        &mut self,
        sources: &[Bar],
        radius: f64,
        admits: &mut impl FnMut(u32, u32) -> bool,
    ) -> bool {
        self.tree.classify(|_| UNSEEN);
        let needed = self.reached.len();
        let mut free = 0;
        let mut done = 0;
        let mut layer = 0;
        while free < needed && done < self.reached.len() {
            let frontier = done..self.reached.len();
            done = frontier.end;
            for position in frontier {
                let source = self.reached[position];
                self.tree.search(sources[source as usize], radius, UNSEEN, |target| {
                    if !admits(source, target) {
                        return Visit::Skip;
                    }
                    self.layer[target as usize] = layer;
                    match self.source_of[target as usize] {
                        NONE => free += 1,
                        next => self.reached.push(next),
                    }
                    Visit::Mark(layer_class(layer))
                });
            }
            layer += 1;
        }
        free >= needed
    }

    /// Depth-first search through the layers; every target is tried once a phase. Shortest paths
    /// crowd towards the same few free targets, so a path may also step aside within its layer.
    fn augment(
        &mut self,
        mut source: u32,
        sources: &[Bar],
        radius: f64,
        admits: &mut impl FnMut(u32, u32) -> bool,
    ) {
        self.path.clear();
        while source != NONE {
            let layer = self.path.last().map_or(0, |&(_, target)| self.layer[target as usize] + 1);
            let next = (layer.saturating_sub(1)..=layer).rev().find_map(|layer| {
                self.tree.search(sources[source as usize], radius, layer_class(layer), |to| {
                    let fits = self.layer[to as usize] == layer && admits(source, to);
                    if fits { Visit::Take(0) } else { Visit::Skip }
                })
            });
            if let Some(target) = next {
                self.path.push((source, target));
                source = self.source_of[target as usize];
            } else if let Some((previous, _)) = self.path.pop() {
                source = previous;
            } else {
                return;
            }
        }
        while let Some((source, target)) = self.path.pop() {
            self.link(source, target);
        }
    }

    /// Drops the pairs that a cover at `radius` cannot use or does not need.
    pub(crate) fn prune(&mut self, sources: &[Bar], targets: &[Bar], radius: f64) {
        for (&bar, target) in sources.iter().zip(&mut self.target_of) {
            let Some(&other) = targets.get(*target as usize) else { continue };
            if half_length(bar) <= radius || separation(bar, other) > radius {
                self.source_of[std::mem::replace(target, NONE) as usize] = NONE;
            }
        }
    }

    /// The cost of the matching on the side of the sources.
    pub(crate) fn cost(&self, sources: &[Bar], targets: &[Bar]) -> f64 {
        let cost = |(&bar, &target): (&Bar, &u32)| match targets.get(target as usize) {
            Some(&other) => separation(bar, other),
            None => half_length(bar),
        };
        sources.iter().zip(&self.target_of).map(cost).fold(0.0, larger)
    }

    /// Before any matching: the least radius from `floor` on at which each source alone is served.
    pub(crate) fn radius_for_each(&self, sources: &[Bar], floor: f64) -> f64 {
        sources.iter().fold(floor, |radius, &bar| match half_length(bar) {
            half if half > radius => larger(radius, self.tree.nearest(bar, UNSEEN, radius, half)),
            _ => radius,
        })
    }

    /// After a failure: the least radius at which the stranded sources get any relief.
    pub(crate) fn radius_for_stranded(&self, sources: &[Bar]) -> f64 {
        self.reached.iter().map(|&source| sources[source as usize]).fold(f64::INFINITY, |r, bar| {
            self.tree.nearest(bar, UNSEEN, 0.0, r.min(half_length(bar)))
        })
    }
}
