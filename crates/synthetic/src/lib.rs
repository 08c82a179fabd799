#![doc = include_str!("../README.md")]

mod complexes;
pub mod plain;
mod samples;
mod shapes;

pub use complexes::{random_complex, random_diagram, random_graph};
use proptest::test_runner::{Config, RngSeed};
use rand::SeedableRng;
pub use samples::{noisy_sphere, normal, orbit, smooth_image};
pub use shapes::{SHAPE_CLASSES, Shape};

/// A generator whose output is the same on every platform.
pub type Random = rand_chacha::ChaCha8Rng;

/// The generator for a seed.
pub fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// A property test's settings: a fixed seed, and `cases` cases unless `PROPTEST_CASES` is set.
pub fn seeded_cases(cases: u32) -> Config {
    let config = Config { rng_seed: RngSeed::Fixed(2020), ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_some() { config } else { Config { cases, ..config } }
}
