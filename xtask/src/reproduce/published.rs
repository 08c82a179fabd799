//! The numbers in the tables of Kerber and Nigmetov (SoCG 2020).

use super::data::Family::{Ed, Gh, Rnd};
use super::data::Setting;

pub type Rows<const N: usize> = &'static [(Setting, [f64; N])];

/// Calls with L, C and G, then minutes with each.
pub const MESH_COSTS: Rows<6> = &[
    ((Gh, 0.5), [938.0, 2502.0, 11082.0, 2.08, 3.67, 18.78]),
    ((Ed, 0.1), [1455.0, 3920.0, 27529.0, 2.58, 3.26, 25.96]),
    ((Ed, 0.5), [169.0, 531.0, 2112.0, 0.28, 0.42, 1.67]),
];

/// Average, minimum and maximum of G / C, then of C / L. The paper gives no size for this RND.
pub const CALL_RATIOS: Rows<6> = &[
    ((Gh, 0.5), [1.80, 1.21, 3.28, 3.10, 1.51, 7.02]),
    ((Ed, 0.1), [2.93, 1.43, 5.07, 3.00, 1.88, 6.82]),
    ((Ed, 0.5), [1.94, 1.17, 2.81, 3.29, 1.78, 4.92]),
    ((Rnd(500), 0.1), [6.06, 2.76, 10.58, 2.08, 1.91, 2.47]),
];

pub const TIME_RATIOS: Rows<6> = &[
    ((Gh, 0.5), [1.66, 1.00, 3.18, 2.03, 0.75, 6.32]),
    ((Ed, 0.1), [3.12, 1.44, 5.21, 1.64, 0.81, 3.40]),
    ((Ed, 0.5), [2.08, 1.07, 3.38, 1.59, 0.92, 3.89]),
    ((Rnd(500), 0.1), [5.73, 2.83, 10.67, 1.93, 1.66, 2.20]),
];

/// Average, minimum and maximum in percent, for L, C and G.
pub const REDUCTION_RATES: Rows<9> = &[
    ((Gh, 0.1), [93.53, 86.47, 98.52, 86.97, 75.77, 96.95, 69.47, 56.43, 92.95]),
    ((Rnd(500), 0.1), [95.79, 91.25, 98.33, 91.23, 81.86, 96.64, 56.28, 32.88, 64.44]),
    ((Ed, 0.1), [96.49, 86.39, 99.30, 89.07, 69.35, 98.01, 71.00, 30.78, 97.45]),
];

/// Calls with L, C and G, then seconds with each.
pub const RANDOM_COSTS: Rows<6> = &[
    ((Rnd(500), 0.5), [164.0, 435.0, 655.0, 6.5, 15.1, 23.3]),
    ((Rnd(1000), 0.5), [893.0, 2354.0, 4222.0, 197.2, 505.7, 983.5]),
    ((Rnd(2000), 0.5), [1233.0, 3256.0, 5995.0, 911.8, 2277.8, 4254.3]),
];

pub const RANDOM_TIME_RATIOS: Rows<6> = &[
    ((Rnd(500), 0.5), [1.66, 1.42, 2.37, 2.38, 1.92, 2.81]),
    ((Rnd(1000), 0.5), [1.76, 1.37, 2.22, 2.53, 2.34, 2.77]),
    ((Rnd(2000), 0.5), [1.76, 1.38, 1.96, 2.63, 2.33, 2.83]),
];

pub const RANDOM_CALL_RATIOS: Rows<6> = &[
    ((Rnd(500), 0.5), [1.60, 1.28, 2.22, 2.67, 2.52, 2.78]),
    ((Rnd(1000), 0.5), [1.68, 1.25, 2.03, 2.65, 2.57, 2.80]),
    ((Rnd(2000), 0.5), [1.76, 1.34, 2.02, 2.61, 2.48, 2.74]),
];

/// The rows of both tables of call ratios.
pub fn call_ratios() -> impl Iterator<Item = &'static (Setting, [f64; 6])> {
    CALL_RATIOS.iter().chain(RANDOM_CALL_RATIOS)
}
