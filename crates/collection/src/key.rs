//! Names a pair by what decides its result. These bytes are part of the journal's format.

use blake3::Hasher;
use matchdist_matching::{Accuracy, Bound, Options, Presentation, Scale, Traversal};

pub(crate) type Digest = u128;

/// The options, and the two modules in increasing order.
pub(crate) type Key = [Digest; 3];

pub(crate) fn digest(words: impl IntoIterator<Item = u64>) -> Digest {
    let bytes: Vec<u8> = words.into_iter().flat_map(u64::to_le_bytes).collect();
    let mut digest = [0; 16];
    Hasher::new().update(&bytes).finalize_xof().fill(&mut digest);
    Digest::from_be_bytes(digest)
}

pub(crate) fn of_module(module: &Presentation) -> Digest {
    let sizes = [module.generators().len(), module.relations().len()].map(|size| size as u64);
    let grades = module.grades().flat_map(|grade| [grade.x.to_bits(), grade.y.to_bits()]);
    let sums = (0..module.relations().len()).map(|index| module.relation(index));
    let sums = sums.flat_map(|sum| sum.iter().map(|&generator| generator.into()).chain([u64::MAX]));
    digest(sizes.into_iter().chain(grades).chain(sums))
}

pub(crate) fn of_options(options: &Options) -> Digest {
    const UNSET: u64 = u64::MAX;
    let (goal, error) = match options.accuracy {
        Accuracy::Absolute(error) => (0, error),
        Accuracy::Relative(error) => (1, error),
        _ => (2, 0.0),
    };
    let bounds = [Bound::Global, Bound::Constant, Bound::Linear, Bound::Enclosure];
    let traversals = [
        Traversal::BreadthFirst,
        Traversal::DepthFirst,
        Traversal::Greedy,
        Traversal::LargestUpperBound,
    ];
    let code = |index: Option<usize>| index.map_or(UNSET, |index| index as u64);
    let words = [
        goal,
        error.to_bits(),
        code(bounds.iter().position(|&bound| bound == options.bound)),
        code(traversals.iter().position(|&traversal| Some(traversal) == options.traversal)),
        options.try_constant_first.into(),
        options.time_limit.map_or(UNSET, |limit| limit.as_secs_f64().to_bits()),
        options.max_evaluations.unwrap_or(UNSET),
        options.max_depth.map_or(UNSET, u64::from),
        options.initial_depth.into(),
        options.memory_limit as u64,
        options.known_upper_bound.map_or(UNSET, f64::to_bits),
    ];
    // An option adds words only where it is set, so that new ones leave the old keys as they are.
    let factors =
        Some(options.scale).filter(|&scale| scale != Scale::default()).map(Scale::factors);
    digest(words.into_iter().chain(factors.into_iter().flat_map(|f| [f.x, f.y]).map(f64::to_bits)))
}

/// Two parameters never have so many generators, so the first word keeps the kinds apart.
pub(crate) fn of_three(module: &matchdist_three::Module, factors: [f64; 3]) -> Digest {
    let sizes =
        [usize::MAX, module.generators().len(), module.relations().len()].map(|size| size as u64);
    let grades = module.grades().chain([factors]).flatten().map(f64::to_bits);
    let lists =
        [module.sums(), module.boundaries()].into_iter().flat_map(|matrix| matrix.columns().iter());
    let lists = lists.flat_map(|list| list.iter().map(|&row| row.into()).chain([u64::MAX]));
    digest(sizes.into_iter().chain(grades).chain(lists))
}
