//! How often `md-cli show` finds a loop that stands out: in noise, and in rings.

use anyhow::Result;
use matchdist_input::formats::{Cloud, Data, Geometry};
use matchdist_input::{Input, Options};
use matchdist_report::{Prominent, Scan, prominent};
use matchdist_synthetic::{normal, seeded};
use rand::RngExt;
use rayon::prelude::*;

use crate::laws::{Law, around, blob, circle, cube, heavy, sheet};
use crate::table::Table;

#[derive(clap::Args)]
pub struct Arguments {
    /// The clouds of each kind
    #[arg(long, default_value_t = 200)]
    draws: u64,
}

type Kind = (&'static str, Law);

const NOISE: &[Kind] = &[
    ("A square", |random| cube(random, &[1.0; 2])),
    ("A thin strip", |random| cube(random, &[30.0, 1.0])),
    ("A cube", |random| cube(random, &[1.0; 3])),
    ("A blob in the plane", |random| blob(random, 2, 1.0)),
    ("Whole pixels of 40²", |random| {
        cube(random, &[40.0; 2]).into_iter().map(f64::floor).collect()
    }),
    ("Whole pixels of a blob", |random| {
        blob(random, 2, 25.0).into_iter().map(f64::round).collect()
    }),
    ("Cauchy's law in the plane", |random| heavy(random, 2, 1)),
    ("Three blobs in a row, of unequal widths", |random| {
        let which = f64::from(random.random_range(0..3));
        around(&[8.0 * which], blob(random, 2, 0.3 + 0.6 * which))
    }),
    ("A curved sheet in space", |random| sheet(random, 3)),
    ("A sheet beside a blob in space", |random| {
        if random.random() { sheet(random, 3) } else { around(&[6.0], blob(random, 3, 1.0)) }
    }),
    ("A curved sheet in 6 coordinates", |random| sheet(random, 6)),
    ("A noisy sheet in 20 coordinates", |random| {
        around(&sheet(random, 20), blob(random, 20, 0.02))
    }),
    ("A sheet beside a blob of 10", |random| {
        if random.random() { sheet(random, 10) } else { around(&[12.0], blob(random, 10, 1.0)) }
    }),
    ("A blob of 5", |random| blob(random, 5, 1.0)),
    ("Heavy tails in 10", |random| heavy(random, 10, 3)),
    ("Counts in 12", |random| {
        blob(random, 12, 1.0).into_iter().map(|value| value.exp().floor()).collect()
    }),
    ("A blob of 100, with falling widths", |random| {
        (1..=100).map(|axis| normal(random) / f64::from(axis).sqrt()).collect()
    }),
];

const RINGS: &[Kind] = &[
    ("A ring among as many outliers", |random| {
        if random.random() {
            circle(random, 2, 0.07)
        } else {
            around(&[-1.5; 2], cube(random, &[3.0; 2]))
        }
    }),
    ("A circle with noise of 0.2 in space", |random| circle(random, 3, 0.2)),
    ("A circle with noise of 0.1 in 50 coordinates", |random| circle(random, 50, 0.1)),
];

/// Its size lies evenly between 100 and 3,000 on a logarithmic scale.
fn has_loop(draw: Law, seed: u64) -> Result<bool> {
    let random = &mut seeded(seed);
    let points =
        Vec::from_iter((0..(100.0 * 30_f64.powf(random.random())) as usize).map(|_| draw(random)));
    let mut options = Options::default();
    options.by_codensity = true;
    let cloud = Cloud::new(
        Geometry::Points(points[0].len(), points.concat()),
        Vec::new(),
        &options.reading,
    )?;
    let input = Input::from_parsed("noise", Data::Cloud(cloud).into(), &options)?;
    Ok(prominent(&input.module(Some(1))?, Scan::of(&input, 1), 1).iter().any(Prominent::stands_out))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    for (heading, kinds) in [("Noise", NOISE), ("Ring", RINGS)] {
        let mut table =
            Table::new([heading.into(), format!("A loop stands out, of {}", arguments.draws)]);
        for (&(name, draw), kind) in kinds.iter().zip(0..) {
            let seeds = (0..arguments.draws).into_par_iter().map(|draw| kind << 32 | draw);
            let found: Vec<bool> = seeds.map(|seed| has_loop(draw, seed)).collect::<Result<_>>()?;
            let count = found.into_iter().filter(|&found| found).count();
            eprintln!("{name}: {count}");
            table.push([name.into(), count.to_string()]);
        }
        println!("{}", table.markdown());
    }
    Ok(())
}
