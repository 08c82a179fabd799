//! The numbers that change only the speed.
//!
//! Each names the inputs on which it was measured against other values. They are those of
//! `docs/benchmarks.md`: pairs of *meshes*, *large* presentations, a matrix of *orbits*, unit *vectors*
//! in many coordinates, and near *copies* of clouds, images and meshes.

/// Those that tests lower, so that small modules take every path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Thresholds {
    /// For each tier, the half-length up to which bars are short, as a share of the lower bound. The
    /// last is 0. Meshes, large, orbits.
    pub shares: &'static [f64],
    /// The generators of a pair's cores from which they are pruned, seen from the centre line, and
    /// halved instead of cut along one bar. Meshes, large, orbits.
    pub core: usize,
    /// The mean number of generators in a relation from which a core is tangled. Large, vectors.
    pub long_relation: usize,
    /// The generators of a pair up to which each module is pruned for all lines at once. Meshes, orbits.
    pub shared: usize,
    /// The long bars from which two modules may be near copies. Copies, orbits.
    pub long_bars: usize,
    /// The work, in grades, after which a search without a budget goes on as if it had one. That is about
    /// a second, and costs about a tenth more from there on. Large.
    pub patience: u64,
    /// The cuts after which a branch starts again from the whole modules. The rounding rests on it, so
    /// it must not be raised.
    pub cuts: u32,
}

impl Thresholds {
    pub const USUAL: Self = Self {
        shares: &[0.5, 0.125, 0.0],
        core: 100,
        long_relation: 8,
        shared: 5000,
        long_bars: 12,
        patience: 10_000_000,
        cuts: 64,
    };
}

// The loop.

/// The cells that share one lower bound. Meshes, on two threads.
pub(crate) const BATCH: u64 = 64;
/// The work of any evaluation, in grades. Meshes.
pub(crate) const LEAST_WORK: u64 = 200;
/// The generators of a pair from which the steps before the search take a second thread. Meshes.
pub(crate) const PARALLEL_SIZE: usize = 4000;

// Restriction.

/// Peeling goes on while a round removes at least one in this many relations. Large, orbits.
pub(crate) const WORTHWHILE_ROUND: usize = 8;
/// For all lines at once, a tier's half-length is multiplied by this and rounded down. The product must
/// stay below the lower bound. Orbits.
pub(crate) const ROUNDING_UP: f64 = 1.5;
const _: () = assert!(ROUNDING_UP * Thresholds::USUAL.shares[0] < 1.0);
/// The next tier is pruned for all lines too if at most one in this many grades is left. Meshes, orbits.
pub(crate) const WORTHWHILE_PRUNING: usize = 4;
/// The cuts from one restriction to the next in a tier that waits. Large, orbits.
pub(crate) const CUTS_PER_RESTRICTION: u32 = 3;
/// Up to this cut, a tangled core that did not shrink is not restricted again. Vectors, copies.
pub(crate) const CUTS_WHILE_TANGLED: u32 = 10;
/// A tier that has failed is tried again only if the next is so many times as large. Vectors, orbits.
pub(crate) const WORTHWHILE_TIER: usize = 2;
/// A landscape restricts its module further while a band has more lines. Large.
pub(crate) const LINES_PER_BAND: usize = 24;

// Certificates and cuts.

/// The share of the threshold that a centre line must leave. Large, orbits.
pub(crate) const SLACK: f64 = 0.05;
/// A band so many times as wide as that slack is halved only if that shrinks its modules. Copies.
pub(crate) const MOST_NARROWING: f64 = 4096.0;
/// The pairs that a certificate may test for each bar. It doubles with every fourth cut. Large, orbits.
pub(crate) const FIRST_EFFORT: usize = 8;
/// So many of the longest bars are tried alone first. Large, orbits.
pub(crate) const FIRST_BARS: usize = 4;
/// The pairs that a cut looks at once it has found a choice. Large, copies.
pub(crate) const PAIRS_WORTH_SCANNING: usize = 4096;
/// Where upper bounds matter, a region aims at this share of its gap to the lower bound. Large.
pub(crate) const AIM: f64 = 0.6;
/// It aims at the threshold itself once the gap is below this share of the lower bound. Large.
pub(crate) const NEAR: f64 = 0.1;

// Near copies. All were measured on copies.

/// Where twins cancel, the corners are evaluated only every so many cuts.
pub(crate) const CUTS_PER_LOOK: u32 = 4;
/// The items that are looked at for one twin.
pub(crate) const WINDOW: usize = 256;
/// How much farther than the lower bound grades are taken to have moved.
pub(crate) const REACH: f64 = 2.0;
/// No map is tried unless one in this many bars is long.
pub(crate) const RAREST_LONG_BARS: usize = 32;
/// The grades near which lines are tried at a time.
pub(crate) const PROBES: usize = 6;
/// The faults of a map near which lines are tried.
pub(crate) const MOST_SUSPECTS: usize = 24;
/// How far from a fault those lines pass, in lower bounds. The fewer faults, the more are tried.
pub(crate) const OFFSETS: [f64; 6] = [4.0, 1.5, 16.0, 64.0, 8.0, 256.0];
/// A grade with more neighbours than this is not paired by its place alone.
pub(crate) const CROWD: usize = 48;
/// The relations of a generator, and the generators of a relation, that a pairing compares.
pub(crate) const MOST_NEIGHBOURS: usize = 24;
/// The pairs of relations that a pairing may compare, for each grade of the modules. Copies took up to 60.
pub(crate) const PAIRING_EFFORT: usize = 512;
/// A map is given up if it breaks more than one in this many relations. None that held broke one in 16.
pub(crate) const HOPELESS: usize = 8;
/// For each round of mending: the generators around a broken relation whose images may change, the
/// generators that those may gain, and whether an image may lose the partner.
pub(crate) const ROUNDS: [(usize, usize, bool); 6] = [
    (1, 4, false),
    (4, 8, false),
    (32, 32, false),
    (8, 16, true),
    (512, 64, true),
    (2048, 64, true),
];
/// A patch with more generators stands for all the broken relations that it touches.
pub(crate) const SMALL_PATCH: usize = 16;
/// The image of a generator in more relations is not mended.
pub(crate) const MOST_RELATIONS: usize = 512;
/// The remainders that a round of mending may ask for, for each relation of the module.
pub(crate) const MENDING_EFFORT: usize = 64;
/// The entries that the test for equal modules sweeps in one step.
pub(crate) const ENTRIES_PER_STEP: usize = 200_000;
/// The steps that it gets where the search can end without it.
pub(crate) const OPTIONAL_STEPS: usize = 16;
