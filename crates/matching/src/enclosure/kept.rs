//! What a module keeps for the nodes of the fixed tree.

use std::sync::{Arc, OnceLock};

use matchdist_bifiltration::Grade;
use matchdist_bottleneck::Bar;

use super::band::Band;
use super::certificate::{Certifier, Enclosed};
use super::restriction::Restrictor;
use super::tree::Node;
use crate::evaluator::Evaluator;
use crate::frame::power_below;
use crate::module::{FlatLine, Module, Pair};
use crate::prepared::{Memo, Placed};

/// The generators of a core that is not worth pruning, where the result is kept.
const LARGEST_UNPRUNED: usize = 10;

/// The cuts from one restriction to the next: of a pruned module, and of a complete one.
const STRIDES: [u32; 2] = [2, 3];

/// A module on the lines of one node.
#[derive(Debug)]
pub(super) struct Restricted {
    pub module: Arc<Module>,
    enclosed: OnceLock<Enclosed>,
}

impl Restricted {
    pub fn enclosed(&self, node: Node, placed: &Placed, certifier: &mut Certifier) -> &Enclosed {
        self.enclosed.get_or_init(|| {
            let enclosed = certifier.enclosed(&self.module, &node.band());
            placed.charge(enclosed.bytes());
            enclosed
        })
    }
}

#[derive(Debug, Default)]
pub(crate) struct Kept {
    everywhere: Memo<Rung, Pair>,
    restricted: Memo<(Node, Rung), Arc<Restricted>>,
    diagrams: Memo<(Node, Rung, [u64; 2]), Arc<[Bar]>>,
}

/// The bits of a half-length up to which bars are short. It is a power of two or 0, so that few are
/// asked of a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Rung(u64);

impl Rung {
    pub fn below(short: f64) -> Self {
        Self(power_below(short).to_bits())
    }

    pub fn short(self) -> f64 {
        f64::from_bits(self.0)
    }

    /// The module for all lines at once, as it is and transposed.
    pub fn everywhere(self, placed: &Placed, restrictor: &mut Restrictor) -> Pair {
        if self.short() == 0.0 {
            return placed.oriented.clone();
        }
        placed.kept.everywhere.get_or(self, || {
            let (whole, band) = (&placed.oriented[0], Band::everything());
            let flat = restrictor.restrict(whole, &band, self.short(), LARGEST_UNPRUNED);
            placed.charge(2 * flat.bytes());
            let steep = flat.transposed();
            [flat, steep].map(Arc::new)
        })
    }

    pub fn at(self, node: Node, placed: &Placed, restrictor: &mut Restrictor) -> Arc<Restricted> {
        placed.kept.restricted.get_or((node, self), || {
            let stride = STRIDES[usize::from(self.short() == 0.0)];
            let mut module = match node.ancestor(stride) {
                Some(above) => self.at(above, placed, restrictor).module.clone(),
                None => self.everywhere(placed, restrictor)[usize::from(node.is_steep())].clone(),
            };
            if self.short() == 0.0 || node.depth().is_multiple_of(stride) {
                module = restrictor
                    .restrict(&module, &node.band(), self.short(), LARGEST_UNPRUNED)
                    .into();
                placed.charge(module.bytes());
            }
            placed.charge(2 * size_of::<Restricted>());
            Arc::new(Restricted { module, enclosed: OnceLock::new() })
        })
    }

    /// The diagram of the `module` that [`at`](Self::at) gives, on a corner of the node.
    pub fn diagram(
        self,
        (node, line): (Node, FlatLine),
        (placed, module): (&Placed, &Module),
        evaluator: &mut Evaluator,
    ) -> Arc<[Bar]> {
        placed.kept.diagrams.get_or((node, self, line.bits()), || {
            let bars = evaluator.diagram(module, line);
            placed.charge(size_of_val(&*bars) + 128);
            bars
        })
    }
}

/// The median coordinates of the relations, which is where a module's bars end.
pub(super) fn typical_grade(module: &Module) -> Grade {
    let (relations, middle) = (&module.relations, module.relations.len() / 2);
    let grade =
        |&index: &u32| Grade::new(relations.points.x[index as usize], relations.points.y[middle]);
    relations.by_x.get(middle).map(grade).unwrap_or_default()
}
