//! The workspace's chores. Run `cargo xtask --help`.

mod builders;
mod calls;
mod compare;
mod laws;
mod layer;
mod loops;
mod noise;
mod process;
mod release;
mod reproduce;
mod samples;
mod scaling;
mod study;
mod survey;
mod table;
mod three;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Regenerate the paper's tables and figures
    ReproduceTables(reproduce::Arguments),
    /// Time md-cli beside Hera and multipers on a table of pairs
    Compare(compare::Pairs),
    /// Time md-cli beside multipers on two point clouds
    CompareRips(compare::Clouds),
    /// Time the sweeps for Rips beside Ripser, RedZeD and multipers
    CompareLoops(loops::Arguments),
    /// Time the trainable layer beside cripser and multipers
    CompareLayer(layer::Arguments),
    /// Time the bottleneck distance beside Hera's
    CompareBottleneck(compare::Diagrams),
    /// Time Delaunay bifiltrations and images beside multipers
    CompareBuilders(builders::Arguments),
    /// Time three parameters beside the first two, and beside multipers
    CompareThree(three::Arguments),
    /// Time md-cli beside an earlier build of itself
    CompareRelease(release::Arguments),
    /// Time matrices and nearest neighbours, perhaps beside an earlier build
    Study(study::Arguments),
    /// Count how often a loop stands out in noise, and in rings
    Noise(noise::Arguments),
    /// Time each feature at a usual size and at ten times that
    Survey(survey::Arguments),
    /// One of its jobs, in a process of its own
    #[command(hide = true)]
    Call(calls::Arguments),
    /// Measure time and memory on large inputs, and on nearly equal ones
    Scaling(scaling::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::ReproduceTables(arguments) => reproduce::run(&arguments),
        Task::Compare(arguments) => compare::pairs(&arguments),
        Task::CompareRips(arguments) => compare::clouds(&arguments),
        Task::CompareLoops(arguments) => loops::run(&arguments),
        Task::CompareLayer(arguments) => layer::run(&arguments),
        Task::CompareBottleneck(arguments) => compare::diagrams(&arguments),
        Task::CompareBuilders(arguments) => builders::run(&arguments),
        Task::CompareThree(arguments) => three::run(&arguments),
        Task::CompareRelease(arguments) => release::run(&arguments),
        Task::Study(arguments) => study::run(&arguments),
        Task::Noise(arguments) => noise::run(&arguments),
        Task::Survey(arguments) => survey::run(&arguments),
        Task::Call(arguments) => calls::run(&arguments),
        Task::Scaling(arguments) => scaling::run(&arguments),
    }
}
